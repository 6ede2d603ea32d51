"""The cells of an OpenDocument spreadsheet.

The libraries for this format either hold the whole document in memory, or give 1004 for a cell
shown as 01004. The file has both the value and the text shown, so it is streamed here.
"""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element

from tirage_pipeline.tabular.formats.workbooks import (
    NOT_CALCULATED,
    Book,
    SheetRow,
    attributes,
    children,
    elements,
    local,
    shown_number,
)
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_CELL_BYTES, check_columns

_OFFICE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_SPACING = {"tab": "\t", "line-break": "\n"}


class OdsBook(Book):
    kind = "an OpenDocument spreadsheet"

    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        super().__init__(name)
        self._archive = archive
        with self.reading():
            manifest = "META-INF/manifest.xml"
            if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
                raise InputError(f"{name} is protected by a password. Save a copy without one.")
            self._read_titles()

    def rows(self, title: str) -> Iterator[SheetRow]:
        inside = False
        number = 1
        with self._archive.open("content.xml") as file:
            for element in elements(file, "table-row", ["table"]):
                if local(element.tag) == "table":
                    if inside:
                        return
                    inside = attributes(element).get("name") == title
                elif inside:
                    # Rows that are alike are written once, with their count.
                    count = int(attributes(element).get("number-rows-repeated", 1))
                    cells = self._cells(element)
                    if cells:
                        yield from (SheetRow(number + copy, cells) for copy in range(count))
                    number += count

    def _read_titles(self) -> None:
        hidden_styles = set()
        style = None
        with self._archive.open("content.xml") as file:
            for element in elements(file, "table-row", ["table", "style", "table-properties"]):
                tag = local(element.tag)
                keys = attributes(element)
                if tag == "style":
                    style = keys.get("name")
                elif tag == "table-properties" and keys.get("display") == "false":
                    hidden_styles.add(style)
                elif tag == "table" and "name" in keys:
                    self.sheets[keys["name"]] = keys.get("style-name", "") not in hidden_styles

    def _cells(self, row: Element) -> dict[int, Any]:
        cells: dict[int, Any] = {}
        column = 0
        for cell in row:
            keys = attributes(cell)
            count = int(keys.get("number-columns-repeated", 1))
            value = _value(cell, keys)
            if value is not None:
                check_columns(self.name, column + count)
                cells |= dict.fromkeys(range(column, column + count), value)
            column += count
        return cells


def _value(cell: Element, keys: dict[str, str]) -> Any:
    kind = cell.get(_OFFICE_TYPE)
    paragraphs = children(cell, "p")
    shown = "\n".join(map(_text, paragraphs))
    if keys.get("value-type") == "error":
        return shown if shown.startswith("#") else "#VALUE!"
    if "formula" in keys and not paragraphs and keys.get("value", "0") == "0":
        has_result = {"string-value", "date-value", "boolean-value"} & keys.keys()
        if not has_result:
            return NOT_CALCULATED
    if kind in ("float", "percentage", "currency") and "value" in keys:
        is_padded = re.fullmatch(r"0\d[\d \-]*", shown)
        digits = sum(map(str.isdigit, shown)) if is_padded else 0
        return shown_number(float(keys["value"]), digits)
    if kind == "date":
        return datetime.fromisoformat(keys["date-value"])
    if kind == "boolean":
        return keys["boolean-value"] == "true"
    return keys.get("string-value") or shown or None


def _text(element: Element) -> str:
    pieces = [element.text or ""]
    for child in element:
        tag = local(child.tag)
        if tag == "s":
            pieces.append(" " * min(int(attributes(child).get("c", 1)), MAX_CELL_BYTES // 1000))
        elif tag != "annotation":
            pieces.append(_SPACING.get(tag) or _text(child))
        pieces.append(child.tail or "")
    return "".join(pieces)
