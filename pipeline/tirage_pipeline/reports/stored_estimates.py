"""The stored estimates that rest on a report's sample."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.estimate_tables import estimation_samples
from tirage_pipeline.store.records import Record, records, view

# Estimates by district can run to a million rows; the report names the view that holds the rest.
ESTIMATIONS_SHOWN = 8
ESTIMATES_SHOWN = 150


def estimates_section(
    connection: Connection, run_ids: Sequence[int], municipality: str | None
) -> Record:
    used = estimation_samples.c
    query = sa.select(used.estimation_id).where(used.run_id.in_(run_ids)).distinct()
    if municipality is not None:
        query = query.where(used.municipality == municipality)
    numbers = sorted(connection.scalars(query), reverse=True)
    found = [rows for number in numbers if (rows := _estimation(connection, municipality, number))]
    return {"estimations": found[:ESTIMATIONS_SHOWN], "estimation_count": len(found)}


def _estimation(connection: Connection, municipality: str | None, number: int) -> Record | None:
    used = estimation_samples.c
    elsewhere = sa.exists().where(used.estimation_id == number, used.municipality != municipality)
    # An estimation over one municipality alone is about it, whatever its domains.
    shared = municipality is not None and connection.scalar(sa.select(elsewhere))
    town = municipality if shared else None
    query = view("v_estimates", estimation_id=number, municipality=town)
    order: tuple[Any, ...] = (sa.column("domain_column").is_not(None), sa.column("line"))
    if not (rows := records(connection, query.order_by(*order).limit(ESTIMATES_SHOWN))):
        return None
    count = connection.scalar(query.with_only_columns(sa.func.count()))
    return rows[0] | {"rows": rows, "row_count": count}
