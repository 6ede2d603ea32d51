"""What every export shares: its files take their places together, or not at all."""

import itertools
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TypedDict

import pyarrow as pa

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.frames import Frame
from tirage_pipeline.tabular.output_files import whole_file
from tirage_pipeline.tabular.writing import Writer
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
    write: Writer, schema: pa.Schema, contents: Iterable[FileContent]
) -> tuple[list[ExportedFile], list[Finding]]:
    """Returns the files, and what their format has to say of them, each thing once."""
    files: list[ExportedFile] = []
    findings: dict[str, Finding] = {}
    saved = itertools.count(1)

    def count_saved(fault: type[BaseException] | None, *_: object) -> None:
        if fault is None:
            report_progress("Saving", next(saved), len(files))

    # No file takes its place before all are written, so lists never mix two exports.
    with ExitStack() as unfinished:
        for path, municipality, batches in contents:
            file = ExportedFile(path=str(path), municipality=municipality, rows=0)
            unfinished.push(count_saved)
            temporary = unfinished.enter_context(whole_file(path))
            for finding in write(temporary, schema, _counted(batches, file)):
                findings.setdefault(finding.message, finding)
            files.append(file)
    return files, list(findings.values())


def _counted(batches: Iterable[pa.Table], file: ExportedFile) -> Iterator[pa.Table]:
    for rows in batches:
        file["rows"] += len(rows)
        yield rows


def spare_registers(path: Path, frames: Iterable[Frame]) -> None:
    """Refuse to write over the file that a frame was imported from."""
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it takes a name that is too long
        return
    for frame in frames:
        if os.path.realpath(frame.source) == os.path.realpath(path):
            raise InputError(
                f"{path} is the register that frame {frame.frame_id} was imported from. "
                "Name another file."
            )
