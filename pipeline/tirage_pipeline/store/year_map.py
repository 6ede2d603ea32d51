"""A year's map: the one municipality that each address is in, once the year's corrections are made.

Each run empties the municipalities that it draws, amends or ends. Then it puts there the addresses
that its frame has in them, and takes those from wherever they were. So a frame of a few
municipalities corrects the map, and does not start another.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.addresses import address_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes, municipality_rows
from tirage_pipeline.store.runs import Run, standing_runs

PLACE = ("address_id", "municipality")
# A frame does not say whether it lacks a municipality because that has merged, or because the frame
# is of a few only. Tirage takes it to have merged once this share of its addresses is elsewhere.
MERGED_SHARE = 0.5


@dataclass(frozen=True)
class YearMap:
    frames: dict[str, int]
    """The frame that gives each municipality's addresses. One that merged away has none."""
    taken: dict[str, set[str]]
    """The addresses that a municipality's frame has, but a later correction put elsewhere."""

    @classmethod
    def read(cls, connection: Connection, year: int) -> "YearMap":
        return cls.after(connection, standing_runs(connection, year=year))

    @classmethod
    def after(cls, connection: Connection, runs: Sequence[Run]) -> "YearMap":
        """`runs` are of one year, in the order of their publication."""
        last_run: dict[str, Run] = {}
        for run in runs:
            for municipality in (*run.drawn, *run.dropped):
                last_run.pop(municipality, None)
            last_run |= dict.fromkeys(municipality_rows(connection, run.frame_id, run.drawn), run)

        placed_by = defaultdict(list)
        for municipality, run in last_run.items():
            placed_by[run.run_id].append(municipality)
        taken = defaultdict(set)
        for index, run in enumerate(runs):
            for later in runs[index + 1 :] if run.run_id in placed_by else ():
                claimed = _claimed(connection, run.frame_id, placed_by[run.run_id], later)
                for address_id, municipality in claimed:
                    taken[municipality].add(address_id)
        return cls({code: last_run[code].frame_id for code in sorted(last_run)}, dict(taken))

    def only(self, municipalities: Collection[str]) -> "YearMap":
        frames = {code: self.frames[code] for code in sorted(municipalities) if code in self.frames}
        return YearMap(frames, {code: ids for code, ids in self.taken.items() if code in frames})

    def by_frame(self, municipalities: Collection[str] | None = None) -> dict[int, list[str]]:
        """Those of some municipalities that are on the map, or all, under their frames."""
        found = defaultdict(list)
        for municipality in self.frames if municipalities is None else sorted(municipalities):
            if municipality in self.frames:
                found[self.frames[municipality]].append(municipality)
        return dict(sorted(found.items()))

    def batches(
        self,
        connection: Connection,
        municipalities: Collection[str] | None = None,
        columns: Sequence[str] = (),
        groups: Collection[int] | None = None,
        *,
        in_scope: bool = False,
    ) -> Iterator[pa.Table]:
        """address_id, municipality and `columns`, for whole municipalities at a time."""
        names = [*PLACE, *columns]
        for frame_id, codes in self.by_frame(municipalities).items():
            taken = [address_id for code in codes for address_id in self.taken.get(code, ())]
            for rows in address_batches(
                connection, frame_id, codes, groups, names, in_scope=in_scope
            ):
                if taken:
                    rows = rows.filter(pc.invert(pc.is_in(rows["address_id"], pa.array(taken))))
                yield rows


def linked(
    start: Collection[str],
    pairs: Iterable[tuple[str, str]],
    may_join: Callable[[str], bool] = lambda _: True,
) -> set[str]:
    """`start`, and all that `pairs` link it to, even through others that may join."""
    partners = defaultdict(list)
    for one, other in pairs:
        partners[one].append(other)
        partners[other].append(one)
    found = set(start)
    waiting = list(start)
    while waiting:
        for partner in partners.get(waiting.pop(), ()):
            if partner not in found and may_join(partner):
                found.add(partner)
                waiting.append(partner)
    return found


def _claimed(
    connection: Connection, frame_id: int, municipalities: list[str], later: Run
) -> Iterator[tuple[str, str]]:
    """The addresses of some municipalities of a frame that a later run has in its own."""
    if not has_changes(connection, "moved", [frame_id, later.frame_id]):
        return
    pieces = address_batches(connection, later.frame_id, later.drawn, None, ["address_id"])
    chunks = [chunk for rows in pieces for chunk in rows["address_id"].chunks]
    ids = pa.chunked_array(chunks, pa.string()).combine_chunks()
    for rows in address_batches(connection, frame_id, municipalities, None, PLACE):
        claimed = rows.filter(pc.is_in(rows["address_id"], ids))
        yield from zip(*claimed.to_pydict().values(), strict=True)
