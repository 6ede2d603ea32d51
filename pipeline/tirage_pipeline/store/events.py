"""The log: one event for each thing done to the store, chained by hashes."""

import zlib
from typing import Any, Literal, TypedDict, cast

import sqlalchemy as sa

from tirage_pipeline.store.estimate_tables import estimations
from tirage_pipeline.store.event_tables import approvals, events
from tirage_pipeline.store.frame_tables import frames
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.run_tables import runs
from tirage_pipeline.store.tables import metadata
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
    `reason` and `operator` are those of a withdrawal; other events take them from their subject.
    `overridden` is the approval that a rerun or a withdrawal overrode.
    """
    event: dict[str, Any] = dict.fromkeys(seals.EVENT_FIELDS)
    event.update(kind=kind, reconstructed=False, overridden_approval_id=overridden)
    event.update(
        frame_id=frame_id, run_id=run_id, estimation_id=estimation_id, approval_id=approval_id
    )
    subject = seals.subject_of(event)
    facts = _FACTS[subject].where(sa.column(subject) == event[subject])
    event.update(connection.execute(facts).mappings().one())
    if kind == "withdrawal":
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
