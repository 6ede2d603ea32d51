"""Find where the records of a CSV file start and end, ahead of Arrow's parser.

Arrow splits cells quickly, but it gives no line numbers, stops at a row of the wrong width, and
lets a stray quote swallow the rows after it. This pass supplies those three things.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_sampling.compiled import compiled
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_CELL_BYTES, MAX_ROW_BYTES, cell_too_long

_QUOTE, _LINE_FEED, _SPACE = b'"\n '
_FINE, _STRAY_QUOTE, _LONG_CELL = range(3)


class Records(NamedTuple):
    """Records that are not blank. Each text ends in a line feed."""

    texts: pa.Array
    lines: NDArray[np.int64]
    widths: NDArray[np.int32]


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
        "To read every quote as text, pass --quotes plain."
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
