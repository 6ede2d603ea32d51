from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tests.reports.example import DESIGN, STREETS, TOWNS, fill, query, register
from tirage_pipeline.reports.export import rows as sample_rows
from tirage_pipeline.reports.subject import file_labels
from tirage_pipeline.tabular import writing

TEXT = ["municipality", "district", "address_id", "street", "kept_weight", "address_type"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return fill(tmp_path_factory.mktemp("export") / "store.db")


def test_a_years_export_is_its_current_sample_with_the_kept_columns(db, tmp_path, monkeypatch):
    monkeypatch.setattr(sample_rows, "_BATCH_ROWS", 120)
    result = tirage.export_sample(tmp_path / "a.parquet", year=2027, db=fill(db))
    rows = pd.read_parquet(tmp_path / "a.parquet")
    stored = query(
        db, "SELECT * FROM v_current_sample ORDER BY municipality, run_id, address_type, position"
    )
    ours = [name for name in rows if name not in ("street", "kept_weight")]
    assert rows[ours].to_numpy().tolist() == stored[ours].to_numpy().tolist()
    source = register().set_index("address_id").loc[rows.address_id]
    assert list(rows.kept_weight) == list(source.weight)
    assert list(rows.street.str.strip()) == list(source.street.str.strip())
    assert (result["run_ids"], result["rows"], result["warnings"]) == ([1, 2], len(stored), [])


def test_excel_holds_text_as_typed_and_no_formula(store, tmp_path):
    for name in ("a.xlsx", "a.parquet"):
        tirage.export_sample(tmp_path / name, run_id=1, db=store)
    exact = pd.read_parquet(tmp_path / "a.parquet")
    assert {street.strip() for street in STREETS} == set(exact.street.str.strip())
    for header, *cells in openpyxl.load_workbook(tmp_path / "a.xlsx").active.columns:
        values = [cell.value for cell in cells]
        assert not any(cell.hyperlink for cell in cells)
        if header.value in TEXT:
            assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
            assert [openpyxl.utils.escape.unescape(v) for v in values] == list(exact[header.value])
        else:
            assert values == pytest.approx(list(exact[header.value]), rel=1e-15)


def test_csv_keeps_zeros_accents_and_every_digit(store, tmp_path):
    tirage.export_sample(tmp_path / "a.parquet", year=2027, db=store)
    result = tirage.export_sample(tmp_path / "a.CSV", year=2027, db=store)
    assert (tmp_path / "a.CSV").read_bytes().startswith(b"\xef\xbb\xbf")
    text = dict.fromkeys(TEXT, str)
    rows = pd.read_csv(tmp_path / "a.CSV", dtype=text)
    exact = pd.read_parquet(tmp_path / "a.parquet")
    pd.testing.assert_frame_equal(rows.drop(columns="street"), exact.drop(columns="street"))
    assert {"Rue de l'Église", "'=1+1", "'+33 1", "'-2+3", "'@SUM(A1)", "-73.98", "007"} < {
        *rows.street
    }
    assert [warning[:15] for warning in result["warnings"]] == ['Column "street"']


def test_field_lists_split_the_sample_and_stay_in_their_folder(store, cli, tmp_path):
    command = ("export", "--year", 2027, "-o", "lists/2027.csv", "--field-lists", "--json")
    files = cli(*command, "--db", store).json["files"]
    assert [file["municipality"] for file in files] == sorted(TOWNS)
    assert {Path(file["path"]).absolute() for file in files} == {*tmp_path.glob("lists/*")}
    assert [path.name for path in tmp_path.iterdir()] == ["lists"]
    assert (tmp_path / "lists" / "2027-01004.csv").exists()
    for file in files:
        expected = query(
            store,
            "SELECT address_id FROM v_current_sample WHERE municipality = :code",
            code=file["municipality"],
        )
        listed = pd.read_csv(file["path"], dtype=str)
        assert sorted(listed.address_id) == sorted(expected.address_id)
        assert listed.district.is_monotonic_increasing
        assert file["rows"] == len(expected)


@given(st.sets(st.text("aA/\\.~_:é\x00 ", max_size=4) | st.text(min_size=55, max_size=70)))
def test_labels_are_plain_and_distinct_whatever_the_case(codes):
    labels = file_labels(codes).values()
    assert len({label.lower() for label in labels}) == len(codes)
    for label in labels:
        assert label.isascii() and len(label) < 80
        assert not set(label) & set("/\\.: \x00")


def test_no_field_list_is_replaced_unless_all_are(store, tmp_path, monkeypatch):
    (tmp_path / "a-01004.csv").write_text("earlier")
    write, count = writing.write_csv, iter(range(9))

    def fill_the_disk(*arguments):
        if next(count) == 4:
            raise OSError(28, "No space left on device")
        return write(*arguments)

    monkeypatch.setattr(writing, "write_csv", fill_the_disk)
    with pytest.raises(tirage.InputError, match="disk is full"):
        tirage.export_sample(tmp_path / "a.csv", year=2027, field_lists=True, db=store)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("ending", ["csv", "parquet", "xlsx"])
def test_a_municipality_with_no_sample_gets_a_list_with_headers(sqlite_url, tmp_path, ending):
    rows = register({"A": 5, "B": 1}).assign(rotation_group=[1, 1, 1, 1, 1, 2])
    design = {"rotation": DESIGN["rotation"]}
    tirage.import_frame(rows, design, db=sqlite_url)
    tirage.draw(2027, design, db=sqlite_url)
    options = {"run_id": 1, "municipalities": "B", "field_lists": True, "db": sqlite_url}
    tirage.export_sample(tmp_path / f"a.{ending}", **options)
    read = {"csv": pd.read_csv, "parquet": pd.read_parquet, "xlsx": pd.read_excel}[ending]
    assert read(tmp_path / f"a-B.{ending}").shape == (0, 12)


def test_a_year_from_frames_with_other_kept_columns_has_them_all(sqlite_url, tmp_path):
    rows = register({"A": 40, "B": 40}).assign(floor="2")
    tirage.import_frame(rows, DESIGN, db=sqlite_url)
    tirage.draw(2027, DESIGN, db=sqlite_url)
    wider = DESIGN | {"columns": {"keep": ["floor", "street", "weight"]}}
    tirage.import_frame(rows[40:], wider, db=sqlite_url)
    tirage.rerun(1, "corrected", municipalities=["B"], frame_id=2, db=sqlite_url)
    tirage.export_sample(tmp_path / "a.parquet", year=2027, db=sqlite_url)
    sample = pd.read_parquet(tmp_path / "a.parquet")
    assert sample.street.notna().all()
    assert set(zip(sample.municipality, sample.floor.fillna(""), strict=True)) == {
        ("A", ""),
        ("B", "2"),
    }


@pytest.mark.parametrize(("run", "warning"), [(1, "superseded in 01004"), (2, "is a rerun")])
def test_a_run_that_is_not_the_years_sample_says_so(store, cli, run, warning):
    outcome = cli("export", run, "--output", "a.parquet", "--db", store)
    assert outcome.code == 0
    assert warning in outcome.err and "--year 2027" in outcome.err
    assert set(pd.read_parquet("a.parquet").run_id) == {run}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1 -o a.txt", ".csv, .parquet or .xlsx"),
        ("9 -o a.csv", "no run 9"),
        ("-o a.csv", "either a run, or a year"),
        ("1 --year 2027 -o a.csv", "either a run, or a year"),
        ("--year 2030 -o a.csv", "Years drawn: 2027"),
        (f"--year {10**30} -o a.csv", "Years drawn: 2027"),
        ("1 --municipality 1004 -o a.csv", 'Did you mean "01004"'),
        ("1 --sort stret -o a.csv", 'Did you mean "street"'),
        ("1 -o absent/a.csv", "does not exist"),
    ],
)
def test_bad_requests_name_their_cause_and_write_nothing(store, cli, tmp_path, arguments, message):
    outcome = cli("export", *arguments.split(), "--db", store)
    assert outcome.code == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())
