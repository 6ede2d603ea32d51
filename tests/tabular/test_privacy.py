"""Prefect shows the public text of errors and findings to all, so it must hold no cell."""

import gzip
import sqlite3
from contextlib import closing

import pytest

import tirage
from tests.tabular import forms
from tests.tabular.forms import HEADER, WRITERS, as_text, read_register
from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.store import frames
from tirage_pipeline.store.database import Store
from tirage_pipeline.tabular.sources import DatabaseSource, open_source
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import TirageError

# Every cell holds a canary. A count is spelt in a way that a sum, which is public, never is.
WORD = "zqzq"
COUNT = "0737"
CANARIES = (WORD, COUNT, "1.737", "1,737", "1737", "9999")


def rows(count=12, prefix=WORD, municipality=f"m{WORD}"):
    return [[f"{prefix}{number}", municipality, COUNT] for number in range(count)]


def with_column(header, *cells):
    body = [[*row, cells[index % len(cells)]] for index, row in enumerate(rows())]
    return [[*HEADER, header], *body]


def said(source, skip_invalid=False, **sections):
    """The refusal of a source, or else its findings."""
    try:
        design = load_design(sections)
        with (
            open_source(source, design.input) as raw,
            read_register(raw, design, skip_invalid=skip_invalid) as register,
        ):
            return register.findings
    except TirageError as error:
        return [error.finding]


def assert_discreet(findings, expected):
    """The operator is shown a cell, in the message that is expected, and nobody else is."""
    messages = [finding.message for finding in findings if expected in finding.message]
    assert any(canary in "".join(messages).lower() for canary in CANARIES), findings
    for finding in findings:
        assert not any(canary in finding.public.lower() for canary in CANARIES), finding.public


GOOD = [HEADER, *rows()]
PER_DWELLING = {"rows": {"per": "dwelling"}}
SKIP = {"skip_invalid": True}
# For each bad register: its rows, how it is read, and some words of the message that it brings.
REGISTERS = {
    "no header": (rows(), {}, "Headers found"),
    "a row like a header": ([["address_idzqzq", COUNT, COUNT], *rows()], {}, "The nearest is"),
    "a row with a known word": ([[f"commune {WORD}", COUNT, COUNT], *rows()], {}, "It may be"),
    "bad count": ([*GOOD, [f"x{WORD}", WORD, WORD]], {}, "whole number"),
    "bad type": (with_column("address_type", WORD), {}, "[address_types]"),
    "bad group": (with_column("rotation_group", COUNT), {}, "from 1 to 5"),
    "bad size": (with_column("area", WORD), {"sample": {"size": "area"}}, "above 0"),
    "mangled id": ([*GOOD, ["1.737E+12", WORD, COUNT]], {}, "spreadsheet"),
    "long id": ([*GOOD, [WORD * 70, WORD, COUNT]], {}, "at most 255"),
    "copy": ([*GOOD, GOOD[1]], {}, "repeats"),
    "conflict": ([*GOOD, [f"{WORD}0", WORD, COUNT]], {}, "with other values"),
    "dispute": ([*GOOD, [f"{WORD}0", WORD, COUNT]], PER_DWELLING, "another municipality"),
    "set aside": ([*GOOD, ["", f"12 {WORD} Street", COUNT]], SKIP, "are lost in"),
    "doubt": ([*GOOD, [WORD, WORD, "1.737"]], {}, "may mean"),
    "doubt and bad row": ([*GOOD, [WORD, WORD, "1.737"], ["", WORD, COUNT]], {}, "may mean"),
    "guessed mark": ([*GOOD, [WORD, WORD, "1,737"]], {}, "was read as"),
    "nines": ([*GOOD, [WORD, WORD, "9999"]], {}, "looks like a placeholder"),
    "nines as a code": ([*GOOD, [WORD, "9999", COUNT]], {}, "looks like a placeholder"),
    "alike": ([*GOOD, [WORD, f"M{WORD}", COUNT]], {}, "differ only by"),
    "placeholder": (
        [*GOOD, [WORD, WORD, WORD]],
        {"placeholders": {"dwellings": {WORD: 737}}},
        "as [placeholders] says",
    ),
    "all filtered": (with_column("use", WORD), {"rows": {"where": {"use": "home"}}}, "all of its"),
    "filtered": (
        with_column("use", WORD, f"{WORD};shop"),
        {"rows": {"where": {"use": [WORD, f"no {WORD}"]}}},
        "among others",
    ),
}


@pytest.mark.parametrize("case", REGISTERS)
def test_a_bad_register_shows_its_cells_to_the_operator_alone(tmp_path, case):
    table, arguments, expected = REGISTERS[case]
    assert_discreet(said(forms.write_csv(tmp_path / "r.csv", table), **arguments), expected)


@pytest.mark.parametrize("ending", WRITERS)
def test_no_format_lets_a_cell_out(tmp_path, ending):
    table = [["id", "town", "homes"], *rows(), ["", f"12 {WORD} Street", COUNT], [WORD] * 3]
    path = WRITERS[ending](tmp_path / f"r.{ending}", table)
    columns = {"address_id": "id", "municipality": "town", "dwellings": "homes"}
    assert_discreet(said(path, columns=columns), "whole number")
    assert_discreet(said(path, columns=columns, **SKIP), "are lost in")
    headless = WRITERS[ending](tmp_path / f"h.{ending}", [[f"{WORD}{n}" for n in "abc"], *rows()])
    assert_discreet(said(headless), "Headers found")


TEXT = as_text(GOOD)
FILES = {
    "misshapen": (f"{TEXT}{WORD},{WORD},737,{WORD}\n".encode(), "as many cells"),
    "Windows-1252": (f"{TEXT}{WORD}é,{WORD},737\n".encode("cp1252"), "Read as Windows"),
    "another code page": (f"{TEXT}{WORD}é,{WORD},737\n".encode("cp850"), "looks like neither"),
    "two encodings": (f"{TEXT}é,{WORD},737\n{WORD}".encode() + b"\xe9,x,737\n", "is not UTF-8"),
    "a tail after gzip": (gzip.compress(TEXT.encode()) + b"zq", "damaged"),
}


@pytest.mark.parametrize("case", FILES)
def test_nor_do_the_bytes_of_a_text_file(tmp_path, case):
    content, expected = FILES[case]
    (tmp_path / "r").write_bytes(content)
    findings = said(tmp_path / "r")
    assert any(expected in each.message and "zq" in each.message for each in findings)
    assert not any("zq" in each.public or "737" in each.public for each in findings)


def test_nor_does_a_library_that_gives_up(tmp_path):
    number = f'<table:table-cell office:value-type="float" office:value="{WORD}"/>'
    book = forms.write_ods(tmp_path / "r.ods", [*GOOD, [WORD, WORD, number]])
    assert_discreet(said(book), "cannot be read as")
    assert_discreet(said(forms.write_zip(tmp_path / "r.zip", {"a.ods": book})), "cannot be read as")
    table = [["id", "town", "homes"], [f"{WORD}é", WORD, 737]]
    columns = {"address_id": "id", "municipality": "town", "dwellings": "homes"}
    dbase = forms.write_dbase(tmp_path / "r.dbf", table, "cp1252")
    assert_discreet(said(dbase, columns=columns), "Read as Windows")


def test_nor_do_the_parts_of_a_folder(tmp_path):
    forms.write_csv(tmp_path / "a.csv", GOOD)
    forms.write_csv(tmp_path / "b.csv", [HEADER, *rows(prefix=f"{WORD}é")], encoding="cp1252")
    assert_discreet(said(tmp_path), "b.csv: Read as Windows")
    forms.write_csv(tmp_path / "c.csv", rows())
    assert_discreet(said(tmp_path), "c.csv lacks columns")


def test_nor_does_a_database_that_quotes_a_cell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect("source.db")) as database, database:
        database.execute(f"CREATE TABLE register AS SELECT '{WORD}' AS address_id")
    query = "SELECT json_extract('{}', address_id) FROM register"
    source = DatabaseSource("sqlite:///source.db", query=query)
    assert_discreet(said(source), "Cannot read")


@pytest.mark.parametrize(
    "sections",
    [
        {"schedule": {"alert_url": [f"https://example.org/{WORD}"]}},
        {"placeholders": {"address_id": {WORD: [WORD]}}},
        {"sample": {"municipalities": {"01004": WORD}}},
    ],
)
def test_nor_does_the_refusal_of_a_design(sections):
    assert_discreet(said("unread.csv", **sections), "not a valid design")


@pytest.mark.parametrize(
    ("ids", "refusal", "note"),
    [
        ([f"737{number}" for number in range(12)], "leading zeros", "only by leading zeros"),
        ([f"0737-{number}" for number in range(12)], "another spelling", "respelt"),
    ],
)
def test_nor_do_known_ids_that_come_back_changed(tmp_path, ids, refusal, note):
    db = tmp_path / "tirage.db"
    known = [[f"0737{number}", "01004", 1, 1] for number in range(13)]
    header = [*HEADER, "rotation_group"]
    tirage.import_frame(forms.data_frame([header, *known]), db=db)
    changed = [[address_id, "01004", 1, 1] for address_id in ids]
    register = forms.data_frame([header, *changed, [known[-1][0], "01004", 1, 2]])
    with pytest.raises(TirageError) as refused:
        tirage.import_frame(register, db=db)
    assert_discreet([refused.value.finding], refusal)

    design = load_design()
    with (
        open_source(register) as raw,
        read_register(raw, design) as valid,
        Store(db) as store,
        store.read() as connection,
        Continuity(valid, design, frames.last_seen(connection, 2)) as continuity,
    ):
        continuity.match(connection)
        assert_discreet(list(continuity.findings()), note)
        assert_discreet(list(continuity.findings()), "another rotation group")
