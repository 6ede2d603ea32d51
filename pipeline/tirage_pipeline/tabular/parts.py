"""Several files, sheets, folders or archives, read as one table.

1. `find_parts` goes through all that is named, and opens whatever may hold rows.
2. `choose_parts` decides by their headers which of those are parts of the table. A part that is
   passed over by mistake takes an area out of the frame. So only what has none of the wanted
   columns is passed over, always by name, and what is doubtful is refused.
3. `Parts` goes through them a second time for their rows, so that only one is open at a time.
"""

import io
import os
import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, cast
from urllib.parse import unquote

import pyarrow as pa

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.tabular.files import OpenedFile, open_path, storable, unpacking
from tirage_pipeline.tabular.formats.fixed_width import FixedWidthFile
from tirage_pipeline.tabular.formats.opening import open_contents
from tirage_pipeline.tabular.formats.workbooks import SeveralSheetsError
from tirage_pipeline.tabular.headers import fold, found_headers, positions_of
from tirage_pipeline.tabular.raw import (
    LINES_A_PART,
    Chunk,
    Codebook,
    EmptyError,
    PartLabel,
    Places,
    RawTable,
    Values,
    WantedHeaders,
)
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    SAME_COMMAND,
    Finding,
    option,
)
from tirage_schemas.limits import MAX_ARCHIVE_DEPTH, MAX_PARTS
from tirage_schemas.words import counted, listing, quoted, quoted_cell

# What systems, editors and Spark leave among the files. It is not worth a mention.
_LITTER = re.compile(
    r"(^|/)(\.[^./]|~\$|__MACOSX/|_temporary/|Thumbs\.db$|desktop\.ini$"
    r"|_(SUCCESS|metadata|common_metadata|committed_\d+|started_\d+)$)"
)
# The endings of files that come with a table and hold none. They are named, but never opened.
_NO_ROWS = re.compile(
    r"\.(pdf|md|rst|html?|docx?|odt|rtf|pptx?|png|jpe?g|gif|svg|xml|xsd|(geo)?json|toml|ya?ml"
    r"|log|md5|sha\d*|shp|shx|prj|cpg|qix|qmd|sb[nx]|[df]pt|dbt|csvt|sas7bcat|db|sqlite3?"
    r"|db-journal|db-wal|db-shm|py|r|sql|sps|do|sas)$",
    re.IGNORECASE,
)
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_MOST_NOTES = 10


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
        try:
            file.allowance.spend(archive.getinfo(path).file_size)
        except KeyError:
            return None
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


_ABOUT_THE_DATA = re.compile(
    r"readme|lisezmoi|alire|liesmich|leesmij|leiame|leeme|licen[cs]e|copying|copyright|changelog"
    r"|notice|about|metadata|metadonnees|dictionary|dictionnaire|dicionario|codebook|varmod"
    r"|documentation|description|layout|notes?\b|info\b"
)
_PARTS_OR_SHEET = option("parts") + " or " + option("sheet") + "."
_LEAVE_OUT = "If it is not a part, name those that are, or choose them with " + _PARTS_OR_SHEET


class Part(NamedTuple):
    # Its place among all that `find_parts` gives.
    position: int
    label: PartLabel
    # Those of the file, then those of its partition.
    headers: list[str]
    codebooks: Sequence[Codebook]
    named: bool


class Choice(NamedTuple):
    parts: list[Part]
    documents: list[str]
    # Tables with other columns, or with nothing in them.
    doubtful: list[str]


def choose_parts(name: str, everything: Iterable[Found], wanted: WantedHeaders) -> Choice:
    """Take the table with the most wanted columns as the model, and hold each other one to it.

    One that has all the model's required columns is a part. One that has only some of them, or as
    many columns under other names, is probably a damaged part, and stops the reading. The rest
    are passed over: quietly if they read like documentation, or else with a warning.
    """
    choice = Choice([], [], [])
    tables = []
    for position, found in enumerate(everything):
        report_progress("Looking through the files", position + 1)
        try:
            table = _described(position, found, wanted)
        except InputError as error:
            _pass_over_unreadable(found, error, choice)
            continue
        if table:
            tables.append(table)
        else:
            choice.documents.append(found.name)
    if not any(table.named or _has_a_column(table, wanted) for table in tables):
        # A readme must not be taken for the table, and blamed for its columns.
        choice.documents.extend(t.label.name for t in tables if _is_about_the_data(t.label.name))
        tables = [table for table in tables if not _is_about_the_data(table.label.name)]
    if not tables:
        others = listing(choice.doubtful + choice.documents)
        holds = f"It holds {others}." if others else "It is empty."
        raise InputError(f"{name} has no table that could be read. {holds}")

    usual = _most_like_the_table(tables, wanted)
    required = [header for header in wanted.required if positions_of(header, usual.headers)]
    telling = required or [header for header in usual.headers if header.strip()]
    for table in tables:
        present = [header for header in telling if positions_of(header, table.headers)]
        # Where no column is required, a part is known by having most of the others' columns.
        fits = present == required if required else table.named or 2 * len(present) > len(telling)
        if table is usual or fits:
            choice.parts.append(table)
        elif not table.named and _is_about_the_data(table.label.name):
            choice.documents.append(table.label.name)
        elif table.named or (present and required) or _same_shape(table, usual):
            raise _lacking(table, usual, [header for header in telling if header not in present])
        elif table.label.name.lower().endswith(".txt") and len(table.headers) < len(usual.headers):
            choice.documents.append(table.label.name)
        else:
            choice.doubtful.append(table.label.name)
    return choice


def headers_with_partition(found: Found, headers: list[str]) -> list[str]:
    return headers + [header for header in found.partition if not positions_of(header, headers)]


def _described(position: int, found: Found, wanted: WantedHeaders) -> Part | None:
    if found.error:
        raise found.error
    table = found.table
    if table is None:
        return None
    # Given headers would fit any text, so there the name alone must tell.
    if table.options.headers and not found.named and _is_about_the_data(found.name):
        return None
    headers = table.find_headers(wanted)
    codebooks = [table.codebook(column) for column in range(len(headers))]
    label = PartLabel(table.name, table.unit, table.delimiter)
    return Part(position, label, headers_with_partition(found, headers), codebooks, found.named)


def _pass_over_unreadable(found: Found, error: InputError, choice: Choice) -> None:
    if found.named or isinstance(error, SeveralSheetsError):
        raise error
    if _is_about_the_data(found.name):
        choice.documents.append(found.name)
    elif isinstance(error, EmptyError):
        is_sheet = found.table and found.table.has_sheets
        (choice.documents if is_sheet else choice.doubtful).append(found.name)
    else:
        raise InputError(error.text + "\n" + _LEAVE_OUT) from None


def _most_like_the_table(tables: list[Part], wanted: WantedHeaders) -> Part:
    def likeness(table: Part) -> tuple[int, int, bool]:
        headers = set(map(fold, table.headers))
        required = sum(fold(header) in headers for header in wanted.required)
        optional = sum(fold(header) in headers for header in wanted.optional)
        if wanted.recognises:
            optional = sum(map(wanted.recognises, table.headers))
        return required, optional, not _is_about_the_data(table.label.name)

    return max(tables, key=likeness)


def _has_a_column(table: Part, wanted: WantedHeaders) -> bool:
    return any(positions_of(name, table.headers) for name in (*wanted.required, *wanted.optional))


def _is_about_the_data(name: str) -> bool:
    last_word = name.rpartition('(sheet "')[2].rpartition("/")[2]
    return bool(_ABOUT_THE_DATA.match(fold(last_word)))


def _same_shape(table: Part, usual: Part) -> bool:
    """The same ending and as many columns: a part may have lost its header, or translated it."""
    endings = {PurePosixPath(part.label.name).suffix.partition(" ")[0] for part in (table, usual)}
    return len(endings) == 1 and len(table.headers) == len(usual.headers)


def _lacking(table: Part, usual: Part, absent: list[str]) -> InputError:
    return InputError(
        f"{table.label.name} lacks columns that {usual.label.name} has: "
        + listing(map(quoted_cell, absent))
        + ". "
        + found_headers(table.headers)
        + "\nGive it the same headers. "
        + _LEAVE_OUT
    )


@contextmanager
def open_files(paths: Sequence[Path], options: ReadOptions) -> Iterator[RawTable]:
    if len(paths) == 1 and not paths[0].is_dir():
        # One table is read in a single pass, so it may come through a pipe.
        (name,) = names_of(paths)
        with open_path(paths[0], name) as file, open_contents(file, options) as contents:
            if len(contents.tables) == 1:
                contents.tables[0].note_unused_options()
                yield contents.tables[0]
                return
    yield Parts(paths, options)


class Parts(RawTable):
    """Has every column of any part. A part that lacks an optional one gives empty cells."""

    uses = ("headers",)

    def __init__(self, paths: Sequence[Path], options: ReadOptions) -> None:
        super().__init__(listing(names_of(paths), 3), options)
        self._paths = paths
        self._parts: list[Part] = []
        self._headers: list[str] = []

    @property
    def places(self) -> Places:
        labels = [part.label for part in self._parts]
        return Places(self.unit, labels if len(labels) > 1 else ())

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        self._wanted = wanted
        with self._finding() as everything:
            choice = choose_parts(self.name, everything, wanted)
        self._parts = choice.parts
        first = choice.parts[0]
        self.unit = first.label.unit
        self.delimiter = first.label.delimiter
        self.shape_rule = FixedWidthFile.shape_rule if self.options.widths else self.shape_rule
        if len(choice.parts) == 1:
            self.name = first.label.name
        else:
            names = listing(part.label.name for part in choice.parts)
            self.note("parts", f"Read {len(choice.parts):,} parts as one table: {names}.")
        if choice.documents or choice.doubtful:
            self.note(
                "passed_over", f"Passed over {listing(choice.doubtful + choice.documents, 20)}."
            )
        if choice.doubtful:
            message = (
                f"Passed over as empty, or as having other columns: {listing(choice.doubtful)}. "
                "Check that no part is lost, then choose the parts with " + _PARTS_OR_SHEET
            )
            self.findings.append(Finding("part", message))
        self._headers = list(first.headers)
        for part in choice.parts[1:]:
            if part.headers != first.headers:
                self._headers += [h for h in part.headers if self._is_new(h)]
        return self._headers

    def codebook(self, position: int) -> Codebook:
        """Those of all the parts together, which must not give a code two labels."""
        labels: dict[str, str] = {}
        missing: set[str] = set()
        ranges: set[tuple[float, float]] = set()
        for part in self._parts:
            own = self._position_in(part, position)
            if own is None or own >= len(part.codebooks):
                continue
            codebook = part.codebooks[own]
            for code, label in codebook.labels.items():
                if labels.setdefault(code, label) != label:
                    raise InputError(
                        f"{part.label.name}: code "
                        + quoted_cell(code)
                        + f" of column {quoted(self._headers[position])} means "
                        + quoted_cell(label)
                        + ", but "
                        + quoted_cell(labels[code])
                        + " in an earlier part. Give them the same codes."
                    )
            missing |= codebook.missing
            ranges.update(codebook.missing_ranges)
        return Codebook(labels, frozenset(missing), sorted(ranges))

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        parts_by_note: dict[Finding, list[str]] = defaultdict(list)
        empty = []
        for number, (part, found) in enumerate(self._reopened()):
            assert found.table is not None
            own = [self._position_in(part, position) for position in positions]
            rows = 0
            for chunk in self._chunks_of(part, found, own):
                rows += len(chunk.lines)
                yield chunk._replace(lines=chunk.lines + number * LINES_A_PART)
            if not rows:
                empty.append(part.label.name)
            absent = [self._headers[p] for p, o in zip(positions, own, strict=True) if o is None]
            if absent:
                message = f"No column {listing(map(quoted, absent))}: read as empty."
                found.table.note("absent_column", message)
            for finding in found.table.findings:
                parts_by_note[finding].append(part.label.name)
        for finding, names in list(parts_by_note.items())[:_MOST_NOTES]:
            self.note(finding.kind, f"{listing(names, 3)}: " + finding.text)
        if len(parts_by_note) > _MOST_NOTES:
            more = counted(len(parts_by_note) - _MOST_NOTES, "more note")
            self.note("parts", f"There are {more} on parts.")
        if empty and len(self._parts) > 1:
            self.findings.append(Finding("part", f"There are no rows in {listing(empty)}."))

    def _finding(self) -> closing[Any]:
        return closing(cast(Any, find_parts(self._paths, self.options)))

    def _reopened(self) -> Iterator[tuple[Part, Found]]:
        waiting = {part.position: part for part in self._parts}
        with self._finding() as everything:
            for position, found in enumerate(everything):
                if position in waiting:
                    part = waiting.pop(position)
                    if found.table is None:
                        raise found.error or self._changed()
                    yield part, found
        if waiting:
            raise self._changed()

    def _chunks_of(self, part: Part, found: Found, own: list[int | None]) -> Iterator[Chunk]:
        """The columns at `own` places in a part: None for one that it lacks."""
        table = cast(RawTable, found.table)
        headers = table.find_headers(self._wanted)
        if table.name != part.label.name or headers_with_partition(found, headers) != part.headers:
            raise self._changed()
        stored = sorted({p for p in own if p is not None and p < len(headers)}) or [0]
        for chunk in table.chunks(stored):
            columns: list[Values] = []
            codebooks = []
            for position in own:
                if position in stored:
                    columns.append(chunk.columns[stored.index(position)])
                    codebooks.append(part.codebooks[position])
                else:
                    value = None if position is None else found.partition[part.headers[position]]
                    columns.append(pa.repeat(pa.scalar(value, pa.string()), len(chunk.lines)))
                    codebooks.append(Codebook())
            yield chunk._replace(columns=columns, codebooks=codebooks)

    def _is_new(self, header: str) -> bool:
        return bool(header.strip()) and not positions_of(header.strip(), self._headers)

    def _position_in(self, part: Part, position: int) -> int | None:
        if part.headers == self._headers[: len(part.headers)] and position < len(part.headers):
            return position
        header = self._headers[position].strip()
        matches = positions_of(header, part.headers) if header else []
        if len(matches) > 1:
            raise InputError(
                f"{part.label.name}: column {quoted(header)} is there more than once. Rename one."
            )
        return matches[0] if matches else None

    def _changed(self) -> InputError:
        return InputError(f"{self.name} changed while it was read. Run " + SAME_COMMAND + " again.")
