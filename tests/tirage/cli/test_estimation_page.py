"""The examples of the pages on estimates and tables run, and print what the pages show."""

import re
from pathlib import Path

import pandas as pd
import pytest

from tests.support import engine, sql

DOCS = Path(__file__).parents[3] / "docs"
STORE = "sqlite:///tirage.db"


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def run_examples(cli, page, *more):
    [code] = blocks(page, "python")
    [commands] = blocks(page, "sh")
    exec(code, {})
    printed = []
    for command in commands.splitlines():
        outcome = cli(*command.split()[1:], *more)
        assert outcome.code == 0, outcome.err
        printed.append(outcome.out)
    return printed


def test_the_page_on_estimates(cli):
    assert "Median of people" in "".join(run_examples(cli, "estimation.md"))


def test_the_page_on_tables_and_the_queries_of_both(cli):
    first, _ = run_examples(cli, "tables.md", "--keep-weights")
    [shown] = blocks("tables.md", "text")
    assert first.split()[: len(shown.split())] == shown.split()
    cells = sql(STORE, blocks("tables.md", "sql")[0])
    pd.read_csv("people.csv").to_sql("people", engine(STORE))
    sums = sql(STORE, blocks("estimation.md", "sql")[0])
    assert sum(cell[2] for cell in cells) == pytest.approx(sum(row[2] for row in sums))


def test_the_page_on_populations(cli):
    shown, *_ = run_examples(cli, "population.md")
    assert "cycle 1, " in shown
    assert sql(STORE, "SELECT COUNT(*), SUM(added), MIN(approved) FROM v_populations") == [
        (41, 125, 1)
    ]
