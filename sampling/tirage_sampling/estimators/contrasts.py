"""Variance estimators as sums of squared linear contrasts, and the fits that give residuals.

One sparse form serves every stratum and domain at once, and it is also what replicate weights
need: a replicate is the weights moved along one contrast.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, hstack, vstack

from tirage_sampling.arrays import Floats, Integers

# With fewer respondents than this, a municipality's line goes through the origin.
MIN_FOR_INTERCEPT = 4
_ROUNDING = 1e-9

# The sources that have a contrast for each municipality. In the others, each is some unit's own.
GAP_OF_GROUPS = "gap of the groups"
GAP_OF_CLASSES = "gap of the size classes"


class Residuals(NamedTuple):
    """The linear map z → scale · (z − z @ members @ shares): values less what a fit gives them."""

    members: csr_array  # units × cells
    shares: csr_array  # cells × units
    scale: Floats

    def of(self, rows: csr_array) -> csr_array:
        """Apply the map to each row, a variable over the units."""
        return self.less(rows, rows @ self.members)

    def less(self, rows: csr_array, fits: csr_array) -> csr_array:
        """The same, where the coefficients `rows @ members` are already at hand."""
        residuals = rows - fits @ self.shares
        residuals.data *= self.scale[residuals.indices]
        return residuals


class Contrasts(NamedTuple):
    """The quadratic form sign · Σ t², where t = adjustment(residuals(z) @ matrix)."""

    matrix: csr_array  # units × contrasts
    residuals: Residuals | None = None
    sign: int = 1
    adjustment: Residuals | None = None
    """A map over the contrasts, each of which is in one of its cells at most."""
    source: str = "draw"
    """The chance that they measure. Two samples' contrasts of one source may move together."""

    def of(self, rows: csr_array) -> csr_array:
        values = (self.residuals.of(rows) if self.residuals else rows) @ self.matrix
        return self.adjustment.of(values) if self.adjustment else values


class Errors(NamedTuple):
    """Each domain's error to first order, as the weighted values that contrasts are taken of."""

    rows: csr_array  # domains × units, over `size`
    size: Floats  # by domain
    effect: Residuals | None  # of reweighting the rows that gave no answer
    by_class: csr_array | None  # the coefficients of `effect`
    apart: Floats | float = 0.0  # the variance among rows, in the years that no other span has


def sparse(values: Floats, rows: Integers, columns: Integers, shape: tuple[int, int]) -> csr_array:
    return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


def cell_totals(cells: Integers, values: np.ndarray | None = None) -> Floats:
    """For each unit, the total of `values` over its cell, or the cell's count."""
    return np.bincount(cells, values)[cells].astype(np.float64, copy=False)


def contrast_cells(matrix: csr_array, cells: Integers) -> Integers:
    """For each column, the highest of the `cells` of its rows; −1 for an empty column."""
    found = np.full(matrix.shape[1], -1)
    of_entries = np.repeat(cells, np.diff(matrix.indptr))
    np.maximum.at(found, matrix.indices, np.where(matrix.data != 0, of_entries, -1))
    return found


def ratio_residuals(cells: Integers, sizes: Floats) -> Residuals:
    """Residuals of z from a ratio to `sizes` in each cell.

    Fitting the ratio shrinks a residual's variance by 1 − its unit's share of the cell, which the
    scale undoes. A unit alone in its cell would fit exactly, so it keeps its whole value.
    """
    units = np.arange(len(cells))
    shape = (len(cells), int(cells.max(initial=0)) + 1)
    shares = sizes / cell_totals(cells, sizes)
    shares[shares >= 1] = 0
    return Residuals(
        sparse(np.ones(len(cells)), units, cells, shape),
        sparse(shares, cells, units, shape[::-1]),
        1 / np.sqrt(1 - shares),
    )


def squares(weights: Floats) -> csr_array:
    """Σ weight_k · z_k²."""
    units = np.flatnonzero(weights)
    return sparse(np.sqrt(weights[units]), units, np.arange(len(units)), (len(weights), len(units)))


def spread(cells: Integers, weights: Floats) -> Contrasts:
    """Σ weight_k · n/(n−1) · (z_k − z̄)² in each cell of n units; weight · z² where n is 1."""
    counted = cell_totals(cells, weights) > 0
    residuals = ratio_residuals(cells[counted], np.ones(counted.sum()))
    weighted = residuals._replace(scale=residuals.scale * np.sqrt(weights[counted]))
    return Contrasts(squares(counted.astype(np.float64)), adjustment=weighted)


def differences(first: Integers, second: Integers, weights: Floats, size: int) -> csr_array:
    """Σ weight · (z_first − z_second)²."""
    root, pairs = np.sqrt(weights), np.arange(len(first))
    return sparse(np.r_[root, -root], np.r_[first, second], np.r_[pairs, pairs], (size, len(first)))


def local_contrasts(order: Integers, cells: Integers, weights: Floats) -> csr_array:
    """Σ weight_k · s_k along `order`, in which each cell's units follow one another.

    s_k is ⅔·(z_k − the mean of its two neighbours)², at either end half the squared difference
    with the one neighbour, and z_k² for a unit with none.
    """
    places = np.arange(len(order))
    linked = np.diff(cells[order]) == 0
    before, after = np.r_[False, linked][: len(order)], np.r_[linked, False][: len(order)]
    neighbours = before.astype(np.int64) + after
    own = np.sqrt(weights[order] * np.array([1, 1 / 2, 2 / 3])[neighbours])
    other = -own / np.maximum(neighbours, 1)
    return sparse(
        np.r_[own, other[before], other[after]],
        np.r_[order, order[places[before] - 1], order[places[after] + 1]],
        np.r_[places, places[before], places[after]],
        (len(cells), len(order)),
    )


def count_largest_in_full(order: Integers, cells: Integers, weights: Floats) -> None:
    """Plain contrasts count a cell's largest address for 2/3 and the next for 4/3.

    This changes `weights` so that one difference, which counts both in full, replaces the two.
    """
    starts = np.flatnonzero(np.diff(cells[order], prepend=-1))
    starts = starts[np.diff(starts, append=len(order)) > 1]
    largest = order[starts]
    second = order[starts + 1]
    weights[largest] += weights[second]
    weights[second] = 0


def anchored(
    matrix: csr_array,
    x: Floats,
    cells: Integers,
    known: Floats,
    may_raise: np.ndarray | bool = True,
) -> Contrasts:
    """Contrasts that give `x` its `known` variance in each cell. `cells` is by unit.

    Only the part of a variable's contrasts that is in line with those of x is rescaled, so the
    estimate is v(z) + b²·(known − v(x)), with b the slope of the one on the other. Where not
    `may_raise`, the correction is made only if it lowers the estimate.
    """
    cells = np.maximum(contrast_cells(matrix, cells), 0)
    u, places = x @ matrix, np.arange(len(cells))
    u[np.abs(u) <= 1e-9 * (np.abs(x) @ abs(matrix))] = 0  # Rounding gives no direction.
    seen = np.bincount(cells, u * u, len(known)).astype(np.float64)
    known = np.where(may_raise, known, np.minimum(known, seen))
    seen[seen == 0] = np.inf
    shares = u * ((1 - np.sqrt(known / seen)) / seen)[cells]
    shape, moving = (len(cells), len(known)), u != 0
    members = sparse(u[moving], places[moving], cells[moving], shape)
    spreading = sparse(shares[moving], cells[moving], places[moving], shape[::-1])
    return Contrasts(matrix, adjustment=Residuals(members, spreading, np.ones(len(cells))))


def rescaled(matrix: csr_array, factors: Floats) -> csr_array:
    """The same contrasts, taken of factor_k · z_k."""
    return diags_array(factors, format="csr") @ matrix


class SizeFit:
    """y = a + b·dwellings, with an a for each municipality and a b for each of its cells.

    The maps take z = weight × y. The constant is first made orthogonal to dwellings, so that each
    coefficient is one weighted sum of z. `precision` is in proportion to 1 ÷ the variance of y.
    """

    def __init__(
        self,
        weights: Floats,
        dwellings: Floats,
        municipality: Integers,
        cell: Integers,
        precision: Floats | float = 1.0,
        with_intercept: np.ndarray | bool = True,
    ) -> None:
        self._weights = weights
        self._dwellings = dwellings
        self._municipality = municipality
        self._cell = cell
        fit_weights = weights * precision
        # What each unit's z adds to the slope through the origin.
        self._to_slope = precision * dwellings / cell_totals(cell, fit_weights * dwellings**2)
        self._slope_of_one = cell_totals(cell, weights * self._to_slope)
        constant = 1 - self._slope_of_one * dwellings
        spread = cell_totals(municipality, fit_weights * constant**2)
        self._fitted_units = cell_totals(municipality, fit_weights > 0)
        has_intercept = spread > _ROUNDING * cell_totals(municipality, fit_weights)
        has_intercept &= with_intercept & (self._fitted_units >= MIN_FOR_INTERCEPT)
        self._constant = constant * has_intercept
        self._to_intercept = precision * self._constant / np.where(has_intercept, spread, 1)

    def residuals(self, *, leave_one_out: bool = False) -> Residuals:
        """e ÷ √(1 − leverage), or e ÷ (1 − leverage): the residual from a fit on the others.

        A municipality's only respondent keeps its whole value.
        """
        units = np.arange(len(self._cell))
        has_others = self._fitted_units > 1
        members = []
        shares = []
        leverage = np.zeros(len(units))
        for codes, to_coefficient, regressor in (
            (self._cell, self._to_slope, self._dwellings * has_others),
            (self._municipality, self._to_intercept, self._constant),
        ):
            shape = (len(units), int(codes.max()) + 1)
            members.append(sparse(to_coefficient, units, codes, shape))
            shares.append(sparse(self._weights * regressor, codes, units, shape[::-1]))
            leverage += to_coefficient * self._weights * regressor
        # A unit that the line must pass through has no residual: the gaps carry its error.
        free = np.where(leverage < 1 - 1e-6, 1 - leverage, np.inf)
        scale = 1 / free if leave_one_out else 1 / np.sqrt(free)
        return Residuals(hstack(members, format="csr"), vstack(shares, format="csr"), scale)

    def error_of(self, address_gap: Floats, dwelling_gap: Floats, source: str) -> Contrasts:
        """a × the gap in addresses + Σ b × the gap in dwellings, for each municipality.

        `address_gap` is by municipality, and `dwelling_gap` by cell.
        """
        cell = self._cell
        municipality = self._municipality
        gap = dwelling_gap[cell]
        explained = cell_totals(municipality, gap * self._slope_of_one / cell_totals(cell))
        values = gap * self._to_slope + (address_gap[municipality] - explained) * self._to_intercept
        units = np.flatnonzero(values)
        shape = (len(cell), len(address_gap))
        return Contrasts(sparse(values[units], units, municipality[units], shape), source=source)
