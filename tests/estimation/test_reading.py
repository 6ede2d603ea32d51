import numpy as np
import pandas as pd
import pandera.config
import pytest

from tirage_pipeline.estimation.request import Codes
from tirage_pipeline.estimation.returns.answers import read_numbers, read_years
from tirage_pipeline.estimation.returns.reading import WantedResponses, reading_responses
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.tabular.formats import typed as typed_tables
from tirage_schemas.errors import InputError

NO_ROWS = np.empty(0, np.int64)


@pytest.fixture
def read(tmp_path):
    with Spool() as spool:

        def read(source, wanted=WantedResponses(["y"])):  # noqa: B008
            if isinstance(source, str):
                (tmp_path / "answers.csv").write_text(source, encoding="utf-8")
                source = tmp_path / "answers.csv"
            with reading_responses(source, None, wanted, spool) as responses:
                pass
            return responses

        yield read


def ids(responses):
    return responses.ids.cells_at(np.arange(len(responses))).to_pylist()


def numbers(responses):
    return read_numbers(responses, responses.numbers["y"], "y", Codes(), NO_ROWS).values


def test_numbers_are_read_as_people_and_programs_write_them(read):
    found = read("Address ID;Y\n007;1 306,5\nb;NA\nc;\nd;TRUE\ne;no\nf;-2e3\ng;.a\n")
    assert ids(found) == ["007", *"bcdefg"]
    np.testing.assert_array_equal(numbers(found), [1306.5, np.nan, np.nan, 1, 0, -2000, np.nan])


def test_a_late_chunk_settles_the_decimal_mark_of_an_early_one(read, monkeypatch):
    monkeypatch.setattr(typed_tables, "CHUNK_ROWS", 2)
    found = read(pd.DataFrame({"address_id": [*"abcde"], "y": ["1.306", *"234", "2,5"]}))
    assert list(numbers(found)) == [1306, 2, 3, 4, 2.5]
    assert found.ids.cells_at(np.array([4, 0, 3])).to_pylist() == [*"ead"]


def test_the_id_may_come_in_the_register_s_columns(read):
    wanted = WantedResponses(["y"], ids=[["address_id"], ["block", "street"]])
    assert ids(read("block,street,y\n1,High St,4\n", wanted)) == ["1|High St"]
    assert ids(read("address_id,street,y\nx,High St,4\n", wanted)) == ["x"]
    with pytest.raises(InputError, match='"block" with "street"'):
        read("street,y\nHigh St,4\n", wanted)


def test_all_invalid_cells_are_told_at_once_whatever_pandera_s_settings(read):
    text = "address_id,y,t\na,many,2024\nb,3,2024\nc,inf,20.5\n"
    responses = read(text, WantedResponses(["y"], year="t"))
    with pandera.config.config_context(validation_enabled=False):
        numbers(responses)
        read_years(responses, NO_ROWS)
    with pytest.raises(InputError) as error:
        responses.refuse_invalid()
    for part in ('line 2: "many"', 'line 4: "inf"', 'line 4: "20.5"'):
        assert part in str(error.value)
    assert "many" not in error.value.public


@pytest.mark.parametrize(
    ("rows", "message"), [("", "no responses"), ("a,1\nb,2,3\nc,4\n", "line 3 has more or fewer")]
)
def test_a_fault_in_the_rows_reaches_the_caller(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"address_id,y\n{rows}")
