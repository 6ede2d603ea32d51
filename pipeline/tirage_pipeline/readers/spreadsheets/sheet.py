"""Read one sheet of a workbook as a table."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from openpyxl.utils import get_column_letter

from tirage_pipeline.readers.cells import BLANKS, object_text
from tirage_pipeline.readers.headers import Row, best_row, settle_header
from tirage_pipeline.readers.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_pipeline.readers.spreadsheets.book import NOT_CALCULATED, Book, SheetRow
from tirage_pipeline.readers.spreadsheets.choice import asked_titles, one_sheet
from tirage_schemas.errors import InputError
from tirage_schemas.limits import HEADER_SEARCH_LINES
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import quoted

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
                self.notes.append("The sheet is full to its last row: Excel may have cut it short.")
            yield Chunk(list(columns), lines)

    def _not_calculated(self, position: int, line: int) -> InputError:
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
