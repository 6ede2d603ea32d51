"""Six years of an office's work, told through the commands, with all that they answer.

`python -m tests.interface.story FILE` records it. Like any record of a release, it is never
edited, and neither are the steps that it answers: a new feature gets a story of its own.
"""

import contextlib
import hashlib
import io
import json
import os
import re
import shlex
import sqlite3
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from unittest import mock

import pandas as pd

from tests.support import join, sizes, town
from tirage.cli.main import main

DESIGN = '[columns]\nkeep = ["street", "area"]\n'
POSTPONING = DESIGN + "[rotation]\nskipped_years = [2026]\n"
DESIGNS = {
    "design.toml": DESIGN,
    "strict.toml": DESIGN + "[checks]\nstrict = true\n",
    "shifted.toml": DESIGN + "[rotation]\nfirst_year = 2005\n",
    "misspelt.toml": "[sample]\ndweling_share = 0.5\n",
    "postponing.toml": POSTPONING,
    "by_area.toml": POSTPONING + '[sample]\nsize = "area"\nrate = 0.5\n',
    "approving.toml": POSTPONING + "[approval]\nrequired = true\n",
    "source.toml": POSTPONING + '[source]\nurl_env = "STORY_REGISTER"\ntable = "addresses"\n',
}
ENVIRONMENT = {
    "TIRAGE_DB": "tirage.db",
    "TIRAGE_NO_PREFECT": "1",
    "TIRAGE_OPERATOR": "camille",
    "STORY_REGISTER": "sqlite:///register.db",
    "COLUMNS": "200",
}


def addresses(code, count, first=0):
    numbers = range(first, first + count)
    return town(
        code,
        sizes(first + count, salt=int(code[-1]))[first:],
        first,
        district=["nord" if number % 7 < 4 else "sud" for number in numbers],
        street=[f"rue de l'Été {number % 9}" for number in numbers],
        area=[30 + number * 37 % 90 for number in numbers],
    )


def write_registers():
    """Write each state of the register, and return every address that was ever in it."""
    first = join(addresses("01004", 260), addresses("2A007", 200), addresses("75056", 90))
    invalid = town("01004", [-8, "many"], first=990, district="sud", street="quai", area=40)
    # Twenty addresses are demolished, thirty are built and ten change municipality.
    second = join(first[20:], addresses("01004", 30, first=300))
    second.loc[100:109, "municipality"] = "2A007"
    # Two streets of one municipality were missing, and some of its addresses never existed.
    third = join(second.drop(range(260, 275)), addresses("2A007", 25, first=400))
    merged = third.replace({"municipality": {"75056": "2A007"}})
    last = join(merged[5:], addresses("01004", 15, first=500))

    doubled = second.assign(dwellings=second["dwellings"] * 2)
    files = {"first": join(first, invalid), "second": second, "doubled": doubled}
    files |= {"truncated": second[:150], "third": third, "merged": merged}
    for name, rows in files.items():
        rows.to_csv(f"{name}.csv", index=False)
    with contextlib.closing(sqlite3.connect("register.db")) as connection:
        last.to_sql("addresses", connection, index=False)
    return join(first, third, last).drop_duplicates("address_id")


def write_returns(everyone):
    """Returns with a row for each address, the same with non-response, and one for each person."""
    numbers = pd.Series(range(len(everyone)), everyone.index)
    people = everyone["dwellings"] * 2 + numbers * 31 % 5
    returns = everyone[["address_id"]].assign(people=people, cars=people * (numbers % 4) // 5)
    returns.to_csv("returns.csv", index=False)
    returns[numbers % 8 != 3].to_csv("partial.csv", index=False)
    persons = returns.loc[returns.index.repeat(people.clip(1, 6)), ["address_id"]]
    numbers = pd.Series(range(len(persons))).to_numpy()
    persons.assign(
        person=numbers,
        age=numbers * 53 % 91,
        sex=["f" if number * 7 % 11 < 6 else "m" for number in numbers],
        tenure=[("owner", "tenant", "free")[number * 13 % 17 % 3] for number in numbers],
    ).to_csv("persons.csv", index=False)


CYCLE = "--years 2024-2029"
PEOPLE = "--responses returns.csv --variable people"
PARTIAL = "--responses partial.csv --variable people"
PERSONS = "--responses persons.csv --row-id person"

# A line that starts with "<" reads a file that the command before it wrote.
STEPS = f"""
draw --year 2024
import first.csv --design misspelt.toml
import first.csv --design design.toml --seed 1
import first.csv --design design.toml --seed 1 --skip-invalid --dry-run
import first.csv --design design.toml --seed 1 --skip-invalid
import first.csv --design design.toml --seed 1 --skip-invalid
draw --year 2024 --seed 24 --dry-run
draw --year 2024 --seed 24
draw --year 2024 --seed 24
draw --year 2024 --seed 99 --dry-run
draw --year 2024 --seed 99
draw --year 2025 --design shifted.toml
draw --year 2027 --design strict.toml --seed 27 --dry-run
draw --year 2027 --design strict.toml --seed 27
estimate --years 2024 {PEOPLE} --by municipality

import truncated.csv --design strict.toml --seed 2 --dry-run
import truncated.csv --design strict.toml --seed 2
import doubled.csv --design design.toml --seed 2
draw --year 2025 --seed 25 --dry-run
draw --year 2025 --seed 25
amend --year 2024 --frame 2 --reason doubled --dry-run
amend --year 2024 --frame 2 --reason doubled
rerun 1 --frame 2 --reason doubled --dry-run
rerun 1 --frame 2 --reason doubled
withdraw --frame 1 --reason 'too late'
withdraw --frame 2 --reason 'every dwelling was counted twice'
draw --year 2025 --frame 2

import second.csv --design design.toml --seed 3
rerun 1 --frame 3 --municipality 01004 --reason 'a late register' --dry-run
rerun 1 --frame 3 --municipality 01004 --municipality 2A007 --reason 'a late register'
rerun 1 --municipality 01004 --reason again
rerun 2 --municipality 99999 --reason unknown
draw --year 2025 --seed 25 --batch-size 100
approve --year 2025 --expect 00000000
approve --year 2025 --note 'Board of 12 September'
rerun 3 --municipality 75056 --seed 7 --reason 'another seed' --dry-run
rerun 3 --municipality 75056 --seed 7 --reason 'another seed'
rerun 3 --municipality 75056 --seed 7 --reason 'another seed' --override-approval
status
withdraw --run 4 --reason 'the lists had gone out'
withdraw --run 3 --reason 'approved'

import third.csv --design design.toml --seed 4
amend --year 2025 --frame 4 --reason 'two streets were missing' --dry-run
amend --year 2025 --frame 4 --reason 'two streets were missing' --output lines.csv
< lines.csv
amend --year 2025 --frame 4 --reason 'two streets were missing'
amend --year 2025 --frame 3 --reason 'back again' --municipality 2A007
withdraw --run 6 --reason 'the streets do exist'
amend --year 2031 --frame 4 --reason 'not drawn'
approve --year 2025

draw --year 2026 --seed 26
draw --year 2026 --design postponing.toml
draw --year 2027 --design by_area.toml --seed 27
import merged.csv --design approving.toml --seed 5 --dry-run
import merged.csv --design approving.toml --seed 5
draw --year 2028 --seed 28 --dry-run
draw --year 2028 --seed 28 --accept-changes
export --year 2028 --output 2028.csv
approve --year 2028
export --year 2028 --output 2028.csv
< 2028.csv
draw --year 2029 --design source.toml --seed 29 --dry-run
draw --year 2029 --design source.toml --seed 29

status
runs
frames
show 2
show 4
show 5
show 7
show 99
export --year 2025 --output 2025.csv
< 2025.csv
export 1 --municipality 75056 --output run.csv
< run.csv
export --year 2024 --field-lists --sort street --output lists.csv
report --year 2025 --output 2025.html

estimate {CYCLE} {PEOPLE} --by municipality
estimate {CYCLE} {PEOPLE} --by municipality
estimate {CYCLE} {PEOPLE} --calibrate --min-cell 10 --by district --keep-weights
estimate {CYCLE} {PEOPLE} --reference middle --by municipality
estimate {CYCLE} {PARTIAL}
estimate {CYCLE} {PARTIAL} --nonresponse reweight --by address_type
estimate {CYCLE} {PARTIAL} --nonresponse by_size --calibrate --by municipality
estimate {CYCLE} {PEOPLE} --variable cars --denominator dwellings --by municipality
estimate {CYCLE} {PEOPLE} --method local_contrast
estimate {CYCLE} {PERSONS} --variable age --quantile 0.25 --quantile 0.5 --by sex
estimate {CYCLE} {PERSONS} --variable tenure --statistic mean --confidence 0.9
estimate --years 2024-2025 {PEOPLE} --municipality 2A007 --no-save
estimate --years 2027 {PEOPLE} --method sen_yates_grundy --by district --by municipality
estimate --years 2024-2031 {PEOPLE}
estimate {CYCLE} --responses returns.csv --variable peple
table {CYCLE} {PERSONS} --by sex --by tenure --within sex --calibrate --output table.csv
< table.csv
replicates {CYCLE} {PEOPLE} --calibrate --replicates 8 --output replicates
< replicates/replicate_units.csv
< replicates/replicate_weights.csv
precision 3 --variable area
joint 3 --municipality 2A007 --output joint
< joint/joint_units.csv
verify 5
verify --all
verify --all --head 0123456789abcdef
"""

LONG_TABLE = 40
TIME = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d)?(\.\d+)?(Z|\+00:00| UTC)?)?")
HASH = re.compile(r"\b([0-9a-f]{12})[0-9a-f]{52}\b")
# An event's hash covers its time, and the others name the software or the clock.
VARYING = {"event_hash", "previous_hash", "head", "versions", "seconds"}


def steady(value, key=""):
    """A value without what differs from one telling to the next, and with its hashes cut short."""
    if value is not None and (key in VARYING or key.endswith("_at")):
        return "*"
    if isinstance(value, dict):
        return {name: steady(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [steady(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.12g}")
    if isinstance(value, str):
        value = value.replace(f"{Path.cwd()}{os.sep}", "")
        return HASH.sub(r"\1", TIME.sub("*", value))
    return value


def fingerprint(cells):
    """A long column in a few characters, which change if any cell changes or moves.

    A hash would make the last bit of a float matter, so floats are added up instead, each weighted
    by its place.
    """
    exact = [isinstance(cell, float) or cell for cell in cells]
    digest = hashlib.sha256(json.dumps(exact).encode()).hexdigest()[:12]
    floats = [place * cell for place, cell in enumerate(cells, 1) if isinstance(cell, float)]
    return [digest, steady(sum(floats))] if floats else digest


def table(rows):
    """Rows as columns: whole if they are few, and otherwise as fingerprints."""
    names = dict.fromkeys(name for row in rows for name in row)
    columns = {name: [row.get(name, "(absent)") for row in rows] for name in names}
    if len(rows) > LONG_TABLE:
        columns = {name: fingerprint(cells) for name, cells in columns.items()}
    return {"rows": len(rows), "columns": columns}


def compact(value):
    """A document in which a list of objects names its keys once."""
    if isinstance(value, dict):
        return {key: compact(item) for key, item in value.items()}
    if not isinstance(value, list):
        return value
    items = [compact(item) for item in value]
    if items and all(isinstance(item, dict) for item in items):
        return table(items)
    return items


def answer(command):
    """A command's exit code and document and, if it refuses, its words."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([*shlex.split(command), "--json"])
        except SystemExit as stop:
            code = stop.code or 0
    told = {"exit": code}
    if out.getvalue():
        told["json"] = json.loads(out.getvalue())
    if code:
        told["message"] = " ".join(err.getvalue().split())
    return compact(steady(told))


def written(path):
    rows = pd.read_csv(path, dtype={"municipality": str}, keep_default_na=False)
    return table(steady(rows.to_dict("records")))


def view(connection, name):
    width = len(connection.execute(f"SELECT * FROM {name} LIMIT 0").description)
    order = ", ".join(str(place + 1) for place in range(width))
    rows = [dict(row) for row in connection.execute(f"SELECT * FROM {name} ORDER BY {order}")]
    for row in rows:
        row.pop("seals", None)
        if "options" in row:
            row["options"] = json.loads(row["options"])
    return table(steady(rows))


def seals(connection):
    """For each sealed column, a fingerprint of its digests in the order of the log.

    Estimations are left out, since the last bit of an estimate may differ between machines.
    """
    query = "SELECT seals FROM v_events WHERE kind <> 'estimation' ORDER BY event_id"
    digests = defaultdict(lambda: defaultdict(list))
    for (text,) in connection.execute(query):
        for name, seal in steady(json.loads(text)).items():
            for column, digest in {"(rows)": seal["rows"], **seal["columns"]}.items():
                digests[name][column].append(digest)
    return {
        name: {column: fingerprint(cells) for column, cells in columns.items()}
        for name, columns in digests.items()
    }


def tell(as_typed=str):
    """Each step's answer, then each view's rows. The working directory must be empty.

    `as_typed` turns a step into the command that asks for the same thing today.
    """
    for name, text in DESIGNS.items():
        Path(name).write_text(text, encoding="utf-8")
    write_returns(write_registers())
    told = {}
    with mock.patch.dict(os.environ, ENVIRONMENT):
        for number, step in enumerate(filter(None, STEPS.splitlines()), 1):
            name = f"{number}. {step}"
            try:
                told[name] = written(step[2:]) if step.startswith("<") else answer(as_typed(step))
            except Exception as error:  # The steps before it may show why.
                told[name] = {"crash": repr(error)}
    with contextlib.closing(sqlite3.connect("tirage.db")) as connection:
        connection.row_factory = sqlite3.Row
        views = connection.execute("SELECT name FROM sqlite_master WHERE type = 'view' ORDER BY 1")
        told |= {name: view(connection, name) for (name,) in views.fetchall()}
        return told | {"seals": seals(connection)}


if __name__ == "__main__":
    with (
        Path(sys.argv[1]).open("x", encoding="utf-8") as record,
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        lines = (
            f"{json.dumps(step)}:{json.dumps(told, ensure_ascii=False, separators=(',', ':'))}"
            for step, told in tell().items()
        )
        record.write("{\n" + ",\n".join(lines) + "\n}\n")
