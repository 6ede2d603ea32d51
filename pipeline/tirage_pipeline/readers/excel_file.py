"""Read one sheet of an Excel workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import IO, Any

import numpy as np
import openpyxl
from openpyxl.utils.escape import unescape

from tirage_pipeline.readers.cells import BLANKS, object_text
from tirage_pipeline.readers.headers import (
    Row,
    account_for_rows_above,
    best_row,
    likeness,
    positions_of,
)
from tirage_pipeline.readers.raw import Chunk, RawTable, WantedHeaders
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.limits import HEADER_SEARCH_LINES, MAX_WORKBOOK_BYTES, check_unpacked
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import listing, quoted

_CHUNK_ROWS = 20_000
_LAST_ROW = 1_048_576
# Excel keeps 15 digits of a number, and writes zeros for the rest.
_INEXACT_FROM = 10**15


class ExcelFile(RawTable):
    def __init__(self, name: str, file: IO[bytes], options: ReadOptions) -> None:
        super().__init__(name, options)
        with self._reading():
            archive = zipfile.ZipFile(file)
            members = archive.infolist()
            if not any(re.search(r"workbook\d*\.xml$", member.filename) for member in members):
                raise InputError(
                    f"{name} is a zip archive or a spreadsheet other than .xlsx. "
                    "Unpack it, or save it as .xlsx or CSV."
                )
            unpacked = sum(member.file_size for member in members)
            check_unpacked(name, unpacked, file.seek(0, 2), MAX_WORKBOOK_BYTES)
            self.sheets = _sheets(file, results=True)
            self._formulas = _sheets(file, results=False) if _awaits_calculation(archive) else None

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        with self._reading():
            tops = {title: rows for title in self._titles() if (rows := self._top_rows(title))}
        if not tops:
            where = f" on row {self.options.header_line}" if self.options.header_line else ""
            raise InputError(f"{self.name} is empty: it has no header{where}.")
        headers = {title: best_row(rows, wanted) for title, rows in tops.items()}
        matches = {title: likeness(header, wanted)[0] for title, header in headers.items()}
        best = [title for title in matches if matches[title] == max(matches.values())]
        cells = headers[best[0]].cells
        if len(best) > 1 and all(positions_of(name, cells) for name in wanted.required):
            raise InputError(
                f"{self.name} has several sheets with these columns: {listing(map(quoted, best))}. "
                "Choose one with --sheet (or sheet under [input] in the design)."
            )
        self._title, self._header = best[0], headers[best[0]]
        if len(self.sheets) > 1:
            if self.options.sheet is None:
                others = listing(quoted(title) for title in self.sheets if title != self._title)
                self.notes.append(f"Read sheet {quoted(self._title)}, and left out {others}.")
            self.name += f" (sheet {quoted(self._title)})"
        account_for_rows_above(self, tops[self._title], self._header, wanted)
        return self._header.cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        with self._reading():
            self._refuse_formulas_without_results(positions)
        rows = self._filled_rows(self._title, self._header.last_line + 1, _LAST_ROW)
        picked = (
            (line, *(_value(cells[p]) if p < len(cells) else None for p in positions))
            for line, cells in rows
        )
        while True:
            with self._reading():
                some = list(islice(picked, _CHUNK_ROWS))
            if not some:
                return
            lines, *columns = zip(*some, strict=True)
            if lines[-1] == _LAST_ROW:
                self.notes.append("The sheet is full to its last row: Excel may have cut it short.")
            yield Chunk(list(columns), np.array(lines, np.int64))

    def _refuse_formulas_without_results(self, positions: Sequence[int]) -> None:
        """A program that writes a formula leaves its result empty or 0 for Excel to fill in."""
        if self._formulas is None:
            return
        sheets, first = (self._formulas, self.sheets), self._header.last_line + 1
        rows = (book[self._title].iter_rows(first, _LAST_ROW) for book in sheets)
        for formulas, results in zip(*rows, strict=True):
            for cell, result in ((formulas[p], results[p]) for p in positions if p < len(formulas)):
                if cell.data_type == "f" and not result.value:
                    raise InputError(
                        f"{self.name}: the formula in cell {cell.coordinate} has never been "
                        "calculated. Open the workbook in Excel and save it again."
                    )

    def _titles(self) -> list[str]:
        titles, asked = list(self.sheets), self.options.sheet
        if asked is None:
            return [title for title in titles if self.sheets[title].sheet_state == "visible"]
        if len(matches := positions_of(asked, titles)) == 1:
            return [titles[matches[0]]]
        if asked.isdecimal() and 1 <= int(asked) <= len(titles):
            return [titles[int(asked) - 1]]
        raise InputError(
            f"{self.name} has no sheet {quoted(asked)}. "
            f"Give --sheet one of {listing(map(quoted, titles), 30)}."
        )

    def _top_rows(self, title: str) -> list[Row]:
        given = self.options.header_line
        rows = []
        for line, cells in self._filled_rows(title, given or 1, given or HEADER_SEARCH_LINES):
            width = max(index + 1 for index, cell in enumerate(cells) if cell.value is not None)
            rows.append(Row(line, line, [object_text(_value(c)) or "" for c in cells[:width]]))
        return rows

    def _filled_rows(self, title: str, first: int, last: int) -> Iterator[tuple[int, Any]]:
        for line, cells in enumerate(self.sheets[title].iter_rows(min_row=first), first):
            if line > last == _LAST_ROW:
                raise InputError(f"{self.name} has more rows than Excel's limit of {_LAST_ROW:,}.")
            if line > last:
                return
            if any(cell.value is not None and str(cell.value).strip(BLANKS) for cell in cells):
                yield line, cells

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """openpyxl warns of styles that do not matter here, and has no one error for damage."""
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")
                yield
        except (TirageError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"{self.name} cannot be read as an Excel workbook ({quoted(str(error), 100)}). "
                "Open it in Excel and save it again, as .xlsx or CSV."
            ) from None


def _sheets(file: IO[bytes], *, results: bool) -> dict[str, Any]:
    book = openpyxl.load_workbook(file, read_only=True, data_only=results, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs declare fewer rows than they write.
    return {sheet.title: sheet for sheet in book.worksheets}


def _awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """Whether a workbook has formulas and asks Excel to calculate them when it is opened."""

    def holds(part: str, text: bytes) -> bool:
        for name in (name for name in archive.namelist() if part in name):
            with archive.open(name) as member:
                tail = b""
                while piece := member.read(2**20):
                    if text in tail + piece:
                        return True
                    tail = piece[-len(text) :]
        return False

    return holds("workbook.xml", b'fullCalcOnLoad="1"') and holds("worksheets/", b"</f>")


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, str):
        return unescape(value) if "_x" in value else value
    if type(value) not in (int, float):
        return value
    if abs(value) >= _INEXACT_FROM:
        return np.format_float_scientific(value, trim="-")
    if value >= 0 and value == int(value) and (digits := _padded_width(cell.number_format)):
        return f"{int(value):0{digits}d}"
    return value


@cache
def _padded_width(number_format: str) -> int:
    """A format such as 00000 shows 1004 as 01004, and the code is what the user sees."""
    return len(number_format) if re.fullmatch("00+", number_format) else 0
