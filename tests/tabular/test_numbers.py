import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.tabular.forms import read_columns
from tirage_pipeline.tabular.columns import Column
from tirage_pipeline.tabular.formats.typed import ArrowTable
from tirage_pipeline.tabular.numbers import parse_reals
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError


def parse(cells, *, whole=False, decimal=None, delimiter=None):
    raw = ArrowTable(
        pa.table({"n": cells, "filled": [1] * len(cells)}), ReadOptions(decimal=decimal)
    )
    raw.delimiter = delimiter
    table = read_columns(raw, [Column("n", "n", number=True)])
    values, invalid = parse_reals(table["n"], table["line"], raw, "n", whole=whole)
    return [
        "bad" if bad else None if np.isnan(v) else v for v, bad in zip(values, invalid, strict=True)
    ]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((cell, 12) for cell in ("12", "012", "+12", "12.0", "12,0", "12,00", "12.", "1,2E+1")),
        *((f"1{gap}306", 1306) for gap in " \u00a0\u202f\u2009\u2007'’"),
        *((cell, 1306.5) for cell in ("1,306.5", "1.306,5", "1 306,5", "1306,500", "1306.5")),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("513e3", 513000),
        ("0,125", 0.125),
        (".5", 0.5),
        ("−8", -8),
        *((cell, None) for cell in ("", " ", "-", "–", "—")),
        *((cell, "bad") for cell in ("n/a", "NaN", "inf", "1e999", "9" * 400, "0x10", "1_000")),
        *((cell, "bad") for cell in ("1 2", "12 34", "1,23,4", "1.2.3", "12 %", ".", "1e", "true")),
    ],
)
def test_a_cell_with_one_meaning(cell, value):
    assert parse([cell]) == [value]


@pytest.mark.parametrize(
    ("cells", "context", "first"),
    [
        (["1,306", "12.0"], {}, 1306),
        (["1,306", "12,0"], {}, 1.306),
        (["1.306", "12,0"], {}, 1306),
        (["1.306", "1.234.567"], {}, 1306),
        (["1,306", "12"], {"whole": True}, 1306),
        (["1,000", "12"], {"whole": True, "delimiter": ";"}, 1000),
        (["1,306", "12"], {"delimiter": ","}, 1306),
        (["1.306", "12"], {"delimiter": ","}, 1.306),
        (["1.306", "12"], {"whole": True, "decimal": ","}, 1306),
        (["1,306", "12.0"], {"decimal": ","}, 1.306),
        ([1.306, 12.0], {"decimal": ","}, 1.306),
    ],
)
def test_the_column_or_the_option_settles_three_digits(cells, context, first):
    assert parse(cells, **context)[0] == first


@pytest.mark.parametrize(
    ("cells", "context"),
    [
        (["1.306", "12"], {"whole": True}),
        (["12,000", "3,000"], {"whole": True}),
        (["1,306", "12.0", "12,0"], {"whole": True}),
        (["1,306", "1.306", "12"], {"whole": True}),
        (["1,306", "12"], {"delimiter": ";"}),
        (["1.306", "12"], {"delimiter": ";"}),
    ],
)
def test_what_stays_open_is_refused_with_the_option(cells, context):
    with pytest.raises(InputError, match=rf'row 1: "{cells[0]}" may mean .* --decimal'):
        parse(cells, **context)


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from(".,")
)
def test_floats_come_back_bit_for_bit(values, decimal):
    assert parse(values, decimal=decimal) == values
    assert parse([repr(v).replace(".", decimal) for v in values], decimal=decimal) == values
