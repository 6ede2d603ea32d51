"""Frames: their records, their totals by municipality and group, and their withdrawal.

Nothing here reads an address, so `status` needs no Arrow. The addresses are in `addresses`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict, cast

import sqlalchemy as sa

from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.provenance import Author, now
from tirage_pipeline.store.records import (
    Record,
    Rows,
    is_id,
    next_number,
    records,
    rows_of_municipalities,
    view,
)
from tirage_pipeline.store.schema import (
    frame_blocks,
    frame_groups,
    frame_moves,
    frame_municipalities,
    frame_withdrawals,
    frames,
    is_active,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, option

FRAMES_LOCK = "frames"
"""Held by whoever imports or withdraws a frame."""

Regime = Literal["counted", "sampled"]


class FrameCounts(TypedDict):
    """What a register came to, from its rows to its addresses."""

    source: str
    """The register's name: its file, table or query, without a password."""
    rows_read: int
    """The sum of `addresses`, `out_of_scope`, `set_aside`, `rows_filtered` and `rows_merged`."""
    addresses: int
    """Addresses in scope: those with at least one dwelling."""
    out_of_scope: int
    """Addresses with no dwelling. They keep a rotation group, and are never drawn."""
    set_aside: int
    """Invalid rows that were left out, which `v_set_aside` lists."""
    rows_filtered: int
    """Rows that `[rows] where` left out."""
    rows_merged: int
    """Rows that `[rows] per` added to another row of their address."""
    dwellings: int
    """The dwellings of all addresses, without those of the rows set aside."""
    dwellings_set_aside: int | None
    """The dwellings of the rows set aside, where readable. None if they were not counted."""
    municipalities: int
    """How many municipalities have an address in the frame, in scope or not."""
    seed: int
    """The seed that dealt the rotation groups of addresses that had none."""
    content_hash: str
    """The hash of what the register said, whatever its format and the order of its rows."""


class FrameRow(FrameCounts):
    """A frame, withdrawn or not, as the view `v_frames` gives it."""

    frame_id: int
    """The number by which draws, corrections and exports name it. Imports count up from 1."""
    operator: str
    """Who imported it: TIRAGE_OPERATOR, else the name of the account."""
    imported_at: str
    """When it was imported, in ISO 8601 and UTC."""
    flow_run_id: str | None
    """The Prefect flow run that imported it, or None for an import without Prefect."""
    status: Literal["active", "withdrawn"]
    """A withdrawn frame stays on record, and plays no part in later work."""
    withdrawal_reason: str | None
    """The reason that was given for withdrawing it. None while it is active."""
    withdrawn_by: str | None
    """The operator who withdrew it. None while it is active."""
    withdrawn_at: str | None
    """When it was withdrawn, in ISO 8601 and UTC. None while it is active."""


class FrameChanges(TypedDict):
    """How a frame differs from what the store knew of its municipalities."""

    added: int
    """Addresses that no earlier frame of the store held."""
    returned: int
    """Addresses that had gone, and came back to their rotation group."""
    removed: int
    """Addresses that have gone from the municipalities that the frame holds."""
    moved: int
    """Known addresses that are now in another municipality."""
    resized: int
    """Known addresses with another number of dwellings."""
    regrouped: int
    """Known addresses that the register's own column puts in another rotation group."""
    new_municipalities: list[str]
    """The codes of the municipalities that no earlier frame held."""
    absent_municipalities: list[str]
    """The municipalities of the last frame, or of the last survey, that this frame lacks."""
    drift: list[str]
    """A sentence for each municipality whose dwellings moved past `max_dwelling_change`."""
    redealt: NotRequired[int]
    """Known addresses to which `[small_municipalities]` gives another regime or group, if any."""
    regimes: NotRequired[dict[str, Regime]]
    """The new regime of each municipality that changes regime with this frame, if any does."""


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
        return [Finding.stored(**fields) for fields in self.stored_concerns]


class LastSeen(NamedTuple):
    """A municipality, as the latest frame that holds it has it."""

    frame_id: int
    addresses: int
    out_of_scope: int
    dwellings: int

    @property
    def rows(self) -> int:
        return self.addresses + self.out_of_scope


class Totals(NamedTuple):
    """The addresses in scope of a rotation group or a district, and their dwellings."""

    addresses: int
    dwellings: int


class Hashes(NamedTuple):
    """A municipality is unchanged from one frame to another if both of these are."""

    content: str
    """Of what the register said."""
    assignment: str
    """Of each address's rotation group, whether it arrived late, and whether it is counted."""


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
            "[source], or name another store with " + option("db") + "."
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


def has_changes(
    connection: Connection, change: Literal["moved", "regrouped"], frame_ids: Collection[int]
) -> bool:
    """Whether an import, even a withdrawn one, counted such a change between some frames."""
    later = frames.c.frame_id.between(min(frame_ids) + 1, max(frame_ids))
    counts = connection.scalars(sa.select(frames.c.changes).where(later))
    # A change of regime moves addresses between groups, as a register's own column does.
    keys = ("regrouped", "redealt") if change == "regrouped" else (change,)
    return any(changes and changes.get(key) for changes in counts for key in keys)


def regime_changes(connection: Connection, frame_ids: Collection[int]) -> set[str]:
    """The municipalities that changed regime after the first of some frames, and up to the last.

    Each has the code that it had then. A withdrawn frame has changed nothing.
    """
    column = frame_municipalities.c
    query = sa.select(column.municipality).where(
        column.frame_id.between(min(frame_ids) + 1, max(frame_ids)),
        column.regime_change.is_not(None),
        is_active(column.frame_id),
    )
    return set(connection.scalars(query))


def last_regime_changes(connection: Connection) -> dict[str, int]:
    """The municipalities that have changed regime, each with the last frame that changed it."""
    column = frame_municipalities.c
    query = sa.select(column.municipality, column.frame_id).order_by(column.frame_id)
    query = query.where(column.regime_change.is_not(None), is_active(column.frame_id))
    return {row.municipality: row.frame_id for row in connection.execute(query)}


def municipality_totals(
    connection: Connection, frame_id: int, column: str = "dwellings"
) -> dict[str, int]:
    """`dwellings`, `addresses` (in scope) or `out_of_scope` for each municipality of a frame."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c[column]).where(table.c.frame_id == frame_id)
    return dict(sorted((row[0], row[1]) for row in connection.execute(query)))


def municipality_rows(
    connection: Connection, frame_id: int, municipalities: Collection[str] | None = None
) -> dict[str, int]:
    """The addresses, in scope or not, of those of some municipalities that a frame holds."""
    column = frame_municipalities.c
    query = sa.select(column.municipality, column.addresses + column.out_of_scope)
    query = query.where(column.frame_id == frame_id)
    rows = rows_of_municipalities(connection, query, column.municipality, municipalities)
    return dict(sorted((row[0], row[1]) for row in rows))


def municipality_hashes(
    connection: Connection, frame_id: int, municipalities: Sequence[str] | None = None
) -> dict[str, Hashes]:
    table = frame_municipalities
    query = sa.select(*table.c["municipality", "content_hash", "assignment_hash"])
    query = query.filter_by(frame_id=frame_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: Hashes(row.content_hash, row.assignment_hash) for row in rows}


def size_counts(
    connection: Connection, frame_id: int, municipalities: Sequence[str]
) -> dict[str, dict[int, int]]:
    """For each municipality that the frame holds, its sampled addresses by number of dwellings."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c.size_counts).filter_by(frame_id=frame_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: dict(row.size_counts) for row in sorted(rows)}


def last_seen(connection: Connection, before: int) -> dict[str, LastSeen]:
    """Each municipality imported before a frame, as its latest frame had it, withdrawals aside."""
    table = frame_municipalities
    query = (
        sa.select(table.c.municipality, *table.c[LastSeen._fields])
        .where(table.c.frame_id < before, is_active(table.c.frame_id))
        .order_by(table.c.frame_id)
    )
    return {row[0]: LastSeen(*row[1:]) for row in connection.execute(query)}


def last_groups(connection: Connection, seen: Mapping[str, LastSeen]) -> Rows:
    """Some municipalities' rows of frame_groups in their latest frame, each with its `region`."""
    table = frame_municipalities
    query = sa.select(frame_groups, table.c.region).where(
        table.c.frame_id == frame_groups.c.frame_id,
        table.c.municipality == frame_groups.c.municipality,
    )
    for frame_id in sorted({last.frame_id for last in seen.values()}):
        codes = sorted(code for code, last in seen.items() if last.frame_id == frame_id)
        of_frame = query.where(table.c.frame_id == frame_id)
        yield from rows_of_municipalities(connection, of_frame, table.c.municipality, codes)


def balanced_by_district(connection: Connection) -> set[str]:
    """The municipalities whose rotation groups were balanced within their districts."""
    table = frame_municipalities
    query = sa.select(table.c.municipality).where(
        table.c.dealt_by_district, is_active(table.c.frame_id)
    )
    return set(connection.scalars(query))


def group_count(connection: Connection, frame_id: int) -> int:
    """The number of rotation groups. Each municipality has a row for each, so any one tells."""
    column = frame_groups.c
    query = sa.select(column.rotation_group).where(column.frame_id == frame_id)
    last_first = query.order_by(column.municipality.desc(), column.rotation_group.desc())
    return connection.scalar(last_first.limit(1)) or 0


def group_sizes(connection: Connection, frame_id: int, group: int) -> dict[str, int]:
    """The addresses in scope of one rotation group, for each municipality of a frame."""
    query = sa.select(frame_groups.c.municipality, frame_groups.c.addresses).where(
        frame_groups.c.frame_id == frame_id, frame_groups.c.rotation_group == group
    )
    return {row[0]: row[1] for row in connection.execute(query)}


def group_totals(
    connection: Connection, frame_id: int, municipalities: Sequence[str] | None = None
) -> dict[tuple[str, int], Totals]:
    """By municipality and rotation group."""
    columns = frame_groups.c["municipality", "rotation_group", "addresses", "dwellings"]
    query = sa.select(*columns).where(frame_groups.c.frame_id == frame_id)
    rows = rows_of_municipalities(connection, query, frame_groups.c.municipality, municipalities)
    return {(row[0], row[1]): Totals(row[2], row[3]) for row in rows}


class RegimeTotals(NamedTuple):
    """A municipality's groups, in order."""

    sampled: list[Totals]
    counted: list[Totals]


def regime_totals(
    connection: Connection, frame_id: int, municipalities: Sequence[str] | None = None
) -> dict[str, RegimeTotals]:
    query = sa.select(frame_groups).filter_by(frame_id=frame_id).order_by(*frame_groups.primary_key)
    found: dict[str, RegimeTotals] = {}
    rows = rows_of_municipalities(connection, query, frame_groups.c.municipality, municipalities)
    for _, code, _, addresses, dwellings, *counted in rows:
        if code not in found:
            found[code] = RegimeTotals([], [])
        found[code].sampled.append(Totals(addresses - counted[0], dwellings - counted[1]))
        found[code].counted.append(Totals(*counted))
    return found


def has_counted(connection: Connection, frame_ids: Collection[int]) -> bool:
    column = frame_groups.c
    found = sa.exists().where(column.frame_id.in_(frame_ids), column.counted_addresses > 0)
    return bool(connection.scalar(sa.select(found)))


def counted_codes(connection: Connection, frame_id: int) -> set[str]:
    """The municipalities of a frame that have counted addresses, and no sampled one."""
    column = frame_groups.c
    query = (
        sa.select(column.municipality).filter_by(frame_id=frame_id).group_by(column.municipality)
    )
    sampled = sa.func.sum(column.addresses - column.counted_addresses)
    return set(connection.scalars(query.having(sampled == 0, sa.func.sum(column.addresses) > 0)))


def regions_of(connection: Connection, codes: Mapping[int, Sequence[str]]) -> dict[str, str | None]:
    """The regions of the municipalities that some frames hold."""
    column = frame_municipalities.c
    found: dict[str, str | None] = {}
    for frame_id, own in codes.items():
        query = sa.select(column.municipality, column.region).filter_by(frame_id=frame_id)
        rows = rows_of_municipalities(connection, query, column.municipality, own)
        found |= {row.municipality: row.region for row in rows}
    return found


def write_frame(
    connection: Connection, frame: Frame, municipalities: Sequence[Record], groups: Sequence[Record]
) -> None:
    """The frame's own row, and those of its municipalities and their rotation groups."""
    # `status` reads frames, and must start without Arrow.
    import pyarrow as pa

    from tirage_pipeline.store.backends.bulk import write_rows

    row = asdict(frame)
    del row["status"]
    row["design"] = row.pop("stored_design")
    row["concerns"] = row.pop("stored_concerns")
    row["imported_at"] = datetime.fromisoformat(frame.imported_at)
    connection.execute(frames.insert(), row)
    owner = {"frame_id": frame.frame_id}
    connection.execute(frame_municipalities.insert().values(owner), municipalities)
    write_rows(connection, frame_groups, pa.Table.from_pylist(groups), **owner)


def write_moves(
    connection: Connection, frame_id: int, moves: Mapping[tuple[str, str], int]
) -> None:
    """`moves` counts addresses by the municipality that they left and the one that they joined."""
    rows = [
        {"source": source, "destination": destination, "frame_id": frame_id, "addresses": count}
        for (source, destination), count in sorted(moves.items())
    ]
    if rows:
        connection.execute(frame_moves.insert(), rows)


def read_moves(connection: Connection, frame_id: int) -> dict[tuple[str, str], int]:
    query = sa.select(*frame_moves.c["source", "destination", "addresses"])
    rows = connection.execute(query.where(frame_moves.c.frame_id == frame_id))
    return {(row[0], row[1]): row[2] for row in rows}


def trading_pairs(connection: Connection, frame_ids: Collection[int]) -> list[tuple[str, str]]:
    """The municipalities that `has_changes` would find moves between, the giver first."""
    later = frame_moves.c.frame_id.between(min(frame_ids) + 1, max(frame_ids))
    query = sa.select(*frame_moves.c["source", "destination"]).where(later).distinct()
    return [(row[0], row[1]) for row in connection.execute(query)]


def refresh_frame_statistics(store: Store) -> None:
    store.refresh_statistics(frame_blocks, frame_municipalities, frame_groups, frame_moves)


def write_withdrawal(connection: Connection, frame_id: int, reason: str, author: Author) -> None:
    row = {
        "frame_id": frame_id,
        "reason": reason,
        "operator": author.name,
        "withdrawn_at": now(),
        "flow_run_id": author.flow_run_id,
    }
    connection.execute(frame_withdrawals.insert(), row)
