"""The report as a reader meets it: in a browser, with its figures checked against SQL."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.reports.browsing import cells, opened
from tests.reports.example import DESIGN, MARKUP, REASON, TOWNS, fill, query, register
from tirage_pipeline.reports.html import figures
from tirage_pipeline.reports.html.page import number
from tirage_pipeline.reports.subject import find_subject
from tirage_pipeline.store.database import Store

ROWS = "#municipalities tbody tr:not([hidden])"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return fill(tmp_path_factory.mktemp("report") / "store.db")


@pytest.fixture(scope="module")
def report(store):
    return tirage.write_report(1, store.with_name("report.html"), db=store)


def column(page, index):
    return [row[index] for row in cells(page, ROWS)]


def test_the_table_sorts_and_filters(browser, report):
    with opened(browser, report) as page:
        assert column(page, 0) == sorted(TOWNS)
        header = page.get_by_role("button", name="Addresses in group")
        header.click()
        ascending = column(page, 1)
        assert ascending == sorted(ascending, key=int) != sorted(ascending)
        header.press("Enter")
        assert column(page, 1) == ascending[::-1]

        page.fill("#search", "evr")
        assert (column(page, 0), page.inner_text("#count")) == (["Évry"], "1 of 6 shown")
        page.click("button[data-kind=floor]")
        assert "75056" in column(page, 0)
        assert all("rate floor" in notes for notes in column(page, 9))
        page.select_option("#kind", "superseded")
        assert column(page, 0) == ["01004"]
        page.select_option("#kind", "")
        assert len(column(page, 0)) == len(TOWNS)


def test_the_figures_are_those_of_sql(browser, db, tmp_path):
    path = tirage.write_report(1, tmp_path / "a.html", variables=["weight"], db=fill(db))
    counts = (
        "COUNT(*) AS addresses, COUNT(*) FILTER (WHERE selected) AS sample_size, SUM(dwellings) AS "
        "dwellings, SUM(dwellings) FILTER (WHERE selected) AS selected_dwellings "
        "FROM v_units WHERE run_id = 1"
    )
    with opened(browser, path) as page:
        whole = query(db, f"SELECT {counts}").iloc[0]
        for name, value in whole.items():
            assert page.inner_text(f"#{name}") == f"{value:,}"
        reached = whole.selected_dwellings / whole.dwellings
        assert page.inner_text("#achieved_share") == f"{reached:.1%}"
        for key, rows in (("municipality", ROWS), ("address_type", "#strata tbody tr")):
            expected = query(db, f"SELECT {key}, {counts} GROUP BY 1 ORDER BY 1").to_numpy()
            assert [[row[0].lower(), *row[1:6]] for row in cells(page, rows)] == [
                [row[0].lower(), *(f"{n:,}" for n in row[1:]), f"{row[4] / row[3]:.1%}"]
                for row in expected
            ]

        units = query(db, "SELECT * FROM v_units WHERE run_id = 1 AND pi < 1 ORDER BY position")
        units["weight"] = register().set_index("address_id").weight[units.address_id].array
        shown = cells(page, "#precision tbody tr")
        assert [row[0] for row in shown] == ["dwellings", "weight"]
        for name, effect, _, error, *_ in shown:
            exact, simple = sum(variances(part, name) for _, part in units.groupby("municipality"))
            assert (effect, error) == (number(exact / simple, 2), number(exact**0.5, 3))

        receipt = page.inner_text("#receipt")
        for value in query(db, "SELECT frame_hash, design_hash, result_hash FROM v_runs").iloc[0]:
            assert value in receipt
        assert "tirage verify 1" in receipt
        changes = query(db, "SELECT change FROM v_run_changes").change.value_counts()
        told = f"{changes.added} addresses added to the sample, {changes.removed} removed"
        assert told in page.inner_text("#lineage")


def variances(stratum, name):
    """By the double sum, and under simple random sampling."""
    y, pi = stratum[name].to_numpy(float), stratum.pi.to_numpy()
    exact = (y / pi) @ (tirage.joint_probabilities(pi) - np.outer(pi, pi)) @ (y / pi)
    return np.array([exact, len(y) ** 2 * (1 - pi[0]) / pi.sum() * y.var(ddof=1)])


def test_the_charts_are_drawn_from_the_stored_addresses(db):
    units = query(fill(db), "SELECT * FROM v_units WHERE run_id = 1 AND municipality = '75056'")
    with Store(db) as opened_store, opened_store.read() as connection:
        scope = find_subject(connection, 1, None, "75056")
        profile = figures.size_profile(connection, scope)
        weights = dict(zip(*figures.weights(connection, scope), strict=True))
        groups = figures.group_dwellings(connection, scope)
    classes = pd.cut(units.dwellings, [0, 1, 2, 4, 9, 19, 49, 99, np.inf])
    assert profile.labels == ["1", "2", "3–4", "5–9", "10–19", "20–49", "50–99", "100+"]
    counted = (1, units.selected, units.selected / units.pi)
    for found, times in zip(profile[1:], counted, strict=True):
        dwellings = (units.dwellings * times).groupby(classes, observed=False).sum()
        assert found == pytest.approx(dwellings.to_numpy())
    assert weights == (1 / units.pi[units.selected == 1]).value_counts().to_dict()
    assert groups[0, 0] == units.dwellings.sum()
    assert groups.sum() == register().query("municipality == '75056'").dwellings.sum()


def test_the_first_screen_says_what_matters(browser, report):
    with opened(browser, report, viewport={"width": 1280, "height": 720}) as page:
        assert page.inner_text("h1") == "Address sample 2027"
        assert "Rotation group 1 of 5" in page.inner_text("header")
        assert "target 40%" in page.inner_text("#summary")
        assert "01004" in page.inner_text("#superseded")
        for words in ("floor", "75056", "1 register row", "rough variance"):
            assert words in page.inner_text("#attention")
        box = page.locator("#attention").bounding_box()
        assert box["y"] + box["height"] <= 720


def test_text_shows_as_typed(browser, report):
    with opened(browser, report) as page:
        assert MARKUP in column(page, 0)
        assert REASON in page.inner_text("#lineage")
        assert page.locator("b, img[onerror]").count() == 0


def test_it_fits_a_phone_prints_whole_and_reads_without_scripts(browser, report):
    with opened(browser, report, viewport={"width": 340, "height": 700}) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 340
        page.set_viewport_size({"width": 695, "height": 1000})  # A4 within its margins
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") == 695
        assert page.eval_on_selector(".tall", "box => getComputedStyle(box).maxHeight") == "none"
    with browser.new_context(java_script_enabled=False, offline=True) as context:
        page = context.new_page()
        page.goto(report.as_uri())
        assert page.locator(ROWS).count() == len(TOWNS)
        assert page.locator("#search").is_hidden()


def test_a_municipality_has_its_own_report(browser, store, tmp_path):
    path = tirage.write_report(1, tmp_path / "a.html", municipality=MARKUP, db=store)
    where = "WHERE run_id = 1 AND municipality = :code"
    strata = query(store, f"SELECT * FROM v_strata {where} ORDER BY address_type", code=MARKUP)
    other = query(store, f"SELECT pi FROM v_units {where} AND pi < 1 LIMIT 40", code=MARKUP)
    never = np.count_nonzero(tirage.joint_probabilities(other.pi) < 1e-9) // 2
    with opened(browser, path) as page:
        assert page.inner_text("h1") == f"Address sample 2027 · {MARKUP}"
        shown = [int(row[2]) for row in cells(page, "#strata tbody tr")]
        assert shown == list(strata.sample_size)
        assert page.locator("#selection img").count() == 2
        assert int(page.inner_text("#never_together")) == never > 0
        assert not {"75056", "01004", "superseded"} & set(page.inner_text("#summary").split())
        assert page.locator(".lineage li").count() == 1


def test_a_rerun_shows_its_reason_and_its_changed_seed(browser, store, cli, tmp_path):
    assert cli("report", 2, "--json", "--db", store).json["path"] == str(tmp_path / "run-2.html")
    with opened(browser, tmp_path / "run-2.html") as page:
        assert "seed changed" in page.inner_text("header")
        assert REASON in page.inner_text("#summary")
        assert "3, changed from 2" in page.inner_text("#receipt")
        assert column(page, 0) == ["01004"]


def test_drift_is_told_in_few_lines_and_to_the_town_it_concerns(browser, sqlite_url, tmp_path):
    rows = register(dict.fromkeys("ABCDEFG", 40))
    tirage.import_frame(rows, DESIGN, db=sqlite_url, seed=1)
    rows.loc[rows.municipality != "G", "dwellings"] *= 2
    tirage.import_frame(rows, DESIGN, db=sqlite_url, seed=1)
    tirage.draw(2027, DESIGN, seed=1, accept_changes=True, db=sqlite_url)
    with opened(browser, tirage.write_report(1, tmp_path / "a.html", db=sqlite_url)) as page:
        assert page.inner_text("#attention").count("went from") == 4
        page.click("#attention summary")
        assert page.inner_text("#attention").count("went from") == 6
        page.select_option("#kind", "drift")
        assert column(page, 0) == list("ABCDEF")
    own = tirage.write_report(1, tmp_path / "f.html", municipality="F", db=sqlite_url)
    assert re.findall(r"(\w) went from", own.read_text(encoding="utf-8")) == ["F"]


@pytest.mark.parametrize("sample", [{"rate": 0.5, "size": "dwellings"}, {"dwelling_share": 1.0}])
def test_empty_certain_and_unequal_strata_are_reported(browser, sqlite_url, tmp_path, sample):
    rows = register({"large": 1, "empty": 1, "one": 1, "some": 9})
    design = DESIGN | {"sample": sample}
    rows["rotation_group"] = np.where(rows.municipality == "empty", 2, 1)
    rows["address_type"] = np.where(rows.municipality == "large", "large", "other")
    tirage.import_frame(rows, design, db=sqlite_url)
    tirage.draw(2027, design, seed=1, db=sqlite_url)
    expected = {
        None: "no target" if "rate" in sample else "target 100%",
        "large": "Nothing was left to chance",
        "empty": "No address in scope",
        "one": "1 other address,",
    }
    for code, words in expected.items():
        path = tirage.write_report(1, tmp_path / "a.html", municipality=code, db=sqlite_url)
        with opened(browser, path) as page:
            text = page.inner_text("main")
            assert words in text
            assert not {"nan", "nan%", "None", "inf"} & set(text.split())


def test_a_rerun_that_only_withdraws_has_a_report_and_an_export(browser, sqlite_url, tmp_path):
    rows = register({"A": 40, "B": 40})
    tirage.import_frame(rows, DESIGN, db=sqlite_url)
    tirage.draw(2027, DESIGN, db=sqlite_url)
    tirage.import_frame(rows[:40], DESIGN, db=sqlite_url)
    tirage.rerun(1, "merged", municipalities=["B"], frame_id=2, accept_changes=True, db=sqlite_url)
    with opened(browser, tirage.write_report(2, tmp_path / "a.html", db=sqlite_url)) as page:
        assert page.inner_text("#sample_size") == "0"
        assert "Ended the sample of B" in page.inner_text("#lineage")
    tirage.export_sample(tmp_path / "a.csv", run_id=2, db=sqlite_url)
    assert pd.read_csv(tmp_path / "a.csv").shape == (0, 14)


def test_a_report_of_1048_municipalities_is_under_5_mb(sqlite_url, tmp_path):
    tirage.import_frame(register({f"{n:05}": 10 for n in range(1048)}), DESIGN, db=sqlite_url)
    tirage.draw(2027, DESIGN, seed=1, db=sqlite_url)
    path = tirage.write_report(1, tmp_path / "a.html", db=sqlite_url)
    assert "<bdi>01047</bdi>" in path.read_text(encoding="utf-8")
    assert path.stat().st_size < 5_000_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("9", "no run 9"),
        ("", "either a run, or a year"),
        ("1 --year 2027", "either a run, or a year"),
        ("--year 2030", "Years drawn: 2027"),
        ("1 --output store.db", "must end in .html"),
        ("1 --output absent/a.html", "does not exist"),
        ("1 --municipality 1004", 'Did you mean "01004"'),
        ("1 --variable wieght", 'Did you mean "weight"'),
    ],
)
def test_bad_requests_name_their_cause_and_write_nothing(store, cli, tmp_path, arguments, message):
    outcome = cli("report", *arguments.split(), "--db", store)
    assert outcome.code == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


def test_numbers_keep_their_significant_digits():
    values = [1234567.89, 12.3456, 0.00123456, -2.5, 0, 3e-9, None]
    shown = ["1,234,568", "12.35", "0.001235", "-2.500", "0", "3.0e-09", "–"]
    assert [number(value) for value in values] == shown


def test_the_examples_of_the_manual_run(store, cli, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")
    monkeypatch.setenv("TIRAGE_DB", str(store))
    for command in re.findall(r"^tirage (.*--output .*)", manual, re.M):
        assert cli(*command.split()).code == 0
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], {})
    named = ("report.html", "sample.xlsx", "lists/2027-01004.xlsx", "lists/2027-01004.csv")
    assert all((tmp_path / name).stat().st_size for name in named)
