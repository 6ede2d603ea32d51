"""Calibration of weights to the frame's dwellings in each cell, and to its number of addresses.

A weight w becomes w·c·d^λ, where d is the address's dwellings. Each cell has the c that gives its
dwellings. With λ = 0 that is the classical ratio adjustment, which is biased for a variable that
does not grow with dwellings: a sample that misses a tower is made up for with houses. So each
municipality has the λ, between −1 and 1, that gives its number of addresses too.
"""

import heapq
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import diags_array, hstack, vstack

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    MIN_FOR_INTERCEPT,
    Residuals,
    SizeFit,
    cell_totals,
    ratio_residuals,
    sparse,
)

_LARGEST_POWER = 1
_HALVINGS = 42


class Margins(NamedTuple):
    """Known dwellings by cell: a district, or a municipality that has none."""

    cell: Integers  # of each sampled unit
    municipality: Integers  # of each cell
    dwellings: Floats  # of each cell; 0 for one that the frame does not know
    addresses: Floats | None = None  # of each cell; None to calibrate on dwellings alone
    unrecorded: float = 0.0  # `unrecorded_variance`, where the totals allow for late recording


def merge_cells(expected: Floats, municipality: Integers, minimum: float) -> Integers:
    """For each cell, the first of those that it is merged with.

    A municipality's two smallest cells are merged, again and again, until each expects `minimum`
    sampled units or one is left. Nothing here depends on which units were drawn.
    """
    merged = np.arange(len(expected))
    order = np.argsort(municipality, kind="stable")
    for cells in np.split(order, np.flatnonzero(np.diff(municipality[order])) + 1):
        sizes = expected[cells].tolist()
        if sum(sizes) < 2 * minimum:
            merged[cells] = cells[0]
            continue
        heap = [(size, [cell]) for size, cell in zip(sizes, cells.tolist(), strict=True)]
        heapq.heapify(heap)
        while len(heap) > 1 and heap[0][0] < minimum:
            size, members = heapq.heappop(heap)
            other_size, others = heap[0]
            heapq.heapreplace(heap, (size + other_size, sorted(members + others)))
        for _, members in heap:
            merged[members] = members[0]
    return merged


def calibrate(weights: Floats, dwellings: Floats, margins: Margins) -> tuple[Floats, Residuals]:
    """Return weights that give the `margins`, and the residuals that carry the variance.

    A cell with no unit is merged up: the weights of its whole municipality rise to carry it. A
    cell with no known total is adjusted with its municipality only. A municipality with no known
    total is left as it is.
    """
    if margins.addresses is None:
        weights = _scaled(weights, dwellings, margins)
        return weights, _from_ratios(weights * dwellings, margins)
    municipality = margins.municipality[margins.cell]
    addresses = np.bincount(margins.municipality, margins.addresses).astype(np.float64)
    power = _tilt(weights, dwellings, margins, addresses)
    weights = _scaled(weights * dwellings ** power[municipality], dwellings, margins)
    # Where no power gives the addresses, their number has an error, which a constant would hide.
    is_matched = np.isclose(np.bincount(municipality, weights, len(addresses)), addresses, 1e-9)
    cell = _fitted_cells(margins)
    fit = SizeFit(weights, dwellings, municipality, cell, 1 / dwellings, is_matched[municipality])
    residuals = fit.residuals(leave_one_out=True)
    is_known = addresses[municipality] > 0
    shares = residuals.shares @ diags_array(is_known.astype(np.float64), format="csr")
    return weights, Residuals(residuals.members, shares, np.where(is_known, residuals.scale, 1))


def matching_power(
    addresses_at: Callable[[Floats], np.ndarray], wanted: np.ndarray, limit: float
) -> Floats:
    """For each municipality, the power of dwellings at which weights give `wanted` addresses.

    By bisection: the higher the power, the fewer addresses carry the same dwellings.
    """
    power = np.zeros(len(wanted))
    for halvings in range(1, _HALVINGS):
        excess = addresses_at(power) - wanted
        excess[np.abs(excess) <= 1e-12 * wanted] = 0
        power += np.sign(excess) * limit / 2**halvings
    return power


def _tilt(weights: Floats, dwellings: Floats, margins: Margins, addresses: Floats) -> Floats:
    """λ by municipality. It is 0 for one with too few units to tell a constant from a ratio."""
    units = np.bincount(margins.municipality[margins.cell], minlength=len(addresses))
    # Units of one cell and size are alike in all that follows.
    sizes, size_code = np.unique(dwellings, return_inverse=True)
    kinds, kind = np.unique(margins.cell * len(sizes) + size_code, return_inverse=True)
    of_kinds = margins._replace(cell=kinds // len(sizes))
    municipality = margins.municipality[of_kinds.cell]
    size = sizes[kinds % len(sizes)]
    summed = np.bincount(kind, weights)

    def addresses_at(power: Floats) -> np.ndarray:
        scaled = _scaled(summed * size ** power[municipality], size, of_kinds)
        return np.bincount(municipality, scaled, len(addresses))

    power = matching_power(addresses_at, addresses, _LARGEST_POWER)
    return power * ((addresses > 0) & (units >= MIN_FOR_INTERCEPT))


def _scaled(weights: Floats, dwellings: Floats, margins: Margins) -> Floats:
    cell, known = margins.cell, margins.dwellings
    estimated = np.bincount(cell, weights * dwellings, len(known))
    targets = np.where(known > 0, known, estimated) * (estimated > 0)
    wanted = cell_totals(margins.municipality, known)[cell]
    reached = cell_totals(margins.municipality, targets)[cell]
    return weights * targets[cell] / estimated[cell] * np.where(wanted > 0, wanted / reached, 1)


def _has_own_ratio(margins: Margins) -> np.ndarray:
    """By unit. One unit fits its cell's ratio exactly, which would hide its variance."""
    return (margins.dwellings[margins.cell] > 0) & (cell_totals(margins.cell) > 1)


def _fitted_cells(margins: Margins) -> Integers:
    """A unit whose cell has no ratio of its own is fitted with its municipality's main cell."""
    by_size = np.argsort(np.bincount(margins.cell, minlength=len(margins.dwellings)), kind="stable")
    main = np.zeros(margins.municipality.max() + 1, np.int64)
    main[margins.municipality[by_size]] = by_size
    return np.where(_has_own_ratio(margins), margins.cell, main[margins.municipality[margins.cell]])


def _from_ratios(sizes: Floats, margins: Margins) -> Residuals:
    """Residuals from each cell's ratio, or else from that of its municipality."""
    cell = margins.cell
    municipality = margins.municipality[cell]
    own_ratio = _has_own_ratio(margins)
    narrow = _only(ratio_residuals(cell, sizes), own_ratio, cell)
    borrowed = ~own_ratio & (cell_totals(margins.municipality, margins.dwellings)[cell] > 0)
    wide = _only(ratio_residuals(municipality, sizes), borrowed, municipality)
    return Residuals(
        hstack([narrow.members, wide.members], format="csr"),
        vstack([narrow.shares, wide.shares], format="csr"),
        narrow.scale * wide.scale,
    )


def _only(residuals: Residuals, chosen: np.ndarray, cells: Integers) -> Residuals:
    """The same map for the `chosen` units, which leaves the others as they are."""
    units = np.flatnonzero(chosen)
    shares = residuals.shares.sum(axis=0)[units]
    return Residuals(
        residuals.members,
        sparse(shares, cells[units], units, residuals.shares.shape),
        np.where(chosen, residuals.scale, 1),
    )
