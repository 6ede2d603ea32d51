import json
from collections import Counter

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tabular.forms import read_register
from tirage_pipeline.execution.progress import listening
from tirage_pipeline.frames import register
from tirage_pipeline.frames.register import loading
from tirage_pipeline.frames.register.result import ADDRESS_SCHEMA
from tirage_pipeline.tabular import spill
from tirage_pipeline.tabular.cells import json_objects
from tirage_pipeline.tabular.formats import opening
from tirage_pipeline.tabular.ids import BUCKETS, id_buckets, join_id
from tirage_pipeline.tabular.sources import open_source
from tirage_schemas.design import Design

HEADER = "address_id,municipality,dwellings\n"


def test_codes_stay_text(read):
    codes = ["01004", "1E5", "2A004", "9" * 20, "NA", "None", "TRUE", "nan", "null"]
    text = HEADER + "".join(f"{code},{code},1\n" for code in codes)
    assert read(text).short == [(code, code, 1) for code in codes]


def test_all_problems_are_told_at_once(refusal):
    text = (
        "ID,municipality,NB_LOG,address_type,rotation_group\n"
        "a,1,2,other,1\nb,1,-8,,\nc,1,2.5,,\nd,1,-,,\n,1,2,,\ne,,2,,\n"
        "f,1,2,tower,\ng,1,2,,6\na,1,2,OTHER,1.0\nh,1,3e9,,\n"
    )
    assert refusal(text, columns={"address_id": "id", "dwellings": "nb log"}).splitlines() == [
        "register.csv was not imported: 9 of 10 rows are invalid.",
        '  dwellings (column "NB_LOG") must be a whole number, 0 or more',
        '    line 3: "-8"',
        '    line 4: "2.5"',
        '    line 5: "-"',
        '  address_id (column "ID") must not be empty',
        "    line 6: empty",
        "  municipality must not be empty",
        "    line 7: empty",
        "  address_type must be large, new, other or empty "
        "(other codes go under [address_types] in the design)",
        '    line 8: "tower"',
        "  rotation_group must be a whole number from 1 to 5, or empty",
        '    line 9: "6"',
        '  address_id (column "ID") must be unique',
        '    line 10 repeats line 2: "a"',
        '  dwellings (column "NB_LOG") must be at most 2,147,483,647',
        '    line 11: "3e9"',
        "They hold 10 of 12 dwellings (83.3%), besides 4 rows with no usable count.",
        "If a mark such as a dash stands for a number, say which under [placeholders] in the "
        'design file: dwellings = { "-" = 0 }.',
        'If each row is a dwelling or an entrance, set per = "dwelling" under [rows] in the design '
        "file: the rows of an address are then added up.",
        "Mend them. --skip-invalid would leave them out of every survey.",
    ]


def test_many_bad_rows_make_a_short_message(refusal):
    message = refusal(HEADER + "".join(f"{n % 20_000},1,x{n}\n" for n in range(50_000)))
    assert "50,000 of 50,000 rows" in message and 'line 2: "x0"' in message
    assert len(message) < 800


def test_pandera_cannot_be_switched_off(refusal):
    from pandera.config import config_context

    with config_context(validation_enabled=False):
        assert '"-8"' in refusal(HEADER + "a,1,-8\nb,1,2\n")


def test_rows_set_aside_keep_their_line_reasons_and_cells(read):
    result = read(HEADER + "a,1,2\nb,,-8\na,1,2.0\nc,1,2\nc,1,3\nd,2,0\n", skip_invalid=True)
    assert result.short == [("a", "1", 2), ("d", "2", 0)]
    assert result.municipalities == {"1": 1, "2": 1}
    assert {line: row["reason"] for line, row in result.aside.items()} == {
        3: "municipality must not be empty; dwellings must be a whole number, 0 or more",
        4: "address_id must be unique: it is also on line 2",
        5: "address_id must be unique: it is also on line 6 with other values",
        6: "address_id must be unique: it is also on line 5 with other values",
    }
    cells = json.loads(result.aside[3]["cells"])
    assert cells == {"address_id": "b", "municipality": None, "dwellings": "-8"}


@settings(max_examples=40)
@given(st.lists(st.tuples(st.sampled_from("abcdef"), st.sampled_from("12"), st.integers(-1, 1))))
def test_repeats_are_settled_as_a_plain_loop_would(read, rows):
    rows = [*rows, ("z", "1", 1)]
    versions = Counter(row[0] for row in set(rows))
    expected = sorted(row for row in set(rows) if versions[row[0]] == 1 and row[2] >= 0)
    text = HEADER + "".join("{},{},{}\n".format(*row) for row in rows)
    result = read(text, skip_invalid=True)
    assert result.short == expected
    assert set(range(2, len(rows) + 2)) - set(result.aside) == {rows.index(r) + 2 for r in expected}


@pytest.mark.parametrize(
    ("rows", "words"), [("a,1,-8\n", "No row is valid"), ("a,1,0\nb,1,-8\n", "would be empty")]
)
def test_a_frame_with_nothing_to_draw_is_refused_even_when_skipping(refusal, rows, words):
    assert words in refusal(HEADER + rows, skip_invalid=True)


def test_an_open_decimal_mark_is_not_a_reason_to_set_rows_aside(read, refusal):
    text = HEADER + "a,1,12\nb,1,1.306\n"
    for skip_invalid in (False, True):
        message = refusal(text, skip_invalid=skip_invalid)
        assert '--decimal ","' in message and "invalid" not in message
    assert read(text, input={"decimal": ","}).short[1] == ("b", "1", 1306)
    assert "whole number" in refusal(text, input={"decimal": "."})


def test_the_last_chunk_can_settle_the_first(read, monkeypatch):
    monkeypatch.setattr(opening, "BLOCK_BYTES", 64)
    filler = "".join(f"f{n},1,2\n" for n in range(200))
    text = f'{HEADER}a,1,"2,000"\n{filler}'
    assert read(text).short[0] == ("a", "1", 2000)
    assert read(text + 'z,1,"3,0"\n').short[0] == ("a", "1", 2)


def test_types_in_any_case_and_by_the_offices_codes(read):
    cells = ["LARGE", " New ", "ga", "1", "Réf", "", "-"]
    text = "address_id,municipality,dwellings,address_type\n"
    text += "".join(f"{n},1,2,{cell}\n" for n, cell in enumerate(cells))
    result = read(text, address_types={"large": ["GA"], "new": [1], "other": ["RÉF"]})
    types = [row["address_type"] for row in result.rows]
    assert types == ["large", "new", "large", "new", "other", None, None]


def test_groups_follow_the_design(read, refusal):
    text = "address_id,municipality,dwellings,rotation_group\na,1,2,7\nb,1,2,\n"
    assert [row["rotation_group"] for row in read(text, rotation={"groups": 7}).rows] == [7, None]
    assert "from 1 to 6" in refusal(text, rotation={"groups": 6})


def test_a_size_is_plain_and_needed_only_in_scope(read, refusal):
    text = (
        "address_id;municipality;dwellings;Area\na;1;2;1 250,50\nb;1;0;\nc;1;2;513e3\nd;1;2;1e-7\n"
    )
    sizes = [kept["area"] for kept in read(text, sample={"size": "area"}).kept]
    assert sizes == ["1250.5", None, "513000", "0.0000001"]
    for size in ("0", "-1", "", "n/a"):
        assert "above 0" in refusal(f"{text}e;1;2;{size}\n", sample={"size": "area"})


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("a\0b", "control characters"),
        ('"a\nb"', "one line"),
        ("1.00002E+09", "spreadsheet"),
        ("#N/A", "spreadsheet"),
        ("x" * 256, "255 characters"),
    ],
)
def test_what_cannot_be_a_code(read, refusal, cell, words):
    assert words in refusal(f"{HEADER}z,1,2\nb,{cell},2\n")
    (row,) = read(f"{HEADER}z,1,2\n{cell},1,2\n", skip_invalid=True).aside.values()
    assert words in row["reason"] and "\0" not in row["address_id"] + row["cells"]


def test_a_nul_in_a_kept_column_is_invalid(refusal):
    text = "address_id,municipality,dwellings,street\na,1,2,x\0y\n"
    assert "NUL" in refusal(text, columns={"keep": ["street"]})


def test_lookalike_municipalities_are_pointed_out(read):
    assert '"01004", "1004"' in read(HEADER + "a,01004,2\nb,1004,2\nc,1005,2\n").notes


def test_a_composite_id_keeps_its_parts_when_set_aside(read):
    text = "no,street,municipality,dwellings\n1,A|B,1,2\n,C,1,2\n,,1,2\n2,D,1,x\n"
    result = read(text, skip_invalid=True, columns={"address_id": ["no", "street"]})
    assert [row[0] for row in result.short] == ["1|A\\|B", "|C"]
    assert "must not be empty" in result.aside[4]["reason"]
    assert json.loads(result.aside[5]["cells"]).items() >= {"no": "2", "street": "D"}.items()


def test_composite_ids_never_collide():
    parts = [None, "a", "|", "\\", "a|", "|a", "\\|", "a\\", "\\\\", "||"]
    pairs = [(first, second) for first in parts for second in parts]
    joined = join_id([pa.array(column) for column in zip(*pairs, strict=True)])
    assert len(set(joined.to_pylist())) == len(pairs)


@given(
    st.dictionaries(st.text(), st.lists(st.none() | st.text(), min_size=3, max_size=3), min_size=1)
)
def test_kept_json_is_that_of_the_standard_library(columns):
    written = json_objects({name: pa.array(cells, pa.string()) for name, cells in columns.items()})
    rows = [{name: cells[row] for name, cells in columns.items()} for row in range(3)]
    style = {"sort_keys": True, "ensure_ascii": False, "separators": (",", ":")}
    assert written.to_pylist() == [json.dumps(row, **style) for row in rows]


def test_buckets_are_even_and_blind_to_zeros():
    assert len(set(id_buckets(["01004-0031", "1004-31", "0001004-031"]))) == 1
    counts = np.bincount(id_buckets([f"{n:09}" for n in range(256_000)]), minlength=BUCKETS)
    assert len(counts) == BUCKETS and counts.min() > 500 and counts.max() < 1500


def test_a_register_on_disk_gives_each_bucket_its_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(spill, "MEMORY_BYTES", 0)
    monkeypatch.setattr(opening, "BLOCK_BYTES", 4096)
    monkeypatch.setattr(loading, "FILED_TOGETHER", 500)
    monkeypatch.setattr(register, "BATCH_ROWS", 1000)
    path = tmp_path / "register.csv"
    path.write_text(HEADER + "".join(f"{n % 2990},{n % 5},1\n" for n in range(3000)))
    heard = []
    with listening(lambda *news: heard.append(news)), open_source(path) as raw:
        result = read_register(raw, Design(), skip_invalid=True)
    for stage in ("Reading the register", "Checking the register"):
        seen = [done for name, done, _ in heard if name == stage]
        assert len(seen) > 1 and seen == sorted(seen) and seen[-1] == 3000
    with result:
        ids = []
        for buckets in (range(100), range(100, BUCKETS)):
            rows = result.read(buckets)
            assert rows.schema == ADDRESS_SCHEMA and rows == result.read(buckets)
            assert set(id_buckets(rows["address_id"])) == set(buckets)
            ids += rows["address_id"].to_pylist()
        assert sorted(map(int, ids)) == list(range(2990))
        lines = pa.concat_tables(result.set_aside())["line"].to_pylist()
        assert sorted(lines) == list(range(2992, 3002))
