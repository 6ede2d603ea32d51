"""The log: one event for each thing done to the store, chained by hashes.

An event seals the rows that were written with it, as `tirage_sql.seals` lays down. The second half
of this module checks the log against itself, and the store's rows against the log.
"""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypedDict, cast

import sqlalchemy as sa

from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import distinct_along_key
from tirage_pipeline.store.schema import approvals, estimations, events, frames, metadata, runs
from tirage_schemas.words import counted
from tirage_sql import seals

Kind = Literal["import", "draw", "rerun", "amendment", "withdrawal", "approval", "estimation"]

_LOG_LOCK = zlib.crc32(b"tirage events")
# What an event repeats from the row of its subject.
_FACTS = {
    "frame_id": sa.select(frames.c.operator),
    "run_id": sa.select(runs.c.operator, runs.c.year, runs.c.frame_id, runs.c.reason),
    "approval_id": sa.select(
        approvals.c.operator, approvals.c.year, approvals.c.note.label("reason")
    ),
    "estimation_id": sa.select(estimations.c.operator, estimations.c.last_year.label("year")),
}


class Event(TypedDict):
    """A row of v_events, without its seals."""

    event_id: int
    kind: Kind
    occurred_at: str
    operator: str
    year: int | None
    frame_id: int | None
    run_id: int | None
    estimation_id: int | None
    approval_id: int | None
    reason: str | None
    overridden_approval_id: int | None
    reconstructed: bool
    previous_hash: str
    event_hash: str


class Head(TypedDict):
    """The last event of the log. Whoever keeps it can tell later that the log was not rewritten."""

    event_id: int
    """Its number, which is the length of the log."""
    event_hash: str
    """Its hash, which depends on every event and every sealed row before it."""


def append_event(
    connection: sa.Connection,
    kind: Kind,
    *,
    frame_id: int | None = None,
    run_id: int | None = None,
    estimation_id: int | None = None,
    approval_id: int | None = None,
    reason: str | None = None,
    operator: str | None = None,
    overridden: int | None = None,
) -> int:
    """Seal the rows of one frame, run, estimation or approval, and log it. Returns the event's id.

    Call it last in the transaction that wrote them: from here to the commit, other writers wait.
    `reason` and `operator` are those of a withdrawal, or of an estimation's approval. Other events
    take them from their subject.
    `overridden` is the approval that a rerun or a withdrawal overrode.
    """
    event: dict[str, Any] = dict.fromkeys(seals.EVENT_FIELDS)
    event.update(kind=kind, reconstructed=False, overridden_approval_id=overridden)
    event.update(
        frame_id=frame_id, run_id=run_id, estimation_id=estimation_id, approval_id=approval_id
    )
    subject = seals.subject_of(event)
    # The approval or the withdrawal of a figure has no year, which would pass it off as a sample's.
    is_about_figures = estimation_id is not None and kind != "estimation"
    if not is_about_figures:
        facts = _FACTS[subject].where(sa.column(subject) == event[subject])
        event.update(connection.execute(facts).mappings().one())
    if kind == "withdrawal" or is_about_figures:
        event.update(reason=reason, operator=Author(operator).name)
    event["seals"] = seals.seal_event(connection, event, metadata.tables.values())

    # SQLite has one writer at a time anyway.
    if connection.dialect.name == "postgresql":
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_LOG_LOCK)))
    head = log_head(connection)
    event["event_id"] = head["event_id"] + 1 if head else 1
    event["previous_hash"] = head["event_hash"] if head else seals.NO_EVENT
    moment = now()
    event["event_hash"] = seals.hash_event(event | {"occurred_at": seals.canonical_time(moment)})
    connection.execute(events.insert(), event | {"occurred_at": moment})
    return int(event["event_id"])


def log_head(connection: sa.Connection) -> Head | None:
    """None for a store in which nothing was done yet."""
    query = sa.select(events.c.event_id, events.c.event_hash).order_by(events.c.event_id.desc())
    last = connection.execute(query.limit(1)).first()
    return None if last is None else Head(event_id=last.event_id, event_hash=last.event_hash)


def list_events(connection: sa.Connection, **equal: int | str) -> list[Event]:
    """The events with these values, oldest first."""
    columns = [column for column in events.c if column.name != "seals"]
    return [cast(Event, row) for row in read_events(connection, columns, **equal)]


def read_events(
    connection: sa.Connection, columns: list[sa.Column[Any]], **equal: int | str
) -> list[dict[str, Any]]:
    """Rows of the log in the form that is hashed, whatever an edit has put in them."""
    filters = [events.c[name] == value for name, value in equal.items()]
    query = sa.select(*map(seals.as_stored, columns)).where(*filters).order_by(events.c.event_id)
    return [
        {
            column.name: seals.canonical(column, [value])[0]
            for column, value in zip(columns, row, strict=True)
        }
        for row in connection.execute(query)
    ]


StoredEvent = Mapping[str, Any]
"""A whole row of the log, in which an edit may have put anything."""

# Where a run has rows before it is published.
_DRAFT_TABLES = ("runs", "run_municipalities", "strata", "units")


class Subject(NamedTuple):
    """What an event is about."""

    column: str
    number: Any

    def __str__(self) -> str:
        return f"{self.column.removesuffix('_id')} {self.number}"


class Breach(NamedTuple):
    subject: Subject
    table: str
    problem: str


def stored_events(connection: sa.Connection) -> list[StoredEvent]:
    return list(read_events(connection, list(events.c)))


def subject_of(event: StoredEvent) -> Subject | None:
    """None for an event that was edited out of shape, which the chain reports."""
    try:
        column = seals.subject_of(event)
    except KeyError:
        return None
    return Subject(column, event[column]) if isinstance(event[column], int) else None


def chain_findings(log: Sequence[StoredEvent]) -> Iterator[Breach]:
    last_id = 0
    last_hash = seals.NO_EVENT
    for event in log:
        number = event["event_id"]
        subject = Subject("event_id", number)
        if seals.hash_event(event) != event["event_hash"]:
            yield Breach(subject, events.name, "the event was edited: it does not have its hash")
        if number != last_id + 1:
            yield Breach(subject, events.name, f"the log lacks event {last_id + 1} before it")
        elif event["previous_hash"] != last_hash:
            yield Breach(subject, events.name, "the event does not follow from the one before")
        last_id = number
        last_hash = event["event_hash"]


def seal_findings(connection: sa.Connection, event: StoredEvent) -> Iterator[Breach]:
    """How the rows that an event sealed have changed since."""
    subject = subject_of(event)
    if subject is None or seals.hash_event(event) != event["event_hash"]:
        return  # Its seals prove nothing, and the chain says so.
    sealed: dict[str, seals.Seal] = json.loads(event["seals"])
    for owner in seals.sealed_by(event, metadata.tables.values()):
        table = owner.table
        before = sealed.get(table.name, seals.Seal(rows=0, columns={}))
        names = list(before["columns"]) or [owner.name]
        now = seals.seal_rows(connection, owner, subject.number, names)
        if now["rows"] != before["rows"]:
            problem = (
                f"the table {table.name} holds {counted(now['rows'], 'row')} of {subject}, where "
                f"event {event['event_id']} recorded {before['rows']:,}"
            )
            yield Breach(subject, table.name, problem)
        elif changed := [
            n for n, digest in before["columns"].items() if now["columns"][n] != digest
        ]:
            problem = (
                f"the table {table.name} was edited since event {event['event_id']}, "
                f"in {', '.join(changed)}"
            )
            yield Breach(subject, table.name, problem)


def sealing_event(connection: sa.Connection, estimation_id: int) -> StoredEvent | None:
    """The event that stored an estimation. Its hash depends on every row of it."""
    found = read_events(connection, list(events.c), kind="estimation", estimation_id=estimation_id)
    return found[0] if found else None


def unlogged_findings(connection: sa.Connection, log: Sequence[StoredEvent]) -> Iterator[Breach]:
    """Rows that no event accounts for, in any table."""
    logged = {(subject_of(event), event["kind"] == "withdrawal") for event in log}
    unfinished = set(unfinished_runs(connection))
    for table in metadata.tables.values():
        found = seals.owner_of(table)
        if table is events or found is None:
            continue
        column, owner = found
        is_withdrawal = seals.is_withdrawal_table(table)
        for number in _owners_in(connection, owner):
            subject = Subject(column, number)
            is_draft = subject in unfinished and table.name in _DRAFT_TABLES
            if (subject, is_withdrawal) not in logged and not is_draft:
                problem = f"the table {table.name} holds rows of {subject} that no event recorded"
                yield Breach(subject, table.name, problem)


def unfinished_runs(connection: sa.Connection) -> list[Subject]:
    """Runs that were never published, which no view shows and no event seals."""
    query = sa.select(runs.c.run_id).where(
        runs.c.state.in_(["pending", "abandoned"]), runs.c.publication.is_(None)
    )
    return [Subject("run_id", number) for number in sorted(connection.scalars(query))]


def _owners_in(connection: sa.Connection, owner: sa.Column[Any]) -> Sequence[Any]:
    if owner is owner.table.primary_key.columns[0]:
        return distinct_along_key(connection, owner)
    return connection.scalars(sa.select(seals.as_stored(owner)).distinct()).all()
