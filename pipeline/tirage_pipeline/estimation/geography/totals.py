"""The frames' addresses and dwellings in each district, on the boundaries of the figures."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.map import (
    Place,
    areas_of,
    linked_areas,
    locate,
    place_batches,
)
from tirage_pipeline.store.addresses import district_totals
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals
from tirage_pipeline.store.units import MunicipalitySample

District = tuple[str, str]
"""A municipality, and a district in it: "" where there is none."""


class KnownTotals(NamedTuple):
    by_district: dict[District, Totals]
    frame_ids: list[int]


def totals_of_frames(connection: Connection, places: Iterable[Place]) -> KnownTotals:
    """As the frames themselves have them."""
    by_frame = defaultdict(list)
    for frame_id, municipality in places:
        by_frame[frame_id].append(municipality)
    totals: dict[District, Totals] = {}
    for frame_id, municipalities in by_frame.items():
        totals |= district_totals(connection, frame_id, municipalities)
    return KnownTotals(totals, sorted(by_frame))


def totals_of_year(
    connection: Connection, coverage: Coverage, year: int, municipalities: Collection[str]
) -> KnownTotals:
    """The totals of the frames that `year` was drawn from, each address where it now is."""
    geography = coverage.geography
    # Any municipality may have passed addresses to those that are wanted.
    parts = [p for p in coverage.all_parts if geography.moved or p.municipality in municipalities]
    places = sorted((part.frame_id, part.municipality) for part in _nearest(coverage, parts, year))
    if all(geography.homes.get(municipality) == frame_id for frame_id, municipality in places):
        return totals_of_frames(connection, (p for p in places if p[1] in municipalities))

    batches: Iterable[pa.Table] = place_batches(connection, places, ["district", "dwellings"])
    if geography.moved:
        # Each search then reads every municipality, so there must be only one.
        batches = [pa.concat_tables(batches)]
    totals: dict[District, Totals] = {}
    for rows in batches:
        rows = rows.filter(pc.greater(rows["dwellings"], 0))
        if not len(rows):
            continue
        codes, areas = locate(connection, geography, rows, areas_of(rows))
        addresses = np.bincount(codes, minlength=len(areas))
        dwellings = np.bincount(codes, rows["dwellings"].to_numpy(), len(areas))
        for area, count, total in zip(areas, addresses.tolist(), dwellings.tolist(), strict=True):
            if count and area.municipality in municipalities:
                totals[area.municipality, area.district or ""] = Totals(count, int(total))
    return KnownTotals(totals, sorted({frame_id for frame_id, _ in places}))


def _nearest(
    coverage: Coverage, parts: list[MunicipalitySample], year: int
) -> list[MunicipalitySample]:
    """The samples of `year`, or of the nearest year where a municipality was not surveyed then."""
    parts = [part for part in parts if part.is_in_last_frame]
    areas = linked_areas(coverage.geography, [part.municipality for part in parts])
    nearest: dict[int, int] = {}
    for area, part in zip(areas, parts, strict=True):
        nearest[area] = min(nearest.get(area, part.year), part.year, key=lambda t: abs(t - year))
    return [part for area, part in zip(areas, parts, strict=True) if part.year == nearest[area]]
