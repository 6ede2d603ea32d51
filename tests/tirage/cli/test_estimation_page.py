import re
from pathlib import Path

PAGE = (Path(__file__).parents[3] / "docs" / "estimation.md").read_text(encoding="utf-8")


def test_the_examples_run(cli):
    [code], [commands] = (
        re.findall(rf"```{kind}\n(.*?)```", PAGE, re.S) for kind in ("python", "sh")
    )
    exec(code, {})
    for command in commands.splitlines():
        outcome = cli(*command.split()[1:])
        assert outcome.code == 0, outcome.err
