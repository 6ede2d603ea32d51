"""Follow the addresses that a corrected frame puts in another municipality.

Two municipalities that trade addresses must be corrected together. If only one were, the year's map
would have those addresses twice or not at all, and so would its totals. Nothing is searched unless
an import has counted a move.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.addresses import address_batches, find_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes, municipality_hashes, municipality_rows
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_map import PLACE, YearMap
from tirage_pipeline.store.year_sample import YearSample

Pair = tuple[str, str]

_MUNICIPALITIES_READ = 100
_PLACES = pa.schema((name, pa.string()) for name in PLACE)


@dataclass(frozen=True)
class Trades:
    """How a frame would move addresses between the municipalities of a year."""

    moves: Counter[Pair]
    """How many addresses go from one municipality to another."""
    lodgers: set[Pair]
    """Where one municipality's sample has a unit that an amendment has seen move to another."""
    returns: set[Pair]
    """Where one municipality's sample has a struck unit that the frame has in another."""
    year_map: YearMap

    def shares_moved(self, connection: Connection, lacking: Collection[str]) -> dict[str, float]:
        """For municipalities that the frame lacks, the share of their addresses now in others."""
        moved = Counter({code: len(ids) for code, ids in self.year_map.taken.items()})
        for (source, _), count in self.moves.items():
            moved[source] += count
        return {
            code: moved[code] / rows
            for frame_id, codes in self.year_map.by_frame(lacking).items()
            for code, rows in municipality_rows(connection, frame_id, codes).items()
            if moved[code]
        }


def find_trades(connection: Connection, samples: YearSample, frame_id: int) -> Trades:
    year_map = YearMap.read(connection, samples.year)
    amended = [unit for sample in samples.values() for unit in sample.amended.values()]
    lodgers = {(unit.municipality, unit.now_in) for unit in amended if unit.change != "struck"}
    trades = Trades(Counter(), lodgers, set(), year_map)
    if not has_changes(connection, "moved", [frame_id, *(run.frame_id for run in samples.runs)]):
        return trades

    in_frame = municipality_hashes(connection, frame_id)
    unchanged = {
        code
        for followed, codes in year_map.by_frame().items()
        for code, digest in municipality_hashes(connection, followed, codes).items()
        if digest == in_frame.get(code) and code not in year_map.taken
    }
    gained = _gained(connection, year_map, frame_id, in_frame.keys() - unchanged)
    if not len(gained):
        return trades
    for rows in year_map.batches(connection, year_map.frames.keys() - unchanged):
        trades.moves.update(_destinations(rows, gained))
    struck = [unit for unit in amended if unit.change == "struck"]
    columns = [[unit.address_id for unit in struck], [unit.municipality for unit in struck]]
    trades.returns.update(_destinations(pa.table(columns, schema=_PLACES), gained))
    return trades


def _gained(
    connection: Connection, year_map: YearMap, frame_id: int, municipalities: Collection[str]
) -> pa.Table:
    """A frame's addresses in some municipalities that the map does not have in the same one."""
    gained = [_PLACES.empty_table()]
    for rows in address_batches(connection, frame_id, municipalities, None, PLACE):
        codes = pc.unique(rows["municipality"]).to_pylist()
        before = pa.concat_tables([_PLACES.empty_table(), *year_map.batches(connection, codes)])
        was_in = before["municipality"].take(pc.index_in(rows["address_id"], before["address_id"]))
        gained.append(rows.filter(pc.not_equal(was_in, rows["municipality"]).fill_null(True)))
    return pa.concat_tables(gained).combine_chunks()


def _destinations(rows: pa.Table, gained: pa.Table) -> Iterator[Pair]:
    """For each of `rows` that is among `gained`, its municipality in the one and in the other."""
    places = pc.index_in(rows["address_id"], gained["address_id"])
    sources = rows["municipality"].filter(places.is_valid())
    destinations = gained["municipality"].take(places.drop_null())
    return zip(sources.to_pylist(), destinations.to_pylist(), strict=True)


def units_of(connection: Connection, samples: YearSample) -> dict[str, set[str]]:
    """The ids of each municipality's units, selected or not."""
    ids: dict[str, set[str]] = {municipality: set() for municipality in samples}
    for run_id, municipalities in samples.municipalities_by_run().items():
        for batch in cut_batches(dict.fromkeys(municipalities, 1), _MUNICIPALITIES_READ):
            units = run_units(connection, run_id, batch, ["municipality", "address_id"])
            for municipality, address_id in zip(*units.to_pydict().values(), strict=True):
                ids[municipality].add(address_id)
    return ids


def all_units(connection: Connection, samples: YearSample) -> set[str]:
    return set().union(*units_of(connection, samples).values())


def held_elsewhere(
    connection: Connection, samples: YearSample, frame_id: int, ids: Collection[str]
) -> dict[str, set[str]]:
    """Those of a frame's `ids` that each municipality among `samples` may hold as units.

    They were in it, in the year's group, in the frame of one of its runs.
    """
    in_force = samples.municipalities_by_run()
    held = defaultdict(set)
    for run in samples.runs:
        if has_changes(connection, "moved", [frame_id, run.frame_id]):
            group = [run.rotation_group]
            found = find_addresses(connection, run.frame_id, in_force[run.run_id], group, ids)
            for address_id, municipality in found.items():
                held[municipality].add(address_id)
    return held
