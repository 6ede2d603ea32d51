"""Read selected addresses with what a frame says of them, for exports."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.store.bulk import read_rows
from tirage_pipeline.store.frame_tables import frame_addresses
from tirage_pipeline.store.run_tables import units
from tirage_pipeline.store.runs import Run

_LISTED_IDS = 500
_DRAWN = (
    "run_id",
    "municipality",
    "address_id",
    "dwellings",
    "address_type",
    "position",
    "selection_rank",
    "pi",
)
_DESCRIBED = (
    frame_addresses.c.municipality.label("municipality_now"),
    frame_addresses.c.dwellings.label("dwellings_now"),
    frame_addresses.c.district,
    frame_addresses.c.kept,
)


def selected_addresses(
    connection: sa.Connection, run: Run, frame_id: int, municipalities: Sequence[str]
) -> pa.Table:
    """A run's sample, described by a frame. municipality_now is null where it has moved or gone.

    Through v_sample, PostgreSQL would scan the whole frame for each batch.
    """
    frame = frame_addresses.c
    same_address = sa.and_(
        frame.frame_id == frame_id,
        frame.municipality.in_(municipalities),
        frame.municipality == units.c.municipality,
        frame.rotation_group == run.rotation_group,
        frame.address_id == units.c.address_id,
    )
    query = (
        sa.select(*units.c[_DRAWN], *_DESCRIBED)
        .outerjoin_from(units, frame_addresses, same_address)
        .where(units.c.run_id == run.run_id, units.c.municipality.in_(municipalities))
        .where(units.c.selected)
    )
    return read_rows(connection, query)


def described_addresses(
    connection: sa.Connection, frame_id: int, municipality: str, ids: pa.ChunkedArray
) -> pa.Table:
    """Those of `ids` that a frame has in a municipality, whatever their rotation group."""
    frame = frame_addresses.c
    query = sa.select(frame.address_id, *_DESCRIBED)
    query = query.where(frame.frame_id == frame_id, frame.municipality == municipality)
    if len(ids) <= _LISTED_IDS:
        return read_rows(connection, query.where(frame.address_id.in_(ids.to_pylist())))
    rows = read_rows(connection, query)
    return rows.filter(pc.is_in(rows["address_id"], ids))
