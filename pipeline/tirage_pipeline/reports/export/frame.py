"""Export a frame: every address that its import kept, with its rotation group."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

import pyarrow as pa

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.reports.export.files import ExportedFile, spare_registers, write_files
from tirage_pipeline.reports.export.walk import checked_order, in_order
from tirage_pipeline.reports.subject import chosen_municipalities
from tirage_pipeline.store.addresses import (
    READ_ROWS,
    read_addresses,
    shown_schema,
    with_kept_unpacked,
)
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.frames import Frame, active_frames, get_frame, municipality_rows
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.writing import EXCEL_ROWS, write_excel, writer_for
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, FindingRow


class FrameExportDocument(TypedDict):
    """An export of a frame."""

    frame_id: int
    """The frame that was written, as `tirage frames` numbers it."""
    rows: int
    """How many addresses the file lists, with those that have no dwelling."""
    files: list[ExportedFile]
    """The one file that was written."""
    warnings: list[str]
    """What its reader should know, such as that the frame was withdrawn."""
    findings: list[FindingRow]
    """The same warnings, each with its kind and level."""
    sort: list[str] | None
    """The columns that each municipality is sorted on, before the id. None for rotation group."""


def export_frame(
    output: PathLike,
    *,
    frame_id: int,
    municipalities: Sequence[str] | None = None,
    sort: Sequence[str] | None = None,
    db: StoreLike = None,
) -> FrameExportDocument:
    """Write a frame's addresses, with the columns that `read_frame` gives.

    Args:
        output: The file. Its ending picks the format: .csv, .parquet or .xlsx.
        frame_id: The frame, even one that was withdrawn.
        municipalities: Only these. By default, all.
        sort: The columns to sort each municipality on. By default, rotation group and id.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage export --frame ID --json` prints.
    """
    path = Path(output).expanduser()
    write = writer_for(path)
    with Store(db) as store:
        with store.read() as connection:
            frame = get_frame(connection, frame_id)
            spare_registers(path, [frame, *active_frames(connection)])
            sizes = municipality_rows(connection, frame.frame_id)
        if chosen := chosen_municipalities(municipalities, sizes, f"Frame {frame.frame_id}"):
            sizes = {municipality: sizes[municipality] for municipality in chosen}
        if write is write_excel:
            _require_one_sheet(sum(sizes.values()))
            write = partial(write_excel, sheet_name="Frame")
        schema = with_kept_unpacked(
            shown_schema(frame).empty_table(), frame.design.kept_columns
        ).schema
        id_columns = frame.design.columns.address_id
        id_parts = [] if isinstance(id_columns, str) else id_columns
        order = checked_order(sort, [*schema.names, *id_parts]) if sort else None
        batches = (
            in_order(rows, order, id_parts) if order else rows
            for rows in _batches(store, frame, sizes)
        )
        files, findings = write_files(write, schema, [(path, None, batches)])
    if frame.status == "withdrawn":
        words = f"Frame {frame.frame_id} was withdrawn, and no new work rests on it."
        findings.insert(0, Finding("withdrawn", f"{words} `tirage frames` says when and why."))
    return {
        "frame_id": frame.frame_id,
        "rows": files[0]["rows"],
        "files": files,
        "warnings": [finding.message for finding in findings],
        "findings": [finding.row() for finding in findings],
        "sort": order,
    }


def _require_one_sheet(rows: int) -> None:
    """A national frame would take Excel many minutes and six sheets, which no filter spans."""
    if rows >= EXCEL_ROWS:
        raise InputError(
            f"That is {rows:,} addresses, and an Excel sheet holds {EXCEL_ROWS - 1:,}. Export to "
            ".parquet or .csv, or name fewer municipalities with --municipality."
        )


def _batches(store: Store, frame: Frame, sizes: dict[str, int]) -> Iterator[pa.Table]:
    """A frame never changes, so each batch has a short transaction and keeps no import waiting."""
    columns = shown_schema(frame).names
    done = 0
    total = sum(sizes.values())
    for municipalities in cut_batches(sizes, READ_ROWS):
        report_progress("Writing the frame", done, total)
        with store.read() as connection:
            rows = read_addresses(connection, frame.frame_id, municipalities, None, columns)
        yield with_kept_unpacked(rows, frame.design.kept_columns)
        done += len(rows)
    report_progress("Saving", 0)
