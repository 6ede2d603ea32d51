"""Read from frames what estimation needs: totals by group and district, and where addresses are."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frame_tables import (
    frame_addresses,
    frame_groups,
    frame_municipalities,
    frames,
    is_active,
)

_BATCH_ROWS = 250_000


class Totals(NamedTuple):
    """Of the addresses in scope."""

    addresses: int
    dwellings: int


def addresses_moved(connection: Connection, first: int, last: int) -> bool:
    """Whether an import after frame `first`, up to `last`, gave an address another municipality."""
    query = sa.select(frames.c.changes).where(
        frames.c.frame_id.between(first + 1, last), is_active(frames.c.frame_id)
    )
    return any(changes and changes["moved"] for changes in connection.scalars(query))


def frame_batches(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str],
    columns: Sequence[str] = (),
    groups: Collection[int] | None = None,
    *,
    arrivals_only: bool = False,
) -> Iterator[pa.Table]:
    """address_id, municipality and `columns` of a frame, out-of-scope addresses included.

    `arrivals_only` keeps those in scope that joined after their municipality's first frame.
    """
    frame = frame_addresses.c
    query = sa.select(*frame[("address_id", "municipality", *columns)])
    query = query.where(frame.frame_id == frame_id)
    if groups is not None:
        query = query.where(frame.rotation_group.in_(sorted(groups)))
    if arrivals_only:
        query = query.where(frame.late_arrival, frame.dwellings > 0)
    for batch in _batches(connection, frame_id, municipalities):
        rows = read_rows(connection, query.where(frame.municipality.in_(batch)))
        if len(rows):
            yield rows


def group_totals(connection: Connection, frame_id: int) -> dict[tuple[str, int], Totals]:
    """By municipality and rotation group."""
    columns = frame_groups.c["municipality", "rotation_group", "addresses", "dwellings"]
    query = sa.select(*columns).where(frame_groups.c.frame_id == frame_id)
    return {(row[0], row[1]): Totals(row[2], row[3]) for row in connection.execute(query)}


def district_totals(
    connection: Connection,
    frame_id: int,
    municipalities: Collection[str],
    group: int | None = None,
) -> dict[tuple[str, str], Totals]:
    """By municipality and district, in one group or in all. "" stands for no district."""
    frame = frame_addresses.c
    query = (
        sa.select(frame.municipality, frame.district, sa.func.count(), sa.func.sum(frame.dwellings))
        .where(frame.frame_id == frame_id, frame.dwellings > 0)
        .group_by(frame.municipality, frame.district)
    )
    if group is not None:
        query = query.where(frame.rotation_group == group)
    totals = {}
    for batch in _batches(connection, frame_id, municipalities):
        for row in connection.execute(query.where(frame.municipality.in_(batch))):
            totals[row[0], row[1] or ""] = Totals(row[2], int(row[3]))
    return totals


def _batches(
    connection: Connection, frame_id: int, municipalities: Collection[str]
) -> list[list[str]]:
    whole = frame_municipalities.c
    wanted = set(municipalities)
    query = sa.select(whole.municipality, whole.addresses + whole.out_of_scope)
    found = connection.execute(query.where(whole.frame_id == frame_id))
    return cut_batches({name: size for name, size in found if name in wanted}, _BATCH_ROWS)
