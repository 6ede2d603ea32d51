"""The reporting views against the samples they sum up, and the plans of the large views."""

import re
import sqlite3
from collections import Counter
from contextlib import closing
from functools import partial

import pandas as pd
import pytest

import tirage
from tests.reports.example import DESIGN, fill, query, register
from tests.support import join, town
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.migrate import view_files


def test_municipality_years_sum_up_the_current_sample(db):
    rows = query(fill(db), "SELECT * FROM v_municipality_years").set_index("municipality")
    units = query(db, "SELECT * FROM v_units WHERE run_id = 2 OR municipality <> '01004'")
    units["chosen"] = units.dwellings * units.selected
    units["expected"] = units.dwellings * units.pi
    sums = units.groupby("municipality")[["selected", "dwellings", "chosen", "expected"]].sum()
    assert rows.sample_size.to_dict() == sums.selected.to_dict()
    assert rows.achieved_share.to_dict() == (sums.chosen / sums.dwellings).to_dict()
    assert dict(rows.expected_share) == pytest.approx(dict(sums.expected / sums.dwellings))
    assert dict(rows.frame_dwellings) == dict(register().groupby("municipality").dwellings.sum())
    assert list(rows.index[rows.run_id == 2]) == ["01004"]
    assert rows.rate_limit["75056"] == "floor"


def test_a_cycle_spans_skipped_years_but_not_missed_ones(db):
    design = {"rotation": {"groups": 3, "first_year": 2020, "skipped_years": [2021, 2022]}}
    frame = register({"A": 60, "B": 45})
    tirage.import_frame(frame, design, db=db, seed=1)
    for year in (2020, 2023, 2024, 2025, 2027):
        tirage.draw(year, design, seed=year, db=db)
    tirage.rerun(2, "checked", municipalities=["A"], seed=1, db=db)
    cycles = query(db, "SELECT * FROM v_cycle_coverage WHERE municipality = 'A' ORDER BY year")
    assert cycles[["year", "first_year", "groups_seen", "complete"]].to_numpy().tolist() == [
        [2020, 2020, 1, False],
        [2023, 2020, 2, False],
        [2024, 2020, 3, True],
        [2025, 2023, 3, True],
        [2027, 2025, 2, False],
    ]
    sample = query(db, "SELECT year, dwellings FROM v_current_sample WHERE municipality = 'A'")
    dwellings = frame.dwellings[frame.municipality == "A"].sum()
    for cycle in cycles.itertuples():
        chosen = sample.dwellings[sample.year.between(cycle.first_year, cycle.year)]
        assert (cycle.sample_size, cycle.covered_share) == (len(chosen), chosen.sum() / dwellings)
        assert (cycle.dwellings == dwellings) == bool(cycle.complete)


def test_a_cycle_leaves_out_a_year_that_was_drawn_and_then_postponed(db):
    rotation = {"groups": 2, "first_year": 2020}
    frame = tirage.import_frame(register({"A": 60}), {"rotation": rotation}, db=db)
    for year, skipped in ((2020, []), (2021, []), (2022, [2021])):
        tirage.draw(year, {"rotation": rotation | {"skipped_years": skipped}}, db=db)
    cycle = query(db, "SELECT * FROM v_cycle_coverage WHERE year = 2022").iloc[0]
    assert (cycle.first_year, cycle.addresses) == (2020, frame["addresses"])


def test_run_changes_are_the_difference_between_two_samples(db):
    sample = query(fill(db), "SELECT run_id, address_id FROM v_sample WHERE municipality = '01004'")
    before, after = (set(sample.address_id[sample.run_id == run]) for run in (1, 2))
    changes = query(db, "SELECT * FROM v_run_changes")
    found = changes.groupby("change").address_id.agg(set).to_dict()
    assert found == {"added": after - before, "removed": before - after}
    assert set(changes.superseded_run_id) == {1}


def test_both_databases_give_the_same_views(sqlite_url, postgres_url):
    stores = fill(sqlite_url), fill(postgres_url)
    for name in ("v_municipality_years", "v_cycle_coverage", "v_run_changes"):
        order = "municipality, address_id" if name == "v_run_changes" else "municipality"
        first, second = (query(db, f"SELECT * FROM {name} ORDER BY {order}") for db in stores)
        flags = {column: bool for column in second if second[column].dtype == bool}
        pd.testing.assert_frame_equal(first.astype(flags), second, check_exact=True)


def nationwide_reads(db, sql):
    """The steps of a plan that read a table of addresses without seeking the municipality."""
    with Store(db) as store, store.read() as connection:
        if store.is_sqlite:
            plan = [row[3] for row in connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {sql}")]
            steps = [
                step for step in plan if re.match(r"(SCAN|SEARCH) (TABLE \w+ AS )?[uakl]\b", step)
            ]
            seek = r"USING PRIMARY KEY \(\w+_id=\? AND municipality=\?"
        else:
            plan = connection.exec_driver_sql(f"EXPLAIN (FORMAT JSON) {sql}").scalar()
            steps = [
                node.get("Index Cond") or node.get("Recheck Cond") or node["Node Type"]
                for node in nodes(plan[0]["Plan"])
                if node.get("Relation Name") == "units"
            ]
            seek = r"\((run|frame)_id = .*\(municipality = "
    assert steps
    return [step for step in steps if not re.search(seek, step)]


def nodes(plan):
    yield plan
    for child in plan.get("Plans", []):
        yield from nodes(child)


def test_one_municipality_comes_through_an_index(db):
    towns = {f"{number:05}": 250 for number in range(200)}
    tirage.import_frame(register(towns), DESIGN, db=db, seed=1)
    for year in (2027, 2028):
        tirage.draw(year, DESIGN, seed=1, db=db)
    for name in ("v_units", "v_sample", "v_current_sample", "v_joint_probabilities"):
        for also in ("", "AND run_id = 1", "AND year = 2027"):
            sql = f"SELECT * FROM {name} WHERE municipality = '00042' {also}"
            assert nationwide_reads(db, sql) == [], sql
    assert nationwide_reads(db, "SELECT * FROM v_sample WHERE dwellings = 3")


def steps_of_each_view(db, count):
    """The thousands of steps that SQLite takes over each view, after corrections of every town."""
    design = {"rotation": {"groups": 2}}
    rows = join(*(town(f"{number:05}", [2] * 4) for number in range(count)))
    returns = rows[["address_id"]].assign(people=1)
    tirage.import_frame(rows, design, db=db, seed=1)
    tirage.draw(2027, db=db, seed=1)
    tirage.rerun(1, "again", db=db, seed=2)
    codes = sorted(set(rows.municipality))
    for named in (None, codes[1:]):
        tirage.estimate(2027, returns, "people", municipalities=named, db=db)
    tirage.import_frame(rows[rows.index % 4 > 0], design, db=db, seed=1)
    tirage.amend(2027, 2, "demolished", db=db, accept_changes=True)
    tirage.import_frame(rows.assign(municipality="N" + rows.municipality), design, db=db, seed=1)
    tirage.draw(2028, db=db, seed=1, accept_changes=True)
    tirage.approve(2027, db=db)
    steps = Counter()
    with closing(sqlite3.connect(db)) as connection:
        for name in view_files():
            connection.set_progress_handler(partial(steps.update, [name]), 1000)
            connection.execute(f"SELECT * FROM {name}").fetchall()
    return steps


def test_no_view_grows_faster_than_the_municipalities(tmp_path):
    few, many = (steps_of_each_view(tmp_path / f"{count}.db", count) for count in (50, 250))
    assert many["v_estimations"] > 0
    assert [name for name in many if many[name] > 6 * (few[name] + 1)] == []
