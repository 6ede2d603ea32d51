"""What draws and amendments read: some municipalities of a frame or a run, by their keys."""

from collections.abc import Collection, Iterator, Sequence
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.frame_tables import frame_addresses, frame_municipalities, frames
from tirage_pipeline.store.run_tables import (
    SURVEYED_ARRIVAL,
    amended_addresses,
    run_municipalities,
    runs,
    stands,
    supersessions,
    units,
)
from tirage_pipeline.store.runs import rows_of_municipalities

# With the municipalities of a batch, this stays under the 999 parameters of an old SQLite.
_LISTED_IDS = 350
# Past this many ids, reading a municipality's group is quicker than seeking each id in it.
_SOUGHT_IDS = 1_000


def group_addresses(
    connection: sa.Connection,
    frame_id: int,
    rotation_group: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
) -> pa.Table:
    """The addresses in scope of one group, in a batch of municipalities."""
    table = frame_addresses
    query = sa.select(*(table.c[name] for name in columns)).where(
        table.c.frame_id == frame_id,
        table.c.municipality.in_(municipalities),
        table.c.rotation_group == rotation_group,
        table.c.dwellings > 0,
    )
    return read_rows(connection, query)


def kept_in_scope(
    connection: sa.Connection, frame_id: int, municipalities: Sequence[str]
) -> pa.Table:
    """address_id and kept, for the addresses in scope of every group."""
    table = frame_addresses
    query = sa.select(table.c.address_id, table.c.kept).where(
        table.c.frame_id == frame_id,
        table.c.municipality.in_(municipalities),
        table.c.dwellings > 0,
    )
    return read_rows(connection, query)


def size_counts(
    connection: sa.Connection, frame_id: int, municipalities: Sequence[str]
) -> dict[str, dict[int, int]]:
    """For each municipality that the frame holds, its addresses by number of dwellings."""
    table = frame_municipalities
    query = sa.select(table.c.municipality, table.c.size_counts).filter_by(frame_id=frame_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: dict(row.size_counts) for row in sorted(rows)}


def municipality_hashes(
    connection: sa.Connection, frame_id: int, municipalities: Sequence[str]
) -> dict[str, tuple[str, str]]:
    """The hashes of content and of groups, which together tell that nothing changed."""
    table = frame_municipalities
    query = sa.select(*table.c["municipality", "content_hash", "assignment_hash"])
    query = query.filter_by(frame_id=frame_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: (row.content_hash, row.assignment_hash) for row in rows}


def has_changes(
    connection: sa.Connection, change: Literal["moved", "regrouped"], frame_ids: Collection[int]
) -> bool:
    """Whether any import from the first of some frames to the last counted such a change."""
    later = frames.c.frame_id.between(min(frame_ids) + 1, max(frame_ids))
    counts = connection.scalars(sa.select(frames.c.changes).where(later))
    return any(changes and changes[change] for changes in counts)


def find_addresses(
    connection: sa.Connection,
    frame_id: int,
    municipalities: Sequence[str],
    groups: Sequence[int],
    ids: Sequence[str],
) -> dict[str, str]:
    """The municipality of those of `ids` that are in scope in some municipalities and groups."""
    table = frame_addresses
    query = sa.select(table.c.address_id, table.c.municipality).where(
        table.c.frame_id == frame_id, table.c.rotation_group.in_(groups), table.c.dwellings > 0
    )
    found: dict[str, str] = {}
    for batch in cut_batches(dict.fromkeys(municipalities, 1), 100):
        in_batch = query.where(table.c.municipality.in_(batch))
        if len(ids) > _SOUGHT_IDS:
            rows = read_rows(connection, in_batch)
            rows = rows.filter(pc.is_in(rows["address_id"], pa.array(ids, pa.string())))
            found.update(zip(*rows.to_pydict().values(), strict=True))
            continue
        for listed in _lists(ids):
            sought = connection.execute(in_batch.where(table.c.address_id.in_(listed)))
            found.update((row.address_id, row.municipality) for row in sought)
    return found


def run_units(
    connection: sa.Connection,
    run_id: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
    *,
    selected_only: bool = False,
) -> pa.Table:
    """A run's units in a batch of municipalities."""
    query = sa.select(*(units.c[name] for name in columns))
    query = query.where(units.c.run_id == run_id, units.c.municipality.in_(municipalities))
    return read_rows(connection, query.where(units.c.selected) if selected_only else query)


def run_rates(
    connection: sa.Connection, run_id: int, municipalities: Sequence[str]
) -> dict[str, float | None]:
    table = run_municipalities
    query = sa.select(table.c.municipality, table.c.rate).filter_by(run_id=run_id)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return {row.municipality: row.rate for row in rows}


def sampled_arrivals(
    connection: sa.Connection, ids: Sequence[str], as_of: int
) -> Iterator[tuple[str, int]]:
    """Each of some late arrivals with each year whose sample held it, as of a publication."""
    superseded = sa.exists().where(
        supersessions.c.superseded_run_id == units.c.run_id,
        supersessions.c.municipality == units.c.municipality,
        stands(supersessions.c.run_id, as_of),
    )
    amended = amended_addresses.c
    last_change = sa.select(amended.change).where(
        amended.unit_run_id == units.c.run_id,
        amended.municipality == units.c.municipality,
        amended.address_id == units.c.address_id,
        stands(amended.run_id, as_of),
    )
    last_change = last_change.order_by(amended.run_id.desc()).limit(1)
    # The run is looked up in Python, or the database might start from it and read all its units.
    query = sa.select(units.c.address_id, units.c.run_id, last_change.scalar_subquery()).where(
        SURVEYED_ARRIVAL, units.c.address_id.in_(sa.bindparam("ids", expanding=True)), ~superseded
    )
    standing = sa.select(runs.c.run_id, runs.c.year).where(stands(runs.c.run_id, as_of))
    years = {row.run_id: row.year for row in connection.execute(standing)}
    for listed in _lists(ids):
        for address_id, run_id, change in connection.execute(query, {"ids": listed}):
            if run_id in years and change != "struck":
                yield address_id, years[run_id]


def _lists(ids: Sequence[str]) -> Iterator[Sequence[str]]:
    return (ids[start : start + _LISTED_IDS] for start in range(0, len(ids), _LISTED_IDS))
