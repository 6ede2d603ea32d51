"""A run as one JSON document."""

from typing import cast

from tirage_pipeline.frames.documents import FrameDocument
from tirage_pipeline.runs.approval_state import run_approval
from tirage_pipeline.runs.attention import attention, concern_rows
from tirage_pipeline.runs.documents import DrawDocument, RunDocument
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import (
    municipality_results,
    run_document,
    run_row,
    sample_changes,
    stratum_results,
)


def run_summary(connection: Connection, run_id: int) -> RunDocument:
    run = run_document(connection, run_id)
    details = {
        "by_municipality": municipality_results(connection, run_id),
        "strata": stratum_results(connection, run_id),
        "changes": None if run["kind"] == "draw" else sample_changes(connection, run_id),
        "approval": run_approval(connection, run_row(connection, run_id)),
        "attention": concern_rows(attention(connection, run_id)),
    }
    return cast(RunDocument, run | details)


def job_summary(
    connection: Connection, run_id: int, *, created: bool, imported: FrameDocument | None = None
) -> DrawDocument:
    return {
        **run_summary(connection, run_id),
        "created": created,
        "skipped": False,
        "dry_run": False,
        "imported": imported,
    }


def skipped_year(year: int) -> Record:
    return {"run_id": None, "year": year, "skipped": True}
