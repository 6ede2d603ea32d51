"""Ratio calibration of weights to known dwelling totals."""

import heapq
from typing import NamedTuple

import numpy as np
from scipy.sparse import hstack, vstack

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Residuals, cell_totals, ratio_residuals, sparse


class Margins(NamedTuple):
    """Known dwellings by cell: a district, or a municipality that has none."""

    cell: Integers  # of each sampled unit
    municipality: Integers  # of each cell
    dwellings: Floats  # of each cell; 0 for one that the frame does not know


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
    """Return weights that give each cell's dwellings, and the residuals that carry the variance.

    A cell with no unit is merged up: the weights of its whole municipality rise to carry it. A
    cell with no known total is adjusted with its municipality only.
    """
    cell, known = margins.cell, margins.dwellings
    estimated = np.bincount(cell, weights * dwellings, len(known))
    targets = np.where(known > 0, known, estimated) * (estimated > 0)
    municipality = margins.municipality[cell]
    wanted = cell_totals(margins.municipality, known)[cell]
    reached = cell_totals(margins.municipality, targets)[cell]
    weights = weights * targets[cell] / estimated[cell] * np.where(wanted > 0, wanted / reached, 1)

    # One unit fits its cell's ratio exactly, which would hide its variance.
    own_ratio = (known[cell] > 0) & (cell_totals(cell) > 1)
    narrow = _only(ratio_residuals(cell, weights * dwellings), own_ratio, cell)
    borrowed = ~own_ratio & (wanted > 0)
    wide = _only(ratio_residuals(municipality, weights * dwellings), borrowed, municipality)
    return weights, Residuals(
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
