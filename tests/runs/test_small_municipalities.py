"""Small municipalities are counted in full, each in one year of the cycle."""

import pandas as pd
import pyarrow.compute as pc
import pytest

import tirage
from tests.runs.villages import COUNTRY, PLAIN, VILLAGES, design, load, parts, village_of
from tests.support import current, engine, join, sql, town
from tirage_pipeline.frames import continuity
from tirage_pipeline.store.addresses import FULL_SCHEMA, read_addresses, write_addresses
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import regime_changes


def merged(rows, giver, taker):
    return rows.assign(municipality=rows.municipality.replace(giver, taker))


def in_scope(rows, *codes):
    return set(rows[rows.municipality.isin(codes) & (rows.dwellings > 0)].address_id)


def listed(db, year, code):
    return {address for municipality, address in current(db, year) if municipality == code}


def kinds(document):
    return {finding["kind"]: finding["municipalities"] for finding in document["attention"]}


def changed(db, *frame_ids):
    with Store(db) as store, store.read() as connection:
        return regime_changes(connection, frame_ids)


def verified(db):
    return tirage.verify(all=True, db=db)["mismatches"] == []


def test_a_cycle_counts_each_village_once_and_samples_the_town_as_before(db, tmp_path):
    load(db)
    plain = tmp_path / "plain.db"
    tirage.import_frame(COUNTRY, PLAIN, db=plain, seed=1)
    surveyed = []
    for year in range(2025, 2030):
        preview = tirage.draw(year, db=db, dry_run=True)
        run = tirage.draw(year, db=db, seed=year)
        assert run["municipalities"] == 31 and preview["sample_size"] == run["sample_size"]
        assert not any(set(codes) & set(VILLAGES) for codes in kinds(run).values())
        assert {row["address_type"] for row in run["strata"] if row["municipality"] != "T"} == {
            "counted"
        }
        before = tirage.draw(year, db=plain, seed=year)["by_municipality"][0]
        assert run["by_municipality"][0] == before
        surveyed += [(code, address, year) for code, address in current(db, year) if code != "T"]
    surveyed = pd.DataFrame(surveyed, columns=["code", "address", "year"])
    assert sorted(surveyed.address) == sorted(in_scope(COUNTRY, *VILLAGES))
    assert set(surveyed.groupby("code").year.nunique()) == {1}
    assert sql(db, "SELECT DISTINCT pi FROM v_units WHERE address_type = 'counted'") == [(1,)]
    assert verified(db)


def test_groups_are_balanced_in_regions_whatever_the_batches_and_the_order(tmp_path, monkeypatch):
    load(tmp_path / "a.db")
    monkeypatch.setattr(continuity, "BATCH_ROWS", 60)
    load(tmp_path / "b.db", COUNTRY.sample(frac=1, random_state=1))
    rows = tirage.read_frame(1, db=tmp_path / "a.db")
    assert rows.equals(tirage.read_frame(1, db=tmp_path / "b.db"))
    for _, region in rows[rows.counted].groupby("region"):
        by_group = region.groupby("rotation_group")
        assert by_group.municipality.nunique().tolist() == [3] * 5
        loads = by_group.dwellings.sum()
        assert loads.max() - loads.min() <= 8


@pytest.mark.parametrize("is_alone", [False, True])
def test_a_new_village_goes_to_the_lightest_group_of_its_region(sqlite_url, is_alone):
    load(sqlite_url)
    rows = tirage.read_frame(1, db=sqlite_url).query("counted and region == 'south'")
    loads = rows.groupby("rotation_group").dwellings.sum()
    new = town("W", [1] * 9, region="south")
    load(sqlite_url, new if is_alone else join(COUNTRY, new))
    (group,) = parts(sqlite_url, 2)["W"]
    assert loads[group] == loads.min() < loads.max()


def test_an_amendment_adds_a_villages_arrivals_in_full_and_in_its_year_alone(db):
    load(db)
    tirage.draw(2025, db=db)
    now, later = village_of(db, 1), village_of(db, 2)
    arrivals = [town(code, [1, 70], first=900, region="north") for code in (now, later)]
    rows = join(COUNTRY[COUNTRY.address_id != f"{now}-0000"], *arrivals)
    load(db, rows)
    run = tirage.amend(2025, 2, "built", db=db, accept_changes=True)
    assert [(row["municipality"], row["address_type"]) for row in run["strata"]] == [
        (now, "counted")
    ]
    assert listed(db, 2025, now) == in_scope(rows, now) and not listed(db, 2025, later)
    assert verified(db)


def test_each_part_of_a_merger_keeps_its_group_and_regime(db):
    load(db)
    alone = tirage.draw(2025, db=db, dry_run=True)["by_municipality"][0]
    first, second, third = (village_of(db, group) for group in (1, 2, 3))
    rows = merged(merged(COUNTRY, first, "T"), second, third)
    rows.loc[rows.address_id == f"{first}-0000", "dwellings"] = 200
    rows.loc[rows.address_id == f"{third}-0000", "dwellings"] = 40
    load(db, join(rows, town(third, [1], first=900), town("T", [0], first=900)))
    assert parts(db, 2)["T"] == {0, 1} and parts(db, 2)[third] == {2, 3}
    arrivals = tirage.read_frame(2, db=db).query("late_arrival").set_index("municipality")
    assert arrivals.counted.to_dict() == {"T": False, third: True}
    assert arrivals.rotation_group[third] == 3 and not changed(db, 1, 2)

    run = tirage.draw(2025, frame_id=2, db=db)
    together = run["by_municipality"][0]
    for figure in ("rate", "large_threshold", "target_share"):
        assert together[figure] == alone[figure]
    assert together["sample_size"] == alone["sample_size"] + len(in_scope(COUNTRY, first))
    assert "T" not in kinds(run).get("far_from_target", []) and verified(db)


def test_crossing_the_threshold_changes_nothing_until_the_code_is_named(db):
    load(db)
    rows = join(COUNTRY[~COUNTRY.address_id.between("T-0005", "T-9")], town("V00", [1] * 200, 900))
    frame = load(db, rows)
    crossed = [row for row in frame["attention"] if row["kind"] == "crossed_threshold"]
    assert [row["municipalities"] for row in crossed] == [["V00"], ["T"]]
    assert parts(db, 2) == parts(db, 1)

    frame = load(db, rows, counted=["T"], sampled=["V00"])
    assert frame["changes"]["regimes"] == {"T": "counted", "V00": "sampled"}
    assert "crossed_threshold" not in kinds(frame)
    assert parts(db, 3)["V00"] == {0} and len(parts(db, 3)["T"] - {0}) == 1
    loads = tirage.read_frame(3, "V00", db=db).groupby("rotation_group").dwellings.sum()
    assert len(loads) == 5 and loads.max() - loads.min() <= 2
    assert (changed(db, 1, 2), changed(db, 1, 3), changed(db, 3)) == (set(), {"T", "V00"}, set())

    # The addresses that were away come back to the regime that their municipality has now.
    load(db, counted=["T"], sampled=["V00"])
    assert parts(db, 4)["T"] == parts(db, 3)["T"] and not changed(db, 3, 4)
    assert verified(db)


def test_it_is_turned_on_in_a_store_with_history_and_off_by_decision(sqlite_url):
    db = sqlite_url
    tirage.import_frame(COUNTRY, PLAIN, db=db)
    tirage.draw(2025, db=db)
    with pytest.raises(tirage.InputError, match="acts at the import"):
        tirage.draw(2026, design(), db=db)
    load(db)
    assert changed(db, 1, 2) == set(VILLAGES)
    towns = [tirage.read_frame(frame_id, "T", db=db) for frame_id in (1, 2)]
    assert towns[0].equals(towns[1].drop(columns="counted"))
    with pytest.raises(tirage.InputError, match="acts at the import"):
        tirage.draw(2026, PLAIN, db=db)
    tirage.draw(2026, design(), db=db)

    with pytest.raises(tirage.InputError, match="below_dwellings = 0"):
        tirage.import_frame(COUNTRY, PLAIN, db=db)
    load(db, below_dwellings=0)
    assert set(map(frozenset, parts(db, 3).values())) == {frozenset({0})}
    tirage.import_frame(COUNTRY, PLAIN, db=db)
    run = tirage.draw(2027, db=db)
    assert "counted" not in {row["address_type"] for row in run["strata"]} and verified(db)


def test_a_withdrawn_change_of_regime_changes_nothing(db):
    load(db)
    load(db, sampled=["V00"])
    tirage.withdraw(frame_id=2, reason="too early", db=db)
    load(db, sampled=["V01"])
    assert changed(db, 1, 3) == {"V01"} and parts(db, 3)["V00"] == parts(db, 1)["V00"]


def test_an_amendment_leaves_a_change_of_regime_to_a_rerun(sqlite_url):
    db = sqlite_url
    load(db)
    tirage.draw(2025, db=db)
    code = village_of(db, 1)
    load(db, join(COUNTRY, town("T", [1] * 5, 900)), sampled=[code])
    with pytest.raises(tirage.InputError, match="tirage rerun 1 --frame 2"):
        tirage.amend(2025, 2, "built", [code], db=db)
    run = tirage.amend(2025, 2, "built", db=db)
    assert run["scope"]["drawn"] == ["T"] and kinds(run)["regime_changed"] == [code]
    assert listed(db, 2025, code) == in_scope(COUNTRY, code)

    run = tirage.rerun(1, "now sampled", [code], frame_id=2, db=db)
    assert [row["address_type"] for row in run["strata"]] == ["other"]
    assert run["design"]["small_municipalities"]["sampled"] == [code]
    assert "regime_changed" not in kinds(tirage.amend(2025, 2, "again", db=db)) and verified(db)


def test_the_registers_own_groups_stand_or_are_refused(sqlite_url):
    with pytest.raises(tirage.InputError, match="several rotation groups"):
        load(sqlite_url, COUNTRY.assign(rotation_group=COUNTRY.index % 5 + 1))
    rows = COUNTRY.assign(rotation_group=COUNTRY.address_id.map({"V00-0000": 4, "V01-0001": 4}))
    load(sqlite_url, rows)
    assert parts(sqlite_url, 1)["V00"] == parts(sqlite_url, 1)["V01"] == {4}
    rows = COUNTRY.assign(rotation_group=COUNTRY.municipality.map({"V00": 4}))
    with pytest.raises(tirage.InputError, match="a single rotation group"):
        load(sqlite_url, rows, sampled=["V00"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"counted": ["V00"], "sampled": ["V00"]}, "under both"),
        ({"counted": ["V0O"]}, "no frame holds"),
        ({"sampled": [1004]}, "codes in quotes"),
        ({"below_dwellings": None}, "needs below_dwellings"),
        ({"balance_by": "canton"}, "canton"),
        ({"balance_by": "street"}, "several values"),
    ],
)
def test_a_careless_design_is_refused(sqlite_url, keys, words):
    with pytest.raises(tirage.InputError, match=words):
        load(sqlite_url, COUNTRY.assign(street=COUNTRY.index % 2), **keys)


def test_a_village_whose_ids_are_all_new_keeps_its_year(sqlite_url):
    load(sqlite_url)
    rows = join(COUNTRY[COUNTRY.municipality != "V03"], town("V03", [3] * 40, 900))
    load(sqlite_url, rows, seed=2)
    assert parts(sqlite_url, 2) == parts(sqlite_url, 1)


def test_a_few_houses_are_no_drift_in_a_village_but_its_loss_is(sqlite_url):
    load(sqlite_url)
    tirage.draw(2025, db=sqlite_url)
    rows = join(COUNTRY, town("V00", [2, 2], 900), town("V01", [11], 900))
    load(sqlite_url, rows.assign(dwellings=rows.dwellings.mask(rows.municipality == "V07", 0)))
    preview = tirage.draw(2026, db=sqlite_url, dry_run=True)
    drifts = [row["municipalities"] for row in preview["attention"] if row["kind"] == "drift"]
    assert drifts == [["V01"], ["V07"]]


def test_the_views_follow_a_count_a_merger_a_postponed_year_and_a_change_of_regime(db):
    def coverage(year):
        columns = "municipality, regime, groups_seen, complete, covered_share"
        rows = sql(db, f"SELECT {columns} FROM v_cycle_coverage WHERE year = {year}")
        return {code: tuple(rest) for code, *rest in rows}

    load(db)
    first, second, third, fourth = (village_of(db, group) for group in (1, 2, 3, 4))
    in_full = dict(sql(db, "SELECT municipality, counted_group FROM v_regimes WHERE frame_id = 1"))
    assert {code: {group or 0} for code, group in in_full.items()} == parts(db, 1)
    tirage.draw(2025, db=db)
    assert coverage(2025)[first] == ("counted", 1, True, 1)
    assert coverage(2025)[second] == ("counted", 1, False, 0)
    assert coverage(2025)["T"][:3] == ("sampled", 1, False)

    tirage.draw(2026, db=db)
    postponed = design(sampled=[first]) | {
        "rotation": {"first_year": 2025, "skipped_years": [2026]}
    }
    rows = merged(merged(COUNTRY, third, second), fourth, "T")
    tirage.import_frame(rows, postponed, db=db)
    tirage.draw(2027, db=db, accept_changes=True)
    assert listed(db, 2027, second) == in_scope(COUNTRY, second)
    assert coverage(2027)[first][:3] == ("sampled", 1, False)
    assert coverage(2027)[second][:3] == ("counted", 2, False)
    assert coverage(2027)["T"][:3] == ("mixed", 2, False)
    tirage.draw(2028, db=db)
    assert coverage(2028)[second] == ("counted", 3, True, 1)
    assert sql(db, "SELECT frame_id, municipality FROM v_regimes WHERE changed") == [(2, first)]


def test_lists_and_summaries_leave_out_the_villages_of_other_years(sqlite_url, tmp_path, cli):
    db = sqlite_url
    load(db)
    now = {code for code, own in parts(db, 1).items() if own == {1}}
    later = village_of(db, 2)
    shown = cli("draw", "--year", 2025, "--db", db).out
    assert {code for code in VILLAGES if code in shown} == now
    assert "in 7 municipalities" in shown and "another year of the cycle: 24 muni" in shown
    assert "counted in full: 6 in 2025" in cli("status", "--db", db).out

    def lists(**options):
        return tirage.export_sample(
            tmp_path / "l.csv", year=2025, field_lists=True, db=db, **options
        )

    assert {file["municipality"] for file in lists()["files"]} == now | {"T"}
    assert [row["kind"] for row in lists(municipalities=[later])["findings"]] == ["other_year"]
    with pytest.raises(tirage.InputError, match="counted in full"):
        tirage.compare(later, db=db)
    exact = {
        row["municipality"]: row["variance"] for row in tirage.precision(1, db=db)["municipalities"]
    }
    assert exact.pop("T") > 0 and exact == dict.fromkeys(now, 0)

    # A list that was written must be emptied when its municipality moves to another year.
    load(db, COUNTRY.assign(rotation_group=COUNTRY.municipality.map({"T": 2})), counted=["T"])
    tirage.rerun(1, "counted from now on", ["T"], frame_id=2, db=db)
    assert {file["municipality"]: file["rows"] for file in lists()["files"]}["T"] == 0


def test_init_offers_it_where_most_municipalities_are_small(sqlite_url, tmp_path):
    path = tmp_path / "design.toml"
    found = tirage.init(COUNTRY, path)
    assert "small_municipalities" not in found["design"]
    assert "small_municipalities" in [row["kind"] for row in found["findings"]]
    path.write_text(
        path.read_text().replace("# below_", "below_").replace("# balance_", "balance_")
    )
    tirage.import_frame(COUNTRY, path, db=sqlite_url)
    regions = sql(sqlite_url, "SELECT DISTINCT regime, region FROM v_regimes ORDER BY region")
    assert regions == [("counted", "north"), ("counted", "south")]

    tirage.init(COUNTRY.assign(dwellings=COUNTRY.dwellings * 500), tmp_path / "towns.toml")
    assert "small_municipalities" not in (tmp_path / "towns.toml").read_text()


def test_verify_finds_an_address_that_is_no_longer_counted(sqlite_url):
    load(sqlite_url)
    tirage.draw(2025, db=sqlite_url)
    code = village_of(sqlite_url, 1)
    with engine(sqlite_url).begin() as connection:
        rows = read_addresses(connection, 1, columns=FULL_SCHEMA.names)
        is_counted = pc.and_(rows["counted"], pc.not_equal(rows["address_id"], f"{code}-0000"))
        connection.exec_driver_sql("DELETE FROM frame_blocks")
        write_addresses(
            connection, 1, rows.set_column(len(rows.schema) - 1, "counted", is_counted), 5
        )
    mismatches = tirage.verify(all=True, db=sqlite_url)["mismatches"]
    assert {row["municipality"] for row in mismatches} == {code}
    assert any("assignment_hash" in row["problem"] for row in mismatches)
