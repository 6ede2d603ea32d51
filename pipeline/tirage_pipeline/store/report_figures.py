"""Sums over some municipalities of a run or a frame, for reports.

A long list of municipalities is summed in several parts, so a key can come more than once.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import read_rows
from tirage_pipeline.store.frame_tables import frame_groups
from tirage_pipeline.store.records import view
from tirage_pipeline.store.run_tables import strata, units
from tirage_pipeline.store.runs import rows_of_municipalities

Rows = Iterator[sa.Row[*tuple[Any, ...]]]


def stratum_totals(connection: sa.Connection, run_id: int, municipalities: Sequence[str]) -> Rows:
    """address_type, addresses, dwellings, sample_size and selected_dwellings."""
    query = sa.select(strata).where(strata.c.run_id == run_id)
    return rows_of_municipalities(connection, query, strata.c.municipality, municipalities)


def group_totals(connection: sa.Connection, frame_id: int, municipalities: Sequence[str]) -> Rows:
    """municipality, rotation_group and dwellings."""
    query = sa.select(frame_groups).where(frame_groups.c.frame_id == frame_id)
    return rows_of_municipalities(connection, query, frame_groups.c.municipality, municipalities)


def probability_counts(
    connection: sa.Connection, run_id: int, municipalities: Sequence[str]
) -> Rows:
    """Each π, and the selected addresses that have it."""
    query = sa.select(units.c.pi, sa.func.count()).group_by(units.c.pi)
    query = query.where(units.c.run_id == run_id, units.c.selected)
    return rows_of_municipalities(connection, query, units.c.municipality, municipalities)


def size_counts(connection: sa.Connection, run_id: int, municipalities: Sequence[str]) -> Rows:
    """Each number of dwellings, its addresses, those selected, and the sum of their weights."""
    query = sa.select(
        units.c.dwellings,
        sa.func.count(),
        sa.func.sum(sa.case((units.c.selected, 1), else_=0)),
        sa.func.sum(sa.case((units.c.selected, 1 / units.c.pi), else_=0.0)),
    )
    query = query.where(units.c.run_id == run_id).group_by(units.c.dwellings)
    return rows_of_municipalities(connection, query, units.c.municipality, municipalities)


def other_addresses(connection: sa.Connection, run_id: int, municipality: str) -> pa.Table:
    """The only stratum that is left to chance, in the order of the sort."""
    names = ("dwellings", "pi", "selected", "joint_out", "joint_in", "level_out", "level_in")
    query = sa.select(*units.c[names]).filter_by(
        run_id=run_id, municipality=municipality, address_type="other"
    )
    return read_rows(connection, query.order_by(units.c.position))


def change_counts(
    connection: sa.Connection, run_id: int, municipality: str | None
) -> dict[str, int]:
    """How many addresses a rerun or an amendment `added` to the sample, and `removed`."""
    change: Any = sa.column("change")
    query = view("v_run_changes", run_id=run_id, municipality=municipality)
    counts = connection.execute(query.with_only_columns(change, sa.func.count()).group_by(change))
    return {"added": 0, "removed": 0} | {row[0]: row[1] for row in counts}
