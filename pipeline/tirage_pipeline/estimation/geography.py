"""Follow municipalities through mergers, splits and recodings, by the ids of their addresses."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame, municipality_totals
from tirage_pipeline.store.samples import MunicipalitySample, addresses_moved, frame_batches
from tirage_sampling.arrays import Integers
from tirage_schemas.words import listing

# A municipality was surveyed under other codes if they hold this share of its addresses, or all
# but a few. The rest were built or demolished in between.
_MOST, _FEW = 0.75, 5
_TRACED_AT_ONCE = 1_000_000

Place = tuple[int, str]
"""A frame, and a municipality in it."""


class Geography(NamedTuple):
    homes: dict[str, int]
    """The municipalities that figures are given for, each with its frame. The latest come last."""
    heirs: dict[str, str]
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
    connection: Connection, parts: list[MunicipalitySample], frame_id: int | None
) -> Geography:
    """A municipality is as the frame given has it, else as that of its latest sample."""
    homes: dict[str, int] = {}
    years, places = defaultdict[str, set[int]](set), defaultdict[int, list[Place]](list)
    for part in sorted(parts, key=lambda part: (part.year, part.frame_id)):
        homes.pop(part.municipality, None)
        homes[part.municipality] = part.frame_id
        years[part.municipality].add(part.year)
        places[part.year].append((part.frame_id, part.municipality))
    named = {}
    if frame_id is not None:
        frame_id = get_frame(connection, frame_id).frame_id
        named = dict.fromkeys(municipality_totals(connection, frame_id), frame_id)
    frames = {*named.values(), *(part.frame_id for part in parts)}
    moved = addresses_moved(connection, min(frames), max(frames))
    geography = Geography(homes, {}, dict(years), defaultdict(set), {}, moved)
    if moved:
        _link_years(connection, geography, places)
        absent = [(frame, code) for code, frame in homes.items() if named and code not in named]
        found = _whereabouts(connection, absent, [(n, code) for code, n in named.items()])
        for code, (size, codes) in found.items():
            if _is_most(codes.total(), size):
                geography.heirs[code] = codes.most_common(1)[0][0]
    for code in named:
        geography.heirs.pop(code, None)
    for code in [*geography.heirs, *named]:
        homes.pop(code, None)
    for code, heir in geography.heirs.items():
        while heir in geography.heirs:
            heir = geography.heirs[heir]
        geography.heirs[code] = heir
    return geography._replace(homes=homes | named)


def _link_years(
    connection: Connection, geography: Geography, places: dict[int, list[Place]]
) -> None:
    """Look for each municipality's addresses in the years that have no sample of its code."""
    drawn = {code: set(years) for code, years in geography.years.items()}
    for year, surveyed in sorted(places.items()):
        absent = [(n, code) for code, n in geography.homes.items() if year not in drawn[code]]
        for code, (size, codes) in _whereabouts(connection, absent, surveyed).items():
            if not _is_most(codes.total(), size):
                geography.faults[code] = (
                    f"{year} has no sample of {code}, yet it covers {codes.total():,} of its "
                    f"{size:,} addresses under {listing(sorted(codes))}"
                )
                continue
            geography.years[code].add(year)
            if year > max(drawn[code]):
                geography.heirs[code] = codes.most_common(1)[0][0]
            for other in codes:
                geography.links[code].add(other)
                geography.links[other].add(code)
    for code, others in geography.links.items():
        for other in sorted(others):
            if missed := geography.years[other] - geography.years[code]:
                geography.faults[code] = (
                    f"{code} shares addresses with {other}, but was not surveyed with it in "
                    f"{listing(sorted(missed))}"
                )


def _is_most(found: int, size: int) -> bool:
    return found >= min(_MOST * size, size - _FEW)


def _whereabouts(
    connection: Connection,
    places: Sequence[Place],
    among: Sequence[Place],
    group: int | None = None,
) -> dict[str, tuple[int, Counter[str]]]:
    """For each of `places` with an address in `among`: its addresses, and how many each holds."""
    sizes, found = Counter[str](), defaultdict[str, Counter[str]](Counter)
    for ours in _gathered(place_batches(connection, places)):
        sizes.update(ours["municipality"].to_pylist())
        for theirs in place_batches(connection, among, group=group):
            at = pc.index_in(ours["address_id"], theirs["address_id"].combine_chunks())
            pairs = pa.table({"of": ours["municipality"], "in": theirs["municipality"].take(at)})
            counts = pairs.drop_null().group_by(["of", "in"], use_threads=False)
            for row in counts.aggregate([([], "count_all")]).to_pylist():
                found[row["of"]][row["in"]] += row["count_all"]
    return {code: (sizes[code], codes) for code, codes in found.items()}


def _gathered(batches: Iterable[pa.Table]) -> Iterator[pa.Table]:
    held: list[pa.Table] = []
    for rows in batches:
        held.append(rows)
        if sum(map(len, held)) >= _TRACED_AT_ONCE:
            yield pa.concat_tables(held)
            held = []
    if held:
        yield pa.concat_tables(held)


def place_batches(
    connection: Connection,
    places: Iterable[Place],
    columns: Sequence[str] = (),
    group: int | None = None,
) -> Iterator[pa.Table]:
    """The addresses of `places`, in the order given as far as frames go."""
    for frame_id, same in groupby(places, key=lambda place: place[0]):
        yield from frame_batches(connection, frame_id, [code for _, code in same], columns, group)


def sources_of(
    connection: Connection,
    geography: Geography,
    parts: list[MunicipalitySample],
    wanted: Collection[str],
) -> set[str]:
    """The codes under which the addresses of the `wanted` municipalities were drawn."""
    sources = {*wanted, *(code for code, heir in geography.heirs.items() if heir in wanted)}
    if not geography.moved:
        return sources
    homes = sorted((geography.homes[code], code) for code in wanted)
    others = defaultdict[int, set[Place]](set)
    for part in parts:
        if part.municipality not in sources:
            others[part.rotation_group].add((part.frame_id, part.municipality))
    for group, places in others.items():
        for _, codes in _whereabouts(connection, homes, sorted(places), group).values():
            sources |= set(codes)
    return sources


def linked_areas(geography: Geography, codes: Sequence[str]) -> Integers:
    """A number for each of `codes`, shared by those that a merger or a split joins."""
    areas: dict[str, int] = {}
    for number, first in enumerate(codes):
        waiting = [first]
        while waiting:
            if (code := waiting.pop()) not in areas:
                areas[code] = number
                waiting += geography.links.get(code, ())
    return np.array([areas[code] for code in codes])
