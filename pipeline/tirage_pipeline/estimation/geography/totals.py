"""The frames' addresses and dwellings in each district, on the boundaries of the figures."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.map import areas_of, linked_areas, locate, place_batches
from tirage_pipeline.estimation.geography.years import MunicipalityYear, Place
from tirage_pipeline.store.addresses import district_totals
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals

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
    samples = [
        each
        for each in coverage.all_samples
        if geography.moved or each.municipality in municipalities
    ]
    places = sorted(sample.place for sample in _nearest(coverage, samples, year))
    if all(geography.homes.get(municipality) == frame_id for frame_id, municipality in places):
        return totals_of_frames(connection, (each for each in places if each[1] in municipalities))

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
    coverage: Coverage, samples: list[MunicipalityYear], year: int
) -> list[MunicipalityYear]:
    """The samples of `year`, or of the nearest year where a municipality was not surveyed then."""
    samples = [sample for sample in samples if sample.is_in_last_frame]
    areas = linked_areas(coverage.geography, [sample.municipality for sample in samples])
    nearest: dict[int, int] = {}
    for area, sample in zip(areas, samples, strict=True):
        nearest[area] = min(
            nearest.get(area, sample.year), sample.year, key=lambda t: abs(t - year)
        )
    return [
        sample for area, sample in zip(areas, samples, strict=True) if sample.year == nearest[area]
    ]
