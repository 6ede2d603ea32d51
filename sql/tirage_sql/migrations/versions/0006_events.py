"""Approvals, and the log of events, which starts from what the store already holds."""

import heapq
from typing import Any

import sqlalchemy as sa
from alembic import op

from tirage_sql.seals import EVENT_FIELDS, NO_EVENT, canonical_time, hash_event, seal_event

revision = "0006"
down_revision = "0005"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Time = sa.DateTime(timezone=True)

# The tables in which a store of an earlier format can have rows by now.
_TABLES = (
    "frames",
    "frame_municipalities",
    "frame_groups",
    "departed_addresses",
    "set_aside_rows",
    "runs",
    "run_municipalities",
    "strata",
    "supersessions",
    "estimations",
    "estimation_samples",
    "estimates",
)
_PAST = (
    """SELECT 'import' AS kind, imported_at AS occurred_at, operator, frame_id
    FROM frames ORDER BY frame_id""",
    """SELECT CASE WHEN parent_run_id IS NULL THEN 'draw' ELSE 'rerun' END AS kind,
        completed_at AS occurred_at, operator, year, frame_id, run_id, reason
    FROM runs WHERE state = 'complete' ORDER BY publication""",
    """SELECT 'estimation' AS kind, estimated_at AS occurred_at, operator, last_year AS year,
        estimation_id
    FROM estimations ORDER BY estimation_id""",
)


def upgrade() -> None:
    op.create_table(
        "approvals",
        sa.Column("approval_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("year", sa.Integer, nullable=False),
        sa.Column("sample_hash", sa.Text, nullable=False),
        sa.Column("note", sa.Text),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("approved_at", Time, nullable=False),
    )
    op.create_table(
        "approved_samples",
        sa.Column("approval_id", sa.Integer, sa.ForeignKey("approvals.approval_id")),
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.run_id")),
        sa.Column("municipality", Code),
        sa.Column("result_hash", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("approval_id", "run_id", "municipality"),
        sqlite_with_rowid=False,
    )
    op.create_index("approved_samples_by_run", "approved_samples", ["run_id", "municipality"])
    events = op.create_table(
        "events",
        sa.Column("event_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("occurred_at", Time, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("year", sa.Integer),
        sa.Column("frame_id", sa.Integer),
        sa.Column("run_id", sa.Integer),
        sa.Column("estimation_id", sa.Integer),
        sa.Column("approval_id", sa.Integer),
        sa.Column("reason", sa.Text),
        sa.Column("overridden_approval_id", sa.Integer),
        sa.Column("reconstructed", sa.Boolean, nullable=False),
        sa.Column("previous_hash", sa.Text, nullable=False),
        sa.Column("event_hash", sa.Text, nullable=False),
        sa.Column("seals", sa.Text, nullable=False),
    )
    _start_log(op.get_bind(), events)


def _start_log(connection: sa.Connection, events: sa.Table) -> None:
    past = _past_events(connection)
    if not past:
        return
    # The tables as they are now: those of the code may have columns that a later migration adds.
    # The schema may hold other people's tables too.
    stored = sa.MetaData()
    stored.reflect(connection, only=lambda name, _: name in _TABLES)
    previous = NO_EVENT
    for number, known in enumerate(past, 1):
        event = dict.fromkeys(EVENT_FIELDS) | known
        event.update(event_id=number, reconstructed=True, previous_hash=previous)
        event["seals"] = seal_event(connection, event, stored.tables.values())
        previous = hash_event(event | {"occurred_at": canonical_time(event["occurred_at"])})
        connection.execute(events.insert(), event | {"event_hash": previous})


def _past_events(connection: sa.Connection) -> list[dict[str, Any]]:
    """In the order of their times. Within a kind, the store's own order wins over the clocks."""
    queues = []
    for query in _PAST:
        rows = connection.execute(sa.text(query).columns(occurred_at=Time)).mappings()
        queues.append([dict(row) for row in rows])
    return list(heapq.merge(*queues, key=lambda event: canonical_time(event["occurred_at"])))
