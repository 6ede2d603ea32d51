"""The map of an estimate: the municipalities and districts that its figures are given for.

It is the map of the last year, corrected by the frame of --frame. A municipality that the last year
did not survey, under any code, is added from the nearest year that did. Every address is in one
place on it.

Municipalities merge, split and change their codes between the years of a cycle. Addresses keep
their ids, so it is the ids that are followed, and only where an import has counted a move.
`trace_geography` works out which codes stand for which, and `locate` puts any addresses on the map.
"""

import shlex
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.geography.one_sided import OneSided, one_sided_runs
from tirage_pipeline.estimation.geography.years import MunicipalityYear
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    active_frame,
    has_changes,
    municipality_rows,
    next_frame_id,
    trading_pairs,
)
from tirage_pipeline.store.year_map import MERGED_SHARE, YearMap, linked
from tirage_sampling.arrays import Integers
from tirage_schemas.words import counted, listing

# A municipality was surveyed under other codes if they hold this share of its addresses, or all
# but a few. The rest were built or demolished in between.
_MOST = 0.75
_FEW = 5
_TRACED_AT_ONCE = 1_000_000
_TRACING = "Tracing addresses"
_NOT_FOUND = -1
# More than this are a missing file, and no list to paste.
_MOST_EXCLUDED = 100


@dataclass
class Geography:
    of_year: dict[int, YearMap]
    """The map of each year that is pooled."""
    moved: bool
    """Whether any address changed municipality between their frames."""
    years: dict[str, set[int]]
    """The years in which each code's addresses were surveyed, under that code or another."""
    one_sided: list[OneSided]
    trades: list[tuple[str, str]]
    """The municipalities between which any import of the store has seen an address move."""
    regimes: dict[str, str] = field(default_factory=dict)
    """For a code that changed regime, the one that holds for all its addresses in its `years`."""
    uncut: dict[str, set[int]] = field(default_factory=dict)
    """For a code whose `years` a change of regime has cut, those that it had."""
    heirs: dict[int, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    """For the codes that a year's map lacks, the one that has most of their addresses there."""
    links: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The codes that stand in for each other in some year."""
    faults: dict[str, str] = field(default_factory=dict)
    """Why a code's years cannot be pooled."""
    doubts: dict[str, str] = field(default_factory=dict)
    """For a tiny municipality that is taken for merged or split, how little shows it."""
    map: YearMap = field(init=False)
    """The one that figures are given on."""
    successors: dict[str, str] = field(init=False)
    """For each code that is not on that map, the municipality that has most of its addresses."""

    def near(self, codes: Collection[str]) -> set[str]:
        """The codes that an address of these may have had, or come to have."""
        return linked(codes, self.trades)


def frame_map(connection: Connection, frame_id: int) -> YearMap:
    frame_id = active_frame(connection, frame_id).frame_id
    return YearMap(dict.fromkeys(municipality_rows(connection, frame_id), frame_id), {})


def trace_geography(
    connection: Connection, samples: list[MunicipalityYear], onto: YearMap | None
) -> Geography:
    """`samples` are in order of year. `onto` corrects the last year's map."""
    years = defaultdict[str, set[int]](set)
    for sample in samples:
        years[sample.municipality].add(sample.year)
    maps, one_sided = {}, []
    for year in sorted({sample.year for sample in samples}):
        maps[year], found = _read_map(connection, year)
        one_sided += found
        for code in maps[year].frames:
            years[code].add(year)
    frames = set[int]().union(*(sample.frame_ids for sample in samples))
    frames.update(onto.frames.values() if onto else ())
    trades = trading_pairs(connection, [0, next_frame_id(connection)])
    moved = has_changes(connection, "moved", frames)
    geography = Geography(maps, moved, dict(years), one_sided, trades)
    merged_away = [each for each in samples if each.municipality not in maps[each.year].frames]
    if geography.moved:
        _link_years(connection, geography, merged_away)
        _check_mergers_held(connection, geography, merged_away)

    geography.map, successors = whole_map(connection, geography, max(maps))
    for sample in merged_away:
        code = sample.municipality
        if code not in geography.map.frames and code in geography.heirs[sample.year]:
            successors.setdefault(code, geography.heirs[sample.year][code])
    if onto is not None:
        geography.map, merged = _corrected(connection, geography, onto)
        successors = {
            code: heir for code, heir in successors.items() if code not in geography.map.frames
        } | merged
    # A successor may itself have been merged since.
    for code, successor in successors.items():
        while successor in successors:
            successor = successors[successor]
        successors[code] = successor
    geography.successors = successors
    return geography


def _read_map(connection: Connection, year: int) -> tuple[YearMap, list[OneSided]]:
    """A year's map, made good where a correction took in only one side of a trade."""
    found = YearMap.read(connection, year)
    one_sided = list(one_sided_runs(connection, year, found))
    for each in reversed(one_sided):
        if each.run.kind == "amendment":
            rest = found.only(found.frames.keys() - each.other_side.frames.keys())
            # Between two places, the one that the year's own runs gave an address stands.
            twice = _whereabouts(connection, each.other_side, rest)
            found = _joined([_without(each.other_side, twice), rest])
    # A municipality whose every address was taken has merged away, although no run says so.
    remaining = {
        code
        for rows in found.batches(connection, found.taken, in_scope=True)
        for code in pc.unique(rows["municipality"]).to_pylist()
    }
    return found.only(found.frames.keys() - (found.taken.keys() - remaining)), one_sided


def whole_map(
    connection: Connection, geography: Geography, year: int
) -> tuple[YearMap, dict[str, str]]:
    """A year's map with the municipalities that it did not survey, and the successors on it."""
    whole = geography.of_year[year]
    successors = dict(geography.heirs[year])
    for other in _nearest_first(geography, year)[1:]:
        codes = other.frames.keys() - whole.frames.keys() - successors.keys()
        found = _traced(connection, geography, other.only(codes), whole)
        successors |= {code: each.heir for code, each in found.items() if each.is_most}
        whole = _joined([whole, _without(other.only(codes - successors.keys()), found)])
    return whole, successors


def _corrected(
    connection: Connection, geography: Geography, named: YearMap
) -> tuple[YearMap, dict[str, str]]:
    """The map as an amendment to `named` would leave it, and the successors of what merges."""
    others = geography.map.only(geography.map.frames.keys() - named.frames.keys())
    found = _traced(connection, geography, others, named)
    merged = {code: each.heir for code, each in found.items() if each.share > MERGED_SHARE}
    lasting = others.only(others.frames.keys() - merged.keys())
    return _joined([named, _without(lasting, found)]), merged


def _nearest_first(geography: Geography, year: int) -> list[YearMap]:
    """Of two years that are as near, the earlier."""
    years = sorted(geography.of_year, key=lambda other: (abs(other - year), other))
    return [geography.of_year[other] for other in years]


def _joined(maps: Iterable[YearMap]) -> YearMap:
    """Each municipality as the first of `maps` to hold it has it."""
    joined = YearMap({}, {})
    for each in maps:
        added = each.only(each.frames.keys() - joined.frames.keys())
        joined = YearMap(joined.frames | added.frames, joined.taken | added.taken)
    return joined


def _without(given: YearMap, found: Mapping[str, "_Found"]) -> YearMap:
    """A map without the addresses that were found on another."""
    taken = {
        code: given.taken.get(code, set()).union(found[code].rows["address_id"].to_pylist())
        for code in found.keys() & given.frames.keys()
    }
    return YearMap(given.frames, given.taken | taken)


def _link_years(
    connection: Connection, geography: Geography, merged_away: list[MunicipalityYear]
) -> None:
    """Look for each municipality's addresses in the years whose maps lack its code."""
    before_merging = YearMap({each.municipality: each.frame_id for each in merged_away}, {})
    merged_in = {each.municipality: each.year for each in reversed(merged_away)}
    for year, surveyed in geography.of_year.items():
        known = _joined([*_nearest_first(geography, year), before_merging])
        absent = known.only(known.frames.keys() - surveyed.frames.keys())
        for code, found in _traced(connection, geography, absent, surveyed).items():
            # An amendment that followed a merger has settled that the other addresses are gone.
            is_settled = year >= merged_in.get(code, year + 1)
            fact = (
                f"{year} has no sample of {code}, yet it covers {len(found.rows):,} "
                f"of its {found.size:,} addresses under {listing(sorted(found.held_by))}"
            )
            # Where a year covered only some of its addresses, no one weight suits them all.
            if not (found.is_most or is_settled):
                geography.faults[code] = fact
                continue
            if found.share <= MERGED_SHARE and not is_settled:
                geography.doubts[code] = fact
            geography.years[code].add(year)
            geography.heirs[year][code] = found.heir
            for other in found.held_by:
                geography.links[code].add(other)
                geography.links[other].add(code)
    # A later survey of its heir covers a merged municipality, even if its addresses are all gone.
    for code, year in merged_in.items():
        if heir := geography.heirs[year].get(code):
            geography.years[code] |= {later for later in geography.years[heir] if later > year}
    # Linked codes share their addresses, so they must have been surveyed in the same years.
    for code, others in geography.links.items():
        for other in sorted(others):
            if missed := geography.years[other] - geography.years[code]:
                geography.faults[code] = (
                    f"{code} shares addresses with {other}, but was not surveyed with it "
                    f"in {listing(sorted(missed))}"
                )


def _check_mergers_held(
    connection: Connection, geography: Geography, merged_away: list[MunicipalityYear]
) -> None:
    """A code that comes back with the addresses that its merger struck was never wholly merged."""
    for year, later in combinations(sorted(geography.of_year), 2):
        merged = {each.municipality for each in merged_away if each.year == year}
        if back := merged & geography.of_year[later].frames.keys():
            origin = geography.of_year[later].only(back)
            found = _whereabouts(connection, origin, geography.of_year[year])
            for code in back:
                if code not in found or not found[code].is_most:
                    geography.faults[code] = (
                        f"an amendment of {year} took {code} for merged, but {later} has it again, "
                        f"with addresses that {year} does not cover"
                    )


class _Found(NamedTuple):
    """Those of a municipality's addresses that another map has."""

    rows: pa.Table
    held_by: Counter[str]
    """How many of them are under each code there."""
    size: int
    """How many were looked for."""

    @property
    def heir(self) -> str:
        return min(self.held_by, key=lambda code: (-self.held_by[code], code))

    @property
    def share(self) -> float:
        return len(self.rows) / self.size

    @property
    def is_most(self) -> bool:
        return self.share >= _MOST or len(self.rows) >= self.size - _FEW


def _traced(
    connection: Connection, geography: Geography, origin: YearMap, among: YearMap
) -> dict[str, _Found]:
    """`_whereabouts`, for codes that `among` lacks. Only those that traded can be found there."""
    if not geography.moved:
        return {}
    origin = origin.only(
        origin.frames.keys() & {code for pair in geography.trades for code in pair}
    )
    return _whereabouts(connection, origin, among.only(geography.near(origin.frames)))


def _whereabouts(
    connection: Connection,
    origin: YearMap,
    among: YearMap,
    group: int | None = None,
    *,
    in_scope: bool = True,
) -> dict[str, _Found]:
    """Look for the addresses of one map on another, or in one group of it.

    A municipality of which none is found is left out.
    """
    found = {}
    groups = None if group is None else [group]
    for batches in gathered(origin.batches(connection, in_scope=in_scope), len, _TRACED_AT_ONCE):
        sought = pa.concat_tables(batches)
        sizes = Counter(sought["municipality"].to_pylist())
        matches = []
        for pieces in gathered(among.batches(connection, groups=groups), len, _TRACED_AT_ONCE):
            report_progress(_TRACING, 0)
            rows = pa.concat_tables(pieces)
            rows = rows.filter(pc.is_in(rows["address_id"], sought["address_id"].combine_chunks()))
            at = pc.index_in(sought["address_id"], rows["address_id"].combine_chunks())
            now_in = rows["municipality"].take(at)
            matches.append(sought.append_column("now_in", now_in).drop_null())
        if not matches:
            continue
        matched = pa.concat_tables(matches).sort_by("municipality")
        start = 0
        for entry in pc.value_counts(matched["municipality"]).to_pylist():
            code, rows = entry["values"], matched.slice(start, entry["counts"])
            found[code] = _Found(rows, Counter(rows["now_in"].to_pylist()), sizes[code])
            start += len(rows)
    return found


def sources_of(
    connection: Connection,
    geography: Geography,
    samples: list[MunicipalityYear],
    wanted: Collection[str],
) -> set[str]:
    """The codes under which the addresses of the `wanted` municipalities were drawn."""
    sources = set(wanted)
    if not geography.moved:
        return sources
    homes = geography.map.only(sources & {code for pair in geography.trades for code in pair})
    near = geography.near(homes.frames)
    for year, group in {(sample.year, sample.rotation_group) for sample in samples}:
        # An address that has no dwelling now may have had some when it was drawn.
        surveyed = geography.of_year[year].only(near)
        for found in _whereabouts(connection, homes, surveyed, group, in_scope=False).values():
            sources |= found.held_by.keys()
    # An address that has left the register may follow its neighbours from a code that is gone.
    sources |= {gone for gone, successor in geography.successors.items() if successor in wanted}
    return sources | {each.municipality for each in samples if not sources.isdisjoint(each.hosts)}


def counted_municipalities(count: int) -> str:
    return counted(count, "municipality", "municipalities")


def exclusion(codes: Iterable[str]) -> str:
    """The advice to leave some municipalities out, with every code, so that it can be pasted."""
    named = sorted(set(codes))
    if len(named) > _MOST_EXCLUDED:
        return "leave them out of the figures with --exclude."
    flag = shlex.join(["--exclude", *named])
    return f"leave {'it' if len(named) == 1 else 'them'} out of the figures: {flag}"


class Area(NamedTuple):
    municipality: str
    district: str | None = None
    """None where there is none, or where districts are not read."""


class Areas(NamedTuple):
    """Where each of some addresses is."""

    codes: Integers
    names: list[Area]


def areas_of(addresses: pa.Table) -> Areas:
    codes, labels = labelled(addresses, *area_columns(addresses))
    return Areas(codes, [Area(str(label[0]), *label[1:]) for label in labels])


def locate(
    connection: Connection, geography: Geography, addresses: pa.Table, former: Areas
) -> Areas:
    """Find by their ids where `addresses`, which were in the `former` areas, now are."""
    municipalities = geography.near({area.municipality for area in former.names})
    numbers: dict[Area, int] = {}
    codes = np.full(len(addresses), _NOT_FOUND)
    batches = geography.map.batches(connection, municipalities, area_columns(addresses)[1:])
    for tables in gathered(batches, len, _TRACED_AT_ONCE):
        report_progress(_TRACING, 0)
        area_codes = []
        for found in map(areas_of, tables):
            renumbered = [numbers.setdefault(area, len(numbers)) for area in found.names]
            area_codes.append(np.array(renumbered, np.int64)[found.codes])
        ids = pa.concat_tables(tables)["address_id"].combine_chunks()
        row = pc.index_in(addresses["address_id"], ids)
        now_in = np.concatenate(area_codes)
        codes[row.is_valid().to_numpy()] = now_in[row.drop_null().to_numpy()]
    return _with_departed(former, Areas(codes, list(numbers)), geography)


def area_columns(addresses: pa.Table) -> list[str]:
    return [name for name in Area._fields if name in addresses.column_names]


def _with_departed(former: Areas, found: Areas, geography: Geography) -> Areas:
    """An address that has left the register stays put, or follows most of its neighbours."""
    departed = found.codes == _NOT_FOUND
    destinations = defaultdict[Area, Counter[Area]](Counter)
    for (origin, destination), count in moves_between(former, found).items():
        destinations[origin][destination] = count
    numbers = {area: number for number, area in enumerate(found.names)}
    new_codes = np.zeros(len(former.names), dtype=np.int64)
    for code in np.unique(former.codes[departed]):
        area = former.names[code]
        if area not in numbers:
            area = _in_place_of(area, destinations[area], geography)
        new_codes[code] = numbers.setdefault(area, len(numbers))
    return Areas(np.where(departed, new_codes[former.codes], found.codes), list(numbers))


def _in_place_of(area: Area, destinations: Counter[Area], geography: Geography) -> Area:
    """Where the departed addresses of an area that no longer exists are counted."""
    followed = sorted(destinations, key=lambda other: (-destinations[other], other.municipality))
    if area.municipality in geography.map.frames:
        followed = [other for other in followed if other.municipality == area.municipality]
    if followed:
        return followed[0]
    return area._replace(
        municipality=geography.successors.get(area.municipality, area.municipality)
    )


def moves_between(former: Areas, placed: Areas) -> dict[tuple[Area, Area], int]:
    """The addresses that go from each area to each other, itself included."""
    found = placed.codes != _NOT_FOUND
    width = len(placed.names)
    pairs, counts = np.unique(former.codes[found] * width + placed.codes[found], return_counts=True)
    return {
        (former.names[pair // width], placed.names[pair % width]): count
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)
    }
