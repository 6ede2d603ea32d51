"""Exports across amendments and withdrawals."""

from unittest.mock import Mock

import pandas as pd
import pytest

import tirage
from tests.reports.corrected import DESIGN, fill, register
from tests.reports.example import query
from tests.support import join, town
from tirage_pipeline.reports.export import rows as sample_rows

BUILT = ["A-0900", "A-0901"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("corrected") / "store.db"
    return path, fill(path)


def exported(db, folder, **options):
    result = tirage.export_sample(folder / "a.parquet", db=db, **options)
    rows = pd.concat(pd.read_parquet(file["path"]) for file in result["files"])
    assert result["rows"] == len(rows)
    return rows.set_index("address_id"), result


def test_a_year_is_its_current_sample_as_the_corrected_register_describes_it(db, tmp_path):
    ids = fill(db)
    rows, result = exported(db, tmp_path, year=2027)
    view = query(db, "SELECT * FROM v_current_sample WHERE year = 2027").set_index("address_id")
    as_drawn = ["municipality", "address_type", "position", "pi", "weight", "run_id"]
    assert rows[as_drawn].to_dict("index") == view[as_drawn].to_dict("index")
    assert {ids["back"], *BUILT} <= set(rows.index)
    assert not {ids["gone"], ids["emptied"]} & set(rows.index)
    streets = rows.groupby("municipality").street.agg(set).to_dict()
    assert streets == {
        "A": {"Rue Corrigée", "Rue Neuve", "Rue Voisine"},
        "B": {"Rue Corrigée"},
        "C": {"Rue Haute"},
    }
    assert rows.loc[ids["moved"], ["municipality", "municipality_now"]].tolist() == ["A", "B"]
    assert rows.dwellings_now[ids["resized"]] == 33 != rows.dwellings[ids["resized"]]
    assert result["run_ids"] == [3, 4, 5, 6]

    for run_id in (6, 5):
        tirage.withdraw(run_id=run_id, reason="Wrong file", db=db)
    rows, _ = exported(db, tmp_path, year=2027, municipalities=["A", "B"])
    drawn, _ = exported(db, tmp_path, run_id=3, municipalities=["A", "B"])
    pd.testing.assert_frame_equal(rows, drawn)
    assert set(rows.street) == {"Rue Haute"}


def test_an_amendment_gives_only_the_lines_to_add_or_strike(store, tmp_path):
    db, ids = store
    lines, _ = exported(db, tmp_path, run_id=5)
    struck = [ids[fate] for fate in ("gone", "emptied", "back")]
    assert lines.change.to_dict() == dict.fromkeys(struck, "strike") | dict.fromkeys(BUILT, "add")
    assert lines.street[ids["gone"]] == "Rue Haute"
    lines, result = exported(db, tmp_path, run_id=6, field_lists=True)
    assert lines.change.to_dict() == {ids["back"]: "add"}
    assert [file["path"] for file in result["files"]] == [str(tmp_path / "a-A-amendment-6.parquet")]


def test_a_runs_field_lists_follow_its_amendments_and_its_export_does_not(store, tmp_path):
    db, ids = store
    lists, result = exported(db, tmp_path, run_id=3, municipalities=["A"], field_lists=True)
    assert [(row["kind"], row["level"]) for row in result["findings"]] == [
        ("amended", "note"),
        ("awaiting_approval", "warning"),
    ]
    year, _ = exported(db, tmp_path, year=2027, municipalities=["A"], field_lists=True)
    pd.testing.assert_frame_equal(lists, year)
    rows, result = exported(db, tmp_path, run_id=3, municipalities=["A"])
    assert ids["gone"] in rows.index
    assert "amended in A" in result["warnings"][0]


def test_a_withdrawn_run_has_an_export_and_no_field_lists(store, cli, tmp_path):
    refusal = cli("export", 2, "--field-lists", "-o", "lists/a.csv", "--db", store[0])
    assert (refusal.code, "was withdrawn" in refusal.err) == (2, True)
    assert not list(tmp_path.iterdir())
    outcome = cli("export", 2, "-o", "a.csv", "--db", store[0])
    assert (outcome.code, "must not go to the field" in outcome.err) == (0, True)


def test_addresses_that_left_many_municipalities_are_looked_for_together(
    sqlite_url, tmp_path, monkeypatch
):
    """In each town, one address is demolished and another passes to the next town."""
    codes = [f"T{number:02}" for number in range(12)]
    before = join(*(town(code, [1] * 6, street=code, rotation_group=1) for code in codes))
    before = before.set_index("address_id")
    design = DESIGN | {"sample": {"rate": 1.0}}
    tirage.import_frame(before.reset_index(), design, db=sqlite_url)
    tirage.draw(2026, db=sqlite_url)
    gone, moved = before.index[::6], before.index[1::6]
    after = before.drop(gone)
    after.loc[moved, "municipality"] = neighbours = [*codes[1:], codes[0]]
    after["street"] = "now in " + after.municipality
    tirage.import_frame(after.reset_index(), design, db=sqlite_url)
    tirage.amend(2026, 2, "From the field", accept_changes=True, db=sqlite_url)

    search = Mock(wraps=sample_rows.described_addresses)
    monkeypatch.setattr(sample_rows, "described_addresses", search)
    rows, _ = exported(sqlite_url, tmp_path, year=2026)
    assert list(rows.municipality[moved]) == codes
    assert list(rows.street[moved]) == [f"now in {code}" for code in neighbours]
    lines, _ = exported(sqlite_url, tmp_path, run_id=2)
    assert lines.street.to_dict() == before.street[gone].to_dict()
    # The new frame for those that moved; the new one and then the old for those that are gone.
    assert search.call_count == 3


def test_a_postponed_year_says_so_in_its_files(cli, tmp_path):
    tirage.import_frame(register(), DESIGN)
    tirage.draw(2026)
    tirage.draw(2027, DESIGN | {"rotation": DESIGN["rotation"] | {"skipped_years": [2026]}})
    rows, result = exported(None, tmp_path, year=2026, field_lists=True)
    assert set(rows.postponed) == {"yes"}
    assert result["postponed"] and "2026 is postponed" in result["warnings"][0]
    assert "postponed" not in exported(None, tmp_path, year=2027)[0]
    assert "survey of 2026 is postponed" in tirage.write_report(year=2026).read_text("utf-8")
