"""Write a planned frame, within the caller's transaction."""

from tirage_pipeline.frames.planning import FramePlan
from tirage_pipeline.progress import report_progress
from tirage_pipeline.store.addresses import write_addresses, write_departures, write_set_aside
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, write_frame
from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import Author


def freeze(connection: Connection, plan: FramePlan, author: Author) -> Frame:
    register = plan.continuity.register
    in_all = sum(register.municipalities.values())
    totals = []
    done = 0
    with plan.dealt_batches() as batches:
        for batch in batches:
            write_addresses(connection, plan.frame_id, batch.rows)
            totals += batch.totals
            done += len(batch.rows)
            report_progress("Storing the frame", done, in_all)
    for rows in plan.continuity.departures():
        write_departures(connection, plan.frame_id, rows)
    for rows in register.set_aside():
        write_set_aside(connection, plan.frame_id, rows)
    frame = plan.frame(totals, author, stored=True)
    municipalities = [entry.municipality for entry in totals]
    groups = [group for entry in totals for group in entry.groups]
    write_frame(connection, frame, municipalities, groups)
    append_event(connection, "import", frame_id=frame.frame_id)
    return frame
