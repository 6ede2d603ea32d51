"""What the store says of its frames."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sqlalchemy as sa

from tirage_pipeline.store.frame_tables import frame_groups, frame_municipalities, frames
from tirage_pipeline.store.records import Record, is_id, records, view
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError


@dataclass(frozen=True)
class Frame:
    """A frozen register: its row of the table `frames`."""

    frame_id: int
    content_hash: str
    assignment_hash: str
    source: str
    stored_design: dict[str, Any]
    seed: int
    rows_read: int
    addresses: int
    out_of_scope: int
    set_aside: int
    dwellings: int
    municipalities: int
    changes: dict[str, Any] | None
    notes: list[str]
    versions: dict[str, str]
    operator: str
    imported_at: str
    flow_run_id: str | None

    @cached_property
    def design(self) -> Design:
        """Validated on first use, so that `verify` can still describe a frame that was edited."""
        return Design.model_validate(self.stored_design)


def list_frames(connection: sa.Connection) -> list[Record]:
    return records(connection, view("v_frames").order_by(sa.column("frame_id")))


def latest_frame_id(connection: sa.Connection) -> int | None:
    return connection.scalar(sa.select(sa.func.max(frames.c.frame_id)))


def get_frame(connection: sa.Connection, frame_id: int | None = None) -> Frame:
    """A frame's row; the latest frame's for None."""
    latest = latest_frame_id(connection)
    if latest is None:
        raise InputError(
            "The store holds no frame. Import one with `tirage import`, give the design a "
            "[source], or name another store with --db."
        )
    wanted = latest if frame_id is None else int(frame_id)
    query = sa.select(frames).where(frames.c.frame_id == wanted)
    if not (found := is_id(wanted) and records(connection, query)):
        raise InputError(f"There is no frame {frame_id}. `tirage frames` lists them.")
    (row,) = found
    return Frame(stored_design=row.pop("design"), **row)


def municipality_totals(
    connection: sa.Connection, frame_id: int, column: str = "dwellings"
) -> dict[str, int]:
    """`dwellings`, `addresses` (in scope) or `out_of_scope` for each municipality of a frame."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c[column]).where(table.c.frame_id == frame_id)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def group_sizes(connection: sa.Connection, frame_id: int, group: int) -> dict[str, int]:
    """The addresses in scope of one rotation group, for each municipality of a frame."""
    query = sa.select(frame_groups.c.municipality, frame_groups.c.addresses).where(
        frame_groups.c.frame_id == frame_id, frame_groups.c.rotation_group == group
    )
    return {row[0]: row[1] for row in connection.execute(query)}


def last_seen(connection: sa.Connection, before: int) -> dict[str, sa.Row[Any]]:
    """Each municipality ever imported before a frame, as its latest frame had it."""
    table = frame_municipalities
    columns = ("municipality", "frame_id", "addresses", "out_of_scope", "dwellings")
    query = sa.select(*table.c[columns]).where(table.c.frame_id < before).order_by(table.c.frame_id)
    return {row.municipality: row for row in connection.execute(query)}
