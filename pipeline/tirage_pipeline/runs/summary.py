"""A run as one JSON document."""

import sqlalchemy as sa

from tirage_pipeline.runs.attention import attention
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record, records, view
from tirage_pipeline.store.runs import municipality_results, run_document, sample_changes


def run_summary(connection: Connection, run_id: int) -> Record:
    run = run_document(connection, run_id)
    order = sa.text("municipality, address_type")
    return run | {
        "by_municipality": municipality_results(connection, run_id),
        "strata": records(connection, view("v_strata", run_id=run_id).order_by(order)),
        "changes": sample_changes(connection, run_id) if run["parent_run_id"] else None,
        "attention": [concern._asdict() for concern in attention(connection, run_id)],
    }
