"""Read every address that the store has seen, as it was last seen.

That is each municipality's latest frame, plus the addresses that have departed. So the cost of an
import follows the size of the register, and not the number of frames.

Read from frames what estimation needs: totals by group and district, and where addresses are.

What draws and amendments read: some municipalities of a frame or a run, by their keys.

Write a frame, and its withdrawal. The caller holds `FRAMES_LOCK`.

Unpack the columns that travel with an address, which the store holds as one JSON object.
"""

import io
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json
import sqlalchemy as sa

from tirage_pipeline.store.backends.bulk import cut_batches, read_rows, write_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import LastSeen, Totals
from tirage_pipeline.store.schema import (
    departed_addresses,
    frame_addresses,
    frame_municipalities,
    is_active,
    set_aside_rows,
)

READ_ROWS = 100_000
KNOWN_SCHEMA = pa.schema(
    [
        ("address_id", pa.string()),
        ("municipality", pa.string()),
        ("rotation_group", pa.int16()),
        ("dwellings", pa.int32()),
        ("late_arrival", pa.bool_()),
    ]
)


class KnownAddresses(NamedTuple):
    frame_id: int
    """The frame that held them."""
    departed: bool
    rows: pa.Table


def known_addresses(
    connection: Connection, seen: Mapping[str, LastSeen]
) -> Iterator[KnownAddresses]:
    """Later frames first, so that an address's first appearance is its latest."""
    departures = _departure_records(connection)
    holders = {last.frame_id for last in seen.values()} | departures.keys()
    for frame_id in sorted(holders, reverse=True):
        sizes = {name: last.rows for name, last in seen.items() if last.frame_id == frame_id}
        for batch in cut_batches(sizes, READ_ROWS):
            yield KnownAddresses(frame_id, False, _present(connection, frame_id, batch))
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


def _present(connection: Connection, frame_id: int, municipalities: list[str]) -> pa.Table:
    table = frame_addresses
    query = sa.select(*table.c[tuple(KNOWN_SCHEMA.names)]).where(
        table.c.frame_id == frame_id, table.c.municipality.in_(municipalities)
    )
    return read_rows(connection, query).cast(KNOWN_SCHEMA)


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


def frame_rows(connection: sa.Connection, frame_id: int, municipalities: Sequence[str]) -> pa.Table:
    table = frame_addresses
    query = sa.select(*(column for column in table.c if column.name != "frame_id"))
    wanted = (table.c.frame_id == frame_id, table.c.municipality.in_(municipalities))
    return read_rows(connection, query.where(*wanted))


_BATCH_ROWS = 250_000


def frame_batches(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str],
    columns: Sequence[str] = (),
    groups: Collection[int] | None = None,
    *,
    arrivals_only: bool = False,
) -> Iterator[pa.Table]:
    """address_id, municipality and `columns` of a frame, out-of-scope addresses included.

    `arrivals_only` keeps those in scope that joined after their municipality's first frame.
    """
    frame = frame_addresses.c
    query = sa.select(*frame[("address_id", "municipality", *columns)])
    query = query.where(frame.frame_id == frame_id)
    if groups is not None:
        query = query.where(frame.rotation_group.in_(sorted(groups)))
    if arrivals_only:
        query = query.where(frame.late_arrival, frame.dwellings > 0)
    for batch in _batches(connection, frame_id, municipalities):
        rows = read_rows(connection, query.where(frame.municipality.in_(batch)))
        if len(rows):
            yield rows


def district_totals(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str],
    group: int | None = None,
) -> dict[tuple[str, str], Totals]:
    """By municipality and district, in one group or in all. "" stands for no district."""
    frame = frame_addresses.c
    query = (
        sa.select(frame.municipality, frame.district, sa.func.count(), sa.func.sum(frame.dwellings))
        .where(frame.frame_id == frame_id, frame.dwellings > 0)
        .group_by(frame.municipality, frame.district)
    )
    if group is not None:
        query = query.where(frame.rotation_group == group)
    totals = {}
    for batch in _batches(connection, frame_id, municipalities):
        for row in connection.execute(query.where(frame.municipality.in_(batch))):
            totals[row[0], row[1] or ""] = Totals(row[2], int(row[3]))
    return totals


def _batches(
    connection: Connection, frame_id: int, municipalities: Collection[str]
) -> list[list[str]]:
    whole = frame_municipalities.c
    wanted = set(municipalities)
    query = sa.select(whole.municipality, whole.addresses + whole.out_of_scope)
    found = connection.execute(query.where(whole.frame_id == frame_id))
    return cut_batches({name: size for name, size in found if name in wanted}, _BATCH_ROWS)


# With the municipalities of a batch, this stays under the 999 parameters of an old SQLite.
_LISTED_IDS = 350
# Past this many ids, reading a municipality's group is quicker than seeking each id in it.
_SOUGHT_IDS = 1_000


def group_addresses(
    connection: sa.Connection,
    frame_id: int,
    rotation_group: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
) -> pa.Table:
    """The addresses in scope of one group, in a batch of municipalities."""
    table = frame_addresses
    query = sa.select(*(table.c[name] for name in columns)).where(
        table.c.frame_id == frame_id,
        table.c.municipality.in_(municipalities),
        table.c.rotation_group == rotation_group,
        table.c.dwellings > 0,
    )
    return read_rows(connection, query)


def kept_in_scope(
    connection: sa.Connection, frame_id: int, municipalities: Sequence[str]
) -> pa.Table:
    """address_id and kept, for the addresses in scope of every group."""
    table = frame_addresses
    query = sa.select(table.c.address_id, table.c.kept).where(
        table.c.frame_id == frame_id,
        table.c.municipality.in_(municipalities),
        table.c.dwellings > 0,
    )
    return read_rows(connection, query)


def find_addresses(
    connection: sa.Connection,
    frame_id: int,
    municipalities: Sequence[str],
    groups: Sequence[int],
    ids: Sequence[str],
) -> dict[str, str]:
    """The municipality of those of `ids` that are in scope in some municipalities and groups."""
    table = frame_addresses
    query = sa.select(table.c.address_id, table.c.municipality).where(
        table.c.frame_id == frame_id, table.c.rotation_group.in_(groups), table.c.dwellings > 0
    )
    found: dict[str, str] = {}
    for batch in cut_batches(dict.fromkeys(municipalities, 1), 100):
        in_batch = query.where(table.c.municipality.in_(batch))
        if len(ids) > _SOUGHT_IDS:
            rows = read_rows(connection, in_batch)
            rows = rows.filter(pc.is_in(rows["address_id"], pa.array(ids, pa.string())))
            found.update(zip(*rows.to_pydict().values(), strict=True))
            continue
        for listed in _lists(ids):
            sought = connection.execute(in_batch.where(table.c.address_id.in_(listed)))
            found.update((row.address_id, row.municipality) for row in sought)
    return found


def _lists(ids: Sequence[str]) -> Iterator[Sequence[str]]:
    return (ids[start : start + _LISTED_IDS] for start in range(0, len(ids), _LISTED_IDS))


def write_addresses(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, frame_addresses, rows, frame_id=frame_id)


def write_departures(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, departed_addresses, rows, departed_in=frame_id)


def write_set_aside(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, set_aside_rows, rows, frame_id=frame_id)


def kept_columns(kept: pa.Array | pa.ChunkedArray, names: Sequence[str]) -> pa.Table:
    """The named columns, as text; null where an address has no value."""
    schema = pa.schema((name, pa.string()) for name in names)
    if not len(kept) or not names:
        return schema.empty_table()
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
