"""SQLite's side of `bulk`. Its driver's cost is in each statement, row and cell that it handles."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

# Each statement is compiled once and used again, so rows go in runs of a few fixed lengths.
_ROWS_IN_A_STATEMENT = (1000, 30, 1)
_FETCH_ROWS = 50_000


def insert(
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


def select(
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
