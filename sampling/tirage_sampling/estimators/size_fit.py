"""The weighted least-squares fit of a variable on addresses and dwellings, as linear maps."""

import numpy as np
from scipy.sparse import hstack, vstack

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Contrasts, Residuals, cell_totals, sparse

# With fewer respondents than this, a municipality's line goes through the origin.
_MIN_FOR_INTERCEPT = 4
_ROUNDING = 1e-9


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
        has_intercept &= self._fitted_units >= _MIN_FOR_INTERCEPT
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

    def error_of(self, address_gap: Floats, dwelling_gap: Floats) -> Contrasts:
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
        return Contrasts(sparse(values[units], units, municipality[units], shape))
