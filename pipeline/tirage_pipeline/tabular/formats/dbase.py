"""Read a dBase table, such as the attributes of a shapefile."""

import codecs
import re
import struct
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

import shapefile

from tirage_pipeline.tabular.files import unreadable
from tirage_pipeline.tabular.formats.decoding import read_as_windows, utf8_blocks
from tirage_pipeline.tabular.formats.typed import TypedTable
from tirage_pipeline.tabular.raw import Values
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.findings import (
    Finding,
)
from tirage_schemas.words import quoted_cell

_CHUNK_ROWS = 50_000
# Byte 29 names the code page. Most programs write 0x03 or 0x57 whatever the text is.
_CODE_PAGES = {
    0x01: "cp437",
    0x02: "cp850",
    0x0D: "cp437",
    0x0E: "cp850",
    0x10: "cp850",
    0x13: "cp932",
    0x4D: "cp936",
    0x4E: "cp949",
    0x4F: "cp950",
    0x64: "cp852",
    0x65: "cp866",
    0x66: "cp865",
    0xC8: "cp1250",
    0xC9: "cp1251",
    0xCA: "cp1254",
    0xCB: "cp1253",
}


class DbaseFile(TypedTable):
    """Text is taken byte for byte, then decoded as a text file's is."""

    unit = "record"

    def __init__(
        self, name: str, file: IO[bytes], options: ReadOptions, code_page: bytes | None
    ) -> None:
        super().__init__(name, options)
        self._file = file
        start = file.read(32)
        records, header_bytes, record_bytes = struct.unpack("<LHH", start[4:12])
        if file.seek(0, 2) < header_bytes + records * record_bytes:
            raise InputError(f"{name} is a dBase table that was cut short. Copy it again.")
        self._encoding = options.encoding or _named(code_page) or _CODE_PAGES.get(start[29])
        with self._reading():
            fields = self._open().data_fields
        # A memo field holds only a block's number, in another file.
        self._fields = [field for field in fields if field.field_type != "M"]
        if len(self._fields) < len(fields):
            self.note(
                "memo_fields", "Its memo fields cannot be read. Export it as CSV to use them."
            )
        self.headers = self._decoded([field.name for field in self._fields])

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]:
        fields = [self._fields[position] for position in positions]
        names = [field.name for field in fields]
        done = 0
        with self._reading():
            reader = self._open()
        while True:
            with self._reading():
                # By number, since the search for empty rows may read the file meanwhile.
                numbers = range(done, min(done + _CHUNK_ROWS, len(reader)))
                if not numbers:
                    return
                found = reader.iterRecords(names, start=numbers.start, stop=numbers.stop)
                records = list(found)
            done = numbers.stop
            if records:
                yield [self._column(field, records) for field in fields]

    def _column(self, field: Any, records: list[Any]) -> Values:
        values = [record[field.name] for record in records]
        return self._decoded(values) if field.field_type == "C" else values

    def _decoded(self, cells: list[str]) -> list[str]:
        if all(map(str.isascii, cells)):
            return cells
        # A line a cell, so the breaks inside a cell travel as another control character.
        lines = "".join(re.sub(r"\r\n?|\n", "\x1e", cell) + "\n" for cell in cells)
        guesses: list[Finding] = []
        blocks = utf8_blocks(iter([lines.encode("latin-1")]), self.name, self._encoding, guesses)
        text = b"".join(blocks).decode()
        if guesses:
            self._encoding = "cp1252"
            example = next(cell for cell in text.split("\n") if not cell.isascii())
            self.findings.append(read_as_windows(quoted_cell(example)))
        return [cell.replace("\x1e", "\n") for cell in text.split("\n")[:-1]]

    def _open(self) -> Any:
        return shapefile.DbfReader(self._file, encoding="latin-1")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """pyshp warns of padding that does no harm, and has no one error for damage."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except (TirageError, MemoryError):
            raise
        except Exception as error:
            raise unreadable(self.name, "a dBase table", error, "Export it as CSV.") from None


def _named(code_page: bytes | None) -> str | None:
    """The encoding in a .cpg file: "UTF-8", "1252", "ANSI 1252" or "88591"."""
    words = (code_page or b"").decode("ascii", "ignore").split()
    if not words:
        return None
    name = re.sub(r"^8859-?", "iso8859-", words[-1])
    try:
        return codecs.lookup(f"cp{name}" if name.isdigit() else name).name
    except (LookupError, ValueError):
        return None
