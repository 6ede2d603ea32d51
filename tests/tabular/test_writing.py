import csv

import openpyxl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tirage_pipeline.execution.progress import listening
from tirage_pipeline.tabular import writing
from tirage_schemas.errors import InputError


def written(path, rows):
    table = pa.table(rows)
    return [each.message for each in writing.writer_for(path)(path, table.schema, [table])]


@given(texts=st.lists(st.text("=+-@ \t\r\n\"',1.aé", min_size=1, max_size=5), min_size=1))
def test_csv_text_is_a_number_or_cannot_start_a_formula(tmp_path, texts):
    warnings = written(tmp_path / "a.csv", {"=header": texts})
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *cells = (row[0] for row in csv.reader(file))
    assert header == "'=header"
    assert len(warnings) == 1
    for text, cell in zip(texts, cells, strict=True):
        if not text.lstrip().startswith(tuple("=+-@")):
            assert cell == text
        elif cell != f"'{text}":
            assert cell == text
            assert float(cell.replace(",", ".")) <= 0


def test_excel_goes_on_to_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "EXCEL_ROWS", 4)
    warnings = written(tmp_path / "a.xlsx", {"n": range(7)})
    sheets = [[row[0] for row in s.values] for s in openpyxl.load_workbook(tmp_path / "a.xlsx")]
    assert sheets == [["n", 0, 1, 2], ["n", 3, 4, 5], ["n", 6]]
    assert "3 sheets" in warnings[0]


@pytest.mark.parametrize(
    "text", ["a" * 32_768, "𠮷" * 16_384, "<r>" + "a" * 32_763 + "😀"], ids=len
)
def test_excel_refuses_to_cut_a_long_value_short(tmp_path, text):
    with pytest.raises(InputError, match=r'"note" has a value of 32,768 characters'):
        written(tmp_path / "a.xlsx", {"note": ["a" * 32_767, text]})
    assert not list(tmp_path.glob(".tirage-*"))


@pytest.mark.parametrize("text", ["é" * 32_767, "𠮷" * 16_383 + "a", "<r>" + "&" * 32_764], ids=len)
def test_a_value_that_just_fits_an_excel_cell_is_whole(tmp_path, text):
    written(tmp_path / "a.xlsx", {"note": [text]})
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"].value == text


def test_a_long_workbook_shows_progress_within_one_batch(tmp_path):
    heard = []
    with listening(lambda stage, done, total: heard.append(done)):
        written(tmp_path / "short.xlsx", {"n": range(10)})
        written(tmp_path / "long.xlsx", {"n": range(12_000)})
    assert heard == [5_000, 10_000, 12_000]
