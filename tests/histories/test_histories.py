"""A few histories on each database, and proof that a history can fail."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import tirage
from tests.histories.machine import HistoryFailed, play
from tests.histories.office import empty_sqlite_store


def test_histories_on_sqlite(tmp_path):
    counts = Counter()
    for seed in range(1, 19):
        counts.update(play(seed, empty_sqlite_store(tmp_path), tmp_path, counted=seed % 2))
    assert counts["histories that reached an estimate"] >= 0.9 * counts["histories"]
    assert counts["totals held exactly"] > 5 * counts["totals held to bounds"]
    for kind in ("runs: amendment", "runs: rerun", "withdrawals", "approvals", "refusals followed"):
        assert counts[kind], f"no history had {kind}"
    for kind in ("changes checked", "populations checked", "estimates checked: with counts"):
        assert counts[kind], f"no history had {kind}"
    assert counts["totals held across a change of regime"] and counts["returns by dwelling"]
    assert counts["estimations withdrawn"] and counts["approvals of estimations that lapsed"]


@pytest.mark.parametrize("seed", range(19, 24))
def test_histories_on_postgresql(seed, postgres_url, tmp_path):
    assert play(seed, postgres_url, tmp_path, counted=seed % 2)["estimates checked"]


@pytest.fixture
def one_person_too_many(monkeypatch):
    estimate = tirage.estimate

    def miscounting(responses, **options):
        return estimate(responses=responses.assign(people=responses["people"] + 1), **options)

    monkeypatch.setattr(tirage, "estimate", miscounting)


@pytest.mark.usefixtures("one_person_too_many")
def test_a_wrong_total_fails_the_history(tmp_path):
    with pytest.raises(HistoryFailed, match=r"History 2 failed: .*the figures of"):
        play(2, empty_sqlite_store(tmp_path), tmp_path)


@pytest.mark.slow
@pytest.mark.usefixtures("one_person_too_many")
def test_a_failure_prints_a_script_that_runs(tmp_path, monkeypatch):
    with pytest.raises(HistoryFailed) as failure:
        play(2, empty_sqlite_store(tmp_path), tmp_path)
    script = str(failure.value).split("\n\n", 1)[1]
    assert "tirage.draw(year=2020" in script
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], check=True)
