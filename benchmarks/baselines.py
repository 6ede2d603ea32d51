"""What PyArrow and the bare drivers need for the same rows, in key order and with no checks."""

import io
import time
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv
import sqlalchemy as sa

from tirage_pipeline.store import frame_tables, run_tables
from tirage_pipeline.store.bulk import cut_batches, read_rows
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import municipality_totals


def arrow_read(path: Path) -> float:
    text = dict.fromkeys(("municipality", "district"), pa.string())
    start = time.perf_counter()
    pyarrow.csv.read_csv(path, convert_options=pyarrow.csv.ConvertOptions(column_types=text))
    return time.perf_counter() - start


def bare_read(db: str, frame_id: int, group: int) -> float:
    """A rotation group's addresses in scope: `fetchmany`, or COPY into PyArrow."""
    query = (
        "SELECT municipality, address_id, dwellings, late_arrival, address_type, district "
        f"FROM frame_addresses WHERE frame_id = {frame_id} AND rotation_group = {group} "
        "AND dwellings > 0 AND municipality IN (SELECT municipality FROM frame_municipalities)"
    )
    with Store(db) as store, store.read() as connection:
        driver: Any = connection.connection.driver_connection
        start = time.perf_counter()
        if store.is_sqlite:
            cursor = driver.execute(query)
            while cursor.fetchmany(50_000):
                pass
        else:
            text = io.BytesIO()
            with driver.cursor().copy(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)") as copy:
                for line in copy:
                    text.write(line)
            pyarrow.csv.read_csv(pa.BufferReader(text.getbuffer()))
        return time.perf_counter() - start


def bare_write(db: str, scratch_db: str, table: sa.Table, frame_id: int, **owner: int) -> float:
    """Write a frame's or run's rows again, from Arrow, to an empty table with the same key."""
    twin = table.to_metadata(sa.MetaData(), name="twin")
    twin.indexes.clear()
    seconds = 0.0
    with Store(db) as store, Store(scratch_db, create=True) as scratch:
        with store.read() as source, scratch.write() as target:
            twin.create(target)
            for batch in cut_batches(municipality_totals(source, frame_id, "addresses"), 250_000):
                query = sa.select(table).filter_by(**(owner or {"frame_id": frame_id}))
                query = query.where(table.c.municipality.in_(batch)).order_by(*table.primary_key)
                rows = read_rows(source, query)
                start = time.perf_counter()
                _write(target.connection.driver_connection, rows, store.is_sqlite)
                seconds += time.perf_counter() - start
            start = time.perf_counter()
        seconds += time.perf_counter() - start  # The commit.
        with scratch.write() as target:
            twin.drop(target)
    return seconds


def _write(driver: Any, rows: pa.Table, is_sqlite: bool) -> None:
    rows = rows.select([name for name in rows.column_names if rows[name].null_count < len(rows)])
    if not rows.num_columns:
        return
    target = f"twin ({', '.join(rows.column_names)})"
    if is_sqlite:
        whole = (c.cast(pa.int8()) if c.type == pa.bool_() else c for c in rows.columns)
        columns = [c.to_pylist() if c.null_count else c.to_numpy().tolist() for c in whole]
        marks = ", ".join("?" * rows.num_columns)
        driver.executemany(f"INSERT INTO {target} VALUES ({marks})", zip(*columns, strict=True))
        return
    text = pa.BufferOutputStream()
    pyarrow.csv.write_csv(rows, text, pyarrow.csv.WriteOptions(include_header=False))
    with driver.cursor().copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
        copy.write(memoryview(text.getvalue()))


def import_baseline(db: str, scratch_db: str, path: Path, frame_id: int) -> float:
    return arrow_read(path) + bare_write(db, scratch_db, frame_tables.frame_addresses, frame_id)


def draw_baseline(db: str, scratch_db: str, frame_id: int, group: int, run_id: int) -> float:
    written = bare_write(db, scratch_db, run_tables.units, frame_id, run_id=run_id)
    return bare_read(db, frame_id, group) + written
