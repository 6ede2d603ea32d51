"""What the store says of its frames."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, cast

import sqlalchemy as sa

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frame_documents import FrameChanges, FrameRow
from tirage_pipeline.store.frame_tables import (
    frame_groups,
    frame_municipalities,
    frames,
    is_active,
)
from tirage_pipeline.store.records import is_id, next_number, records, view
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

FRAMES_LOCK = "frames"


@dataclass(frozen=True)
class Frame:
    """A frozen register: its row of the table `frames`, and whether it was withdrawn."""

    frame_id: int
    status: Literal["active", "withdrawn"]
    content_hash: str
    assignment_hash: str
    source: str
    stored_design: dict[str, Any]
    seed: int
    rows_read: int
    rows_filtered: int
    rows_merged: int
    addresses: int
    out_of_scope: int
    set_aside: int
    dwellings: int
    dwellings_set_aside: int | None
    """None where a release that did not count them set rows aside."""
    set_aside_by_municipality: dict[str, int]
    """The dwellings set aside, where their row had a usable municipality."""
    municipalities: int
    changes: FrameChanges | None
    notes: list[str]
    """They may quote the register."""
    stored_concerns: list[dict[str, Any]]
    versions: dict[str, str]
    operator: str
    imported_at: str
    flow_run_id: str | None

    @cached_property
    def design(self) -> Design:
        """Validated on first use, so that `verify` can still describe a frame that was edited."""
        return Design.model_validate(self.stored_design)

    @property
    def concerns(self) -> list[Finding]:
        """What needed attention at its import."""
        return [
            Finding(row["kind"], row["message"], row["municipalities"])
            for row in self.stored_concerns
        ]


class LastSeen(NamedTuple):
    """A municipality, as the latest frame that holds it has it."""

    frame_id: int
    addresses: int
    out_of_scope: int
    dwellings: int

    @property
    def rows(self) -> int:
        return self.addresses + self.out_of_scope


def list_frames(connection: Connection) -> list[FrameRow]:
    rows = records(connection, view("v_frames").order_by(sa.column("frame_id")))
    return cast(list[FrameRow], rows)


def frame_row(connection: Connection, frame_id: int) -> FrameRow:
    (row,) = records(connection, view("v_frames", frame_id=frame_id))
    return cast(FrameRow, row)


def next_frame_id(connection: Connection) -> int:
    return next_number(connection, frames.c.frame_id)


def latest_frame_id(connection: Connection) -> int | None:
    """The latest frame that was not withdrawn."""
    query = sa.select(sa.func.max(frames.c.frame_id)).where(is_active(frames.c.frame_id))
    return connection.scalar(query)


def get_frame(connection: Connection, frame_id: int | None = None) -> Frame:
    """A frame, even a withdrawn one. For None, the latest that was not withdrawn."""
    wanted = latest_frame_id(connection) if frame_id is None else int(frame_id)
    found = _find(connection, frames.c.frame_id == wanted) if wanted and is_id(wanted) else []
    if found:
        return found[0]
    if next_frame_id(connection) == 1:
        raise InputError(
            "The store holds no frame. Import one with `tirage import`, give the design a "
            "[source], or name another store with --db."
        )
    if frame_id is None:
        raise InputError("Every frame of the store was withdrawn. Import one with `tirage import`.")
    raise InputError(f"There is no frame {frame_id}. `tirage frames` lists them.")


def active_frame(connection: Connection, frame_id: int | None = None) -> Frame:
    """Like `get_frame`, for new work, which must not rest on a withdrawn frame."""
    frame = get_frame(connection, frame_id)
    if frame.status == "withdrawn":
        raise InputError(
            f"Frame {frame.frame_id} was withdrawn. Name another, which `tirage frames` lists, or "
            "import its register again."
        )
    return frame


def active_frames(connection: Connection, after: int = 0) -> list[Frame]:
    """The frames after frame `after` that were not withdrawn, oldest first."""
    return _find(connection, is_active(frames.c.frame_id) & (frames.c.frame_id > after))


def _find(connection: Connection, condition: sa.ColumnElement[bool]) -> list[Frame]:
    status = sa.case((is_active(frames.c.frame_id), "active"), else_="withdrawn")
    query = sa.select(frames, status.label("status")).where(condition).order_by(frames.c.frame_id)
    return [
        Frame(stored_design=row.pop("design"), stored_concerns=row.pop("concerns"), **row)
        for row in records(connection, query)
    ]


def municipality_totals(
    connection: Connection, frame_id: int, column: str = "dwellings"
) -> dict[str, int]:
    """`dwellings`, `addresses` (in scope) or `out_of_scope` for each municipality of a frame."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c[column]).where(table.c.frame_id == frame_id)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def content_hashes(connection: Connection, frame_id: int) -> dict[str, str]:
    """The hash of what the register said of each municipality of a frame."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c.content_hash).filter_by(frame_id=frame_id)
    return {row.municipality: row.content_hash for row in connection.execute(query)}


def group_sizes(connection: Connection, frame_id: int, group: int) -> dict[str, int]:
    """The addresses in scope of one rotation group, for each municipality of a frame."""
    query = sa.select(frame_groups.c.municipality, frame_groups.c.addresses).where(
        frame_groups.c.frame_id == frame_id, frame_groups.c.rotation_group == group
    )
    return {row[0]: row[1] for row in connection.execute(query)}


def last_seen(connection: Connection, before: int) -> dict[str, LastSeen]:
    """Each municipality imported before a frame, as its latest frame had it, withdrawals aside."""
    table = frame_municipalities
    query = (
        sa.select(table.c.municipality, *table.c[LastSeen._fields])
        .where(table.c.frame_id < before, is_active(table.c.frame_id))
        .order_by(table.c.frame_id)
    )
    return {row[0]: LastSeen(*row[1:]) for row in connection.execute(query)}


def balanced_by_district(connection: Connection) -> set[str]:
    """The municipalities whose rotation groups were balanced within their districts."""
    table = frame_municipalities
    query = sa.select(table.c.municipality).where(
        table.c.dealt_by_district, is_active(table.c.frame_id)
    )
    return set(connection.scalars(query))
