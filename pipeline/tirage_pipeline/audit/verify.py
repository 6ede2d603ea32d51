"""Verify a run, or the whole store.

Three things are checked. The log must be an unbroken chain, and the rows that each event sealed
must be unchanged. Each frame must have its hashes. Each run must be what its replay gives.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, cast, overload

from tirage_pipeline.audit.checks import (
    UNREADABLE,
    Check,
    Mismatch,
    guarded,
    run_checks,
    unreadable,
)
from tirage_pipeline.audit.documents import MismatchRow, RunVerdict, StoreVerdict
from tirage_pipeline.audit.frames import FrameAudit
from tirage_pipeline.audit.runs import RunAudit
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.log import (
    Breach,
    StoredEvent,
    Subject,
    chain_findings,
    log_head,
    seal_findings,
    stored_events,
    subject_of,
    unfinished_runs,
    unlogged_findings,
)
from tirage_pipeline.store.runs import current_runs, run_document, years_with_samples
from tirage_pipeline.store.schema import approved_samples, current_samples, events
from tirage_pipeline.store.year_sample import YearSample, result_hashes
from tirage_schemas.errors import InputError, TirageError

_AUDITS: dict[str, Callable[[Connection, int], FrameAudit | RunAudit]] = {
    "frame_id": FrameAudit,
    "run_id": RunAudit,
}


@overload
def verify(
    run_id: int, db: StoreLike = None, *, all: Literal[False] = False, head: str | None = None
) -> RunVerdict: ...
@overload
def verify(
    run_id: None = None, db: StoreLike = None, *, all: Literal[True], head: str | None = None
) -> StoreVerdict: ...
def verify(
    run_id: int | None = None, db: StoreLike = None, *, all: bool = False, head: str | None = None
) -> RunVerdict | StoreVerdict:
    """Replay a run from its frame, design and seed, and check its record; or check everything.

    Args:
        run_id: A draw, rerun or amendment, even one that is superseded or withdrawn.
        db: The store. By default TIRAGE_DB, else tirage.db.
        all: Instead of one run, check every frame, run, withdrawal, approval and estimation.
        head: The hash of an event, kept outside the store, that the log must still hold.

    Returns:
        What `tirage verify --json` prints. A difference raises nothing: look at `verified`.
    """
    if (run_id is not None) == bool(all):
        raise InputError("Name either a run to verify, or --all for the whole store.")
    head = checked_head(head)
    with Store(db) as store:
        if not store.exists:
            raise InputError(store.absence)
        return _verify_all(store, head) if run_id is None else _verify_run(store, int(run_id), head)


def _verify_run(store: Store, run_id: int, head: str | None) -> RunVerdict:
    with store.read() as connection:
        log = stored_events(connection)
        shown = _run_document(connection, run_id, log)
        subjects = [Subject("run_id", run_id), Subject("frame_id", shown["frame_id"])]
        names = [str(subject) for subject in subjects]
        unlogged = as_mismatches(unlogged_findings(connection, log))
        found = _log_mismatches(log, head)
        found += [mismatch for mismatch in unlogged if mismatch.subject in names]
        found += guarded(connection, current_check(shown["year"], run_id))
        checks = _checks(connection, log, subjects, found)
        last = log_head(connection)
    found += run_checks(store, checks)
    receipt = {name: shown[name] for name in RunVerdict.__annotations__ if name in shown}
    verdict = {"verified": not found, "mismatches": _rows(found), "head": last}
    return cast(RunVerdict, receipt | verdict)


def _run_document(connection: Connection, run_id: int, log: Sequence[StoredEvent]) -> Any:
    try:
        return run_document(connection, run_id)
    except UNREADABLE as error:
        is_logged = any(event["run_id"] == run_id for event in log)
        if isinstance(error, InputError) and not is_logged:
            raise
        raise TirageError(
            f"Run {run_id} is NOT verified: its record, or its frame's, is gone or cannot be read. "
            "`tirage verify --all` names what was changed."
        ) from None


def _verify_all(store: Store, head: str | None) -> StoreVerdict:
    with store.read() as connection:
        log = stored_events(connection)
        found = _log_mismatches(log, head)
        found += as_mismatches(unlogged_findings(connection, log))
        for year in sorted(years_with_samples(connection), key=str):
            found += guarded(connection, current_check(year))
        subjects = [subject for subject in dict.fromkeys(map(subject_of, log)) if subject]
        checks = _checks(connection, log, subjects, found)
        unpublished = [subject.number for subject in unfinished_runs(connection)]
        last = log_head(connection)
    found += run_checks(store, checks)
    kinds = Counter(event["kind"] for event in log)
    return {
        "verified": not found,
        "mismatches": _rows(found),
        "checked": {
            "frames": kinds["import"],
            "runs": kinds["draw"] + kinds["rerun"],
            "amendments": kinds["amendment"],
            "withdrawals": kinds["withdrawal"],
            "approvals": kinds["approval"],
            "estimations": kinds["estimation"],
            "events": len(log),
        },
        "unpublished_run_ids": unpublished,
        "head": last,
    }


def _log_mismatches(log: Sequence[StoredEvent], head: str | None) -> list[Mismatch]:
    broken = as_mismatches(chain_findings(log))
    return [*broken, *head_mismatches(log, head)]


def _checks(
    connection: Connection,
    log: Sequence[StoredEvent],
    subjects: Sequence[Subject],
    found: list[Mismatch],
) -> list[Check]:
    """The slow checks of some subjects. One whose record cannot be read is added to `found`."""
    checks = [seal_check(event) for event in log if subject_of(event) in subjects]
    frames_last = sorted(subjects, key=lambda subject: subject.column == "frame_id")
    for subject in frames_last:
        if subject.column == "approval_id":
            checks.append(approval_check(subject.number))
        elif subject.column in _AUDITS:
            try:
                checks += _AUDITS[subject.column](connection, subject.number).checks()
            except UNREADABLE as error:
                found.append(unreadable(error)._replace(subject=str(subject)))
    return checks


def _rows(found: Sequence[Mismatch]) -> list[MismatchRow]:
    return [cast(MismatchRow, mismatch._asdict()) for mismatch in dict.fromkeys(found)]


SHORTEST_HEAD = 16


def as_mismatches(findings: Iterable[Breach]) -> Iterator[Mismatch]:
    for subject, table, problem in findings:
        yield Mismatch(problem, table=table, subject=str(subject))


def seal_check(event: StoredEvent) -> Check:
    def find(connection: Connection) -> Iterator[Mismatch]:
        return as_mismatches(seal_findings(connection, event))

    return Check(str(subject_of(event)), find)


def approval_check(approval_id: int) -> Check:
    """An approval must be of the very results that its runs hold."""

    def find(connection: Connection) -> Iterator[Mismatch]:
        approved = samples_approved(connection, approval_id)
        stored = {run_id: result_hashes(connection, run_id) for run_id in {r for r, _ in approved}}
        for (run_id, municipality), result_hash in sorted(approved.items()):
            if stored[run_id].get(municipality) != result_hash:
                problem = f"run {run_id} does not hold the sample that was approved"
                yield Mismatch(problem, municipality, table=approved_samples.name)

    return Check(f"approval {approval_id}", find)


def current_check(year: Any, run_id: int | None = None) -> Check:
    """The current samples of a year, or of one of its runs, must be those that the runs leave."""

    def find(connection: Connection) -> Iterator[Mismatch]:
        expected = {key: own.base.run_id for key, own in YearSample.read(connection, year).items()}
        stored = current_runs(connection, year)
        for municipality in sorted(expected.keys() | stored.keys()):
            due, held = expected.get(municipality), stored.get(municipality)
            if due != held and run_id in (None, due or 0, held or 0):
                problem = f"the current sample of {year} is {_of(held)}, and should be {_of(due)}"
                yield Mismatch(problem, municipality, table=current_samples.name)

    return Check(f"year {year}", find)


def _of(run_id: int | None) -> str:
    return "absent" if run_id is None else f"that of run {run_id}"


def checked_head(head: str | None) -> str | None:
    if head is None:
        return None
    if not re.fullmatch(f"[0-9a-f]{{{SHORTEST_HEAD},64}}", head.strip().lower()):
        raise InputError(
            '--head takes the hash of an event, as a report prints it beside "Log", or its first '
            f"{SHORTEST_HEAD} characters or more."
        )
    return head.strip().lower()


def head_mismatches(log: Sequence[StoredEvent], head: str | None) -> Iterator[Mismatch]:
    if head is not None and not any(str(event["event_hash"]).startswith(head) for event in log):
        problem = (
            f"no event has the hash {head}: the log was cut short or rewritten, or this is "
            "another store"
        )
        yield Mismatch(problem, table=events.name, subject="log")
