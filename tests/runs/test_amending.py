import pandas as pd
import pytest

import tirage
from tests.runs.stories import (
    assert_store_verifies,
    drawn,
    field,
    imported,
    in_group,
    kinds,
    lines,
    units,
    without,
)
from tests.support import ONE_GROUP, current, join, register, sample, sizes, sql, town

NORTH = town("N", [d + 1 for d in sizes(60)])
SOUTH = town("S", [d + 1 for d in sizes(40, salt=1)])
ROWS = join(NORTH, SOUTH)


def start(db, rows=ROWS, design=ONE_GROUP):
    """Draw 2025. Returns the selected addresses of N, and the others."""
    imported(db, rows, design)
    drawn(db, 2025)
    selected = [key for key in sample(db, 1) if key.startswith("N")]
    return selected, sorted(set(NORTH["address_id"]) - set(selected))


def amend(db, rows, municipalities=None, design=ONE_GROUP, **options):
    frame_id = imported(db, rows, design)
    options = {"accept_changes": True} | options
    return tirage.amend(2025, frame_id, f"frame {frame_id}", municipalities, db=db, **options)


def listed(db):
    return {address_id for _, address_id in current(db, 2025)}


def moved(rows, ids, municipality):
    return rows.assign(
        municipality=rows["municipality"].mask(rows["address_id"].isin(ids), municipality)
    )


def test_what_exists_stays_what_is_gone_is_struck_and_additions_are_strata(db):
    selected, unselected = start(db)
    first, before = units(db, 1), field(db)
    corrected = without(ROWS, [selected[0], unselected[0]]).copy()
    corrected.loc[corrected["address_id"] == selected[1], "dwellings"] = 0
    corrected.loc[corrected["address_id"] == selected[2], "dwellings"] = 90
    built = town("N", [2, 300], first=100)
    overlooked = town("N", [1] * 20, first=200, address_type="other")
    run = amend(db, join(corrected, built, overlooked))

    assert units(db, 1) == first
    assert (run["kind"], run["scope"]["drawn"]) == ("amendment", ["N"])
    assert lines(run, "removed") == set(selected[:2])
    (rate,) = sql(db, "SELECT rate FROM run_municipalities WHERE run_id = 1 AND municipality = 'N'")
    n = int(rate[0] * 20 + 0.5)
    strata = {row["address_type"]: (row["addresses"], row["sample_size"]) for row in run["strata"]}
    assert strata == {"large": (1, 1), "new": (1, 1), "other": (20, n)}
    after = field(db)
    assert set(before) - set(after) == {row for row in before if row[3] in selected[:2]}
    assert {row[3] for row in set(after) - set(before)} == lines(run, "added") == set(sample(db, 2))
    assert {row[4] for row in set(after) - set(before)} == {1, n / 20}
    struck = sql(db, "SELECT address_id, selected FROM v_struck")
    assert dict(struck) == {selected[0]: True, selected[1]: True, unselected[0]: False}

    summed = """SELECT municipality, COUNT(*), SUM(dwellings) FROM v_current_sample
        GROUP BY municipality ORDER BY municipality"""
    years = "SELECT {} FROM v_municipality_years ORDER BY municipality"
    assert sql(db, years.format("municipality, sample_size, selected_dwellings")) == sql(db, summed)
    assert sql(db, years.format("frame_id, addresses, amendments, added, struck")) == [
        (2, 60 - 3 + 22, 1, n + 2, 2),
        (1, 40, 0, 0, 0),
    ]
    pairs = sql(db, "SELECT COUNT(*) FROM v_joint_probabilities WHERE run_id = 2")
    assert pairs == [(n * (n - 1) // 2,)]
    assert_store_verifies(db)


def test_only_the_years_group_is_amended(sqlite_url):
    db = sqlite_url
    imported(db, register())
    group = tirage.draw(2025, db=db, seed=1)["rotation_group"]
    built = town("01004", [1] * 10, first=500)
    run = amend(db, join(register(), built), design=None)
    assert lines(run, "added") == in_group(db, 2, group) & set(built["address_id"])
    assert run["changes"]["added_count"] == 2


def test_amendments_chain_and_an_address_that_comes_back_keeps_its_outcome(db):
    selected, unselected = start(db)
    original = field(db)
    built = town("N", [1, 1], first=100)
    amend(db, join(without(ROWS, [selected[0], unselected[0]]), built))
    second = amend(db, join(ROWS, built[:1]))
    assert (lines(second, "added"), lines(second, "removed")) == ({selected[0]}, {"N-0101"})
    assert second["addresses"] == 0
    third = amend(db, without(ROWS, [selected[0]]))
    assert (lines(third, "added"), lines(third, "removed")) == (set(), {selected[0], "N-0100"})
    amend(db, ROWS)
    assert field(db) == original
    assert_store_verifies(db)


@pytest.mark.parametrize("order", [[None], [["N"], ["S"]], [["S"], ["N"]]])
def test_an_address_that_moves_stays_where_it_was_drawn(sqlite_url, order):
    db = sqlite_url
    selected, unselected = start(db)
    original = field(db)
    corrected = moved(ROWS, [selected[0], unselected[0]], "S")
    runs = [amend(db, corrected, named) for named in order]
    assert field(db) == original
    assert "stay on the lists of N" in runs[0]["notes"][0]

    # Only a frame that holds its new municipality can tell that it is gone.
    amend(db, corrected[corrected["municipality"] == "N"])
    assert field(db) == original
    south = corrected[corrected["municipality"] == "S"]
    assert lines(amend(db, without(south, [selected[0]])), "removed") == {selected[0]}
    assert listed(db) == {row[3] for row in original} - {selected[0]}
    assert_store_verifies(db)


def test_an_address_struck_in_one_municipality_and_found_in_another_is_restored(sqlite_url):
    db = sqlite_url
    selected, _ = start(db)
    original = field(db)
    amend(db, without(NORTH, [selected[0]]))
    run = amend(db, join(SOUTH, moved(NORTH, [selected[0]], "S").query("municipality == 'S'")))
    assert run["scope"]["neighbours"] == ["N"]
    assert field(db) == original
    with pytest.raises(tirage.InputError, match="run 3, the amendment"):
        tirage.withdraw(run_id=2, reason="why", db=db)
    assert_store_verifies(db)


def test_a_merger_changes_no_list(sqlite_url):
    start(sqlite_url)
    original = field(sqlite_url)
    amend(sqlite_url, ROWS.assign(municipality="N"))
    assert field(sqlite_url) == original


def test_addresses_that_change_group_are_left_as_drawn(sqlite_url):
    design = {"rotation": {"groups": 2, "first_year": 2025}}
    rows = ROWS.assign(rotation_group=[1, 2] * 50)
    start(sqlite_url, rows, design)
    original = field(sqlite_url)
    run = amend(sqlite_url, rows.assign(rotation_group=[2, 1] * 50), design=design)
    assert field(sqlite_url) == original
    assert any("moves 100 addresses into or out" in row["message"] for row in run["attention"])
    assert_store_verifies(sqlite_url)


def test_a_repeated_amendment_is_stored_once_and_an_empty_one_never(sqlite_url):
    selected, _ = start(sqlite_url)
    nothing = tirage.amend(2025, 1, "the same frame", db=sqlite_url)
    assert (nothing["run_id"], nothing["changes"]["removed_count"]) == (None, 0)
    amend(sqlite_url, without(ROWS, selected[:1]))
    again = tirage.amend(2025, 2, "frame 2", db=sqlite_url)
    assert (again["run_id"], again["created"]) == (2, False)
    assert tirage.amend(2025, 2, "other words", db=sqlite_url)["run_id"] is None


def test_each_municipality_is_amended_by_the_rules_of_its_own_run(sqlite_url):
    db = sqlite_url
    start(db)
    tirage.rerun(1, "more", ["S"], design=ONE_GROUP | {"sample": {"rate": 0.8}}, seed=5, db=db)
    extra = [town(name, [1] * 10, first=100, address_type="other") for name in "NS"]
    run = amend(db, join(ROWS, *extra))
    rates = dict(sql(db, "SELECT municipality, rate FROM v_municipality_years"))
    assert {row["municipality"]: row["rate"] for row in run["by_municipality"]} == rates
    assert rates["S"] == 0.8 != rates["N"]
    assert run["seed_changed"]
    assert_store_verifies(db)


def test_a_rerun_after_amendments_follows_their_frame_and_supersedes_them(db, tmp_path):
    selected, _ = start(db)
    corrected = join(without(ROWS, selected[:3]), town("N", [4], first=100))
    amend(db, corrected)
    amended = listed(db)
    with pytest.raises(tirage.InputError, match="on frames 1, 2"):
        tirage.rerun(1, "all", db=db)
    assert "older_frame" in kinds(tirage.rerun(1, "old", ["N"], frame_id=1, dry_run=True, db=db))
    run = tirage.rerun(2, "redraw", db=db)
    assert (run["parent_run_id"], run["frame_id"], run["scope"]["drawn"]) == (1, 2, ["N"])
    assert lines(run, "added") == listed(db) - amended
    assert lines(run, "removed") == amended - listed(db)
    assert sql(db, "SELECT status FROM v_runs WHERE run_id = 2") == [("superseded",)]
    assert sql(db, "SELECT COUNT(*) FROM v_struck") == [(0,)]

    clean = f"sqlite:///{tmp_path / 'clean.db'}"
    start(clean)
    tirage.rerun(1, "redraw", ["N"], frame_id=imported(clean, corrected, ONE_GROUP), db=clean)
    assert field(db) == field(clean)
    assert_store_verifies(db)


def test_later_years_know_what_an_amendment_added_and_struck(sqlite_url):
    db = sqlite_url
    imported(db, ROWS, ONE_GROUP)
    early, late = town("N", [1], first=100), town("N", [1], first=101)
    start(db, join(ROWS, early))
    amend(db, join(ROWS, late))
    imported(db, join(ROWS, early, late), ONE_GROUP)
    types = {row[3]: row[1] for row in units(db, drawn(db, 2026))}
    assert (types["N-0100"], types["N-0101"]) == ("new", "other")
    assert_store_verifies(db)


def test_the_next_draw_is_compared_with_the_amended_frame(sqlite_url):
    start(sqlite_url, join(NORTH[:20], SOUTH))
    amend(sqlite_url, ROWS)
    assert tirage.draw(2026, db=sqlite_url)["accepted_changes"] == {}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"reason": " "}, "needs a reason"),
        ({"year": 2052}, "The years drawn are 2025"),
        ({"year": 10**30}, "no sample to amend"),
        ({"frame_id": 9}, "no frame 9"),
        ({"municipalities": ["Nn"]}, 'Did you mean "N"'),
        ({"municipalities": ["S"]}, "does not hold S"),
        ({"municipalities": ["W"]}, "tirage rerun 1 --frame 2 --municipality"),
        ({}, "truncated extract"),
    ],
)
def test_a_doubtful_amendment_is_refused(sqlite_url, arguments, cause):
    start(sqlite_url)
    imported(sqlite_url, join(NORTH[:20], town("W", [1] * 5)), ONE_GROUP)
    with pytest.raises(tirage.InputError, match=cause):
        tirage.amend(**{"year": 2025, "frame_id": 2, "reason": "why", "db": sqlite_url} | arguments)
    assert sql(sqlite_url, "SELECT COUNT(*) FROM runs") == [(1,)]


def test_the_command_prints_and_exports_only_the_lines_that_change(sqlite_url, cli, tmp_path):
    selected, _ = start(sqlite_url)
    imported(sqlite_url, join(without(ROWS, selected[:1]), town("N", [1], first=100)), ONE_GROUP)
    words = ["amend", "--year", 2025, "--frame", 2, "--reason", "a fire", "--db", sqlite_url]
    printed = cli(*words, "--output", "lines.csv").out
    rows = [line.split() for line in printed.splitlines() if line.startswith("N ")]
    assert rows == [["N", "add", "N-0100"], ["N", "strike", selected[0]]]
    exported = pd.read_csv(tmp_path / "lines.csv")
    changes = dict(zip(exported["address_id"], exported["change"], strict=True))
    assert changes == {"N-0100": "add", selected[0]: "strike"}
