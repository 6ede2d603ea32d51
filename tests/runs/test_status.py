"""`status`, and the listings, on a store where things have happened."""

import re
import shlex
import subprocess
import sys

import pytest

import tirage
from tests.runs.busy_store import DESIGN, fill, register
from tests.support import current
from tirage_pipeline.runs import lifecycle


def follow(cli, step, which=0):
    """Run a command that a next step quotes."""
    command = re.findall(r"`tirage (.*?)`", step)[which]
    outcome = cli(*shlex.split(command))
    assert outcome.code == 0, outcome.err


def test_it_says_where_a_year_stands(db, cli):
    (year,) = cli("status", "--json", "--db", fill(db)).json["years"]
    operator = tirage.read_runs(db)["operator"][0]
    assert year == {
        "year": 2027,
        "state": "drawn",
        "rotation_group": 1,
        "run_ids": [1, 3, 4],
        "municipalities": 2,
        "sample_size": len(current(db, 2027)),
        "reruns": 1,
        "amendments": 1,
        "withdrawals": 1,
        "seed_changed": True,
        "approval": "approved",
        "approved_by": operator,
        "awaiting_approval": [],
        "estimations": 3,
        "estimate_outdated": False,
        "approved_estimations": [1],
    }
    runs = cli("runs", "--db", db).out.splitlines()
    assert re.search(r"rerun .* withdrawn .* By mistake; withdrawn: Taken back", runs[3])
    assert re.search(r"amendment .* current, approved .* Demolitions", runs[4])
    assert re.search(r"Frame 2 was withdrawn on .*: Truncated", cli("frames", "--db", db).out)
    shown = cli("show", 2, "--db", db).out
    assert "Withdrawn at" in shown and "The rerun overrode approval 1" in shown

    tirage.withdraw(run_id=4, reason="Not needed", override_approval=True, db=db)
    assert "estimate of 2027 rests on a sample that has changed" in cli("status", "--db", db).out


def test_its_advice_leads_from_no_store_to_the_next_year(cli, tmp_path, monkeypatch):
    assert "no store" in cli("status").out
    assert not list(tmp_path.iterdir())
    design = DESIGN | {"approval": {"required": True}}
    tirage.import_frame(register(), design)
    assert "No year is drawn" in cli("status").out

    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(lifecycle, "append_event", lambda *_, **__: 1 / 0)
        tirage.draw(2027)
    (step,) = tirage.status()["next_steps"]
    assert "draw of 2027" in step and "unfinished, at 2 of 2" in step

    tirage.draw(2027)
    follow(cli, tirage.status()["next_steps"][0], -1)
    (step,) = tirage.status()["next_steps"]
    follow(cli, step, -1)
    tirage.import_frame(register(built=1), design)
    (step,) = tirage.status()["next_steps"]
    follow(cli, step)
    assert [year["year"] for year in tirage.status()["years"]] == [2027, 2028]


def test_every_kind_of_year_fits_one_screen(cli):
    design = {"rotation": {"groups": 1, "first_year": 2015}}
    tirage.import_frame(register(), design)
    for year in (2015, 2024, 2025):
        tirage.draw(year)
    tirage.withdraw(run_id=3, reason="Typed by mistake")
    tirage.draw(2027, {"rotation": design["rotation"] | {"skipped_years": [2024, 2026, 2028]}})
    status = tirage.status()
    states = {year["year"]: year["state"] for year in status["years"]}
    expected = ["not drawn", "postponed", "withdrawn", "skipped", "drawn"]
    assert [states[year] for year in range(2023, 2028)] == expected
    assert "--year 2029" in status["next_steps"][0]
    screen = cli("status").out
    assert "3 earlier years" in screen
    assert len(screen.splitlines()) <= 22
    assert "postponed" in cli("runs", "--year", 2024).out
    assert "postponed" in cli("approve", "--year", 2024).err


def test_the_light_commands_import_nothing_heavy(cli):
    tirage.import_frame(register(), DESIGN)
    tirage.draw(2027)
    tirage.approve(2027)
    script = """
import contextlib, sys
from tirage.cli.main import main
for command in (["status"], ["runs"]):
    with contextlib.suppress(SystemExit):
        main(command)
print(sorted({"prefect", "numba", "pandas", "pyarrow"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "approved by" in done.stdout
    assert done.stdout.endswith("[]\n")
