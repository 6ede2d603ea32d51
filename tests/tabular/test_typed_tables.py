import itertools
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest


def frame(**columns):
    return pd.DataFrame({"address_id": ["a", "b"], "municipality": "1", "dwellings": 2} | columns)


@pytest.fixture(params=["DataFrame", "Arrow", "Parquet"])
def source(request, tmp_path):
    def convert(rows):
        if request.param == "Parquet":
            rows.to_parquet(tmp_path / "register.parquet")
            return tmp_path / "register.parquet"
        return rows if request.param == "DataFrame" else pa.table(rows)

    return convert


@pytest.mark.parametrize(
    "codes",
    [
        [1004, 75056],
        [1004.0, 75056.0],
        np.array([1004, 75056], np.float32),
        [Decimal("1004.00"), Decimal("75056")],
        [b"1004", b"75056"],
        pd.array([1004, 75056], "UInt64"),
        pd.Categorical([" 1004", "75056"]),
        pd.Categorical([1004.0, 75056.0]),
    ],
    ids=itertools.count(),
)
def test_a_numeric_code_gains_nothing(read, source, codes):
    result = read(source(frame(municipality=codes, dwellings=codes)))
    assert result.short == [("a", "1004", 1004), ("b", "75056", 75056)]


def test_a_column_of_mixed_objects(read):
    rows = frame(address_id=[10**20, "x"], municipality=[1004.0, "2A004"], dwellings=["1 306", 2])
    assert read(rows).short == [(str(10**20), "1004", 1306), ("x", "2A004", 2)]


@pytest.mark.parametrize("ids", [[1.0, 2.0**53], np.array([1, 123456789], np.float32)])
def test_an_id_too_long_for_its_float_is_invalid(refusal, source, ids):
    message = refusal(source(frame(address_id=ids)))
    assert "row 2" in message and "as text" in message


@pytest.mark.parametrize("count", [np.nan, None, pd.NA, np.inf, 1.306, -1])
def test_a_count_that_is_none(refusal, source, count):
    assert "row 2" in refusal(source(frame(dwellings=[2, count])))


def test_only_rows_that_are_empty_throughout_are_passed_over(read, source):
    rows = frame(note="x").reindex([0, 8, 9, 1]).reset_index(drop=True)
    rows.loc[2, "note"] = "something"
    result = read(source(rows), skip_invalid=True)
    assert len(result.rows) == 2 and list(result.aside) == [3]


def test_a_named_index_counts_as_a_column_and_the_frame_is_left_alone(read, source):
    rows = frame().set_index("address_id")
    assert read(source(rows)).short == [("a", "1", 2), ("b", "1", 2)]
    assert rows.equals(frame().set_index("address_id"))


def test_no_rows(refusal, source):
    assert "no rows" in refusal(source(frame().iloc[:0]))


def test_bytes_that_are_not_text(refusal, source):
    assert "not UTF-8" in refusal(source(frame(address_id=[b"a", b"\xff"])))


def test_an_overlong_cell(refusal, source):
    assert "row 2" in refusal(source(frame(municipality=["1", "x" * 1_000_001])))


def test_a_small_file_cannot_stand_for_endless_text(refusal, tmp_path):
    rows = np.arange(20_000, dtype=np.int32)
    long = pa.DictionaryArray.from_arrays(rows * 0, ["x" * 900_000])
    table = pa.table({"address_id": rows, "municipality": long, "dwellings": rows})
    pyarrow.parquet.write_table(table, tmp_path / "long.parquet", store_schema=False)
    assert "too long to read" in refusal(tmp_path / "long.parquet")


def test_a_parquet_file_cut_short(refusal):
    assert "cannot be read as a Parquet file" in refusal(frame().to_parquet()[:-20])


def test_something_that_is_no_table(refusal):
    assert "Cannot read rows from a list" in refusal([1, 2])
