"""What the frames say of the error that comes from the rotation groups.

A year surveys one of G groups, and G times that group stands for the whole register. Groups are
never exactly even, and the register changes between the years. The frames show by how much, in
addresses and in dwellings: G times the surveyed group's total, less the register's, averaged over
the years. That is the gap, which `tirage_sampling.estimators.rotation` turns into a variance.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.totals import District, totals_of_map
from tirage_pipeline.estimation.weights.arrivals import find_arrivals, looks_back
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    Totals,
    balanced_by_district,
    counted_codes,
    municipality_totals,
    regime_totals,
)
from tirage_sampling.arrays import Floats, Integers, Words
from tirage_sampling.estimators.rotation import is_recorded_late
from tirage_sampling.estimators.stratified import DistrictGaps, GroupsSeen

# The columns of every array of totals.
ADDRESSES, DWELLINGS = range(2)


class Rotation(NamedTuple):
    seen: GroupsSeen | None
    """None where the groups add no error: a whole cycle of a register that did not change."""
    earlier_years: set[int]
    """Those of the cycle before, if they dated arrivals or showed demolitions recorded late."""
    excess: Floats | None = None
    """Where demolitions are recorded after fieldwork: the addresses and the dwellings that the
    surveyed groups listed, over those of the mean year, in the whole register."""


class _Place(NamedTuple):
    """A municipality on the map of a year."""

    year: int
    municipality: str
    frame_id: int
    rotation_group: int


def balanced_in_part(connection: Connection, coverage: Coverage) -> set[str]:
    """The municipalities dealt by district of which only some groups were surveyed."""
    years = coverage.geography.years
    in_part = {
        each.municipality
        for each in coverage.samples
        if len(years[each.municipality]) < coverage.groups
    }
    return in_part & balanced_by_district(connection) if in_part else set()


def load_rotation(
    connection: Connection,
    coverage: Coverage,
    units: pa.Table,
    municipalities: list[str],
    codes: Integers,
    is_counted: NDArray[np.bool_],
    calibrated_year: int | None,
) -> Rotation:
    """`codes` number each unit's drawn_in among `municipalities`.

    The groups add no error to those that `is_counted`, which are there whole or not at all.
    `units` have position, late_arrival, and drawn_district if any municipality is
    `balanced_in_part`.
    """
    years_seen = np.array([len(coverage.geography.years[name]) for name in municipalities])
    years_seen[is_counted] = coverage.groups
    is_whole_cycle = bool((years_seen == coverage.groups).all())
    arrivals = find_arrivals(connection, coverage, units, years_seen[codes])
    earlier_years = {sample.year for sample in coverage.earlier_samples}
    consulted = earlier_years if looks_back(coverage, units) else set()
    if is_whole_cycle and not coverage.has_several_frames and arrivals is None:
        return Rotation(None, consulted)
    gaps = Gaps(connection, coverage, calibrated_year)
    exchanging = _exchanging(coverage, units)
    by_municipality = gaps.by_municipality(municipalities, exchanging, _carriers(units))
    by_municipality[is_counted] = 0
    balanced = balanced_in_part(connection, coverage) - exchanging
    seen = GroupsSeen(
        share=years_seen / coverage.groups,
        address_gap=by_municipality[:, ADDRESSES],
        dwelling_gap=by_municipality[:, DWELLINGS],
        shuffle=shuffled(units["position"].to_numpy(), units["rotation_group"].to_numpy()),
        arrivals=arrivals,
        districts=_district_gaps(gaps, units, codes, is_counted, balanced) if balanced else None,
    )
    return Rotation(seen, consulted if gaps.excess is None else earlier_years, gaps.excess)


def _exchanging(coverage: Coverage, units: pa.Table) -> set[str]:
    """The municipalities that are known to have passed addresses to one another."""
    if not coverage.geography.moved:
        return set()
    pairs = units.select(["drawn_in", "municipality"])
    moved = pairs.filter(pc.not_equal(pairs["drawn_in"], pairs["municipality"]))
    names = {name for column in moved.columns for name in pc.unique(column).to_pylist()}
    names.update(*(year_map.taken for year_map in coverage.geography.of_year.values()))
    return names | {name for name, others in coverage.geography.links.items() if others}


def _carriers(units: pa.Table) -> dict[str, str]:
    """For each municipality in which nothing was drawn, the one that drew most of its addresses.

    The variance goes by the municipalities of the draw, and so would lose the gap of a code that
    only amendments have seen.
    """
    pairs = units.select(["municipality", "drawn_in"])
    pairs = pairs.filter(pc.invert(pc.is_in(pairs["municipality"], pc.unique(pairs["drawn_in"]))))
    counts = Counter(zip(*pairs.to_pydict().values(), strict=True))
    return dict(sorted(counts, key=lambda pair: (counts[pair], pair)))


def _district_gaps(
    gaps: "Gaps",
    units: pa.Table,
    codes: Integers,
    is_counted: NDArray[np.bool_],
    balanced: set[str],
) -> DistrictGaps:
    is_balanced = pc.is_in(units["drawn_in"], pa.array(sorted(balanced)))
    district = pc.if_else(is_balanced, units["drawn_district"].fill_null(""), "")
    keys = pa.table({"drawn_in": units["drawn_in"], "district": district, "code": codes})
    districts, labels = labelled(keys, *keys.column_names)
    known = gaps.by_district(balanced)
    found = np.array([known.get((str(name), str(district)), 0.0) for name, district, _ in labels])
    found[districts[is_counted[codes]]] = 0
    return DistrictGaps(districts, found)


def shuffled(position: Integers, rotation_group: Integers) -> Words:
    """A key that puts addresses of equal size in an arbitrary order, as the dealing did.

    It hashes an address's place in the sort and its group, of which there are fewer than 128, so
    it is the same whichever other addresses are loaded.
    """
    return pd.util.hash_array(position.astype(np.int64) * 128 + rotation_group)


class Gaps:
    """The surveyed groups' weighted totals, less those of the year that they should give.

    That is `calibrated_year`, else the mean of the years. Sums are kept in whole numbers, times
    the years that a municipality was seen, so that no gap is ever left by rounding alone.
    """

    def __init__(
        self, connection: Connection, coverage: Coverage, calibrated_year: int | None
    ) -> None:
        self._connection = connection
        self._coverage = coverage
        self._calibrated_year = calibrated_year
        self._by_group = _GroupTotals(connection)
        groups = {sample.year: sample.rotation_group for sample in coverage.all_samples}
        self._places = [
            _Place(year, code, frame_id, groups[year])
            for year, year_map in coverage.geography.of_year.items()
            for code, frame_id in year_map.frames.items()
            if year in coverage.geography.years[code] and self._by_group.is_sampled(frame_id, code)
        ]
        self.excess: Floats | None = None
        """As in `Rotation`."""
        self._common = np.ones(2)
        """The factor by which every municipality's surveyed groups are expected to be over."""
        if self._is_recorded_late():
            # A group is surveyed when it lists the most demolished addresses. That part of the
            # gaps is common to the whole register, and is no error: those addresses count as 0.
            surveyed = self._whole(self._surveyed)
            self._common = surveyed / self._whole(self._target)
            in_mean_year = self._whole(lambda place: self._by_group.of(place).sum(axis=0))
            self.excess = surveyed / in_mean_year

    def by_municipality(
        self,
        municipalities: Sequence[str],
        exchanging: Collection[str],
        carriers: Mapping[str, str],
    ) -> Floats:
        """A row of addresses and dwellings for each. Those `exchanging` addresses go by id."""
        gaps = defaultdict[str, Floats](lambda: np.zeros(2))
        traced = []
        for place in self._places:
            if place.municipality in exchanging:
                traced.append(place)
            else:
                gaps[place.municipality] += self._surveyed(place) - self._common * self._target(
                    place
                )
        gaps.update(self._traced(traced))
        for code, carrier in carriers.items():
            gaps[carrier] += gaps[code]
        return np.array([gaps[name] / self._years_seen(name) for name in municipalities])

    def by_district(self, municipalities: Collection[str]) -> dict[District, float]:
        """In dwellings, with each district as the map of its year has it."""
        gaps = defaultdict[District, float](float)
        by_year = _by_year(each for each in self._places if each.municipality in municipalities)
        whole: dict[District, Totals] = {}
        last_map = None
        geography = self._coverage.geography
        for year, places in by_year.items():
            year_map = geography.of_year[year].only([place.municipality for place in places])
            if year_map != last_map:
                whole = totals_of_map(self._connection, geography, year_map).by_district
            last_map = year_map
            times = {place.municipality: self._times_targeted(place) for place in places}
            for district, totals in whole.items():
                gaps[district] -= self._common[DWELLINGS] * times[district[0]] * totals.dwellings
            surveyed = totals_of_map(
                self._connection, geography, year_map, places[0].rotation_group
            )
            for district, totals in surveyed.by_district.items():
                gaps[district] += self._coverage.groups * totals.dwellings
        return {district: gap / self._years_seen(district[0]) for district, gap in gaps.items()}

    def _years_seen(self, municipality: str) -> int:
        return len(self._coverage.geography.years[municipality])

    def _times_targeted(self, place: _Place) -> int:
        """How often a year's register counts in the target: once, or for all the years, or not."""
        years = self._coverage.geography.years[place.municipality]
        if self._calibrated_year not in years:
            return 1
        return len(years) if place.year == self._calibrated_year else 0

    def _surveyed(self, place: _Place) -> Integers:
        return self._coverage.groups * self._by_group.of(place)[place.rotation_group - 1]

    def _target(self, place: _Place) -> Integers:
        return self._times_targeted(place) * self._by_group.of(place).sum(axis=0)

    def _whole(self, of_place: Callable[[_Place], Integers]) -> Floats:
        shares = [of_place(place) / self._years_seen(place.municipality) for place in self._places]
        return np.sum(shares, axis=0)

    def _traced(self, places: list[_Place]) -> dict[str, Floats]:
        """An address counts in its last municipality in every year, so that a move is no gap."""
        tables = []
        for year, of_year in _by_year(places).items():
            codes = [place.municipality for place in of_year]
            times = np.array([self._times_targeted(place) for place in of_year])
            year_map = self._coverage.geography.of_year[year]
            columns_read = ["rotation_group", "dwellings", "counted"]
            for rows in year_map.batches(self._connection, codes, columns_read):
                dwellings = rows["dwellings"].to_numpy() * ~rows["counted"].to_numpy()
                in_group = rows["rotation_group"].to_numpy() == of_year[0].rotation_group
                surveyed = self._coverage.groups * in_group
                owners = pc.index_in(rows["municipality"], pa.array(codes)).to_numpy()
                target = np.outer(self._common, times[owners])
                columns = {
                    "address_id": rows["address_id"],
                    "municipality": rows["municipality"],
                    "addresses": (surveyed - target[ADDRESSES]) * (dwellings > 0),
                    "dwellings": (surveyed - target[DWELLINGS]) * dwellings,
                }
                tables.append(pa.table(columns))
        if not tables:
            return {}
        latest_first = pa.concat_tables(reversed(tables))
        ids = latest_first["address_id"].combine_chunks()
        last_in = latest_first["municipality"].take(pc.index_in(ids, ids))
        by_last = latest_first.append_column("last_in", last_in).group_by(
            "last_in", use_threads=False
        )
        sums = by_last.aggregate([("addresses", "sum"), ("dwellings", "sum")]).to_pylist()
        return {r["last_in"]: np.array([r["addresses_sum"], r["dwellings_sum"]]) for r in sums}

    def _is_recorded_late(self) -> bool:
        """Judged on the whole store, over these years and the cycle before them."""
        history = defaultdict[str, list[_Place]](list)
        earlier = [
            _Place(each.year, each.municipality, each.frame_id, each.rotation_group)
            for each in self._coverage.earlier_samples
            if not each.has_merged_away
            and self._by_group.is_sampled(each.frame_id, each.municipality)
        ]
        for place in earlier + self._places:
            history[place.municipality].append(place)
        changes = []
        surveyed = []
        for places in history.values():
            for before, after in pairwise(places):
                if before.frame_id != after.frame_id:
                    change = self._by_group.of(after) - self._by_group.of(before)
                    changes.append(change[:, ADDRESSES])
                    surveyed.append(before.rotation_group - 1)
        return bool(changes) and is_recorded_late(np.array(changes), np.array(surveyed))


def _by_year(places: Iterable[_Place]) -> dict[int, list[_Place]]:
    found = defaultdict(list)
    for place in places:
        found[place.year].append(place)
    return found


class _GroupTotals:
    """Each frame's totals by group, read once. Counted addresses are not in them."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._frames: dict[int, dict[str, Integers]] = {}

    def of(self, place: _Place) -> Integers:
        """A row of addresses and dwellings for each group."""
        return self._of_frame(place.frame_id)[place.municipality]

    def is_sampled(self, frame_id: int, municipality: str) -> bool:
        return municipality in self._of_frame(frame_id)

    def _of_frame(self, frame_id: int) -> dict[str, Integers]:
        if frame_id not in self._frames:
            codes = municipality_totals(self._connection, frame_id).keys()
            sampled = sorted(codes - counted_codes(self._connection, frame_id))
            found = regime_totals(self._connection, frame_id, sampled)
            self._frames[frame_id] = {code: np.array(own.sampled) for code, own in found.items()}
        return self._frames[frame_id]
