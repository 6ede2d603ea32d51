"""Check the log against itself, and the store's rows against the log."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.event_tables import events
from tirage_pipeline.store.events import read_events
from tirage_pipeline.store.run_tables import runs
from tirage_pipeline.store.tables import metadata
from tirage_schemas.words import counted
from tirage_sql import seals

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


def distinct_along_key(
    connection: sa.Connection, column: sa.Column[Any], *conditions: sa.ColumnElement[bool]
) -> Sequence[Any]:
    """Step from one value to the next in a table's key, where DISTINCT would read every row."""
    least = sa.select(sa.func.min(column)).where(*conditions)
    steps = sa.select(least.scalar_subquery().label("value")).cte("steps", recursive=True)
    following = least.where(column > steps.c.value).correlate(steps).scalar_subquery()
    steps = steps.union_all(sa.select(following).where(steps.c.value.is_not(None)))
    return connection.scalars(sa.select(steps.c.value).where(steps.c.value.is_not(None))).all()
