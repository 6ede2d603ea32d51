"""Read every address that the store has seen, as it was last seen.

That is each municipality's latest frame, plus the addresses that have departed. So the cost of an
import follows the size of the register, and not the number of frames.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frame_tables import departed_addresses, frame_addresses, is_active
from tirage_pipeline.store.frames import LastSeen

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
