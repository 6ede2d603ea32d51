"""Write batches of rows as CSV, Parquet or Excel, keeping text as text.

Codes keep their leading zeros, and no cell becomes a formula when a spreadsheet opens the file.
"""

import codecs
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from tirage_pipeline.execution.progress import report_progress
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
)

_FORMULA = r"^[\s\p{Z}\x{FEFF}]*[=+\-@]"
# A longitude of -73.98 is a number to a spreadsheet, and must stay one for every other reader.
_NEGATIVE_NUMBER = r"^-[0-9]+([.,][0-9]+)?$"

Writer = Callable[[Path, pa.Schema, Iterable[pa.Table]], list[Finding]]
"""Writes a file, and returns what its reader should be warned of."""


def writer_for(path: Path) -> Writer:
    writers: dict[str, Writer] = {
        ".csv": write_csv,
        ".parquet": write_parquet,
        ".xlsx": write_excel,
    }
    if path.suffix.lower() not in writers:
        raise InputError(
            f"Cannot tell what to write from the name {path}. End it in .csv, .parquet or .xlsx."
        )
    return writers[path.suffix.lower()]


def write_parquet(path: Path, schema: pa.Schema, batches: Iterable[pa.Table]) -> list[Finding]:
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_table(batch)
    return []


def write_csv(path: Path, schema: pa.Schema, batches: Iterable[pa.Table]) -> list[Finding]:
    names = _disarmed(pa.array(schema.names)).to_pylist()
    changed = {old for old, new in zip(schema.names, names, strict=True) if old != new}
    header = pa.schema(zip(names, schema.types, strict=True))
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)  # Without it, Excel reads UTF-8 as the local code page.
        with pyarrow.csv.CSVWriter(file, header) as writer:
            for batch in batches:
                columns = [_disarmed(c) if c.type == pa.string() else c for c in batch.columns]
                pairs = zip(schema.names, batch.columns, columns, strict=True)
                changed.update(name for name, old, new in pairs if not new.equals(old))
                writer.write_table(pa.table(columns, schema=header))
    return [
        Finding(
            "formula",
            f'Column "{name}" has text that a spreadsheet would run as a formula. In CSV it has an '
            "apostrophe in front; .xlsx and .parquet keep it as it is.",
        )
        for name in sorted(changed)
    ]


def _disarmed(text: Any) -> Any:
    formula = pc.and_not(
        pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _NEGATIVE_NUMBER)
    )
    return pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)


EXCEL_ROWS = 1_048_576
EXCEL_CELL_CHARACTERS = 32_767
_PROGRESS_ROWS = 5_000


def write_excel(
    path: Path, schema: pa.Schema, batches: Iterable[pa.Table], sheet_name: str = "Sample"
) -> list[Finding]:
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
        message = f"A sheet holds {EXCEL_ROWS:,} rows, so the rows run over {sheets} sheets."
        return [Finding("several_sheets", message)]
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
    """A workbook takes its cells one by one, so a large batch is a long wait by itself."""
    done = 0
    for batch in batches:
        for chunk in batch.to_batches(_PROGRESS_ROWS):
            yield from zip(*(column.to_pylist() for column in chunk.columns), strict=True)
            done += len(chunk)
            if len(batch) > _PROGRESS_ROWS:
                report_progress("Writing the workbook", done)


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
            elif isinstance(value, bool):
                self.sheet.write_boolean(self.rows, column, value)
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
