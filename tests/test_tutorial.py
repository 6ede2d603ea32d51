"""The tutorial's commands print what it shows."""

import re
import shlex
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "tutorial.md"
# The log's hashes take in the time of each event.
VARYING = r"\b[0-9a-f]{12,64}\b|\d{4}-\d\d-\d\d([T ][\d:+]+)?"


def steady(text):
    return [" ".join(line.split()) for line in re.sub(VARYING, "…", text).strip().splitlines()]


def test_the_tutorial_prints_what_it_shows(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("TIRAGE_OPERATOR", "operator")
    monkeypatch.setattr("tirage.cli.output._LOG_SECONDS", 3600)
    names = {}
    blocks = re.findall(r"```(python|console)\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    for language, text in blocks:
        if language == "python":
            exec(text, names)
            continue
        for step in text.split("$ tirage ")[1:]:
            command, _, shown = step.partition("\n")
            done = cli(*shlex.split(command))
            printed = (done.err + done.out).replace(str(tmp_path), "/census")
            assert done.code == 0, printed
            assert steady(printed) == steady(shown)
    assert command.startswith("table")
