"""A frame or a run as one JSON document."""

import sqlalchemy as sa

from reports.attention import attention
from store.frames import get_frame
from store.records import Record, records, view
from store.runs import get_run, municipality_results, sample_changes


def frame_summary(connection: sa.Connection, frame_id: int) -> Record:
    frame = get_frame(connection, frame_id)
    (row,) = records(connection, view("v_frames", frame_id=frame_id))
    return row | {"changes": frame["changes"], "notes": frame["notes"]}


def run_summary(connection: sa.Connection, run_id: int) -> Record:
    run = get_run(connection, run_id)
    order = sa.text("municipality, address_type")
    return run | {
        "by_municipality": municipality_results(connection, run_id),
        "strata": records(connection, view("v_strata", run_id=run_id).order_by(order)),
        "changes": sample_changes(connection, run_id) if run["parent_run_id"] else None,
        "attention": [concern._asdict() for concern in attention(connection, run_id)],
    }
