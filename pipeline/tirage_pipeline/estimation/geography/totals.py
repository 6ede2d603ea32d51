"""The addresses and dwellings of each district, as a map has them."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.geography.map import Areas, Geography, areas_of, locate, whole_map
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals
from tirage_pipeline.store.year_map import YearMap

District = tuple[str, str]
"""A municipality, and a district in it: "" where there is none."""

_COLUMNS = ["district", "dwellings"]


class KnownTotals(NamedTuple):
    by_district: dict[District, Totals]
    frame_ids: list[int]


def totals_of_map(connection: Connection, given: YearMap, group: int | None = None) -> KnownTotals:
    """In one rotation group, or in all."""
    groups = None if group is None else [group]
    totals: dict[District, Totals] = {}
    for rows in given.batches(connection, None, _COLUMNS, groups, in_scope=True):
        totals |= _by_district(rows, areas_of(rows))
    return KnownTotals(totals, list(given.by_frame()))


def totals_of_year(
    connection: Connection, geography: Geography, year: int, municipalities: Collection[str]
) -> KnownTotals:
    """The totals of the map of `year`, with each address where the estimate's map has it."""
    dated, _ = whole_map(connection, geography, year)
    if dated == geography.map or not geography.moved:
        dated = dated.only(municipalities)
    if dated == geography.map.only(municipalities):
        return totals_of_map(connection, dated)

    batches: Iterable[pa.Table] = dated.batches(connection, None, _COLUMNS, in_scope=True)
    if geography.moved:
        # Each search then reads every municipality, so there must be only one.
        batches = [pa.concat_tables(batches)]
    totals: dict[District, Totals] = {}
    for rows in batches:
        totals |= _by_district(rows, locate(connection, geography, rows, areas_of(rows)))
    wanted = {district: sums for district, sums in totals.items() if district[0] in municipalities}
    return KnownTotals(wanted, list(dated.by_frame()))


def _by_district(rows: pa.Table, areas: Areas) -> dict[District, Totals]:
    addresses = np.bincount(areas.codes, minlength=len(areas.names)).tolist()
    dwellings = np.bincount(areas.codes, rows["dwellings"].to_numpy(), len(areas.names)).tolist()
    return {
        (area.municipality, area.district or ""): Totals(count, int(total))
        for area, count, total in zip(areas.names, addresses, dwellings, strict=True)
        if count
    }
