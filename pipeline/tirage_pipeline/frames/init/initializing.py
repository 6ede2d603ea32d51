"""Write a first design for a register, try it on every row, and say what to run next."""

import os
import shlex
import subprocess
import tomllib
from datetime import date
from pathlib import Path
from typing import Any, TypedDict

from tirage_pipeline.frames.init.drafting import (
    Ask,
    Draft,
    Guess,
    Interview,
    draft_design,
    offer_counting,
)
from tirage_pipeline.frames.register import load_register, validate_register
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.result import InvalidRowsError, RefusedRegisterError
from tirage_pipeline.tabular.output_files import PathLike, write_faults
from tirage_pipeline.tabular.sources import DatabaseSource, SourceLike, open_source, paths_of
from tirage_schemas.connections import conceal
from tirage_schemas.design import ReadOptions
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, FindingRow, Level, gravest_first, joined


class FirstDesign(TypedDict):
    """The design file that was written, and what the register gives when it is read that way."""

    output: str
    """The path of the design file."""
    source: str
    """The register's name."""
    design: dict[str, dict[str, Any]]
    """The file's keys, by section."""
    guesses: list[Guess]
    """The keys to check."""
    rows_read: int
    """The register's rows, without those that are empty or give a total."""
    rows_merged: int
    """Rows that were added to another row of their address."""
    rows_filtered: int
    """Rows that `[rows] where` leaves out."""
    rows_invalid: int | None
    """Rows that an import would refuse. None, as the next three, if there would be no frame."""
    addresses: int | None
    """Valid addresses with a dwelling."""
    dwellings: int | None
    """The dwellings of those addresses."""
    municipalities: int | None
    """The municipalities of the valid rows."""
    refusal: str | None
    """What a plain import would be refused with. It may quote the register's cells."""
    notes: list[str]
    """How the register was read. They may quote its cells."""
    attention: list[str]
    """What a person should look at before importing."""
    findings: list[FindingRow]
    """The reason for the refusal, what needs attention and the notes, the gravest first."""
    next_commands: list[str]
    """What to run next. Empty for a table in memory, which only Python can import."""


def init(
    source: SourceLike,
    output: PathLike = "design.toml",
    *,
    db: PathLike | None = None,
    options: ReadOptions | None = None,
    ask: Ask | None = None,
) -> FirstDesign:
    """Look at a register, and write a short design file with the recommended keys.

    Args:
        source: A file, a list of files, a folder, a zip, a DataFrame, an Arrow table or a
            `DatabaseSource`.
        output: The design file to write. One that exists is never overwritten.
        db: The store to name in the next commands. It is not opened.
        options: How to read the file, where it leaves that open. They go under `[input]`.
        ask: Called with each question and the suggested answer, and returns the answer. Without
            it, guesses are marked as such in the file.

    Returns:
        What `tirage init --json` prints: the keys, the guesses, and the addresses, dwellings and
        municipalities that the whole register gives with them.

    Raises:
        InputError: The register cannot be read, or `output` exists. Nothing was written.
    """
    path = Path(output).expanduser()
    _check_output(path)
    if any(file.is_fifo() or file.is_char_device() for file in paths_of(source)):
        raise InputError("The register is read twice, so it cannot be a pipe. Save it as a file.")
    draft = draft_design(source, options or ReadOptions(), Interview(ask))
    sections = {name: keys for name, keys in tomllib.loads(draft.text()).items() if keys}
    design = load_design(sections)
    with open_source(source, design.input) as raw:
        loaded = load_register(raw, design)
    found = FirstDesign(
        output=str(path),
        source=loaded.name,
        design=sections,
        guesses=draft.guesses(),
        rows_read=loaded.rows_read,
        rows_merged=0,
        rows_filtered=loaded.rows_filtered,
        rows_invalid=None,
        addresses=None,
        dwellings=None,
        municipalities=None,
        refusal=None,
        notes=[],
        attention=[],
        findings=[],
        next_commands=[],
    )
    with loaded:
        flags = _try_import(loaded, found, draft)
    found["next_commands"] = _next_commands(source, path, db, flags)
    with write_faults(path):
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(draft.text())
        except FileExistsError:
            raise _exists(path) from None
    return found


def _check_output(path: Path) -> None:
    with write_faults(path):
        if path.exists() or path.is_symlink():
            raise _exists(path)
    if not path.parent.is_dir():
        raise InputError(f"{path} was not written: the folder {path.parent} does not exist.")


def _exists(path: Path) -> InputError:
    return InputError(f"{path} exists, and was left as it is. Name another file with --output.")


def _try_import(loaded: LoadedRegister, found: FirstDesign, draft: Draft) -> list[str]:
    """Fill in what an import would give, and return the flags that it would need."""
    if loaded.doubts:
        raise InputError(f"{loaded.name}: " + joined("\n", loaded.doubts))
    flags = []
    refusal: RefusedRegisterError | None = None
    try:
        try:
            register = validate_register(loaded)
        except InvalidRowsError as error:
            refusal = error
            register = validate_register(loaded, skip_invalid=True)
            # Where setting rows aside would do harm, the next step only shows it.
            flags = ["--skip-invalid", "--dry-run"] if error.is_heavy else ["--skip-invalid"]
    except RefusedRegisterError as error:
        notes = [finding for finding in loaded.findings if finding.level is Level.NOTE]
        _tell(found, notes, refusal or error)
        return ["--dry-run"]
    with register:
        found["rows_merged"] = register.rows_merged
        found["rows_invalid"] = register.rows_set_aside
        found["addresses"] = register.rows_in_scope
        found["dwellings"] = register.dwellings
        found["municipalities"] = len(register.municipalities)
    sizes = register.dwellings_by_municipality.values()
    offered = offer_counting(draft, sizes, loaded.design.rotation.groups)
    _tell(found, [*register.findings, *offered], refusal)
    if register.concerns and "--dry-run" not in flags:
        flags.append("--accept-changes")
    return flags


def _tell(
    found: FirstDesign, findings: list[Finding], refusal: RefusedRegisterError | None
) -> None:
    found["notes"] = [finding.message for finding in findings if finding.level is Level.NOTE]
    found["attention"] = [finding.message for finding in findings if finding.level > Level.NOTE]
    if refusal:
        found["refusal"] = str(refusal)
        findings = [*findings, Finding(refusal.kind, refusal.reason, level=Level.STOP)]
    found["findings"] = [finding.row() for finding in gravest_first(findings)]


def _next_commands(
    source: SourceLike, design: Path, db: PathLike | None, flags: list[str]
) -> list[str]:
    if isinstance(source, DatabaseSource):
        what = ["--table", source.table] if source.table else ["--query", str(source.query)]
        register = ["--source", conceal(source.url), *what]
    else:
        register = [_word(path) for path in paths_of(source)]
    if not register:
        return []
    store = [] if db is None else ["--db", conceal(os.fspath(db))]
    commands = [["tirage", "import", *register, "--design", _word(design), *flags, *store]]
    if "--dry-run" not in flags:
        year = str(date.today().year + 1)
        commands.append(["tirage", "draw", "--year", year, "--dry-run", *store])
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return [join(command) for command in commands]


def _word(path: Path) -> str:
    """A name that starts with a hyphen would be taken for a flag."""
    return f".{os.sep}{path}" if str(path).startswith("-") else str(path)
