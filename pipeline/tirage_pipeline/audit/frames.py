"""Hash a stored frame again, and compare it with what was recorded at its import.

The audit goes through the blocks that are there, and not through the municipalities that should
be, so that it also meets a block or a row that no reader of Tirage's would ask for.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

import pyarrow as pa

from tirage_pipeline.audit.checks import UNREADABLE, Check, Mismatch, differing
from tirage_pipeline.frames.dealing import recount
from tirage_pipeline.store.addresses import (
    DamagedFrameError,
    block_name,
    span_blocks,
    stored_spans,
    unpack,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame, read_moves
from tirage_pipeline.store.records import rows_by_municipality
from tirage_pipeline.store.schema import (
    frame_blocks,
    frame_groups,
    frame_moves,
    frame_municipalities,
)
from tirage_schemas.words import listing
from tirage_sql.hashing import combine_hashes
from tirage_sql.moves import count_moves


class FrameAudit:
    """What a frame's import recorded, and the checks of its blocks against that."""

    def __init__(self, connection: Connection, frame_id: int) -> None:
        self.name = f"frame {frame_id}"
        self.frame = get_frame(connection, frame_id)
        recorded = rows_by_municipality(connection, frame_municipalities, frame_id=frame_id)
        self.totals = {municipality: row for municipality, (row,) in recorded.items()}
        self.codes = sorted(self.totals)
        self.groups = rows_by_municipality(connection, frame_groups, frame_id=frame_id)
        self.group_count = self.frame.design.rotation.groups
        self.spans = stored_spans(connection, frame_id)

    def checks(self) -> list[Check]:
        spans = [Check(self.name, partial(self._span, *span)) for span in self.spans]
        return [Check(self.name, self._whole), *spans, Check(self.name, self._moves)]

    def _whole(self, connection: Connection) -> Iterator[Mismatch]:
        for kind in ("content_hash", "assignment_hash"):
            hashes = {municipality: row[kind] for municipality, row in self.totals.items()}
            if combine_hashes(hashes) != getattr(self.frame, kind):
                yield Mismatch(f"the {kind} of {self.name} is not that of its municipalities")
        spans_around = Counter(code for span in self.spans for code in self._between(*span))
        for municipality in self.codes:
            if not spans_around[municipality]:
                yield self._mismatch("has lost the blocks of this municipality", municipality)
            elif spans_around[municipality] > 1:
                yield self._mismatch("has blocks that overlap in this municipality", municipality)

    def _moves(self, connection: Connection) -> Iterator[Mismatch]:
        frame_id, changes = self.frame.frame_id, self.frame.changes
        try:
            due = count_moves(connection, frame_id) if changes and changes["moved"] else {}
        except (*UNREADABLE, OSError):
            return  # A block is damaged, which the audit of its frame says.
        if read_moves(connection, frame_id) != due:
            problem = f"the table {frame_moves.name} does not have the moves of {self.name}"
            yield Mismatch(problem, table=frame_moves.name)

    def _span(self, first: str, last: str, connection: Connection) -> Iterator[Mismatch]:
        blocks = span_blocks(connection, self.frame.frame_id, first, last)
        due = set(range(1, self.group_count + 1))
        problems = [
            f"{block_name(first, last, group)} is {'missing' if group in due else 'one too many'}"
            for group in sorted(due ^ {block.rotation_group for block in blocks})
        ]
        pieces = []
        for block in blocks:
            try:
                pieces.append(unpack(block))
            except DamagedFrameError as error:
                problems.append(error.problem)
        for problem in problems:
            yield self._mismatch(f"cannot be read: {problem}", first if first == last else None)
        if not problems:
            yield from self._compare(self._between(first, last), pa.concat_tables(pieces))

    def _compare(self, recorded: Sequence[str], rows: pa.Table) -> Iterator[Mismatch]:
        try:
            held = recount(rows, self.group_count)
        except UNREADABLE:
            only = recorded[0] if len(recorded) == 1 else None
            yield self._mismatch("holds a value of the wrong kind", only)
            return
        for municipality in sorted(held.keys() ^ recorded):
            yield self._mismatch("has gained or lost this municipality", municipality)
        for municipality in sorted(held.keys() & recorded):
            found = held[municipality]
            if changed := differing(found.municipality, self.totals[municipality]):
                yield self._mismatch(f"was edited: it differs in {listing(changed)}", municipality)
            elif found.groups != self.groups.get(municipality):
                yield self._mismatch("was edited: its group totals differ", municipality)

    def _between(self, first: str, last: str) -> list[str]:
        """The municipalities that the import recorded from one code to another."""
        return self.codes[bisect_left(self.codes, first) : bisect_right(self.codes, last)]

    def _mismatch(self, problem: str, municipality: str | None) -> Mismatch:
        return Mismatch(f"{self.name} {problem}", municipality, table=frame_blocks.name)
