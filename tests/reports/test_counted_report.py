"""The report of a year in which small municipalities are counted in full."""

import tirage
from tests.reports.browsing import cells, opened
from tests.runs.villages import load, parts, village_of


def test_the_report_sets_only_the_sampled_part_beside_the_target(sqlite_url, tmp_path, browser):
    db = sqlite_url
    load(db)
    town_row = tirage.draw(2025, db=db, seed=1)["by_municipality"][0]
    now = sorted(code for code, own in parts(db, 1).items() if own == {1})
    with opened(browser, tirage.write_report(1, tmp_path / "r.html", db=db)) as page:
        rows = cells(page, "#municipalities tbody tr")
        assert [row[0] for row in rows] == ["T", *now] and rows[1][6] == "counted"
        share = town_row["selected_dwellings"] / town_row["dwellings"]
        assert page.inner_text("#achieved_share") == f"{share:.1%}"
        assert "24 municipalities" in page.inner_text("#counted")
    for code, when in ((now[0], "this year"), (village_of(db, 2), "in another year")):
        path = tirage.write_report(1, tmp_path / "own.html", municipality=code, db=db)
        with opened(browser, path) as page:
            assert f"in full, {when}" in page.inner_text("#summary")
