"""The benchmark's instruments. No time is asserted here."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import municipalities, national
from benchmarks.bench import Bench
from benchmarks.inputs import write_register
from benchmarks.measure import Cost, measure
from tests.interface.description import commands
from tests.support import sql


def test_the_peak_is_the_commands_own(tmp_path):
    held_here = b"x" * 300_000_000
    cost = measure([sys.executable, "-c", "print(len(b'x' * 100_000_000))"], tmp_path)
    assert cost.output == "100000000\n"
    assert 100_000_000 < cost.peak_bytes < len(held_here)


def test_a_command_that_fails_gives_no_figure(tmp_path):
    with pytest.raises(SystemExit, match="broken"):
        measure([sys.executable, "-c", "raise SystemExit('broken')"], tmp_path)


def test_commands_take_turns_and_the_median_ratio_is_printed(tmp_path, capsys):
    seconds = iter([1, 2, 9, 10, 6, 2])
    bench = Bench(tmp_path, tmp_path)
    ours, theirs = bench.in_turns(*[lambda: Cost(next(seconds), 0, 0)] * 2)
    bench.compare("A job", ours, "another", theirs)
    assert capsys.readouterr().out == "| A job | 6.00 s | 2.00 s: another | 0.90 (0.50 to 3.00) |\n"


def test_every_command_that_works_on_a_register_is_measured_with_many_municipalities():
    measured = [*municipalities.COMMANDS.values(), municipalities.WITHDRAW]
    assert {words.split()[0] for words in measured} == commands().keys() - {"", "demo", "serve"}


def test_the_r_script_does_the_job(tmp_path, sqlite_url, require_r):
    require_r("data.table", "RSQLite")
    register = write_register(tmp_path / "register.csv", scale=0.001)
    script = Path(national.__file__).with_suffix(".R")
    for words in (["import", register], ["draw", "1"]):
        subprocess.run(["Rscript", script, *words, tmp_path / "store.db"], check=True)
    rows = len(register.read_text(encoding="utf-8").splitlines()) - 1
    assert sql(sqlite_url, "SELECT COUNT(*) FROM frame") == [(rows,)]
    totals = "SELECT SUM(selected), SUM(pi), SUM(pi * dwellings) / SUM(dwellings) FROM units"
    strata = sql(sqlite_url, f"{totals} GROUP BY municipality")
    assert len(strata) == 2
    for size, expected_size, share in strata:
        assert size == pytest.approx(expected_size)
        assert share == pytest.approx(0.4, abs=0.01)
