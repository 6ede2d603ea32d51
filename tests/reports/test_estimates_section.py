"""Estimates, tables and response rates in the report, as a browser shows them."""

import base64

import numpy as np
import pytest

import tirage
from tests.reports.browsing import cells, opened
from tests.reports.example import MARKUP, fill, query, register
from tirage_pipeline.reports.html import estimates as estimates_section
from tirage_pipeline.reports.html.page import number

KINDS = [MARKUP, "$5 to $9", "住宅"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    db = fill(tmp_path_factory.mktemp("report") / "store.db")
    rows = register()[["address_id", "weight"]].rename(columns={"weight": "<i>people"})
    rows["kind"] = np.resize(KINDS, len(rows))
    rows["lift"] = np.resize(["yes", "no"], len(rows))
    tirage.estimate(2027, rows, "<i>people", by="municipality", db=db)
    options = {"within": "municipality", "nonresponse": "reweight", "db": db}
    tirage.table(2027, rows[rows.index % 10 > 0], ["kind", "lift"], **options)
    return db


def report(store, tmp_path, municipality=None):
    return tirage.write_report(1, tmp_path / "a.html", municipality=municipality, db=store)


def test_stored_estimates_show_with_their_intervals(browser, store, tmp_path, monkeypatch):
    monkeypatch.setattr(estimates_section, "ESTIMATES_SHOWN", 5)
    stored = query(store, "SELECT * FROM v_estimates ORDER BY line")
    for code, rows in ((None, stored[:5]), ("2A004", stored[stored.municipality == "2A004"])):
        with opened(browser, report(store, tmp_path, code)) as page:
            assert [[row[0], *row[2:4]] for row in cells(page, ".figures tbody tr")] == [
                [
                    "<i>people total",
                    number(row.estimate),
                    f"{number(row.lower)} to {number(row.upper)}",
                ]
                for row in rows.itertuples()
            ]
            text = page.inner_text("#estimates")
            assert ("5 of 7 estimates" in text) == (code is None)
            assert "Reference year: 2027" in text


def test_a_table_shows_with_its_chart_and_the_response_rates(browser, store, tmp_path, monkeypatch):
    monkeypatch.setattr(estimates_section, "CELLS_SHOWN", 20)
    stored = query(store, "SELECT * FROM v_table_cells ORDER BY line")
    rates = query(store, "SELECT * FROM v_response_rates WHERE estimation_id = 2")
    for code in (None, "2A004"):
        wanted = stored[stored.category_1 == code] if code else stored[stored.category_1.isna()]
        with opened(browser, report(store, tmp_path, code)) as page:
            lines = cells(page, ".cross tbody tr")
            assert {line[0] for line in lines} == {*KINDS, "All"}
            counts = [text.split()[0].rstrip("*") for line in lines for text in line[1::2]]
            assert counts == [f"{count:,.0f}" for count in wanted["count"]]
            assert "not disclosure control" in page.inner_text("#estimates")
            chart = base64.b64decode(page.get_attribute("#estimates img", "src").split(",")[1])
            assert all(text in chart.decode() for text in ("$5 to $9", "住宅", "&lt;img"))
            shown = {line[0]: line[2:] for line in cells(page, ".rates tbody tr")}
            [rate] = rates[rates.municipality == "2A004"].itertuples()
            assert shown["2A004"] == [
                *map(str, (rate.selected, rate.responded, rate.no_response, rate.out_of_scope)),
                f"{rate.response_rate:.1%}",
                f"{rate.weighted_response_rate:.1%}",
            ]
            assert len(shown) == (1 if code else len(rates) + 1)
