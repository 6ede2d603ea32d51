"""Turn the bytes of a text file into blocks of whole UTF-8 lines that end in a line feed.

A byte order mark decides the encoding, then `--encoding`, then the text itself. Text that is valid
UTF-8 almost never is anything else. Other text is taken for Windows-1252, with a note, unless it
then shows letters that no Western language puts together: a wrong guess would change the ids.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Text,
    note,
    option,
)
from tirage_schemas.limits import MAX_ROW_BYTES
from tirage_schemas.words import quoted, quoted_cell

# The mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Accented letters and punctuation in UTF-8, which Windows-1252 would show as "Ã©" or "â€™".
_UTF8_SIGNS = re.compile(rb"\xc3[\x80-\xbf]|\xc2[\xa0-\xbf]|\xc5[\x80-\xbe]|\xe2\x80[\x80-\xbf]")
# What the letters of other code pages become in Windows-1252.
_UNLIKELY_WESTERN = (
    r"[A-Za-z][‚ƒ†‡ˆ‰¤¥¦¨¬¯¸¡¿]|[‚ƒ†‡ˆ‰][a-z]|[a-z][ŠŽŸŒ£][a-z]|[A-Za-z][¹³][a-z]|[¡-ª¬-º¼-ÿ]{4}"
)
_ENCODING = option("encoding")
_REMEDY = (
    "Name its encoding with " + _ENCODING + " (such as cp850 or mac-roman), or save it as UTF-8."
)


def utf8_blocks(
    pieces: Iterator[bytes],
    name: str,
    encoding: str | None,
    findings: list[Finding],
    among_others: bool = False,
) -> Iterator[bytes]:
    """Decode as the blocks are asked for. A guess is added to `findings`.

    A folder may mix old and new exports. So for a file that is `among_others`, a code page that
    was named applies only if the file is not UTF-8.
    """
    first = next(pieces, b"")
    mark = next((mark for mark in _MARKS if first.startswith(mark)), b"")
    encoding = _MARKS.get(mark) or _known(encoding) or _unmarked_utf16(first)
    stream: Iterable[bytes] = chain([first[len(mark) :]], pieces)
    code_page = None
    if among_others and encoding and not encoding.startswith("utf") and _keeps_ascii(encoding):
        code_page = encoding
        encoding = None
    if encoding not in (None, "utf-8"):
        stream = _transcode(stream, name, str(encoding))
        encoding = "utf-8"
    decoder = _Decoder(name, encoding, findings, code_page)
    return map(decoder.to_utf8, _whole_lines(stream, name))


def read_as_windows(example: Text) -> Finding:
    advice = ". If that looks wrong, " + option("encoding", "pass") + "."
    return note("Read as Windows-1252: " + example + advice, "encoding")


def first_lines(blocks: Iterator[bytes], count: int) -> tuple[list[bytes], bytes]:
    """Up to `count` lines, and what is left of the last block that they were taken from."""
    lines: list[bytes] = []
    rest = b""
    for block in blocks:
        *more, rest = block.split(b"\n", count - len(lines))
        lines += more
        if len(lines) == count or sum(map(len, lines)) > MAX_ROW_BYTES:
            break
    return lines, rest


def _keeps_ascii(encoding: str) -> bool:
    return "a1,\n".encode(encoding) == b"a1,\n" and not encoding.startswith(("iso2022", "hz"))


def _known(encoding: str | None) -> str | None:
    if encoding is None:
        return None
    try:
        "".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise InputError(
            f"{quoted(encoding)} is not an encoding. Give "
            + _ENCODING
            + " a name such as utf-8, utf-16, windows-1252 or cp850."
        ) from None


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16 each Latin letter has a zero byte, and always on the same side."""
    even = start[0:4000:2].count(0)
    odd = start[1:4000:2].count(0)
    if max(even, odd) <= max(min(len(start), 4000) / 8, 4 * min(even, odd)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _transcode(pieces: Iterable[bytes], name: str, encoding: str, line: int = 1) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for piece in chain(filter(None, pieces), [b""]):
            text = decoder.decode(piece, final=not piece)
            line += text.count("\n")
            yield text.encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(encoding, "replace").count("\n")
        raise InputError(
            f"{name}, line {line:,}: this is not {encoding} text. " + _REMEDY
        ) from None


def _whole_lines(pieces: Iterable[bytes], name: str) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        # A carriage return at the very end may be the first half of a pair.
        end = piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1
        if end:
            yield _line_feeds(b"".join([rest, memoryview(piece)[:end]]))
            rest = b""
        rest += piece[end:]
        if len(rest) > MAX_ROW_BYTES:
            raise InputError(
                f"{name} has a line longer than the limit of {MAX_ROW_BYTES:,} bytes. "
                "Check that it is a CSV file."
            )
    # DOS programs end a file with Ctrl-Z.
    rest = rest.removesuffix(b"\x1a")
    if rest:
        yield _line_feeds(rest + b"\n")


def _line_feeds(block: bytes) -> bytes:
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def _is_utf8(block: bytes) -> bool:
    """Arrow tells without making a copy."""
    offsets = pa.py_buffer(np.array([0, len(block)], np.int32))
    try:
        pa.Array.from_buffers(pa.string(), 1, [None, offsets, pa.py_buffer(block)]).validate(
            full=True
        )
    except pa.ArrowInvalid:
        return False
    return True


def _count_lines(block: bytes) -> int:
    """In pieces that stay in the processor's cache, which is several times quicker."""
    pieces = np.array_split(np.frombuffer(block, np.uint8), len(block) // 2**16 + 1)
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


class _Decoder:
    """The first block that is not ASCII decides the encoding, and the rest must agree."""

    def __init__(
        self, name: str, encoding: str | None, findings: list[Finding], code_page: str | None
    ) -> None:
        self._name = name
        self._encoding = encoding
        self._findings = findings
        self._code_page = code_page
        self._line = 1

    def to_utf8(self, block: bytes) -> bytes:
        if block.isascii():
            converted = block
        elif self._encoding in (None, "utf-8") and _is_utf8(block):
            self._encoding = "utf-8"
            converted = block
        else:
            converted = self._convert(block)
        self._line += _count_lines(block)
        return converted

    def _convert(self, block: bytes) -> bytes:
        if self._code_page and self._encoding == self._code_page:
            return b"".join(_transcode([block], self._name, self._code_page, self._line))
        if self._encoding == "cp1252":
            return self._from_windows(block)
        try:
            block.decode()
        except UnicodeDecodeError as error:
            if self._code_page and not self._encoding:
                self._encoding = self._code_page
                return self._convert(block)
            if self._encoding or _UTF8_SIGNS.search(block):
                fault = "is not UTF-8, which the rest of the file is taken to be"
                raise self._error(block, error.start, "utf-8", fault) from None
            converted = self._from_windows(block)
            self._encoding = "cp1252"
            self._findings.append(read_as_windows(self._place(block, error.start, "cp1252")))
            return converted
        return block

    def _from_windows(self, block: bytes) -> bytes:
        sign = _UTF8_SIGNS.search(block)
        if sign:
            raise self._error(block, sign.start(), "utf-8", "is UTF-8, unlike the lines before")
        fault = "looks like neither UTF-8 nor Windows-1252"
        try:
            text = block.decode("cp1252")
        except UnicodeDecodeError as error:
            raise self._error(block, error.start, "cp1252", fault) from None
        converted = text.encode()
        # Arrow's search is many times quicker than Python's, but counts in bytes.
        odd = pc.find_substring_regex(pa.scalar(text), _UNLIKELY_WESTERN).as_py()
        if odd >= 0:
            raise self._error(block, len(converted[:odd].decode()), "cp1252", fault)
        return converted

    def _error(self, block: bytes, position: int, encoding: str, fault: str) -> InputError:
        place = self._place(block, position, encoding)
        return InputError(f"{self._name}, " + place + f" {fault}. " + _REMEDY)

    def _place(self, block: bytes, position: int, encoding: str) -> Text:
        start = max(block.rfind(b"\n", 0, position) + 1, position - 15)
        around = block[start : position + 15].partition(b"\n")[0].decode(encoding, "replace")
        line = self._line + block.count(b"\n", 0, position)
        return f"line {line:,}, " + quoted_cell(around)
