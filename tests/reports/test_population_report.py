"""Populations, changes and response by dwelling: in both reports, and where they are signed."""

import shutil

import pandas as pd
import pytest

import tirage
from tests.estimation.test_counts import COUNTRY
from tests.estimation.test_population import run_years
from tests.reports.browsing import cells, opened
from tests.reports.example import query
from tests.store.released_stores import restore
from tirage_pipeline.reports.html import estimates, quality

ROWS = "#municipalities tbody tr"
HOMES = pd.DataFrame({"municipality": ["T", "V01"], "people": [120, 7]})
WHOLE, LACKING, CHANGE, BY_DWELLING = 1, 2, 3, 4


@pytest.fixture(scope="module")
def country(tmp_path_factory):
    db = tmp_path_factory.mktemp("country") / "store.db"
    returns = run_years(db, range(2024, 2031)).astype({"people": int})
    dated = {"year_column": "year", "db": db}
    tirage.population(2028, returns, "people", add=HOMES, **dated)
    tirage.population(2029, returns.query("municipality != 'V03'"), "people", **dated)
    options = {"by": "municipality", "exclude": "V07", "calibrate": True, **dated}
    tirage.estimate("2026-2030", returns, "people", since="2024-2028", **options)

    # Every address responds, but in the town only through its first flat.
    sample = tirage.read_current_sample(2030, db=db)[["address_id", "municipality", "dwellings"]]
    flats = sample.loc[sample.index.repeat(sample.dwellings)].assign(people=2, outcome="responded")
    flats["flat"] = flats.groupby("address_id").cumcount()
    flats.loc[(flats.municipality == "T") & (flats.flat > 0), "outcome"] = "no_response"
    answers = flats.query("outcome == 'responded'")
    options = {"outcomes": flats, "outcome_id": "flat", "calibrate_on": "dwellings", "db": db}
    tirage.estimate(2030, answers, "people", by="municipality", **options)
    return db, returns, flats


@pytest.fixture
def copy(country, tmp_path):
    return shutil.copy(country[0], tmp_path / "copy.db")


@pytest.fixture
def page_of(browser, country, tmp_path):
    def page(**subject):
        path = tirage.report(output=tmp_path / "a.html", db=country[0], **subject)
        return opened(browser, path, viewport={"width": 340, "height": 700})

    return page


def test_a_population_shows_its_totals_and_how_each_figure_was_obtained(country, page_of):
    stored = tirage.read_populations(WHOLE, country[0]).set_index("municipality")
    with page_of(estimation=WHOLE) as page:
        assert page.inner_text("h1") == "Population of 2028"
        assert page.inner_text("#population") == f"{stored.population.sum():,.0f}"
        totals = {row[0]: (row[1], row[-2], row[-1]) for row in cells(page, ".totals tbody tr")}
        assert totals == {
            name: (f"{held.population.sum():,.0f}", str(held.added.sum()), str(len(held)))
            for name, held in [("All", stored), *stored.groupby("region")]
        }
        shown = {row[0]: row[1:] for row in cells(page, ROWS)}
        assert shown.keys() == {*stored.index}
        for code, own in stored.iterrows():
            region, people, _, cv, added, method, surveys, *_ = shown[code]
            assert (region, people, method) == (own.region, f"{own.population:,.0f}", own.method)
            assert (cv, int(added)) == (f"{own.standard_error / own.population:.2%}", own.added)
            assert (int(surveys[:4]), int(surveys[-4:])) == (own.first_year, own.last_year)
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        assert {*page.inner_text("body").replace('"', " ").split()}.isdisjoint(COUNTRY.address_id)
    with page_of(estimation=WHOLE, municipality="V01") as page:
        [row] = cells(page, ".populations tbody tr")
        assert row[:2] == ["V01", page.inner_text("#population")]
        assert row[1] == f"{stored.population['V01']:,.0f}"


def test_a_missing_population_is_named_wherever_it_is_signed(page_of, copy, cli, monkeypatch):
    monkeypatch.setattr(quality, "ROWS_SHOWN", 1)
    monkeypatch.setattr(estimates, "POPULATIONS_SHOWN", 1)
    with page_of(estimation=LACKING) as page:
        assert page.inner_text("#population") == "–"
        assert [row[:3] for row in cells(page, f"{ROWS}:not([hidden])")] == [["V03", "west", "–"]]
    with page_of(estimation=LACKING, municipality="V03") as page:
        assert "V03" in page.inner_text(".missing")
    with page_of(year=2029) as page:
        assert "V03" in page.inner_text(".missing")
        assert [row[0] for row in cells(page, ".populations tbody tr")] == ["T", "T"]
        assert page.evaluate("document.documentElement.scrollWidth") == 340
    approval = tirage.approve(estimation=LACKING, db=copy)
    assert [each["municipalities"] for each in approval["findings"]] == [["V03"]]
    assert "population of 2029" in cli("estimations", "--db", copy).out


def test_a_change_is_shown_and_its_earlier_years_are_not_its_own(country, page_of):
    stored = tirage.read_estimates(CHANGE, country[0]).set_index("domain")
    with page_of(estimation=CHANGE) as page:
        assert page.inner_text("h1").endswith(
            "without V07, 2026 to 2030, with the change since 2024 to 2028"
        )
        assert "V07" in page.inner_text("#excluded")
        assert "on the addresses and dwellings of frame" in page.inner_text("#weights")
        shown = float(cells(page, ".figures tbody tr")[0][7])
        assert shown == pytest.approx(stored.change.iloc[0], rel=1e-3)
        [town] = [row for row in cells(page, ROWS) if row[0] == "T"]
        expected = stored.loc["T", ["change", "change_standard_error"]]
        assert [float(cell) for cell in town[4:6]] == pytest.approx(list(expected), rel=1e-2)
    with pytest.raises(tirage.InputError, match='left out "V07" with --exclude'):
        page_of(estimation=CHANGE, municipality="V07")


def test_response_is_judged_by_dwelling_where_that_is_known(country, page_of):
    responded = country[2].outcome == "responded"
    of_town = f"{responded[country[2].municipality == 'T'].mean():.1%}"
    with page_of(estimation=BY_DWELLING) as page:
        assert page.inner_text("#response_rate") == f"{responded.mean():.1%}"
        [row] = cells(page, "#dwellings tbody tr")
        assert row[1:4] == [str(responded.sum()), str((~responded).sum()), "0"]
        assert "on the dwellings of frame" in page.inner_text("#weights")
        page.click("button[data-kind=low_response]")
        [town] = cells(page, f"{ROWS}:not([hidden])")
        assert (town[0], town[5]) == ("T", of_town)
    with page_of(year=2030, municipality="T") as page:
        assert cells(page, ".rates tbody tr")[0][-1] == of_town


def rivals(result):
    return [each["message"][:19] for each in result["findings"] if each["kind"] == "same_question"]


def test_a_population_is_a_rival_of_its_own_year_alone(country, copy):
    returns, options = country[1], {"year_column": "year", "db": copy}
    assert rivals(tirage.population(2030, returns, "people", **options)) == []
    assert rivals(tirage.population(2028, returns, "people", exclude="V07", **options)) == []
    fewer = tirage.population(2028, returns, "people", years="2024-2028", **options)
    assert rivals(fewer) == ["Estimations 1 and 7"]


def test_what_is_counted_and_how_it_is_cut_belong_to_the_question(country, copy):
    rows = country[1].query("year == 2030").assign(home=1, person=1, size=lambda rows: rows.people)
    options = {"row_id": ["home", "person"], "db": copy}
    for asked in (
        {},
        {"bands": "size=0,3"},
        {"bands": "size=0,4"},
        {"multiple": "size"},
        {"once_per": "home"},
        {"exclude": "T"},
    ):
        assert rivals(tirage.table(2030, rows, "size", **options, **asked)) == []
    assert rivals(tirage.table(2030, rows.assign(size=1), "size", bands="size=0,3", **options))


def test_status_names_each_year_whose_population_is_out_of_date(country, copy):
    def steps():
        return [step for step in tirage.status(copy)["next_steps"] if "population" in step]

    assert steps() == []
    tirage.rerun(7, "another seed", ["T"], seed=1, db=copy)
    assert steps()[0].startswith("The latest population of 2028, 2029 rests")
    tirage.withdraw(estimation=LACKING, reason="V03 was missing", db=copy)
    assert steps()[0].startswith("The latest population of 2028 rests")
    assert len(query(copy, "SELECT * FROM v_populations WHERE status = 'withdrawn'")) == 31


def test_stored_findings_read_whole_and_quote_no_cell(country, copy):
    rows = country[1].query("year == 2030")[["address_id"]].reset_index(drop=True)
    rows["job"] = (["Baker", "baker", "-9"] * len(rows))[: len(rows)]
    rows["floor"] = (["77", "77.0"] * len(rows))[: len(rows)]
    rows.loc[0, "address_id"] = "stranger"
    result = tirage.table(2030, rows, ["job", "floor"], nonresponse="reweight", db=copy)
    stored = tirage.read_estimations(copy).iloc[-1]
    told = " ".join(result["warnings"])
    kept = " ".join([*stored.warnings, *(each["message"] for each in stored.findings)])
    for cell in ("Baker", "-9", "77.0", "stranger"):
        assert (cell in told, cell in kept) == (True, False), cell
    assert ("[...]" in kept, len(stored.warnings)) == (False, len(result["warnings"]))


def test_each_kind_of_estimation_has_its_report_on_each_database(db, tmp_path):
    restore("0010", db)
    pages = {
        row.kind: tirage.report(
            estimation=row.estimation_id, output=tmp_path / "a.html", db=db
        ).read_text("utf-8")
        for row in tirage.read_estimations(db).itertuples()
    }
    people = tirage.read_populations(db=db).population.sum()
    assert f'id="population">{people:,.0f}<' in pages["population"]
    assert 'id="dwellings"' in pages["estimate"]
    assert 'class="cross"' in pages["table"]
