"""Read delimited text: find its delimiter and header, then let Arrow split the cells.

Arrow splits cells quickly, but it gives no line numbers, stops at a row of the wrong width, and
lets a stray quote swallow the rows after it. So a compiled pass, `split_records`, first finds
where each record starts and ends, and how many cells it has. Two stray quotes make one valid cell
of all the rows between them, which `refuse_swallowed_rows` looks for.
"""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.files import refuse_other_text, unknown_binary
from tirage_pipeline.tabular.formats.decoding import first_lines, utf8_blocks
from tirage_pipeline.tabular.headers import Row, best_row, likeness, settle_header
from tirage_pipeline.tabular.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_sampling.compiled import compiled
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    option,
)
from tirage_schemas.limits import (
    HEADER_SEARCH_LINES,
    MAX_CELL_BYTES,
    MAX_COLUMNS,
    MAX_ROW_BYTES,
    cell_too_long,
    check_columns,
)
from tirage_schemas.text import mask_of, text_bytes
from tirage_schemas.words import counted, quoted

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_ALIASES = {**DELIMITERS, "\\t": "\t", "pipe": "|", "space": " "}
_EXCEL_HINT = re.compile(r'"?sep=([\t!#-~])"?[\s,;]*', re.IGNORECASE)


class Records(NamedTuple):
    """Records that are not blank. Each text ends in a line feed."""

    texts: pa.Array
    lines: NDArray[np.int64]
    widths: NDArray[np.int32]


class CsvFile(RawTable):
    unit = "line"
    uses = ("headers",)
    delimiter: str

    def __init__(
        self, name: str, pieces: Iterator[bytes], options: ReadOptions, among_others: bool = False
    ) -> None:
        super().__init__(name, options)
        self._blocks = utf8_blocks(pieces, name, options.encoding, self.findings, among_others)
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
        """How well a delimiter does: by the header that it gives, or the width of its rows."""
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
                f"{rows[0].line} has {counted(len(rows[0].cells), 'cell')}. Check "
                + option("headers")
                + " and "
                + option("delimiter")
                + ". If the columns have fixed widths, give "
                + option("widths")
                + " too."
            )

    def _look_for_swallowed_rows(self, records: Records) -> None:
        widths = range(self._named_width, max(self._width, self._usual_width) + 1)
        line = refuse_swallowed_rows(self.name, records, self.delimiter, widths)
        if line and not self._doubted:
            self._doubted = True
            self.note(
                "quotes",
                f"A quoted cell from line {line:,} on holds what looks like whole rows, and was "
                "read as one cell. If its quotes are stray, remove them.",
            )

    def _choices(self, hint: re.Match[str] | None) -> list[str]:
        if self.options.delimiter is None:
            return [hint[1]] if hint else list(DELIMITERS.values())
        delimiter = _ALIASES.get(self.options.delimiter.lower(), self.options.delimiter)
        if not re.fullmatch(r"[\x01-\t\x0e-!#-~]", delimiter):
            raise InputError(
                f"The delimiter cannot be {quoted(delimiter)}. Give "
                + option("delimiter")
                + f" one ASCII character, or one of {', '.join(DELIMITERS)}."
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
                f"{self.name} has no line {self.options.header_line}. Check "
                + option("header_line")
                + "."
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


_QUOTE, _LINE_FEED, _SPACE = b'"\n '
_FINE, _STRAY_QUOTE, _LONG_CELL = range(3)


def split_records(
    blocks: Iterable[bytes], delimiter: str, line: int, name: str, has_quotes: bool = True
) -> Iterator[Records]:
    """Cut blocks of whole lines, the first of which is number `line`, into whole records."""
    rest = b""
    for block in blocks:
        data = np.frombuffer(bytearray().join([rest, block]), np.uint8)
        ends, lines, widths, blank, line, fault = _scan(data, ord(delimiter), line, has_quotes)
        end = int(ends[-1])
        rest = data[end:].tobytes()
        if fault == _LONG_CELL:
            raise cell_too_long(name, f"line {line:,}")
        if fault == _STRAY_QUOTE or len(rest) > MAX_ROW_BYTES:
            raise _unclosed(name, line)
        buffers = [None, pa.py_buffer(ends), pa.py_buffer(data)]
        texts = pa.Array.from_buffers(pa.string(), len(lines), buffers)
        if blank.any():
            texts = texts.filter(~blank)
            lines = lines[~blank]
            widths = widths[~blank]
        if len(lines):
            yield Records(texts, lines, widths)
    if rest:
        raise _unclosed(name, line)


def _unclosed(name: str, line: int) -> InputError:
    return InputError(
        f'{name}, line {line:,}: a cell opens a quote (") that is not closed, so the rows after it '
        "cannot be told apart. Close the quote or remove it; inside quotes, write it twice. "
        "To read every quote as text, " + option("quotes", "pass") + " plain."
    )


@compiled
def _scan(
    data: NDArray[np.uint8], delimiter: int, line: int, has_quotes: bool
) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int32], NDArray[np.bool_], int, int]:
    """Bounds, line, width and blankness of each whole record; then the next line, and any fault."""
    most = 0
    for index in range(len(data)):
        most += data[index] == _LINE_FEED
    ends = np.zeros(most + 1, np.int32)
    lines = np.empty(most, np.int64)
    widths = np.empty(most, np.int32)
    blank = np.empty(most, np.bool_)
    count = position = breaks = width = 0
    filled = False
    fault = _FINE
    while position < len(data):
        start = position
        while data[position] == _SPACE and delimiter != _SPACE:
            position += 1
        inner_breaks = 0
        if has_quotes and data[position] == _QUOTE:
            # Arrow sees a quote only at the very start of a cell. The spaces are trimmed later.
            data[position], data[start] = _SPACE, _QUOTE
            position, inner_breaks, has_text = _close_quote(data, position + 1)
            if position == len(data):
                break
            filled |= has_text
        trailing = False
        byte = data[position]
        while byte != delimiter and byte != _LINE_FEED:
            trailing |= byte > _SPACE
            position += 1
            byte = data[np.uint64(position)]  # Unsigned, to spare the test for a negative index.
        if inner_breaks and trailing:
            fault = _STRAY_QUOTE
            break
        if position - start > MAX_CELL_BYTES:
            fault = _LONG_CELL
            break
        filled |= trailing
        breaks += inner_breaks
        width += 1
        position += 1
        if byte == _LINE_FEED:
            ends[count + 1], lines[count] = position, line
            widths[count], blank[count] = width, not filled
            count += 1
            line += breaks + 1
            breaks = width = 0
            filled = False
    return ends[: count + 1], lines[:count], widths[:count], blank[:count], line, fault


@compiled
def _close_quote(data: NDArray[np.uint8], position: int) -> tuple[int, int, bool]:
    """The position after the closing quote, the line breaks before it, and whether text was."""
    breaks = 0
    has_text = False
    while position < len(data):
        byte = data[position]
        position += 1
        if byte == _QUOTE:
            if data[position] != _QUOTE:
                break
            position += 1
        breaks += byte == _LINE_FEED
        has_text |= byte > _SPACE
    return position, breaks, has_text


# The share of a record's lines that must be as wide as a row.
_ROW_LIKE_SHARE = 0.8


def refuse_swallowed_rows(name: str, records: Records, delimiter: str, widths: range) -> int | None:
    """Refuse a record whose lines are rows of one of these `widths`, and hold what rows do.

    Return the line of a record that only has the shape of several rows, if there is one.
    """
    spans = np.diff(records.lines, append=records.lines[-1] + 2)
    rows = np.flatnonzero(spans > 1)
    texts = records.texts.take(rows)
    has_break = pc.count_substring(texts, "\n").to_numpy() > 1
    enough_cells = pc.count_substring(texts, delimiter).to_numpy() >= max(2, 2 * widths[0] - 2)
    doubtful = None
    for row in rows[has_break & enough_cells]:
        text = records.texts[row].as_py()
        lines = [_cells(line, delimiter) for line in text.split("\n") if line.strip()]
        whole_rows = [cells for cells in lines if len(cells) in widths]
        if len(whole_rows) < max(2, _ROW_LIKE_SHARE * len(lines)):
            continue
        first = int(records.lines[row])
        if _digits_in_the_same_columns(whole_rows):
            last = first + text.count("\n") - 1
            raise InputError(
                f'{name}, line {first:,}: a cell opens a quote (") that closes on line {last:,}, '
                "and takes in the rows between them. Remove the two quotes, or "
                + option("quotes", "pass")
                + " plain to read every quote as text. If it really is one cell, "
                + option("quotes", "pass")
                + " trusted."
            )
        doubtful = doubtful or first
    return doubtful


def _cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, with the quote that has no partner on it taken out."""
    mark = re.escape(delimiter)
    well_quoted = rf'((?:^|(?<={mark}))"(?:[^"]|"")*"(?={mark}|$))|"'
    try:
        return next(csv.reader([re.sub(well_quoted, r"\1", line)], delimiter=delimiter), [])
    except csv.Error:
        return []


def _digits_in_the_same_columns(rows: list[list[str]]) -> bool:
    """Whether lines that are as wide as rows really are rows, and not prose with commas.

    Four such lines are past chance. Fewer count as rows if they mostly have digits in the columns
    where the first has its codes and counts, since prose has words there.
    """
    if len(rows) > 3:
        return True
    columns = [index for index, cell in enumerate(rows[0]) if re.search(r"\d", cell)]
    later = [row[index] for row in rows[1:] for index in columns if index < len(row)]
    with_digits = sum(bool(re.search(r"\d", cell)) for cell in later)
    return bool(with_digits) and 2 * with_digits > sum(bool(cell.strip()) for cell in later)
