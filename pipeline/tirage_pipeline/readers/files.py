"""Open a file with the reader that its first bytes call for, whatever its name ends in."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tirage_pipeline.readers.csv_file import CsvFile
from tirage_pipeline.readers.raw import RawTable
from tirage_schemas.errors import InputError
from tirage_schemas.limits import check_unpacked
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import suggestion

BLOCK_BYTES = 8 * 2**20

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook. Save it as .xlsx or CSV",
    b"SQLite format 3": "a SQLite database. Read it with --source sqlite:///FILE --table TABLE",
    b"%PDF-": "a PDF document. Export the rows as CSV",
    b"BZh9": "packed with bzip2. Unpack it, or pack it with gzip",
    b"\xfd7zXZ": "packed with xz. Unpack it, or pack it with gzip",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard. Unpack it, or pack it with gzip",
    b"7z\xbc\xaf": "a 7-Zip archive. Unpack it",
}
_GZIP, _ZIP, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"PAR1"


@contextmanager
def open_file(path: str | os.PathLike[str], options: ReadOptions) -> Iterator[RawTable]:
    path = Path(path).expanduser()
    # A name that is not UTF-8 could not be stored or printed as it is.
    name = path.name.encode(errors="replace").decode()
    with _open(path) as file:
        raw = _reader(name, file, options)
        if options.sheet is not None and not hasattr(raw, "sheets"):
            raw.notes.append("The sheet option was not used: this is not an Excel workbook.")
        yield raw


def _open(path: Path) -> io.BufferedReader:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name one file in it.")
    try:
        return path.open("rb")
    except FileNotFoundError:
        beside = (other.name for other in path.parent.glob("*"))
        raise InputError(f"There is no file {path}.{suggestion(path.name, beside)}") from None
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from None


def _reader(name: str, file: io.BufferedReader, options: ReadOptions) -> RawTable:
    start = file.peek(16)
    for mark, what in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise InputError(f"{name} is {what}.")
    # These readers are slow to import, and most files need neither.
    if start.startswith(_ZIP):
        from tirage_pipeline.readers.excel_file import ExcelFile

        return ExcelFile(name, file, options)
    if start.startswith(_PARQUET) and start[4:5] in (b"\x15", b""):
        from tirage_pipeline.readers.typed_tables import ParquetFile

        return ParquetFile(name, file, options)
    if start.startswith(_GZIP):
        return CsvFile(name, _unpacked(name, file), options)
    return CsvFile(name, iter(lambda: file.read(BLOCK_BYTES), b""), options)


def _unpacked(name: str, file: io.BufferedReader) -> Iterator[bytes]:
    size = 0
    try:
        with gzip.GzipFile(fileobj=file) as stream:
            while piece := stream.read(BLOCK_BYTES):
                if not size and piece.startswith((_GZIP, _ZIP, _PARQUET + b"\x15")):
                    raise InputError(f"{name} holds something other than text. Unpack it first.")
                size += len(piece)
                check_unpacked(name, size, file.tell() if file.seekable() else size)
                yield piece
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{name} is damaged or was cut short ({error}). Copy or export it again."
        ) from None
