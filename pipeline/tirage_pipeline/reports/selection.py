"""Which stored sample an export holds, and its rows a batch at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frame_tables import frame_addresses
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.kept import kept_columns
from tirage_pipeline.store.records import Record, is_id, records, view
from tirage_pipeline.store.run_tables import units
from tirage_pipeline.store.runs import (
    get_run,
    list_runs,
    municipality_results,
    run_row,
)
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion

_BATCH_ROWS = 50_000
_TEXT, _WHOLE, _REAL = pa.string(), pa.int64(), pa.float64()
# The kept columns go between these two: beside the id, where field staff look for the street.
_BEFORE = {"year": _WHOLE, "municipality": _TEXT, "district": _TEXT, "address_id": _TEXT}
_AFTER = {
    "dwellings": _WHOLE,
    "address_type": _TEXT,
    "rotation_group": _WHOLE,
    "position": _WHOLE,
    "selection_rank": _WHOLE,
    "pi": _REAL,
    "weight": _REAL,
    "run_id": _WHOLE,
}
_ORDER = [(name, "ascending") for name in ("municipality", "address_type", "position")]


class ExportedSample(NamedTuple):
    year: int
    runs: dict[str, int]
    """The run that holds each municipality's sample."""
    sizes: dict[str, int]
    kept: dict[str, str]
    """The header in the export of each kept column."""
    warnings: list[str]

    @property
    def schema(self) -> pa.Schema:
        return pa.schema(_BEFORE | dict.fromkeys(self.kept.values(), _TEXT) | _AFTER)


def select_run(connection: Connection, run_id: int, codes: Sequence[str] | None) -> ExportedSample:
    run = get_run(connection, run_id)
    rows = named_rows(municipality_results(connection, run.run_id), codes, f"Run {run_id}")
    remedy = f"`tirage export --year {run.year}` writes the year's current sample."
    warnings = []
    if stale := [row["municipality"] for row in rows if row["superseded_by"]]:
        warnings.append(f"Run {run_id} is superseded in {listing(stale)}. {remedy}")
    elif run.parent_run_id and not codes:
        redrawn = counted(len(rows), "municipality", "municipalities")
        warnings.append(f"Run {run_id} is a rerun and holds the {redrawn} it redrew. {remedy}")
    return _selection(connection, run.year, rows, [run.frame_id], warnings)


def select_year(connection: Connection, year: int, codes: Sequence[str] | None) -> ExportedSample:
    query = view("v_municipality_years", year=int(year))
    if not (found := is_id(year) and records(connection, query)):
        drawn = sorted({run["year"] for run in list_runs(connection)})
        years = f"Years drawn: {listing(drawn, 30)}." if drawn else "The store holds no run."
        raise InputError(f"There is no sample for {year}. {years}")
    rows = named_rows(found, codes, f"The sample of {year}")
    return _selection(connection, int(year), rows, sorted({row["frame_id"] for row in rows}), [])


def named_rows(rows: list[Record], codes: Sequence[str] | None, holder: str) -> list[Record]:
    """The rows of some municipalities, or all for None. An unknown code is refused."""
    if codes is None:
        return rows
    if not codes:
        raise InputError("The list of municipalities is empty. Leave it out to take them all.")
    known = {row["municipality"]: row for row in rows}
    if unknown := [str(code) for code in codes if code not in known]:
        quoted = listing(f'"{code}"' for code in unknown)
        raise InputError(f"{holder} has no municipality {quoted}.{suggestion(unknown[0], known)}")
    return [known[code] for code in sorted(set(codes))]


def _selection(
    connection: Connection, year: int, rows: list[Record], frames: list[int], warnings: list[str]
) -> ExportedSample:
    designs = (get_frame(connection, frame_id).design for frame_id in frames)
    names = dict.fromkeys(name for design in designs for name in design.kept_columns)
    return ExportedSample(
        year,
        {row["municipality"]: row["run_id"] for row in rows},
        {row["municipality"]: row["sample_size"] for row in rows},
        _headers(list(names)),
        warnings,
    )


def _headers(kept: list[str]) -> dict[str, str]:
    """A register's own "weight" or "year" must not be taken for ours."""
    ours, headers = {*_BEFORE, *_AFTER}, {}
    for name in kept:
        header = name
        while header.lower() in ours or (header != name and header in kept):
            header = f"kept_{header}"
        headers[name] = header
    return headers


def read_batches(store: Store, selection: ExportedSample) -> Iterator[tuple[list[str], pa.Table]]:
    """Whole municipalities, in the order of the sort.

    A complete run never changes, so each batch has its own short transaction and a slow export
    keeps no draw waiting.
    """
    for codes in cut_batches(selection.sizes, _BATCH_ROWS):
        with store.read() as connection:
            parts = [
                _read(connection, run_id, [c for c in codes if selection.runs[c] == run_id])
                for run_id in {selection.runs[code] for code in codes}
            ]
        rows = pa.concat_tables(parts).sort_by(_ORDER)
        kept = kept_columns(rows["kept"], list(selection.kept))
        columns = [*(rows[name] for name in _BEFORE), *kept.columns, *(rows[n] for n in _AFTER)]
        yield codes, pa.table(columns, schema=selection.schema)


def _read(connection: Connection, run_id: int, codes: list[str]) -> pa.Table:
    """Rows of v_sample. Through the view, PostgreSQL would scan the whole frame for each batch."""
    run, frame = run_row(connection, run_id), frame_addresses.c
    same_address = sa.and_(
        frame.frame_id == run.frame_id,
        frame.municipality.in_(codes),
        frame.municipality == units.c.municipality,
        frame.rotation_group == run.rotation_group,
        frame.address_id == units.c.address_id,
    )
    query = (
        sa.select(
            *(units.c[n] for n in _BEFORE | _AFTER if n in units.c), frame.district, frame.kept
        )
        .outerjoin_from(units, frame_addresses, same_address)
        .where(units.c.run_id == run_id, units.c.municipality.in_(codes), units.c.selected)
    )
    rows = read_rows(connection, query)
    for name in ("year", "rotation_group"):
        rows = rows.append_column(name, pa.repeat(getattr(run, name), len(rows)))
    return rows.append_column("weight", pc.divide(1.0, rows["pi"]))
