"""A frame as one JSON document."""

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.records import Record, records, view


def frame_summary(connection: Connection, frame_id: int) -> Record:
    frame = get_frame(connection, frame_id)
    (row,) = records(connection, view("v_frames", frame_id=frame_id))
    return row | {"changes": frame.changes, "notes": frame.notes}
