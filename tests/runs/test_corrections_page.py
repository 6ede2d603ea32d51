"""The commands of docs/corrections.md run as they are written."""

import re
import shlex
from pathlib import Path

from tests.support import current, register

PAGE = (Path(__file__).parents[2] / "docs" / "corrections.md").read_text(encoding="utf-8")


def test_the_runbook_amends_reruns_and_takes_the_rerun_back(cli, tmp_path):
    (tmp_path / "design.toml").write_text("")
    register(200).to_csv("register.csv", index=False)
    register(210, ["01004"]).to_csv("corrected.csv", index=False)
    cli("import", "register.csv", "--seed", 1)
    cli("draw", "--year", 2027, "--seed", 1)
    samples = [current("sqlite:///tirage.db", 2027)]
    for block in re.findall(r"```sh\n(.*?)```", PAGE, re.S):
        for line in block.splitlines():
            outcome = cli(*shlex.split(line)[1:])
            assert outcome.code == 0, outcome.err
        samples.append(current("sqlite:///tirage.db", 2027))
    drawn, amended, _, restored = samples
    assert set(drawn) < set(amended)
    assert restored == amended
    assert {"lines.xlsx", "01004.xlsx"} <= {path.name for path in tmp_path.iterdir()}
