"""Find the corrections that gave addresses away, and left out the municipality that took them.

A correction now takes in both sides, but stores of earlier releases hold some that did not. Their
year's map then has those addresses nowhere. After an amendment they are still in the sample, so an
estimate only needs the other side to follow the same frame. After a rerun they had no chance of
selection, and no weight can make up for that.
"""

from collections.abc import Iterator
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_rows, trading_pairs
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.year_map import YearMap, linked
from tirage_schemas.findings import Finding, Level
from tirage_schemas.words import counted, listing


class OneSided(NamedTuple):
    run: Run
    addresses: int
    """Those that it gave away, and that the year's map lacks."""
    takers: list[str]
    other_side: YearMap
    """The takers and those that they trade with, as the run's frame has them."""

    @property
    def finding(self) -> Finding:
        run, is_rerun = self.run, self.run.kind == "rerun"
        outcome = "Their totals are taken from that frame too."
        if is_rerun:
            outcome = "They had no chance of selection, so the figures run low."
        text = (
            f"Frame {run.frame_id} moves {counted(self.addresses, 'address', 'addresses')} to "
            f"{listing(self.takers)}, which run {run.run_id} left alone. {outcome} To correct that "
            f"side: tirage amend --year {run.year} --frame {run.frame_id} --reason TEXT"
        )
        return Finding("one_sided", text, self.takers, Level.BIAS if is_rerun else Level.WARNING)


def one_sided_runs(connection: Connection, year: int, year_map: YearMap) -> Iterator[OneSided]:
    """The latest first. Only municipalities between which an import counted a move are read."""
    runs = standing_runs(connection, year=year)
    pairs = trading_pairs(connection, {run.frame_id for run in runs})
    corrected_since = set[str]()
    for index in range(len(runs) - 1, 0, -1) if pairs else ():
        run = runs[index]
        own = {*run.drawn, *run.dropped}
        corrected_since |= own
        area = linked(own, pairs)
        others = municipality_rows(connection, run.frame_id, area - corrected_since)
        if not others:
            continue
        other_side = YearMap(dict.fromkeys(others, run.frame_id), {})
        held = _ids(connection, YearMap.after(connection, runs[:index]).only(own))
        placed = _ids(connection, year_map.only(area))
        lost = held.filter(pc.invert(pc.is_in(held, placed)))
        takers = [
            code
            for rows in other_side.batches(connection, in_scope=True)
            for code in rows["municipality"].filter(pc.is_in(rows["address_id"], lost)).to_pylist()
        ]
        if takers:
            other_side = other_side.only(linked(takers, pairs, others.__contains__))
            yield OneSided(run, len(takers), sorted(set(takers)), other_side)


def _ids(connection: Connection, given: YearMap) -> pa.Array:
    batches = given.batches(connection, in_scope=True)
    chunks = [chunk for rows in batches for chunk in rows["address_id"].chunks]
    return pa.chunked_array(chunks, pa.string()).combine_chunks()
