"""Write a first design for a register, try it on every row, and say what to run next."""

from datetime import date
from pathlib import Path
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.frames.init.drafting import Ask
from tirage_pipeline.frames.init.drafting import FirstDesign
from tirage_pipeline.frames.init.drafting import Interview
from tirage_pipeline.frames.init.drafting import draft_design
from tirage_pipeline.frames.register import load_register
from tirage_pipeline.frames.register import validate_register
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.output_files import write_faults
from tirage_pipeline.tabular.sources import DatabaseSource
from tirage_pipeline.tabular.sources import SourceLike
from tirage_pipeline.tabular.sources import open_source
from tirage_pipeline.tabular.sources import paths_of
from tirage_schemas.connections import conceal
from tirage_schemas.design import ReadOptions
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
import os
import shlex
import subprocess
import tomllib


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
        loaded = load_register(
            raw, design, progress=lambda rows: report_progress("Reading the register", rows)
        )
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
        notes=loaded.notes,
        attention=[],
        next_commands=[],
    )
    with loaded:
        flags = _try_import(loaded, found)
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


def _try_import(loaded: LoadedRegister, found: FirstDesign) -> list[str]:
    """Fill in what an import would give, and return the flags that it would need."""
    from tirage_pipeline.frames.register.losses import InvalidRowsError

    if loaded.doubts:
        raise InputError(f"{loaded.name}: " + "\n".join(loaded.doubts))
    flags = []
    try:
        try:
            register = validate_register(loaded)
        except InvalidRowsError as error:
            found["refusal"] = str(error)
            register = validate_register(loaded, skip_invalid=True)
            # Where setting rows aside would do harm, the next step only shows it.
            flags = ["--skip-invalid", "--dry-run"] if error.is_heavy else ["--skip-invalid"]
    except InputError as error:
        found["refusal"] = found["refusal"] or str(error)
        return ["--dry-run"]
    with register:
        found["rows_merged"] = register.rows_merged
        found["rows_invalid"] = register.rows_set_aside
        found["addresses"] = register.rows_in_scope
        found["dwellings"] = register.dwellings
        found["municipalities"] = len(register.municipalities)
        found["notes"] = register.notes
        found["attention"] = [concern.message for concern in register.concerns]
    if register.concerns and "--dry-run" not in flags:
        flags.append("--accept-changes")
    return flags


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
