"""Export a year's sample, a run or an amendment's lines: whole, or as a list per municipality.

This module decides what may leave the store, what its reader must be told, and which files it goes
to. `rows` reads the addresses, and `walk` puts them in order.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

import pyarrow as pa

from tirage_pipeline.reports.export.files import (
    ExportedFile,
    FileContent,
    spare_registers,
    write_files,
)
from tirage_pipeline.reports.export.rows import SampleRows
from tirage_pipeline.reports.export.walk import checked_order, in_order, walking_order
from tirage_pipeline.reports.subject import Subject, file_labels, find_subject
from tirage_pipeline.runs.approval import requires_approval, year_approval
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.backends.bulk import split_by
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import active_frames
from tirage_pipeline.store.runs import counted_in_other_years, municipality_results
from tirage_pipeline.store.year_sample import SampleKey, YearSample
from tirage_pipeline.tabular.output_files import PathLike, write_faults
from tirage_pipeline.tabular.writing import writer_for
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, FindingRow, Level
from tirage_schemas.words import counted, listing


class ExportDocument(TypedDict):
    """An export of a sample, or of an amendment's lines."""

    year: int
    """The year in which these addresses are surveyed."""
    run_ids: list[int]
    """The draws, reruns and amendments that its addresses come from."""
    rows: int
    """How many addresses its files list in all."""
    files: list[ExportedFile]
    """One file, or a field list for each municipality."""
    warnings: list[str]
    """What its reader should know, such as that it is superseded or awaits approval."""
    findings: list[FindingRow]
    """The same warnings, each with its kind and level."""
    postponed: bool
    """Whether the year's survey was called off after its draw."""
    sort: list[str] | None
    """The columns that each municipality is sorted on, before the id. None for the draw's order."""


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
    with Store(db) as store:
        with store.read() as connection:
            spare_registers(path, active_frames(connection))
            subject = find_subject(connection, run_id, year, municipalities)
            subject, findings = _with_amendments(connection, subject, field_lists)
            findings += _standing(connection, subject, field_lists)
            for_people = field_lists or path.suffix.lower() != ".parquet"
            findings += _clearance(connection, subject, for_people)
            rows = SampleRows(connection, subject)
            resting = counted_in_other_years(connection, subject.year)
        if named := sorted(resting.intersection(subject.chosen or ())):
            words = f"Counted in another year of the cycle, so not surveyed in {subject.year}"
            findings.append(Finding("other_year", f"{words}: {listing(named)}.", named))
        if rows.postponed:
            words = f"The survey of {subject.year} is postponed: the latest design skips that year."
            findings.insert(0, Finding("postponed", words))
        if field_lists and (ended := sorted(subject.sample.ended)):
            words = f"A rerun ended the sample of {listing(ended)}: recall any list written before."
            findings.append(Finding("ended", words, ended))
        order = _order(rows, sort, field_lists)
        batches = (
            (names, in_order(batch, order, rows.id_columns) if order else batch)
            for names, batch in rows.batches(store)
        )
        if field_lists:
            contents = _field_lists(subject, batches, path, resting.difference(named))
        else:
            contents = [(path, None, (batch for _, batch in batches))]
        files, of_formats = write_files(write, rows.schema, contents)
    findings += of_formats
    return {
        "year": subject.year,
        "run_ids": [run.run_id for run in subject.sample.runs],
        "rows": sum(file["rows"] for file in files),
        "files": files,
        "warnings": [finding.message for finding in findings],
        "findings": [finding.row() for finding in findings],
        "postponed": rows.postponed,
        "sort": order,
    }


def _with_amendments(
    connection: Connection, subject: Subject, field_lists: bool
) -> tuple[Subject, list[Finding]]:
    """A run is exported as it was drawn, but a field list never holds a struck address.

    The lines that an amendment strikes belong to earlier runs, so it needs the whole sample as it
    stood once the amendment was published.
    """
    if subject.is_amendment:
        published = subject.main.publication
        after = YearSample.read(connection, subject.year, subject.sample, as_of=published)
        return replace(subject, sample=after), []
    amended = subject.amended_since(connection)
    if not amended:
        return subject, []
    words = f"This sample has been amended in {listing(amended)}"
    if not field_lists:
        words += f", and this is the run as it was drawn. {_to_the_year(subject)}"
        return subject, [Finding("amended", words, list(amended))]
    words += ", and the lists follow the amendments."
    followed = replace(subject, sample=YearSample(subject.year, {**subject.sample, **amended}))
    return followed, [Finding("amended", words, list(amended), Level.NOTE)]


def _standing(connection: Connection, subject: Subject, field_lists: bool) -> Iterator[Finding]:
    """Say where the run that was asked for is not the year's sample."""
    run = subject.run
    if run is None:
        return
    remedy = _to_the_year(subject)
    if run.withdrawal is not None:
        withdrawn = f"Run {run.run_id} was withdrawn on {run.withdrawal.withdrawn_at[:10]}"
        if field_lists:
            raise InputError(f"{withdrawn}, so it has no field lists. {remedy}", kind="withdrawn")
        yield Finding("withdrawn", f"{withdrawn}, and must not go to the field. {remedy}")
        return
    superseded = [
        row["municipality"]
        for row in municipality_results(connection, run.run_id)
        if row["superseded_by"] and row["municipality"] in subject.sample
    ]
    if superseded:
        words = f"Run {run.run_id} is superseded in {listing(superseded)}. {remedy}"
        yield Finding("superseded", words, superseded)
    elif run.kind == "rerun" and not subject.chosen:
        redrawn = counted(len(subject.sample), "municipality", "municipalities")
        words = f"Run {run.run_id} is a rerun and holds the {redrawn} it redrew. {remedy}"
        yield Finding("rerun", words)


def _clearance(connection: Connection, subject: Subject, for_people: bool) -> Iterator[Finding]:
    """Refuse what `[approval] required` forbids, and warn of what it allows.

    `for_people` is true of field lists, and of any file that a spreadsheet opens and prints.
    """
    year = subject.year
    run = subject.run
    approval = year_approval(connection, year)
    required = approval.required or (run is not None and requires_approval(connection, run))
    if not (required or approval.is_expected):
        return
    ever_approved: set[SampleKey] = set()
    for given in approval.approvals:
        ever_approved.update(samples_approved(connection, given.approval_id))
    waiting: list[str] = []
    too_late: list[str] = []
    for municipality, sample in subject.sample.items():
        last = (sample.runs[-1].run_id, municipality)
        # A run that was approved once stays so. A year must be approved as it stands now.
        if last in ever_approved and (run is not None or municipality in approval.approved_by):
            continue
        current = approval.sample.get(municipality)
        is_in_force = current and any(run.run_id == last[0] for run in current.runs)
        (waiting if is_in_force else too_late).append(municipality)
    if too_late:
        kind, unapproved = "never_approved", too_late
        state = f"This sample was never approved, and is no longer current, in {listing(too_late)}"
        remedy = _to_the_year(subject)
    elif waiting:
        kind, unapproved = "awaiting_approval", waiting
        everywhere = len(waiting) == len(approval.sample)
        where = "" if everywhere else f" in {listing(waiting)}"
        state = f"The sample of {year} awaits approval{where}"
        remedy = f"Read `tirage report --year {year}`, then run `tirage approve --year {year}`."
    else:
        return
    if required and for_people:
        raise InputError(
            f"{state}, and the design requires approval before any list is written. {remedy}\n"
            "To examine the sample meanwhile, export it as one .parquet file.",
            kind=kind,
        )
    yield Finding(kind, f"{state}. {remedy}", unapproved)


def _to_the_year(subject: Subject) -> str:
    return f"`tirage export --year {subject.year}` writes the year's current sample."


def _order(rows: SampleRows, sort: Sequence[str] | None, field_lists: bool) -> list[str] | None:
    """What goes to the field is in the order of a walk. An analyst's file keeps the draw's."""
    if sort:
        return checked_order(sort, [*rows.schema.names, *rows.id_columns])
    if field_lists or rows.subject.is_amendment:
        return walking_order([*rows.kept.values(), *rows.id_columns])
    return None


def _field_lists(
    subject: Subject, batches: Iterable[tuple[list[str], pa.Table]], path: Path, resting: set[str]
) -> Iterable[FileContent]:
    """An empty list is written too, since it may replace another, but not for those `resting`."""
    if path.parent.parent.is_dir() and not path.parent.exists():
        with write_faults(path.parent):
            path.parent.mkdir(exist_ok=True)
    labels = file_labels(subject.sample)
    # An amendment's few lines must not take the place of the list that they correct.
    mark = f"-amendment-{subject.main.run_id}" if subject.is_amendment else ""
    for municipalities, rows in batches:
        lists = split_by(rows, "municipality") if len(rows) else {}
        for municipality in lists if subject.is_amendment else municipalities:
            if municipality in resting:
                continue
            target = path.with_name(f"{path.stem}-{labels[municipality]}{mark}{path.suffix}")
            yield target, municipality, [lists.get(municipality, rows.slice(0, 0))]
