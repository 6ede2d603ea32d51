"""What .xlsx, .xls and .ods have in common: titled sheets of numbered rows.

Each format gives a `Book`. A `Sheet` reads one of its sheets as a table: the one that is asked
for, or else the one whose header has the wanted columns. A GeoPackage's layers are chosen alike.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import IO, Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from defusedxml.ElementTree import iterparse

from tirage_pipeline.tabular.cells import BLANKS, object_text, zero_padded
from tirage_pipeline.tabular.files import unreadable
from tirage_pipeline.tabular.headers import Row, best_row, likeness, positions_of, settle_header
from tirage_pipeline.tabular.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.findings import (
    option,
)
from tirage_schemas.limits import HEADER_SEARCH_LINES, MAX_COLUMNS
from tirage_schemas.words import listing, quoted

# Stands in a cell for a formula whose result was never saved.
NOT_CALCULATED = object()
# A spreadsheet keeps 15 digits of a number, and writes zeros for the rest.
_INEXACT_FROM = 10**15
# In a number format: a locale, colour or condition; text; an escaped, spacing or filling character.
_NOT_DIGITS = re.compile(r'\[[^\]]*\]|"[^"]*"|[\\_*].')


class SheetRow(NamedTuple):
    number: int
    # The values of the cells that are not empty, by column from 0.
    cells: dict[int, Any]


class Book(ABC):
    # As in "cannot be read as an Excel workbook".
    kind: str
    last_row = 1_048_576

    def __init__(self, name: str) -> None:
        self.name = name
        # Every sheet's title, and whether the sheet is visible.
        self.sheets: dict[str, bool] = {}

    @abstractmethod
    def rows(self, title: str) -> Iterator[SheetRow]:
        """In the order of the file, which need not be that of their numbers."""

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Catch every error, since zipfile, the XML parser and xlrd each have many for damage."""
        try:
            yield
        except (TirageError, MemoryError):
            raise
        except Exception as error:
            remedy = "Open it in a spreadsheet program and save it again, as .xlsx or CSV."
            raise unreadable(self.name, self.kind, error, remedy) from None


def shown_number(number: float, digits: int) -> float | str:
    """A code is what the user sees: 1004 in a format of five `digits` is 01004."""
    if abs(number) >= _INEXACT_FROM:
        return np.format_float_scientific(number, trim="-")
    return zero_padded(number, digits) if digits > 1 else number


@cache
def padded_digits(number_format: str) -> int:
    """How many digits a format such as 00000, 0#### or [$-40C]00000;@ fills with zeros."""
    positive = _NOT_DIGITS.sub("", number_format).partition(";")[0]
    if not re.fullmatch(r"[0#,() \-]+", positive):
        return 0
    return len(re.sub(r"[^0#]", "", positive).lstrip("#"))


_CHUNK_ROWS = 20_000


def sheet_tables(book: Book, options: ReadOptions) -> list[RawTable]:
    """One table, or one for each sheet where several are asked for."""
    visible = [title for title, is_visible in book.sheets.items() if is_visible]
    titles = asked_titles(book.name, list(book.sheets), options, "sheet") or visible
    if len(titles) > 1 and (options.all_sheets or options.sheets):
        return [Sheet(book, [title], options, is_part=True) for title in titles]
    return [Sheet(book, titles, options)]


class Sheet(RawTable):
    """The one sheet among `candidates` that has the wanted columns."""

    has_sheets = True
    uses = ("sheet", "all_sheets", "headers")

    def __init__(
        self, book: Book, candidates: list[str], options: ReadOptions, is_part: bool = False
    ) -> None:
        super().__init__(book.name, options)
        self._book = book
        self._candidates = candidates
        self._titles = candidates if is_part else list(book.sheets)
        if is_part:
            self.name += f" (sheet {quoted(candidates[0])})"

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        with self._book.reading():
            tops = {title: self._top_rows(title) for title in self._candidates}
        tops = {title: rows for title, rows in tops.items() if rows}
        if not tops:
            where = f" on row {self.options.header_line}" if self.options.header_line else ""
            raise EmptyError(f"{self.name} is empty: it has no header{where}.")
        if self.options.headers:
            headers = {title: Row(0, 0, self.options.headers) for title in tops}
        else:
            headers = {title: best_row(rows, wanted) for title, rows in tops.items()}
        self._title = one_sheet(self, headers, self._titles, wanted, "sheet")
        self._header = settle_header(self, tops[self._title], wanted)
        return self._header.cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        rows = (
            (row.number, [row.cells.get(position) for position in positions])
            for row in self._filled_rows(self._title)
            if row.number > self._header.last_line
        )
        while True:
            with self._book.reading():
                some = sorted(islice(rows, _CHUNK_ROWS), key=lambda row: row[0])
            if not some:
                return
            lines = np.array([number for number, _ in some], np.int64)
            columns = list(zip(*(cells for _, cells in some), strict=True))
            for position, column in zip(positions, columns, strict=True):
                if NOT_CALCULATED in column:
                    raise self._not_calculated(position, lines[column.index(NOT_CALCULATED)])
            if lines[-1] == self._book.last_row:
                message = "The sheet is full to its last row: Excel may have cut it short."
                self.note("full_sheet", message)
            yield Chunk(list(columns), lines)

    def _not_calculated(self, position: int, line: int) -> InputError:
        from openpyxl.utils import get_column_letter  # Slow to import, and a CSV file needs none.

        return InputError(
            f"{self.name}: the formula in cell {get_column_letter(position + 1)}{line} has never "
            "been calculated. Open the workbook in Excel or LibreOffice and save it again."
        )

    def _top_rows(self, title: str) -> list[Row]:
        first = self.options.header_line or 1
        last = self.options.header_line or HEADER_SEARCH_LINES
        rows: list[Row] = []
        for number, cells in self._filled_rows(title):
            if number > last and rows:
                break
            if first <= number <= last:
                texts = [_header_text(cells.get(column)) for column in range(max(cells) + 1)]
                rows.append(Row(number, number, texts))
        return sorted(rows)

    def _filled_rows(self, title: str) -> Iterator[SheetRow]:
        limit = self._book.last_row
        for row in self._book.rows(title):
            if not any(map(_is_filled, row.cells.values())):
                continue
            if row.number > limit:
                raise InputError(f"{self.name} has more rows than Excel's limit of {limit:,}.")
            yield row


def _is_filled(value: Any) -> bool:
    return not isinstance(value, str) or bool(value.strip(BLANKS))


def _header_text(value: Any) -> str:
    return "" if value is NOT_CALCULATED else object_text(value) or ""


class SeveralSheetsError(InputError):
    """More than one sheet has the columns, and they may be areas as well as years."""

    titles: list[str]


def asked_titles(name: str, titles: list[str], options: ReadOptions, word: str) -> list[str]:
    """The titles that the options name, or give the number of."""
    found = []
    for asked in options.sheets:
        matches = positions_of(asked, titles)
        if len(matches) == 1:
            found.append(titles[matches[0]])
        elif asked.isdecimal() and 1 <= int(asked) <= len(titles):
            found.append(titles[int(asked) - 1])
        else:
            raise InputError(
                f"{name} has no {word} {quoted(asked)}. Give "
                + option("sheet")
                + f" one of {listing(map(quoted, titles), 30)}."
            )
    if len(set(found)) < len(found):
        raise InputError(f"A {word} of {name} is asked for twice. Name each once.")
    return found


def one_sheet(
    raw: RawTable, headers: Mapping[str, Row], titles: list[str], wanted: WantedHeaders, word: str
) -> str:
    """The title of the sheet whose header has the wanted columns.

    Where the file has several `titles`, the chosen one is added to `raw.name`. `word` is what the
    format calls a sheet.
    """
    scores = {title: likeness(header, wanted) for title, header in headers.items()}
    # With no column required, as when a register is first looked at, the optional ones decide.
    matches = {
        title: required if wanted.required else optional // MAX_COLUMNS
        for title, (required, optional) in scores.items()
    }
    best = [title for title in matches if matches[title] == max(matches.values())]
    cells = headers[best[0]].cells
    if len(best) > 1 and all(positions_of(name, cells) for name in wanted.required):
        error = SeveralSheetsError(
            f"{raw.name} has several {word}s with these columns: {listing(map(quoted, best))}. "
            "Choose one with "
            + option("sheet")
            + " (or sheet under [input] in the design), or "
            + option("all_sheets", "pass")
            + " to read them as one table."
        )
        error.titles = best
        raise error
    if len(titles) > 1:
        if raw.options.sheet is None:
            others = listing(quoted(title) for title in titles if title != best[0])
            raw.note("sheet", f"Read {word} {quoted(best[0])}, and left out {others}.")
        raw.name += f" ({word} {quoted(best[0])})"
    return best[0]


@cache
def local(name: str) -> str:
    """A tag without its namespace, which differs between the dialects of a format."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if local(child.tag) == tag]


def elements(file: IO[bytes], whole: str, opening: Collection[str] = ()) -> Iterator[Element]:
    """Go through a large XML document in little memory.

    Each element with the tag `whole` is yielded once it is complete, and then dropped. Those with a
    tag in `opening` are yielded as they open, with their attributes alone.
    """
    parents = []
    for event, element in iterparse(file, events=("start", "end")):
        if event == "start":
            parents.append(element)
            if opening and local(element.tag) in opening:
                yield element
            continue
        parents.pop()
        if local(element.tag) == whole:
            yield element
            if parents:
                parents[-1].remove(element)
