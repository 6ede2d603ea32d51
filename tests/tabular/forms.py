"""Write one table, a header and then rows, in each of the formats that are read."""

import csv
import gzip
import io
import sqlite3
import zipfile
from contextlib import closing
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import pandas as pd
import pyarrow as pa
import pyreadstat
import shapefile
import xlwt

from tirage_pipeline.frames.register import load_register, validate_register
from tirage_pipeline.tabular.columns import ColumnReader
from tirage_pipeline.tabular.ids import join_id
from tirage_schemas.errors import InputError

HEADER = ["address_id", "municipality", "dwellings"]
_OPEN_DOCUMENT = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)


def addresses(prefix="A", municipality="01004"):
    """20 addresses with 50 dwellings."""
    return [[f"{prefix}{number:02}", municipality, number % 4 + 1] for number in range(20)]


def short(rows):
    return sorted(map(tuple, rows))


def as_text(table, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(table)
    return text.getvalue()


def write_csv(path, table, delimiter=",", encoding="utf-8"):
    path.write_bytes(as_text(table, delimiter).encode(encoding))
    return path


def write_gzip(path, table):
    path.write_bytes(gzip.compress(as_text(table).encode()))
    return path


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content.read_bytes() if hasattr(content, "stem") else content)
    return path


def write_xlsx(path, table, **more_sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in {"first": table, **more_sheets}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_xls(path, table, formats=(), **more_sheets):
    """`formats` are the number formats of the first columns."""
    book = xlwt.Workbook()
    styles = [xlwt.easyxf(num_format_str=number_format) for number_format in formats]
    for title, rows in {"first": table, **more_sheets}.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(number, column, value, *styles[column : column + 1])
    book.save(path)
    return path


def ods_row(row):
    """A value that starts with "<" is a cell's own XML."""

    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if str(value).startswith("<"):
            return value
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    if isinstance(row, str):
        return row
    return f"<table:table-row>{''.join(map(cell, row))}</table:table-row>"


def write_ods(path, table, **more_sheets):
    sheets = "".join(
        f"<table:table table:name={quoteattr(title)} table:style-name={quoteattr(title)}>"
        f"{''.join(map(ods_row, rows))}</table:table>"
        for title, rows in {"first": table, **more_sheets}.items()
    )
    content = (
        f"<office:document-content {_OPEN_DOCUMENT}><office:automatic-styles>"
        '<style:style style:name="hidden"><style:table-properties table:display="false"/>'
        "</style:style></office:automatic-styles><office:body>"
        f"<office:spreadsheet>{sheets}</office:spreadsheet></office:body></office:document-content>"
    )
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return write_zip(path, {"mimetype": mimetype, "content.xml": content})


def write_dbase(path, table, encoding="utf-8"):
    """Names have ten letters at most."""
    with path.open("w+b") as file, shapefile.DbfWriter(file, encoding=encoding) as writer:
        for header, column in zip(table[0], zip(*table[1:], strict=True), strict=True):
            writer.field(header, *(("N", 9) if isinstance(column[0], int) else ("C", 40)))
        for row in table[1:]:
            writer.record(*("" if value is None else value for value in row))
    return path


def write_geopackage(path, table, **more_layers):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"PRAGMA application_id = {int.from_bytes(b'GPKG')}")
        database.execute("CREATE TABLE gpkg_contents (table_name TEXT, data_type TEXT)")
        for title, rows in {"first": table, **more_layers}.items():
            database.execute("INSERT INTO gpkg_contents VALUES (?, 'features')", [title])
            database.execute(f"CREATE TABLE {title} (geom BLOB, {', '.join(rows[0])})")
            marks = ", ?" * len(rows[0])
            database.executemany(f"INSERT INTO {title} VALUES (x'4750ff00'{marks})", rows[1:])
    return path


def data_frame(table):
    return pd.DataFrame(table[1:], columns=table[0])


def write_parquet(path, table):
    data_frame(table).to_parquet(path)
    return path


def _statistics_writer(function):
    def write(path, table, **more):
        function(data_frame(table), str(path), **more)
        return path

    return write


write_stata = _statistics_writer(pyreadstat.write_dta)
write_spss = _statistics_writer(pyreadstat.write_sav)
write_sas_transport = _statistics_writer(pyreadstat.write_xport)
write_spss_portable = _statistics_writer(pyreadstat.write_por)

WRITERS = {
    "csv": write_csv,
    "csv.gz": write_gzip,
    "xlsx": write_xlsx,
    "xls": write_xls,
    "ods": write_ods,
    "dbf": write_dbase,
    "gpkg": write_geopackage,
    "parquet": write_parquet,
    "dta": write_stata,
    "sav": write_spss,
    "xpt": write_sas_transport,
}


def read_columns(raw, columns):
    """A whole source as one table: a column for each role, and `line`."""
    reader = ColumnReader(raw, columns)
    schema = pa.schema([*((role, pa.string()) for role in reader.headers), ("line", pa.int64())])
    batches = []
    for chunk in reader.chunks():
        if chunk.misshapen.null_count < len(chunk.lines):
            raise InputError(f"{raw.name} has a row with more or fewer cells than the header.")
        batches.append(pa.record_batch([*map(join_id, chunk.parts.values()), chunk.lines], schema))
    return pa.Table.from_batches(batches, schema).combine_chunks()


def read_register(raw, design, skip_invalid=False):
    with load_register(raw, design) as loaded:
        return validate_register(loaded, skip_invalid=skip_invalid)
