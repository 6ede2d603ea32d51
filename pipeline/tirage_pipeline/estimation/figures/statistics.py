"""The statistics that `estimate` gives, and the rows that they become.

A statistic is one entry of STATISTICS: its title, and a function from a variable's values to a
figure and an interval for each domain. Weights, contrasts, notes and storage are common to all.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.documents import EstimateRow
from tirage_pipeline.estimation.figures.columns import Columns, Domains, Mask, Variable
from tirage_pipeline.estimation.figures.domains import DomainValues, Values
from tirage_pipeline.estimation.request import chosen, names_in
from tirage_pipeline.estimation.returns.returns import Returns
from tirage_sampling.estimators.contrasts import Errors
from tirage_sampling.estimators.intervals import (
    Estimates,
    Figures,
    count_interval,
    quantile_figures,
    share_interval,
)
from tirage_sampling.estimators.stratum_total import ALONE, NEGATIVE, NO_VARIATION, TAKEN_IN_FULL
from tirage_schemas.errors import InputError
from tirage_schemas.findings import private
from tirage_schemas.words import listing, quoted

NO_RESPONDENT = "no respondent: nothing can be said of this domain"
NO_DENOMINATOR = "the denominator's total is 0"
NO_ANSWER = "no row of this domain has an answer"
CALIBRATED = "no sampling error: calibration fixes this figure, or the sample shows no variation"
ONE_VALUE = "so many rows have this value that the interval holds no other"
ONE_RESPONDENT = "rests on one respondent: the variance is a rough guide"
SOME_ALONE = "includes an address with no other to compare with: the variance errs high"

# More words than this are free text, or numbers that could not be read.
_MOST_CATEGORIES = 50


class Measure(NamedTuple):
    """One statistic of one variable."""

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


class Study(NamedTuple):
    """What a statistic is computed from."""

    measure: Measure
    pairs: DomainValues
    y: Values
    denominator: Values | None
    confidence: float


def _total(study: Study) -> Figures:
    pairs, y = study.pairs, study.y
    found = pairs.total(y)
    ones = pairs.ones(of_rows=y.of_rows)
    most_if_none = None
    if (found.estimate == 0).any() and pairs.is_part(y, ones):
        _, share = share_interval(found, study.confidence, pairs.is_exact(found))
        most_if_none = share * pairs.weighted_sums(ones)
    least = 0 if (y.values >= 0).all() else -np.inf
    return Figures(found, *count_interval(found, study.confidence, least, most_if_none))


def _mean(study: Study, *, per_address: bool = False) -> Figures:
    ones = study.pairs.ones(of_rows=study.y.of_rows and not per_address)
    return _ratio(study._replace(denominator=ones))


def _ratio(study: Study) -> Figures:
    measure, pairs, y, x, confidence = study
    assert x is not None  # `wanted_measures` asks for a denominator.
    found = pairs.ratio(y, x)
    lower, upper = found.interval(confidence)
    if measure.variable != measure.denominator and pairs.is_part(y, x):
        # A share is as uncertain as the addresses behind its denominator are few.
        behind = found._replace(respondents=pairs.addresses(pairs.sums(x) > 0))
        limits = share_interval(behind, confidence, pairs.is_exact(found))
        lower, upper = np.where(found.estimate <= 1, limits, (lower, upper))
    if (y.values >= 0).all() and (x.values >= 0).all():
        lower = np.maximum(lower, 0)
    return Figures(found, lower, upper)


def _quantile(study: Study) -> Figures:
    pairs, y, level = study.pairs, study.y, study.measure.quantile
    assert level is not None  # `wanted_measures` asks for one.
    distributions = pairs.distributions(y)
    estimate = distributions.quantiles(np.full((pairs.count, 1), level))[:, 0]
    at_or_below = (y.values <= estimate[pairs.domain_of(y)]).astype(np.float64)
    share = pairs.ratio(Values(at_or_below, y.of_rows), pairs.ones(of_rows=y.of_rows))
    return quantile_figures(
        estimate, level, share, pairs.is_exact(share), distributions.quantiles, study.confidence
    )


class Statistic(NamedTuple):
    title: str
    """Filled in with the fields of an `EstimateRow`, and `unit`, which is "row" or "address"."""
    figures: Callable[[Study], Figures]
    level: float | None = None
    """For a quantile that has a name of its own."""
    of_frame: str | None = None
    """What it becomes for a column of the frame, where the rows are households or people."""


STATISTICS = {
    "total": Statistic("Total of {variable}", _total),
    "mean": Statistic("Mean of {variable} per {unit}", _mean, of_frame="mean_per_address"),
    "mean_per_address": Statistic(
        "Mean of {variable} per address", partial(_mean, per_address=True)
    ),
    "ratio": Statistic("Ratio of {variable} to {denominator}", _ratio),
    "median": Statistic("Median of {variable}", _quantile, level=0.5),
    "quantile": Statistic("Quantile {quantile} of {variable}", _quantile),
}


def title_of(row: EstimateRow, by_row: bool) -> str:
    return STATISTICS[row["statistic"]].title.format(**row, unit="row" if by_row else "address")


def wanted_measures(
    variables: list[str],
    statistics: list[str],
    denominator: str | None,
    quantiles: float | Sequence[float] | None,
) -> list[Measure]:
    """Each statistic of each variable. A denominator asks for a ratio, and a level a quantile."""
    if not variables:
        raise InputError("Name at least one variable, with --variable.")
    names = [chosen("--statistic", name.replace("-", "_"), [*STATISTICS]) for name in statistics]
    levels = _levels(quantiles)
    if denominator is None and "ratio" in names:
        raise InputError("A ratio needs --denominator: a variable, or dwellings.")
    if not levels and "quantile" in names:
        raise InputError("A quantile needs its level, such as --quantile 0.9.")
    if denominator:
        names.append("ratio")
    if levels:
        names.append("quantile")
    return [
        Measure(variable, name, denominator if name == "ratio" else None, level)
        for variable in variables
        for name in names_in(names or "total")
        for level in (levels if name == "quantile" else [STATISTICS[name].level])
    ]


def fitted_measures(measures: list[Measure], columns: Columns) -> list[Measure]:
    """The measures as the columns turned out: a variable of words gives one for each answer."""
    fitted = []
    for measure in measures:
        of_frame = STATISTICS[measure.statistic].of_frame
        if of_frame and columns.by_row and measure.variable in columns.frame_values:
            measure = measure._replace(statistic=of_frame)
        fitted += _by_category(measure, columns.returns)
    return list(dict.fromkeys(fitted))


def estimate_rows(
    measure: Measure,
    pairs: DomainValues,
    variables: list[Variable],
    domains: Domains,
    confidence: float,
) -> tuple[pa.Table, Errors]:
    """One row for each domain, as the store keeps it. `variables` are the measure's columns."""
    count = pairs.count
    with np.errstate(over="ignore", invalid="ignore"):
        y = pairs.of(variables[0])
        denominator = pairs.of(variables[1]) if measure.denominator else None
        study = Study(measure, pairs, y, denominator, confidence)
        found, lower, upper = STATISTICS[measure.statistic].figures(study)
    undefined = (found.respondents == 0) | np.isnan(found.estimate)
    if not np.isfinite(found.variance[~undefined]).all():
        raise InputError(f'"{measure.variable}" is too large to be squared. Rescale it.')
    figures = {
        "estimate": found.estimate,
        "variance": np.maximum(found.variance, 0),
        "standard_error": found.standard_error,
        "cv": found.cv,
        "lower": lower,
        "upper": upper,
    }
    rows = pa.table(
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
            "note": pa.array(_notes(measure, pairs, found), pa.string()),
            "quantile": pa.repeat(pa.scalar(measure.quantile, pa.float64()), count),
        }
    )
    assert found.errors is not None
    return rows.slice(0, count - 1), found.errors  # The last is for what is in no domain.


def _notes(measure: Measure, pairs: DomainValues, found: Estimates) -> list[str | None]:
    """For each domain, why its figure is missing, or its variance 0 or doubtful."""
    why_missing = NO_DENOMINATOR if measure.denominator else NO_ANSWER
    if measure.quantile is not None:
        why_zero = ONE_VALUE
    elif pairs.weighting.sample.margins:
        why_zero = CALIBRATED
    else:
        why_zero = NO_VARIATION
    alone = pairs.addresses(pairs.weighting.alone[pairs.unit])

    # A domain gets the first note that applies, so the graver and more exact ones come first.
    reasons: list[tuple[Mask, str]] = [
        (found.respondents == 0, NO_RESPONDENT),
        (np.isnan(found.estimate), why_missing),
        (found.variance < 0, NEGATIVE),
        (pairs.is_exact(found), TAKEN_IN_FULL),
        (found.variance == 0, why_zero),
        (alone == found.respondents, ALONE),
        (found.respondents == 1, ONE_RESPONDENT),
        (alone > 0, SOME_ALONE),
    ]
    notes = np.full(pairs.count, None)
    for applies, text in reversed(reasons):
        notes[applies] = text
    return list(notes)


def _repeated(text: str | None, count: int) -> pa.Array:
    return pa.repeat(pa.scalar(text, pa.string()), count)


def _levels(quantiles: float | Sequence[float] | None) -> list[float]:
    if quantiles is None:
        return []
    levels = [float(q) for q in quantiles] if isinstance(quantiles, Sequence) else [quantiles]
    for level in levels:
        if not 0 < level < 1:
            raise InputError(f"--quantile must lie between 0 and 1, as 0.9 does, not {level:g}.")
    return list(dict.fromkeys(levels))


def _by_category(measure: Measure, returns: Returns) -> list[Measure]:
    if measure.denominator in returns.words:
        raise _not_numbers(str(measure.denominator), returns, "cannot be a denominator")
    if measure.variable not in returns.words:
        return [measure]
    labels = returns.choices(measure.variable).answers
    if measure.quantile is not None:
        raise _not_numbers(measure.variable, returns, f"has no {measure.statistic}")
    if not 0 < len(labels) <= _MOST_CATEGORIES:
        raise _not_numbers(measure.variable, returns, f"has {len(labels):,} categories")
    return [measure._replace(category=label) for label in labels]


def _not_numbers(name: str, returns: Returns, fault: str) -> InputError:
    return InputError(
        f"Column {quoted(name)} is words, not numbers, and {fault}: "
        + private(listing(map(quoted, returns.labels(name)), 3))
        + ". Mend its cells, or count them with `tirage table`."
    )
