"""Move many rows between Arrow and the database, by the driver's bulk paths.

Both directions use the driver's connection inside SQLAlchemy's open transaction. PostgreSQL takes
and gives CSV through COPY. SQLite's driver has a cost for each statement, row and cell, so it takes
many rows in a statement, and gives each column as one JSON array.
"""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.json
import sqlalchemy as sa

_CHUNK_ROWS = 20_000
# A batch's municipalities are listed in one statement.
_BATCH_MUNICIPALITIES = 500
# SQLite compiles a statement once and uses it again, so rows go in runs of a few fixed lengths.
_ROWS_IN_A_STATEMENT = (1000, 30, 1)
_FETCH_ROWS = 50_000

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
            _sqlite_insert(driver, table.name, chunk, constants)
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
        return _sqlite_select(driver, str(compiled), parameters, schema)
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


def _sqlite_insert(
    driver: sqlite3.Connection, table: str, rows: pa.Table, constants: Mapping[str, int]
) -> None:
    constants = {**constants, **_uniform_flags(rows)}
    names = [name for name in rows.column_names if name not in constants]
    values = ["?"] * len(names) + [str(int(value)) for value in constants.values()]
    start = f"INSERT INTO {table} ({', '.join([*names, *constants])}) VALUES "
    most = driver.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // len(values)
    cells = _cells_by_row(rows.select(names))
    done = 0
    for length in _ROWS_IN_A_STATEMENT:
        length = min(length, most)
        statement = start + ", ".join([f"({', '.join(values)})"] * length)
        while done + length <= len(rows):
            driver.execute(statement, cells[done * len(names) : (done + length) * len(names)])
            done += length


def _uniform_flags(rows: pa.Table) -> dict[str, int]:
    """The Boolean columns that are the same in every row, which need no binding."""
    flags = {}
    for name, column in zip(rows.column_names, rows.columns, strict=True):
        if column.type == pa.bool_() and not column.null_count:
            count = pc.sum(column).as_py()
            if count in (0, len(rows)):
                flags[name] = int(count > 0)
    return flags


def _cells_by_row(rows: pa.Table) -> list[Any]:
    cells: list[Any] = [None] * (len(rows) * rows.num_columns)
    for index, column in enumerate(rows.columns):
        # The driver binds ints, floats and strings quickly; the rest go through adapters.
        if column.type == pa.bool_():
            column = column.cast(pa.int8())
        # So does None. A null number becomes NaN instead, which SQLite stores as NULL.
        if column.null_count and pa.types.is_integer(column.type):
            column = column.cast(pa.float64())
        cells[index :: rows.num_columns] = column.to_numpy().tolist()
    return cells


def _sqlite_select(
    driver: sqlite3.Connection, query: str, parameters: Sequence[Any], schema: pa.Schema
) -> pa.Table:
    # SQLite's JSON rounds a float to 15 digits.
    if pa.float64() not in schema.types:
        try:
            return _select_as_json(driver, query, parameters, schema)
        except (pa.ArrowInvalid, sqlite3.DataError):
            pass  # A cell of another type, or a column of over 1 GB: the slow way deals with both.
        except sqlite3.OperationalError as error:
            if "BLOB" not in str(error):
                raise
    batches = _fetch(driver.execute(query, parameters), schema)
    return pa.Table.from_batches(batches, schema).combine_chunks()


def _select_as_json(
    driver: sqlite3.Connection, query: str, parameters: Sequence[Any], schema: pa.Schema
) -> pa.Table:
    """Each column as one JSON array, so that no cell becomes a Python object.

    SQLite feeds such an aggregate in the order of its subquery. Other threads run meanwhile.
    """
    names = [f"c{index}" for index in range(len(schema))]
    arrays = ", ".join(f"CAST(json_group_array({name}) AS BLOB)" for name in names)
    statement = f"WITH wanted ({', '.join(names)}) AS ({query}) SELECT {arrays} FROM wanted"
    (texts,) = driver.execute(statement, parameters).fetchall()
    columns = [_parse(text, kind) for text, kind in zip(texts, schema.types, strict=True)]
    return pa.Table.from_arrays(columns, schema=schema)


def _parse(array: bytes, kind: pa.DataType) -> pa.Array:
    document = b"".join([b'{"cells":', array, b"}"])
    stored = pa.int64() if kind == pa.bool_() else kind
    parsed = pyarrow.json.read_json(
        pa.BufferReader(document),
        pyarrow.json.ReadOptions(use_threads=False, block_size=len(document) + 1),
        pyarrow.json.ParseOptions(explicit_schema=pa.schema({"cells": pa.list_(stored)})),
    )
    cells = parsed["cells"].chunk(0).values
    cells.validate(full=True)
    return cells.cast(kind)


def _fetch(cursor: sqlite3.Cursor, schema: pa.Schema) -> Iterator[pa.RecordBatch]:
    # Any column of SQLite can hold 2.5, which Arrow would cut to 2. Casting from a float refuses.
    stored = pa.struct(f if f.type == pa.string() else f.with_type(pa.float64()) for f in schema)
    while rows := cursor.fetchmany(_FETCH_ROWS):
        yield pa.RecordBatch.from_struct_array(pa.array(rows, stored)).cast(schema)
