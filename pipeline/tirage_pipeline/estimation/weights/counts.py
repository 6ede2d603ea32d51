"""The weights of the addresses that are counted in full.

A counted village has its whole count in one year, and no weight to raise it by: its own figure is
its count. But part of a cycle holds only some of the villages, and for any wider figure those must
stand for the others. So there are two sets of weights. In both, the counted addresses of an area
are raised by its counted dwellings over those of the groups surveyed. For a municipality's own
figures the area is the municipality, which matters only after a merger. Otherwise it is the region.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.geography.totals import KnownTotals
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals, regions_of
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.stratified import Expansion
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import listing

# A region's ratio has no variance to go by with fewer surveyed municipalities than this.
_FEWEST_IN_REGION = 2
_NO_GROUP = 0


class Counts(NamedTuple):
    own: Expansion
    whole: Expansion | None
    """None where no municipality is left to stand for."""
    stood_for: set[str]
    """The municipalities that have no address in the sample, and are in `whole`."""
    findings: list[Finding]


class _Dwellings(NamedTuple):
    """By municipality."""

    sampled: Floats
    seen: Floats
    """Those that are counted, in the groups that were surveyed."""
    unseen: Floats


def load_counts(
    connection: Connection,
    coverage: Coverage,
    units: pa.Table,
    known: KnownTotals,
    calibration: Floats | float | None,
) -> Counts:
    """`units` have their dwellings, and `known` has every wanted municipality.

    With `calibration`, counts are scaled to the dwellings of `known`, times that.
    """
    names = sorted(coverage.wanted)
    place = pc.index_in(units["municipality"], pa.array(names)).fill_null(len(names)).to_numpy()
    is_counted = pc.equal(units["address_type"], "counted").to_numpy() & (place < len(names))
    totals = _dwellings(coverage, names, known)
    drawn = np.bincount(place, units["dwellings"].to_numpy() * is_counted, len(names) + 1)[:-1]
    has_count = drawn > 0
    has_sample = np.bincount(place, ~is_counted, len(names) + 1)[:-1] > 0
    seen = totals.seen * has_count
    scale = np.ones(len(units))
    if calibration is not None:
        scale = np.where(is_counted, np.r_[_ratio(seen, drawn), 1][place] * calibration, 1)

    # A counted part that was not surveyed is carried by the other counted parts, else the sample.
    unseen = totals.unseen
    own = 1 + _ratio(unseen, np.where(has_count, seen, totals.sampled * has_sample), otherwise=0)
    carries = is_counted | np.r_[~has_count, False][place]
    cluster = np.where(carries & (np.r_[own, 1][place] > 1), place, -1)
    # Nothing shows how that part differs from the rest, so its whole amount counts as the error.
    of_own = Expansion(
        scale * np.r_[own, 1][cluster], cluster, np.arange(len(names)), (1 - 1 / own) ** 2
    )
    findings = _parts_not_seen([names[n] for n in np.flatnonzero(own > 1)])
    if not (unseen.any() and seen.any()) or coverage.is_named:
        return Counts(of_own, None, set(), findings)

    regions = regions_of(connection, coverage.geography.map.by_frame(names))
    region = _pooled(np.unique([regions[n] or "" for n in names], return_inverse=True)[1], seen > 0)
    raised = 1 + _ratio(np.bincount(region, unseen), np.bincount(region, seen), otherwise=0)[region]
    cluster = np.where(is_counted, place, -1)
    whole = Expansion(scale * np.r_[raised, 1][cluster], cluster, region, 1 - 1 / raised)
    stood_for = {names[n] for n in np.flatnonzero((unseen > 0) & ~has_count & ~has_sample)}
    text = (
        f"These years counted {counted_municipalities(int(has_count.sum()))} in full, with "
        f"{seen.sum() / (seen + unseen).sum():.0%} of the counted dwellings. The figure of each is "
        "its count. In any wider figure they also stand for the others of their region, so the "
        "municipalities do not add up to the whole. Weights that are kept or written are the wider."
    )
    return Counts(of_own, whole, stood_for, [*findings, note(text, "part_of_the_counts")])


def apportioned(coverage: Coverage, units: pa.Table, known: KnownTotals) -> KnownTotals:
    """The totals to calibrate on, such that every dwelling has some address to stand for it.

    A traded street can leave a municipality with a sampled part and no sampled address, or with a
    count of addresses that the reference year lacks. Its dwellings are then shared between the
    parts that were surveyed, in the proportion that they were found in.
    """
    names = sorted(coverage.wanted)
    place = pc.index_in(units["municipality"], pa.array(names)).fill_null(len(names)).to_numpy()
    is_counted = pc.equal(units["address_type"], "counted").to_numpy()
    weights = np.where(
        is_counted, 1, coverage.groups / len(coverage.years) / units["pi"].to_numpy()
    )
    sizes = weights * units["dwellings"].to_numpy()
    addresses, sampled, counted = (
        np.bincount(place, values, len(names) + 1)[:-1]
        for values in (weights * ~is_counted, sizes * ~is_counted, sizes * is_counted)
    )
    totals = _dwellings(coverage, names, known)
    is_odd = ((sampled > 0) != (totals.sampled > 0)) | ((counted > 0) != (totals.seen > 0))
    # With no address at all, it can only be stood for, like any village of another year.
    is_odd &= (sampled + counted > 0) | (totals.unseen > 0)
    odd = {names[number]: number for number in np.flatnonzero(is_odd)}
    found = KnownTotals(
        {key: sums for key, sums in known.by_district.items() if key[0] not in odd},
        {key: size for key, size in known.counted.items() if key[0] not in odd},
        known.frame_ids,
    )
    groups = {sample.year: sample.rotation_group for sample in coverage.all_samples}
    for name, number in odd.items():
        dwellings = round(sum(part[number] for part in totals))
        surveyed = sampled[number] + counted[number]
        if not surveyed:
            found.counted[name, _NO_GROUP] = dwellings
            continue
        of_sample = max(round(dwellings * sampled[number] / surveyed), 1) * bool(sampled[number])
        if of_sample and dwellings:
            count = max(round(of_sample * addresses[number] / sampled[number]), 1)
            found.by_district[name, ""] = Totals(count, of_sample)
        if dwellings > of_sample:
            year = min(coverage.geography.years.get(name) or groups)
            found.counted[name, groups[year]] = dwellings - of_sample
    return found


def _dwellings(coverage: Coverage, names: list[str], known: KnownTotals) -> _Dwellings:
    geography = coverage.geography
    group_of = {sample.year: sample.rotation_group for sample in coverage.all_samples}
    number = {name: place for place, name in enumerate(names)}
    sampled, seen, unseen = np.zeros((3, len(names)))
    for (name, _), totals in known.by_district.items():
        sampled[number[name]] += totals.dwellings
    for (name, group), dwellings in known.counted.items():
        # A code that only --frame brings was surveyed under others, in every year.
        surveyed = {group_of[year] for year in geography.years.get(name, group_of)}
        is_seen = group in surveyed or (name in geography.regimes and group != _NO_GROUP)
        (seen if is_seen else unseen)[number[name]] += dwellings
    return _Dwellings(sampled, seen, unseen)


def _ratio(above: np.ndarray, below: np.ndarray, otherwise: float = 1.0) -> Floats:
    found = np.full(len(above), float(otherwise))
    return np.divide(above, below, out=found, where=(above > 0) & (below > 0))


def _pooled(region: Integers, is_surveyed: NDArray[np.bool_]) -> Integers:
    """The regions with too few surveyed municipalities join the one that has the most."""
    surveyed = np.bincount(region, is_surveyed)
    return np.where(surveyed[region] < _FEWEST_IN_REGION, surveyed.argmax(), region)


def _parts_not_seen(codes: list[str]) -> list[Finding]:
    if not codes:
        return []
    text = (
        f"In {counted_municipalities(len(codes))}, some addresses are counted in other years than "
        "these. The rest of the municipality stands for them, by dwellings, so its own figures are "
        f"rough: {listing(codes)}."
    )
    return [Finding("part_not_counted", text, codes)]


def since_fieldwork(
    units: pa.Table, years: list[int], year: int, excess: float, groups: int
) -> Floats:
    """The `calibration` of counts, where demolitions are recorded after fieldwork.

    A village lists G years of demolitions when it is counted, and fewer in the reference `year`.
    The `excess` of the surveyed groups over the mean register is (G − 1)/2 years of them.
    """
    a_year = (excess - 1) / max((groups - 1) / 2, 1)
    surveys_since = np.searchsorted(years, year) - np.searchsorted(years, units["year"].to_numpy())
    return (1 + a_year * groups) / (1 + a_year * ((surveys_since - 1) % groups + 1))
