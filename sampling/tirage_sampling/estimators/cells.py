"""Counts and shares of every cell of a table, by the weights and contrasts of any other total.

A cell's value at address k is y_k, its rows in the cell. A share p = Ŷ/X̂ is linearised as
(y_k − p·x_k)/X̂, where x counts the rows of the share's base. Contrasts are linear, so those of a
base are taken once and serve all its cells.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.estimators.cell_values import CellValues
from tirage_sampling.estimators.contrasts import Contrasts
from tirage_sampling.estimators.dense_rows import Places
from tirage_sampling.estimators.domains import ROUNDING, Estimates, degrees_of_freedom
from tirage_sampling.estimators.weighting import Weighting

_VALUES_AT_ONCE = 8_000_000
_CELLS_AT_ONCE = 64


class Cells(NamedTuple):
    """The cells of a table, margins included."""

    sums: csr_array  # cells × crossings: 1 for each crossing that a cell adds up
    base: Integers  # the cell that each one is a share of
    place: Integers  # one code for the cells that lie in the same municipality, or in all
    addresses: Integers  # by place


class CellEstimates(NamedTuple):
    counts: Estimates
    shares: Estimates
    """NaN where the base is empty. Its respondents are those of the base."""


def cell_estimates(
    weighting: Weighting, cells: Cells, crossing: Places, respondent: Places
) -> CellEstimates:
    """`crossing` and `respondent` are those of each row that is counted."""
    values = CellValues(weighting, cells.sums, crossing, respondent)
    totals = values.totals()
    bases = np.where(totals[cells.base] > 0, totals[cells.base], np.nan)
    sums = _PowerSums(values, cells, totals / bases)
    for contrasts in weighting.contrasts():
        sums.add(contrasts)
    is_rounding = np.abs(sums.signed) < (ROUNDING * totals) ** 2
    variance, share_variance = np.where(is_rounding, 0, sums.signed)
    addresses = values.addresses
    freedom = degrees_of_freedom(sums.second[0], sums.fourth[0], addresses)
    share_freedom = degrees_of_freedom(sums.second[1], sums.fourth[1], addresses[cells.base])
    return CellEstimates(
        Estimates(totals, variance, freedom, addresses),
        Estimates(totals / bases, share_variance / bases**2, share_freedom, addresses[cells.base]),
    )


class _PowerSums:
    """Σt² and Σt⁴ over the contrasts t of each cell: of y in row 0, and of y − p·x in row 1."""

    def __init__(self, values: CellValues, cells: Cells, shares: Floats) -> None:
        self._values = values
        self._cells = cells
        self._shares = shares
        self.signed, self.second, self.fourth = np.zeros((3, 2, len(shares)))

    def add(self, contrasts: Contrasts) -> None:
        self._values.prepare(contrasts)
        of_base = np.zeros(contrasts.matrix.shape[1])
        filled = np.flatnonzero(self._shares > 0)
        for base, members in _grouped(filled, self._cells.base):
            pieces = list(self._values.contrasts_of(np.array([base])))
            whole = np.zeros(2)
            for piece in pieces:
                of_base[piece.indices] = piece.values[:, 0]
                squares = piece.values[:, 0] ** 2
                whole += squares.sum(), (squares * squares).sum()
            # A single address would fit its share exactly, so there the base is taken as fixed.
            fits = self._values.addresses[base] > 1
            for block in self._blocks(members):
                self._add_block(block, contrasts.sign, self._shares[block] * fits, of_base, whole)
            for piece in pieces:
                of_base[piece.indices] = 0

    def _add_block(
        self, block: Integers, sign: int, p: Floats, of_base: Floats, whole: Floats
    ) -> None:
        second, fourth = np.zeros((2, 2, len(block)))
        reached = np.zeros(2)
        for piece in self._values.contrasts_of(block):
            _add_powers(piece.indices, piece.values, of_base, p, second, fourth, reached)
        # Where the cell's own contrasts are 0, those of y − p·x are −p times the base's.
        elsewhere = np.where(whole - reached > 1e-10 * whole, whole - reached, 0)
        second[1] += p**2 * elsewhere[0]
        fourth[1] += p**4 * elsewhere[1]
        self.signed[:, block] += sign * second
        self.second[:, block] += second
        self.fourth[:, block] += fourth

    def _blocks(self, members: Integers) -> Iterator[Integers]:
        for place, neighbours in _grouped(members, self._cells.place):
            addresses = min(self._cells.addresses[place], self._values.largest_slab)
            width = min(max(_VALUES_AT_ONCE // max(addresses, 1), 1), _CELLS_AT_ONCE)
            for start in range(0, len(neighbours), width):
                yield neighbours[start : start + width]


def _grouped(members: Integers, keys: Integers) -> Iterator[tuple[int, Integers]]:
    ordered = members[np.argsort(keys[members], kind="stable")]
    for group in np.split(ordered, np.flatnonzero(np.diff(keys[ordered])) + 1):
        if len(group):
            yield int(keys[group[0]]), group


@compiled
def _add_powers(
    indices: Places,
    values: Floats,
    of_base: Floats,
    p: Floats,
    second: Floats,
    fourth: Floats,
    reached: Floats,
) -> None:
    """Add the second and fourth powers of the contrasts `indices`; the base's go to `reached`."""
    for line in range(len(indices)):
        base = of_base[indices[line]]
        reached[0] += base**2
        reached[1] += base**4
        for cell in range(len(p)):
            square = values[line, cell] ** 2
            second[0, cell] += square
            fourth[0, cell] += square * square
        for cell in range(len(p)):
            square = (values[line, cell] - p[cell] * base) ** 2
            second[1, cell] += square
            fourth[1, cell] += square * square
