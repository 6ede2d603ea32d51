"""The map of an estimate: the municipalities and districts that its figures are given for.

Municipalities merge, split and change their codes between the years of a cycle, and no table says
so. Addresses keep their ids, so it is the ids that are followed. `trace_geography` works out which
codes stand for which, and `locate` puts any addresses on the resulting map.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.geography.years import MunicipalityYear, Place
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.addresses import address_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, addresses_moved, municipality_totals
from tirage_sampling.arrays import Integers
from tirage_schemas.words import counted, listing

# A municipality was surveyed under other codes if they hold this share of its addresses, or all
# but a few. The rest were built or demolished in between.
_MOST = 0.75
_FEW = 5
_TRACED_AT_ONCE = 1_000_000
_TRACING = "Tracing addresses"


_NOT_FOUND = -1


class Geography(NamedTuple):
    homes: dict[str, int]
    """The municipalities that figures are given for, each with its frame. The latest come last."""
    successors: dict[str, str]
    """For each code that is gone, the municipality that took most of its addresses."""
    years: dict[str, set[int]]
    """The years in which each code's addresses were surveyed, under that code or another."""
    links: dict[str, set[str]]
    """The codes that stand in for each other in some year."""
    faults: dict[str, str]
    """Why a code's years cannot be pooled."""
    moved: bool
    """Whether any address changed municipality between these frames."""


def trace_geography(
    connection: Connection, samples: list[MunicipalityYear], frame_id: int | None
) -> Geography:
    """Each municipality has the boundaries of frame `frame_id`, else of its latest sample's."""
    homes: dict[str, int] = {}
    years = defaultdict[str, set[int]](set)
    places = defaultdict[int, list[Place]](list)
    for sample in sorted(samples, key=lambda sample: (sample.year, sample.frame_id)):
        homes.pop(sample.municipality, None)
        homes[sample.municipality] = sample.frame_id
        years[sample.municipality].add(sample.year)
        places[sample.year].append(sample.place)
    named = {}
    if frame_id is not None:
        frame_id = active_frame(connection, frame_id).frame_id
        named = dict.fromkeys(municipality_totals(connection, frame_id), frame_id)
    frames = set(named.values()).union(*(sample.frame_ids for sample in samples))
    moved = addresses_moved(connection, min(frames), max(frames))
    geography = Geography(homes, {}, dict(years), defaultdict(set), {}, moved)
    if moved:
        _link_years(connection, geography, places)
        _link_to_named(connection, geography, named)
    for municipality in named:
        geography.successors.pop(municipality, None)
    for municipality in [*geography.successors, *named]:
        homes.pop(municipality, None)
    # A successor may itself have been merged since.
    for municipality, successor in geography.successors.items():
        while successor in geography.successors:
            successor = geography.successors[successor]
        geography.successors[municipality] = successor
    return geography._replace(homes=homes | named)


def _link_to_named(connection: Connection, geography: Geography, named: dict[str, int]) -> None:
    """Give a successor to each municipality that the frame of --frame no longer has."""
    if not named:
        return
    absent = [place for place in _places(geography.homes) if place[1] not in named]
    for municipality, (size, held_by) in _whereabouts(connection, absent, _places(named)).items():
        if _is_most(held_by.total(), size):
            geography.successors[municipality] = held_by.most_common(1)[0][0]


def _places(frames: dict[str, int]) -> list[Place]:
    return [(frame_id, municipality) for municipality, frame_id in frames.items()]


def _link_years(
    connection: Connection, geography: Geography, places: dict[int, list[Place]]
) -> None:
    """Look for each municipality's addresses in the years that have no sample of its code."""
    drawn = {municipality: set(years) for municipality, years in geography.years.items()}
    for year, surveyed in sorted(places.items()):
        absent = [place for place in _places(geography.homes) if year not in drawn[place[1]]]
        found = _whereabouts(connection, absent, surveyed)
        for municipality, (size, held_by) in found.items():
            # Where a year covered only some of its addresses, no one weight suits them all.
            if not _is_most(held_by.total(), size):
                geography.faults[municipality] = (
                    f"{year} has no sample of {municipality}, yet it covers {held_by.total():,} "
                    f"of its {size:,} addresses under {listing(sorted(held_by))}"
                )
                continue
            geography.years[municipality].add(year)
            if year > max(drawn[municipality]):
                geography.successors[municipality] = held_by.most_common(1)[0][0]
            for other in held_by:
                geography.links[municipality].add(other)
                geography.links[other].add(municipality)
    # Linked codes share their addresses, so they must have been surveyed in the same years.
    for municipality, others in geography.links.items():
        for other in sorted(others):
            missed = geography.years[other] - geography.years[municipality]
            if missed:
                geography.faults[municipality] = (
                    f"{municipality} shares addresses with {other}, but was not surveyed with it "
                    f"in {listing(sorted(missed))}"
                )


def _is_most(found: int, size: int) -> bool:
    return found >= min(_MOST * size, size - _FEW)


def _whereabouts(
    connection: Connection,
    places: Sequence[Place],
    among: Sequence[Place],
    group: int | None = None,
) -> dict[str, tuple[int, Counter[str]]]:
    """Look for the addresses of `places` in the places `among`, or in one group of those.

    For each municipality of which some are found, it gives the count of all its addresses, and
    how many were found under each code.
    """
    sizes = Counter[str]()
    found = defaultdict[str, Counter[str]](Counter)
    for batches in gathered(place_batches(connection, places), len, _TRACED_AT_ONCE):
        sought = pa.concat_tables(batches)
        sizes.update(sought["municipality"].to_pylist())
        for searched in place_batches(connection, among, group=group):
            report_progress(_TRACING, 0)
            at = pc.index_in(sought["address_id"], searched["address_id"].combine_chunks())
            pairs = pa.table(
                {"of": sought["municipality"], "in": searched["municipality"].take(at)}
            )
            counts = pairs.drop_null().group_by(["of", "in"], use_threads=False)
            for row in counts.aggregate([([], "count_all")]).to_pylist():
                found[row["of"]][row["in"]] += row["count_all"]
    return {name: (sizes[name], held_by) for name, held_by in found.items()}


def place_batches(
    connection: Connection,
    places: Iterable[Place],
    columns: Sequence[str] = (),
    group: int | None = None,
) -> Iterator[pa.Table]:
    """The addresses of `places`, in the order given as far as frames go."""
    groups = None if group is None else [group]
    names = ["address_id", "municipality", *columns]
    for frame_id, same in groupby(places, key=lambda place: place[0]):
        municipalities = [municipality for _, municipality in same]
        yield from address_batches(connection, frame_id, municipalities, groups, names)


def addresses_by_place(
    connection: Connection, places: Iterable[Place], columns: Sequence[str]
) -> dict[Place, pa.Table]:
    """Small municipalities share their blocks, so they are read together and then cut apart."""
    found = {}
    for frame_id, same in groupby(places, key=lambda place: place[0]):
        for rows in place_batches(connection, same, columns):
            start = 0
            for each in pc.value_counts(rows["municipality"]).to_pylist():
                found[frame_id, each["values"]] = rows.slice(start, each["counts"])
                start += each["counts"]
    return found


def sources_of(
    connection: Connection,
    geography: Geography,
    samples: list[MunicipalityYear],
    wanted: Collection[str],
) -> set[str]:
    """The codes under which the addresses of the `wanted` municipalities were drawn."""
    sources = set(wanted)
    sources |= {gone for gone, successor in geography.successors.items() if successor in wanted}
    if not geography.moved:
        return sources
    homes = sorted((geography.homes[municipality], municipality) for municipality in wanted)
    others = defaultdict[int, set[Place]](set)
    for sample in samples:
        if sample.municipality not in sources:
            others[sample.rotation_group] |= {(n, sample.municipality) for n in sample.frame_ids}
    for group, places in others.items():
        for _, held_by in _whereabouts(connection, homes, sorted(places), group).values():
            sources |= set(held_by)
    return sources


def linked_areas(geography: Geography, municipalities: Sequence[str]) -> list[int]:
    """A number for each of `municipalities`, shared by those that a merger or a split joins."""
    areas: dict[str, int] = {}
    for number, first in enumerate(municipalities):
        waiting = [first]
        while waiting:
            municipality = waiting.pop()
            if municipality not in areas:
                areas[municipality] = number
                waiting += geography.links.get(municipality, ())
    return [areas[municipality] for municipality in municipalities]


def counted_municipalities(count: int) -> str:
    return counted(count, "municipality", "municipalities")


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
    municipalities: Collection[str] = {area.municipality for area in former.names}
    if geography.moved:
        municipalities = geography.homes
    homes = [
        (frame_id, name) for name, frame_id in geography.homes.items() if name in municipalities
    ]
    numbers: dict[Area, int] = {}
    codes = np.full(len(addresses), _NOT_FOUND)
    batches = place_batches(connection, homes, area_columns(addresses)[1:])
    for tables in gathered(batches, len, _TRACED_AT_ONCE):
        report_progress(_TRACING, 0)
        area_codes = []
        for found in map(areas_of, tables):
            renumbered = [numbers.setdefault(area, len(numbers)) for area in found.names]
            area_codes.append(np.array(renumbered, np.int64)[found.codes])
        # The latest frame has the last word on an address, and `index_in` finds the first.
        ids = pa.concat_tables(reversed(tables))["address_id"].combine_chunks()
        row = pc.index_in(addresses["address_id"], ids)
        now_in = np.concatenate(area_codes[::-1])
        codes[row.is_valid().to_numpy()] = now_in[row.drop_null().to_numpy()]
    return _with_departed(former, Areas(codes, list(numbers)), geography.successors)


def area_columns(addresses: pa.Table) -> list[str]:
    return [name for name in Area._fields if name in addresses.column_names]


def _with_departed(former: Areas, found: Areas, successors: dict[str, str]) -> Areas:
    """An address that has left the register stays put, or follows most of its neighbours."""
    departed = found.codes == _NOT_FOUND
    destinations = defaultdict[Area, Counter[Area]](Counter)
    for (origin, destination), count in moves_between(former, found).items():
        destinations[origin][destination] = count
    numbers = {area: number for number, area in enumerate(found.names)}
    remaining = {area.municipality for area in found.names}
    new_codes = np.zeros(len(former.names), dtype=np.int64)
    for code in np.unique(former.codes[departed]):
        area = former.names[code]
        if area not in numbers:
            area = _in_place_of(area, destinations[area], remaining, successors)
        new_codes[code] = numbers.setdefault(area, len(numbers))
    return Areas(np.where(departed, new_codes[former.codes], found.codes), list(numbers))


def _in_place_of(
    area: Area, destinations: Counter[Area], remaining: set[str], successors: dict[str, str]
) -> Area:
    """Where the departed addresses of an area that no longer exists are counted."""
    followed = [destination for destination, _ in destinations.most_common()]
    if area.municipality in remaining:
        followed = [other for other in followed if other.municipality == area.municipality]
    elif area.municipality not in successors:
        return area
    if followed:
        return followed[0]
    return area._replace(municipality=successors.get(area.municipality, area.municipality))


def moves_between(former: Areas, placed: Areas) -> dict[tuple[Area, Area], int]:
    """The addresses that go from each area to each other, itself included."""
    found = placed.codes != _NOT_FOUND
    width = len(placed.names)
    pairs, counts = np.unique(former.codes[found] * width + placed.codes[found], return_counts=True)
    return {
        (former.names[pair // width], placed.names[pair % width]): count
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)
    }
