"""The addresses of frames: written once as blocks, and read by `read_addresses` alone.

`tirage_sql.blocks` says how a frame is cut into blocks. Everything else here is built on that one
reader, except the addresses that have departed and the rows set aside, which are plain rows.
"""

import io
from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json
import sqlalchemy as sa

from tirage_pipeline.store.backends.bulk import cut_batches, read_rows, write_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, LastSeen, group_count, municipality_rows
from tirage_pipeline.store.schema import (
    departed_addresses,
    frame_blocks,
    is_active,
    set_aside_rows,
)
from tirage_schemas.errors import TirageError
from tirage_sql import blocks
from tirage_sql.blocks import Block

ADDRESS_SCHEMA = blocks.SCHEMA.insert(2, pa.field("rotation_group", pa.int64()))
"""`kept` holds the design's kept columns as one JSON object, which `kept_columns` unpacks."""
FULL_SCHEMA = ADDRESS_SCHEMA.append(blocks.COUNTED)
"""With `counted`, which any frame gives to a reader that asks for it."""

KNOWN_SCHEMA = pa.schema(
    [
        ("address_id", pa.string()),
        ("municipality", pa.string()),
        ("rotation_group", pa.int16()),
        ("dwellings", pa.int32()),
        ("late_arrival", pa.bool_()),
        ("counted", pa.bool_()),
    ]
)
READ_ROWS = 100_000

# The cast is for SQLite, where an edit can leave text in any column.
_BLOCKS = sa.select(
    *frame_blocks.c[Block._fields[:-1]], sa.cast(frame_blocks.c.data, sa.LargeBinary)
).where(frame_blocks.c.frame_id == sa.bindparam("frame_id"))
_starts = frame_blocks.alias("starts").c
_BLOCKS_AROUND = _BLOCKS.where(
    frame_blocks.c.rotation_group.in_(sa.bindparam("groups", expanding=True)),
    frame_blocks.c.first_municipality
    == sa.select(sa.func.max(_starts.first_municipality))
    .where(_starts.frame_id == sa.bindparam("frame_id"))
    .where(_starts.first_municipality <= sa.bindparam("municipality"))
    .scalar_subquery(),
)


class DamagedFrameError(TirageError, ValueError):
    """A block is missing, or is not as its import wrote it."""

    def __init__(self, frame_id: int, problem: str) -> None:
        super().__init__(
            f"Frame {frame_id} cannot be read: {problem}. Run `tirage verify --all`, and restore "
            "the store from a backup.",
            kind="damaged_frame",
        )
        self.problem = problem


def shown_schema(frame: Frame) -> pa.Schema:
    """The columns of a frame for its users: `counted` only where its design has that regime."""
    return FULL_SCHEMA if frame.design.small_municipalities.is_set else ADDRESS_SCHEMA


def write_addresses(connection: Connection, frame_id: int, rows: pa.Table, groups: int) -> None:
    """Whole municipalities, after those written so far, sorted by municipality, group and id."""
    packed = [block._asdict() for block in blocks.pack(frame_id, rows, groups)]
    connection.execute(frame_blocks.insert(), packed)


def write_departures(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, departed_addresses, rows, departed_in=frame_id)


def write_set_aside(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, set_aside_rows, rows, frame_id=frame_id)


def read_addresses(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str] | None = None,
    groups: Collection[int] | None = None,
    columns: Sequence[str] = ADDRESS_SCHEMA.names,
    *,
    in_scope: bool = False,
) -> pa.Table:
    """A frame's addresses in some municipalities and groups, or in all for None.

    They are sorted by municipality, group and id. A municipality that the frame lacks has no rows.
    `in_scope` leaves out the addresses without a dwelling. Small municipalities share their blocks,
    so ask for many at once, and not for one after another.
    """
    held = list(municipality_rows(connection, frame_id, municipalities))
    every_group = range(1, group_count(connection, frame_id) + 1)
    wanted_groups = [group for group in every_group if groups is None or group in groups]
    needed = list(dict.fromkeys(["municipality", *columns, *(["dwellings"] if in_scope else [])]))
    pieces = [FULL_SCHEMA.empty_table().select(needed)]
    start = 0
    while wanted_groups and start < len(held):
        found = _blocks_around(connection, frame_id, held[start], wanted_groups)
        rows = pa.concat_tables(unpack(block, needed) for block in found)
        end = bisect_right(held, found[0].last_municipality)
        if found[0].first_municipality != found[0].last_municipality:
            rows = _of_municipalities(rows, held[start:end])
        pieces.append(rows.filter(pc.greater(rows["dwellings"], 0)) if in_scope else rows)
        start = end
    return pa.concat_tables(pieces).select(columns).combine_chunks()


def _blocks_around(
    connection: Connection, frame_id: int, municipality: str, groups: list[int]
) -> list[Block]:
    """For each group, the block that holds a municipality of the frame."""
    place = {"frame_id": frame_id, "municipality": municipality, "groups": groups}
    found = {
        row.rotation_group: Block._make(row) for row in connection.execute(_BLOCKS_AROUND, place)
    }
    for group in groups:
        if group not in found or str(found[group].last_municipality) < municipality:
            problem = f"{block_name(municipality, municipality, group)} is missing"
            raise DamagedFrameError(frame_id, problem)
    return [found[group] for group in groups]


def _of_municipalities(rows: pa.Table, municipalities: list[str]) -> pa.Table:
    """Their rows, one municipality after another, and otherwise in the order that they have."""
    places = pc.index_in(rows["municipality"], pa.array(municipalities)).fill_null(-1).to_numpy()
    order = np.argsort(places, kind="stable")
    return rows.take(order[np.count_nonzero(places < 0) :])


def unpack(block: Block, columns: Sequence[str] = FULL_SCHEMA.names) -> pa.Table:
    """A block's rows, unless it is damaged."""
    name = block_name(block.first_municipality, block.last_municipality, block.rotation_group)
    problem = f"{name} is damaged"
    if block.checksum != block.computed_checksum():
        raise DamagedFrameError(block.frame_id, problem)
    try:
        return block.addresses(columns)
    except (pa.ArrowException, OSError):
        raise DamagedFrameError(block.frame_id, problem) from None


def block_name(first: str, last: str, group: int) -> str:
    return f"the block of group {group} for {first if first == last else f'{first} to {last}'}"


def stored_spans(connection: Connection, frame_id: int) -> list[tuple[str, str]]:
    """The first and last municipality of a frame's blocks, for its audit."""
    query = sa.select(*frame_blocks.c["first_municipality", "last_municipality"]).distinct()
    return sorted(
        (row[0], row[1]) for row in connection.execute(query.filter_by(frame_id=frame_id))
    )


def span_blocks(connection: Connection, frame_id: int, first: str, last: str) -> list[Block]:
    """Every block that claims a span, sound or not, for the frame's audit."""
    column = frame_blocks.c
    query = _BLOCKS.where(column.first_municipality == first, column.last_municipality == last)
    rows = connection.execute(query.order_by(column.rotation_group), {"frame_id": frame_id})
    return [Block._make(row) for row in rows]


def address_batches(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str] | None = None,
    groups: Collection[int] | None = None,
    columns: Sequence[str] = ADDRESS_SCHEMA.names,
    *,
    in_scope: bool = False,
) -> Iterator[pa.Table]:
    """`read_addresses`, for more than memory should hold: whole municipalities at a time."""
    for batch in cut_batches(municipality_rows(connection, frame_id, municipalities), READ_ROWS):
        rows = read_addresses(connection, frame_id, batch, groups, columns, in_scope=in_scope)
        if len(rows):
            yield rows


def group_addresses(
    connection: Connection,
    frame_id: int,
    rotation_group: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
) -> pa.Table:
    """What a draw starts from: the addresses in scope of one rotation group."""
    groups = [rotation_group]
    return read_addresses(connection, frame_id, municipalities, groups, columns, in_scope=True)


def find_addresses(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str],
    groups: Collection[int],
    ids: Collection[str],
) -> dict[str, str]:
    """The municipality of those of `ids` that are in scope in some municipalities and groups."""
    if not ids:
        return {}
    columns = ["address_id", "municipality"]
    sought = pa.array(list(ids), pa.string())
    found: dict[str, str] = {}
    for rows in address_batches(
        connection, frame_id, municipalities, groups, columns, in_scope=True
    ):
        rows = rows.filter(pc.is_in(rows["address_id"], sought))
        found.update(zip(*rows.to_pydict().values(), strict=True))
    return found


class KnownAddresses(NamedTuple):
    frame_id: int
    """The frame that held them."""
    departed: bool
    rows: pa.Table


def known_addresses(
    connection: Connection, seen: Mapping[str, LastSeen]
) -> Iterator[KnownAddresses]:
    """Every address that the store has seen, as it was last seen.

    That is each municipality's latest frame, plus the addresses that have departed. So the cost of
    an import follows the size of the register, and not the number of frames. Later frames come
    first, so that an address's first appearance is its latest.
    """
    departures = _departure_records(connection)
    holders = {last.frame_id for last in seen.values()} | departures.keys()
    for frame_id in sorted(holders, reverse=True):
        held = [name for name, last in seen.items() if last.frame_id == frame_id]
        for rows in address_batches(connection, frame_id, held, None, KNOWN_SCHEMA.names):
            yield KnownAddresses(frame_id, False, rows.cast(KNOWN_SCHEMA))
        for departed_in in departures.get(frame_id, ()):
            for rows in _departed(connection, frame_id, departed_in):
                yield KnownAddresses(frame_id, True, rows)


def _departure_records(connection: Connection) -> dict[int, list[int]]:
    """For each frame, the later ones that found some of its addresses gone."""
    table = departed_addresses
    query = sa.select(table.c.frame_id, table.c.departed_in).where(is_active(table.c.departed_in))
    found: dict[int, list[int]] = {}
    for frame_id, departed_in in connection.execute(query.distinct()):
        found.setdefault(frame_id, []).append(departed_in)
    return found


def _departed(connection: Connection, frame_id: int, departed_in: int) -> Iterator[pa.Table]:
    table = departed_addresses
    first_page = (
        sa.select(*table.c[tuple(KNOWN_SCHEMA.names)])
        .where(table.c.departed_in == departed_in, table.c.frame_id == frame_id)
        .order_by(table.c.address_id)
        .limit(READ_ROWS)
    )
    rows = read_rows(connection, first_page)
    while len(rows):
        yield rows.cast(KNOWN_SCHEMA)
        last_id = rows["address_id"][-1].as_py()
        rows = read_rows(connection, first_page.where(table.c.address_id > last_id))


def kept_columns(kept: pa.Array | pa.ChunkedArray, names: Sequence[str]) -> pa.Table:
    """The named columns of `kept`, as text; null where an address has no value."""
    schema = pa.schema((name, pa.string()) for name in names)
    if not len(kept) or not names:
        return schema.empty_table()
    # Arrow parses JSON only from a file, so the objects become the lines of one.
    flat = pa.chunked_array(kept.fill_null("{}")).combine_chunks().cast(pa.large_string())
    joined = pc.binary_join(
        pa.LargeListArray.from_arrays([0, len(flat)], flat), pa.scalar("\n", pa.large_string())
    )
    return pyarrow.json.read_json(
        io.BytesIO(joined[0].as_buffer()),
        pyarrow.json.ReadOptions(block_size=2**24),
        pyarrow.json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="ignore"),
    ).combine_chunks()


def kept_column(kept: pa.Array | pa.ChunkedArray, name: str) -> pa.Array:
    return kept_columns(kept, [name])[name].combine_chunks()


def with_kept_unpacked(rows: pa.Table, names: Sequence[str]) -> pa.Table:
    """`rows` with a column for each kept name in the place of `kept`."""
    unpacked = kept_columns(rows["kept"], names)
    rows = rows.drop_columns("kept")
    for name, header in kept_headers(names, rows.column_names).items():
        rows = rows.append_column(header, unpacked[name])
    return rows


def kept_headers(kept: Sequence[str], ours: Collection[str]) -> dict[str, str]:
    """The header of each kept column: a register's own "weight" must not be taken for ours."""
    headers = {}
    for name in kept:
        header = name
        while header.lower() in ours or (header != name and header in kept):
            header = f"kept_{header}"
        headers[name] = header
    return headers
