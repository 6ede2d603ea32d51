"""Totals, ratios and quantiles of every domain at once, with their variances.

A domain's total is that of a variable which is 0 outside it, taken over the whole sample.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import Errors, Residuals, sparse
from tirage_sampling.estimators.dwellings import Stage
from tirage_sampling.estimators.intervals import Estimates
from tirage_sampling.estimators.powers import power_sums, residual_blocks
from tirage_sampling.estimators.weighting import Weighting

# A standard error this small a part of Σ|z| is what rounding left of 0.
ROUNDING = 1e-13


# A cumulated share this close to a level has reached it, but for rounding.
_REACHED = 1e-12


class Unanswered(NamedTuple):
    """How the rows that gave no answer were made up for: see `item_response`."""

    effect: Residuals
    in_numerator: bool = True
    in_denominator: bool = True


def domain_totals(
    weighting: Weighting,
    y: Floats,
    domain: Integers,
    domains: int,
    unit: Integers | None = None,
    unanswered: Unanswered | None = None,
) -> Estimates:
    """The total of `y` in each domain. A unit outside the domain stays in the sample, as a 0.

    There is a value for each respondent. Where a respondent may be in several domains, there is
    one for each pair of them instead, and `unit` gives its respondent.
    """
    pairs = _Pairs.of(domain, domains, unit)
    z = weighting.weights[pairs.unit] * y
    spread = (z, unanswered.effect) if unanswered else None
    variance, freedom, errors = _variances(weighting, z, np.abs(z), pairs, spread)
    totals = np.bincount(domain, z, domains).astype(np.float64, copy=False)
    return Estimates(totals, variance, freedom, pairs.respondents, errors)


def domain_ratios(
    weighting: Weighting,
    y: Floats,
    x: Floats,
    domain: Integers,
    domains: int,
    unit: Integers | None = None,
    unanswered: Unanswered | None = None,
) -> Estimates:
    """The total of `y` over that of `x`, by linearisation; NaN where the latter is 0.

    A single unit would fit the ratio exactly, so there the denominator is taken as fixed.
    """
    pairs = _Pairs.of(domain, domains, unit)
    weights = weighting.weights[pairs.unit]
    below = np.bincount(domain, weights * x, domains)
    inverse = np.divide(1, below, out=np.zeros(domains), where=below != 0)
    ratio = np.bincount(domain, weights * y, domains) / np.where(below != 0, below, 1)
    fitted = ratio * (np.bincount(domain, (x != 0) | (y != 0), domains) > 1)
    scale = weights * inverse[domain]
    z = scale * (y - fitted[domain] * x)
    spread = None
    if unanswered:
        above = y if unanswered.in_numerator else 0
        under = fitted[domain] * x if unanswered.in_denominator else 0
        spread = (scale * (above - under), unanswered.effect)
    variance, freedom, errors = _variances(weighting, z, np.abs(scale * y), pairs, spread)
    ratio[below == 0] = variance[below == 0] = np.nan
    return Estimates(ratio, variance, freedom, pairs.respondents, errors)


def variance_within(
    dwellings: Stage, u: Floats, dwelling: np.ndarray, domain: Integers, domains: int
) -> Floats:
    """What the dwellings that did not answer add. `u` is the linearised value of each row."""
    z = dwellings.row_weights[dwelling] * u
    return _variances(dwellings, z, np.abs(z), _Pairs.of(domain, domains, dwelling), None)[0]


def degrees_of_freedom(second: Floats, fourth: Floats, respondents: Integers) -> Floats:
    """Satterthwaite's, (Σσ²)²/Σσ⁴, from the sums of the contrasts' second and fourth powers.

    They are few when a few addresses make most of the variance. A normal contrast has E t⁴ = 3σ⁴,
    and overlapping ones count about half.
    """
    unlimited = np.full(len(second), np.inf)
    freedom = np.divide(1.5 * second**2, fourth, out=unlimited, where=fourth > 0)
    return np.clip(freedom, 1, np.maximum(respondents - 1, 1))


class _Pairs(NamedTuple):
    domain: Integers
    unit: Integers
    respondents: Integers  # by domain

    @classmethod
    def of(cls, domain: Integers, domains: int, unit: Integers | None) -> "_Pairs":
        unit = np.arange(len(domain)) if unit is None else unit
        return cls(domain, unit, np.bincount(domain, minlength=domains))


def _variances(
    weighting: Stage,
    z: Floats,
    magnitudes: Floats,
    pairs: _Pairs,
    spread: tuple[Floats, Residuals] | None,
) -> tuple[Floats, Floats, Errors]:
    """Each domain's variance, its degrees of freedom, and the values that they come from.

    `spread` is the part of z that was reweighted for unanswered rows, and the effect of that.
    """
    domain = pairs.domain
    domains = len(pairs.respondents)
    shape = (domains, len(weighting.municipality))
    # In units of Σ|z|, fourth powers can neither overflow nor vanish.
    size = np.bincount(domain, magnitudes, domains).astype(np.float64, copy=False)
    size[size == 0] = 1
    rows = sparse(z / size[domain], domain, pairs.unit, shape)
    effect = by_class = None
    if spread:
        reweighted, effect = spread
        by_class = sparse(reweighted / size[domain], domain, pairs.unit, shape) @ effect.members

    variance, second, fourth = np.zeros((3, domains))
    for outer, with_effect in residual_blocks(rows, effect, by_class):
        for inner, calibrated in residual_blocks(with_effect, weighting.residuals):
            block = slice(outer.start + inner.start, outer.start + inner.stop)
            for contrasts in weighting.kept_contrasts():
                squares, fourth_powers = power_sums(contrasts, calibrated)
                variance[block] += contrasts.sign * squares
                second[block] += squares
                fourth[block] += fourth_powers
    variance[np.abs(variance) < ROUNDING**2] = 0
    freedom = degrees_of_freedom(second, fourth, pairs.respondents)
    return variance * size**2, freedom, Errors(rows, size, effect, by_class)


class ItemResponse(NamedTuple):
    """What makes up for the rows that did not answer a question, at addresses that responded.

    In each municipality, the rows that answered stand for all those that the question applies to:
    their weights rise by f = X̂/Â, the weighted count of the latter over that of the former. To
    drop a whole address for one blank would lose the large addresses first.
    """

    weighting: Weighting
    factor: Floats  # f, by municipality
    answered: Floats  # Â, by municipality
    effect: Residuals
    """f is itself estimated, which adds (Ŷ/X̂)·w·(x − f·a) to each address's linearised value."""

    def variance(self, u: Floats, unit: Integers, domain: Integers, domains: int) -> Floats:
        """The variance of who answered, Σ w·f·(f − 1)·(u − ū)², which the draw's leaves out.

        `u` is the linearised value of each row that answered, and ū its mean in the municipality,
        with 0 outside the domain.
        """
        municipality = self.weighting.municipality[unit]
        weighted = self.weighting.row_weights[unit] * u
        excess = self.factor * (self.factor - 1)
        squares = np.bincount(domain, excess[municipality] * weighted * u, domains)
        sums = sparse(weighted, domain, municipality, (domains, len(excess)))
        centring = sums.power(2) @ _ratio(excess, self.answered)
        # What rounding leaves of equal values is no variance.
        return np.where(squares - centring > 1e-12 * squares, squares - centring, 0)


def item_response(
    weighting: Weighting, unit: Integers, answered: NDArray[np.bool_]
) -> ItemResponse:
    """`unit` is the respondent of each row that the question applies to.

    The factor is 0 for a municipality in which none answered, or it applies to none.
    """
    size = len(weighting.weights)
    municipality = weighting.municipality
    asked_by_unit = weighting.row_weights * np.bincount(unit, minlength=size)
    answered_by_unit = weighting.row_weights * np.bincount(unit[answered], minlength=size)
    asked_total = np.bincount(municipality, asked_by_unit).astype(np.float64)
    answered_total = np.bincount(municipality, answered_by_unit).astype(np.float64)
    factor = _ratio(asked_total, answered_total)
    surplus = factor[municipality] * answered_by_unit - asked_by_unit
    units = np.arange(size)
    effect = Residuals(
        sparse(np.ones(size), units, municipality, (size, len(factor))),
        sparse(
            _ratio(surplus, asked_total[municipality]), municipality, units, (len(factor), size)
        ),
        np.ones(size),
    )
    return ItemResponse(weighting, factor, answered_total, effect)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)


class Distributions:
    """The weighted distribution of `values` in each domain. Weights must be positive."""

    def __init__(self, values: Floats, weights: Floats, domain: Integers, domains: int) -> None:
        order = np.lexsort((values, domain))
        self._values = values[order]
        self._bounds = np.r_[0, np.cumsum(np.bincount(domain, minlength=domains))]
        self._weights = weights[order]

    def quantiles(self, levels: Floats) -> Floats:
        """The smallest value at or below which a share `level` lies; NaN for an empty domain.

        `levels` has a row for each domain, and so has the result.
        """
        found = np.full(levels.shape, np.nan)
        for domain in np.flatnonzero(np.diff(self._bounds)):
            rows = slice(self._bounds[domain], self._bounds[domain + 1])
            cumulated = np.cumsum(self._weights[rows])
            wanted = (np.clip(levels[domain], 0, 1) - _REACHED) * cumulated[-1]
            places = np.minimum(np.searchsorted(cumulated, wanted), len(cumulated) - 1)
            found[domain] = self._values[rows][places]
        return found
