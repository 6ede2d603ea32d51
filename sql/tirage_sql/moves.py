"""Count, from the blocks alone, the addresses that a frame put in another municipality.

An import counts them as it matches its register with the past, and keeps them in `frame_moves` for
the views, since SQL cannot read a block. This module counts them again: for the migration that
brought the table in, and for `verify`.
"""

from collections import Counter
from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_sql.blocks import SCHEMA, Block

_PLACES = pa.schema(SCHEMA.field(name) for name in ("address_id", "municipality"))
_ROWS_AT_ONCE = 2_000_000
_EARLIER_FRAMES = sa.text("""
    SELECT frame_id FROM frames
    WHERE frame_id < :frame_id AND frame_id NOT IN (
        SELECT withdrawal.frame_id FROM events withdrawal, events imported
        WHERE withdrawal.kind = 'withdrawal'
            AND withdrawal.frame_id IS NOT NULL AND withdrawal.run_id IS NULL
            AND imported.kind = 'import' AND imported.frame_id = :frame_id
            AND withdrawal.event_id < imported.event_id
    )
    ORDER BY frame_id DESC
""")
_SPANS = sa.text("""
    SELECT DISTINCT first_municipality, last_municipality FROM frame_blocks
    WHERE frame_id = :frame_id
""")
_BLOCKS = sa.text(f"""
    SELECT {", ".join(Block._fields)} FROM frame_blocks
    WHERE frame_id = :frame_id AND first_municipality <= :last AND first_municipality >= COALESCE(
        (
            SELECT MAX(first_municipality) FROM frame_blocks
            WHERE frame_id = :frame_id AND first_municipality <= :first
        ),
        :first
    )
""")


def count_moves(connection: sa.Connection, frame_id: int) -> Counter[tuple[str, str]]:
    """By the municipality that they left and the one that they joined.

    An address comes from the latest earlier frame to hold it, of those that stood at the import.
    """
    moves = Counter[tuple[str, str]]()
    earlier = connection.scalars(_EARLIER_FRAMES, {"frame_id": frame_id}).all()
    if not earlier:
        return moves
    for sought in _together(_changed(connection, frame_id, earlier[0])):
        for earlier_id in earlier:
            if not len(sought):
                break
            spans = _spans(connection, earlier_id)
            for rows in _together(_places(connection, earlier_id, span) for span in spans):
                was_in = _municipalities_in(rows, sought)
                pairs = pa.table({"from": was_in, "to": sought["municipality"]})
                pairs = pairs.filter(pc.not_equal(pairs["from"], pairs["to"]))
                moves.update(zip(*pairs.to_pydict().values(), strict=True))
                sought = sought.filter(was_in.is_null())
    return moves


def _changed(connection: sa.Connection, frame_id: int, previous_id: int) -> Iterator[pa.Table]:
    """The addresses that the frame before does not have in the same municipality."""
    for span in _spans(connection, frame_id):
        rows = _places(connection, frame_id, span)
        was_in = _municipalities_in(_places(connection, previous_id, span), rows)
        yield rows.filter(pc.not_equal(was_in, rows["municipality"]).fill_null(True))


def _municipalities_in(rows: pa.Table, sought: pa.Table) -> pa.ChunkedArray:
    at = pc.index_in(sought["address_id"], rows["address_id"].combine_chunks())
    return rows["municipality"].take(at)


def _spans(connection: sa.Connection, frame_id: int) -> list[dict[str, str]]:
    found = connection.execute(_SPANS, {"frame_id": frame_id})
    return [{"first": first, "last": last} for first, last in found]


def _places(connection: sa.Connection, frame_id: int, span: dict[str, str]) -> pa.Table:
    """The ids and municipalities in the blocks of a frame that may hold a span's municipalities."""
    blocks = map(Block._make, connection.execute(_BLOCKS, {"frame_id": frame_id, **span}))
    pieces = [block.addresses(_PLACES.names) for block in blocks]
    return pa.concat_tables([_PLACES.empty_table(), *pieces])


def _together(pieces: Iterator[pa.Table]) -> Iterator[pa.Table]:
    held, size = [], 0
    for rows in pieces:
        held.append(rows)
        size += len(rows)
        if size >= _ROWS_AT_ONCE:
            yield pa.concat_tables(held)
            held, size = [], 0
    if size:
        yield pa.concat_tables(held)
