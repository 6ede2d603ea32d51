"""Open a file with the reader that its format calls for.

Readers are imported when they are needed: most are slow to import, and most files need none.
"""

import gzip
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, NamedTuple

from tirage_pipeline.tabular.files import (
    START_BYTES,
    Format,
    OpenedFile,
    identify,
    identify_zip,
    unpacking,
)
from tirage_pipeline.tabular.raw import RawTable
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_WORKBOOK_BYTES, check_unpacked

BLOCK_BYTES = 8 * 2**20


class Contents(NamedTuple):
    """A table, or one for each sheet where several are asked for; or else an archive."""

    tables: list[RawTable]
    archive: zipfile.ZipFile | None = None


@contextmanager
def open_contents(
    file: OpenedFile, options: ReadOptions, *, among_others: bool = False
) -> Iterator[Contents]:
    with unpacking(file.name):
        found = identify(file.name, file.stream.peek(START_BYTES)[:START_BYTES], options.encoding)
    if found in (Format.TEXT, Format.GZIP):
        pieces = _unpacked(file) if found is Format.GZIP else _pieces(file.name, file.stream)
        yield Contents([_text_table(file.name, pieces, options, among_others)])
    elif found is Format.GEOPACKAGE:
        from tirage_pipeline.tabular.formats.geopackage import open_layers

        with file.on_disk() as path, open_layers(file.name, path, options) as layers:
            yield Contents(layers)
    else:
        with file.seekable() as stream, ExitStack() as cleanup:
            if found is Format.ZIP:
                with unpacking(file.name):
                    archive = cleanup.enter_context(zipfile.ZipFile(stream))
                yield _zip_contents(file, archive, stream.seek(0, 2), options)
            else:
                yield Contents(_binary_tables(file, stream, found, options))


def _text_table(
    name: str, pieces: Iterator[bytes], options: ReadOptions, among_others: bool
) -> RawTable:
    from tirage_pipeline.tabular.formats.csv import CsvFile
    from tirage_pipeline.tabular.formats.fixed_width import FixedWidthFile

    reader = FixedWidthFile if options.widths else CsvFile
    return reader(name, pieces, options, among_others)


def _binary_tables(
    file: OpenedFile, stream: IO[bytes], found: Format, options: ReadOptions
) -> list[RawTable]:
    if found is Format.PARQUET:
        from tirage_pipeline.tabular.formats.parquet import ParquetFile

        return [ParquetFile(file.name, stream, options, file.allowance)]
    if found is Format.XLS:
        from tirage_pipeline.tabular.formats.workbooks import sheet_tables
        from tirage_pipeline.tabular.formats.xls import XlsBook

        return sheet_tables(XlsBook(file.name, stream), options)
    if found is Format.DBASE:
        from tirage_pipeline.tabular.formats.dbase import DbaseFile

        return [DbaseFile(file.name, stream, options, file.companion(".cpg"))]
    from tirage_pipeline.tabular.formats.statistics import StatisticsFile

    return [StatisticsFile(file, stream, found, options)]


def _zip_contents(
    file: OpenedFile, archive: zipfile.ZipFile, packed: int, options: ReadOptions
) -> Contents:
    members = archive.namelist()
    mimetype = b""
    if "mimetype" in members:
        with unpacking(file.name), archive.open("mimetype") as member:
            mimetype = member.read(100)
    found = identify_zip(file.name, members, mimetype)
    if found is Format.ZIP:
        return Contents([], archive)

    from tirage_pipeline.tabular.formats.ods import OdsBook
    from tirage_pipeline.tabular.formats.workbooks import sheet_tables
    from tirage_pipeline.tabular.formats.xlsx import XlsxBook

    unpacked = sum(member.file_size for member in archive.infolist())
    check_unpacked(file.name, unpacked, packed, MAX_WORKBOOK_BYTES)
    file.allowance.spend(unpacked)
    book = XlsxBook(file.name, archive) if found is Format.XLSX else OdsBook(file.name, archive)
    return Contents(sheet_tables(book, options))


def _pieces(name: str, stream: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    with unpacking(name):
        while piece := stream.read(BLOCK_BYTES):
            yield piece


def _unpacked(file: OpenedFile) -> Iterator[bytes]:
    with gzip.GzipFile(fileobj=file.stream) as stream:
        for number, piece in enumerate(_pieces(file.name, stream)):
            if number == 0 and identify(file.name, piece[:START_BYTES]) is not Format.TEXT:
                raise InputError(f"{file.name} holds something other than text. Unpack it first.")
            file.allowance.spend(len(piece))
            yield piece
