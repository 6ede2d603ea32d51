"""A file that is open for reading, on disk or inside an archive."""

import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.limits import MAX_UNPACKED_BYTES, check_unpacked
from tirage_schemas.words import suggestion

_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile)


class Allowance:
    """What one file on disk may unpack to, all the layers inside it taken together."""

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
            f"{name} is damaged or was cut short ({error}). Copy or export it again.",
            public=f"{name} is damaged or was cut short.",
        ) from None


def storable(name: str) -> str:
    """A file's name may be no UTF-8, or hold controls, and could then not be stored or shown."""
    text = name.encode(errors="replace").decode()
    return "".join("?" if character < " " else character for character in text)
