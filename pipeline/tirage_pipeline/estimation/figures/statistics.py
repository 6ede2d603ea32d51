"""The figures that `estimate` is asked for.

Turn a measure into the rows of an estimation: a figure, its interval and a note.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from scipy.special import stdtrit

from tirage_pipeline.estimation.figures.domains import Domains, DomainValues, Values
from tirage_pipeline.estimation.figures.observations import Mask, Variable
from tirage_pipeline.estimation.request import chosen, names_in
from tirage_pipeline.estimation.returns.returns import Returns
from tirage_sampling.arrays import Floats
from tirage_sampling.estimators.intervals import Estimates, share_interval
from tirage_sampling.estimators.stratum_total import ALONE, NEGATIVE, NO_VARIATION, TAKEN_IN_FULL
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

STATISTICS = ("total", "mean", "mean_per_address", "ratio", "median", "quantile")

# More words than this are free text, or numbers that could not be read.
_MOST_CATEGORIES = 50


class Measure(NamedTuple):
    variable: str
    statistic: str
    denominator: str | None = None
    quantile: float | None = None
    category: str | None = None
    """For a variable of words: the answer that counts as 1, where the others count as 0."""

    @property
    def columns(self) -> list[str]:
        return [self.variable, self.denominator] if self.denominator else [self.variable]

    @property
    def name(self) -> str:
        return self.variable if self.category is None else f"{self.variable}={self.category}"


def wanted_measures(
    variables: list[str],
    statistics: list[str],
    denominator: str | None,
    quantiles: float | Sequence[float] | None,
) -> list[Measure]:
    if not variables:
        raise InputError("Name at least one variable, with --variable.")
    statistics = [chosen("--statistic", name.replace("-", "_"), STATISTICS) for name in statistics]
    levels = _levels(quantiles)
    if denominator is None and "ratio" in statistics:
        raise InputError("A ratio needs --denominator: a variable, or dwellings.")
    if not levels and "quantile" in statistics:
        raise InputError("A quantile needs its level, such as --quantile 0.9.")
    if denominator:
        statistics.append("ratio")
    if levels:
        statistics.append("quantile")
    measures = []
    for variable in variables:
        for statistic in names_in(statistics or "total"):
            if statistic == "quantile":
                measures += [Measure(variable, statistic, quantile=level) for level in levels]
            elif statistic == "median":
                measures.append(Measure(variable, statistic, quantile=0.5))
            else:
                below = denominator if statistic == "ratio" else None
                measures.append(Measure(variable, statistic, below))
    return measures


def with_categories(measures: list[Measure], returns: Returns) -> list[Measure]:
    """A variable of words gives a measure for each of its answers."""
    expanded = []
    for measure in measures:
        if measure.denominator in returns.words:
            raise _not_numbers(str(measure.denominator), returns, "cannot be a denominator")
        if measure.variable not in returns.words:
            expanded.append(measure)
            continue
        labels = returns.labels(measure.variable)
        if measure.quantile is not None:
            raise _not_numbers(measure.variable, returns, f"has no {measure.statistic}")
        if not 0 < len(labels) <= _MOST_CATEGORIES:
            raise _not_numbers(measure.variable, returns, f"has {len(labels):,} categories")
        expanded += [measure._replace(category=label) for label in labels]
    return expanded


def per_address(measures: list[Measure], of_frame: Collection[str]) -> list[Measure]:
    """Among households or people, the mean of a frame's column is still one per address."""
    renamed = (
        measure._replace(statistic="mean_per_address")
        if measure.statistic == "mean" and measure.variable in of_frame
        else measure
        for measure in measures
    )
    return list(dict.fromkeys(renamed))


def _levels(quantiles: float | Sequence[float] | None) -> list[float]:
    if quantiles is None:
        return []
    levels = [float(q) for q in quantiles] if isinstance(quantiles, Sequence) else [quantiles]
    for level in levels:
        if not 0 < level < 1:
            raise InputError(f"--quantile must lie between 0 and 1, as 0.9 does, not {level:g}.")
    return list(dict.fromkeys(levels))


def _not_numbers(name: str, returns: Returns, fault: str) -> InputError:
    fact = f"Column {quoted(name)} is words, not numbers, and {fault}"
    remedy = "Mend its cells, or count them with `tirage table`."
    shown = listing(map(quoted, returns.labels(name)), 3)
    return InputError(f"{fact}: {shown}. {remedy}", public=f"{fact}. {remedy}")


NO_RESPONDENT = "no respondent: nothing can be said of this domain"
NO_DENOMINATOR = "the denominator's total is 0"
NO_ANSWER = "no row of this domain has an answer"
CALIBRATED = "no sampling error: calibration fixes this figure, or the sample shows no variation"
ONE_VALUE = "so many rows have this value that the interval holds no other"
ONE_RESPONDENT = "rests on one respondent: the variance is a rough guide"
SOME_ALONE = "includes an address with no other to compare with: the variance errs high"


class Figures(NamedTuple):
    found: Estimates
    lower: Floats
    upper: Floats


def estimate_rows(
    pairs: DomainValues,
    measure: Measure,
    variables: list[Variable],
    domains: Domains,
    confidence: float,
) -> pa.Table:
    """One row for each domain. `variables` are the measure's columns."""
    count = pairs.count
    with np.errstate(over="ignore", invalid="ignore"):
        found, lower, upper = _figures(pairs, measure, variables, confidence)
    undefined = (found.respondents == 0) | np.isnan(found.estimate)
    if not np.isfinite(found.variance[~undefined]).all():
        raise InputError(f'"{measure.variable}" is too large to be squared. Rescale it.')
    size = np.abs(found.estimate)
    figures = {
        "estimate": found.estimate,
        "variance": np.maximum(found.variance, 0),
        "standard_error": found.standard_error,
        "cv": np.divide(found.standard_error, size, out=np.full(count, np.nan), where=size > 0),
        "lower": lower,
        "upper": upper,
    }
    return pa.table(
        {
            "variable": _repeated(measure.name, count),
            "statistic": _repeated(measure.statistic, count),
            "denominator": _repeated(measure.denominator, count),
            "domain_column": _repeated(domains.column, count),
            "domain": pa.array([*domains.names, None], pa.string()),
            "municipality": pa.array([*domains.municipalities, None], pa.string()),
            **{name: pa.array(x, mask=undefined | np.isnan(x)) for name, x in figures.items()},
            "degrees_of_freedom": found.degrees_of_freedom,
            "respondents": found.respondents,
            "note": pa.array(_notes(pairs, measure, found), pa.string()),
            "quantile": pa.repeat(pa.scalar(measure.quantile, pa.float64()), count),
        }
    ).slice(0, count - 1)


def _figures(
    pairs: DomainValues, measure: Measure, variables: list[Variable], confidence: float
) -> Figures:
    y = pairs.of(variables[0])
    if measure.quantile is not None:
        return _quantile(pairs, y, measure.quantile, confidence)
    if measure.statistic == "total":
        return _total(pairs, y, confidence)
    if measure.statistic == "ratio":
        x = pairs.of(variables[1])
    else:
        x = pairs.ones(of_rows=y.of_rows and measure.statistic == "mean")
    found = pairs.ratio(y, x)
    lower, upper = found.interval(confidence)
    if measure.variable != measure.denominator and _is_part(pairs, y, x):
        behind = found._replace(respondents=pairs.addresses(pairs.sums(x) > 0))
        limits = share_interval(behind, confidence, _is_exact(pairs, found))
        lower, upper = np.where(found.estimate <= 1, limits, (lower, upper))
    if (y.values >= 0).all() and (x.values >= 0).all():
        lower = np.maximum(lower, 0)
    return Figures(found, lower, upper)


def _total(pairs: DomainValues, y: Values, confidence: float) -> Figures:
    found = pairs.total(y)
    lower, upper = found.interval(confidence)
    if (y.values >= 0).all():
        lower = np.maximum(lower, 0)
    ones = pairs.ones(of_rows=y.of_rows)
    if (found.estimate == 0).any() and _is_part(pairs, y, ones):
        # A count of cases may be above 0 though the sample has none.
        _, share = share_interval(found, confidence, _is_exact(pairs, found))
        upper = np.where(found.estimate == 0, share * pairs.weighted_sums(ones), upper)
    return Figures(found, lower, upper)


def _quantile(pairs: DomainValues, y: Values, level: float, confidence: float) -> Figures:
    """Woodruff's interval: the quantiles at level ± t × the standard error of the share below."""
    distributions = pairs.distributions(y)
    levels = np.full((pairs.count, 1), level)
    estimate = distributions.quantiles(levels)[:, 0]
    is_below = y.values <= estimate[pairs.domain_of(y)]
    at_or_below = Values(is_below.astype(np.float64), y.of_rows)
    share = pairs.ratio(at_or_below, pairs.ones(of_rows=y.of_rows))
    # At the largest value that share is 1, and its variance of 0 says nothing.
    is_silent = (share.variance == 0) & ~_is_exact(pairs, share)
    binomial = np.sqrt(level * (1 - level) / np.maximum(share.respondents, 1))
    error = np.nan_to_num(np.where(is_silent, binomial, share.standard_error))
    t = stdtrit(share.degrees_of_freedom, (1 + confidence) / 2)
    lower, upper = distributions.quantiles(levels + np.outer(t * error, [-1, 1])).T
    variance = ((upper - lower) / (2 * t)) ** 2
    return Figures(share._replace(estimate=estimate, variance=variance), lower, upper)


def _is_part(pairs: DomainValues, y: Values, x: Values) -> bool:
    """Whether y counts some of what x counts, so that their ratio is a share."""
    part = y.values
    whole = x.values
    if y.of_rows != x.of_rows:
        part = pairs.sums(y, reweighted=False)
        whole = pairs.sums(x, reweighted=False)
    return bool(((part >= 0) & (part <= whole) & (part == np.floor(part))).all())


def _is_exact(pairs: DomainValues, found: Estimates) -> Mask:
    """The domains whose addresses were all taken in full, and all answered."""
    uncertain = pairs.addresses(~pairs.weighting.certain[pairs.unit])
    return (uncertain == 0) & (found.variance == 0) & (pairs.items is None)


def _repeated(text: str | None, count: int) -> pa.Array:
    return pa.repeat(pa.scalar(text, pa.string()), count)


def _notes(pairs: DomainValues, measure: Measure, found: Estimates) -> list[str | None]:
    """Why a figure is missing, or its variance 0 or doubtful. The first reason that holds."""
    weighting = pairs.weighting
    alone = pairs.addresses(weighting.alone[pairs.unit])
    why_zero = CALIBRATED if weighting.sample.margins else NO_VARIATION
    reasons = {
        NO_RESPONDENT: found.respondents == 0,
        NO_DENOMINATOR if measure.denominator else NO_ANSWER: np.isnan(found.estimate),
        NEGATIVE: found.variance < 0,
        TAKEN_IN_FULL: _is_exact(pairs, found),
        why_zero if measure.quantile is None else ONE_VALUE: found.variance == 0,
        ALONE: alone == found.respondents,
        ONE_RESPONDENT: found.respondents == 1,
        SOME_ALONE: alone > 0,
    }
    texts = [*reasons, None]
    return [texts[i] for i in np.select([*reasons.values()], range(len(reasons)), len(reasons))]
