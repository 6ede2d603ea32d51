"""Decide which files of a folder or an archive, or sheets of a workbook, are parts of the table.

A part that is passed over by mistake takes an area out of the frame. So only what has none of the
wanted columns is passed over, always by name, and what is doubtful is refused.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from tirage_pipeline.readers.codebook import Codebook
from tirage_pipeline.readers.finding import Found
from tirage_pipeline.readers.headers import fold, found_headers, positions_of
from tirage_pipeline.readers.places import PartLabel
from tirage_pipeline.readers.raw import EmptyError, WantedHeaders
from tirage_pipeline.readers.spreadsheets.choice import SeveralSheetsError
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

_ABOUT_THE_DATA = re.compile(
    r"readme|lisezmoi|alire|liesmich|leesmij|leiame|leeme|licen[cs]e|copying|copyright|changelog"
    r"|notice|about|metadata|metadonnees|dictionary|dictionnaire|dicionario|codebook|varmod"
    r"|documentation|description|layout|notes?\b|info\b"
)
_LEAVE_OUT = "If it is not a part, name those that are, or choose them with --parts or --sheet."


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
    choice = Choice([], [], [])
    tables = []
    for position, found in enumerate(everything):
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
        raise InputError(f"{error}\n{_LEAVE_OUT}", public=error.public) from None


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
    """So may be a part that lost its header, or has it in another language."""
    endings = {PurePosixPath(part.label.name).suffix.partition(" ")[0] for part in (table, usual)}
    return len(endings) == 1 and len(table.headers) == len(usual.headers)


def _lacking(table: Part, usual: Part, absent: list[str]) -> InputError:
    cause = f"{table.label.name} lacks columns that {usual.label.name} has"
    return InputError(
        f"{cause}: {listing(map(quoted, absent))}. {found_headers(table.headers)}\n"
        f"Give it the same headers. {_LEAVE_OUT}",
        public=f"{cause}.",
    )
