"""What a report says of the store's record, read from one snapshot."""

from typing import NamedTuple

from tirage_pipeline.reports import figures, notes
from tirage_pipeline.reports.estimates_section import estimates_section
from tirage_pipeline.reports.history import year_history
from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.reports.wording import design_in_words
from tirage_pipeline.runs.approval_state import run_approval, sample_hash, year_approval
from tirage_pipeline.runs.status import year_statuses
from tirage_pipeline.store.approvals import Approval, last_approval_of_run
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.events import log_head
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import find_runs, postponed_years, run_document
from tirage_pipeline.store.year_sample import YearSample, year_totals

YEARS_SHOWN = 11


class Approved(NamedTuple):
    state: str | None
    by: Approval | None
    awaiting: list[str]
    sample_hash: str | None
    """Of the year's whole sample, which is what an approval covers."""


def stored_content(connection: Connection, subject: Subject) -> Record:
    design = subject.main.design
    rows = figures.municipality_rows(connection, subject)
    history = year_history(connection, subject)
    approved = _approved(connection, subject)
    concerns = notes.gather_concerns(connection, subject, rows, history)
    first_concerns, more_concerns = notes.first_and_rest(concerns)
    flags = notes.flags(rows, concerns, approved.awaiting)
    targets = {
        name: sample.base.design.sample.target_of(name) for name, sample in subject.samples.items()
    }
    general = design.sample.model_copy(update={"municipalities": {}}).target_of("")
    target = general if subject.municipality is None else targets[subject.municipality]
    for row in rows:
        own_target = targets[row["municipality"]]
        row["flags"] = flags[row["municipality"]]
        row["notes"] = notes.add_notes(row, None if own_target == general else own_target)
    frame_ids = sorted({run.frame_id for run in subject.runs})
    return {
        "subject": subject,
        "run": subject.run,
        "status": _status(connection, subject, rows),
        "postponed": subject.year in postponed_years(connection),
        "approved": approved,
        "concerns": first_concerns,
        "more_concerns": more_concerns,
        "superseded": [row["municipality"] for row in rows if row["superseded_by"]],
        "amended_since": _amended_since(connection, subject),
        "frames": {frame_id: get_frame(connection, frame_id) for frame_id in frame_ids},
        "design": design,
        "sentences": design_in_words(design),
        "other_designs": _other_designs(subject),
        "target": target,
        "own_targets": sum(own != target for own in targets.values()),
        "own": None if subject.municipality is None else rows[0],
        "rows": rows,
        "amended": any(run.kind == "amendment" for run in subject.runs),
        "flags": {kind: label for row in rows for kind, label in row["flags"].items()},
        "totals": figures.totals(rows),
        "strata": figures.by_address_type(connection, subject),
        "years": [] if subject.run else _years(connection, subject),
        "history": history,
        "seed_changed": any(step.seed_before is not None for step in history.steps),
        "head": log_head(connection),
        **estimates_section(connection, [run.run_id for run in subject.runs], subject.municipality),
    }


def _approved(connection: Connection, subject: Subject) -> Approved:
    if subject.run is not None:
        state = run_approval(connection, subject.run)
        return Approved(state, last_approval_of_run(connection, subject.run.run_id), [], None)
    approval = year_approval(connection, subject.year)
    state = approval.state(subject.municipality)
    given = [approval.approved_by[name] for name in subject.samples if name in approval.approved_by]
    awaiting = [name for name in approval.unapproved if name in subject.samples]
    return Approved(
        state,
        max(given) if state == "approved" else None,
        awaiting if state else [],
        sample_hash(connection, subject.year, approval.in_force),
    )


def _status(connection: Connection, subject: Subject, rows: list[Record]) -> str:
    if subject.run is None:
        return "current"
    status = str(run_document(connection, subject.run.run_id)["status"])
    if subject.municipality is None or status == "withdrawn":
        return status
    return "superseded" if rows[0]["superseded_by"] else "current"


def _amended_since(connection: Connection, subject: Subject) -> list[str]:
    """The municipalities in which a later amendment has changed the run's sample."""
    if subject.run is None:
        return []
    samples = YearSample.read(connection, subject.year, subject.samples)
    return [
        municipality
        for municipality, sample in samples.items()
        if subject.run.run_id in [run.run_id for run in sample.runs[:-1]]
    ]


def _other_designs(subject: Subject) -> list[Record]:
    holdings = subject.holdings()
    return [
        {"run_id": run.run_id, "municipalities": holdings[run.run_id], "differences": differences}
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
