"""A year among the others: its order, its group, and its postponement."""

import pytest

import tirage
from tests.runs.stories import drawn, imported, kinds
from tests.support import register, sql

ROWS = register(60, ("01004", "2A004"))
STRICT = {"checks": {"strict": True}}


@pytest.fixture
def store(sqlite_url):
    imported(sqlite_url, ROWS)
    drawn(sqlite_url, 2025, 2026)
    return sqlite_url


def count(db, table):
    return sql(db, f"SELECT COUNT(*) FROM {table}")[0][0]


@pytest.mark.parametrize(("year", "words"), [(2023, "2025, 2026 came first"), (2072, "2027, 2028")])
def test_a_year_out_of_sequence_needs_attention_and_stops_under_strict(store, year, words):
    with pytest.raises(tirage.InputError, match=words):
        tirage.draw(year, STRICT, db=store)
    assert count(store, "runs") == 2
    preview = tirage.draw(year, STRICT, dry_run=True, db=store)
    assert any("needs --accept-changes" in row["message"] for row in preview["attention"])
    assert "out_of_sequence" in kinds(tirage.draw(year, STRICT, accept_changes=True, db=store))


def test_the_next_year_and_the_one_after_a_skipped_year_are_in_sequence(store):
    assert "out_of_sequence" not in kinds(tirage.draw(2027, STRICT, db=store))
    design = STRICT | {"rotation": {"skipped_years": [2028]}}
    assert "out_of_sequence" not in kinds(tirage.draw(2029, design, db=store))


def test_a_mistyped_year_does_not_leave_its_source_imported(store, tmp_path):
    ROWS[1:].to_csv(tmp_path / "register.csv", index=False)
    design = STRICT | {"source": {"file": str(tmp_path / "register.csv")}}
    with pytest.raises(tirage.InputError, match="out of sequence"):
        tirage.draw(2072, design, db=store)
    assert count(store, "frames") == 1


def test_a_rerun_of_a_year_that_later_years_rest_on(store):
    with pytest.raises(tirage.InputError, match="Later years rest on"):
        tirage.rerun(1, "why", design=STRICT, db=store)
    assert count(store, "runs") == 2
    assert "later_years" in kinds(tirage.rerun(1, "why", db=store))
    assert "later_years" not in kinds(tirage.rerun(2, "why", design=STRICT, db=store))


def test_a_strict_draw_stops_for_what_a_lax_import_let_through(store):
    imported(store, ROWS.assign(rotation_group=[1, 2, 3, 4, 5] * 24))
    with pytest.raises(tirage.InputError, match="to another group"):
        tirage.draw(2027, STRICT, db=store)
    assert "regrouped" in kinds(tirage.draw(2027, db=store))


@pytest.mark.parametrize(
    ("year", "rotation", "words"),
    [
        (2027, {"first_year": 2005}, "gives it group 3, but 2026 surveyed group 3, so group 4"),
        (2027, {"first_year": 2003}, "gives it group 5"),
        (2027, {"skipped_years": [2021]}, "skipped_years from .. to .2021."),
        (2024, {"first_year": 2003}, "2025 surveyed group 2, so group 1"),
    ],
)
def test_a_design_that_would_skip_or_repeat_a_group_stops(store, year, rotation, words):
    for options in ({"accept_changes": True}, {"dry_run": True}):
        with pytest.raises(tirage.InputError, match=words):
            tirage.draw(year, {"rotation": rotation}, db=store, **options)
    assert count(store, "runs") == 2


def test_a_design_that_changes_and_keeps_the_rotation_goes_on(store):
    assert tirage.draw(2027, {"rotation": {"first_year": 2024}}, db=store)["rotation_group"] == 4


def test_a_forgotten_skipped_year_stops(sqlite_url):
    imported(sqlite_url, ROWS)
    tirage.draw(2025, {"rotation": {"skipped_years": [2026]}}, db=sqlite_url)
    with pytest.raises(tirage.InputError, match="skipped or repeated"):
        tirage.draw(2027, db=sqlite_url)


def test_a_postponed_year_shows_wherever_its_sample_does(db, cli):
    views = [
        "runs",
        "strata",
        "units",
        "sample",
        "current_sample",
        "municipality_years",
        "cycle_coverage",
    ]

    def postponed():
        found = {
            tuple(sql(db, f"SELECT DISTINCT year FROM v_{view} WHERE postponed")) for view in views
        }
        (years,) = found
        return [year for (year,) in years]

    imported(db, ROWS)
    drawn(db, 2025, 2026)
    assert postponed() == []
    imported(db, ROWS, {"rotation": {"skipped_years": [2026]}})
    assert postponed() == [2026]
    assert tirage.draw(2027, db=db)["rotation_group"] == 3
    tirage.rerun(1, "with its old design", db=db)
    assert postponed() == [2026]
    assert "(current, postponed)" in cli("show", 2, "--db", db).out
    assert "postponed" in cli("runs", "--db", db).out
    assert tirage.read_current_sample(2026, db=db)["postponed"].all()


def test_a_draw_states_the_dwellings_set_aside(sqlite_url):
    rows = ROWS.astype({"dwellings": str}).assign(address_type="other")
    rows.loc[3, ["dwellings", "address_type"]] = ["250", "tower"]
    imported(sqlite_url, rows, skip_invalid=True)
    messages = [row["message"] for row in tirage.draw(2025, db=sqlite_url)["attention"]]
    assert any("set aside, with 250 dwellings" in message for message in messages)
