"""The addresses and dwellings of each district, as a map has them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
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

_COLUMNS = ["district", "dwellings", "counted", "rotation_group"]
_FOLLOWED_AT_ONCE = 1_000_000


class KnownTotals(NamedTuple):
    by_district: dict[District, Totals]
    """Of the addresses that are sampled."""
    counted: dict[tuple[str, int], int]
    """The dwellings of the others, by municipality and rotation group."""
    frame_ids: list[int]

    @property
    def dwellings(self) -> Counter[str]:
        found = Counter[str]()
        for (municipality, _), totals in self.by_district.items():
            found[municipality] += totals.dwellings
        for (municipality, _), dwellings in self.counted.items():
            found[municipality] += dwellings
        return found

    def add(self, rows: pa.Table, areas: Areas, regimes: Mapping[str, str]) -> None:
        """`regimes` overrule those of the addresses, in some municipalities."""
        named = [regimes.get(area.municipality) for area in areas.names]
        is_counted = rows["counted"].to_numpy()
        if any(named):
            is_counted = is_counted & np.array([not regime for regime in named])[areas.codes]
            is_counted |= np.array([regime == "counted" for regime in named])[areas.codes]
        # 0 stands for every group of the sampled addresses.
        group = rows["rotation_group"].to_numpy() * is_counted
        width = int(group.max(initial=0)) + 1
        keys = areas.codes * width + group
        addresses = np.bincount(keys).tolist()
        dwellings = np.bincount(keys, rows["dwellings"].to_numpy()).astype(np.int64).tolist()
        for key in np.flatnonzero(addresses).tolist():
            municipality, district = areas.names[key // width]
            if key % width:
                place = (municipality, key % width)
                self.counted[place] = self.counted.get(place, 0) + dwellings[key]
            else:
                so_far = self.by_district.get((municipality, district or ""), Totals(0, 0))
                self.by_district[municipality, district or ""] = Totals(
                    so_far.addresses + addresses[key], so_far.dwellings + dwellings[key]
                )


def totals_of_map(
    connection: Connection, geography: Geography, given: YearMap, group: int | None = None
) -> KnownTotals:
    """In one rotation group, or in all. Each address is where `given` has it."""
    groups = None if group is None else [group]
    totals = KnownTotals({}, {}, list(given.by_frame()))
    for rows in given.batches(connection, None, _COLUMNS, groups, in_scope=True):
        totals.add(rows, areas_of(rows), geography.regimes)
    return totals


def totals_of_year(
    connection: Connection, geography: Geography, year: int, municipalities: Collection[str]
) -> KnownTotals:
    """The totals of the map of `year`, with each address where the estimate's map has it."""
    if year in geography.of_year:
        dated, _ = whole_map(connection, geography, year)
    else:
        dated = YearMap.read(connection, year)
    near = geography.near(municipalities)
    if dated.only(near) == geography.map.only(near):
        return totals_of_map(connection, geography, dated.only(municipalities))
    dated = dated.only(near)
    found = KnownTotals({}, {}, [])
    batches = dated.batches(connection, None, _COLUMNS, in_scope=True)
    for tables in gathered(batches, len, _FOLLOWED_AT_ONCE):
        rows = pa.concat_tables(tables)
        found.add(rows, locate(connection, geography, rows, areas_of(rows)), geography.regimes)
    return KnownTotals(
        {key: sums for key, sums in found.by_district.items() if key[0] in municipalities},
        {key: sums for key, sums in found.counted.items() if key[0] in municipalities},
        list(dated.by_frame()),
    )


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
        sought = geography.near([str(name) for (name,) in names])
        found = np.zeros((len(names), 2, 2))
        for year, group in groups.items():
            columns = ["rotation_group", "dwellings", "counted"]
            listed = geography.of_year[year].batches(connection, sought, columns, in_scope=True)
            for pieces in gathered(listed, len, _FOLLOWED_AT_ONCE):
                rows = pa.concat_tables(pieces)
                rows = rows.filter(pc.invert(rows["counted"]))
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
