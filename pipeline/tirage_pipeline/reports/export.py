"""Export a run's sample, or a year's current one: whole, or as a field list per municipality."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import pyarrow as pa

from tirage_pipeline.reports.selection import ExportedSample, read_batches, select_run, select_year
from tirage_pipeline.store.bulk import split_by
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.records import Record
from tirage_pipeline.writers.files import PathLike, whole_file, write_faults
from tirage_pipeline.writers.table_files import writer_for
from tirage_schemas.errors import InputError

_WALKING_ORDER = [("district", "ascending"), ("address_id", "ascending")]


def export_sample(
    output: PathLike,
    *,
    run_id: int | None = None,
    year: int | None = None,
    municipalities: Sequence[str] | None = None,
    field_lists: bool = False,
    db: StoreLike = None,
) -> Record:
    """Write the sample of `run_id`, or the current one of `year`, with the kept columns.

    The ending of `output` picks the format: .csv, .parquet or .xlsx. With `field_lists`,
    "lists/2027.xlsx" gives "lists/2027-01004.xlsx" and so on, one file a municipality.
    Returns `year`, `run_ids`, `rows`, `files` (each a `path`, `municipality` and `rows`) and
    `warnings`.
    """
    path = Path(output).expanduser()
    write = writer_for(path)
    codes = [municipalities] if isinstance(municipalities, str) else municipalities
    files, warnings = [], []
    with Store(db) as store, ExitStack() as unfinished:
        selection = _select(store, run_id, year, codes)
        parts = _field_lists if field_lists else _one_file
        # No file takes its place before all are written, so lists never mix two exports.
        for target, code, batches in parts(store, selection, path):
            temporary = unfinished.enter_context(whole_file(target))
            warnings += write(temporary, selection.schema, batches)
            rows = sum(selection.sizes.values()) if code is None else selection.sizes[code]
            files.append({"path": str(target), "municipality": code, "rows": rows})
    return {
        "year": selection.year,
        "run_ids": sorted(set(selection.runs.values())),
        "rows": sum(selection.sizes.values()),
        "files": files,
        "warnings": list(dict.fromkeys([*selection.warnings, *warnings])),
    }


def _select(
    store: Store, run_id: int | None, year: int | None, codes: Sequence[str] | None
) -> ExportedSample:
    with store.read() as connection:
        if run_id is not None and year is None:
            return select_run(connection, run_id, codes)
        if year is not None and run_id is None:
            return select_year(connection, year, codes)
    raise InputError("Name either a run, or a year (--year) for its current sample.")


_Parts = Iterator[tuple[Path, str | None, Iterable[pa.Table]]]


def _one_file(store: Store, selection: ExportedSample, path: Path) -> _Parts:
    yield path, None, (rows for _, rows in read_batches(store, selection))


def _field_lists(store: Store, selection: ExportedSample, path: Path) -> _Parts:
    if path.parent.parent.is_dir() and not path.parent.exists():
        with write_faults(path.parent):
            path.parent.mkdir(exist_ok=True)
    labels = file_labels(selection.sizes)
    for codes, rows in read_batches(store, selection):
        lists = split_by(rows, "municipality") if len(rows) else {}
        for code in codes:
            target = path.with_name(f"{path.stem}-{labels[code]}{path.suffix}")
            yield target, code, [lists.get(code, rows.slice(0, 0)).sort_by(_WALKING_ORDER)]


def file_labels(codes: Iterable[str]) -> dict[str, str]:
    """A part of a file name for each code: harmless, and distinct even where case is ignored."""
    plain = {code: re.sub(r"[^A-Za-z0-9_-]", "_", code)[:60] for code in codes}
    spellings = Counter(code.lower() for code in plain)
    return {
        code: label
        if label == code and spellings[code.lower()] == 1
        else f"{label}~{hashlib.sha256(code.encode()).hexdigest()[:10]}"
        for code, label in plain.items()
    }
