"""Read a batch's slice of a frame, sorted and stratified as the draw needs it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.store import frame_tables, run_tables
from tirage_pipeline.store.bulk import cut_batches, read_rows, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_totals
from tirage_pipeline.store.kept import kept_column
from tirage_sampling import census
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

# Arrow compares text by its UTF-8 bytes, which is the order of code points.
_SORT = [("dwellings", "descending"), ("district", "ascending"), ("address_id", "ascending")]
_PLAIN_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


class DrawBasis(NamedTuple):
    """All that decides the strata and probabilities of a year."""

    frame_id: int
    design: Design
    year: int
    rotation_group: int
    history_mark: int
    """See `store.runs.history_mark`."""


class StratifiedMunicipality(NamedTuple):
    """One municipality's addresses in scope of the year's group."""

    municipality: str
    addresses: pa.Table
    """In the order of the sort: address_id, dwellings, late_arrival, district, maybe kept."""
    large_threshold: int
    allocation: census.Allocation


def read_slices(
    connection: Connection,
    survey: DrawBasis,
    municipalities: Sequence[str],
    *,
    with_kept: bool = False,
) -> Iterator[StratifiedMunicipality]:
    """Read at once, and stratify on demand: the iterator outlives the transaction."""
    table, parts = frame_tables.frame_addresses, frame_tables.frame_municipalities
    names = ["municipality", "address_id", "dwellings", "late_arrival", "address_type", "district"]
    if with_kept or survey.design.size_measure == "column":
        names.append("kept")
    in_slice = (
        table.c.frame_id == survey.frame_id,
        table.c.municipality.in_(municipalities),
        table.c.rotation_group == survey.rotation_group,
        table.c.dwellings > 0,
    )
    rows = read_rows(connection, sa.select(*(table.c[name] for name in names)).where(*in_slice))
    rows = rows.set_column(names.index("district"), "district", rows["district"].fill_null(""))
    awaits_survey = rows["late_arrival"]
    if survey.history_mark and pc.any(awaits_survey).as_py():
        surveyed = _surveyed_before(connection, survey, rows.filter(awaits_survey)["address_id"])
        awaits_survey = pc.and_not(awaits_survey, pc.is_in(rows["address_id"], surveyed))
    rows = rows.append_column("awaits_survey", awaits_survey)
    by_municipality, nothing = split_by(rows, "municipality"), rows.slice(0, 0)
    size_counts = connection.execute(
        sa.select(parts.c.municipality, parts.c.size_counts)
        .where(parts.c.frame_id == survey.frame_id, parts.c.municipality.in_(municipalities))
        .order_by(parts.c.municipality)
    ).all()
    return (
        _stratify(code, by_municipality.get(code, nothing), dict(counts), survey.design)
        for code, counts in size_counts
    )


def _stratify(
    code: str, rows: pa.Table, size_counts: dict[int, int], design: Design
) -> StratifiedMunicipality:
    rows = rows.sort_by(_SORT)
    dwellings = rows["dwellings"].to_numpy()
    threshold = census.large_threshold(
        size_counts, design.strata.large_dwellings, design.strata.large_share_cap
    )
    given = pc.index_in(rows["address_type"], pa.array(census.ADDRESS_TYPES))
    types = census.derive_types(
        dwellings,
        given.fill_null(census.NOT_GIVEN).to_numpy(),
        rows["awaits_survey"].to_numpy(),
        threshold,
    )
    sizes = dwellings.astype(np.float64) if design.size_measure == "dwellings" else None
    if design.size_measure == "column":
        sizes = _size_measures(rows, str(design.sample.size))
    allocation = census.allocate(
        dwellings,
        types,
        sizes,
        dwelling_share=design.sample.dwelling_share,
        min_rate=design.sample.min_rate,
        fixed_rate=design.sample.rate,
    )
    return StratifiedMunicipality(code, rows, threshold, allocation)


def _surveyed_before(connection: Connection, survey: DrawBasis, ids: pa.ChunkedArray) -> pa.Array:
    """Those of some late arrivals that an earlier year's sample held, as of the history mark."""
    units, runs, later = run_tables.units, run_tables.runs, run_tables.supersessions
    seen = sa.select(runs.c.run_id).where(
        runs.c.year < survey.year, runs.c.publication <= survey.history_mark
    )
    # A year may be drawn, and its survey then called off.
    postponed = [year for year in survey.design.rotation.skipped_years if 0 < year < survey.year]
    earlier = set(connection.scalars(seen.where(runs.c.year.not_in(postponed))))
    superseded = {
        (row.superseded_run_id, row.municipality)
        for row in connection.execute(sa.select(later).where(later.c.run_id.in_(seen)))
    }
    query = sa.select(units.c.run_id, units.c.municipality, units.c.address_id).where(
        run_tables.SURVEYED_ARRIVAL, units.c.address_id.in_(sa.bindparam("ids", expanding=True))
    )
    found = [
        address_id
        for start in range(0, len(ids), 900)
        for run_id, code, address_id in connection.execute(
            query, {"ids": ids.slice(start, 900).to_pylist()}
        )
        if run_id in earlier and (run_id, code) not in superseded
    ]
    return pa.array(found, pa.string())


def _size_measures(rows: pa.Table, column: str) -> Floats:
    """Only plain numbers count here: a guess at "1,306" could differ from batch to batch."""
    text = kept_column(rows["kept"], column)
    plain = pc.if_else(pc.match_substring_regex(text, _PLAIN_NUMBER), text, None)
    sizes = plain.cast(pa.float64()).to_numpy(zero_copy_only=False)
    wrong = np.flatnonzero(~((sizes > 0) & np.isfinite(sizes)))
    if len(wrong):
        shown = (f'{rows["address_id"][i]}: "{text[i].as_py() or ""}"' for i in wrong)
        raise InputError(
            f'The size measure "{column}" must be a plain number above 0, or an address could '
            f"never be drawn. It is not for {counted(len(wrong), 'address', 'addresses')}:\n"
            f"  {listing(shown, 5)}\nMend the register, and import it with this design."
        )
    return sizes


def check_size_measure(connection: Connection, frame_id: int, column: str) -> None:
    """Refuse a frame in which any address in scope, of any group, has no usable size."""
    table = frame_tables.frame_addresses
    for batch in cut_batches(municipality_totals(connection, frame_id, "addresses"), 250_000):
        query = sa.select(table.c.address_id, table.c.kept).where(
            table.c.frame_id == frame_id, table.c.municipality.in_(batch), table.c.dwellings > 0
        )
        _size_measures(read_rows(connection, query), column)
