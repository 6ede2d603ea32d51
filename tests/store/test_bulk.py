import sqlite3

import numpy as np
import pyarrow as pa
import pytest
import sqlalchemy as sa
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tirage_pipeline.store.backends.bulk import cut_batches, read_rows, write_rows
from tirage_pipeline.store.database import Store

TABLE = sa.Table(
    "scratch",
    sa.MetaData(),
    *(sa.Column("batch", sa.Integer), sa.Column("text", sa.Text), sa.Column("line", sa.Integer)),
    *(sa.Column("real", sa.Double), sa.Column("flag", sa.Boolean)),
)
SCHEMA = pa.schema(
    {"text": pa.string(), "line": pa.int64(), "real": pa.float64(), "flag": pa.bool_()}
)
TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"))
ROW = st.tuples(st.none() | TEXT, st.floats(0, 1e300), st.none() | st.booleans())
AWKWARD = ["\ufeffa", "", "\\.", "\n\\.\n", '"', "a,b", "\r\n", "NULL", "\\N", "%s", "'); --"]


def test_rows_come_back_bit_for_bit(db):
    @settings(max_examples=40)
    @given(st.lists(ROW, max_size=130))
    @example([(text, 5e-324, True) for text in AWKWARD])
    def round_trip(cells):
        rows = [(text, line, real, flag) for line, (text, real, flag) in enumerate(cells)]
        written = pa.Table.from_pylist(
            [dict(zip(SCHEMA.names, r, strict=True)) for r in rows], SCHEMA
        )
        with store.write() as connection:
            connection.execute(TABLE.delete())
            write_rows(connection, TABLE, written, batch=7)
        query = sa.select(*TABLE.c[tuple(SCHEMA.names)]).filter_by(batch=7).order_by("line")
        with store.read() as connection:
            assert read_rows(connection, query).equals(written)
            # Without a float, SQLite hands over whole columns.
            no_float = query.with_only_columns(*TABLE.c["text", "line", "flag"])
            assert read_rows(connection, no_float).equals(written.drop_columns("real"))
            assert [tuple(row) for row in connection.execute(query)] == rows

    with Store(db, create=True) as store:
        with store.write() as connection:
            TABLE.create(connection)
        round_trip()


@pytest.fixture
def scratch(sqlite_url):
    with Store(sqlite_url, create=True) as store, store.write() as connection:
        TABLE.create(connection)
        yield connection


def test_many_rows_come_back_in_the_order_asked_for(scratch):
    lines = np.random.default_rng(1).permutation(21_067)
    rows = pa.table({"line": lines, "text": lines.astype(str), "flag": lines < 20_000})
    write_rows(scratch, TABLE, rows.sort_by("text"))
    query = sa.select(*TABLE.c["line", "text", "flag"]).order_by(TABLE.c.line.desc())
    expected = rows.sort_by([("line", "descending")])
    assert read_rows(scratch, query).equals(expected)
    assert read_rows(scratch, query.limit(5)).equals(expected.slice(0, 5))


@pytest.mark.parametrize("cell", ["2.5", "'two'", "x'00'"])
def test_a_cell_of_another_type_is_not_rounded_or_dropped(scratch, cell):
    scratch.exec_driver_sql(f"INSERT INTO scratch (line) VALUES (1), ({cell})")
    with pytest.raises(pa.ArrowException):
        read_rows(scratch, sa.select(TABLE.c.line))


def test_a_column_too_long_for_one_value_is_still_read(scratch):
    rows = pa.table({"text": ["x" * 100] * 50})
    write_rows(scratch, TABLE, rows)
    scratch.connection.driver_connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 2000)
    assert read_rows(scratch, sa.select(TABLE.c.text)).equals(rows)


def test_batches_hold_whole_municipalities_in_key_order():
    assert cut_batches({"c": 1, "a": 6, "b": 50, "d": 9}, 10) == [["a"], ["b"], ["c", "d"]]
