"""What `export_sample` returns, and what `tirage export` and `tirage report` print with --json.

Export a year's sample, a run or an amendment's lines: whole, or a list per municipality.

Whether a sample may leave the store before it is approved.
"""

import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TypedDict

import pyarrow as pa

from tirage_pipeline.reports.export.rows import ExportRows
from tirage_pipeline.reports.export.walk import checked_order, in_order, walking_order
from tirage_pipeline.reports.subject import Selection, select_run, select_year
from tirage_pipeline.runs.approval import requires_approval, year_approval
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.backends.bulk import split_by
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import active_frames
from tirage_pipeline.store.year_sample import SampleKey
from tirage_pipeline.tabular.output_files import PathLike, whole_file, write_faults
from tirage_pipeline.tabular.writing import writer_for
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing


class ExportedFile(TypedDict):
    """One file of an export."""

    path: str
    """Where it was written."""
    municipality: str | None
    """That of a field list. None for a file that holds them all."""
    rows: int
    """Its addresses."""


class ExportDocument(TypedDict):
    """An export of a sample, or of an amendment's lines."""

    year: int
    """The survey year."""
    run_ids: list[int]
    """The runs that its addresses come from."""
    rows: int
    """The addresses of all its files."""
    files: list[ExportedFile]
    """What was written."""
    warnings: list[str]
    """What its reader should know, such as that it is superseded or awaits approval."""
    postponed: bool
    """Whether the year's survey was called off after its draw."""
    sort: list[str] | None
    """The columns that each municipality is sorted on, before the id. None for the draw's order."""


class ReportDocument(TypedDict):
    """A report that was written."""

    run_id: int | None
    """Its run. None for a year's report."""
    year: int | None
    """Its year. None for a run's report."""
    municipality: str | None
    """That of a municipality's own report."""
    path: str
    """Where it was written."""


Batches = Iterable[tuple[list[str], pa.Table]]
Files = Iterator[tuple[ExportedFile, Iterable[pa.Table]]]


def export_sample(
    output: PathLike,
    *,
    run_id: int | None = None,
    year: int | None = None,
    municipalities: Sequence[str] | None = None,
    field_lists: bool = False,
    sort: Sequence[str] | None = None,
    db: StoreLike = None,
) -> ExportDocument:
    """Write a sample, with the kept columns. Name either `run_id` or `year`.

    Args:
        output: The file. Its ending picks the format: .csv, .parquet or .xlsx.
        run_id: A run, as it was drawn. For an amendment, the lines to add and to strike.
        year: The year whose sample goes to the field, after its reruns and amendments.
        municipalities: Only these. By default, all.
        field_lists: One file a municipality, in the order of a walk: "lists/2027.xlsx" gives
            "lists/2027-01004.xlsx" and so on.
        sort: The columns to sort each municipality on, with numbers in text read as numbers.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage export --json` prints.
    """
    path = Path(output).expanduser()
    write = writer_for(path)
    files = []
    with Store(db) as store, ExitStack() as unfinished:
        with store.read() as connection:
            _spare_registers(connection, path)
            selection = _select(connection, run_id, year, _listed(municipalities), field_lists)
            for_people = field_lists or path.suffix.lower() != ".parquet"
            warnings = selection.warnings + check_clearance(connection, selection, for_people)
            rows = ExportRows(connection, selection)
        if rows.postponed:
            warnings.insert(
                0,
                f"The survey of {selection.year} is postponed: the latest design skips that year.",
            )
        order = _order(rows, _listed(sort), field_lists)
        batches = _sorted(rows.batches(store), order, rows.id_columns)
        parts = _field_lists(selection, batches, path) if field_lists else _one_file(batches, path)
        # No file takes its place before all are written, so lists never mix two exports.
        for file, content in parts:
            temporary = unfinished.enter_context(whole_file(file["path"]))
            warnings += [
                each.message for each in write(temporary, rows.schema, _counted(content, file))
            ]
            files.append(file)
    return {
        "year": selection.year,
        "run_ids": [run.run_id for run in selection.runs],
        "rows": sum(file["rows"] for file in files),
        "files": files,
        "warnings": list(dict.fromkeys(warnings)),
        "postponed": rows.postponed,
        "sort": order,
    }


def _spare_registers(connection: Connection, path: Path) -> None:
    if not os.path.isfile(path):  # noqa: PTH113 - unlike Path's, it takes a name that is too long
        return
    for frame in active_frames(connection):
        if os.path.realpath(frame.source) == os.path.realpath(path):
            raise InputError(
                f"{path} is the register that frame {frame.frame_id} was imported from. "
                "Name another file."
            )


def _listed(names: Sequence[str] | None) -> Sequence[str] | None:
    return [names] if isinstance(names, str) else names


def _select(
    connection: Connection,
    run_id: int | None,
    year: int | None,
    municipalities: Sequence[str] | None,
    field_lists: bool,
) -> Selection:
    if run_id is not None and year is None:
        return select_run(connection, run_id, municipalities, field_lists)
    if year is not None and run_id is None:
        return select_year(connection, int(year), municipalities)
    raise InputError("Name either a run, or a year (--year) for its current sample.")


def _order(rows: ExportRows, sort: Sequence[str] | None, field_lists: bool) -> list[str] | None:
    if sort:
        return checked_order(sort, list(dict.fromkeys([*rows.schema.names, *rows.id_columns])))
    if field_lists or rows.selection.changed is not None:
        return walking_order(list(dict.fromkeys([*rows.kept.values(), *rows.id_columns])))
    return None


def _sorted(batches: Batches, order: list[str] | None, id_columns: list[str]) -> Batches:
    for municipalities, rows in batches:
        yield municipalities, rows if order is None else in_order(rows, order, id_columns)


def _counted(content: Iterable[pa.Table], file: ExportedFile) -> Iterator[pa.Table]:
    for rows in content:
        file["rows"] += len(rows)
        yield rows


def _one_file(batches: Batches, path: Path) -> Files:
    yield ExportedFile(path=str(path), municipality=None, rows=0), (rows for _, rows in batches)


def _field_lists(selection: Selection, batches: Batches, path: Path) -> Files:
    if path.parent.parent.is_dir() and not path.parent.exists():
        with write_faults(path.parent):
            path.parent.mkdir(exist_ok=True)
    labels = file_labels(selection.samples)
    # An amendment's few lines must not take the place of the list that they correct.
    amendment = selection.run if selection.changed is not None else None
    ending = f"-amendment-{amendment.run_id}{path.suffix}" if amendment else path.suffix
    for municipalities, rows in batches:
        lists = split_by(rows, "municipality") if len(rows) else {}
        for municipality in lists if amendment else municipalities:
            target = path.with_name(f"{path.stem}-{labels[municipality]}{ending}")
            file = ExportedFile(path=str(target), municipality=municipality, rows=0)
            yield file, [lists.get(municipality, rows.slice(0, 0))]


def file_labels(municipalities: Iterable[str]) -> dict[str, str]:
    """A part of a file name for each: harmless, and distinct even where case is ignored."""
    plain = {name: re.sub(r"[^A-Za-z0-9_-]", "_", name)[:60] for name in municipalities}
    spellings = Counter(name.lower() for name in plain)
    labels = {}
    for name, label in plain.items():
        if label != name or spellings[name.lower()] > 1:
            label += f"~{hashlib.sha256(name.encode()).hexdigest()[:10]}"
        labels[name] = label
    return labels


def check_clearance(connection: Connection, selection: Selection, for_people: bool) -> list[str]:
    """Refuse what `[approval] required` forbids, and return the warnings about what it allows.

    `for_people` is true of field lists, and of any file that a spreadsheet opens and prints.
    """
    year = selection.year
    run = selection.run
    approval = year_approval(connection, year)
    required = approval.required or (run is not None and requires_approval(connection, run))
    if not (required or approval.is_expected):
        return []
    approved: set[SampleKey] = set()
    for given in approval.approvals:
        approved.update(samples_approved(connection, given.approval_id))
    waiting: list[str] = []
    too_late: list[str] = []
    for municipality, sample in selection.samples.items():
        last = (sample.runs[-1].run_id, municipality)
        if last in approved and (run is not None or municipality in approval.approved_by):
            continue
        if last in approval.in_force:
            waiting.append(municipality)
        else:
            too_late.append(municipality)
    if not (waiting or too_late):
        return []

    everywhere = len(waiting) == len({municipality for _, municipality in approval.in_force})
    where = "" if everywhere else f" in {listing(waiting)}"
    state = f"The sample of {year} awaits approval{where}"
    remedy = f"Read `tirage report --year {year}`, then run `tirage approve --year {year}`."
    if too_late:
        state = f"This sample was never approved, and is no longer current, in {listing(too_late)}"
        remedy = f"`tirage export --year {year}` writes the year's current sample."
    if required and for_people:
        raise InputError(
            f"{state}, and the design requires approval before any list is written. {remedy}\n"
            "To examine the sample meanwhile, export it as one .parquet file."
        )
    return [f"{state}. {remedy}"]
