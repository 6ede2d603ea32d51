"""What every export shares: its files take their places together, or not at all."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TypedDict

import pyarrow as pa

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frames
from tirage_pipeline.tabular.output_files import whole_file
from tirage_pipeline.tabular.writing import writer_for
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

FileContent = tuple[Path, str | None, Iterable[pa.Table]]
"""Where a file goes, the municipality of a field list, and its rows in batches."""


class ExportedFile(TypedDict):
    """One file of an export."""

    path: str
    """Where it was written, relative to the working folder if the output was."""
    municipality: str | None
    """The municipality of a field list. None for a file that holds them all."""
    rows: int
    """How many addresses it lists, not counting the header."""


def write_files(
    contents: Iterable[FileContent], schema: pa.Schema
) -> tuple[list[ExportedFile], list[Finding]]:
    """Returns the files, and what their format has to say of them, each thing once."""
    files = []
    findings: dict[str, Finding] = {}
    # No file takes its place before all are written, so lists never mix two exports.
    with ExitStack() as unfinished:
        for path, municipality, batches in contents:
            file = ExportedFile(path=str(path), municipality=municipality, rows=0)
            temporary = unfinished.enter_context(whole_file(path))
            for finding in writer_for(path)(temporary, schema, _counted(batches, file)):
                findings.setdefault(finding.message, finding)
            files.append(file)
    return files, list(findings.values())


def _counted(batches: Iterable[pa.Table], file: ExportedFile) -> Iterator[pa.Table]:
    for rows in batches:
        file["rows"] += len(rows)
        yield rows


def spare_registers(connection: Connection, path: Path) -> None:
    """Refuse to write over the file that a frame was imported from."""
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it takes a name that is too long
        return
    for frame in active_frames(connection):
        if os.path.realpath(frame.source) == os.path.realpath(path):
            raise InputError(
                f"{path} is the register that frame {frame.frame_id} was imported from. "
                "Name another file."
            )


def kept_headers(kept: Sequence[str], ours: set[str]) -> dict[str, str]:
    """The header of each kept column: a register's own "weight" must not be taken for ours."""
    headers = {}
    for name in kept:
        header = name
        while header.lower() in ours or (header != name and header in kept):
            header = f"kept_{header}"
        headers[name] = header
    return headers
