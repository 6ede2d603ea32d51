"""Read stored samples back, for estimation."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frame_tables import frame_addresses
from tirage_pipeline.store.frames import municipality_totals
from tirage_pipeline.store.kept import kept_columns
from tirage_pipeline.store.run_tables import run_municipalities, strata, units
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.year_sample import YearSample, sampled_years
from tirage_sampling.joint import Factors
from tirage_schemas.errors import InputError

_BATCH_ROWS = 100_000
FACTORS = Factors._fields
# In front of a kept column's name, which may be that of a column of ours.
KEPT = "kept:"


class RunShare(NamedTuple):
    """What one run holds of a municipality. An amendment holds its additions alone."""

    run: Run
    addresses: int
    sample_size: int


class MunicipalitySample(NamedTuple):
    """One municipality's current sample of one year."""

    year: int
    municipality: str
    frame_id: int
    """The frame that it was drawn from, or the last that it was amended to and that holds it."""
    frame_dwellings: int
    is_in_last_frame: bool
    """False where an amendment found all its addresses gone, or in other municipalities."""
    shares: list[RunShare]
    """The draw or rerun, then its amendments."""
    struck: frozenset[str]

    @property
    def base(self) -> Run:
        return self.shares[0].run

    @property
    def run_id(self) -> int:
        return self.base.run_id

    @property
    def rotation_group(self) -> int:
        return self.base.rotation_group

    @property
    def frame_ids(self) -> set[int]:
        return {share.run.frame_id for share in self.shares}


def current_parts(connection: Connection, years: Collection[int]) -> list[MunicipalitySample]:
    """In order of year and municipality."""
    parts = []
    dwellings: dict[int, dict[str, int]] = {}
    shares: dict[int, dict[str, RunShare]] = {}
    for year in sorted(set(years).intersection(sampled_years(connection))):
        for municipality, sample in YearSample.read(connection, year).items():
            for run in sample.runs:
                if run.run_id not in shares:
                    shares[run.run_id] = run_shares(connection, run)
                if run.frame_id not in dwellings:
                    dwellings[run.frame_id] = municipality_totals(connection, run.frame_id)
            holding = [r.frame_id for r in sample.runs if municipality in dwellings[r.frame_id]]
            if not holding:
                continue
            part = MunicipalitySample(
                year=year,
                municipality=municipality,
                frame_id=holding[-1],
                frame_dwellings=dwellings[holding[-1]][municipality],
                is_in_last_frame=holding[-1] == sample.frame_id,
                shares=[shares[run.run_id][municipality] for run in sample.runs],
                struck=sample.struck,
            )
            parts.append(part)
    return parts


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
    """A run's addresses, stratum after stratum in frame order, whole municipalities at a time.

    `sizes` gives the municipalities to read and the rows expected of each. After municipality and
    address_type come `columns`: those of the table, "district", or KEPT and a kept column's name.
    """
    frame = frame_addresses.c
    kept = [name.removeprefix(KEPT) for name in columns if name.startswith(KEPT)]
    # What a whole stratum shares is quicker to repeat than to read.
    has_equal_pi = run.kind != "amendment" and run.design.sample.size is None
    shared = {"municipality", "address_type", "pi"} if has_equal_pi else set()
    names = ["municipality", "address_type", *(name for name in columns if name in units.c)]
    names = list(dict.fromkeys(names))
    own = [name for name in names if name not in shared] or ["position"]
    from_frame = []
    if "district" in columns:
        from_frame.append(frame.district)
    if kept:
        from_frame.append(frame.kept)
    base = sa.select(*(units.c[name] for name in own), *from_frame)
    base = base.where(units.c.run_id == run.run_id)
    if selected_only:
        base = base.where(units.c.selected)
    base = base.order_by(units.c.municipality, units.c.address_type, units.c.position)
    for batch in cut_batches(sizes, _BATCH_ROWS):
        query = base.where(units.c.municipality.in_(batch))
        if from_frame:
            query = query.outerjoin_from(
                units,
                frame_addresses,
                (frame.frame_id == run.frame_id)
                & (frame.municipality == units.c.municipality)
                & (frame.rotation_group == run.rotation_group)
                & (frame.address_id == units.c.address_id)
                # PostgreSQL does not infer this, and would read the whole frame for each batch.
                & frame.municipality.in_(batch),
            )
        rows = read_rows(connection, query)
        if shared:
            of_strata = _stratum_columns(connection, run, batch, selected_only)
            if len(of_strata) != len(rows):
                raise InputError(
                    f"The addresses of run {run.run_id} do not add up to its strata, so the store "
                    f"was edited or damaged. `tirage verify {run.run_id}` says where."
                )
            ordered = {name: (of_strata if name in shared else rows)[name] for name in names}
            rows = pa.table(ordered | {column.name: rows[column.name] for column in from_frame})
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
