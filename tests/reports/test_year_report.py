"""The report of a year, and those of amendments and withdrawn runs."""

import pytest

import tirage
from tests.reports.browsing import cells, opened
from tests.reports.corrected import DESIGN, fill, register
from tests.reports.example import query
from tirage_pipeline.reports.html import attention, figures, report
from tirage_pipeline.reports.subject import find_subject
from tirage_pipeline.store.database import Store
from tirage_schemas.findings import Finding, Level, note

COUNTS = "addresses, sample_size, dwellings, selected_dwellings"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    path = tmp_path_factory.mktemp("year") / "store.db"
    fill(path)
    return path


@pytest.fixture(scope="module")
def year_report(store):
    return tirage.write_report(year=2027, output=store.with_name("year.html"), db=store)


def as_shown(table):
    return [[f"{v:,}" if isinstance(v, int) else v for v in row] for row in table.values.tolist()]


def test_it_describes_the_sample_that_goes_to_the_field(browser, store, year_report):
    field = query(store, "SELECT * FROM v_current_sample WHERE year = 2027")
    by_municipality = query(
        store,
        f"SELECT municipality, {COUNTS} FROM v_municipality_years WHERE year = 2027 ORDER BY 1",
    )
    with opened(browser, year_report) as page:
        assert page.inner_text("#sample_size") == str(len(field))
        assert page.inner_text("#selected_dwellings") == str(field.dwellings.sum())
        rows = cells(page, "#municipalities tbody tr")
        assert [row[:5] for row in rows] == as_shown(by_municipality)
        assert "amended (2 added, 2 struck)" in rows[0][9]
        assert ["own target (rate of 90%)" in row[9] for row in rows] == [False, False, True]
        selected = {row[0].lower(): int(row[2]) for row in cells(page, "#strata tbody tr")}
        assert selected == field.address_type.value_counts().to_dict()
        assert "2 addresses added to the sample, and 2 struck" in page.inner_text("#amended")
        assert "awaiting approval" in page.inner_text("header")

        sums = ", ".join(f"SUM({name})" for name in COUNTS.split(", "))
        years = query(
            store, f"SELECT {sums} FROM v_municipality_years GROUP BY year ORDER BY -year"
        )
        shown = cells(page, "#years tbody tr")
        assert [row[:2] for row in shown] == [["2027", "2"], ["2026", "1"]]
        assert [row[3:7] for row in shown] == as_shown(years)


def test_its_charts_leave_out_what_is_struck(db):
    fill(db)
    field = query(db, "SELECT * FROM v_current_sample WHERE year = 2027")
    group = query(db, "SELECT dwellings FROM v_municipality_years WHERE year = 2027")
    with Store(db) as opened_store, opened_store.read() as connection:
        subject = find_subject(connection, None, 2027, None)
        weights = dict(zip(*figures.weights(connection, subject), strict=True))
        profile = figures.size_profile(connection, subject)
    assert weights == field.weight.value_counts().to_dict()
    expected = [group.dwellings.sum(), field.dwellings.sum(), field.dwellings @ field.weight]
    assert [counts.sum() for counts in profile[1:]] == pytest.approx(expected)


def test_it_tells_every_change_of_seed_and_design(browser, year_report):
    with opened(browser, year_report) as page:
        attention = page.inner_text("#attention")
        assert "changed 2 times: run 3 from 20 to 21, run 4 from 21 to 22" in attention
        assert "by run 4: sample.municipalities.C.rate from unset to 0.9" in attention
        assert "overrode approval 1" in attention
        steps = page.locator(".lineage li > strong").all_inner_texts()
        assert steps == ["Run 2", "Withdrawal of run 2", "Run 3", "Approval 1"] + [
            f"Run {number}" for number in (4, 5, 6)
        ]
        assert "Did not <b>like</b> it" in page.inner_text("#lineage")
        assert "Run 4 drew C with another design" in page.inner_text("#design")


def test_its_receipt_serves_to_verify_and_to_approve(browser, store, year_report, cli, tmp_path):
    (tmp_path / "tirage.db").write_bytes(store.read_bytes())
    with opened(browser, year_report) as page:
        command = page.inner_text("#receipt p code")
        head, sample_hash = page.inner_text("#head"), page.inner_text("#sample_hash")
    assert head == query(store, "SELECT event_hash FROM v_events ORDER BY event_id").iloc[-1, 0]
    assert cli("approve", "--year", 2027, "--expect", sample_hash).code == 0
    assert cli(*command.split()[1:]).code == 0
    path = cli("report", "--year", 2027, "--municipality", "A", "--json").json["path"]
    assert path == str(tmp_path / "year-2027-A.html")
    with opened(browser, tmp_path / "year-2027-A.html") as page:
        assert page.inner_text("#approval").startswith("2, by ")
        assert "Run 4" not in page.inner_text("#lineage")


@pytest.mark.parametrize(
    ("run_id", "expected"),
    [
        (2, {"#withdrawn": "Did not <b>like</b> it", "header": "withdrawn"}),
        (3, {"#amended_since": "in A, B", "#attention": "run 4 from 21 to 22"}),
        (5, {"#added": "2", "#struck": "3", "header": "AMENDMENT"}),
        (6, {"#added": "1", "#struck": "0", "#lineage": "1 address added to the sample, 0"}),
    ],
)
def test_a_runs_report_says_what_became_of_it(browser, store, tmp_path, run_id, expected):
    with opened(browser, tirage.write_report(run_id, tmp_path / "a.html", db=store)) as page:
        for place, words in expected.items():
            assert words in page.inner_text(place)
        assert not {"nan", "nan%", "None", "inf"} & set(page.inner_text("main").split())


def test_what_the_import_noted_and_set_aside_reaches_it(browser, cli, tmp_path):
    rows = register().assign(rotation_group=lambda rows: rows.rotation_group.astype(str))
    rows.loc[len(rows)] = ["bad", "B", 200, "Rue Haute", "<i>none"]
    text = rows.to_csv(index=False) + f"Total,,{rows.dwellings.sum()},,\n"
    (tmp_path / "register.csv").write_text(text)
    frame = tirage.import_frame("register.csv", DESIGN, skip_invalid=True)
    tirage.draw(2026)
    assert frame["notes"]
    with opened(browser, tirage.write_report(year=2026)) as page:
        assert page.locator("#register li").all_inner_texts() == frame["notes"]
        assert "1 was set aside, with 200 dwellings" in page.inner_text("#register")
        assert "200 in B" in page.inner_text("#attention")


def test_the_gravest_finding_comes_first_and_a_note_looks_routine(
    browser, store, tmp_path, monkeypatch
):
    found = [note("Routine."), Finding("flood", "Too many are new.", level=Level.BIAS)]
    monkeypatch.setattr(attention, "attention", lambda *_: found)
    monkeypatch.setattr(report, "_balance", lambda *_: {"charts": None})
    looks = "items => items.map(li => [li.textContent.trim(), getComputedStyle(li).color])"
    path = tirage.write_report(year=2027, output=tmp_path / "a.html", db=store)
    with opened(browser, path) as page:
        colours = dict(page.eval_on_selector_all("#attention li", looks))
    first, second, *rest = colours
    assert first == "Too many are new."
    assert second.startswith("The seed of 2027 was changed")
    assert "Routine." in rest
    assert colours["Routine."] != colours[second]


def test_the_archive_never_overwrites_a_report(store, tmp_path, monkeypatch):
    monkeypatch.setattr(report, "_balance", lambda *_: {"charts": None})
    folder = tmp_path / "reports" / "census"
    first = report.archive_report(2027, folder, db=store)
    first.write_text("signed")
    second = report.archive_report(2027, folder, db=store)
    assert [first.name, second.name] == ["tirage-2027-run-6.html", "tirage-2027-run-6-2.html"]
    assert first.read_text() == "signed"
    assert "Address sample 2027" in second.read_text(encoding="utf-8")
    with pytest.raises(tirage.InputError, match="no sample for 2030"):
        report.archive_report(2030, folder, db=store)
    assert set(folder.iterdir()) == {first, second}
