"""Edit a stored frame as someone would who knows the format, and mends each block's checksum."""

import pyarrow as pa
import sqlalchemy as sa

from tests.support import engine, sql
from tirage_pipeline.store.addresses import ADDRESS_SCHEMA, read_addresses, write_addresses
from tirage_pipeline.store.frames import group_count
from tirage_pipeline.store.schema import frame_blocks


def edit_store(db, statement):
    """Run SQL, in which `frame_addresses` stands for the rows of frame 1. Returns its row count."""
    if "frame_addresses" not in statement:
        return sql(db, statement)
    names = ADDRESS_SCHEMA.names
    with engine(db).begin() as connection:
        connection.exec_driver_sql(f"CREATE TEMP TABLE frame_addresses ({', '.join(names)})")
        stand_in = sa.table("frame_addresses", *map(sa.column, names))
        connection.execute(stand_in.insert(), read_addresses(connection, 1).to_pylist())
        count = connection.exec_driver_sql(statement).rowcount
        in_order = stand_in.select().order_by("municipality", "rotation_group", "address_id")
        columns = [pa.array(cells) for cells in zip(*connection.execute(in_order), strict=True)]
        rows = pa.table(columns, names=names).cast(ADDRESS_SCHEMA)
        connection.execute(frame_blocks.delete().filter_by(frame_id=1))
        write_addresses(connection, 1, rows, group_count(connection, 1))
    return count
