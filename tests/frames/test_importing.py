"""What an import stores of its register, and how it deals the groups."""

from collections import Counter

import numpy as np
import pytest

import tirage
from tests.support import groups, join, register, sizes, sql, town
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import balanced_by_district

BY_DISTRICT = {"rotation": {"balance_districts": True}}


def test_the_counts_add_up_and_the_dwellings_set_aside_reach_the_draw(cli, db, tmp_path):
    header = "address_id,municipality,dwellings,use\n"
    homes = "".join(f"a{number // 2},01004,2,home\n" for number in range(40))
    (tmp_path / "one.csv").write_text(header + homes + "s1,01004,1,shop\n")
    (tmp_path / "two.csv").write_text(header + "b1,01005,0,home\n,01004,120,home\n")
    (tmp_path / "design.toml").write_text(
        '[source]\nskip_invalid = true\n[rows]\nper = "dwelling"\nwhere = { use = ["home"] }\n'
    )
    done = cli("import", "one.csv", "two.csv", "--design", "design.toml", "--db", db)
    assert done.code == 0, done.err
    assert (
        "= 20 in scope + 1 out of scope + 20 added to their address + 1 filtered out + "
        "1 set aside, with 120 dwellings."
    ) in " ".join(done.out.split())
    counts = "rows_read, addresses + out_of_scope + set_aside + rows_filtered + rows_merged"
    assert sql(db, f"SELECT {counts}, dwellings_set_aside FROM v_frames") == [(43, 43, 120)]
    assert sql(db, "SELECT line, part FROM v_set_aside") == [(3, "two.csv")]
    messages = [concern["message"] for concern in tirage.draw(2024, db=db)["attention"]]
    assert any("120 dwellings (60.0% of the register's): 120 in 01004" in m for m in messages)


def test_a_released_seed_deals_a_first_frame_the_same_groups(sqlite_url):
    tirage.import_frame(register(), db=sqlite_url, seed=1)
    released = "ee02f6f34a9f01c2ff870bb7cb50a9cd0662e634536930d1ce5c46198c793b33"
    assert sql(sqlite_url, "SELECT assignment_hash FROM frames") == [(released,)]


def test_arrivals_do_not_favour_the_group_that_lost_addresses(sqlite_url):
    towns = [
        town(f"{number:03}", [2] * 20, rotation_group=[1, 2, 3, 4, 5] * 4) for number in range(200)
    ]
    first = join(*towns)
    tirage.import_frame(first, db=sqlite_url, seed=1)
    survivors = first[first["rotation_group"] != 5].drop(columns="rotation_group")
    dealt = []
    for year in (1, 2):
        arrivals = join(*(town(f"{number:03}", [2], first=100 * year) for number in range(200)))
        frame = tirage.import_frame(join(survivors, arrivals), db=sqlite_url, seed=1)
        dealt.append(arrivals["address_id"].map(groups(sqlite_url, frame["frame_id"])))
    tolerance = 4 * np.sqrt(200 * 0.2 * 0.8)
    assert all(abs(Counter(dealt[0])[group] - 40) < tolerance for group in range(1, 6))
    # One seed used twice does not deal alike twice.
    assert abs((dealt[0] == dealt[1]).sum() - 40) < tolerance


def test_districts_are_balanced_in_a_first_frame_and_a_note_says_where_not(sqlite_url):
    districts = [f"d{number % 7}" for number in range(700)]
    known = town("01004", sizes(700), district=districts)
    tirage.import_frame(known, db=sqlite_url, seed=1)
    rows = join(known, town("01005", sizes(700), district=districts), town("01006", sizes(30)))
    frame = tirage.import_frame(rows, BY_DISTRICT, db=sqlite_url, seed=1)
    assert "2 municipalities (01004, 01006)" in frame["notes"][0]
    with Store(sqlite_url) as store, store.read() as connection:
        assert balanced_by_district(connection) == {"01005"}
    rows["group"] = rows["address_id"].map(groups(sqlite_url, 2))
    totals = rows.groupby(["municipality", "district", "group"])["dwellings"].sum().unstack()
    spread = (totals.std(axis=1) / totals.mean(axis=1)).groupby("municipality").mean()
    assert spread["01005"] < 0.03 < 0.15 < spread["01004"]


def test_the_dry_run_the_draw_the_comparison_and_the_report_follow_the_keys(sqlite_url, tmp_path):
    rows = join(town("01004", [300] + [2] * 199), town("01005", [2] * 200), town("01006", [2] * 9))
    design = {
        "strata": {"take_oversized": True},
        "rotation": {"groups": 1},
        "sample": {
            "municipalities": {
                "01004": {"sample_size": 31},
                "01005": {"rate": 0.6},
                "01006": {"sample_size": 50},
            }
        },
    }
    expected = [("01004", "large", 1), ("01004", "other", 31), ("01005", "other", 120)]
    expected.append(("01006", "other", 9))
    tirage.import_frame(rows, design, db=sqlite_url)
    for dry_run in (True, False):
        run = tirage.draw(2024, db=sqlite_url, dry_run=dry_run)
        strata = [(s["municipality"], s["address_type"], s["sample_size"]) for s in run["strata"]]
        assert strata == expected
        assert "too_few_addresses" in [concern["kind"] for concern in run["attention"]]
    assert tirage.verify(run["run_id"], sqlite_url)["verified"]
    compared = tirage.compare("01004", draws=100, db=sqlite_url)["strata"]
    assert [stratum["sample_size"] for stratum in compared] == [1, 31]
    page = tirage.write_report(run["run_id"], tmp_path / "report.html", db=sqlite_url).read_text()
    assert "01004 (31 other addresses), 01005 (a fixed rate of 60%)" in page
    assert "is always large" in page


def test_a_target_for_a_mistyped_municipality_is_refused(sqlite_url):
    tirage.import_frame(register(20), db=sqlite_url)
    design = {"sample": {"municipalities": {"1004": {"rate": 0.6}}}}
    with pytest.raises(tirage.InputError, match='Did you mean "01004"'):
        tirage.draw(2024, design, db=sqlite_url)
