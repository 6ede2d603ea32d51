import csv
import gzip
import io
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tabular.forms import read_columns
from tirage_pipeline.tabular.columns import Column
from tirage_pipeline.tabular.formats import opening
from tirage_pipeline.tabular.formats.csv import CsvFile
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError

HEADER = "address_id,municipality,dwellings\n"
CLEAN = HEADER + "Cœur é,01004,12\nb,2A004,3\n"
ROWS = [("Cœur é", "01004", 12), ("b", "2A004", 3)]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *(CLEAN.encode(name) for name in ("utf-32", "cp1252")),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",,\n", "\n,,\n \n")),
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        CLEAN.replace("é", "e\u0301"),
        *(CLEAN.replace(" é", f"{space}é") for space in "\u00a0\u202f"),
        CLEAN.replace("01004", '="01004"'),
        CLEAN.replace("01004", '  "01004" '),
        CLEAN.replace("01004", "\u00a001004\u200b"),
        CLEAN.replace(",", ",,"),
        HEADER + "Cœur é,01004,12,\nb,2A004,3,\n",
        CLEAN.replace("dwellings", "dwellings,,"),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "\ufeffsep=;\r\n" + CLEAN.replace(",", ";"),
        "Register, 2025; provisional; do not pass on\n\n" + CLEAN,
        '"Number of\nthe address",Town,Dwellings\n' + CLEAN,
        "Address ID,Municipality,Dwellings\n" + CLEAN,
        CLEAN.replace(HEADER, ' ADDRESS ID ,Municipàlity,"dwel\nlings"\n'),
        gzip.compress(CLEAN.encode("utf-16")),
    ],
    ids=itertools.count(),
)
@pytest.mark.parametrize("block_bytes", [16, 2**20])
def test_an_untidy_file_reads_as_the_clean_one(read, monkeypatch, content, block_bytes):
    monkeypatch.setattr(opening, "BLOCK_BYTES", block_bytes)
    assert read(content).short == ROWS


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(*[st.text('ab é,;"\n\ufeff', max_size=5)] * 3), max_size=8),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    end=st.sampled_from(["\n", "\r\n"]),
    size=st.integers(4, 60),
)
def test_cells_and_lines_are_those_that_were_written(rows, delimiter, quoting, end, size):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=end)
    writer.writerow("xyz")
    expected = []
    for row in rows:
        line = text.getvalue().count("\n") + 1
        writer.writerow(row)
        if "".join(row).strip(" \n"):
            cells = [cell.strip(" \n\ufeff") or None for cell in row]
            expected.append(dict(zip("xyz", cells, strict=True), line=line))
    data = text.getvalue().encode()
    pieces = (data[start : start + size] for start in range(0, len(data), size))
    raw = CsvFile("f", pieces, ReadOptions(quotes="trusted"))
    assert read_columns(raw, [Column(name, name) for name in "xyz"]).to_pylist() == expected


@settings(max_examples=400)
@given(
    body=st.lists(st.sampled_from([*(bytes([b]) for b in b'a1 ,"\n\r\t\0\xe9'), b"\xef\xbb\xbf"]))
)
def test_any_bytes_are_read_or_refused_in_words(body):
    raw = CsvFile("f", iter([b"first,second,third_column\n" + b"".join(body)]), ReadOptions())
    try:
        table = read_columns(raw, [Column("a", "first"), Column("b", "second")])
    except InputError as error:
        assert str(error).startswith("f")
    else:
        table.validate(full=True)


def test_lines_are_those_that_an_editor_shows(refusal):
    text = (
        'Title\r\n\r\naddress_id,municipality,dwellings,note\r\na,1,2,"x\r\ny"\r\n\r\nb,1,-8,\r\n'
    )
    assert 'line 7: "-8"' in refusal(text)


@pytest.mark.parametrize("row", ["c,01004,1,306", "c,7", "c,01004,1,306,"])
def test_a_row_of_the_wrong_width_is_never_guessed_at(read, refusal, row):
    message = refusal(f"{CLEAN}{row}\n")
    assert "as many cells as the header" in message and f'line 4: "{row}"' in message
    result = read(f"{CLEAN}{row}\n", skip_invalid=True)
    assert result.short == ROWS
    assert result.aside[4]["cells"] == f'{{"text":"{row}"}}'


def test_a_cell_pushed_into_an_empty_last_column_is_noticed(refusal):
    text = "address_id,municipality,dwellings,district\na,1,2,\nb,1,3,\nc,1,1,306,\n"
    assert "line 4" in refusal(text)
    assert "line 4" in refusal(CLEAN.replace("dwellings", "dwellings,") + "c,1,1,306\n")


@pytest.mark.parametrize("later", ["", 'e,"1",2\n'])
def test_a_stray_quote_cannot_swallow_rows(refusal, later):
    message = refusal(CLEAN + 'c,"1,2\nd,1,2\n' + later, skip_invalid=True)
    assert "line 4" in message and "not closed" in message


def test_data_above_the_header_is_not_dropped_unasked(read, refusal):
    text = "z,01004,5\n" + CLEAN
    assert "--header-line 2" in refusal(text)
    assert read(text, input={"header_line": 2}).short == ROWS
    assert "no line 9" in refusal(text, input={"header_line": 9})


@pytest.mark.parametrize("order", [1, -1])
def test_labels_beside_the_header_do_not_hide_an_optional_column(read, order):
    lines = ["Address id,Municipality,Dwellings,Zone\n", HEADER.replace("\n", ",district\n")]
    assert read("".join(lines[::order]) + "a,1,2,0101\n").rows[0]["district"] == "0101"


def test_a_missing_header_lists_those_found_and_the_nearest(refusal):
    message = refusal("ident;municipality;dwelings\na;1;2\n", columns={"district": "IRIS"})
    assert '"dwellings" is missing. The nearest is "dwelings".' in message
    assert '"address_id" is missing' in message and '"IRIS" (for district) is missing' in message
    assert 'Headers found: "ident", "municipality", "dwelings".' in message


def test_a_header_that_is_there_twice_is_refused_only_if_it_is_needed(read, refusal):
    assert "columns 3 and 4" in refusal("address_id,municipality,dwellings,dwellings\na,1,2,3\n")
    assert read("address_id,municipality,dwellings,x,x\na,1,2,3,4\n").short == [("a", "1", 2)]


def test_a_misspelt_optional_column_is_pointed_out(read):
    text = "address_id,municipality,dwellings,rotation_grup\na,1,2,3\n"
    assert '"rotation_grup" was not used' in read(text).notes


def test_a_guessed_code_page_is_noted_with_a_sample(read):
    notes = read(CLEAN.encode("cp1252")).notes
    assert "Windows-1252" in notes and "Cœur é" in notes


@pytest.mark.parametrize(
    ("street", "encoding"),
    [
        ("Allée", "cp850"),
        ("Allée", "mac-roman"),
        ("Тверская", "cp1251"),
        ("Dąbrowa", "cp1250"),
        ("北京", "gbk"),
        ("강남", "cp949"),
    ],
)
def test_another_code_page_must_be_named(read, refusal, street, encoding):
    content = f"{HEADER}{street},1,2\n".encode(encoding)
    assert "line 2" in refusal(content) and "--encoding" in refusal(content)
    assert read(content, input={"encoding": encoding}).short == [(street, "1", 2)]


@pytest.mark.parametrize("encodings", [("utf-8", "cp1252"), ("cp1252", "utf-8")])
@pytest.mark.parametrize("block_bytes", [16, 2**20])
def test_two_encodings_in_one_file_are_refused(refusal, monkeypatch, encodings, block_bytes):
    monkeypatch.setattr(opening, "BLOCK_BYTES", block_bytes)
    first, second = encodings
    content = (CLEAN + "filler,1,2\n" * 3).encode(first) + "Allée,1,2\n".encode(second)
    assert "--encoding" in refusal(content)


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("", {}, "is empty"),
        (" \n,,\n", {"delimiter": "comma"}, "is empty"),
        (HEADER, {}, "a header but no rows"),
        (CLEAN, {"encoding": "klingon"}, "not an encoding"),
        (CLEAN, {"encoding": "zip"}, "not an encoding"),
        (CLEAN, {"encoding": "ascii"}, "line 2"),
        (CLEAN, {"delimiter": ";;"}, "delimiter cannot be"),
        (CLEAN.replace(",", ":"), {}, "--delimiter"),
        (CLEAN.encode("utf-16")[:-1], {}, "not utf-16"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "cut short"),
        (b"\xd0\xcf\x11\xe0 old workbook", {}, ".xls"),
        (b"\0\1\2\0\0\0\3\0" * 9, {}, "--encoding"),
    ],
    ids=itertools.count(),
)
def test_a_file_that_cannot_be_read_says_why(refusal, content, options, words):
    assert words in refusal(content, input=options)


def test_a_missing_file_suggests_its_neighbour(refusal, tmp_path):
    (tmp_path / "register.csv").touch()
    assert 'Did you mean "register.csv"?' in refusal(tmp_path / "registre.csv")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: HEADER.strip() + ",x" * 10_000 + "\na,1,2\n", "10,003 columns"),
        (lambda: CLEAN + "a,1,2" + "," * 20_000 + "\n", "20,003 columns"),
        (lambda: CLEAN + "a" * 1_000_001 + ",1,2\n", "line 4: a cell is longer"),
        (lambda: "a" * 1_000_001, "longer than the limit"),
        (lambda: CLEAN + "a" * 17_000_000, "line longer than the limit"),
        (lambda: gzip.compress(HEADER.encode() + (b" " * 9999 + b"\n") * 6000), "200 times"),
    ],
)
def test_limits(refusal, make, words):
    message = refusal(make())
    assert words in message and len(message) < 300
