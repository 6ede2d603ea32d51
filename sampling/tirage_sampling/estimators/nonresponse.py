"""Response rates in classes of like size, and a test of whether size matters."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.calibration import matching_power
from tirage_sampling.estimators.contrasts import cell_totals
from tirage_sampling.estimators.stratified import StratifiedSample

SIZE_CLASSES = 5
# A class with fewer respondents joins its neighbour: its ratio would be too unsteady.
MIN_RESPONDENTS = 5
# The limit on the power of dwellings that the odds of not responding follow.
_LARGEST_POWER = 4


class SizeClasses(NamedTuple):
    """The arrays are over the selected units."""

    code: Integers
    response_rate: Floats
    carries: NDArray[np.bool_]  # the respondents that stand for those who did not respond


def size_classes(
    sample: StratifiedSample, responded: NDArray[np.bool_], empty: NDArray[np.bool_] | None
) -> SizeClasses:
    """The respondents of each class carry the dwellings of those that did not respond.

    An even share of those dwellings would overcount addresses, since respondents are the smaller
    ones even within a class. So the odds of not responding go as dwellings to a power, which is
    chosen in each municipality to give its number of addresses too.

    An `empty` unit, which is out of scope or vacant, is a respondent with 0. It gets no extra
    weight, because non-respondents are taken to exist and to be lived in.
    """
    carries = responded
    if empty is not None:
        lived_in = responded & ~empty
        carries = np.where(cell_totals(sample.municipality, lived_in) > 0, lived_in, responded)
    # Units of one municipality and size are alike in all that follows.
    sizes, size_code = np.unique(sample.dwellings, return_inverse=True)
    kinds, kind = np.unique(sample.municipality * len(sizes) + size_code, return_inverse=True)
    municipality = kinds // len(sizes)
    dwellings = sizes[kinds % len(sizes)]
    answered = np.bincount(kind, carries / sample.pi)
    silent = np.bincount(kind, ~responded / sample.pi)
    # Equal counts would leave the last class too wide, and equal dwellings the first.
    code = _by_size(municipality, (answered + silent) * np.sqrt(dwellings))
    code = _without_thin_classes(code, np.bincount(kind, carries))
    to_carry = cell_totals(code, silent * dwellings)

    def odds(power: Floats) -> Floats:
        tilt = dwellings ** power[municipality]
        return tilt * to_carry / cell_totals(code, answered * tilt * dwellings)

    power = matching_power(
        lambda power: np.bincount(municipality, answered * odds(power)),
        np.bincount(municipality, silent),
        _LARGEST_POWER,
    )
    rate = 1 / (1 + odds(power))
    return SizeClasses(code[kind], np.where(carries | ~responded, rate[kind], 1), carries)


def _by_size(municipality: Integers, mass: Floats) -> Integers:
    """Cut each municipality's ascending sizes into classes of about equal `mass`."""
    # As shares of 1, so that no municipality's cuts depend on the size of the others.
    mass = mass / cell_totals(municipality, mass)
    middle = np.round(np.cumsum(mass) - mass / 2 - municipality, 9)
    rank = np.minimum(middle * SIZE_CLASSES, SIZE_CLASSES - 1).astype(np.int64)
    return municipality * SIZE_CLASSES + rank


def _without_thin_classes(code: Integers, counts: np.ndarray) -> Integers:
    """Go down the classes, and close each once it and those below it have enough respondents."""
    municipalities = int(code.max()) // SIZE_CLASSES + 1
    respondents = np.bincount(code, counts, municipalities * SIZE_CLASSES)
    respondents = respondents.reshape(municipalities, SIZE_CLASSES)
    below = respondents.sum(axis=1)
    held = np.zeros(municipalities)
    current = np.arange(municipalities) * SIZE_CLASSES
    merged = np.empty((municipalities, SIZE_CLASSES), dtype=np.int64)
    for rank in reversed(range(SIZE_CLASSES)):
        merged[:, rank] = current
        held += respondents[:, rank]
        below -= respondents[:, rank]
        closes = (held >= MIN_RESPONDENTS) & (below >= MIN_RESPONDENTS)
        current += closes
        held[closes] = 0
    return merged.ravel()[code]


class SizeDifference(NamedTuple):
    relative: float
    """How far reweighting by count moves the total of dwellings: −0.05 is 5% low."""
    score: float
    """The evidence that it is not chance, in standard errors."""


def size_difference(sample: StratifiedSample, responded: NDArray[np.bool_]) -> SizeDifference:
    """Compare the respondents' sizes with those of all the units selected in their strata."""
    stratum = sample.stratum
    rate = cell_totals(stratum, responded) / cell_totals(stratum)
    dwellings = sample.dwellings / (sample.share * sample.pi)
    reweighted = np.sum(dwellings[responded] / rate[responded])
    # Logarithms, so that the test is not left to the few largest addresses.
    size = np.log(sample.dwellings)
    deviation = np.round(size - cell_totals(stratum, size) / cell_totals(stratum), 9)
    correction = cell_totals(stratum) / np.maximum(cell_totals(stratum) - 1, 1)
    variance = np.sum(rate * (1 - rate) * correction * deviation**2)
    score = abs(deviation[responded].sum()) / np.sqrt(variance) if variance else 0.0
    return SizeDifference(float(reweighted / dwellings[rate > 0].sum() - 1), float(score))
