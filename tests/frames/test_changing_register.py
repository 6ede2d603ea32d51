"""Groups, new addresses and the drift guard, as a register changes over the years."""

from collections import Counter

import pytest

import tirage
from tests.support import ONE_GROUP, groups, join, register, sql, town
from tirage_pipeline.frames import continuity
from tirage_pipeline.store import addresses
from tirage_pipeline.tabular import spill

A, B = town("01004", [2] * 100), town("01005", [3] * 100)


def load(db, *towns, design=None, **options):
    return tirage.import_frame(join(*towns), design, db=db, seed=1, **options)


def types(db, year):
    query = f"SELECT address_id, address_type FROM v_units WHERE year = {year}"
    return dict(sql(db, query))


def test_five_years_survey_each_lasting_address_once(sqlite_url):
    rows = register()
    lasting = set(rows.loc[(rows["dwellings"] > 0) & (rows.index >= 25), "address_id"])
    for step in range(5):
        load(sqlite_url, rows[5 * step :], town("2A004", [1] * 4 * step, first=900))
        tirage.draw(2024 + step, db=sqlite_url, accept_changes=True)
    visits = Counter(row[0] for row in sql(sqlite_url, "SELECT address_id FROM v_units"))
    assert set(visits.values()) == {1}
    assert lasting <= visits.keys()


def test_an_arrival_is_new_until_it_has_been_surveyed(db):
    load(db, A, design=ONE_GROUP)
    tirage.draw(2024, db=db)
    load(db, A, town("01004", [2, 0], first=100), B, design=ONE_GROUP)
    tirage.draw(2025, db=db)
    load(db, A, town("01004", [2, 4], first=100), B, design=ONE_GROUP)
    tirage.draw(2026, db=db)
    tirage.draw(2027, db=db)
    new = {
        y: [key for key, kind in types(db, y).items() if kind == "new"] for y in range(2024, 2028)
    }
    assert new == {2024: [], 2025: ["01004-0100"], 2026: ["01004-0101"], 2027: []}


def test_an_arrival_stays_new_when_its_survey_is_postponed(sqlite_url):
    load(sqlite_url, A, design=ONE_GROUP)
    load(sqlite_url, A, town("01004", [2], first=100), design=ONE_GROUP)
    tirage.draw(2025, db=sqlite_url)
    tirage.draw(2026, {"rotation": {"groups": 1, "skipped_years": [2025]}}, db=sqlite_url)
    assert types(sqlite_url, 2025)["01004-0100"] == types(sqlite_url, 2026)["01004-0100"] == "new"


def test_a_truncated_extract_cannot_enter_through_a_rerun_of_everything(sqlite_url):
    load(sqlite_url, A, B)
    tirage.draw(2024, db=sqlite_url)
    load(sqlite_url, A, B[:20])
    with pytest.raises(tirage.InputError, match="01005 went from 300 to 60"):
        tirage.rerun(1, "a new extract", frame_id=2, db=sqlite_url)
    run = tirage.rerun(1, "a new extract", frame_id=2, db=sqlite_url, accept_changes=True)
    assert list(run["accepted_changes"]) == ["01005"]


def test_a_later_rerun_of_an_earlier_year_does_not_break_a_replay(sqlite_url):
    load(sqlite_url, A, design=ONE_GROUP)
    tirage.draw(2024, db=sqlite_url)
    load(sqlite_url, A, town("01004", [2], first=100), design=ONE_GROUP)
    tirage.draw(2025, db=sqlite_url)
    tirage.rerun(1, "the extract was early", frame_id=2, db=sqlite_url)
    assert types(sqlite_url, 2025)["01004-0100"] == "new"
    assert [tirage.verify(run_id, sqlite_url)["verified"] for run_id in (1, 2, 3)] == [True] * 3


def test_an_address_that_turns_large_keeps_its_group(sqlite_url):
    big = town("01004", [2] * 500)
    load(sqlite_url, big)
    grown = big.assign(dwellings=[70] + [2] * 499)
    assert load(sqlite_url, grown)["changes"]["resized"] == 1
    assert groups(sqlite_url, 2) == groups(sqlite_url, 1)
    year = 2023 + groups(sqlite_url, 1)["01004-0000"]
    tirage.draw(year, db=sqlite_url)
    assert types(sqlite_url, year)["01004-0000"] == "large"


def test_an_id_that_leaves_and_comes_back_has_its_group_and_is_not_new(db, monkeypatch):
    monkeypatch.setattr(addresses, "READ_ROWS", 7)
    load(db, A)
    assert load(db, A[30:])["changes"]["removed"] == 30
    assert load(db, A[30:], town("01004", [2] * 30, first=100))["changes"]["removed"] == 0
    changes = load(db, A)["changes"]
    assert (changes["returned"], changes["added"], changes["removed"]) == (30, 0, 30)
    assert groups(db, 4) == groups(db, 1)
    tirage.draw(2024, db=db, frame_id=4)
    assert set(types(db, 2024).values()) == {"other"}


def test_a_merger_keeps_the_groups_and_waits_for_the_operator(db):
    load(db, A, B)
    tirage.draw(2024, db=db)
    changes = load(db, A, B.assign(municipality="01004"))["changes"]
    assert (changes["moved"], changes["absent_municipalities"]) == (100, ["01005"])
    assert groups(db, 2) == groups(db, 1)
    with pytest.raises(
        tirage.InputError, match=r"01004 went from 200 to 500.*\n.*01005 has vanished"
    ):
        tirage.draw(2025, db=db)
    run = tirage.draw(2025, db=db, accept_changes=True)
    assert len(run["accepted_changes"]) == 2
    assert set(types(db, 2025).values()) == {"other"}
    assert tirage.draw(2026, db=db)["accepted_changes"] == {}


def test_a_one_town_correction_neither_forgets_nor_replaces_the_others(sqlite_url):
    load(sqlite_url, A, B)
    correction = load(sqlite_url, A[1:])["changes"]
    assert (correction["removed"], correction["absent_municipalities"]) == (1, ["01005"])
    with pytest.raises(tirage.InputError, match="01005 has vanished"):
        tirage.draw(2024, db=sqlite_url)
    tirage.draw(2024, db=sqlite_url, frame_id=1)
    with pytest.raises(tirage.InputError, match="01005 has vanished"):
        tirage.draw(2025, db=sqlite_url, frame_id=2)
    changes = load(sqlite_url, A[1:], B)["changes"]
    assert (changes["added"], changes["returned"], changes["new_municipalities"]) == (0, 0, [])
    assert groups(sqlite_url, 3).items() <= groups(sqlite_url, 1).items()


@pytest.mark.parametrize(
    ("kept", "limit", "stops"), [(80, 0.2, False), (79, 0.2, True), (90, 0.05, True)]
)
def test_the_design_sets_how_far_dwellings_may_move(sqlite_url, kept, limit, stops):
    load(sqlite_url, A)
    tirage.draw(2024, db=sqlite_url)
    load(sqlite_url, A[:kept], design={"checks": {"max_dwelling_change": limit}})
    preview = tirage.draw(2025, db=sqlite_url, dry_run=True)
    assert any(concern["kind"] == "drift" for concern in preview["attention"]) is stops
    if stops:
        with pytest.raises(tirage.InputError, match="--accept-changes"):
            tirage.draw(2025, db=sqlite_url)


def test_a_group_column_that_moves_known_addresses_is_reported(sqlite_url):
    load(sqlite_url, A.assign(rotation_group=[1, 2, 3, 4, 5] * 20))
    frame = load(sqlite_url, A.assign(rotation_group=[1, 2, 3, 5, None] * 20))
    assert frame["changes"]["regrouped"] == 20
    assert "moves 20 known addresses" in frame["notes"][-1]
    assert Counter(groups(sqlite_url, 2).values()) == {1: 20, 2: 20, 3: 20, 5: 40}
    assert "regrouped" in [
        concern["kind"] for concern in tirage.draw(2024, db=sqlite_url)["attention"]
    ]


def test_the_number_of_groups_cannot_change_under_known_addresses(db):
    load(db, A)
    with pytest.raises(tirage.InputError, match="dealt them into 5"):
        load(db, A[1:], design={"rotation": {"groups": 4}})
    assert sql(db, "SELECT COUNT(*) FROM departed_addresses") == [(0,)]


@pytest.mark.parametrize("column", ["municipality", "address_id"])
def test_dropped_zeros_make_no_new_town_or_address(sqlite_url, column):
    load(sqlite_url, A)
    damaged = A.assign(**{column: A[column].str.lstrip("0")})
    with pytest.raises(tirage.InputError, match="dropped the leading zeros"):
        load(sqlite_url, damaged)
    assert len(tirage.read_frames(sqlite_url)) == 1
    assert "leading zeros" in load(sqlite_url, damaged, accept_new_codes=True)["notes"][-1]


def test_the_latest_frame_is_not_stored_twice(db):
    load(db, A, B)
    assert load(db, B, A[::-1])["created"] is False
    assert load(db, A, B.assign(district="north"))["frame_id"] == 2


def test_a_register_too_large_for_memory_gives_the_same_frames(tmp_path, monkeypatch):
    def hashes(db):
        load(db, register(300))
        load(db, register(320)[10:])
        return sql(db, "SELECT content_hash, assignment_hash, changes FROM frames")

    in_memory = hashes(f"sqlite:///{tmp_path / 'memory.db'}")
    monkeypatch.setattr(spill, "MEMORY_BYTES", 0)
    monkeypatch.setattr(continuity, "BATCH_ROWS", 100)
    assert hashes(f"sqlite:///{tmp_path / 'spilled.db'}") == in_memory
