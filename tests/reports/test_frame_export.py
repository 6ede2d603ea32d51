"""`tirage export --frame`, against the register that was imported."""

import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

import tirage
from tests.reports.example import DESIGN, TOWNS, fill, query, register
from tirage_pipeline.execution.progress import listening
from tirage_pipeline.reports.export import frame

TEXT = ["municipality", "address_id", "district", "street", "weight"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return fill(tmp_path_factory.mktemp("frame") / "store.db")


def test_it_holds_every_address_with_its_group_and_is_written_in_batches(db, tmp_path, monkeypatch):
    source = register()
    source.loc[::50, "dwellings"] = 0
    tirage.import_frame(source, DESIGN, db=db, seed=1)
    tirage.draw(2028, seed=1, db=db)
    monkeypatch.setattr(frame, "READ_ROWS", 500)
    steps = []
    with listening(lambda stage, done, total: steps.append((done, total))):
        result = tirage.export_frame(tmp_path / "a.parquet", frame_id=1, db=db)
    assert (result["frame_id"], result["rows"], result["warnings"]) == (1, len(source), [])

    rows = pd.read_parquet(tmp_path / "a.parquet")
    pd.testing.assert_frame_equal(rows, tirage.read_frame(1, db=db))
    by_id = rows.sort_values("address_id")
    for name in ("address_id", "municipality", "dwellings", "district", "weight"):
        assert list(by_id[name]) == list(source[name])
    surveyed = rows.query("rotation_group == 2 and dwellings > 0")
    assert set(surveyed.address_id) == set(query(db, "SELECT address_id FROM v_units").address_id)

    # Whole municipalities, as many as fit 500 rows: 15, 900, 400, 300 + 200, and 250.
    assert pyarrow.parquet.read_metadata(tmp_path / "a.parquet").num_row_groups == 5
    assert [done for done, total in steps if total == len(source)] == [0, 15, 915, 1315, 1815]


def test_text_stays_text_in_excel_and_csv(store, tmp_path):
    exact = tirage.read_frame(1, "01004", db=store)
    options = {"frame_id": 1, "municipalities": ["01004"], "db": store}
    tirage.export_frame(tmp_path / "a.xlsx", **options)
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx")["Frame"]
    columns = {header.value: cells for header, *cells in sheet.columns}
    assert list(columns) == list(exact)
    for name in TEXT:
        assert {cell.data_type for cell in columns[name]} == {"s"}
        values = [openpyxl.utils.escape.unescape(cell.value) for cell in columns[name]]
        assert values == list(exact[name])
    assert [cell.value for cell in columns["rotation_group"]] == list(exact.rotation_group)
    assert all(cell.value is False for cell in columns["late_arrival"])

    result = tirage.export_frame(tmp_path / "a.csv", **options)
    rows = pd.read_csv(tmp_path / "a.csv", dtype=dict.fromkeys(TEXT, str))
    assert list(rows.address_id) == list(exact.address_id)
    assert {"'=1+1", "007", "-73.98"} < set(rows.street)
    assert [row["kind"] for row in result["findings"]] == ["formula"]


def test_the_command_takes_municipalities_and_a_sort(store, cli):
    towns = ("--municipality", "Évry", "--municipality", "2A004")
    command = ("export", "--frame", 1, *towns, "--sort", "weight", "-o", "a.parquet", "--db", store)
    assert cli(*command).out == (
        "Wrote 650 addresses of frame 1 to a.parquet, sorted by weight, id\n"
    )
    assert cli(*command, "--json").json["files"] == [
        {"path": "a.parquet", "municipality": None, "rows": TOWNS["Évry"] + TOWNS["2A004"]}
    ]
    rows = pd.read_parquet("a.parquet")
    keys = list(zip(rows.municipality, rows.weight.astype(int), rows.address_id, strict=True))
    assert keys == sorted(keys)


def test_a_withdrawn_frame_is_written_with_a_warning_and_its_register_is_spared(cli, tmp_path):
    register({"A": 20}).to_csv("register.csv", index=False)
    tirage.import_frame("register.csv")
    refusal = cli("export", "--frame", 1, "-o", "register.csv")
    assert (refusal.code, "is the register that frame 1" in refusal.err) == (2, True)
    tirage.withdraw(frame_id=1, reason="Wrong file")
    outcome = cli("export", "--frame", 1, "-o", "a.csv")
    assert (outcome.code, "Frame 1 was withdrawn" in outcome.err) == (0, True)
    assert len(pd.read_csv("a.csv")) == 20
    assert cli("export", "--frame", 1, "-o", "register.csv").code == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--frame 9 -o a.csv", "no frame 9"),
        ("--frame 0 -o a.csv", "no frame 0"),
        (f"--frame {10**30} -o a.csv", "no frame 1000"),
        ("--frame 1 -o a.txt", ".csv, .parquet or .xlsx"),
        ("1 --frame 1 -o a.csv", "a frame or a sample, not both"),
        ("--frame 1 --year 2027 -o a.csv", "a frame or a sample, not both"),
        ("--frame 1 --field-lists -o lists/a.csv", "A frame has no field lists"),
        ("--frame 1 --municipality 1004 -o a.csv", 'Did you mean "01004"'),
        ("--frame 1 --sort stret -o a.csv", 'Did you mean "street"'),
        ("--frame 1 --municipality 01004 -o a.xlsx", "900 addresses, and an Excel sheet holds 899"),
    ],
)
def test_bad_requests_name_their_cause_and_write_nothing(
    store, cli, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.setattr(frame, "EXCEL_ROWS", 900)
    outcome = cli("export", *arguments.split(), "--db", store)
    assert outcome.code == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())
