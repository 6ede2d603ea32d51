"""The cells of an .xlsx workbook.

openpyxl's own reader is not used for them. It drops rows that come out of order, takes Strict Open
XML for an empty workbook, shows a formula or its result but never both, and alters text that holds
"x005F_".
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from tirage_pipeline.tabular.formats.workbooks import (
    NOT_CALCULATED,
    Book,
    SheetRow,
    attributes,
    children,
    elements,
    local,
    padded_digits,
    shown_number,
)

# Writers escape what XML cannot hold, and the underscore. So _x0041_ is no "A": it is text from a
# program that escapes nothing.
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|0020|005F|FFF[EF])_", re.IGNORECASE)
_TRUE = ("1", "true")


class XlsxBook(Book):
    kind = "an Excel workbook"

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        super().__init__(name)
        self._archive = archive
        self._epoch = WINDOWS_EPOCH
        self._recalculates = False
        self._paths: dict[str, str] = {}
        with self.reading():
            self._read_contents()
            self._formats = self._read_formats()
        self._dates = {
            number_format for number_format in self._formats if is_date_format(number_format)
        }

    def rows(self, title: str) -> Iterator[SheetRow]:
        number = 0
        with self._archive.open(self._paths[title]) as file:
            for row in elements(file, "row"):
                number = int(float(row.get("r") or number + 1))
                cells = {}
                column = -1
                for cell in children(row, "c"):
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) - 1 if letters else column + 1
                    value = self._value(cell)
                    if value is not None:
                        cells[column] = value
                yield SheetRow(number, cells)

    def _value(self, cell: Element) -> Any:
        parts = {local(child.tag): child for child in cell}
        kind = cell.get("t", "n")
        if "is" in parts:
            return _text(parts["is"])
        saved = parts["v"].text if "v" in parts else None
        if "f" in parts:
            # A program that writes a formula leaves its result out, or puts 0 and asks for a
            # calculation when the workbook is opened.
            is_empty_text = kind == "str" and "v" in parts
            if (not saved and not is_empty_text) or (self._recalculates and saved in (None, "0")):
                return NOT_CALCULATED
        if not saved:
            return None
        if kind == "s":
            return self._shared_texts[int(saved)]
        if kind == "n":
            return self._number(saved, int(cell.get("s") or 0))
        if kind == "b":
            return saved in _TRUE
        return from_ISO8601(saved) if kind == "d" else _unescaped(saved)

    def _number(self, saved: str, style: int) -> Any:
        number = int(saved) if saved.isdecimal() else float(saved)
        number_format = self._formats[style] if style < len(self._formats) else "General"
        if number_format not in self._dates:
            return shown_number(number, padded_digits(number_format))
        try:
            return from_excel(number, self._epoch, timedelta=is_timedelta_format(number_format))
        except (OverflowError, ValueError):
            return "#VALUE!"

    @cached_property
    def _shared_texts(self) -> list[str]:
        with self._archive.open(self._related["sharedStrings"]) as file:
            return [_text(item) for item in elements(file, "si")]

    def _read_contents(self) -> None:
        names = self._archive.namelist()
        path = next(name for name in names if re.search(r"workbook\d*\.xml$", name))
        folder, file_name = posixpath.split(path)
        by_lower_case = {name.lower(): name for name in names}
        self._related = {kind: f"xl/{kind}.xml" for kind in ("sharedStrings", "styles")}
        worksheets = {}
        for link in self._parse(posixpath.join(folder, "_rels", f"{file_name}.rels")):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            target = by_lower_case.get(target.lower(), target)
            kind = link.attrib["Type"].rpartition("/")[2]
            self._related[kind] = target
            if kind == "worksheet":
                worksheets[link.attrib["Id"]] = target
        for element in self._parse(path).iter():
            tag = local(element.tag)
            keys = attributes(element)
            if tag == "sheet" and keys.get("id") in worksheets:
                self.sheets[keys["name"]] = keys.get("state", "visible") == "visible"
                self._paths[keys["name"]] = worksheets[keys["id"]]
            elif tag == "workbookPr" and keys.get("date1904") in _TRUE:
                self._epoch = MAC_EPOCH
            elif tag == "calcPr":
                self._recalculates = keys.get("fullCalcOnLoad") in _TRUE

    def _read_formats(self) -> list[str]:
        """The number format of each style."""
        if self._related.get("styles") not in self._archive.namelist():
            return []
        styles = self._parse(self._related["styles"])
        formats = dict(BUILTIN_FORMATS)
        for group in children(styles, "numFmts"):
            formats |= {int(own.attrib["numFmtId"]): own.get("formatCode", "") for own in group}
        return [
            formats.get(int(style.get("numFmtId", 0)), "General")
            for group in children(styles, "cellXfs")
            for style in group
        ]

    def _parse(self, path: str) -> Element:
        return fromstring(self._archive.read(path))


def _text(item: Element) -> str:
    """Plain text, or its runs in several fonts; not the phonetic guide beside them."""
    runs = [item, *children(item, "r")]
    return "".join(_unescaped(text.text or "") for run in runs for text in children(run, "t"))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
