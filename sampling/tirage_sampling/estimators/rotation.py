"""The variance that comes from the dealing of addresses into rotation groups.

The frames show how far the surveyed groups are from their fair share of addresses and dwellings,
so the part of a variable that these explain errs by a known amount. The rest is compared between
addresses that were dealt one after the other.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    GAP_OF_GROUPS,
    Contrasts,
    SizeFit,
    count_largest_in_full,
    local_contrasts,
    rescaled,
    squares,
)
from tirage_sampling.estimators.stratified import Arrivals, GroupsSeen

# A balanced district with fewer respondents shares the slope of its municipality's main district.
_MIN_FOR_SLOPE = 4
# The standard errors by which just-surveyed groups must lose more addresses than the others.
_LATE_RECORDING_SCORE = 3


class Respondents(NamedTuple):
    """Arrays over the respondents, like those by unit of the `GroupsSeen` that goes with them."""

    weights: Floats
    dwellings: Floats
    municipality: Integers
    chance: Floats  # of being drawn and responding, once the group is surveyed


def rotation_contrasts(seen: GroupsSeen, respondents: Respondents) -> Iterator[Contrasts]:
    weights, dwellings, municipality, _ = respondents
    cell, dwelling_gap = _slope_cells(seen, municipality)
    fit = SizeFit(weights, dwellings, municipality, cell)
    yield fit.error_of(seen.address_gap, dwelling_gap, GAP_OF_GROUPS)
    matrices = []
    if (seen.share < 1).any():
        matrices.append(_groups_not_seen(seen, respondents, cell))
    if seen.arrivals and (seen.arrivals.presence < 1).any():
        matrices += _arrivals(seen, seen.arrivals, respondents)
    if matrices:
        matrix = rescaled(hstack(matrices, format="csr"), respondents.chance)
        yield Contrasts(matrix, fit.residuals(), source="groups")


def _slope_cells(seen: GroupsSeen, municipality: Integers) -> tuple[Integers, Floats]:
    """Each respondent's cell, and each cell's gap. Cell m is the rest of municipality m."""
    if seen.districts is None:
        return municipality, seen.dwelling_gap
    district, gap = seen.districts
    counts = np.bincount(district, minlength=len(gap))
    owner = np.zeros(len(gap), dtype=np.int64)
    owner[district] = municipality
    by_count = np.argsort(-counts, kind="stable")
    main = by_count[np.unique(owner[by_count], return_index=True)[1]]
    apart = counts >= _MIN_FOR_SLOPE
    apart[main] = False
    municipalities = len(seen.dwelling_gap)
    rest = seen.dwelling_gap - np.bincount(owner, gap * apart, municipalities)
    return np.where(apart[district], municipalities + district, municipality), np.r_[rest, gap]


def _groups_not_seen(seen: GroupsSeen, respondents: Respondents, cell: Integers) -> csr_array:
    unseen = 1 - seen.share[respondents.municipality]
    order = _as_dealt(np.flatnonzero(unseen), cell, respondents.dwellings, seen)
    return local_contrasts(order, cell, unseen / respondents.chance)


def _arrivals(seen: GroupsSeen, arrivals: Arrivals, respondents: Respondents) -> list[csr_array]:
    """An address that joins between the years is counted only if its group is still to come."""
    municipality = respondents.municipality
    presence = arrivals.presence
    cohort = municipality * (arrivals.cohort.max() + 1) + arrivals.cohort
    order = _as_dealt(np.flatnonzero(presence < 1), cohort, respondents.dwellings, seen)
    weights = seen.share[municipality] * (1 - presence) / respondents.chance
    # A year's arrivals seldom fill their last block of groups, so the number counted varies too,
    # by about as much as one address dealt alone.
    last = order[np.diff(cohort[order], append=-1) != 0]
    last = last[np.bincount(cohort[order])[cohort[last]] > 1]
    left_over = np.zeros(len(presence))
    left_over[last] = weights[last] * presence[last] / respondents.chance[last]
    count_largest_in_full(order, cohort, weights)
    return [local_contrasts(order, cohort, weights), squares(left_over)]


def _as_dealt(units: Integers, cell: Integers, dwellings: Floats, seen: GroupsSeen) -> Integers:
    """Largest first in each cell. Equal sizes were dealt at random, not in the frame's order."""
    return units[np.lexsort((seen.shuffle[units], -dwellings[units], cell[units]))]


def is_recorded_late(changes: Integers, surveyed: Integers) -> bool:
    """Whether a register loses its addresses mostly from the group that was just surveyed.

    A row of `changes` has each group's change in addresses, in one municipality from one survey to
    the next. `surveyed` is the column of the group that the first of the two surveyed.
    """
    deviations = changes - changes.mean(axis=1, keepdims=True)
    excess = deviations[np.arange(len(changes)), surveyed].sum()
    # Its variance, were the surveyed group like any other.
    variance = np.mean(deviations**2, axis=1).sum()
    return bool(excess < -_LATE_RECORDING_SCORE * np.sqrt(variance))


def unrecorded_variance(groups: int, reference: int) -> float:
    """κ: the variance that late recording leaves in a calibrated total, per address found gone.

    The cycle's years are 0 to G − 1, and year g surveys group g. An address that is demolished in
    some year stays listed until its group's next survey. The total of the year `reference` counts
    it if that year lists it, and corrects that by how the surveyed group and the mean register list
    it. Over all years and groups these errors cancel, and κ is the mean of their squares.
    """
    years = np.arange(groups)
    demolished, group = np.meshgrid(np.arange(-groups, groups), years)
    last_listed = demolished + (group - demolished) % groups
    listed_on_average = np.clip(last_listed + 1, 0, groups) / groups
    unrecorded = (demolished <= reference) & (reference <= last_listed)
    errors = 1.0 * unrecorded + (group < demolished) - listed_on_average
    return float(np.sum(errors**2)) / groups**2
