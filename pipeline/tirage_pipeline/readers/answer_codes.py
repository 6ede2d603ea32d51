"""The codes that stand for no answer, or for a question that does not apply."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.raw import Codebook
from tirage_sampling.arrays import Floats
from tirage_schemas.errors import InputError
from tirage_schemas.text import mask_of
from tirage_schemas.words import listing, quoted

BLANK = "blank"
"""What a user writes for an empty cell."""

_NINES = [int("9" * length + last) for length in range(1, 12) for last in "789"]
_REPEATED = [int(digit * length) for digit in "78" for length in range(2, 12)]
# What questionnaires and statistics programs commonly use.
_LIKELY = np.array([*_NINES, *_REPEATED, *(-n for n in [*range(1, 10), 66, *_NINES, *_REPEATED])])
# A run of nines is taken for a code where it is this many times the largest other value.
_FAR_ABOVE = 3


class Declaration(NamedTuple):
    column: str | None
    """None for every column."""
    code: str


def declarations(flag: str, given: Iterable[object]) -> list[Declaration]:
    """Parse CODE and COLUMN=CODE."""
    found = []
    for text in map(str, given):
        column, is_named, code = text.partition("=")
        code = code if is_named else column
        if re.fullmatch(r"-?\d+(,-?\d+)+", code):
            raise InputError(
                f"{flag} takes one code at a time, not {quoted(code)}. Put spaces between codes, "
                "and write a decimal with a point."
            )
        found.append(Declaration(column.strip() if is_named else None, code.strip() or BLANK))
    return found


class CodeSet:
    """The codes declared for one column. They match as text in any case, by value, or by label."""

    def __init__(self, declared: Sequence[Declaration], name: str, codebook: Codebook) -> None:
        own = [d.code for d in declared if d.column is None or fold(d.column) == fold(name)]
        words = {code.lower().replace("−", "-") for code in own}
        words |= {code.lower() for code, text in codebook.labels.items() if text.lower() in words}
        self.has_blank = BLANK in words
        self._words = pa.array(sorted(words), pa.string())
        self._values = [float(word) for word in words if re.fullmatch(r"[-+]?\d+(\.\d*)?", word)]

    def matches(self, cells: pa.Array, values: Floats | None = None) -> NDArray[np.bool_]:
        """`values` are the cells as numbers. Codes read as text keep their leading zeros."""
        if not len(self._words):
            return np.zeros(len(cells), np.bool_)
        found = mask_of(pc.is_in(pc.utf8_lower(cells), self._words))
        if values is None:
            found |= mask_of(pc.is_in(without_zero_decimals(cells), self._words))
        else:
            found |= np.isin(values, self._values)
        return found | mask_of(cells.is_null()) if self.has_blank else found


class Codes(NamedTuple):
    missing: Sequence[Declaration] = ()
    not_applicable: Sequence[Declaration] = ()

    def unused(self, names: Iterable[str]) -> list[str]:
        """Warnings of the declarations for a column that is not among those read."""
        read = set(map(fold, names))
        columns = {d.column for d in [*self.missing, *self.not_applicable] if d.column}
        if not (unknown := sorted(column for column in columns if fold(column) not in read)):
            return []
        return [f"Codes are declared for {listing(map(quoted, unknown))}, which is not read here."]


class LikelyCodes:
    """Watches a column of numbers for values that stand apart as codes do."""

    def __init__(self) -> None:
        self._seen: set[float] = set()
        self._lowest = np.inf
        self._highest = -np.inf

    def observe(self, values: Floats) -> None:
        values = values[np.isfinite(values)]
        is_likely = np.isin(values, _LIKELY)
        self._seen.update(values[is_likely].tolist())
        self._lowest = values[~is_likely].min(initial=self._lowest)
        self._highest = values[~is_likely].max(initial=self._highest)

    def found(self) -> list[str]:
        below = [value for value in self._seen if value < 0 <= self._lowest]
        above = [value for value in self._seen if value > _FAR_ABOVE * max(self._highest, 0)]
        return [str(int(value)) for value in sorted(below + above)]


def undeclared(name: str, codes: Sequence[str], treated: str) -> str:
    """The warning for cells that look like codes, with the flag that declares them."""
    flags = " ".join(f"{name}={code}" for code in codes)
    flags = flags if re.fullmatch(r"[\w=. -]+", flags) and " " not in name else "COLUMN=CODE"
    return (
        f"Column {quoted(name)} has {listing(map(quoted, codes))}, {treated}. If that stands for "
        f"no answer, pass --missing {flags}; for a question that does not apply, --not-applicable."
    )


def without_zero_decimals(cells: pa.Array) -> pa.Array:
    """Write 1 for 1.0, as a program may save a code. 1.000 may be a thousand, so it stays."""
    return pc.replace_substring_regex(cells, r"^(-?\d+)[.,]00?$", r"\1")
