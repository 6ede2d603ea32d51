import numpy as np
import pytest

from tirage_pipeline.readers.responses import WantedResponses, read_responses
from tirage_pipeline.readers.sources import open_source
from tirage_schemas.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(text, wanted=WantedResponses(["y"])):  # noqa: B008
        (tmp_path / "answers.csv").write_text(text, encoding="utf-8")
        with open_source(tmp_path / "answers.csv") as raw:
            return read_responses(raw, wanted)

    return read


def test_numbers_are_read_as_people_and_programs_write_them(read):
    found = read("Address ID;Y\n007;1 306,5\nb;NA\nc;\nd;TRUE\ne;false\nf;-2e3\n")
    assert found.ids.to_pylist() == ["007", *"bcdef"]
    np.testing.assert_array_equal(found.numbers["y"], [1306.5, np.nan, np.nan, 1, 0, -2000])


def test_the_id_may_come_in_the_register_s_columns(read):
    wanted = WantedResponses(["y"], ids=[["address_id"], ["block", "street"]])
    assert read("block,street,y\n1,High St,4\n", wanted).ids.to_pylist() == ["1|High St"]
    assert read("address_id,street,y\nx,High St,4\n", wanted).ids.to_pylist() == ["x"]
    with pytest.raises(InputError, match='"block" with "street"'):
        read("street,y\nHigh St,4\n", wanted)


def test_all_invalid_cells_are_told_at_once(read):
    with pytest.raises(InputError) as error:
        read("address_id,y,t\na,many,2024\n,3,2024\nc,inf,20.5\n", WantedResponses(["y"], year="t"))
    for part in ('line 2: "many"', "line 3: empty", 'line 4: "inf"', 'line 4: "20.5"'):
        assert part in str(error.value)


def test_a_header_alone_is_refused(read):
    with pytest.raises(InputError, match="no responses"):
        read("address_id,y\n")
