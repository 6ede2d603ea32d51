"""Verify a run, or the whole store."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, Literal, cast, overload

from tirage_pipeline.frames.audit import FrameAudit
from tirage_pipeline.frames.mismatches import (
    UNREADABLE,
    Check,
    Mismatch,
    guarded,
    run_checks,
    unreadable,
)
from tirage_pipeline.runs import record_audit
from tirage_pipeline.runs.record_documents import MismatchRow, RunVerdict, StoreVerdict
from tirage_pipeline.runs.run_audit import RunAudit
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.log import (
    StoredEvent,
    Subject,
    chain_findings,
    log_head,
    stored_events,
    subject_of,
    unfinished_runs,
    unlogged_findings,
)
from tirage_pipeline.store.runs import run_document, years_with_samples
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
    head = record_audit.checked_head(head)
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
        unlogged = record_audit.as_mismatches(unlogged_findings(connection, log))
        found = _log_mismatches(log, head)
        found += [mismatch for mismatch in unlogged if mismatch.subject in names]
        found += guarded(connection, record_audit.current_check(shown["year"], run_id))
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
        found += record_audit.as_mismatches(unlogged_findings(connection, log))
        for year in sorted(years_with_samples(connection), key=str):
            found += guarded(connection, record_audit.current_check(year))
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
    broken = record_audit.as_mismatches(chain_findings(log))
    return [*broken, *record_audit.head_mismatches(log, head)]


def _checks(
    connection: Connection,
    log: Sequence[StoredEvent],
    subjects: Sequence[Subject],
    found: list[Mismatch],
) -> list[Check]:
    """The slow checks of some subjects. One whose record cannot be read is added to `found`."""
    checks = [record_audit.seal_check(event) for event in log if subject_of(event) in subjects]
    frames_last = sorted(subjects, key=lambda subject: subject.column == "frame_id")
    for subject in frames_last:
        if subject.column == "approval_id":
            checks.append(record_audit.approval_check(subject.number))
        elif subject.column in _AUDITS:
            try:
                checks += _AUDITS[subject.column](connection, subject.number).checks()
            except UNREADABLE as error:
                found.append(unreadable(error)._replace(subject=str(subject)))
    return checks


def _rows(found: Sequence[Mismatch]) -> list[MismatchRow]:
    return [cast(MismatchRow, mismatch._asdict()) for mismatch in dict.fromkeys(found)]
