"""Place addresses in the municipalities and districts that figures are given for."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.geography import Geography, place_batches
from tirage_pipeline.estimation.unit_codes import labelled
from tirage_pipeline.estimation.years import Coverage
from tirage_pipeline.store.database import Connection
from tirage_sampling.arrays import Integers
from tirage_schemas.words import counted, listing

_NOT_FOUND = -1


class Area(NamedTuple):
    municipality: str
    district: str | None = None
    """None where there is none, or where districts are not read."""


class Areas(NamedTuple):
    """Where each of some addresses is."""

    codes: Integers
    names: list[Area]


def place_units(
    connection: Connection, coverage: Coverage, units: pa.Table
) -> tuple[pa.Table, list[str]]:
    """Rewrite municipality and district, keeping the former as drawn_in, and say what changed."""
    geography = coverage.geography
    units = units.append_column("drawn_in", units["municipality"])
    has_later_frame = any(
        part.frame_ids != {geography.homes.get(part.municipality)} for part in coverage.parts
    )
    if not geography.moved and not (has_later_frame and "district" in units.column_names):
        return units, []
    drawn = areas_of(units)
    placed = locate(connection, geography, units, drawn)
    for field in _area_columns(units):
        names = pa.array([getattr(area, field) for area in placed.names], pa.string())
        units = units.set_column(units.column_names.index(field), field, names.take(placed.codes))
    return units, _remarks(_moves(drawn, placed))


def areas_of(addresses: pa.Table) -> Areas:
    codes, labels = labelled(addresses, *_area_columns(addresses))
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
    for rows in place_batches(connection, homes, _area_columns(addresses)[1:]):
        found = areas_of(rows)
        renumbered = np.array([numbers.setdefault(area, len(numbers)) for area in found.names])
        row = pc.index_in(addresses["address_id"], rows["address_id"].combine_chunks())
        codes[row.is_valid().to_numpy()] = renumbered[found.codes[row.drop_null().to_numpy()]]
    return _with_departed(former, Areas(codes, list(numbers)), geography.successors)


def _area_columns(addresses: pa.Table) -> list[str]:
    return [name for name in Area._fields if name in addresses.column_names]


def _with_departed(former: Areas, found: Areas, successors: dict[str, str]) -> Areas:
    """An address that has left the register stays put, or follows most of its neighbours."""
    departed = found.codes == _NOT_FOUND
    destinations = defaultdict[Area, Counter[Area]](Counter)
    for (origin, destination), count in _moves(former, found).items():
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


def _moves(former: Areas, placed: Areas) -> dict[tuple[Area, Area], int]:
    """The addresses that go from each area to each other, itself included."""
    found = placed.codes != _NOT_FOUND
    width = len(placed.names)
    pairs, counts = np.unique(former.codes[found] * width + placed.codes[found], return_counts=True)
    return {
        (former.names[pair // width], placed.names[pair % width]): count
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)
    }


def _remarks(moves: dict[tuple[Area, Area], int]) -> list[str]:
    changes = {"municipality": Counter[str](), "district": Counter[str]()}
    for (origin, destination), count in moves.items():
        if origin.municipality != destination.municipality:
            change = f"{origin.municipality} to {destination.municipality}"
            changes["municipality"][change] += count
        elif origin != destination:
            change = f"{origin.district or '(none)'} to {destination.district or '(none)'}"
            changes["district"][f"{change} in {origin.municipality}"] += count
    return [
        f"Counted {counted(found.total(), 'selected address', 'selected addresses')} in another "
        f"{level} than at the draw, as the latest sample's frame or --frame has it: "
        f"{listing(sorted(found))}."
        for level, found in changes.items()
        if found
    ]
