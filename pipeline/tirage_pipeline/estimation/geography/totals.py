"""The addresses and dwellings of each district, as a map has them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.geography.map import Areas, Geography, areas_of, locate, whole_map
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals
from tirage_pipeline.store.year_map import YearMap
from tirage_sampling.arrays import Floats

District = tuple[str, str]
"""A municipality, and a district in it: "" where there is none."""

_COLUMNS = ["district", "dwellings"]
_FOLLOWED_AT_ONCE = 1_000_000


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


def surveyed_excess(
    connection: Connection, geography: Geography, groups: Mapping[int, int], codes: Collection[str]
) -> dict[str, Floats]:
    """What a cycle's groups listed when they were surveyed, over what the mean year listed.

    It is a ratio of addresses and one of dwellings, for each municipality of the map among `codes`.
    Only the addresses of the cycle's first year count, so that building plays no part in it.
    `groups` has the group that each year surveyed.
    """
    first = geography.of_year[min(groups)]
    heirs = {code: geography.successors.get(code, code) for code in first.frames}
    old = first.batches(connection, [code for code in heirs if heirs[code] in codes], in_scope=True)
    sums = defaultdict[str, Floats](lambda: np.zeros((2, 2)))
    for batches in gathered(old, len, _FOLLOWED_AT_ONCE):
        followed = pa.concat_tables(batches).combine_chunks()
        owner, names = labelled(followed, "municipality")
        sought = None if geography.moved else [str(name) for (name,) in names]
        found = np.zeros((len(names), 2, 2))
        for year, group in groups.items():
            columns = ["rotation_group", "dwellings"]
            listed = geography.of_year[year].batches(connection, sought, columns, in_scope=True)
            for pieces in gathered(listed, len, _FOLLOWED_AT_ONCE):
                rows = pa.concat_tables(pieces)
                at = pc.index_in(rows["address_id"], followed["address_id"].chunk(0))
                rows, owners = rows.filter(at.is_valid()), owner[at.drop_null().to_numpy()]
                parts = (rows["rotation_group"].to_numpy() == group, 1 / len(groups))
                sizes = (np.ones(len(rows)), rows["dwellings"].to_numpy())
                for part, size in np.ndindex(2, 2):
                    found[:, part, size] += np.bincount(
                        owners, parts[part] * sizes[size], len(names)
                    )
        for (name,), own in zip(names, found, strict=True):
            sums[heirs[str(name)]] += own
    return {code: surveyed / mean for code, (surveyed, mean) in sums.items() if surveyed.all()}


def _by_district(rows: pa.Table, areas: Areas) -> dict[District, Totals]:
    addresses = np.bincount(areas.codes, minlength=len(areas.names)).tolist()
    dwellings = np.bincount(areas.codes, rows["dwellings"].to_numpy(), len(areas.names)).tolist()
    return {
        (area.municipality, area.district or ""): Totals(count, int(total))
        for area, count, total in zip(areas.names, addresses, dwellings, strict=True)
        if count
    }
