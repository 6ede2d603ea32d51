"""The count and the share of each cell of a table, with their intervals and a flag."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.reliability import FLAGS, LIMITS
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.cells import Cells, cell_estimates
from tirage_sampling.estimators.shares import share_interval
from tirage_sampling.estimators.weighting import Weighting


def cell_figures(
    weighting: Weighting,
    cells: Cells,
    crossing: NDArray[np.int32],
    respondent: NDArray[np.int32],
    confidence: float,
) -> pa.Table:
    """A row for each cell, from the `crossing` and the `respondent` of each row of the returns."""
    crossings = cells.sums.shape[1]
    counts, shares = cell_estimates(weighting, cells, crossing, respondent)
    rows = cells.sums @ np.bincount(crossing, minlength=crossings)
    uncertain = cells.sums @ np.bincount(
        crossing[~weighting.certain[respondent]], minlength=crossings
    )

    is_constant = shares.variance == 0
    is_mixed = (shares.estimate > 0) & (shares.estimate < 1)
    exact = cells.base == np.arange(len(rows))
    exact |= is_constant & (uncertain[cells.base] == 0)
    # The design fixes it, as it does the number of addresses in a stratum.
    exact |= is_constant & is_mixed & (counts.variance == 0) & (shares.respondents > 1)
    share_lower, share_upper = share_interval(shares, confidence, exact)

    lower, upper = counts.interval(confidence)
    # The rows that were seen exist.
    lower = np.maximum(lower, np.minimum(rows, counts.estimate))
    # An empty cell has no variance to go by, but its share has an upper limit.
    upper = np.where(rows == 0, share_upper * counts.estimate[cells.base], upper)
    cv = counts.standard_error / np.where(rows > 0, counts.estimate, np.nan)
    figures = {
        "count": counts.estimate,
        "standard_error": counts.standard_error,
        "cv": cv,
        "lower": lower,
        "upper": upper,
        "share": np.minimum(shares.estimate, 1),
        "share_standard_error": shares.standard_error,
        "share_lower": share_lower,
        "share_upper": share_upper,
    }
    columns = {name: pa.array(values, from_pandas=True) for name, values in figures.items()}
    columns["addresses"] = pa.array(counts.respondents)
    columns["sample_rows"] = pa.array(rows.astype(np.int64))
    columns["reliability"] = pa.array(FLAGS).take(_flags(cv, counts.respondents))
    return pa.table(columns)


def _flags(cv: Floats, addresses: Integers) -> Integers:
    passes = [(cv <= limit.cv) & (addresses >= limit.addresses) for limit in LIMITS]
    return np.select(passes, range(len(LIMITS)), len(LIMITS))
