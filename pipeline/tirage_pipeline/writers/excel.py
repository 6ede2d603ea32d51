"""Write batches of rows as an Excel workbook that is ready to filter and to print."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa

from tirage_schemas.errors import InputError

EXCEL_ROWS = 1_048_576
EXCEL_CELL_CHARACTERS = 32_767


def write_excel(
    path: Path, schema: pa.Schema, batches: Iterable[pa.Table], sheet_name: str = "Sample"
) -> list[str]:
    import xlsxwriter

    # Rows wait on disk: beside the target, since addresses do not belong in a shared folder.
    folder = tempfile.TemporaryDirectory(
        prefix=".tirage-", dir=path.parent, ignore_cleanup_errors=True
    )
    with folder as spool:
        options = {"constant_memory": True, "tmpdir": spool, "use_zip64": True}
        book = xlsxwriter.Workbook(path, options)
        try:
            _fill(book, sheet_name, schema, batches)
        except Exception:
            # Nothing else closes the spooled files, which Windows cannot delete while open.
            with suppress(Exception):
                book.close()
            raise
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
    if (sheets := len(book.worksheets())) > 1:
        return [f"A sheet holds {EXCEL_ROWS:,} rows, so the rows run over {sheets} sheets."]
    return []


def _fill(book: Any, name: str, schema: pa.Schema, batches: Iterable[pa.Table]) -> None:
    sheet = _Sheet(book, name, schema)
    for row in _rows(batches):
        if sheet.rows == EXCEL_ROWS:
            sheet.finish()
            sheet = _Sheet(book, name, schema)
        sheet.append(row)
    sheet.finish()


def _rows(batches: Iterable[pa.Table]) -> Iterator[tuple[Any, ...]]:
    for batch in batches:
        for chunk in batch.to_batches(10_000):
            yield from zip(*(column.to_pylist() for column in chunk.columns), strict=True)


class _Sheet:
    """A worksheet that is ready to filter and to print."""

    def __init__(self, book: Any, name: str, schema: pa.Schema) -> None:
        number = len(book.worksheets()) + 1
        self.sheet = book.add_worksheet(name if number == 1 else f"{name} {number}")
        self.names = schema.names
        self.widths = [len(header) + 2 for header in self.names]
        # The Text format keeps a code's zeros, and a leading "=", even when the cell is edited.
        self.text = book.add_format({"num_format": "@"})
        self.rows = 0
        self.append(self.names, book.add_format({"num_format": "@", "bold": True, "bottom": 1}))

    def append(self, values: Iterable[Any], style: Any = None) -> None:
        for column, value in enumerate(values):
            if isinstance(value, str):
                self._write_text(column, value, style or self.text)
            elif value is not None:
                self.sheet.write_number(self.rows, column, value)
        self.rows += 1

    def _write_text(self, column: int, value: str, style: Any) -> None:
        if len(value) > self.widths[column]:
            self.widths[column] = len(value)
        if len(value) > EXCEL_CELL_CHARACTERS // 2:
            self._refuse_too_long(column, value)
        if value.startswith("<r>"):  # XlsxWriter would take it for its own markup.
            self.sheet.write_rich_string(self.rows, column, value[:1], value[1:2], value[2:], style)
        else:
            self.sheet.write_string(self.rows, column, value, style)

    def _refuse_too_long(self, column: int, value: str) -> None:
        """Excel counts units of UTF-16, of which an emoji or a rare ideograph takes two."""
        length = len(value.encode("utf-16-le")) // 2
        if length > EXCEL_CELL_CHARACTERS:
            raise InputError(
                f'Column "{self.names[column]}" has a value of {length:,} characters as Excel '
                f"counts them, and a cell holds {EXCEL_CELL_CHARACTERS:,}. Export to .csv or "
                ".parquet."
            )

    def finish(self) -> None:
        for column, width in enumerate(self.widths):
            self.sheet.set_column(column, column, min(max(width, 8), 48) + 2)
        self.sheet.autofilter(0, 0, self.rows - 1, len(self.names) - 1)
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
