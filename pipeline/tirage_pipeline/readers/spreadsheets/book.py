"""What the formats of workbooks have in common: titled sheets of numbered rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tirage_pipeline.readers.cells import zero_padded
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.words import quoted

# Stands in a cell for a formula whose result was never saved.
NOT_CALCULATED = object()
# A spreadsheet keeps 15 digits of a number, and writes zeros for the rest.
_INEXACT_FROM = 10**15
# In a number format: a locale, colour or condition; text; an escaped, spacing or filling character.
_NOT_DIGITS = re.compile(r'\[[^\]]*\]|"[^"]*"|[\\_*].')


class SheetRow(NamedTuple):
    number: int
    # The values of the cells that are not empty, by column from 0.
    cells: dict[int, Any]


class Book(ABC):
    # As in "cannot be read as an Excel workbook".
    kind: str
    last_row = 1_048_576

    def __init__(self, name: str) -> None:
        self.name = name
        # Every sheet's title, and whether the sheet is visible.
        self.sheets: dict[str, bool] = {}

    @abstractmethod
    def rows(self, title: str) -> Iterator[SheetRow]:
        """In the order of the file, which need not be that of their numbers."""

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Damage has no one error, in a zip archive, in XML or in xlrd."""
        try:
            yield
        except (TirageError, MemoryError):
            raise
        except Exception as error:
            cause = f"{self.name} cannot be read as {self.kind}"
            raise InputError(
                f"{cause} ({quoted(str(error), 100)}). Open it in a spreadsheet program and save "
                "it again, as .xlsx or CSV.",
                public=f"{cause}.",
            ) from None


def shown_number(number: float, digits: int) -> float | str:
    """A code is what the user sees: 1004 in a format of five `digits` is 01004."""
    if abs(number) >= _INEXACT_FROM:
        return np.format_float_scientific(number, trim="-")
    return zero_padded(number, digits) if digits > 1 else number


@cache
def padded_digits(number_format: str) -> int:
    """How many digits a format such as 00000, 0#### or [$-40C]00000;@ fills with zeros."""
    positive = _NOT_DIGITS.sub("", number_format).partition(";")[0]
    if not re.fullmatch(r"[0#,() \-]+", positive):
        return 0
    return len(re.sub(r"[^0#]", "", positive).lstrip("#"))
