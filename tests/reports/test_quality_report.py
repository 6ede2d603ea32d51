"""An estimation's quality report, and signed figures in the year's, as a browser shows them."""

import shutil

import numpy as np
import pytest

import tirage
from tests.reports.browsing import cells, opened
from tests.reports.example import MARKUP, REASON, TOWNS, fill, query, register
from tirage_pipeline.reports.html import quality
from tirage_pipeline.reports.html.page import number

ROWS = "#municipalities tbody tr"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Estimation 1 is of a wrong file and 2 its correction. Half of 2A004 did not respond."""
    db = fill(tmp_path_factory.mktemp("quality") / "store.db")
    rows = register().assign(cars=lambda rows: rows.dwellings % 3)
    rows["kind"] = np.resize(["house", MARKUP], len(rows))
    sample = tirage.read_current_sample(2027, "2A004", db=db).address_id
    rows = rows[~rows.address_id.isin(sample[::2])].drop(columns=["municipality", "district"])
    options = {"by": ["district", "municipality"], "nonresponse": "reweight", "db": db}
    tirage.estimate(2027, rows.assign(cars=9), ["weight", "cars"], **options)
    tirage.estimate(2027, rows, ["weight", "cars"], method="sen_yates_grundy", **options)
    tirage.table(2027, rows, "kind", within="municipality", nonresponse="by_size", db=db)
    return db


@pytest.fixture
def copy(store, tmp_path):
    return shutil.copy(store, tmp_path / "copy.db")


def report(db, tmp_path, estimation=2, **options):
    return tirage.report(estimation=estimation, output=tmp_path / "a.html", db=db, **options)


def test_each_figure_is_a_stored_one_and_no_address_is_named(browser, store, tmp_path):
    def stored(view, where="TRUE"):
        return query(store, f"SELECT * FROM {view} WHERE estimation_id = 2 AND {where}")

    figures = stored("v_estimates", "domain_column = 'municipality'")
    first = figures[figures.variable == "weight"].set_index("municipality")
    rates = stored("v_response_rates").set_index("municipality")
    spreads = stored("v_weight_spreads", "municipality IS NOT NULL").set_index("municipality")
    whole = stored("v_weight_spreads", "municipality IS NULL").iloc[0]
    path = report(store, tmp_path)
    with opened(browser, path) as page:
        shown = {row[0]: row[1:] for row in cells(page, ROWS)}
        assert shown.keys() == TOWNS.keys()
        for code, row in shown.items():
            assert row[:-1] == [
                number(first.estimate[code]),
                number(first.standard_error[code], 3),
                f"{first.cv[code]:.2%}",
                f"{figures.cv[figures.municipality == code].max():.2%}",
                str(rates.responded[code]),
                f"{rates.response_rate[code]:.1%}",
                *(number(spreads[key][code], 3) for key in ("maximum", "weighting_effect")),
            ]
        assert cells(page, "#response tbody tr")[0][:3] == [
            "2027",
            str(rates.selected.sum()),
            str(rates.responded.sum()),
        ]
        assert page.locator("#spread dd").all_inner_texts() == [
            number(whole[key], 3) for key in ("minimum", "median", "maximum", "weighting_effect")
        ]
        assert cells(page, "#precision tbody tr")[0][:4] == [
            "total of weight",
            str(len(TOWNS)),
            f"{first.cv.median():.2%}",
            f"{first.cv.max():.2%}",
        ]
        assert page.inner_text("#responses_hash") == figures.responses_hash.iloc[0]
        assert page.locator("img[onerror]").count() == 0
        words = set(page.inner_text("body").replace('"', " ").replace(",", " ").split())
        assert words.isdisjoint(register().address_id)


def test_the_gravest_comes_first_and_leads_to_its_municipalities(browser, store, tmp_path):
    with opened(browser, report(store, tmp_path)) as page:
        levels = page.eval_on_selector_all("#attention li", "all => all.map(li => li.className)")
        assert levels[0] == "bias"
        assert levels == sorted(levels, key=["bias", "warning", "note"].index)
        assert "Estimations 1 and 2 answer the same question" in page.inner_text("#attention")
        page.click("button[data-kind=low_response]")
        assert [row[0] for row in cells(page, f"{ROWS}:not([hidden])")] == ["2A004"]


def test_a_table_and_a_municipality_have_their_reports(browser, store, tmp_path):
    margins = query(store, "SELECT * FROM v_table_cells WHERE category_2 IS NULL").dropna(
        subset="category_1"
    )
    with opened(browser, report(store, tmp_path, 3)) as page:
        assert {row[0]: row[1] for row in cells(page, ROWS)} == {
            code: number(count)
            for code, count in zip(margins.category_1, margins["count"], strict=True)
        }
        assert page.locator("#figures .cross").count() == 1
    with opened(browser, report(store, tmp_path, municipality="01004")) as page:
        assert page.inner_text("#response_rate") == "100.0%"
        assert page.locator("button[data-kind], #municipalities").count() == 0
        assert "Under 70%" not in page.inner_text("#attention")


def test_a_long_table_shows_the_worst_and_finds_the_rest(browser, store, tmp_path, monkeypatch):
    monkeypatch.setattr(quality, "ROWS_SHOWN", 2)
    monkeypatch.setattr(quality, "_LEAST_FOR_A_CHART", 2)
    with opened(browser, report(store, tmp_path), viewport={"width": 340, "height": 700}) as page:
        shown = f"{ROWS}:not([hidden])"
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        assert page.locator("#municipalities img").count() == 2
        assert [bool(row[-1]) for row in cells(page, shown)] == [True, True]
        counts = sorted(int(row[5]) for row in cells(page, ROWS))
        for expected in (counts[:2], counts[:-3:-1]):
            page.click("#municipalities th >> text=Responded")
            assert [int(row[5]) for row in cells(page, shown)] == expected
        page.fill("#search", "evry")
        assert [row[0] for row in cells(page, shown)] == ["Évry"]
        page.set_viewport_size({"width": 695, "height": 1000})  # A4 within its margins
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") == 695


def test_the_report_follows_its_signature(browser, copy, cli, tmp_path):
    with opened(browser, report(copy, tmp_path)) as page:
        assert page.locator("header .badge").all_inner_texts() == ["current", "not approved"]
        command = page.inner_text("#approve").split()[1:]
    assert cli(*command, "--note", REASON, "--db", copy).code == 0
    with opened(browser, report(copy, tmp_path)) as page:
        assert page.locator("header .badge").all_inner_texts() == ["current", "approved"]
        assert page.inner_text(".approval").endswith(REASON)
    tirage.withdraw(estimation=2, reason=REASON, override_approval=True, db=copy)
    assert cli("report", "--estimation", 2, "--json", "--db", copy).json["estimation_id"] == 2
    with opened(browser, tmp_path / "estimation-2.html") as page:
        assert REASON in page.inner_text("#fault")
        assert "no longer counts" in page.inner_text(".approval")
        assert page.locator(".signature, #approve").count() == 0


def test_the_years_report_leads_with_the_signed_and_drops_the_withdrawn(browser, copy, tmp_path):
    def sections():
        path = tirage.write_report(year=2027, output=tmp_path / "year.html", db=copy)
        with opened(browser, path) as page:
            headings = page.locator("#estimates > h3").all_inner_texts()[:-1]
            return [int(text.split()[1][0]) for text in headings], page.locator(".rivals").count()

    tirage.approve(estimation=1, db=copy)
    assert sections() == ([1, 3, 2], 2)
    tirage.withdraw(estimation=1, reason="Wrong file", override_approval=True, db=copy)
    assert sections() == ([3, 2], 0)
