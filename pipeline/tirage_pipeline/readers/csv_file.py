"""Read delimited text: find its delimiter and header, then let Arrow split the cells."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tirage_pipeline.readers.cells import as_text
from tirage_pipeline.readers.csv_records import Records, split_records
from tirage_pipeline.readers.decoding import utf8_blocks
from tirage_pipeline.readers.headers import Row, account_for_rows_above, best_row, likeness
from tirage_pipeline.readers.raw import Chunk, RawTable, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.limits import HEADER_SEARCH_LINES, MAX_COLUMNS, MAX_ROW_BYTES, check_columns
from tirage_schemas.options import ReadOptions
from tirage_schemas.text import mask_of, text_bytes
from tirage_schemas.words import quoted

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_ALIASES = {**DELIMITERS, "\\t": "\t", "pipe": "|", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=([\t!#-~])"?[\s,;]*', re.IGNORECASE)


class CsvFile(RawTable):
    unit = "line"
    delimiter: str

    def __init__(self, name: str, pieces: Iterator[bytes], options: ReadOptions) -> None:
        super().__init__(name, options)
        self._blocks = utf8_blocks(pieces, name, options.encoding, self.notes)

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        given = self.options.header_line
        lines, rest = self._first_lines((given or 1) + HEADER_SEARCH_LINES)
        texts = [line.decode().removeprefix("\ufeff") + "\n" for line in lines]
        hint = _EXCEL_HINT.fullmatch(texts[0]) if texts else None
        first = given or (2 if hint else 1)
        readings = {d: _rows(texts, first, d)[: 1 if given else None] for d in self._choices(hint)}
        headers = {d: best_row(rows, wanted) for d, rows in readings.items() if rows}
        if not headers:
            raise InputError(self._no_header(texts[first - 1 :]))
        self.delimiter = max(headers, key=lambda d: likeness(headers[d], wanted))
        header = headers[self.delimiter]
        if any("\0" in cell for cell in header.cells):
            raise InputError(
                f"{self.name} is not a text file in an encoding that could be detected. "
                "Give a CSV, Excel (.xlsx) or Parquet file, or pass --encoding."
            )
        check_columns(self.name, len(header.cells))
        account_for_rows_above(self, readings[self.delimiter], header, wanted)
        self._width = len(header.cells)
        self._named_width = max(i + 1 for i, cell in enumerate(header.cells) if cell.strip())
        body = chain([b"\n".join([*lines[header.last_line :], rest])], self._blocks)
        self._records = split_records(body, self.delimiter, header.last_line + 1, self.name)
        return header.cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        usual_width, doubted = 0, False
        for records in self._records:
            check_columns(self.name, int(records.widths.max()))
            usual_width = usual_width or int(np.bincount(records.widths).argmax())
            doubted = doubted or self._note_swallowed_rows(records)
            yield self._chunk(records, positions, usual_width)

    def _note_swallowed_rows(self, records: Records) -> bool:
        """Two stray quotes in one column make a valid cell of all the rows between them."""
        spans = np.diff(records.lines, append=records.lines[-1] + 2)
        rows = np.flatnonzero(spans > 1)
        texts = records.texts.take(rows)
        breaks, marks = (pc.count_substring(texts, c).to_numpy() for c in ("\n", self.delimiter))
        suspects = rows[(breaks > 1) & (marks > 0) & (marks == breaks * (records.widths[rows] - 1))]
        if len(suspects):
            self.notes.append(
                f"A quoted cell from line {records.lines[suspects[0]]:,} on holds what looks like "
                "whole rows, and was read as one cell. If its quotes are stray, remove them."
            )
        return bool(len(suspects))

    def _first_lines(self, count: int) -> tuple[list[bytes], bytes]:
        lines: list[bytes] = []
        rest = b""
        while len(lines) < count and (block := next(self._blocks, None)) is not None:
            *more, rest = block.split(b"\n", count - len(lines))
            lines += more
            if sum(map(len, lines)) > MAX_ROW_BYTES:
                break
        return lines, rest

    def _choices(self, hint: re.Match[str] | None) -> list[str]:
        if self.options.delimiter is None:
            return [hint[1]] if hint else list(DELIMITERS.values())
        delimiter = _ALIASES.get(self.options.delimiter.lower(), self.options.delimiter)
        if not re.fullmatch(r"[\x01-\t\x0e-!#-~]", delimiter):
            raise InputError(
                f"The delimiter cannot be {quoted(delimiter)}. Give --delimiter one ASCII "
                f"character, or one of {', '.join(DELIMITERS)}."
            )
        return [delimiter]

    def _no_header(self, lines: list[str]) -> str:
        if any(len(line) > csv.field_size_limit() for line in lines):
            return (
                f"{self.name} has no header: its first cell is longer than the limit of "
                f"{csv.field_size_limit():,} characters. Check that it is a CSV file."
            )
        if self.options.header_line:
            return f"{self.name} has no line {self.options.header_line}. Check --header-line."
        return f"{self.name} is empty: it has no header and no rows."

    def _chunk(self, records: Records, positions: Sequence[int], usual_width: int) -> Chunk:
        """Empty cells may be left off after the last named column, or added to every row.

        Any other row of the wrong width may have had its cells shifted, so it is not trusted.
        """
        widths = records.widths
        allowed = [*range(self._named_width, self._width + 1), max(usual_width, self._width)]
        found = np.flatnonzero(np.bincount(widths)).tolist()
        groups = [(width, np.flatnonzero(widths == width)) for width in found]
        tables, trusted = [], np.zeros(len(widths), bool)
        for width, rows in groups:
            if width not in allowed:
                tables.append(pa.table({str(p): pa.nulls(len(rows), "str") for p in positions}))
                continue
            texts = records.texts.take(rows) if len(groups) > 1 else records.texts
            surplus = range(max(self._named_width, min(usual_width, self._width)), width)
            cells = self._parse(texts, width, [*positions, *surplus])
            trusted[rows] = True
            for position in surplus:
                trusted[rows] &= mask_of(as_text(cells[str(position)].combine_chunks()).is_null())
            tables.append(cells.select(range(len(positions))))
        table = pa.concat_tables(tables)
        if len(groups) > 1:
            table = table.take(np.argsort(np.concatenate([rows for _, rows in groups])))
        columns = [column.combine_chunks() for column in table.columns]
        if trusted.all():
            return Chunk(columns, records.lines)
        misshapen = pc.if_else(trusted, None, pc.ascii_rtrim(records.texts, "\n"))
        return Chunk([pc.if_else(trusted, c, None) for c in columns], records.lines, misshapen)

    def _parse(self, texts: pa.Array, width: int, positions: list[int]) -> pa.Table:
        data = text_bytes(texts)
        if data[:3].tobytes() == codecs.BOM_UTF8:  # Arrow would drop it, and split otherwise.
            data = np.insert(data, 0, ord("\n"))
        names = [str(position) for position in positions]
        return pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)),
            pyarrow.csv.ReadOptions(
                column_names=[str(position) for position in range(width)],
                block_size=len(data) + 1,
                use_threads=False,
            ),
            pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=True),
            pyarrow.csv.ConvertOptions(
                include_columns=names,
                column_types=dict.fromkeys(names, pa.string()),
                check_utf8=False,
            ),
        )


def _rows(lines: list[str], first: int, delimiter: str) -> list[Row]:
    """The rows that are not blank from line `first` on, as far as they can be read."""
    reader = csv.reader(lines[first - 1 :], delimiter=delimiter, skipinitialspace=delimiter != " ")
    rows, line = [], first
    with suppress(csv.Error):
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(line, first + reader.line_num - 1, cells))
            line = first + reader.line_num
            if len(cells) > MAX_COLUMNS:
                break
    return rows
