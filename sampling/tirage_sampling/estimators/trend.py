"""Carry the people that surveys found in other years to the year that is asked for.

The register gives each year's dwellings, so what must be carried is r, the people per dwelling.
Between two counts it is interpolated. From one survey, a years away, it is r·τ^a, where τ is the
yearly trend of all the places that were counted twice: a place's own trend is mostly chance.

Apart from that trend, log r is taken to wander at random, with a variance of α + β/P a year in a
place of P people. α is what moves a whole place, and β what moves its households one by one.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from tirage_sampling.arrays import Floats

# With fewer places that were counted twice than this, α and β are assumed.
_FEWEST_FOR_ERROR = 10
_REFITS = 3


class Surveyed(NamedTuple):
    """What one survey found in each of some places. NaN for a place that it did not cover."""

    people: Floats
    variance: Floats
    dwellings: Floats
    year: Floats
    """For a cycle, the mean of its years."""

    @property
    def density(self) -> Floats:
        return self.people / self.dwellings

    def of(self, places: np.ndarray) -> "Surveyed":
        return Surveyed._make(values[places] for values in self)


class Trend(NamedTuple):
    """The defaults are assumptions, for a census that has not yet counted its places twice.

    They let households shrink or grow by half a percent a year, in the whole country and again in
    each place, and take a quarter of the people to be born, die, come or go in a year.
    """

    log_tau: float = 0.0
    variance: float = 0.005**2
    """That of log τ, whose error is the same in every place."""
    alpha: float = 0.005**2
    beta: float = 0.25
    places: int = 0

    @property
    def is_fitted(self) -> bool:
        return self.places >= _FEWEST_FOR_ERROR


def fit_trend(last: Surveyed, before: Surveyed) -> Trend:
    """From two counts of the same places."""
    twice = (last.people > 0) & (before.people > 0)
    if not twice.any():
        return Trend()
    last, before = last.of(twice), before.of(twice)
    years = last.year - before.year
    share = last.people / last.people.sum()
    growth = last.people.sum() / (before.density * last.dwellings).sum()
    trend = Trend(float(np.log(growth) / (share @ years)), places=len(years))
    measured = last.variance / last.people**2 + before.variance / before.people**2
    regressors = np.column_stack([np.ones(len(years)), 1 / last.people])
    if trend.is_fitted:
        squares = (np.log(last.density / before.density) - trend.log_tau * years) ** 2
        # A square is as unsteady as it is large, so each fit weighs them by the one before.
        for _ in range(_REFITS):
            expected = regressors @ [trend.alpha, trend.beta] + measured / years + 1e-12
            fitted, _ = nnls(
                regressors / expected[:, None], (squares - measured) / years / expected
            )
            trend = trend._replace(alpha=float(fitted[0]), beta=float(fitted[1]))
    of_change = regressors @ [trend.alpha, trend.beta] * years + measured
    return trend._replace(variance=float(share**2 @ of_change / (share @ years) ** 2))


class Carried(NamedTuple):
    """By place, on the dwellings of its last survey."""

    people: Floats
    of_surveys: Floats
    """The variance that comes from samples and non-response."""
    of_model: Floats
    lever: Floats
    """What the figure gains for each unit of log τ."""
    is_interpolated: np.ndarray


def carry(last: Surveyed, before: Surveyed, year: int, trend: Trend) -> Carried:
    away = year - last.year
    between = (away < 0) & (before.year < year)
    span = last.year - before.year
    # The weights of the two surveys' people in the figure.
    of_last = np.where(between, 1 + away / span, np.exp(trend.log_tau * away))
    of_before = np.where(between, -away / span * last.dwellings / before.dwellings, 0)
    people = of_last * last.people + np.nan_to_num(of_before * before.people)
    of_surveys = of_last**2 * last.variance + np.nan_to_num(of_before**2 * before.variance)
    wandered = np.where(between, -away * of_last, np.abs(away))
    of_model = (trend.alpha * people**2 + trend.beta * np.abs(people)) * wandered
    return Carried(people, of_surveys, of_model, np.where(between, 0, people * away), between)
