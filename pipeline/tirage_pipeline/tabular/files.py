"""A file that is open for reading, on disk or inside an archive, and what kind of file it is.

The kind is told from the first bytes, whatever the name ends in, since exports are often misnamed.
A kind that Tirage cannot read is refused by its name, with the way to convert it.
"""

import gzip
import io
import lzma
import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import IO

from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.findings import (
    Text,
    Words,
    option,
    private,
)
from tirage_schemas.limits import MAX_UNPACKED_BYTES, check_unpacked
from tirage_schemas.words import quoted, suggestion

_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


class Allowance:
    """How many bytes one file on disk may unpack to, all the layers inside it taken together.

    This keeps a small archive that unpacks without end from filling the memory or the disk.
    """

    def __init__(self, name: str, packed: int | None) -> None:
        self._name = name
        self._packed = packed  # None for a pipe.
        self._unpacked = 0

    def spend(self, size: int) -> None:
        self._unpacked += size
        packed = self._unpacked if self._packed is None else self._packed
        check_unpacked(self._name, self._unpacked, packed, MAX_UNPACKED_BYTES)


@dataclass
class OpenedFile:
    name: str
    stream: io.BufferedReader
    allowance: Allowance
    # The bytes of a small file in the same folder, by name; None if there is none.
    beside: Callable[[str], bytes | None]
    # None inside an archive, and for a pipe.
    path: Path | None = None

    def companion(self, suffix: str) -> bytes | None:
        """The file of the same name with another ending, such as a dBase table's ".cpg"."""
        stem = Path(self.name).stem
        return self.beside(stem + suffix) or self.beside(stem + suffix.upper())

    @contextmanager
    def seekable(self) -> Iterator[IO[bytes]]:
        """The file itself if it is on disk, or else a copy that has no name."""
        if self.path:
            yield self.stream
            return
        with tempfile.TemporaryFile() as copy:
            self._copy_to(copy)
            yield copy

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """For a library that needs a path. A copy gets a name of ours, in a private folder."""
        if self.path:
            yield self.path
            return
        with tempfile.TemporaryDirectory(prefix="tirage-") as folder:
            with Path(folder, "part").open("wb") as copy:
                self._copy_to(copy)
            yield Path(folder, "part")

    def _copy_to(self, copy: IO[bytes]) -> None:
        try:
            with unpacking(self.name):
                shutil.copyfileobj(self.stream, copy)
            copy.seek(0)
        except OSError as error:
            raise TirageError(
                f"Cannot copy {self.name} to a temporary file: {error.strerror or error}. "
                "Make room, or set TMPDIR to a folder that has some."
            ) from None


@contextmanager
def open_path(path: Path, name: str) -> Iterator[OpenedFile]:
    def beside(other: str) -> bytes | None:
        try:
            return path.with_name(other).read_bytes()
        except (OSError, ValueError):
            return None

    try:
        stream = path.open("rb")
    except FileNotFoundError:
        others = (other.name for other in path.parent.glob("*"))
        raise InputError(f"There is no file {path}.{suggestion(path.name, others)}") from None
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from None
    with stream:
        if path.is_file():
            yield OpenedFile(name, stream, Allowance(name, path.stat().st_size), beside, path)
        else:
            yield OpenedFile(name, stream, Allowance(name, None), beside)


@contextmanager
def unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(
            f"{name} is damaged or was cut short"
            + private(f" ({error})", instead="")
            + ". Copy or export it again."
        ) from None


def unreadable(name: str, kind: str, error: Exception, remedy: Words) -> InputError:
    """For a file that a format's library gives up on. Its complaint may quote the file's bytes."""
    complaint = private(f" ({quoted(str(error), 100)})", instead="")
    return InputError(f"{name} cannot be read as {kind}" + complaint + ". " + remedy)


def storable(name: str) -> str:
    """A file's name with "?" for invalid UTF-8 and control characters, which no store takes."""
    text = name.encode(errors="replace").decode()
    return "".join("?" if character < " " else character for character in text)


START_BYTES = 1024


class Format(Enum):
    TEXT = auto()
    GZIP = auto()
    ZIP = auto()
    PARQUET = auto()
    XLSX = auto()
    XLS = auto()
    ODS = auto()
    DBASE = auto()
    GEOPACKAGE = auto()
    STATA = auto()
    SPSS = auto()
    SPSS_PORTABLE = auto()
    SAS = auto()
    SAS_TRANSPORT = auto()


_SAS_MARK = rb"\x00{12}\xc2\xea\x81"
_READ = {
    rb"\x1f\x8b": Format.GZIP,
    rb"PK(\x03\x04|\x05\x06)": Format.ZIP,
    rb"PAR1(\x15|\Z)": Format.PARQUET,
    rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00\x00": Format.XLS,
    rb"SQLite format 3\x00.{52}(GPKG|GP1[01])": Format.GEOPACKAGE,
    # Before Stata 13: the release, the byte order, then 1 and 0.
    rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\x00": Format.STATA,
    rb"\$FL[23]@": Format.SPSS,
    rb".{0,200}ASCII SPSS PORT FILE": Format.SPSS_PORTABLE,
    _SAS_MARK + rb"\x60": Format.SAS,
    rb"HEADER RECORD\*{7}LIB": Format.SAS_TRANSPORT,
}
_EXPORT = "Export its rows as CSV"
_REPACK = "Unpack it, or pack it with gzip or zip"
_NOT_READ: dict[bytes, Words] = {
    rb"SQLite format 3": Text(
        "a SQLite database. Read it with ",
        option("source"),
        " sqlite:///FILE ",
        option("table"),
        " TABLE",
    ),
    rb".{8}DUCK.\x00": f"a DuckDB database. {_EXPORT}, or read it with " + option("source"),
    rb"\x00\x01\x00\x00Standard (Jet|ACE) DB": f"an Access database. {_EXPORT}",
    rb"PGDMP\x01": "a PostgreSQL dump. Restore it, then read it with " + option("source"),
    rb"%PDF-": "a PDF document. Ask for the rows as CSV",
    rb"BZh[1-9]1AY&SY": f"packed with bzip2. {_REPACK}",
    rb"\xfd7zXZ": f"packed with xz. {_REPACK}",
    rb"\x28\xb5\x2f\xfd": f"packed with Zstandard. {_REPACK}",
    rb"\x04\x22\x4d\x18": f"packed with LZ4. {_REPACK}",
    rb"7z\xbc\xaf": "a 7-Zip archive. Unpack it, and name its folder",
    rb"Rar!\x1a": "a RAR archive. Unpack it, and name its folder",
    rb".{257}ustar(\x00|  \x00)": "a tar archive. Unpack it, and name its folder",
    rb"\x00\x00\x27\x0a": "the geometry of a shapefile. Name the .dbf file beside it",
    rb"fgb\x03": f"a FlatGeobuf file. {_EXPORT} or as a GeoPackage",
    rb"\x00\x00\x00.\x0a\x09OSMHeader": f"an OpenStreetMap extract. {_EXPORT}",
    rb"ARROW1\x00|FEA1\x00": "an Arrow (Feather) file. Save it as Parquet",
    rb"ORC[\x00\x0a\x11]": "an ORC file. Save it as Parquet",
    rb"Obj\x01": "an Avro file. Save it as Parquet",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"RD[XAB][23]\n|X\n\x00\x00\x00": f"a file of R objects. {_EXPORT}",
    rb"\x80[\x02-\x05]": f"a Python pickle. {_EXPORT}",
    _SAS_MARK + rb"\x63": "a SAS catalogue of formats. Name the .sas7bdat file beside it",
    rb"\*\*COMPRESSED\*\*": "a SAS CPORT file. Save it as .sas7bdat or .xpt",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image. Ask for the rows as CSV",
    rb"\x7fELF|MZ\x90\x00": "a program. Check the file's name",
    rb"\{\\rtf": "a text document (RTF). Ask for the rows as CSV",
}
_NOT_ROWS = {
    r"(?i)\s*<(!doctype html|html|table)": (
        "a web page. If it was downloaded, the download may have failed. If Excel opens it, "
        "save it there as .xlsx"
    ),
    r"\s*<\?xml": f"an XML document. {_EXPORT}",
    r'\s*(\[\s*)?\{\s*("|\Z)|\s*\[\s*\Z': f"a JSON document. {_EXPORT}",
    r"version \S+git-lfs": "a pointer of Git LFS. Fetch the file itself with git lfs pull",
}
_DOCUMENTS = {
    "word/document.xml": "a Word document. Ask for the rows as CSV",
    "ppt/presentation.xml": "a PowerPoint presentation. Ask for the rows as CSV",
    "xl/workbook.bin": "a binary Excel workbook (.xlsb). Save it as .xlsx",
    "Index/Document.iwa": f"a document of Apple Numbers or Pages. {_EXPORT}",
}
_DBASE_VERSIONS = b"\x02\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb"


def identify(name: str, start: bytes, encoding: str | None = None) -> Format:
    """A binary format that is not read is refused by its name. An `encoding` vouches for text."""
    for mark, found in _READ.items():
        if re.match(mark, start, re.DOTALL):
            return found
    for mark, what in _NOT_READ.items():
        if re.match(mark, start, re.DOTALL):
            raise InputError(f"{name} is " + what + ".")
    if _is_dbase(start):
        return Format.DBASE
    if encoding is None and _is_binary(start):
        raise unknown_binary(name)
    return Format.TEXT


def unknown_binary(name: str) -> InputError:
    return InputError(
        f"{name} is a binary file of a kind that Tirage does not know. Export its rows as CSV. "
        "If it is text after all, save it as UTF-8, or " + option("encoding", "pass") + "."
    )


def identify_zip(name: str, members: Sequence[str], mimetype: bytes) -> Format:
    """Workbooks and documents are zip archives too."""
    if any(re.search(r"workbook\d*\.xml$", member) for member in members):
        return Format.XLSX
    if b"opendocument.spreadsheet" in mimetype:
        return Format.ODS
    if b"opendocument" in mimetype:
        raise InputError(f"{name} is a document, not a spreadsheet. Ask for the rows as CSV.")
    for member, what in _DOCUMENTS.items():
        if member in members:
            raise InputError(f"{name} is {what}.")
    return Format.ZIP


def refuse_other_text(name: str, first_line: str) -> None:
    """For text in which no header was found: name it, if it is a kind that holds no rows."""
    for mark, what in _NOT_ROWS.items():
        if re.match(mark, first_line):
            raise InputError(f"{name} is {what}.")


def _is_binary(start: bytes) -> bool:
    """Whether the bytes hold more kinds of control character than a text file would.

    UTF-16 and UTF-32 are exempt, since any byte may occur in them. They are known by their mark, or
    by the zero bytes that pad each Latin letter.
    """
    is_wide = start.startswith((b"\xff\xfe", b"\xfe\xff")) or start.count(0) > len(start) / 4
    controls = re.findall(rb"[\x01-\x08\x0e-\x19]", start)
    return not is_wide and len(set(controls)) > 5


def _is_dbase(start: bytes) -> bool:
    """dBase has no mark of its own, but a version, a date, and a first field with a type."""
    if len(start) < 65 or start[0] not in _DBASE_VERSIONS:
        return False
    month, day, _, header_bytes = struct.unpack("<BBLH", start[2:10])
    is_field = start[42] == 0 and start[43] in b"CNFDLMIBTY"
    return month <= 12 and day <= 31 and header_bytes >= 65 and is_field and start[12:14] == b"\0\0"
