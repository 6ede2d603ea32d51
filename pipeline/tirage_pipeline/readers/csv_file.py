"""Read delimited text: find its delimiter and header, then let Arrow split the cells."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tirage_pipeline.readers.cells import as_text
from tirage_pipeline.readers.csv_quotes import refuse_swallowed_rows
from tirage_pipeline.readers.csv_records import Records, split_records
from tirage_pipeline.readers.decoding import first_lines, utf8_blocks
from tirage_pipeline.readers.formats import refuse_other_text, unknown_binary
from tirage_pipeline.readers.headers import Row, best_row, likeness, settle_header
from tirage_pipeline.readers.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_pipeline.readers.threads import in_threads
from tirage_schemas.errors import InputError
from tirage_schemas.limits import HEADER_SEARCH_LINES, MAX_COLUMNS, check_columns
from tirage_schemas.options import ReadOptions
from tirage_schemas.text import mask_of, text_bytes
from tirage_schemas.words import counted, quoted

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_ALIASES = {**DELIMITERS, "\\t": "\t", "pipe": "|", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=([\t!#-~])"?[\s,;]*', re.IGNORECASE)


class CsvFile(RawTable):
    unit = "line"
    uses = ("headers",)
    delimiter: str

    def __init__(
        self, name: str, pieces: Iterator[bytes], options: ReadOptions, among_others: bool = False
    ) -> None:
        super().__init__(name, options)
        self._blocks = utf8_blocks(pieces, name, options.encoding, self.notes, among_others)
        self._has_quotes = options.quotes != "plain"
        self._doubted = False
        self._usual_width = 0

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        given = self.options.header_line
        lines, rest = first_lines(self._blocks, (given or 1) + HEADER_SEARCH_LINES)
        texts = [line.decode().removeprefix("\ufeff") + "\n" for line in lines]
        hint = _EXCEL_HINT.fullmatch(texts[0]) if texts else None
        first = given or (2 if hint else 1)
        readings = {}
        for delimiter in self._choices(hint):
            rows = _rows(texts, first, delimiter, self._has_quotes)
            if rows:
                readings[delimiter] = rows[:1] if given else rows
        if not readings:
            raise self._no_header(texts[first - 1 :])
        self.delimiter = max(readings, key=lambda d: self._fit(readings[d], wanted))
        rows = readings[self.delimiter]
        self._refuse_what_is_no_table(texts[0], rows, wanted)
        header = settle_header(self, rows, wanted)
        check_columns(self.name, len(header.cells))
        self._width = len(header.cells)
        named = [index for index, cell in enumerate(header.cells) if cell.strip()]
        self._named_width = max(named, default=0) + 1
        body = chain([b"\n".join([*lines[header.last_line :], rest])], self._blocks)
        self._records = split_records(
            body, self.delimiter, header.last_line + 1, self.name, self._has_quotes
        )
        return header.cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        split_cells = partial(self._chunk, positions=positions)
        with in_threads(split_cells, self._checked_records(), threads=1) as chunks:
            yield from chunks

    def _checked_records(self) -> Iterator[Records]:
        for records in self._records:
            check_columns(self.name, int(records.widths.max()))
            self._usual_width = self._usual_width or int(np.bincount(records.widths).argmax())
            if self.options.quotes is None:
                self._look_for_swallowed_rows(records)
            yield records

    def _fit(self, rows: list[Row], wanted: WantedHeaders) -> tuple[int, int]:
        """How well a delimiter does, by the rows that it gives."""
        if self.options.headers:
            widths = [len(row.cells) for row in rows]
            return widths.count(len(self.options.headers)), min(widths)
        return likeness(best_row(rows, wanted), wanted)

    def _refuse_what_is_no_table(self, start: str, rows: list[Row], wanted: WantedHeaders) -> None:
        header = best_row(rows, wanted)
        if any("\0" in cell for cell in header.cells):
            raise unknown_binary(self.name)
        if likeness(header, wanted)[0] < max(1, len(wanted.required)):
            refuse_other_text(self.name, start)
        given = self.options.headers
        if given and not any(len(row.cells) >= len(given) for row in rows):
            raise InputError(
                f"{self.name}: {counted(len(given), 'header is', 'headers are')} given, but line "
                f"{rows[0].line} has {counted(len(rows[0].cells), 'cell')}. Check --headers and "
                "--delimiter. If the columns have fixed widths, give --widths too."
            )

    def _look_for_swallowed_rows(self, records: Records) -> None:
        widths = range(self._named_width, max(self._width, self._usual_width) + 1)
        line = refuse_swallowed_rows(self.name, records, self.delimiter, widths)
        if line and not self._doubted:
            self._doubted = True
            self.notes.append(
                f"A quoted cell from line {line:,} on holds what looks like whole rows, and was "
                "read as one cell. If its quotes are stray, remove them."
            )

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

    def _no_header(self, lines: list[str]) -> InputError:
        if any(len(line) > csv.field_size_limit() for line in lines):
            return InputError(
                f"{self.name} has no header: its first cell is longer than the limit of "
                f"{csv.field_size_limit():,} characters. Check that it is a CSV file."
            )
        if self.options.header_line:
            return InputError(
                f"{self.name} has no line {self.options.header_line}. Check --header-line."
            )
        return EmptyError(f"{self.name} is empty: it has no header and no rows.")

    def _chunk(self, records: Records, positions: Sequence[int]) -> Chunk:
        """Empty cells may be left off after the last named column, or added to every row.

        Any other row of the wrong width may have had its cells shifted, so it is not trusted.
        """
        widths = records.widths
        usual_width = self._usual_width
        allowed = [*range(self._named_width, self._width + 1), max(usual_width, self._width)]
        found = np.flatnonzero(np.bincount(widths)).tolist()
        groups = [(width, np.flatnonzero(widths == width)) for width in found]
        tables = []
        trusted = np.zeros(len(widths), bool)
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
            pyarrow.csv.ParseOptions(
                delimiter=self.delimiter,
                quote_char='"' if self._has_quotes else False,
                newlines_in_values=True,
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=names,
                column_types=dict.fromkeys(names, pa.string()),
                check_utf8=False,
            ),
        )


def _rows(lines: list[str], first: int, delimiter: str, has_quotes: bool) -> list[Row]:
    """The rows that are not blank from line `first` on, as far as they can be read."""
    reader = csv.reader(
        lines[first - 1 :],
        delimiter=delimiter,
        skipinitialspace=delimiter != " ",
        quoting=csv.QUOTE_MINIMAL if has_quotes else csv.QUOTE_NONE,
    )
    rows = []
    line = first
    with suppress(csv.Error):
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(line, first + reader.line_num - 1, cells))
            line = first + reader.line_num
            if len(cells) > MAX_COLUMNS:
                break
    return rows
