"""A user's type checker, run outside the checkout, knows the public names."""

import re
import subprocess
import sys

import pytest

import tirage

RIGHT = """\
import tirage

frame = tirage.import_frame("register.csv", {"sample": {"rate": 0.3}}, db="trial.db")
run = tirage.draw(2027, frame_id=frame["frame_id"], seed=1)
size: int = run["sample_size"]
sample = tirage.read_sample(run["run_id"])
verified: bool = tirage.verify(run["run_id"])["verified"]
figure = tirage.estimate(2027, "returns.csv", "people")["estimates"][0]["estimate"]
"""
WRONG = {
    "tirage.drow(2027)": "attr-defined",
    "tirage.draw(2027, sede=1)": "call-(arg|overload)",
    'tirage.draw("2027")': "arg-type|call-overload",
    'run["sample_sise"]': "typeddict-item",
    'run["by_municipality"][0]["adresses"]': "typeddict-item",
    'frame["dwelings"]': "typeddict-item",
    'tirage.estimate(2027, "r.csv", "people")["estimates"][0]["estimat"]': "typeddict-item",
    "tirage.ordered_pivotal([0.5, 0.5], seed=1)": "call-arg",
}


@pytest.mark.slow
def test_mypy_catches_slips_and_knows_every_name(tmp_path, pytestconfig):
    (tmp_path / "slips.py").write_text(RIGHT + "\n".join(WRONG))
    reveals = [f"reveal_type(tirage.{name})" for name in tirage.__all__]
    (tmp_path / "names.py").write_text("\n".join(["import tirage", *reveals]))
    # The checkout's settings, and so its cache, spare mypy a minute on the libraries.
    settings = ["--config-file", pytestconfig.rootpath / "pyproject.toml"]
    settings += ["--cache-dir", pytestconfig.rootpath / ".mypy_cache"]
    command = [sys.executable, "-m", "mypy", *settings, "slips.py", "names.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    errors = dict(re.findall(r"^slips.py:(\d+): error: .*\[([\w-]+)\]$", printed, re.M))
    first = len(RIGHT.splitlines()) + 1
    assert list(map(int, errors)) == list(range(first, first + len(WRONG))), printed
    for found, expected in zip(errors.values(), WRONG.values(), strict=True):
        assert re.fullmatch(expected, found), printed
    revealed = re.findall(r'^names.py:\d+: note: Revealed type is "(.*)"$', printed, re.M)
    kinds = dict(zip(tirage.__all__, revealed, strict=True))
    assert [name for name, kind in kinds.items() if kind == "Any"] == []
