"""The approval of a year's sample."""

from tirage_pipeline.audit.documents import ApprovalDocument
from tirage_pipeline.execution.cancellation import cancellable, will_store
from tirage_pipeline.runs.approval import sample_hash, year_approval
from tirage_pipeline.store.approvals import find_approvals, write_approval
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.log import append_event, list_events
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.runs import RUNS_LOCK, postponed_years
from tirage_pipeline.store.year_sample import require_sample, year_totals
from tirage_schemas.errors import InputError

SHORTEST_HASH = 8


@cancellable()
def approve(
    year: int, note: str | None = None, *, expect: str | None = None, db: StoreLike = None
) -> ApprovalDocument:
    """Record who approved a year's sample as it stands, with its reruns and amendments.

    The approver is TIRAGE_OPERATOR, else the account's name. Afterwards a rerun or a withdrawal
    needs `override_approval`, and an amendment awaits another approval.

    Args:
        year: The survey year.
        note: Words for the record, such as the minute of a meeting.
        expect: The sample hash of the report that was read, or its first 8 characters or more.
            The approval is refused if the sample has changed since.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage approve --json` prints. The same approval, repeated, is stored once.
    """
    year = int(year)
    note = _checked_note(note)
    operator = Author().name
    with Store(db) as store:
        with store.read() as connection:
            require_sample(connection, year)
        with store.write(lock=RUNS_LOCK) as connection:
            require_sample(connection, year)  # It may have been withdrawn while we waited.
            return _approve(connection, year, note, operator, expect)


def _approve(
    connection: Connection, year: int, note: str | None, operator: str, expect: str | None
) -> ApprovalDocument:
    before = year_approval(connection, year)
    digest = sample_hash(connection, before.sample)
    if expect is not None:
        _check_expected(year, digest, expect)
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


def _check_expected(year: int, digest: str, expect: str) -> None:
    wanted = expect.strip().lower()
    if len(wanted) < SHORTEST_HASH:
        raise InputError(f"--expect needs at least {SHORTEST_HASH} characters of the sample hash.")
    if not digest.startswith(wanted):
        raise InputError(
            f"{year} was not approved: its sample hash is {digest}, not {wanted}. Either the "
            f"sample has changed, or that is another hash. `tirage report --year {year}` "
            "describes the sample as it stands."
        )
