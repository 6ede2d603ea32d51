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
from tirage_sampling.estimators.contrasts import Contrasts
from tirage_sampling.estimators.dense_rows import DenseRows, Places, Slots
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


def cell_estimates(weighting: Weighting, weighted: csr_array, cells: Cells) -> CellEstimates:
    """`weighted` is crossings × respondents: weight × the number of rows."""
    totals = cells.sums @ weighted.sum(axis=1)
    bases = totals[cells.base]
    shares = np.divide(totals, bases, out=np.full(len(totals), np.nan), where=bases > 0)
    sums = _PowerSums(weighting, weighted, cells, shares)
    for contrasts in weighting.contrasts():
        sums.add(contrasts)
    variance, share_variance = np.where(
        np.abs(sums.signed) < (ROUNDING * totals) ** 2, 0, sums.signed
    )
    behind = sums.addresses[cells.base]
    return CellEstimates(
        Estimates(
            totals,
            variance,
            degrees_of_freedom(sums.second[0], sums.fourth[0], sums.addresses),
            sums.addresses,
        ),
        Estimates(
            shares,
            share_variance / np.where(bases > 0, bases, np.nan) ** 2,
            degrees_of_freedom(sums.second[1], sums.fourth[1], behind),
            behind,
        ),
    )


class _PowerSums:
    """Σt² and Σt⁴ over the contrasts t of each cell: of y in row 0, and of y − p·x in row 1."""

    def __init__(
        self, weighting: Weighting, weighted: csr_array, cells: Cells, shares: Floats
    ) -> None:
        self._residuals = weighting.residuals
        self._weighted = weighted
        self._cells = cells
        self._shares = shares
        self._slots = Slots()
        self.signed, self.second, self.fourth = np.zeros((3, 2, len(shares)))
        self.addresses = np.zeros(len(shares), np.int64)

    def add(self, contrasts: Contrasts) -> None:
        of_base = np.zeros(contrasts.matrix.shape[1])
        filled = np.flatnonzero(self._shares > 0)
        for base, members in _grouped(filled, self._cells.base):
            found = self._contrasts_of(np.array([base]), contrasts)
            of_base[found.indices] = found.values[:, 0]
            squares = found.values[:, 0] ** 2
            whole = np.array([squares.sum(), squares @ squares])
            # A single address would fit its share exactly, so there the base is taken as fixed.
            fits = self.addresses[base] > 1
            for block in self._blocks(members):
                p = self._shares[block] * fits
                self._add_block(block, contrasts, p, of_base, whole)
            of_base[found.indices] = 0

    def _add_block(
        self, block: Integers, contrasts: Contrasts, p: Floats, of_base: Floats, whole: Floats
    ) -> None:
        found = self._contrasts_of(block, contrasts)
        second, fourth, reached = _powers(found.indices, found.values, of_base, p)
        # Where the cell's own contrasts are 0, those of y − p·x are −p times the base's.
        elsewhere = np.where(whole - reached > 1e-10 * whole, whole - reached, 0)
        second[1] += p**2 * elsewhere[0]
        fourth[1] += p**4 * elsewhere[1]
        self.signed[:, block] += contrasts.sign * second
        self.second[:, block] += second
        self.fourth[:, block] += fourth

    def _blocks(self, members: Integers) -> Iterator[Integers]:
        for place, neighbours in _grouped(members, self._cells.place):
            fitting = _VALUES_AT_ONCE // max(self._cells.addresses[place], 1)
            width = min(max(fitting, 1), _CELLS_AT_ONCE)
            for start in range(0, len(neighbours), width):
                yield neighbours[start : start + width]

    def _contrasts_of(self, block: Integers, contrasts: Contrasts) -> DenseRows:
        chosen = DenseRows(
            block.astype(np.int32), np.eye(len(block)), len(self._shares), self._slots
        )
        rows = chosen @ self._cells.sums @ self._weighted
        if not self.addresses[block].all():
            self.addresses[block] = _count_filled(rows.values)
        if self._residuals:
            rows = self._residuals.of(rows)
        return contrasts.of(rows)


def _grouped(members: Integers, keys: Integers) -> Iterator[tuple[int, Integers]]:
    ordered = members[np.argsort(keys[members], kind="stable")]
    for group in np.split(ordered, np.flatnonzero(np.diff(keys[ordered])) + 1):
        if len(group):
            yield int(keys[group[0]]), group


@compiled
def _count_filled(values: Floats) -> Integers:
    counts = np.zeros(values.shape[1], np.int64)
    for line in range(values.shape[0]):
        for cell in range(values.shape[1]):
            counts[cell] += values[line, cell] != 0
    return counts


@compiled
def _powers(
    indices: Places, values: Floats, of_base: Floats, p: Floats
) -> tuple[Floats, Floats, Floats]:
    """Sums of second and fourth powers over the contrasts `indices`, and then the base's."""
    second = np.zeros((2, len(p)))
    fourth = np.zeros((2, len(p)))
    reached = np.zeros(2)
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
    return second, fourth, reached
