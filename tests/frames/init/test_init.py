"""`tirage init`: what it finds, what it asks, and that its next commands work as printed."""

import os
import shlex
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

import tirage
from tests.support import TIRAGE
from tests.tabular import forms
from tests.tabular.forms import HEADER, addresses, write_csv

ROWS = addresses()
UNITS = [
    [f"{id_}-{flat}", id_, code, "shop" if flat == 3 else "home"]
    for id_, code, count in ROWS
    for flat in range(count)
]
UNIT_HEADER = ["unit_id", "building_id", "town", "use"]


def counts(found):
    return found["addresses"], found["dwellings"], found["municipalities"]


def follow(cli, found):
    """Run the next commands, and check that the import gives what was announced."""
    importing, *others = (shlex.split(command)[1:] for command in found["next_commands"])
    assert counts(cli(*importing, "--json").json) == counts(found)
    for command in others:
        assert cli(*command).code == 0


@pytest.fixture
def init(tmp_path):
    def run(table, **more):
        source = write_csv(tmp_path / "register.csv", table) if isinstance(table, list) else table
        return tirage.init(source, tmp_path / "design.toml", **more)

    return run


def test_the_usual_headers_need_no_guess_and_get_the_recommended_keys(cli):
    rows = [[*row, f"0{number % 2}"] for number, row in enumerate(ROWS)]
    write_csv(Path("my register's.csv"), [[*HEADER, "district"], *rows])
    found = cli("init", "my register's.csv", "--db", "office.db", "--json").json
    assert counts(found) == (20, 50, 1) and found["guesses"] == []
    design = tirage.load_design("design.toml")
    assert design.checks.strict and design.strata.take_oversized
    assert design.rotation.balance_districts
    assert len(Path("design.toml").read_text().splitlines()) < 30
    assert not Path("office.db").exists()
    follow(cli, found)
    assert Path("office.db").exists()


@pytest.mark.parametrize(
    "headers",
    [
        ["N° d'adresse", "Code commune", "Nb logements"],
        ["id_ban_adresse", "code_insee", "NbLog"],
        ["BuildingID", "Town", "Residential units"],
        ["EGID", "GGDENR", "GANZWHG"],
        ['odd "one" \\', "b", "c"],
    ],
)
def test_columns_are_found_by_header_or_by_value_and_marked_as_guesses(init, tmp_path, headers):
    table = [["lat", "floors", *headers], *([f"48.{n}", n % 3, *row] for n, row in enumerate(ROWS))]
    found = init([["Register of dwellings"], [], *table])
    assert found["design"]["columns"] == dict(zip(HEADER, headers, strict=True))
    assert "balance_districts" not in found["design"]["rotation"]
    assert (tmp_path / "design.toml").read_text(encoding="utf-8").count("# guess: ") == 3


def test_rows_that_are_dwellings(init):
    found = init([UNIT_HEADER, *UNITS])
    assert found["design"]["rows"] == {"per": "dwelling", "where": {"use": ["home"]}}
    assert counts(found) == (20, 45, 1)


def test_streets_and_numbers_make_an_id_within_a_municipality(init):
    rows = [[town, "Rue Haute", number, 2] for town in ("Agen", "Albi") for number in range(1, 9)]
    found = init([["ville", "rue", "numero", "logements"], *rows])
    assert found["design"]["columns"]["address_id"] == ["ville", "rue", "numero"]
    assert found["design"]["columns"]["keep"] == ["rue", "numero"]
    assert counts(found) == (16, 32, 2)


def in_database(path):
    with closing(sqlite3.connect(path)) as database:
        forms.data_frame([HEADER, *ROWS]).to_sql("the register", database, index=False)
    return ["--source", f"sqlite:///{path}", "--table", "the register"]


def fixed(path):
    path.write_text("".join(f"{id_}{code}{count:03}\n" for id_, code, count in ROWS))
    return [path, "--widths", "3,5,3"]


def zipped(path):
    members = {"a.csv": forms.as_text([HEADER, *ROWS]), "README.txt": "One row, one address"}
    return [forms.write_zip(path, members)]


@pytest.mark.parametrize(
    ("make", "dwellings"),
    [
        (lambda path: [write_csv(path, [HEADER, *([*unit[1:3], 1] for unit in UNITS)])], 50),
        (lambda path: [write_csv(path, [row[::2] for row in [HEADER, *ROWS]])], 50),
        (lambda path: [write_csv(path, ROWS)], 50),
        (lambda path: [write_csv(path, [HEADER, *ROWS, ["N/A", "01004", 1]])], 51),
        (lambda path: [write_csv(path, [HEADER, *ROWS, [None, "01004", 1]])], 50),
        (lambda path: [forms.write_xlsx(path, [HEADER, *ROWS], b=[HEADER, *addresses("B")])], 100),
        (lambda path: [forms.write_geopackage(path, [HEADER, *ROWS], roads=[["n"], [1]])], 50),
        (fixed, 50),
        (zipped, 50),
        (in_database, 50),
    ],
)
def test_the_next_commands_work_as_printed(cli, make, dwellings):
    found = cli("init", *make(Path("register")), "--json").json
    assert found["dwellings"] == dwellings and len(found["next_commands"]) == 2
    follow(cli, found)


def test_heavy_invalid_rows_lead_only_to_a_preview(cli):
    write_csv(Path("r.csv"), [HEADER, *ROWS, ["P", "01004", 120], ["P", "01004", 80]])
    done = cli("init", "r.csv")
    assert "200 of 250 dwellings" in done.err
    assert cli(*shlex.split(done.out.splitlines()[-1])[1:]).code == 0
    assert not Path("tirage.db").exists()


def test_sheets_of_two_years_are_not_added_up(init, tmp_path):
    years = {"2025": [HEADER, *ROWS[1:]], "2026": [HEADER, *ROWS]}
    found = init(forms.write_xlsx(tmp_path / "r.xlsx", [["Contents"]], **years))
    assert found["design"]["input"] == {"sheet": "2026"} and counts(found) == (20, 50, 1)


def test_a_table_in_memory(init):
    found = init(forms.data_frame([HEADER, *ROWS]))
    assert counts(found) == (20, 50, 1) and found["next_commands"] == []


def test_no_file_is_overwritten_and_a_refusal_writes_none(cli):
    Path("r.csv").write_text("address_id;municipality;dwellings\na;1;1.306\nb;1;2\n")
    refused = cli("init", "r.csv")
    assert refused.code == 2 and "--decimal" in refused.err and not Path("design.toml").exists()
    assert cli("init", "r.csv", "--decimal", ",", "--json").json["dwellings"] == 1308
    before = Path("design.toml").read_text()
    for output in ("design.toml", "r.csv"):
        assert "exists" in cli("init", "r.csv", "--output", output).err
    assert Path("design.toml").read_text() == before and 'decimal = ","' in before


def test_answers_replace_guesses(init):
    answers = iter(["nowhere", "2", "none", "75111", "", "home + shop"])
    found = init([UNIT_HEADER, *UNITS], ask=lambda question, suggested: next(answers))
    assert found["design"]["constants"] == {"municipality": "75111"}
    assert found["guesses"] == [] and counts(found) == (20, 50, 1)


def test_it_asks_in_a_terminal(tmp_path):
    pty = pytest.importorskip("pty")
    write_csv(tmp_path / "units.csv", [UNIT_HEADER, *UNITS])
    ours, theirs = pty.openpty()
    os.write(ours, b"\n\n\nall\n")
    command = [*TIRAGE, "init", "units.csv"]
    done = subprocess.run(command, cwd=tmp_path, stdin=theirs, stdout=theirs, timeout=300)
    os.write(theirs, b"THE END")
    screen = b""
    while b"THE END" not in screen:
        screen += os.read(ours, 4096)
    os.close(theirs)
    os.close(ours)
    assert done.returncode == 0
    assert b"from another? Join several with +. [building_id]" in screen
    assert b"20 addresses and 50 dwellings" in screen
    assert "guess" not in (tmp_path / "design.toml").read_text()


@pytest.mark.parametrize(
    ("name", "address_id", "dwellings", "expected"),
    [
        ("pluto-manhattan-validate.csv", "ID", "UnitsRes", 4083 - 911),
        (
            "hdb-property-information.csv",
            ["street", "blk_no"],
            "total_dwelling_units",
            12200 - 2193,
        ),
        ("logements-sociaux-finances-a-paris.csv", "id_livraison", "nb_logmt_total", 4116),
        ("bag-amsterdam-units.csv", "pandid", None, 17),
    ],
)
def test_public_registers(cli, public_data, name, address_id, dwellings, expected):
    found = cli("init", public_data / name, "--json").json
    columns = found["design"]["columns"]
    assert (columns["address_id"], columns.get("dwellings")) == (address_id, dwellings)
    assert found["addresses"] == expected
    follow(cli, found)


def test_the_reason_for_a_refusal_is_given_apart_from_the_register_s_name(cli, tmp_path):
    name = "was not imported: 2024.csv"
    folder = tmp_path / "parts"
    folder.mkdir()
    write_csv(folder / name, [["A title"], HEADER, *ROWS, ["B", "01004", "many"]])
    found = tirage.init(folder, tmp_path / "design.toml")
    stop, lost, note = found["findings"]
    assert (stop["level"], lost["level"], note["level"]) == ("stop", "bias", "note")
    assert found["refusal"] == f"parts/{name} was not imported: {stop['message']}"
    assert found["notes"] == [note["message"]]
    told = cli("init", folder, "--output", tmp_path / "other.toml", "--no-input").err
    assert "An import would be refused: 1 of 21 rows is invalid." in told
