"""Tirage as an office uses it: its public functions and views, and the advice of its refusals.

Every call is also written down as a line of Python, so that a history that fails is a script.
"""

import argparse
import re
import shlex
import sqlite3
import tempfile
from collections import Counter
from contextlib import closing
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

import tirage
from tests.histories.country import Address, codes_of, within
from tests.support import engine

PEOPLE_A_DWELLING = 3

_SCRIPT_START = """\
import os, tempfile
import tirage
from tests.histories.office import dated, flats, outcomes, register, returns, ungrouped

os.chdir(tempfile.mkdtemp())
"""


def register(**municipalities):
    """A table, from words like "n07:2:1:s": an id, its dwellings, its group and its street."""
    rows = [
        (code, *word.split(":")) for code in municipalities for word in municipalities[code].split()
    ]
    table = pd.DataFrame(rows, columns=["municipality", "address_id", *Address._fields[1:]])
    return table.astype({"dwellings": int, "rotation_group": int})


def ungrouped(**municipalities):
    """The same without its groups, which Tirage then deals."""
    return register(**municipalities).drop(columns="rotation_group")


def returns(**people):
    return pd.DataFrame({"address_id": list(people), "people": list(people.values())})


def dated(**years):
    """Returns from words like "n07:250:2": an id, its people and its dwellings in that year.

    `housed` are people too, of whom every dwelling has the same number.
    """
    rows = [(year[1:], *word.split(":")) for year in years for word in years[year].split()]
    table = pd.DataFrame(rows, columns=["year", "address_id", "people", "size"])
    table = table.astype({"year": int, "people": int, "size": int})
    return table.assign(housed=PEOPLE_A_DWELLING * table["size"])


def outcomes(**years):
    """Those returns with a row for each dwelling. The second flat of a building never answers."""
    table = dated(**years)
    table = table.loc[table.index.repeat(table["size"])]
    flat = table.groupby(level=0).cumcount() + 1
    return table.assign(
        flat=flat,
        people=table["people"] / table["size"],
        housed=PEOPLE_A_DWELLING,
        outcome=flat.map(lambda number: "no_response" if number == 2 else "responded"),
    ).reset_index(drop=True)


def flats(**years):
    return outcomes(**years).query("outcome == 'responded'").drop(columns="outcome")


class Table(NamedTuple):
    """An argument that is a DataFrame, kept in a form that prints as the call that makes it."""

    make: Any
    arguments: dict

    @classmethod
    def of_register(cls, addresses, make=register):
        def words(code):
            own = sorted(within(addresses, [code]).items())
            return " ".join(":".join(map(str, (key, *address[1:]))) for key, address in own)

        return cls(make, {code: words(code) for code in codes_of(addresses)})

    @classmethod
    def of_returns(cls, people):
        return cls(returns, dict(people))

    @classmethod
    def of_years(cls, years, people, make=dated):
        def words(year):
            keys = sorted(key for _, key in year.lines)
            return " ".join(f"{key}:{people[key]}:{year.map[key].dwellings}" for key in keys)

        return cls(make, {f"y{number}": words(year) for number, year in years.items()})

    def __repr__(self):
        return _as_call(self.make.__name__, self.arguments)


def _as_call(name, arguments):
    return f"{name}({', '.join(f'{key}={value!r}' for key, value in arguments.items())})"


def empty_sqlite_store(folder):
    """The URL of a new store in `folder`. It is a copy, since to make one costs several imports."""
    path = folder / "store.db"
    path.write_bytes(_empty_store())
    return f"sqlite:///{path}"


@cache
def _empty_store():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "store.db")
        tirage.import_frame(register(A="n00:1:1:s"), db=path)
        with closing(sqlite3.connect(path, isolation_level=None)) as store:
            tables = store.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
            for (table,) in tables:
                if table != "alembic_version":
                    store.execute(f"DELETE FROM {table}")
        return path.read_bytes()


class Office:
    def __init__(self, db):
        self.db = db
        self.counts = Counter()
        self._lines = []
        self._connection = engine(db).connect().execution_options(isolation_level="AUTOCOMMIT")

    def close(self):
        self._connection.close()

    @property
    def script(self):
        return _SCRIPT_START + "\n".join(self._lines)

    def remark(self, words):
        self._lines += [f"# {line}" for line in words.splitlines()]

    def sql(self, query):
        return [tuple(row) for row in self._connection.exec_driver_sql(query)]

    def call(self, job, **arguments):
        """A refusal is raised again, once it is seen to have stored nothing."""
        self._lines.append("tirage." + _as_call(job, arguments))
        values = {
            name: value.make(**value.arguments) if isinstance(value, Table) else value
            for name, value in arguments.items()
        }
        before = self._stored()
        try:
            return getattr(tirage, job)(**values, db=self.db)
        except tirage.InputError as refusal:
            assert self._stored() == before, f"a refusal stored something: {refusal}"
            self.remark(f"{self._lines.pop()}\n  is refused: {refusal}")
            raise

    def _stored(self):
        counts = (f"(SELECT COUNT(*) FROM {view})" for view in ("v_events", "v_frames", "v_runs"))
        return self.sql(f"SELECT {', '.join(counts)}") if self.counts["imports"] else None


def advised_flags(message):
    """The keywords of the flags that a refusal says to pass."""
    flags = re.findall(r"[Pp]ass --(accept-changes|override-approval)", message)
    return {flag.replace("-", "_"): True for flag in flags}


def advised_command(message, job, **blanks):
    """The arguments of the first `tirage JOB ...` in a message, with its blanks filled in."""
    found = re.search(rf"tirage {job} ((?:\d|--)[^`\n]*)", message)
    if not found:
        return None
    parser = argparse.ArgumentParser(exit_on_error=False, argument_default=argparse.SUPPRESS)
    if job == "rerun":
        parser.add_argument("run_id", type=int)
    parser.add_argument("--run", dest="run_id", type=int)
    parser.add_argument("--frame", dest="frame_id", type=int)
    parser.add_argument("--year", type=int)
    parser.add_argument("--reason")
    parser.add_argument("--municipality", dest="municipalities", action="append")
    parser.add_argument("--accept-changes", action="store_true")
    parser.add_argument("--override-approval", action="store_true")
    words = [blanks.get(word, word) for word in shlex.split(found[1])]
    arguments, unknown = parser.parse_known_args(words)
    assert not unknown, f"the advised command cannot be typed as it stands: {found[0]}"
    return vars(arguments)


def listed_after(opening, message):
    """The codes in a list such as "A, B and C" that follows some words of a message."""
    found = re.search(rf"{opening} ((?:[A-Z]\b(?:, | and )?)+)", message)
    return re.findall("[A-Z]", found[1]) if found else []
