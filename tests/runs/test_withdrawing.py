"""Each mistake, taken back, ends with the same samples as a store that never saw it."""

import re

import pytest

import tirage
from tests.runs.stories import (
    assert_store_verifies,
    drawn,
    field,
    imported,
    in_group,
    kinds,
    lines,
    units,
    without,
)
from tests.support import ONE_GROUP, current, groups, join, register, sample, sql, town

ROWS = register(100, ("01004", "2A004"))
GROWN = join(ROWS, town("01004", [1] * 10, first=500))


@pytest.fixture
def clean(tmp_path):
    return f"sqlite:///{tmp_path / 'clean.db'}"


def withdraw(db, **subject):
    return tirage.withdraw(**subject, reason="a mistake", db=db)


def follow_the_refusal(db, **subject):
    """Withdraw what a refusal names, in its order, and then the subject. Returns the names."""
    with pytest.raises(tirage.InputError, match="in this order") as refusal:
        withdraw(db, **subject)
    named = re.findall(r"^  (run|frame) (\d+)", str(refusal.value), re.M)
    for kind, number in named:
        withdraw(db, **{f"{kind}_id": int(number)})
    withdraw(db, **subject)
    return [" ".join(pair) for pair in named]


def statuses(db):
    return [row[0] for row in sql(db, "SELECT status FROM v_runs ORDER BY run_id")]


def test_a_wrong_file_with_a_group_column(sqlite_url, clean):
    db = sqlite_url
    for store in (db, clean):
        imported(store, ROWS)
        drawn(store, 2025)
    imported(db, ROWS.assign(rotation_group=[1, 2, 3, 4, 5] * 40))
    imported(db, GROWN)
    wrong = tirage.draw(2026, db=db, seed=2026)
    assert "regrouped" in kinds(wrong)
    assert set(sample(db, 1)) & set(sample(db, 2))

    assert follow_the_refusal(db, frame_id=2) == ["run 2", "frame 3"]
    for store in (db, clean):
        imported(store, GROWN)
    assert "regrouped" not in kinds(tirage.draw(2026, db=db, seed=2026))
    drawn(clean, 2026)
    assert groups(db, 4) == groups(clean, 2)
    assert field(db) == field(clean)
    assert_store_verifies(db)


def test_a_truncated_first_import(sqlite_url, clean):
    db = sqlite_url
    imported(db, ROWS[::2])
    imported(db, ROWS)
    inflated = tirage.draw(2025, db=db, frame_id=2, dry_run=True)["sample_size"]
    assert follow_the_refusal(db, frame_id=1) == ["frame 2"]
    for store in (db, clean):
        imported(store, ROWS)
        drawn(store, 2025, 2026)
    assert field(db) == field(clean)
    assert inflated > 1.3 * len(current(clean, 2025))


def test_a_draw_for_a_mistyped_year(db, clean):
    for store in (db, clean):
        imported(store, ROWS)
        drawn(store, 2027)
        imported(store, GROWN)
    assert "out_of_sequence" in kinds(tirage.draw(2023, db=db, seed=1))
    spoilt, right = drawn(db, 2028), drawn(clean, 2028)
    assert units(db, spoilt) != units(clean, right)

    assert follow_the_refusal(db, run_id=2) == ["run 3"]
    again = tirage.draw(2028, db=db)
    assert units(db, again["run_id"]) == units(clean, right)
    assert (again["seed_changed"], kinds(again) & {"out_of_sequence"}) == (False, set())
    assert field(db) == field(clean)
    assert statuses(db) == ["current", "withdrawn", "withdrawn", "current"]
    assert sql(db, "SELECT DISTINCT year FROM v_cycle_coverage ORDER BY 1") == [(2027,), (2028,)]
    assert_store_verifies(db)


def test_a_rerun_after_the_lists_went_out(db, clean):
    for store in (db, clean):
        imported(store, ROWS, ONE_GROUP)
        drawn(store, 2025)
        lost = sample(store, 1)[:3]
        imported(store, without(ROWS, lost), ONE_GROUP)
    original = current(db, 2025)
    rerun = tirage.rerun(1, "demolitions", ["01004"], frame_id=2, db=db)
    assert rerun["changes"]["removed_count"] > 3

    withdrawal = withdraw(db, run_id=2)
    assert current(db, 2025) == original
    assert withdrawal["restored_run_ids"] == [1]
    assert lines(withdrawal, "added") == lines(rerun, "removed")
    assert statuses(db) == ["current", "withdrawn"]
    for store in (db, clean):
        amendment = tirage.amend(2025, 2, "demolitions", db=store)
        assert (lines(amendment, "added"), lines(amendment, "removed")) == (set(), set(lost))
    assert field(db) == field(clean)
    # The same request is a new rerun now, and supersedes the restored sample a second time.
    assert tirage.rerun(1, "demolitions", ["01004"], frame_id=2, db=db)["run_id"] == 4
    assert_store_verifies(db)


def test_withdrawals_unwind_a_chain_step_by_step(sqlite_url):
    db = sqlite_url
    imported(db, ROWS, ONE_GROUP)
    drawn(db, 2025)
    states = [field(db)]
    for rows in (without(GROWN, sample(db, 1)[:2]), GROWN[:-3]):
        tirage.amend(2025, imported(db, rows, ONE_GROUP), "corrected", db=db)
        states.append(field(db))
    tirage.rerun(1, "redraw", ["01004"], seed=2, db=db)
    for run_id in (4, 3, 2):
        assert field(db) != states[-1]
        withdraw(db, run_id=run_id)
        assert field(db) == states.pop()
    assert_store_verifies(db)


def test_a_correction_of_another_municipality_does_not_stand_in_the_way(sqlite_url):
    db = sqlite_url
    imported(db, ROWS)
    drawn(db, 2025)
    tirage.rerun(1, "one", ["01004"], seed=2, db=db)
    tirage.rerun(1, "other", ["2A004"], seed=3, db=db)
    withdraw(db, run_id=2)
    assert statuses(db) == ["partly superseded", "withdrawn", "current"]
    assert follow_the_refusal(db, run_id=1) == ["run 3"]
    assert field(db) == []


def test_a_withdrawal_never_puts_an_address_in_two_draws(sqlite_url):
    db = sqlite_url
    rows = join(town("N", [1] * 10), town("S", [1] * 10))
    imported(db, rows, ONE_GROUP)
    drawn(db, 2025)
    moved = rows.assign(municipality=["N"] * 9 + ["S"] * 11)
    # A frame of each side alone shows an address that is gone, and then one that has come.
    tirage.rerun(1, "border", ["N"], frame_id=imported(db, moved.head(9), ONE_GROUP), db=db)
    assert (
        tirage.amend(2025, imported(db, moved.tail(11), ONE_GROUP), "border", db=db)["addresses"]
        == 1
    )
    assert follow_the_refusal(db, run_id=2) == ["run 3"]


def test_a_withdrawn_sample_is_no_baseline_and_surveyed_nothing(sqlite_url):
    db = sqlite_url
    imported(db, ROWS)
    drawn(db, 2025)
    imported(db, GROWN)
    drawn(db, 2026)
    withdraw(db, run_id=2)
    new = {row[3] for row in units(db, drawn(db, 2031)) if row[1] == "new"}
    assert new == in_group(db, 2, 3) - set(ROWS["address_id"]) != set()


def test_a_year_drawn_again_with_another_seed_shows_the_change(sqlite_url, cli):
    db = sqlite_url
    imported(db, ROWS)
    first = tirage.draw(2025, db=db)
    withdraw(db, run_id=1)
    assert tirage.draw(2025, db=db)["result_hash"] == first["result_hash"]
    withdraw(db, run_id=2)
    assert "seed_changed" in kinds(tirage.draw(2025, seed=9, dry_run=True, db=db))
    assert (
        f"CHANGED from {first['seed']}" in cli("draw", "--year", 2025, "--seed", 9, "--db", db).out
    )
    withdraw(db, run_id=3)
    assert tirage.draw(2025, db=db)["seed_changed"]
    assert_store_verifies(db)


def test_estimates_follow_the_withdrawal(sqlite_url):
    db = sqlite_url
    imported(db, ROWS, ONE_GROUP)
    drawn(db, 2025)
    responses = ROWS[["address_id"]].assign(people=2 * ROWS["dwellings"] + ROWS.index % 3)

    def estimate(**options):
        listed = responses[responses["address_id"].isin([key for _, key in current(db, 2025)])]
        return tirage.estimate(2025, listed, "people", db=db, **options)["estimates"]

    before = estimate()
    tirage.rerun(1, "a mistake", seed=2, db=db)
    assert estimate() != before
    withdraw(db, run_id=2)
    assert estimate(save=False) == before
    found = sql(db, "SELECT DISTINCT estimation_id, status = 'current' FROM v_estimates ORDER BY 1")
    assert found == [(1, True), (2, False)]


def test_an_approved_sample_needs_the_override(sqlite_url):
    db = sqlite_url
    imported(db, ROWS)
    drawn(db, 2025)
    tirage.approve(2025, db=db)
    with pytest.raises(tirage.InputError, match="--override-approval"):
        tirage.rerun(1, "why", seed=2, db=db)
    assert "would_stop" in kinds(tirage.rerun(1, "why", seed=2, dry_run=True, db=db))
    with pytest.raises(tirage.InputError, match="--override-approval"):
        withdraw(db, run_id=1)
    assert (
        tirage.amend(2025, imported(db, GROWN), "built", db=db)["approval"] == "awaiting approval"
    )
    tirage.rerun(1, "why", ["2A004"], override_approval=True, db=db)
    for run_id in (3, 2, 1):
        withdraw(db, run_id=run_id, override_approval=True)
    overridden = "SELECT kind, run_id FROM v_events WHERE overridden_approval_id IS NOT NULL"
    assert {("rerun", 3), ("withdrawal", 1)} <= set(sql(db, overridden))


def test_the_command_and_what_it_refuses(sqlite_url, cli):
    imported(sqlite_url, ROWS)
    drawn(sqlite_url, 2025)

    def run(*words):
        return cli(*words, "--db", sqlite_url)

    for words, cause in [
        ([], "Name one thing"),
        (["--run", 1, "--frame", 1], "Name one thing"),
        (["--run", 5], "no run 5"),
        (["--frame", 5], "no frame 5"),
        (["--frame", 1], "tirage withdraw --run 1"),
    ]:
        refusal = run("withdraw", "--reason", "typo", *words)
        assert (refusal.code, cause in refusal.err) == (2, True), refusal.err
    assert "can be drawn again" in run("withdraw", "--run", 1, "--reason", "typo").out
    assert "already withdrawn" in run("withdraw", "--run", 1, "--reason", "again").out
    assert "withdrawn by" in run("show", 1).out
    assert "was withdrawn" in run("rerun", 1, "--reason", "why").err
    for created in (True, False):
        document = run("withdraw", "--frame", 1, "--reason", f"{created}", "--json").json
        assert (document["created"], document["reason"]) == (created, "True")
    assert "was withdrawn" in run("draw", "--year", 2025, "--frame", 1).err
