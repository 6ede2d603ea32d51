"""Turn a weighting and a variable into the rows of an estimation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.domains import Estimates, domain_ratios, domain_totals
from tirage_sampling.estimators.stratum_total import ALONE, NEGATIVE, NO_VARIATION, TAKEN_IN_FULL
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError

STATISTICS = ("total", "mean", "ratio")

NO_RESPONDENT = "no respondent: nothing can be said of this domain"
NO_DENOMINATOR = "the denominator's total is 0"
CALIBRATED = "no sampling error: calibration fixes this figure, or the sample shows no variation"
ONE_RESPONDENT = "rests on one respondent: the variance is a rough guide"
SOME_ALONE = "includes an address with no other to compare with: the variance errs high"


class Measure(NamedTuple):
    variable: str
    statistic: str
    denominator: str | None

    @property
    def columns(self) -> list[str]:
        return [self.variable, self.denominator] if self.denominator else [self.variable]


class Domains(NamedTuple):
    """A partition of the selected addresses. `column` is None for the whole.

    The code after the last name is for the addresses that are in no domain.
    """

    column: str | None
    codes: Integers
    names: Sequence[str | None]
    municipalities: Sequence[str | None]


def estimate_rows(
    weighting: Weighting,
    measure: Measure,
    values: dict[str, Floats],
    domains: Domains,
    confidence: float,
) -> pa.Table:
    """One row for each domain. `values` and `domains` cover the selected addresses."""
    count, codes = len(domains.names) + 1, domains.codes[weighting.responded]
    y = values[measure.variable][weighting.responded]
    with np.errstate(over="ignore", invalid="ignore"):
        if measure.statistic == "total":
            found = domain_totals(weighting, y, codes, count)
        else:
            below = measure.denominator
            x = values[below][weighting.responded] if below else np.ones(len(y))
            found = domain_ratios(weighting, y, x, codes, count)
    undefined = (found.respondents == 0) | np.isnan(found.estimate)
    if not np.isfinite(found.variance[~undefined]).all():
        raise InputError(f'"{measure.variable}" is too large to be squared. Rescale it.')
    lower, upper = found.interval(confidence)
    error, size = found.standard_error, np.abs(found.estimate)
    figures = {
        "estimate": found.estimate,
        "variance": np.maximum(found.variance, 0),
        "standard_error": error,
        "cv": np.divide(error, size, out=np.full(count, np.nan), where=size > 0),
        "lower": lower,
        "upper": upper,
    }
    return pa.table(
        {
            **{name: _repeated(text, count) for name, text in measure._asdict().items()},
            "domain_column": _repeated(domains.column, count),
            "domain": pa.array([*domains.names, None], pa.string()),
            "municipality": pa.array([*domains.municipalities, None], pa.string()),
            **{name: pa.array(x, mask=undefined | np.isnan(x)) for name, x in figures.items()},
            "degrees_of_freedom": found.degrees_of_freedom,
            "respondents": found.respondents,
            "note": pa.array(_notes(weighting, found, codes), pa.string()),
        }
    ).slice(0, count - 1)


def _repeated(text: str | None, count: int) -> pa.Array:
    return pa.repeat(pa.scalar(text, pa.string()), count)


def _notes(weighting: Weighting, found: Estimates, codes: Integers) -> list[str | None]:
    """Why a figure is missing, or its variance 0 or doubtful. The first reason that holds."""

    def count(chosen: NDArray[np.bool_]) -> Integers:
        return np.bincount(codes[chosen], minlength=len(found.estimate))

    zero, alone = found.variance == 0, count(weighting.alone)
    reasons = {
        NO_RESPONDENT: found.respondents == 0,
        NO_DENOMINATOR: np.isnan(found.estimate),
        NEGATIVE: found.variance < 0,
        TAKEN_IN_FULL: zero & (count(weighting.certain) == found.respondents),
        CALIBRATED if weighting.residuals else NO_VARIATION: zero,
        ALONE: alone == found.respondents,
        ONE_RESPONDENT: found.respondents == 1,
        SOME_ALONE: alone > 0,
    }
    texts = [*reasons, None]
    return [texts[i] for i in np.select([*reasons.values()], range(len(reasons)), len(reasons))]
