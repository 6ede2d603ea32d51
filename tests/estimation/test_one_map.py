"""Corrections in some years of a cycle and not in others. A full count must give the truth."""

import pandas as pd
import pytest

import tirage
from tests.support import engine, sql
from tirage_pipeline.runs import amendment_plan, rerun_plan, trades

A, B, C = ([f"{letter}{number:02}" for number in range(24)] for letter in "abc")
RETURNS = pd.DataFrame({"address_id": A + B + C, "people": range(100, 172)})
PEOPLE = RETURNS.set_index("address_id").people
FIRST = {"A": A, "B": B, "C": C}
CHANGES = {
    "merger": {"B": A + B, "C": C},
    "merger under a new code": {"M": A + B, "C": C},
    "split": {"A": A[:10], "N": A[10:], "B": B, "C": C},
    "one address secedes": {"A": A[1:], "N": A[:1], "B": B, "C": C},
    "new code": {"N": A, "B": B, "C": C},
    "boundary": {"A": A[:16], "B": A[16:] + B, "C": C},
}
CYCLE = "2020-2022"
WAYS = ({}, {"calibrate": True}, {"reference": "middle"})


def design(**rotation):
    return {"rotation": {"groups": 3, "first_year": 2020, **rotation}, "sample": {"rate": 1.0}}


def register(towns):
    rows = [
        (key, code, 1 + int(key[1:]) % 4, 1 + int(key[1:]) % 3)
        for code, ids in towns.items()
        for key in ids
    ]
    return pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings", "rotation_group"])


def load(db, towns, **rotation):
    return tirage.import_frame(register(towns), design(**rotation), db=db, seed=1)["frame_id"]


def draw(db, towns, *years):
    frame_id = load(db, towns)
    for year in years:
        tirage.draw(year, frame_id=frame_id, seed=1, db=db, accept_changes=True)


def amend(db, year, towns, named=None):
    run = tirage.amend(year, load(db, towns), "corrected", named, db=db, accept_changes=True)
    return run["run_id"]


def estimate(db, years=CYCLE, variable="people", **options):
    return tirage.estimate(years, RETURNS, variable, by="municipality", db=db, **options)


def totals(result):
    return {row["domain"]: row["estimate"] for row in result["estimates"]}


def truth(towns):
    by_town = {code: PEOPLE[ids].sum() for code, ids in towns.items()}
    return pytest.approx({None: sum(by_town.values()), **by_town})


def kinds(result):
    return {finding["kind"]: finding["level"] for finding in result["findings"]}


def statuses(db):
    return [row[0] for row in sql(db, "SELECT status FROM v_estimations ORDER BY estimation_id")]


def complete(db, year=2022):
    rows = sql(db, f"SELECT municipality, complete FROM v_cycle_coverage WHERE year = {year}")
    return {code: bool(flag) for code, flag in rows}


@pytest.mark.parametrize("amended", [[], [2020], [2021], [2020, 2021]], ids=str)
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.slow
def test_a_change_is_exact_whichever_years_were_amended(sqlite_url, change, amended):
    last = CHANGES[change]
    draw(sqlite_url, FIRST, 2020, 2021)
    for year in amended:
        amend(sqlite_url, year, last)
    draw(sqlite_url, last, 2022)
    for way in WAYS:
        result = estimate(sqlite_url, save=False, **way)
        assert totals(result) == truth(last)
        assert [row["variance"] for row in result["estimates"]] == pytest.approx(
            [0] * (len(last) + 1)
        )
    for code in last.keys() - {"C"}:
        alone = estimate(sqlite_url, save=False, municipalities=code, reference="middle")
        assert totals(alone) == truth({code: last[code]})
        assert (alone["years"], alone["groups_seen"]) == ([2020, 2021, 2022], 3)
    assert complete(sqlite_url) == dict.fromkeys(last, True)


@pytest.mark.parametrize("change", ["merger under a new code", "split"])
def test_a_change_that_only_the_last_amendment_saw_gives_the_map(sqlite_url, change):
    last = CHANGES[change]
    draw(sqlite_url, FIRST, 2020, 2021, 2022)
    amend(sqlite_url, 2022, last)
    for way in WAYS:
        assert totals(estimate(sqlite_url, save=False, **way)) == truth(last)
    assert all(complete(sqlite_url)[code] for code in last)


def test_the_error_of_the_groups_outlasts_an_amended_merger(sqlite_url):
    last = {"M": A[:22] + B[:22]}
    draw(sqlite_url, {"A": A[:22], "B": B[:22]}, 2020)
    amend(sqlite_url, 2020, last)
    whole = estimate(sqlite_url, 2020, "dwellings")["estimates"][0]
    error = abs(whole["estimate"] - register(last).dwellings.sum())
    assert whole["standard_error"] == pytest.approx(error)
    assert error > 0


def test_a_moved_address_has_its_corrected_size(sqlite_url):
    draw(sqlite_url, FIRST, 2020, 2021, 2022)
    rows = register(CHANGES["merger"])
    rows.loc[rows.address_id.isin(A[:6]), "dwellings"] = 9
    tirage.import_frame(rows, design(), db=sqlite_url)
    for year in (2020, 2021, 2022):
        tirage.amend(year, 2, "merger", db=sqlite_url, accept_changes=True)
    assert totals(estimate(sqlite_url, calibrate=True)) == truth(CHANGES["merger"])


def test_a_frame_of_one_municipality_corrects_the_map(sqlite_url):
    last = CHANGES["boundary"]
    draw(sqlite_url, FIRST, 2020, 2021, 2022)
    frame_id = load(sqlite_url, {"B": last["B"]})
    named = estimate(sqlite_url, calibrate=True, frame_id=frame_id)
    assert totals(named) == truth(last)
    assert "partial_frame" in kinds(named)
    assert totals(estimate(sqlite_url, reference="middle", frame_id=frame_id)) == truth(last)
    tirage.withdraw(frame_id=frame_id, reason="too early", db=sqlite_url)
    assert statuses(sqlite_url) == ["withdrawn"] * 2
    amend(sqlite_url, 2022, {"B": last["B"]})
    for way in WAYS:
        assert totals(estimate(sqlite_url, **way)) == truth(last)


@pytest.fixture
def one_sided(monkeypatch):
    """Corrections see no trade, and so leave the other side alone as earlier releases did."""

    def no_trades(connection, samples, frame_id):
        year_map = trades.YearMap.read(connection, samples.year)
        return trades.Trades(trades.Counter(), set(), set(), year_map)

    for module in (amendment_plan, rerun_plan):
        monkeypatch.setattr(module, "find_trades", no_trades)
    return monkeypatch


@pytest.mark.parametrize(
    ("change", "named"), [("boundary", "A"), ("boundary", "B"), ("split", "A")]
)
def test_an_earlier_amendment_of_one_side_is_made_good(sqlite_url, one_sided, change, named):
    last = CHANGES[change]
    draw(sqlite_url, FIRST, 2020, 2021, 2022)
    amend(sqlite_url, 2022, last, [named])
    assert sql(sqlite_url, "SELECT municipality FROM amendments") == [(named,)]
    for way in WAYS:
        result = estimate(sqlite_url, **way)
        assert totals(result) == truth(last)
        assert ("one_sided" in kinds(result)) == (named == "A")


def test_an_earlier_rerun_of_one_side_is_named_with_advice_that_works(sqlite_url, one_sided):
    last = CHANGES["boundary"]
    draw(sqlite_url, FIRST, 2020, 2021, 2022)
    frame_id = load(sqlite_url, last)
    tirage.rerun(3, "boundary", ["A"], frame_id=frame_id, db=sqlite_url, accept_changes=True)
    one_sided.undo()
    result = estimate(sqlite_url)
    assert kinds(result)["one_sided"] == "bias"
    assert "tirage amend --year 2022 --frame 2" in result["warnings"][0]
    amend(sqlite_url, 2022, last)
    result = estimate(sqlite_url, calibrate=True)
    assert totals(result) == truth(last)
    assert "one_sided" not in kinds(result)


def test_a_cycle_is_incomplete_where_a_year_left_a_municipality_out(db):
    draw(db, {"A": A, "B": B}, 2020)
    draw(db, FIRST, 2021)
    draw(db, {"M": A, "B": B, "N": C}, 2022)
    assert complete(db) == {"M": True, "B": True, "N": False}
    [reweighted] = (f for f in estimate(db)["findings"] if f["kind"] == "years_not_sampled")
    assert reweighted["municipalities"] == ["N"]


def test_a_chain_of_trades_in_one_import_does_not_complete_a_cycle(db):
    load(db, {"A": A[:6], "B": B[:6], "C": C})
    draw(db, {"C": C}, 2020)
    draw(db, {"A": A[1:6], "B": A[:1] + B[1:6], "C": B[:1] + C}, 2021, 2022)
    assert complete(db) == {"A": False, "B": False, "C": True}
    [reweighted] = (f for f in estimate(db)["findings"] if f["kind"] == "years_not_sampled")
    assert reweighted["municipalities"] == ["A", "B"]


def test_a_merger_that_only_an_earlier_year_followed_leaves_a_whole_cycle(db):
    draw(db, FIRST, 2020, 2021, 2022)
    merged = load(db, CHANGES["merger"])
    tirage.rerun(1, "merger", ["A", "B"], frame_id=merged, db=db, accept_changes=True)
    assert complete(db) == dict.fromkeys(FIRST, True)
    assert totals(estimate(db, calibrate=True)) == truth(FIRST)


@pytest.mark.parametrize("code", ["B", "M"])
def test_a_merger_with_a_municipality_that_a_year_left_out_is_no_whole_cycle(db, code):
    draw(db, {"B": B, "C": C}, 2020)
    draw(db, FIRST, 2021)
    draw(db, {code: A + B, "C": C}, 2022)
    assert complete(db) == {code: False, "C": True}
    with pytest.raises(tirage.InputError, match="cannot be pooled"):
        estimate(db, municipalities=code)
    assert totals(estimate(db, municipalities="C")) == truth({"C": C})


def test_a_postponement_leaves_its_year_out_and_outdates_what_pooled_it(db):
    draw(db, FIRST, 2020, 2021)
    pooled = estimate(db, "2020-2021")
    frame_id = load(db, FIRST, skipped_years=[2021])
    result = estimate(db, "2020-2021")
    assert result["years"] == [2020]
    assert totals(result) == totals(estimate(db, 2020))
    alone = estimate(db, 2021, save=False)
    assert "postponed_year" in kinds(result).keys() & kinds(alone).keys()
    assert statuses(db) == ["superseded", "current"]
    assert not any("Run it again" in step for step in tirage.status(db=db)["next_steps"])
    tirage.withdraw(frame_id=frame_id, reason="it goes ahead", db=db)
    assert statuses(db) == ["current", "superseded"]
    assert estimate(db, "2020-2021")["estimation_id"] == pooled["estimation_id"]


def test_a_rerun_that_adds_a_municipality_outdates_the_whole_alone(db):
    draw(db, {"A": A, "B": B}, 2020)
    estimate(db, 2020)
    part = estimate(db, 2020, municipalities="A")["estimation_id"]
    run_id = tirage.rerun(1, "C was missing", ["C"], frame_id=load(db, FIRST), db=db)["run_id"]
    assert statuses(db) == ["superseded", "current"]
    assert estimate(db, 2020, municipalities="A")["estimation_id"] == part
    tirage.withdraw(run_id=run_id, reason="not ours", db=db)
    assert statuses(db) == ["current", "current"]


def test_a_neighbours_amendment_outdates_a_municipalitys_estimate(db):
    draw(db, FIRST, 2020, 2021, 2022)
    for code in "AC":
        estimate(db, municipalities=code)
    # The address is in the first year's group, so the last year's list of A does not change.
    amend(db, 2022, {"B": A[:1] + B})
    assert statuses(db) == ["superseded", "current"]
    assert totals(estimate(db, municipalities="A")) == truth({"A": A[1:]})


def test_an_earlier_year_that_dated_the_arrivals_is_in_scope(sqlite_url):
    draw(sqlite_url, {"A": A[:18]}, 2020)
    draw(sqlite_url, {"A": A}, 2021, 2022)
    first = estimate(sqlite_url, "2021-2022")
    estimate(sqlite_url, 2022)
    amend(sqlite_url, 2020, {"A": A[1:18]})
    assert statuses(sqlite_url) == ["superseded", "current"]
    again = estimate(sqlite_url, "2021-2022")
    assert again["estimates"] == first["estimates"]
    assert again["estimation_id"] == estimate(sqlite_url, "2021-2022")["estimation_id"] == 3
    assert statuses(sqlite_url) == ["superseded", "current", "current"]


def test_the_moves_of_each_import_are_kept_and_verified(db):
    load(db, FIRST)
    mistake = load(db, CHANGES["new code"])
    tirage.withdraw(frame_id=mistake, reason="the wrong codes", db=db)
    load(db, {"B": A[:2] + B})
    load(db, {"A": A[1:], "C": C[1:]})
    load(db, {"B": A[:1] + B + C[:1]})
    assert sorted(sql(db, "SELECT frame_id, source, destination, addresses FROM frame_moves")) == [
        (2, "A", "N", 24),
        (3, "A", "B", 2),
        (4, "B", "A", 1),
        (5, "C", "B", 1),
    ]
    assert tirage.verify(all=True, db=db)["mismatches"] == []
    with engine(db).begin() as connection:
        connection.exec_driver_sql("UPDATE frame_moves SET source = 'C' WHERE frame_id = 3")
    assert [found["table"] for found in tirage.verify(all=True, db=db)["mismatches"]] == [
        "frame_moves"
    ]


@pytest.mark.parametrize("taken", [8, 24])
def test_a_merged_municipality_that_comes_back(sqlite_url, taken):
    db = sqlite_url
    draw(db, FIRST, 2020)
    amend(db, 2020, {"B": A[:taken] + B}, named=["A"])
    draw(db, {"A": A[8:], "B": A[:8] + B, "C": C}, 2021, 2022)
    if taken == len(A):
        assert totals(estimate(db))["A"] == pytest.approx(PEOPLE[A[8:]].sum())
        return
    with pytest.raises(tirage.InputError, match="2020 took A for merged, but 2022 has it again"):
        estimate(db)
    assert totals(estimate(db, "2021-2022"))["A"] > 0


def test_an_address_that_moved_and_lost_its_dwellings_counts_where_it_is(sqlite_url):
    db = sqlite_url
    draw(db, FIRST, 2020)
    rows = register({"A": A[1:], "B": A[:1] + B, "C": C})
    rows.loc[rows.address_id == A[0], "dwellings"] = 0
    tirage.import_frame(rows, design(), db=db, seed=1)
    for year in (2021, 2022):
        tirage.draw(year, seed=1, db=db)
    due = pytest.approx(PEOPLE[A[:1] + B].sum())
    assert totals(estimate(db))["B"] == due
    assert totals(estimate(db, municipalities=["B"]))["B"] == due
