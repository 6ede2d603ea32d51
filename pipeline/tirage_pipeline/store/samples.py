"""Read stored samples back, for estimation."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.frame_tables import frame_addresses, frame_municipalities, frames
from tirage_pipeline.store.kept import kept_columns
from tirage_pipeline.store.run_tables import current_samples, run_municipalities, runs, units
from tirage_pipeline.store.runs import Run
from tirage_sampling.joint import Factors

_BATCH_ROWS = 100_000
_FRAME_BATCH_ROWS = 250_000
FACTORS = Factors._fields
# In front of a kept column's name, which may be that of a column of ours.
KEPT = "kept:"


class MunicipalitySample(NamedTuple):
    """One municipality's current sample of one year."""

    year: int
    municipality: str
    run_id: int
    frame_id: int
    rotation_group: int
    addresses: int
    sample_size: int
    group_dwellings: int
    frame_dwellings: int


def drawn_years(connection: sa.Connection) -> list[int]:
    return sorted(connection.scalars(sa.select(current_samples.c.year).distinct()))


def current_parts(connection: sa.Connection, years: Sequence[int]) -> list[MunicipalitySample]:
    """In order of year and municipality."""
    current, drawn, whole = current_samples.c, run_municipalities.c, frame_municipalities.c
    query = (
        sa.select(
            *(current.year, current.municipality, current.run_id),
            *(runs.c.frame_id, runs.c.rotation_group),
            *(drawn.addresses, drawn.sample_size, drawn.dwellings, whole.dwellings),
        )
        .join_from(current_samples, run_municipalities)
        .join(runs, runs.c.run_id == current.run_id)
        .join(
            frame_municipalities,
            (whole.frame_id == runs.c.frame_id) & (whole.municipality == current.municipality),
        )
        .where(current.year.in_(years))
    )
    return sorted(MunicipalitySample(*row) for row in connection.execute(query))


def unit_batches(
    connection: sa.Connection,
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
    own = ["municipality", "address_type", *(name for name in columns if name in units.c)]
    from_frame = [frame.district] * ("district" in columns) + [frame.kept] * bool(kept)
    base = sa.select(*(units.c[name] for name in dict.fromkeys(own)), *from_frame)
    base = base.where(units.c.run_id == run.run_id, *[units.c.selected] * selected_only)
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
        if kept:
            unpacked = kept_columns(rows["kept"], kept)
            rows = rows.drop_columns("kept")
            for name in kept:
                rows = rows.append_column(KEPT + name, unpacked[name])
        yield rows


def addresses_moved(connection: sa.Connection, first: int, last: int) -> bool:
    """Whether an import after frame `first`, up to `last`, gave an address another municipality."""
    query = sa.select(frames.c.changes).where(frames.c.frame_id.between(first + 1, last))
    return any(changes and changes["moved"] for changes in connection.scalars(query))


def frame_batches(
    connection: sa.Connection,
    frame_id: int,
    municipalities: Sequence[str],
    columns: Sequence[str] = (),
    group: int | None = None,
) -> Iterator[pa.Table]:
    """address_id, municipality and `columns` of a frame, out-of-scope addresses included."""
    frame, whole, wanted = frame_addresses.c, frame_municipalities.c, set(municipalities)
    counts = sa.select(whole.municipality, whole.addresses + whole.out_of_scope)
    found = connection.execute(counts.where(whole.frame_id == frame_id))
    sizes = {code: size for code, size in found if code in wanted}
    query = sa.select(*(frame[name] for name in ("address_id", "municipality", *columns)))
    query = query.where(frame.frame_id == frame_id)
    if group is not None:
        query = query.where(frame.rotation_group == group)
    for batch in cut_batches(sizes, _FRAME_BATCH_ROWS):
        if len(rows := read_rows(connection, query.where(frame.municipality.in_(batch)))):
            yield rows


def district_dwellings(
    connection: sa.Connection, frame_id: int, municipalities: Sequence[str]
) -> dict[tuple[str, str], int]:
    """Dwellings by municipality and district; "" stands for no district."""
    frame, totals = frame_addresses.c, dict[tuple[str, str], int]()
    for batch in cut_batches(dict.fromkeys(municipalities, 1), 20):
        query = (
            sa.select(frame.municipality, frame.district, sa.func.sum(frame.dwellings))
            .where(frame.frame_id == frame_id, frame.municipality.in_(batch), frame.dwellings > 0)
            .group_by(frame.municipality, frame.district)
        )
        totals |= {(row[0], row[1] or ""): int(row[2]) for row in connection.execute(query)}
    return totals
