"""`tirage init`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli import options
from tirage.cli.flags import with_flag_groups
from tirage.cli.output import print_findings, print_json, say
from tirage.cli.reading import NO_FLAGS, ReadingFlags
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, FindingRow
from tirage_schemas.words import counted

if TYPE_CHECKING:
    from tirage_pipeline.frames.init.initializing import FirstDesign

_OPENINGS = {"note": "", "stop": "An import would be refused: "}


@with_flag_groups
def init(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="REGISTER...", help="Files, a folder or a zip: one register."),
    ] = None,
    source: options.SourceUrl = None,
    table: options.SourceTable = None,
    query: options.SourceQuery = None,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The design file to write. It must not exist.")
    ] = Path("design.toml"),
    no_input: Annotated[
        bool, typer.Option("--no-input", help="Ask nothing, and mark each guess in the file.")
    ] = False,
    reading: ReadingFlags = NO_FLAGS,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Look at a register, and write a design file for it."""
    from tirage_pipeline.frames.init import initializing

    register = options.chosen_source(files, source, table, query)
    if register is None:
        raise InputError("Name a register: files, a folder, a zip, or --source with --table.")
    can_ask = sys.stdin.isatty() and sys.stdout.isatty() and not no_input and not as_json
    found = initializing.init(
        register, output, db=db, options=reading.over(), ask=_ask if can_ask else None
    )
    if as_json:
        print_json(found)
    else:
        _print_findings(found)


def _ask(question: str, suggested: str) -> str:
    say(f"{question} [{suggested}]")
    try:
        return input("> ")
    except EOFError:
        raise InputError("No answer came, and nothing was written. Try --no-input.") from None


def _print_findings(found: "FirstDesign") -> None:
    from tirage_pipeline.frames.init.drafting import as_toml

    say(f"Wrote {found['output']}.")
    if found["guesses"]:
        say("Check these guesses in it:")
    for guess in found["guesses"]:
        section, _, key = guess["key"].partition(".")
        say(f"  [{section}] {key} = {as_toml(guess['value'])}: {guess['reason']}")
    say(_counts(found))
    print_findings(map(_with_opening, found["findings"]))
    if found["addresses"] is None:
        say("Once the design or the register is mended:")
    elif len(found["next_commands"]) == 1:
        say("To see the frame without the invalid rows, storing nothing:")
    elif found["refusal"] or found["attention"]:
        say("To go on with the register as it is:")
    else:
        say("Next:")
    for command in found["next_commands"]:
        say(f"  {command}")


def _counts(found: "FirstDesign") -> str:
    rows = f"{found['source']}: {counted(found['rows_read'], 'row')}"
    if found["addresses"] is None:
        return f"{rows}."
    others = {"filtered out": found["rows_filtered"], "invalid": found["rows_invalid"]}
    left_out = " and ".join(f"{count:,} {words}" for words, count in others.items() if count)
    return (
        f"{rows}{f' ({left_out})' if left_out else ''} give "
        f"{counted(found['addresses'], 'address', 'addresses')} and "
        f"{counted(found['dwellings'] or 0, 'dwelling')} in "
        f"{counted(found['municipalities'] or 0, 'municipality', 'municipalities')}."
    )


def _with_opening(row: FindingRow) -> Finding:
    opening = _OPENINGS.get(row["level"], "Needs attention: ")
    return Finding.from_row({**row, "message": opening + row["message"]})
