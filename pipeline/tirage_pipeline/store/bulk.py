"""Move many rows between Arrow and the database, by the driver's bulk paths.

Both directions use the driver's connection inside SQLAlchemy's open transaction.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
import sqlalchemy as sa

from tirage_pipeline.store import bulk_sqlite

_CHUNK_ROWS = 20_000
# A batch's municipalities are listed in one statement.
_BATCH_MUNICIPALITIES = 500

_ARROW_TYPES = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}


def cut_batches(rows_by_municipality: Mapping[str, int], rows: int) -> list[list[str]]:
    """Whole municipalities, about `rows` a batch, in key order: the quick order to write."""
    batches: list[list[str]] = []
    held = 0
    for municipality, count in sorted(rows_by_municipality.items()):
        if not batches or held + count > rows or len(batches[-1]) == _BATCH_MUNICIPALITIES:
            batches.append([])
            held = 0
        batches[-1].append(municipality)
        held += count
    return batches


def write_rows(
    connection: sa.Connection, table: sa.Table, rows: pa.Table, **constants: int
) -> None:
    """Append `rows`, with `constants` as further columns."""
    if not connection.in_transaction():
        raise RuntimeError("Bulk rows written outside a transaction would be lost.")
    driver: Any = connection.connection.driver_connection
    rows = rows.select([name for name in rows.column_names if rows[name].null_count < len(rows)])
    if not rows.num_columns:
        return
    chunks = (rows.slice(start, _CHUNK_ROWS) for start in range(0, len(rows), _CHUNK_ROWS))
    if connection.dialect.name == "sqlite":
        for chunk in chunks:
            bulk_sqlite.insert(driver, table.name, chunk, constants)
        return
    target = f"{table.name} ({', '.join([*rows.column_names, *constants])})"
    options = pyarrow.csv.WriteOptions(include_header=False)
    with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
        for chunk in chunks:
            for name, value in constants.items():
                chunk = chunk.append_column(name, pa.repeat(value, len(chunk)))
            text = pa.BufferOutputStream()
            pyarrow.csv.write_csv(chunk, text, options)
            copy.write(memoryview(text.getvalue()))


def read_rows(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> pa.Table:
    """The whole result of `query`, whose columns must be typed: Boolean, integer, float or text.

    Large tables are read a batch of municipalities at a time: see `cut_batches`.
    """
    schema = pa.schema(
        (column.name, _ARROW_TYPES[column.type.python_type]) for column in query.selected_columns
    )
    compiled = query.compile(connection, compile_kwargs={"render_postcompile": True})
    driver: Any = connection.connection.driver_connection
    if connection.dialect.name == "sqlite":
        parameters = [compiled.params[name] for name in compiled.positiontup or ()]
        return bulk_sqlite.select(driver, str(compiled), parameters, schema)
    text = bytearray()
    statement = f"COPY ({compiled}) TO STDOUT (FORMAT csv)"
    with driver.cursor() as cursor, cursor.copy(statement, compiled.params) as copy:
        for line in copy:
            text += line
    return _parse_copy(text, schema) if text else schema.empty_table()


def _parse_copy(text: bytearray, schema: pa.Schema) -> pa.Table:
    # The line in front keeps Arrow from taking a leading U+FEFF for a byte-order mark.
    text[:0] = b"\n"
    return pyarrow.csv.read_csv(
        pa.BufferReader(pa.py_buffer(text)),
        pyarrow.csv.ReadOptions(column_names=schema.names, skip_rows=1, block_size=2**23),
        pyarrow.csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(
            column_types=schema,
            null_values=[""],
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
            true_values=["t"],
            false_values=["f"],
        ),
    ).combine_chunks()


def split_by(rows: pa.Table, column: str) -> dict[str, pa.Table]:
    """The rows of each value of a text column, in their order."""
    encoded = rows[column].combine_chunks().dictionary_encode()
    codes = encoded.indices.to_numpy()
    if np.any(codes[1:] < codes[:-1]):
        narrow = codes.astype(np.uint16) if len(encoded.dictionary) < 2**16 else codes
        rows = rows.take(np.argsort(narrow, kind="stable"))
    counts = np.bincount(codes, minlength=len(encoded.dictionary))
    starts = np.cumsum(counts) - counts
    values = encoded.dictionary.to_pylist()
    return {value: rows.slice(starts[i], counts[i]) for i, value in enumerate(values)}
