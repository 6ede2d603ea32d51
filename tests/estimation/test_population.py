"""Populations, against the formulas worked by hand on a country whose people are known."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation.test_counts import COUNTRY, DESIGN, VILLAGES, draw
from tests.estimation.test_dwellings import kinds
from tests.support import sql
from tirage_pipeline.estimation.population import parts
from tirage_sampling.estimators.trend import Surveyed, fit_trend

YEARS = range(2024, 2034)
SHRINKING = 0.99


def register_of(year):
    """Each municipality's first address gains a dwelling a year."""
    is_first = ~COUNTRY.municipality.duplicated()
    frame = COUNTRY.assign(dwellings=COUNTRY.dwellings + is_first * (year - 2024))
    own = frame.municipality.map({code: 2 + n / 30 for n, code in enumerate(["T", *VILLAGES])})
    return frame.assign(people=frame.dwellings * own * SHRINKING ** (year - 2024))


def truth(year):
    return register_of(year).groupby("municipality").people.sum()


def run_years(db, years, design=DESIGN):
    visits = []
    for year in years:
        draw(db, [year], register_of(year).drop(columns="people"), design)
        sample = tirage.read_current_sample(year, db=db)[["address_id", "year"]]
        visits.append(sample.merge(register_of(year)[["address_id", "municipality", "people"]]))
    return pd.concat(visits, ignore_index=True)


@pytest.fixture(scope="module")
def decade(tmp_path_factory):
    db = f"sqlite:///{tmp_path_factory.mktemp('decade')}/store.db"
    return db, run_years(db, YEARS)


def population(decade, year, rows=None, **options):
    db, returns = decade
    options = {"year_column": "year", "db": db, "save": False} | options
    result = tirage.population(year, returns if rows is None else rows, "people", **options)
    return result, pd.DataFrame(result["populations"]).set_index("municipality")


def test_each_village_is_counted_extrapolated_or_interpolated(decade):
    result, rows = population(decade, 2031)
    assert result["trend"]["yearly_change"] == pytest.approx(SHRINKING - 1)
    counted_in = decade[1].groupby("municipality").year.max()
    for code in VILLAGES:
        year, row, known = counted_in[code], rows.loc[code], truth(2031)[code]
        if year > 2031:
            start, end = SHRINKING ** (year - 5 - 2031), SHRINKING ** (year - 2031)
            known *= start + (end - start) * (2031 - (year - 5)) / 5
        assert row.population == pytest.approx(known)
        method = "count" if year == 2031 else "interpolated" if year > 2031 else "extrapolated"
        assert (row.method, row.last_year) == (method, year)
    assert not [kind for kind, level in kinds(result).items() if level != "note"]


def test_a_town_has_its_cycles_figure_for_the_middle_year(decade):
    db, returns = decade
    options = {"reference": "middle", "municipalities": "T", "year_column": "year", "db": db}
    [row] = tirage.estimate("2029-2033", returns, "people", save=False, **options)["estimates"]
    own = population(decade, 2031)[1].loc["T"]
    assert [own.population, own.standard_error] == pytest.approx(
        [row["estimate"], row["standard_error"]]
    )
    assert (own.method, own.first_year, own.last_year) == ("cycle", 2029, 2033)
    last = population(decade, 2033)[1].loc["T"]
    assert last.population == pytest.approx(truth(2033)["T"], rel=0.002)


def test_totals_add_up_with_the_people_counted_apart(decade):
    homes = pd.DataFrame({"municipality": ["T", "V01", "T"], "people": [100, 7, 20]})
    plain = population(decade, 2030)[1]
    result, rows = population(decade, 2030, add=homes)
    assert rows.added[rows.added > 0].to_dict() == {"T": 120, "V01": 7}
    assert list(rows.population - plain.population) == pytest.approx(list(rows.added))
    whole, *regions = result["totals"]
    by_region = rows.groupby("region").population.sum()
    assert {each["region"]: each["population"] for each in regions} == pytest.approx(
        dict(by_region)
    )
    assert (whole["population"], whole["added"]) == (pytest.approx(rows.population.sum()), 127)


def test_batches_change_nothing(decade, monkeypatch):
    whole, rows = population(decade, 2030)
    monkeypatch.setattr(parts, "BATCH_ADDRESSES", 250)
    result, batched = population(decade, 2030)
    pd.testing.assert_frame_equal(batched, rows)
    assert result["response_rates"] == whole["response_rates"]
    assert result["warnings"] == whole["warnings"]


def test_what_is_missing_is_named_and_never_filled_in_silence(decade):
    _, returns = decade
    last = returns.groupby("municipality").year.transform("max")
    kept = (returns.municipality != "V03") & (
        (returns.municipality != "V04") | (returns.year < last)
    )
    result, rows = population(decade, 2031, returns[kept])
    named = {each["kind"]: each["municipalities"] for each in result["findings"]}
    assert (named["no_population"], named["count_without_returns"]) == (["V03"], ["V04"])
    assert (result["missing"], result["totals"][0]["population"]) == (["V03"], None)
    assert rows.population["V04"] == pytest.approx(truth(2031)["V04"])
    rest, _ = population(decade, 2031, returns[kept], exclude="V03")
    assert rest["totals"][0]["population"] == pytest.approx(rows.population.sum())

    result, rows = population(decade, 2031, returns.query("year != 2032"))
    assert "no returns of 2032" in " ".join(result["warnings"])
    assert list(rows.population) == pytest.approx(list(truth(2031)), rel=0.005)


def test_a_later_count_is_the_last_resort(decade):
    _, returns = decade
    first = returns.groupby("municipality").year.transform("min")
    kept = (returns.municipality != "V04") | (returns.year > first)
    result, rows = population(decade, 2026, returns[kept])
    assert (rows.method["V04"], result["missing"]) == ("extrapolated", [])
    assert rows.first_year["V04"] > 2028


def test_rows_that_were_lost_are_no_empty_village(decade):
    _, returns = decade
    outcomes = returns.assign(outcome="responded")
    last = returns.groupby("municipality").year.transform("max")
    kept = (returns.municipality != "V04") | (returns.year < last)
    result, rows = population(decade, 2031, returns[kept], outcomes=outcomes)
    assert rows.population["V04"] == pytest.approx(truth(2031)["V04"])
    options = {"outcomes": outcomes, "year_column": "year", "db": decade[0], "save": False}
    result = tirage.estimate("2029-2033", returns[kept], "people", **options)
    [lost] = [each for each in result["findings"] if each["level"] == "bias"]
    assert (lost["kind"], lost["municipalities"]) == ("rows_missing", ["V04"])


def test_the_rows_of_another_cycle_are_not_taken_for_this_one(decade):
    _, returns = decade
    options = {"year_column": None, "years": "2025-2029"}
    first = returns.query("year < 2029")
    with pytest.raises(tirage.InputError, match=r"pass --year-column year"):
        population(decade, 2029, first, **options)
    with pytest.raises(tirage.InputError, match=r"selected in 2024 and not in 2029"):
        population(decade, 2029, first.drop(columns="year"), **options)


def test_a_file_that_came_twice_and_a_column_that_is_no_people_are_told(decade, tmp_path):
    db, returns = decade
    people = returns.loc[returns.index.repeat(3)]
    people.to_csv(tmp_path / "all.csv", index=False)
    people.query("year == 2031").to_csv(tmp_path / "again.csv", index=False)
    options = {"year_column": "year", "db": db, "save": False}
    twice = tirage.population(2031, [tmp_path / "all.csv", tmp_path / "again.csv"], **options)
    assert kinds(twice)["rows_in_several_files"] == "bias"
    incomes, _ = population(decade, 2031, returns.assign(people=30_000))
    assert kinds(incomes)["variable_is_not_people"] == "bias"


def test_a_village_that_begins_to_be_counted_rests_on_its_last_cycle_until_then(sqlite_url):
    sampled = run_years(sqlite_url, range(2024, 2030), {"rotation": {"first_year": 2024}})
    returns = pd.concat([sampled, run_years(sqlite_url, range(2030, 2034))])
    _, rows = population((sqlite_url, returns), 2031)
    counted = set(returns.query("year >= 2030").municipality)
    waiting = rows[~rows.index.isin(counted)]
    assert len(waiting) == 6
    assert {*waiting.method, *waiting.first_year, *waiting.last_year} == {
        "extrapolated",
        2024,
        2028,
    }


def test_a_first_cycle_says_that_its_errors_are_assumed(decade):
    _, returns = decade
    first = returns.query("year < 2029").drop(columns="year")
    with pytest.raises(tirage.InputError, match=r"--years 2024,2025,2026,2027,2028$"):
        population(decade, 2026, first, year_column=None)
    result, rows = population(decade, 2026, first, year_column=None, years="2024-2028")
    assert {"assumed_error", "no_earlier_count"} <= kinds(result).keys()
    assert ((rows.lower <= truth(2026) + 1e-9) & (truth(2026) <= rows.upper + 1e-9))[1:].all()


def test_a_postponed_year_takes_real_years_and_dwellings_between(db, cli, tmp_path):
    design = DESIGN | {"rotation": {"first_year": 2024, "skipped_years": [2029]}}
    returns = run_years(db, [2024, 2025, 2026, 2027, 2028, 2030, 2031], design)
    result = tirage.population(
        2029, returns, "people", year_column="year", db=db, output=tmp_path / "out.csv"
    )
    rows = pd.DataFrame(result["populations"]).set_index("municipality")
    assert list(rows.population) == pytest.approx(list(truth(2029)), rel=0.002)
    assert set(rows.method) == {"cycle", "extrapolated", "interpolated"}
    stored = sql(db, "SELECT year, municipality, population FROM v_populations ORDER BY 2")
    assert stored == [(2029, code, people) for code, people in rows.population.items()]
    assert list(pd.read_csv(tmp_path / "out.csv").population) == pytest.approx(
        list(rows.population)
    )
    assert sql(db, "SELECT kind, status FROM v_estimations") == [("population", "current")]
    again = tirage.population(2029, returns, "people", year_column="year", db=db)
    assert again["estimation_id"] == result["estimation_id"]
    assert cli("verify", "--all", "--db", db).code == 0


def test_rows_are_people_without_a_variable(decade):
    db, returns = decade
    options = {"year_column": "year", "db": db, "save": False}
    people = returns.loc[returns.index.repeat(3)]
    result = tirage.population(2031, people, **options)
    [village, *_] = [row for row in result["populations"] if row["method"] == "count"]
    assert village["population"] == 3 * (COUNTRY.municipality == village["municipality"]).sum()
    assert kinds(tirage.population(2031, returns, **options))["rows_are_not_people"] == "bias"


@pytest.mark.parametrize(
    ("year", "options", "message"),
    [
        (2062, {}, r"more than a cycle away"),
        ("2031-2032", {}, r"takes one year"),
        (2031, {"years": 2040}, r"No sample was drawn for 2040"),
        (2031, {"reference": "latest"}, r"Leave out --reference"),
        (2031, {"rows": pd.DataFrame({"address_id": ["x"], "year": 1999, "people": 1})}, "No row"),
        (2031, {"add": pd.DataFrame({"municipality": ["V1"], "people": [3]})}, r'"V1".*zeros'),
        (2031, {"add": pd.DataFrame({"municipality": ["T"], "people": [-3]})}, r"whole number"),
        (2031, {"add": pd.DataFrame({"place": ["T"], "a": 1, "b": 2})}, r"municipality and people"),
        (
            2031,
            {"add": pd.DataFrame({"municipality": ["T"], "n": 1, "census_year": 2030})},
            "of 2031",
        ),
    ],
)
def test_what_cannot_be_answered_is_refused(decade, year, options, message):
    with pytest.raises(tirage.InputError, match=message):
        population(decade, year, **options)


def test_the_trend_and_its_errors_are_recovered_from_many_places():
    rng = np.random.default_rng(1)
    people = rng.lognormal(6, 1.2, 20_000) + 50
    years = rng.choice([5.0, 6.0], len(people))
    alpha, beta = 0.006**2, 0.1
    wander = rng.normal(-0.004 * years, np.sqrt((alpha + beta / people) * years))
    zeros, dwellings = np.zeros(len(people)), people / 2
    last = Surveyed(people, zeros, dwellings, years)
    trend = fit_trend(last, Surveyed(people * np.exp(-wander), zeros, dwellings, zeros))
    assert trend.log_tau == pytest.approx(-0.004, abs=4 * trend.variance**0.5 + 1e-4)
    assert [trend.alpha, trend.beta] == pytest.approx([alpha, beta], rel=0.15)
