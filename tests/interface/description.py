"""The public interface as plain data. `python -m tests.interface.description FILE` records it.

Record it once for each release, in `released/`, and never edit a record.
"""

import contextlib
import inspect
import io
import json
import os
import sqlite3
import sys
import tempfile
from pathlib import Path

import typer

import tirage
from tests.support import join, register, town
from tirage.cli.main import app, main

DESIGN = '[source]\nfile = "register.csv"\n[columns]\nkeep = ["area"]\n[rotation]\ngroups = 2\n'
RESPONSES = "--responses responses.csv --variable people"
# Each runs with --json, on the store that those before it left.
COMMANDS = [
    "import register.csv --design design.toml --seed 1",
    "draw --year 2024 --dry-run",
    "draw --year 2024 --design design.toml --seed 1",
    "import corrected.csv --design design.toml --seed 1 --skip-invalid",
    "rerun 1 --reason corrected --frame 2 --municipality 01004 --seed 2",
    "draw --year 2025 --seed 1",
    "runs",
    "frames",
    "show 2",
    "verify 2",
    "export 2 --output sample.csv",
    "report 2 --output report.html",
    "precision 2",
    f"estimate --years 2024-2025 {RESPONSES} --by municipality --calibrate",
    f"replicates --years 2024-2025 {RESPONSES} --output replicates",
    "joint 2 --municipality 01004 --output joint",
    "compare --municipality 01004 --draws 100",
    "compare --paper",
]


def arguments(function):
    """Each argument's place, or None for one given by name alone, and its default."""
    described = {}
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        described[parameter.name] = {
            "place": None if parameter.kind is parameter.KEYWORD_ONLY else place,
            "default": "required"
            if parameter.default is parameter.empty
            else repr(parameter.default),
        }
    return described


def python_names():
    names = {}
    for name in tirage.__all__:
        value = getattr(tirage, name)
        function = getattr(value, "fn", value)  # A flow's own function.
        has_arguments = inspect.isfunction(function) or name == "DatabaseSource"
        names[name] = arguments(function) if has_arguments else {}
    return names


def flags(command):
    described = {}
    positional = [p for p in command.params if p.param_type_name == "argument"]
    for place, parameter in enumerate(positional):
        described[f"argument {place}"] = "required" if parameter.required else "optional"
    for parameter in command.params:
        if parameter not in positional:
            for flag in [*parameter.opts, *parameter.secondary_opts]:
                described[flag] = "required" if parameter.required else "optional"
    return described


def commands():
    group = typer.main.get_command(app)
    return {"": flags(group)} | {name: flags(command) for name, command in group.commands.items()}


def design_keys():
    sections = tirage.Design().model_dump()
    return {
        f"{section}.{key}": default
        for section, keys in sections.items()
        for key, default in keys.items()
    }


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    paths = {f"{path}.{key}" for key in value}
    return paths.union(*(key_paths(item, f"{path}.{key}") for key, item in value.items()))


def document(command):
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        try:
            main([*command.split(), "--json"])
        except SystemExit as stop:
            assert not stop.code, command
    return json.loads(printed.getvalue())


def json_keys():
    """Run the commands in the working directory, which must be empty."""
    first = register(120, ("01004", "2A004")).assign(area=50)
    corrected = join(first[2:], town("01004", [3, 1, -8], first=900, area=50))
    first.to_csv("register.csv", index=False)
    corrected.to_csv("corrected.csv", index=False)
    everyone = join(first, corrected[-3:-1])
    everyone[["address_id"]].assign(people=2).to_csv("responses.csv", index=False)
    Path("design.toml").write_text(DESIGN)
    return {command: sorted(key_paths(document(command))) for command in COMMANDS}


def view_columns():
    with contextlib.closing(sqlite3.connect("tirage.db")) as connection:
        views = connection.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall()
        return {
            name: [column[0] for column in connection.execute(f"SELECT * FROM {name}").description]
            for (name,) in views
        }


def describe():
    return {
        "names": python_names(),
        "commands": commands(),
        "design_keys": design_keys(),
        "json_keys": json_keys(),
        "views": view_columns(),
    }


if __name__ == "__main__":
    os.environ["TIRAGE_NO_PREFECT"] = "1"
    os.environ.pop("TIRAGE_DB", None)
    with (
        Path(sys.argv[1]).open("x", encoding="utf-8") as record,
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
    ):
        record.write(json.dumps(describe(), indent=1) + "\n")
