"""Write a frame, and its withdrawal. The caller holds `FRAMES_LOCK`."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime

import pyarrow as pa

from tirage_pipeline.store import frame_tables
from tirage_pipeline.store.bulk import write_rows
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import Frame
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import Record


def write_addresses(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, frame_tables.frame_addresses, rows, frame_id=frame_id)


def write_departures(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, frame_tables.departed_addresses, rows, departed_in=frame_id)


def write_set_aside(connection: Connection, frame_id: int, rows: pa.Table) -> None:
    write_rows(connection, frame_tables.set_aside_rows, rows, frame_id=frame_id)


def write_frame(
    connection: Connection, frame: Frame, municipalities: Sequence[Record], groups: Sequence[Record]
) -> None:
    """The frame's own row, and those of its municipalities and their rotation groups."""
    row = asdict(frame)
    del row["status"]
    row["design"] = row.pop("stored_design")
    row["concerns"] = row.pop("stored_concerns")
    row["imported_at"] = datetime.fromisoformat(frame.imported_at)
    connection.execute(frame_tables.frames.insert(), row)
    owner = {"frame_id": frame.frame_id}
    connection.execute(frame_tables.frame_municipalities.insert().values(owner), municipalities)
    connection.execute(frame_tables.frame_groups.insert().values(owner), groups)


def refresh_frame_statistics(store: Store) -> None:
    store.refresh_statistics(frame_tables.frame_addresses, frame_tables.frame_municipalities)


def write_withdrawal(connection: Connection, frame_id: int, reason: str, author: Author) -> None:
    row = {
        "frame_id": frame_id,
        "reason": reason,
        "operator": author.name,
        "withdrawn_at": now(),
        "flow_run_id": author.flow_run_id,
    }
    connection.execute(frame_tables.frame_withdrawals.insert(), row)
