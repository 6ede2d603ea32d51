"""Go through files, folders and zip archives, and find what may be a part of one table."""

import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from tirage_pipeline.readers.files import open_contents
from tirage_pipeline.readers.opened import OpenedFile, open_path, storable, unpacking
from tirage_pipeline.readers.raw import RawTable
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_ARCHIVE_DEPTH, MAX_PARTS
from tirage_schemas.options import ReadOptions

# What systems, editors and Spark leave among the files. It is not worth a mention.
_LITTER = re.compile(
    r"(^|/)(\.[^./]|~\$|__MACOSX/|_temporary/|Thumbs\.db$|desktop\.ini$"
    r"|_(SUCCESS|metadata|common_metadata|committed_\d+|started_\d+)$)"
)
_NO_ROWS = re.compile(
    r"\.(pdf|md|rst|html?|docx?|odt|rtf|pptx?|png|jpe?g|gif|svg|xml|xsd|(geo)?json|toml|ya?ml"
    r"|log|md5|sha\d*|shp|shx|prj|cpg|qix|qmd|sb[nx]|[df]pt|dbt|csvt|sas7bcat|db|sqlite3?"
    r"|db-journal|db-wal|db-shm|py|r|sql|sps|do|sas)$",
    re.IGNORECASE,
)
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"


class Found(NamedTuple):
    """A file or a sheet. Its table is open only until the next one is asked for."""

    name: str
    # Whether the user named it, rather than a folder, archive or workbook that holds it.
    named: bool
    table: RawTable | None = None
    # Why a file that was opened gave no table.
    error: InputError | None = None
    # The columns that a partitioned dataset keeps in its folders' names.
    partition: dict[str, str | None] = {}  # noqa: RUF012 - never changed


class _Entry(NamedTuple):
    name: str
    named: bool
    open: Callable[[], AbstractContextManager[OpenedFile]]


def find_parts(paths: Sequence[Path], options: ReadOptions) -> Iterator[Found]:
    """In an order that depends on the names alone, so that a second pass finds the same."""
    visited: set[Path] = set()
    count = 0
    for path, name in zip(paths, names_of(paths), strict=True):
        if path.is_dir():
            entries = _in_folder(path, name, visited)
        else:
            _visit(path, visited)
            entries = iter([_Entry(name, True, partial(open_path, path, name))])
        for entry in entries:
            for found in _look_into(entry, options, depth=0):
                count += 1
                if count > MAX_PARTS:
                    raise InputError(
                        f"{name} holds more than the limit of {MAX_PARTS:,} files. "
                        "Name a folder that holds the table alone."
                    )
                yield found


def names_of(paths: Sequence[Path]) -> list[str]:
    """The last word of each path, or the whole path where two end alike."""
    last_words = [Path(os.path.abspath(path)).name for path in paths]  # noqa: PTH100 - keep links
    uses = Counter(last_words)
    return [
        storable(word if uses[word] == 1 else path.as_posix())
        for path, word in zip(paths, last_words, strict=True)
    ]


def _look_into(entry: _Entry, options: ReadOptions, depth: int) -> Iterator[Found]:
    if not entry.named and not _is_wanted(entry.name, options.parts):
        yield Found(entry.name, named=False)
        return
    with ExitStack() as cleanup:
        try:
            file = cleanup.enter_context(entry.open())
            contents = cleanup.enter_context(open_contents(file, options, among_others=True))
        except InputError as error:
            yield Found(entry.name, entry.named, error=error)
            return
        for table in contents.tables:
            named = entry.named and not (table.has_sheets and options.all_sheets)
            yield Found(table.name, named, table, partition=_partition(entry.name))
        if contents.archive:
            if depth == MAX_ARCHIVE_DEPTH:
                raise InputError(f"{file.name} is an archive within too many others. Unpack it.")
            for member in _in_archive(file, contents.archive):
                yield from _look_into(member, options, depth + 1)


def _is_wanted(name: str, patterns: list[str] | None) -> bool:
    """A pattern may match from any folder on. One that starts with "!" leaves files out."""

    def matches(pattern: str) -> bool:
        return fnmatchcase(name.lower(), "*/" + pattern.lower())

    left_out = [pattern[1:] for pattern in patterns or () if pattern.startswith("!")]
    asked = [pattern for pattern in patterns or () if not pattern.startswith("!")]
    if any(map(matches, left_out)):
        return False
    if asked:
        return any(map(matches, asked)) or name.lower().endswith(".zip")
    return not _NO_ROWS.search(name)


def _partition(name: str) -> dict[str, str | None]:
    columns: dict[str, str | None] = {}
    for folder in name.split("/")[:-1]:
        header, sign, value = folder.partition("=")
        if header and sign:
            columns[unquote(header)] = None if value == _NULL_PARTITION else unquote(value)
    return columns


def _visit(path: Path, visited: set[Path]) -> None:
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path} is a pipe or a device. Save it as a file first.")
    real = Path(os.path.realpath(path))
    if real in visited:
        raise InputError(f"{path} is given twice, or is reached through a link. Name it once.")
    visited.add(real)


def _in_folder(folder: Path, name: str, visited: set[Path]) -> Iterator[_Entry]:
    _visit(folder, visited)
    try:
        children = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"Cannot open {folder}: {error.strerror}.") from None
    for child in children:
        child_name = f"{name}/{storable(child.name)}"
        if child.name == "_delta_log":
            raise InputError(
                f"{name} is a Delta table, whose files include rows that were deleted. "
                "Export it as Parquet or CSV."
            )
        if _LITTER.search(child.name + "/" if child.is_dir() else child.name):
            continue
        if child.is_dir():
            yield from _in_folder(child, child_name, visited)
        else:
            _visit(child, visited)
            yield _Entry(child_name, False, partial(open_path, child, child_name))


def _in_archive(file: OpenedFile, archive: zipfile.ZipFile) -> Iterator[_Entry]:
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        path = member.filename.replace("\\", "/")
        if not path.endswith("/") and not _LITTER.search(path):
            name = f"{file.name}/{storable(path)}"
            yield _Entry(name, False, partial(_open_member, file, archive, member, name))


@contextmanager
def _open_member(
    file: OpenedFile, archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str
) -> Iterator[OpenedFile]:
    """A member's path is only ever a name in messages: nothing is written under it."""

    def beside(other: str) -> bytes | None:
        path = str(PurePosixPath(member.filename).parent / other)
        if path not in archive.namelist():
            return None
        file.allowance.spend(archive.getinfo(path).file_size)
        with unpacking(name):
            return archive.read(path)

    # zipfile gives no more than the size that is declared.
    file.allowance.spend(member.file_size)
    try:
        with unpacking(name):
            stream = archive.open(member)
    except (NotImplementedError, RuntimeError):
        how = "a password" if member.flag_bits & 1 else "a method that Python lacks"
        raise InputError(f"{name} is packed with {how}. Unpack it, and name its folder.") from None
    with stream:
        yield OpenedFile(name, io.BufferedReader(stream), file.allowance, beside)  # type: ignore[arg-type]
