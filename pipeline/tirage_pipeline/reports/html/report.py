"""Write the report of a year or a run, or of one of its municipalities, from the store alone.

This module gathers the variables of the templates. What can change, such as approvals and
withdrawals, is read in one snapshot, so that the page agrees with itself and with the head of the
log that it prints. The slow figures come afterwards, from runs that can no longer change.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, TypedDict

import numpy as np
import pyarrow as pa

from tirage_pipeline.audit.status import year_statuses
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.planning.precision import run_precision
from tirage_pipeline.reports import charts
from tirage_pipeline.reports.html import attention, figures
from tirage_pipeline.reports.html.estimates import estimates_section
from tirage_pipeline.reports.html.page import render
from tirage_pipeline.reports.html.quality import quality_content
from tirage_pipeline.reports.subject import Subject, file_labels, find_subject
from tirage_pipeline.reports.text.design import design_in_words
from tirage_pipeline.runs.approval import run_approval, run_approver, sample_hash, year_approval
from tirage_pipeline.runs.documents import is_counted_in_another_year
from tirage_pipeline.store.approvals import Approval
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.log import log_head
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import find_runs, postponed_years, run_document
from tirage_pipeline.store.units import other_addresses
from tirage_pipeline.store.year_sample import year_totals
from tirage_pipeline.tabular.output_files import PathLike, new_file, whole_file
from tirage_sampling.joint import Factors, joint_matrix
from tirage_schemas.design import SampleTarget
from tirage_schemas.errors import InputError

HEAT_MAP_ADDRESSES = 40
YEARS_SHOWN = 11


class ReportDocument(TypedDict):
    """What `tirage report --json` prints."""

    run_id: int | None
    """The run that the report describes. None for a year's or an estimation's."""
    year: int | None
    """The year that the report describes. None for a run's or an estimation's."""
    estimation_id: int | None
    """The estimation whose quality report it is. None for a year's or a run's."""
    municipality: str | None
    """The municipality, where the report is about that one alone."""
    path: str
    """The absolute path of the HTML file."""


def write_report(
    run_id: int | None = None,
    output: PathLike | None = None,
    *,
    year: int | None = None,
    estimation: int | None = None,
    municipality: str | None = None,
    variables: Sequence[str] = (),
    db: StoreLike = None,
) -> Path:
    """Write one self-contained HTML file, whole or not at all, of a run, a year or an estimation.

    Args:
        run_id: A draw, rerun or amendment, as it was made.
        output: The file, ending in .html. By default run-RUN.html, year-YEAR.html or
            estimation-ID.html.
        year: The year whose sample goes to the field, after its reruns and amendments.
        estimation: The number of the estimation whose quality report is wanted.
        municipality: Write this municipality's own report.
        variables: Kept columns of numbers to give exact design effects for, beside dwellings.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        The file's absolute path.
    """
    subjects = {"run": run_id, "year": year, "estimation": estimation}
    stems = [f"{kind}-{number}" for kind, number in subjects.items() if number is not None]
    if len(stems) != 1:
        raise InputError(
            "Name either a run, or a year (--year) for its current sample, or an estimation "
            "(--estimation) for its quality report."
        )
    if estimation is not None and variables:
        raise InputError("--variable is for the report of a sample. Leave it out, or --estimation.")
    path = Path(output or _default_name(stems[0], municipality)).expanduser().absolute()
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report is an HTML file, so its name must end in .html: {output}.")
    names = [variables] if isinstance(variables, str) else variables
    with whole_file(path) as temporary, Store(db) as store:
        if estimation is None:
            page = render(_content(store, run_id, year, municipality, names))
        else:
            report_progress("Writing the report", 0)
            with store.read() as connection:
                content = quality_content(connection, int(estimation), municipality)
            page = render(content, "quality.html")
        temporary.write_text(page, encoding="utf-8")
    return path


report = write_report
"""The same as `write_report`, under the name of its command."""


def archive_report(year: int, folder: PathLike, *, db: StoreLike = None) -> Path:
    """Write a year's report in a folder, over no earlier one, and return its absolute path.

    It is named tirage-YEAR-run-RUN.html, after the sample's latest run, then ...-2.html and so on.
    """
    folder = Path(folder).expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The sample of {year} is stored, but not its report. {folder}: {error.strerror}."
        ) from None
    with Store(db) as store:
        content = _content(store, None, year, None, ())
    page = render(content)
    name = f"tirage-{year}-run-{content['subject'].runs[-1].run_id}.html"
    with new_file(folder / name) as path, whole_file(path) as temporary:
        temporary.write_text(page, encoding="utf-8")
    return path


def _default_name(stem: str, municipality: str | None) -> str:
    if municipality is None:
        return f"{stem}.html"
    return f"{stem}-{file_labels([municipality])[municipality]}.html"


def _content(
    store: Store,
    run_id: int | None,
    year: int | None,
    municipality: str | None,
    variables: Sequence[str],
) -> Record:
    report_progress("Reading the sample", 0)
    with store.read() as connection:
        subject = find_subject(connection, run_id, year, municipality)
        content = _from_the_record(connection, subject)
    report_progress("Computing the design effects", 0)
    names = list(dict.fromkeys(["dwellings", *variables]))
    precision = _precision(store, subject, names)
    effects = {
        row["municipality"]: row["design_effect"]
        for row in precision
        if row["variable"] == "dwellings"
    }
    for row in content["rows"]:
        row["design_effect"] = effects.get(row["municipality"])
    report_progress("Writing the report", 0)
    return {
        **content,
        **_balance(store, subject, content["rows"], content["target"].dwelling_share),
        "precision": [figures.pooled_precision(name, precision) for name in names if precision],
        "selection": _selection(store, subject),
    }


class Approved(NamedTuple):
    state: str | None
    """None where nobody asks for an approval."""
    by: Approval | None
    awaiting: list[str]
    """The report's municipalities whose sample is not what was approved."""
    sample_hash: str | None
    """Of the year's whole sample, which is what an approval covers."""
    in_part: bool = False
    """Whether some of the municipalities are approved."""


def _from_the_record(connection: Connection, subject: Subject) -> Record:
    design = subject.main.design
    rows = figures.municipality_rows(connection, subject)
    history = attention.year_history(connection, subject)
    approved = _approved(connection, subject)
    findings = attention.gather_findings(connection, subject, rows, history)
    first_findings, more_findings = attention.first_and_rest(findings)
    general, own_targets = _targets(subject)
    notes = attention.municipality_notes(rows, findings, approved.awaiting, own_targets)
    for row in rows:
        row["notes"] = notes[row["municipality"]]
    # An amendment's rows hold only its additions, so an empty one says nothing of the year.
    whole = [] if subject.is_amendment else rows
    resting = {row["municipality"] for row in whole if is_counted_in_another_year(row)}
    frame_ids = sorted({run.frame_id for run in subject.runs})
    return {
        "subject": subject,
        "run": subject.run,
        "status": _status(connection, subject, rows),
        "postponed": subject.year in postponed_years(connection),
        "approved": approved,
        "findings": first_findings,
        "more_findings": more_findings,
        "superseded": [row["municipality"] for row in rows if row["superseded_by"]],
        "amended_since": list(subject.amended_since(connection)),
        "frames": {frame_id: get_frame(connection, frame_id) for frame_id in frame_ids},
        "design": design,
        "sentences": design_in_words(design),
        "other_designs": _other_designs(subject),
        "target": own_targets.get(subject.municipality or "", general),
        "own_targets": len(own_targets) if subject.municipality is None else 0,
        "own": None if subject.municipality is None else rows[0],
        "rows": rows,
        "listed": [row for row in rows if row["notes"] or row["municipality"] not in resting],
        "counted_now": sum(row["counted_dwellings"] > 0 for row in rows),
        "counted_apart": len(resting),
        "amended": any(run.kind == "amendment" for run in subject.runs),
        "labels": {kind: attention.label(kind) for row in rows for kind in row["notes"]},
        "totals": figures.totals(rows),
        "strata": figures.by_address_type(connection, subject),
        "years": [] if subject.run else _years(connection, subject),
        "history": history,
        "seed_changed": any(step.seed_before is not None for step in history.steps),
        "head": log_head(connection),
        **estimates_section(
            connection, subject.year, [run.run_id for run in subject.runs], subject.municipality
        ),
    }


def _targets(subject: Subject) -> tuple[SampleTarget, dict[str, SampleTarget]]:
    """The main design's target, and that of each municipality that was drawn with another."""
    general = subject.main.design.sample.model_copy(update={"municipalities": {}}).target_of("")
    targets = {name: own.base.design.sample.target_of(name) for name, own in subject.sample.items()}
    return general, {name: target for name, target in targets.items() if target != general}


def _approved(connection: Connection, subject: Subject) -> Approved:
    if subject.run is not None:
        state = run_approval(connection, subject.run)
        return Approved(state, run_approver(connection, subject.run), [], None)
    approval = year_approval(connection, subject.year)
    state = approval.state(subject.municipality)
    given = [approval.approved_by[name] for name in subject.sample if name in approval.approved_by]
    awaiting = [
        name for name in approval.unapproved if name in subject.sample or not subject.chosen
    ]
    return Approved(
        state,
        max(given) if state == "approved" else None,
        awaiting if state else [],
        sample_hash(connection, approval.sample),
        in_part=bool(given),
    )


def _status(connection: Connection, subject: Subject, rows: list[Record]) -> str:
    if subject.run is None:
        return "current"
    status = str(run_document(connection, subject.run.run_id)["status"])
    if subject.municipality is None or status == "withdrawn":
        return status
    return "superseded" if rows[0]["superseded_by"] else "current"


def _other_designs(subject: Subject) -> list[Record]:
    return [
        {
            "run_id": run.run_id,
            "municipalities": subject.holdings[run.run_id],
            "differences": differences,
        }
        for run in subject.runs
        if run.kind != "amendment" and (differences := run.design.differences(subject.main.design))
    ]


def _years(connection: Connection, subject: Subject) -> list[Record]:
    """The year beside the earlier ones, the latest first."""
    totals = year_totals(connection, municipality=subject.municipality)
    statuses = year_statuses(connection, find_runs(connection, state="complete"))
    earlier = [status for status in statuses if status["year"] <= subject.year]
    return [
        {**status, "totals": totals.get(status["year"])}
        for status in reversed(earlier[-YEARS_SHOWN:])
    ]


def _precision(store: Store, subject: Subject, variables: Sequence[str]) -> list[Record]:
    """The exact precision of the draws and reruns. An amendment has too few addresses to judge."""
    rows: list[Record] = []
    for run in subject.runs:
        if run.kind != "amendment":
            held = set(subject.holdings.get(run.run_id, ()))
            found = run_precision(store, run.run_id, variables)
            rows += [dict(row) for row in found if row["municipality"] in held]
    return rows


def _balance(store: Store, subject: Subject, rows: list[Record], target: float | None) -> Record:
    """The variables of balance.html, which sets the sample beside its frame and its target."""
    if subject.is_amendment or not any(row["sample_size"] for row in rows):
        return {"charts": None}
    sampled = [row for row in rows if row["dwellings"] > row["counted_dwellings"]]
    shares = np.array([row["achieved_share"] for row in sampled])
    has_shares = bool(sampled) and not subject.municipality
    with store.read() as connection:
        groups = figures.group_dwellings(connection, subject)
        weights, addresses = figures.weights(connection, subject)
        profile = figures.size_profile(connection, subject)
    # Counted municipalities are balanced with one another, and so are pictured as one.
    is_counted = np.array([row["rate_limit"] == "counted" for row in rows])
    groups = np.vstack([groups[~is_counted], groups[is_counted].sum(axis=0)])
    return {
        "charts": {
            "shares": charts.achieved_shares(shares, target) if has_shares else None,
            "groups": charts.group_balance(groups, subject.main.rotation_group),
            "weights": charts.weights(weights, addresses),
            "sizes": charts.size_profile(profile),
        },
        "share_range": np.quantile(shares, [0, 0.5, 1]) if has_shares else None,
        "group_range": np.quantile(groups.sum(axis=0), [0, 1]),
        "weight_range": np.quantile(weights, [0, 1]),
    }


def _selection(store: Store, subject: Subject) -> Record | None:
    """The variables of selection.html, which pictures one municipality's sampled stratum."""
    if subject.municipality is None:
        return None
    with store.read() as connection:
        units = other_addresses(connection, subject.main.run_id, subject.municipality)
    if not len(units):
        return None
    selected = units["selected"].to_numpy()
    joint = _joint_probabilities(units.slice(0, HEAT_MAP_ADDRESSES))
    return {
        "addresses": len(units),
        "strip": charts.selection_strip(selected),
        "in_strip": charts.STRIP_WIDTH * charts.STRIP_ROWS,
        "curve": charts.selection_curve(units["dwellings"].to_numpy(), selected),
        "heat_map": charts.joint_heat_map(joint),
        "in_map": len(joint),
        "pairs": len(joint) * (len(joint) - 1) // 2,
        "never_together": np.count_nonzero(joint == 0) // 2,
    }


def _joint_probabilities(units: pa.Table) -> np.ndarray:
    factors = Factors(*(np.array(units[name]) for name in Factors._fields))
    return joint_matrix(np.array(units["pi"]), factors, np.arange(len(units)))
