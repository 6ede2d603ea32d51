"""Registers as offices keep them, from the file to the stored frame and its sample."""

import csv
import gzip
import io
import random
import re
import sqlite3
import tomllib
import unicodedata
from collections import Counter
from contextlib import closing
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import sqlalchemy as sa

import tirage

HEADERS = ["address_id", "municipality", "dwellings", "address_type", "rotation_group", "street"]
STREETS = ["Rue de l'Église", "Allée B, bât. 2; fond", 'Le "Cœur"', "Cour\nHaute | 3", "NA", None]
OWN_CODES = {"large": "GA", "new": "N", "other": "9"}
DESIGN = {
    "columns": {"keep": ["street"]},
    "address_types": {kind: [code] for kind, code in OWN_CODES.items()},
}
SMALL = "address_id,municipality,dwellings\n001,01004,12\n002,01004,3\n"


def clean_rows():
    rng = random.Random(0)
    ids = ["NA", "1E5", "9" * 20, "007", *map(str, range(100, 260))]
    return [
        [
            address_id,
            rng.choice(["01004", "2A004", "75056"]),
            rng.choice([0, 1, 2, 3, 5, 12, 40, 1306, 2000]),
            rng.choice(["large", "new", "other", "other", "other", None]),
            rng.choice([1, 1, 2, 3, 4, 5, None]),
            rng.choice(STREETS),
        ]
        for address_id in ids
    ]


def untidy_table(rng):
    """The same register under other headers, in another order and with other spellings."""
    counts = rng.choice(
        [
            str,
            lambda n: f"{n}.0",
            lambda n: f"{n},0",
            lambda n: f"{n:,}",
            lambda n: f"{n:,}".replace(",", rng.choice(" \u00a0")),
            lambda n: f"{n:,.2f}",
            lambda n: f"{n // 1000}e3" if n == 2000 else str(n),
        ]
    )
    rows = [
        [
            rng.choice([address_id, f" {address_id}\u00a0"]),
            town,
            counts(dwellings),
            kind and rng.choice([kind, kind.upper(), OWN_CODES[kind].lower()]),
            rng.choice([str(group), f"{group}.0"]) if group else rng.choice([None, "-"]),
            street,
            None,
        ]
        for address_id, town, dwellings, kind, group, street in clean_rows()
    ]
    rng.shuffle(rows)
    spellings = [
        str,
        str.upper,
        lambda h: h.replace("_", " ").title(),
        lambda h: h.replace("e", "é"),
    ]
    order = rng.sample(range(7), 7)
    headers = [*(rng.choice(spellings)(header) for header in HEADERS), "unused"]
    return [[row[index] for index in order] for row in [headers, *rows]]


def with_titles_and_gaps(rng, table):
    above = rng.choice(
        [[], [["Répertoire, 2025; provisoire"], []], [[f"Label {h}" for h in table[0]]]]
    )
    for _ in range(3):
        table.insert(rng.randrange(1, len(table) + 1), rng.choice([[], [None] * 7]))
    return above + table


def as_text_file(rng, table, folder):
    delimiter, end = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    text = io.StringIO()
    text.write(rng.choice(["", f"sep={delimiter}\n"]))
    quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerows(with_titles_and_gaps(rng, table))
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    form = "NFC" if encoding == "cp1252" else rng.choice(["NFC", "NFD"])
    data = unicodedata.normalize(form, text.getvalue().replace("\n", end)).encode(encoding)
    (folder / "register.txt").write_bytes(rng.choice([data, gzip.compress(data)]))
    return folder / "register.txt"


def with_true_numbers(rng, table):
    def retyped(cell):
        plain = cell and re.fullmatch(r"[1-9]\d{0,8}", cell)
        return rng.choice([str, int, float])(cell) if plain else cell

    return [[retyped(cell) for cell in row] for row in table]


def as_workbook(rng, table, folder):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("RIL")
    for row in with_titles_and_gaps(rng, with_true_numbers(rng, table)):
        sheet.append(row)
    book.save(folder / "register.xlsx")
    return folder / "register.xlsx"


def as_data_frame(rng, table, _folder):
    return pd.DataFrame(with_true_numbers(rng, table[1:]), columns=table[0])


def as_parquet(_rng, table, folder):
    pd.DataFrame(table[1:], columns=table[0]).to_parquet(folder / "register.parquet")
    return folder / "register.parquet"


def as_database(rng, table, folder):
    with closing(sqlite3.connect(folder / "office.db")) as office, office:
        office.execute(f"CREATE TABLE 'RIL 2025' ({', '.join(map(repr, table[0]))})")
        rows = with_true_numbers(rng, table[1:])
        office.executemany("INSERT INTO 'RIL 2025' VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    what = rng.choice([{"table": "ril 2025"}, {"query": 'SELECT * FROM "RIL 2025"'}])
    return tirage.DatabaseSource(f"sqlite:///{folder / 'office.db'}", **what)


def hashes(source, db):
    frame = tirage.import_frame(source, DESIGN, db=db, seed=1)
    run = tirage.draw(2024, DESIGN, db=db, seed=2)
    assert 0 < run["sample_size"] < run["addresses"]
    return frame["content_hash"], run["result_hash"]


def query(url, statement):
    url = url.replace("postgresql:", "postgresql+psycopg:")
    with sa.create_engine(url, poolclass=sa.NullPool).connect() as connection:
        return connection.exec_driver_sql(statement).all()


@pytest.fixture(scope="module")
def clean_hashes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    with (folder / "clean.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([HEADERS, *clean_rows()])
    return hashes(folder / "clean.csv", folder / "store.db")


@pytest.mark.parametrize(
    ("seed", "form"),
    list(
        enumerate([as_text_file] * 14 + [as_workbook, as_data_frame, as_parquet, as_database] * 2)
    ),
)
def test_every_form_gives_one_frame_and_one_sample(clean_hashes, tmp_path, seed, form):
    rng = random.Random(seed)
    assert hashes(form(rng, untidy_table(rng), tmp_path), tmp_path / "store.db") == clean_hashes


@pytest.mark.parametrize(("column", "value"), [(0, "7"), (1, "1004"), (2, 77), (5, "Rue B")])
def test_one_changed_cell_gives_another_frame(clean_hashes, tmp_path, column, value):
    rows = pd.DataFrame(clean_rows(), columns=HEADERS)
    rows.iloc[rows["dwellings"].argmax(), column] = value
    assert hashes(rows, tmp_path / "store.db")[0] != clean_hashes[0]


def test_a_postgresql_table_gives_that_frame_too(clean_hashes, postgres_url, tmp_path):
    url = postgres_url.replace("postgresql:", "postgresql+psycopg:")
    rows = pd.DataFrame(clean_rows(), columns=HEADERS)
    rows.to_sql("Register", sa.create_engine(url, poolclass=sa.NullPool))
    source = tirage.DatabaseSource(postgres_url, "public.Register")
    assert hashes(source, tmp_path / "store.db") == clean_hashes


@pytest.mark.parametrize(
    ("content", "flag", "value", "dwellings"),
    [
        (SMALL.replace("001", "Allée").encode("cp850"), "--encoding", "cp850", 15),
        (SMALL.replace(",", ":").encode(), "--delimiter", ":", 15),
        (SMALL.replace(",12", ",1.200").encode(), "--decimal", ",", 1203),
        (f"0,01004,99\n{SMALL}".encode(), "--header-line", "2", 15),
    ],
    ids=["encoding", "delimiter", "decimal", "header-line"],
)
def test_the_option_that_a_refusal_names_settles_it(cli, content, flag, value, dwellings):
    Path("register.csv").write_bytes(content)
    refused = cli("import", "register.csv")
    assert refused.code == 2 and flag in refused.err
    assert not Path("tirage.db").exists()
    assert cli("import", "register.csv", flag, value, "--json").json["dwellings"] == dwellings


def test_a_sheet_is_chosen_by_the_design_or_by_the_flag(cli):
    rows = pd.read_csv(io.StringIO(SMALL), dtype=str)
    with pd.ExcelWriter("register.xlsx") as book:
        rows.to_excel(book, sheet_name="2024")
        rows.head(1).to_excel(book, sheet_name="2025")
    assert "--sheet" in cli("import", "register.xlsx").err
    Path("design.toml").write_text('[input]\nsheet = "2024"')
    command = ("import", "register.xlsx", "--design", "design.toml", "--json")
    assert cli(*command).json["addresses"] == 2
    assert cli(*command, "--sheet", "2025").json["addresses"] == 1


@pytest.mark.parametrize(("known", "damaged"), [("01004", "1004"), ("001", "1")])
@pytest.mark.parametrize("flags", [(), ("--skip-invalid",)])
def test_dropped_zeros_make_no_new_town_or_address(cli, known, damaged, flags):
    Path("first.csv").write_text(SMALL)
    Path("second.csv").write_text(SMALL.replace(f"{known},", f"{damaged},"))
    assert cli("import", "first.csv").code == 0
    refused = cli("import", "second.csv", *flags)
    assert refused.code == 2 and "spreadsheet has probably dropped" in refused.err
    assert f'"{damaged}" for "{known}"' in refused.err
    assert query("sqlite:///tirage.db", "SELECT count(*) FROM v_frames") == [(1,)]


def test_any_invalid_row_can_be_kept_in_either_store(db, tmp_path):
    bad = ["a\0b,01004,1", "x" * 5000 + ",01004,1", ",01004,1", '"it\'s ""\\",01004,-1', "\0a,b"]
    (tmp_path / "register.csv").write_text(SMALL + "\n".join(bad))
    frame = tirage.import_frame(tmp_path / "register.csv", db=db, skip_invalid=True)
    assert (frame["rows_read"], frame["addresses"], frame["set_aside"]) == (7, 2, 5)
    rows = query(db, "SELECT line, address_id, cells FROM v_set_aside ORDER BY line")
    assert [row.line for row in rows] == [4, 5, 6, 7, 8]
    assert rows[3].address_id == "it's \"\\"


def manual_blocks():
    page = (Path(__file__).parents[3] / "docs" / "registers.md").read_text(encoding="utf-8")
    return re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)


def test_the_first_design_and_the_keys_in_the_manual(cli):
    units, printed, *designs = manual_blocks()[:-5]
    Path("units.csv").write_text(units)
    assert cli("init", "units.csv").out.startswith(printed)
    shapes, placeholders = (tirage.load_design(tomllib.loads(text)) for text in designs)
    assert shapes.rows.where["status"] == ["built"] and placeholders.placeholders.dwellings


def test_the_example_in_the_manual(cli):
    register, design, refusal, counts, statement = manual_blocks()[-5:]
    Path("register.csv").write_text(register, encoding="utf-8")
    Path("design.toml").write_text(design, encoding="utf-8")
    command = ("import", "register.csv", "--design", "design.toml")
    assert refusal in cli(*command).err
    assert counts in cli(*command, "--skip-invalid").out
    assert [row.line for row in query("sqlite:///tirage.db", statement)] == [6, 7]


def columns(address_id, municipality, dwellings):
    return {"address_id": address_id, "municipality": municipality, "dwellings": dwellings}


@pytest.mark.parametrize(
    ("name", "roles", "read", "without_dwellings"),
    [
        ("pluto-manhattan-validate.csv", columns("ID", "SchoolDistrict", "UnitsRes"), 4083, 911),
        (
            "hdb-property-information.csv",
            columns(["blk_no", "street"], "bldg_contract_town", "total_dwelling_units"),
            12200,
            2193,
        ),
    ],
)
def test_public_registers(public_data, sqlite_url, name, roles, read, without_dwellings):
    frame = tirage.import_frame(public_data / name, {"columns": roles}, db=sqlite_url, seed=1)
    assert (frame["rows_read"], frame["out_of_scope"]) == (read, without_dwellings)
    assert frame["dwellings"] == pd.read_csv(public_data / name)[roles["dwellings"]].sum()
    assert tirage.draw(2025, {"columns": roles}, db=sqlite_url, seed=1)["sample_size"] > 0


def test_paris_is_refused_as_it_stands_and_goes_through_with_skip_invalid(public_data, sqlite_url):
    path = public_data / "logements-sociaux-finances-a-paris.csv"
    design = {"columns": columns("id_livraison", "arrdt", "nb_logmt_total")}
    with pytest.raises(tirage.InputError, match=r'(?s)repeats line 197.*"2002258".*"-8"'):
        tirage.import_frame(path, design, db=sqlite_url)

    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = csv.DictReader(file, delimiter=";")
        rows = {tuple(row[h].strip() for h in design["columns"].values()) for row in cells}
    versions = Counter(row[0] for row in rows)
    valid = [int(row[2]) for row in rows if versions[row[0]] == 1 and int(row[2]) >= 0]

    frame = tirage.import_frame(path, design, db=sqlite_url, seed=1, skip_invalid=True)
    assert frame["addresses"] + frame["out_of_scope"] == len(valid)
    assert (frame["rows_read"], frame["dwellings"]) == (4174, sum(valid))
    assert query(sqlite_url, "SELECT count(*) FROM v_set_aside") == [(4174 - len(valid),)]
    assert tirage.draw(2025, design, db=sqlite_url, seed=1)["sample_size"] > 0
