"""Approval: what it records, what it guards, and what it holds back."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest

import tirage
from tests.runs.busy_store import DESIGN, register
from tests.support import current, sql
from tirage_pipeline.store.schema import events

REQUIRED = DESIGN | {"approval": {"required": True}}
MANUAL = (Path(__file__).parents[2] / "docs" / "audit.md").read_text(encoding="utf-8")


def draw(db=None, design=DESIGN):
    tirage.import_frame(register(), design, db=db, seed=1)
    tirage.draw(2027, seed=2, db=db)


def amend(db=None, design=DESIGN):
    frame = tirage.import_frame(register(gone=6, built=5), design, db=db, seed=1)
    return tirage.amend(2027, frame["frame_id"], "Demolitions", ["A"], accept_changes=True, db=db)


def standing(db=None):
    (year,) = tirage.status(db)["years"]
    return year["approval"], year["awaiting_approval"]


def test_it_records_who_approved_which_samples_once(db, monkeypatch):
    draw(db)
    monkeypatch.setenv("TIRAGE_OPERATOR", "director")
    first = tirage.approve(2027, " Minute 4 ", db=db)
    drawn = sql(db, "SELECT run_id, municipality, result_hash FROM run_municipalities")
    covered = sql(db, "SELECT run_id, municipality, result_hash FROM v_approvals")
    assert sorted(covered) == sorted(drawn)
    assert first["sample_size"] == len(current(db, 2027))
    logged = "SELECT operator, year, reason, event_hash FROM v_events WHERE kind = 'approval'"
    assert sql(db, logged) == [("director", 2027, "Minute 4", first["event_hash"])]
    again = tirage.approve(2027, "Minute 4", db=db)
    assert again == first | {"created": False, "newly_approved": []}
    monkeypatch.setenv("TIRAGE_OPERATOR", "deputy")
    second = tirage.approve(2027, "Minute 4", db=db)
    assert (second["approval_id"], second["sample_hash"]) == (2, first["sample_hash"])


def test_a_rerun_or_a_withdrawal_needs_an_override_that_is_logged(db):
    draw(db)
    tirage.approve(2027, db=db)
    approved = current(db, 2027)
    with pytest.raises(tirage.InputError, match="--override-approval"):
        tirage.rerun(1, "Again", ["A"], seed=9, db=db)
    with pytest.raises(tirage.InputError, match="--override-approval"):
        tirage.withdraw(run_id=1, reason="Wrong year", db=db)
    assert current(db, 2027) == approved

    rerun = tirage.rerun(1, "Again", ["A"], seed=9, override_approval=True, db=db)
    assert standing(db) == ("awaiting approval", ["A"])
    with pytest.raises(tirage.InputError, match="--override-approval"):
        tirage.rerun(rerun["run_id"], "And again", seed=10, db=db)
    tirage.withdraw(run_id=rerun["run_id"], reason="Back to the approved one", db=db)
    assert standing(db) == ("approved", [])

    tirage.withdraw(run_id=1, reason="Wrong year", override_approval=True, db=db)
    overrides = "SELECT kind FROM v_events WHERE overridden_approval_id = 1 ORDER BY event_id"
    assert sql(db, overrides) == [("rerun",), ("withdrawal",)]
    again = tirage.draw(2027, seed=2, db=db)
    assert standing(db) == ("awaiting approval", ["A", "B"])
    tirage.rerun(again["run_id"], "Nothing approved is left to guard", db=db)


def test_an_amendment_awaits_approval_and_changes_the_hash(cli):
    draw()
    assert standing() == (None, [])
    first = tirage.approve(2027)
    amend()
    assert standing() == ("awaiting approval", ["A"])
    assert [run["approval"] for run in cli("runs", "--json").json] == [
        "approved",
        "awaiting approval",
    ]
    assert "awaiting approval" in cli("show", 2).out
    assert "awaits approval in A" in cli("export", "--year", 2027, "-o", "a.csv").err
    stale = cli("approve", "--year", 2027, "--expect", first["sample_hash"][:8])
    assert (stale.code, standing()) == (2, ("awaiting approval", ["A"]))
    today = re.search(r"sample hash is (\w+)", stale.err)[1]
    told = cli("approve", "--year", 2027, "--expect", today).out
    assert "Changed since the last approval: A." in told
    assert standing() == ("approved", [])


def test_a_sample_left_by_a_withdrawal_is_approved_only_if_it_ever_was(cli):
    draw()
    amend()
    tirage.approve(2027)
    tirage.withdraw(run_id=2, reason="Wrong file", override_approval=True)
    assert standing() == ("awaiting approval", ["A"])


def test_where_approval_is_required_no_list_is_written_before(cli, tmp_path):
    draw(design=REQUIRED)
    lists = [
        "--year 2027 --field-lists -o lists/a.parquet",
        "1 --field-lists -o lists/a.csv",
        "--year 2027 -o a.xlsx",
        "1 --municipality A -o a.csv",
    ]

    def refused(arguments):
        outcome = cli("export", *arguments.split())
        assert outcome.code == 0 or "tirage approve --year 2027" in outcome.err
        return outcome.code == 2

    assert all(map(refused, lists))
    assert [path.name for path in tmp_path.iterdir()] == ["tirage.db"]
    examined = cli("export", "--year", 2027, "-o", "a.parquet")
    assert (examined.code, "awaits approval" in examined.err) == (0, True)
    tirage.approve(2027)
    assert not any(map(refused, lists))

    amend(design=REQUIRED)
    assert all(map(refused, [*lists[:3], "2 -o lines.csv"]))
    assert not refused("--year 2027 --field-lists --municipality B -o lists/b.csv")
    tirage.approve(2027)
    assert not any(map(refused, [*lists, "2 -o lines.csv"]))


def test_a_rerun_with_a_laxer_design_is_no_way_round(cli):
    tirage.import_frame(register(), DESIGN, seed=1)
    tirage.draw(2027, REQUIRED, seed=2)
    tirage.rerun(1, "Without the key", design=DESIGN)
    assert cli("export", "--year", 2027, "-o", "a.csv").code == 2
    tirage.approve(2027)
    assert "never approved" in cli("export", 1, "-o", "a.csv").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--year 2028", "Years drawn: 2027"),
        (f"--year {10**30}", "Years drawn: 2027"),
        ("--year 2027 --expect 1", "at least 8"),
        ("--year 2027 --note \udcff", "not text"),
        ("--year 2027 --db mistyped.db", "no store"),
    ],
)
def test_bad_requests_name_their_cause_and_record_nothing(cli, tmp_path, arguments, message):
    draw()
    outcome = cli("approve", *arguments.split())
    assert (outcome.code, message in outcome.err) == (2, True)
    assert standing() == (None, [])
    assert [path.name for path in tmp_path.iterdir()] == ["tirage.db"]


def test_the_examples_of_the_manual_run(cli):
    draw(design=DESIGN | tomllib.loads(re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]))
    for command in re.search(r"```sh\n(.*?)```", MANUAL, re.S)[1].splitlines():
        assert cli(*shlex.split(command)[1:]).code == 0
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.S)[1], {})
    assert len(sql("sqlite:///tirage.db", re.search(r"```sql\n(.*?)```", MANUAL, re.S)[1])) == 3
    for column in events.c:
        assert f"`{column.name}`" in MANUAL
