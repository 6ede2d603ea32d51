"""A run's units: a row for each address in scope of its rotation group, selected or not.

Draws write them a batch of municipalities at a time. Amendments, estimates, exports, reports and
audits read them in the same way, as Arrow tables.
"""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.store.addresses import (
    ADDRESS_SCHEMA,
    address_batches,
    kept_columns,
    read_addresses,
)
from tirage_pipeline.store.backends.bulk import cut_batches, read_rows, write_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import (
    Record,
    Rows,
    in_lists,
    rows_of_municipalities,
)
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.schema import (
    SURVEYED_ARRIVAL,
    amended_addresses,
    run_municipalities,
    runs,
    stands,
    strata,
    supersessions,
    units,
)
from tirage_sampling.joint import Factors
from tirage_schemas.errors import InputError

_BATCH_ROWS = 100_000
FACTORS = Factors._fields
KEPT = "kept:"
"""Goes in front of a kept column's name, which may be that of a column of ours."""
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
# The columns of a frame that describe an address in an export, each with its name there.
_DESCRIBED = {
    "municipality": "municipality_now",
    "dwellings": "dwellings_now",
    "district": "district",
    "kept": "kept",
}
# The rows go as one parameter, since the driver takes long over thousands of placeholders.
_CLAIM_ON_POSTGRES = sa.text("""
    INSERT INTO run_municipalities
    SELECT * FROM json_populate_recordset(CAST(NULL AS run_municipalities), CAST(:rows AS json))
    ON CONFLICT DO NOTHING
    RETURNING municipality
""")


class RunShare(NamedTuple):
    """What one run holds of a municipality. An amendment holds its additions alone."""

    run: Run
    addresses: int
    sample_size: int


def insert_results(
    connection: Connection,
    run_id: int,
    municipality_rows: Sequence[Record],
    stratum_rows: Sequence[Record],
    unit_rows: pa.Table,
) -> None:
    """Store a batch's results, but for the municipalities that another process has stored."""
    ours = _claim(connection, run_id, municipality_rows)
    if len(ours) < len(municipality_rows):
        stratum_rows = [row for row in stratum_rows if row["municipality"] in ours]
        is_ours = pc.is_in(unit_rows["municipality"], pa.array(ours, pa.string()))
        unit_rows = unit_rows.filter(is_ours)
    if not stratum_rows:
        return
    write_rows(connection, strata, pa.Table.from_pylist(stratum_rows), run_id=run_id)
    write_rows(connection, units, unit_rows, run_id=run_id)


def _claim(connection: Connection, run_id: int, municipality_rows: Iterable[Record]) -> set[str]:
    """Insert the rows of run_municipalities that are not there yet, and return their codes."""
    table = run_municipalities
    # Always in one order, so that rivals cannot each hold a row that the other waits for.
    rows = sorted(municipality_rows, key=lambda row: row["municipality"])
    if connection.dialect.name == "postgresql":
        listed = json.dumps([row | {"run_id": run_id} for row in rows])
        return set(connection.scalars(_CLAIM_ON_POSTGRES, {"rows": listed}))
    # SQLite has one writer at a time, so looking first is safe. RETURNING needs a later version.
    stored = sa.select(table.c.municipality).filter_by(run_id=run_id)
    codes = [row["municipality"] for row in rows]
    found = rows_of_municipalities(connection, stored, table.c.municipality, codes)
    ours = set(codes).difference(row.municipality for row in found)
    if ours:
        new_rows = [row for row in rows if row["municipality"] in ours]
        connection.execute(table.insert().values(run_id=run_id), new_rows)
    return ours


def run_units(
    connection: Connection,
    run_id: int,
    municipalities: Sequence[str],
    columns: Sequence[str],
    *,
    address_type: str | None = None,
    selected_only: bool = False,
) -> pa.Table:
    """A run's units in a batch of municipalities, each stratum in the order of the sort."""
    query = sa.select(*(units.c[name] for name in columns))
    query = query.where(units.c.run_id == run_id, units.c.municipality.in_(municipalities))
    if address_type is not None:
        query = query.where(units.c.address_type == address_type)
    if selected_only:
        query = query.where(units.c.selected)
    return read_rows(connection, query.order_by(*units.primary_key))


def stored_strata(
    connection: Connection, run_id: int, municipalities: Sequence[str]
) -> list[tuple[str, str]]:
    """The municipality and address type of each stratum that has units."""
    query = (
        sa.select(units.c.municipality, units.c.address_type).distinct().filter_by(run_id=run_id)
    )
    rows = rows_of_municipalities(connection, query, units.c.municipality, municipalities)
    return [(row[0], row[1]) for row in rows]


def run_shares(connection: Connection, run: Run) -> dict[str, RunShare]:
    """By municipality."""
    table = run_municipalities
    query = sa.select(*table.c["municipality", "addresses", "sample_size"])
    rows = connection.execute(query.where(table.c.run_id == run.run_id))
    return {row.municipality: RunShare(run, row.addresses, row.sample_size) for row in rows}


def unit_batches(
    connection: Connection,
    run: Run,
    sizes: Mapping[str, int],
    columns: Sequence[str],
    *,
    selected_only: bool = False,
) -> Iterator[pa.Table]:
    """A run's units, each stratum in the order of the sort, whole municipalities at a time.

    `sizes` gives the municipalities to read and the rows expected of each. After municipality and
    address_type come `columns`: those of the table, or KEPT and a kept column's name.
    """
    kept = [name.removeprefix(KEPT) for name in columns if name.startswith(KEPT)]
    # What a whole stratum shares is quicker to repeat than to read.
    has_equal_pi = run.kind != "amendment" and run.design.sample.size is None
    shared = {"municipality", "address_type", "pi"} if has_equal_pi else set()
    names = ["municipality", "address_type", *(name for name in columns if name in units.c)]
    if kept:
        names.append("kept")
    names = list(dict.fromkeys(names))
    own = [name for name in names if name not in shared] or ["position"]
    for batch in cut_batches(sizes, _BATCH_ROWS):
        rows = run_units(connection, run.run_id, batch, own, selected_only=selected_only)
        if shared:
            of_strata = _stratum_columns(connection, run, batch, selected_only)
            if len(of_strata) != len(rows):
                raise InputError(
                    f"The addresses of run {run.run_id} do not add up to its strata, so the store "
                    f"was edited or damaged. `tirage verify {run.run_id}` says where."
                )
            rows = pa.table({name: (of_strata if name in shared else rows)[name] for name in names})
        if kept:
            unpacked = kept_columns(rows["kept"], kept)
            rows = rows.drop_columns("kept")
            for name in kept:
                rows = rows.append_column(KEPT + name, unpacked[name])
        yield rows


def _stratum_columns(
    connection: Connection, run: Run, municipalities: list[str], selected_only: bool
) -> pa.Table:
    """municipality, address_type and pi for each address, where probabilities are equal."""
    query = (
        sa.select(*strata.c["municipality", "address_type", "addresses", "sample_size"])
        .where(strata.c.run_id == run.run_id, strata.c.municipality.in_(municipalities))
        .order_by(strata.c.municipality, strata.c.address_type)
    )
    rows = read_rows(connection, query)
    addresses = rows["addresses"].to_numpy()
    sample_size = rows["sample_size"].to_numpy()
    rows = rows.select(["municipality", "address_type"])
    rows = rows.append_column("pi", pa.array(sample_size / addresses))
    return rows.take(np.repeat(np.arange(len(rows)), sample_size if selected_only else addresses))


def sampled_arrivals(
    connection: Connection, ids: Sequence[str], as_of: int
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
    for listed in in_lists(ids):
        for address_id, run_id, change in connection.execute(query, {"ids": listed}):
            if run_id in years and change != "struck":
                yield address_id, years[run_id]


def selected_addresses(
    connection: Connection, run: Run, frame_id: int, municipalities: Sequence[str]
) -> pa.Table:
    """A run's sample, described by a frame. municipality_now is null where it has moved or gone."""
    rows = run_units(connection, run.run_id, municipalities, _DRAWN, selected_only=True)
    group = [run.rotation_group]
    frame = read_addresses(connection, frame_id, municipalities, group, ["address_id", *_DESCRIBED])
    lines = pc.index_in(rows["address_id"], frame["address_id"])
    has_stayed = pc.equal(frame["municipality"].take(lines), rows["municipality"])
    described = frame.take(pc.if_else(has_stayed, lines, None))
    for name, shown in _DESCRIBED.items():
        rows = rows.append_column(shown, described[name])
    return rows


def described_addresses(
    connection: Connection, frame_id: int, municipalities: Collection[str], ids: pa.ChunkedArray
) -> pa.Table:
    """Those of `ids` that a frame has in some municipalities, whatever their rotation group."""
    columns = ["address_id", *_DESCRIBED]
    found = [ADDRESS_SCHEMA.empty_table().select(columns)]
    for rows in address_batches(connection, frame_id, municipalities, None, columns):
        found.append(rows.filter(pc.is_in(rows["address_id"], ids)))
    return pa.concat_tables(found).rename_columns(_DESCRIBED)


def other_addresses(connection: Connection, run_id: int, municipality: str) -> pa.Table:
    """The only stratum that is left to chance, in the order of the sort."""
    columns = ("dwellings", "pi", "selected", *FACTORS)
    return run_units(connection, run_id, [municipality], columns, address_type="other")


def probability_counts(connection: Connection, run_id: int, municipalities: Sequence[str]) -> Rows:
    """Each π with its selected addresses. A long list is summed in parts, so a π can recur."""
    query = sa.select(units.c.pi, sa.func.count()).group_by(units.c.pi)
    query = query.where(units.c.run_id == run_id, units.c.selected)
    return rows_of_municipalities(connection, query, units.c.municipality, municipalities)


def size_counts(connection: Connection, run_id: int, municipalities: Sequence[str]) -> Rows:
    """Each number of dwellings with its addresses, those selected, and the sum of their weights.

    A long list of municipalities is summed in parts, so a number can recur.
    """
    query = sa.select(
        units.c.dwellings,
        sa.func.count(),
        sa.func.sum(sa.case((units.c.selected, 1), else_=0)),
        sa.func.sum(sa.case((units.c.selected, 1 / units.c.pi), else_=0.0)),
    )
    query = query.where(units.c.run_id == run_id).group_by(units.c.dwellings)
    return rows_of_municipalities(connection, query, units.c.municipality, municipalities)
