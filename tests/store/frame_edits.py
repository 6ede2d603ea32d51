"""Edit a stored frame as someone would who knows the format, and mends each block's checksum."""

import sqlite3
from contextlib import closing

import pyarrow as pa

from tests.support import engine, sql
from tirage_pipeline.store.addresses import ADDRESS_SCHEMA, read_addresses, write_addresses
from tirage_pipeline.store.frames import group_count
from tirage_pipeline.store.schema import frame_blocks


def edit_store(db, statement):
    """Run SQL, in which `frame_addresses` stands for the rows of frame 1. Returns its row count."""
    if "frame_addresses" not in statement:
        return sql(db, statement)
    with engine(db).begin() as connection, closing(sqlite3.connect(":memory:")) as scratch:
        read_addresses(connection, 1).to_pandas().to_sql("frame_addresses", scratch, index=False)
        count = scratch.execute(statement).rowcount
        in_order = "SELECT * FROM frame_addresses ORDER BY municipality, rotation_group, address_id"
        columns = [pa.array(cells) for cells in zip(*scratch.execute(in_order), strict=True)]
        rows = pa.table(columns, names=ADDRESS_SCHEMA.names).cast(ADDRESS_SCHEMA)
        connection.execute(frame_blocks.delete().filter_by(frame_id=1))
        write_addresses(connection, 1, rows, group_count(connection, 1))
    return count
