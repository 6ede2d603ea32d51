"""The figures that `estimate` is asked for."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from tirage_pipeline.estimation.responses import Returns
from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.weight_options import chosen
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
