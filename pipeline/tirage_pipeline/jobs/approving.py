"""The approval of a year's sample, or of an estimation."""

from typing import overload

from tirage_pipeline.audit.documents import ApprovalDocument, EstimationApprovalDocument
from tirage_pipeline.audit.estimations import rival_findings, title_of, why_not_current
from tirage_pipeline.execution.cancellation import cancellable, will_store
from tirage_pipeline.runs.approval import sample_hash, year_approval
from tirage_pipeline.store.approvals import (
    estimation_approvals_of,
    find_approvals,
    write_approval,
    write_estimation_approval,
)
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.estimations import ESTIMATES_LOCK, get_estimation, question_of
from tirage_pipeline.store.log import append_event, list_events, seal_findings, sealing_event
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import RUNS_LOCK, postponed_years
from tirage_pipeline.store.year_sample import require_sample, year_totals
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.findings import Finding, Level
from tirage_sql.seals import hash_event

SHORTEST_HASH = 8
NAME_ONE = "Name one thing to approve: a sample with --year, or figures with --estimation."


@overload
def approve(
    year: int, note: str | None = None, *, expect: str | None = None, db: StoreLike = None
) -> ApprovalDocument: ...
@overload
def approve(
    *, estimation: int, note: str | None = None, expect: str | None = None, db: StoreLike = None
) -> EstimationApprovalDocument: ...
@cancellable()
def approve(
    year: int | None = None,
    note: str | None = None,
    *,
    estimation: int | None = None,
    expect: str | None = None,
    db: StoreLike = None,
) -> ApprovalDocument | EstimationApprovalDocument:
    """Record who approved a year's sample as it stands, or the figures of an estimation.

    The approver is TIRAGE_OPERATOR, else the account's name. Afterwards a withdrawal needs
    `override_approval`, as does a rerun of an approved sample. An amended sample awaits another
    approval, and that of an estimation counts only while the estimation is current.

    Args:
        year: The survey year.
        note: Words for the record, such as the minute of a meeting.
        estimation: Instead of a year, the number of a current estimation.
        expect: The sample hash or the estimation hash of the report that was read, or its first 8
            characters or more. Nothing with another hash is approved.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage approve --json` prints. The same approval, repeated, is stored once.
    """
    note = _checked_note(note)
    operator = Author().name
    if estimation is not None and year is None:
        with Store(db) as store:
            with store.read() as connection:
                digest = _checked_hash(connection, int(estimation), expect)
            row = {"estimation_id": int(estimation), "estimation_hash": digest}
            with store.write(lock=[ESTIMATES_LOCK, RUNS_LOCK]) as connection:
                return _approve_estimation(connection, row | {"note": note, "operator": operator})
    if year is None or estimation is not None:
        raise InputError(NAME_ONE)
    year = int(year)
    with Store(db) as store:
        with store.read() as connection:
            require_sample(connection, year)
        with store.write(lock=RUNS_LOCK) as connection:
            require_sample(connection, year)  # It may have been withdrawn while we waited.
            return _approve(connection, year, note, operator, expect)


def _checked_hash(connection: Connection, number: int, expect: str | None) -> str:
    """The hash of an estimation, whose rows must be those that it was stored with."""
    get_estimation(connection, number)
    event = sealing_event(connection, number)
    if (
        not event
        or hash_event(event) != event["event_hash"]
        or any(seal_findings(connection, event))
    ):
        raise TirageError(
            f"Estimation {number} was not approved: it is not as it was stored. "
            "`tirage verify --all` names what was changed."
        )
    digest = str(event["event_hash"])
    if wanted := _unexpected(digest, expect, "estimation"):
        raise InputError(
            f"Estimation {number} was not approved: its hash is {digest}, not {wanted}. The report "
            "that you read is of another estimation, or of another store. `tirage report "
            f"--estimation {number}` describes this one."
        )
    return digest


def _approve_estimation(connection: Connection, row: Record) -> EstimationApprovalDocument:
    number = row["estimation_id"]
    estimation = get_estimation(connection, number)
    if estimation["status"] != "current":
        raise InputError(
            f"Estimation {number} was not approved, because {why_not_current(estimation)}. "
            "Estimate again, and approve the new estimation. `tirage estimations` lists them."
        )
    is_new = not estimation_approvals_of(connection, **row)
    if is_new:
        append_event(
            connection,
            "approval",
            approval_id=write_estimation_approval(connection, row),
            estimation_id=number,
            reason=row["note"],
            operator=row["operator"],
        )
        will_store(connection, f"the approval of estimation {number}")
    (approval,) = estimation_approvals_of(connection, **row)
    (event,) = list_events(connection, kind="approval", approval_id=approval["approval_id"])
    stored = map(Finding.from_row, estimation["findings"] or ())
    findings = [each for each in stored if each.level is Level.BIAS or each.kind == "no_population"]
    findings += rival_findings(connection, number)
    return {
        "approval_id": approval["approval_id"],
        "estimation_id": number,
        "title": title_of(question_of(connection, estimation)),
        "created": is_new,
        "estimation_hash": approval["estimation_hash"],
        "note": approval["note"],
        "operator": approval["operator"],
        "approved_at": approval["approved_at"],
        "event_id": event["event_id"],
        "event_hash": event["event_hash"],
        "findings": [finding.row() for finding in findings],
    }


def _approve(
    connection: Connection, year: int, note: str | None, operator: str, expect: str | None
) -> ApprovalDocument:
    before = year_approval(connection, year)
    digest = sample_hash(connection, before.sample)
    if wanted := _unexpected(digest, expect, "sample"):
        raise InputError(
            f"{year} was not approved: its sample hash is {digest}, not {wanted}. Either the "
            f"sample has changed, or that is another hash. `tirage report --year {year}` "
            "describes the sample as it stands."
        )
    same = [
        approval
        for approval in before.approvals
        if (approval.sample_hash, approval.operator, approval.note) == (digest, operator, note)
    ]
    is_new = bool(before.unapproved) or not same
    if is_new:
        hashes = before.sample.result_hashes(connection)
        number = write_approval(connection, year, hashes, digest, note, operator)
        append_event(connection, "approval", approval_id=number)
        will_store(connection, f"the approval of {year}")
        (approval,) = find_approvals(connection, approval_id=number)
    else:
        approval = same[-1]
    (event,) = list_events(connection, kind="approval", approval_id=approval.approval_id)
    totals = year_totals(connection, year=year)[year]
    return {
        "approval_id": approval.approval_id,
        "year": year,
        "created": is_new,
        "sample_hash": digest,
        "run_ids": [run.run_id for run in before.sample.runs],
        "municipalities": totals.municipalities,
        "newly_approved": before.unapproved,
        "sample_size": totals.sample_size,
        "postponed": year in postponed_years(connection),
        "note": approval.note,
        "operator": approval.operator,
        "approved_at": approval.approved_at,
        "event_id": event["event_id"],
        "event_hash": event["event_hash"],
    }


def _checked_note(note: str | None) -> str | None:
    if note is None:
        return None
    if "\0" in note or note != note.encode(errors="replace").decode():
        raise InputError("The note holds a character that is not text. Type it again.")
    return note.strip() or None


def _unexpected(digest: str, expect: str | None, kind: str) -> str | None:
    """The hash that was expected, unless it is the start of `digest`."""
    if expect is None:
        return None
    wanted = expect.strip().lower()
    if len(wanted) < SHORTEST_HASH:
        raise InputError(f"--expect needs at least {SHORTEST_HASH} characters of the {kind} hash.")
    return None if digest.startswith(wanted) else wanted
