"""The cells of an Excel 97-2003 workbook."""

import io
from collections.abc import Iterator
from typing import IO, Any

import xlrd

from tirage_pipeline.tabular.formats.workbooks import Book, SheetRow, padded_digits, shown_number
from tirage_schemas.errors import InputError

# The streams by which other files in the same kind of container are known.
_OTHER_CONTENTS = {
    "EncryptedPackage": "protected by a password. Save a copy without one",
    "WordDocument": "a Word document. Ask for the rows as CSV",
    "PowerPoint Document": "a PowerPoint presentation. Ask for the rows as CSV",
}


class XlsBook(Book):
    kind = "an Excel 97-2003 workbook (.xls)"
    last_row = 65_536

    def __init__(self, name: str, file: IO[bytes]) -> None:
        super().__init__(name)
        content = file.read()
        with self.reading():
            try:
                self._book = xlrd.open_workbook(
                    file_contents=content,
                    formatting_info=True,
                    ragged_rows=True,
                    logfile=io.StringIO(),
                )
            except xlrd.XLRDError as error:
                _refuse_other_contents(name, content, str(error))
                raise
        self.sheets = {sheet.name: sheet.visibility == 0 for sheet in self._book.sheets()}

    def rows(self, title: str) -> Iterator[SheetRow]:
        for number, row in enumerate(self._book.sheet_by_name(title).get_rows(), 1):
            filled = ((column, cell) for column, cell in enumerate(row) if cell.value != "")
            yield SheetRow(number, {column: self._value(cell) for column, cell in filled})

    def _value(self, cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            return shown_number(cell.value, padded_digits((style and style.format_str) or ""))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            return moment.time() if 0 <= cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return cell.value


def _refuse_other_contents(name: str, content: bytes, complaint: str) -> None:
    if "encrypted" in complaint:
        raise InputError(f"{name} is {_OTHER_CONTENTS['EncryptedPackage']}.")
    for stream, what in _OTHER_CONTENTS.items():
        if stream.encode("utf-16-le") in content:
            raise InputError(f"{name} is {what}.")
