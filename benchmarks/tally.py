"""Bias, coverage and estimated over true variance, each with its Monte Carlo standard error."""

from typing import NamedTuple

import numpy as np

from benchmarks.cases import Trials
from tirage_sampling.arrays import Floats


class Figure(NamedTuple):
    value: float
    error: float


class Result(NamedTuple):
    bias: Figure
    """As a share of the truth."""
    coverage: Figure
    variance_ratio: Figure


def summarise(batches: list[Trials]) -> Result | None:
    """None for an estimate that never errs. Several estimates of one repeat are pooled.

    Repeats are independent, but the years or domains of one are not: errors come from their sums.
    """
    trials = Trials._make(map(np.vstack, zip(*batches, strict=True)))
    if not trials.error.any():
        return None
    repeats = len(trials.error)
    squares = (trials.error - trials.error.mean(axis=0)) ** 2 * repeats / (repeats - 1)
    return Result(
        bias=_ratio(trials.error, trials.truth),
        coverage=_ratio(trials.covered, np.ones(trials.covered.shape)),
        variance_ratio=_ratio(trials.variance, squares),
    )


def _ratio(above: np.ndarray, below: Floats) -> Figure:
    above, below = above.sum(axis=1), below.sum(axis=1)
    value = above.sum() / below.sum()
    error = np.std(above - value * below, ddof=1) / np.sqrt(len(below)) / below.mean()
    return Figure(float(value), float(error))
