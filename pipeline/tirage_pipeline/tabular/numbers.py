"""Read numbers as people write them: 12.0, 12,0, 1 306, 1,306.5, 513e3.

Nearly every such text has one meaning. The exception is one mark before exactly three digits
(1,306 or 1.306), which `--decimal` or else the rest of the column must settle. If neither does,
the source is refused, since a wrong guess is off by a factor of a thousand.

`parse_reals` takes a whole column. For a column that comes in chunks, a `NumberColumn` observes
them all, settles the decimal mark, then parses.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import NO_TEXT
from tirage_pipeline.tabular.formats.typed import ArrowTable
from tirage_pipeline.tabular.raw import LINES_A_PART, RawTable
from tirage_sampling.arrays import Floats
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Text,
    option,
    private,
)
from tirage_schemas.text import DASHES, holds, mask_of, text_bytes, text_offsets
from tirage_schemas.words import quoted

_GAP = "[ '’]"
_TWO_MEANINGS = r"^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$"
_OTHER_MARK = {".": ",", ",": "."}
_DECIMAL = option("decimal")


class Numbers(NamedTuple):
    # NaN where the cell is missing (empty or a dash) or invalid.
    values: NDArray[np.float64]
    # True where the cell holds something that is not a finite number.
    invalid: NDArray[np.bool_]


def parse_reals(
    text: pa.Array | pa.ChunkedArray,
    lines: pa.Array | pa.ChunkedArray | NDArray[np.int64],
    raw: RawTable,
    header: str,
    *,
    whole: bool = False,
) -> Numbers:
    """Parse a column from `tabular.columns`. `whole` says that it holds counts.

    An InputError names the first cell whose meaning stays open. A guess goes to `raw.findings`.
    """
    text = text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    column = NumberColumn(raw, header, whole=whole)
    column.observe(text, np.asarray(lines))
    doubt = column.settle()
    if doubt:
        raise InputError(f"{raw.name}: " + doubt)
    return column.parse(text)


@dataclass
class _Evidence:
    """What the cells of a column show, in the parts that have one delimiter."""

    # The marks that some cell can only have as its decimal mark, such as 12,5 or 1,306.25.
    marks_shown: set[str] = field(default_factory=set)
    has_bare_digits: bool = False
    # For each mark, the first line and cell where it could mean either thing.
    open: dict[str, tuple[int, str]] = field(default_factory=dict)

    def observe(self, text: pa.Array, lines: NDArray[np.int64]) -> None:
        if _only_digits(text):
            self.has_bare_digits |= text.null_count < len(text)
            return
        cells = text.unique()
        self.has_bare_digits |= bool(pc.ascii_is_decimal(cells).true_count)
        if not holds(cells, b".,"):
            return
        fits = {mark: mask_of(pc.match_substring_regex(cells, _pattern(mark))) for mark in ".,"}
        two_meanings = cells.filter(pc.match_substring_regex(cells, _TWO_MEANINGS))
        for mark, other in _OTHER_MARK.items():
            if (fits[mark] & ~fits[other]).any():
                self.marks_shown.add(mark)
            with_mark = two_meanings.filter(pc.match_substring(two_meanings, mark))
            if len(with_mark) and mark not in self.open:
                first = int(mask_of(pc.is_in(text, with_mark)).argmax())
                self.open[mark] = int(lines[first]), text[first].as_py()

    def decimal_mark(self, delimiter: str | None, whole: bool) -> str | None:
        """The mark that the cells prove, or else the one that habit makes all but certain."""
        if self.marks_shown:
            return next(iter(self.marks_shown)) if len(self.marks_shown) == 1 else None
        if set(self.open) == {","}:
            # Beside 12 and 7, in a count or a comma-separated file, 1,306 has no decimals.
            return "." if self.has_bare_digits and (whole or delimiter == ",") else None
        # Semicolons come from the places that write 1.306 for a thousand and more.
        return "." if set(self.open) == {"."} and not whole and delimiter != ";" else None


class NumberColumn:
    def __init__(self, raw: RawTable, header: str, *, whole: bool) -> None:
        self._raw = raw
        self._places = raw.places
        self._header = header
        self._whole = whole
        self._decimal: str | None = raw.options.decimal
        # The decimal mark is guessed separately for parts with different delimiters.
        self._by_delimiter: dict[str | None, _Evidence] = defaultdict(_Evidence)
        self._in_doubt = False
        self._delimiters = list(dict.fromkeys(part.delimiter for part in self._places.parts))
        # For each part, the index of its delimiter.
        self._of_part = np.array([self._delimiters.index(p.delimiter) for p in self._places.parts])

    def observe(self, text: pa.Array, lines: NDArray[np.int64]) -> None:
        if self._decimal or not len(text):
            return
        if len(self._delimiters) <= 1:
            self._by_delimiter[self._raw.delimiter].observe(text, lines)
            return
        for index, delimiter in enumerate(self._delimiters):
            rows = self._of_part[lines // LINES_A_PART] == index
            if rows.any():
                self._by_delimiter[delimiter].observe(text.filter(rows), lines[rows])

    @property
    def has_unlikely_comma(self) -> bool:
        """Whether a comma-separated part was taken to have decimal commas, though none is named."""
        seen = self._by_delimiter.get(",")
        return seen is not None and "," in seen.marks_shown

    def settle(self) -> Text | None:
        """Decide on the decimal mark. If nothing does, say so in words for the user."""
        doubted = {key: seen for key, seen in self._by_delimiter.items() if seen.open}
        if not doubted:
            return None
        choices = {seen.decimal_mark(key, self._whole) for key, seen in doubted.items()}
        self._decimal = choices.pop() if len(choices) == 1 else None
        (line, cell), mark = min(
            (first, mark) for seen in doubted.values() for mark, first in seen.open.items()
        )
        shown = private(quoted(cell), instead="a cell")
        place = f"column {quoted(self._header)}, {self._places.describe(line)}: " + shown
        thousands = private(cell.replace(mark, ""), instead="a whole number")
        fraction = private(cell.replace(mark, "."), instead="a number with decimals")
        if self._decimal is None:
            self._in_doubt = True
            return (
                place
                + " may mean "
                + thousands
                + " or have three decimals. Name the decimal mark: "
                + _DECIMAL
                + f' "{_OTHER_MARK[mark]}" for '
                + thousands
                + ", "
                + _DECIMAL
                + f' "{mark}" for '
                + fraction
                + " (or decimal under [input] in the design)."
            )
        if self._decimal != mark or not all(seen.marks_shown for seen in doubted.values()):
            meaning = fraction if self._decimal == mark else thousands
            text = "In " + place + " was read as " + meaning + "; " + _DECIMAL + " changes that."
            self._raw.note("decimal_mark", text)
        return None

    def parse(self, text: pa.Array) -> Numbers:
        if _only_digits(text):
            # Whole numbers parse three times as quickly, but only short ones fit.
            is_short = np.diff(text_offsets(text)).max(initial=0) < 10
            numbers = text.cast(pa.int32()) if is_short else text
            values = numbers.cast(pa.float64()).to_numpy(zero_copy_only=False)
            return Numbers(np.where(np.isinf(values), np.nan, values), np.isinf(values))
        encoded = text.dictionary_encode(null_encoding="encode")
        cells = encoded.dictionary
        indices = encoded.indices.to_numpy()
        first = self._decimal or "."
        plain = _plain(cells, first)
        rest = plain.is_null()
        plain = pc.replace_with_mask(plain, rest, _plain(cells.filter(rest), _OTHER_MARK[first]))
        values = plain.cast(pa.float64()).to_numpy(zero_copy_only=False)
        if self._in_doubt:
            # The source will be refused for the doubt. These cells are not invalid besides.
            values = np.where(mask_of(pc.match_substring_regex(cells, _TWO_MEANINGS)), 1, values)
        missing = mask_of(pc.is_in(cells, pa.array([*DASHES, None])))
        finite = np.isfinite(values)
        return Numbers(np.where(finite, values, np.nan)[indices], (~finite & ~missing)[indices])


def _only_digits(text: pa.Array) -> bool:
    data = text_bytes(text)
    return not len(data) or bool(data.min() >= ord("0") and data.max() <= ord("9"))


def _pattern(decimal: str) -> str:
    """Numbers with this decimal mark, and the other mark or a gap between their thousands."""
    grouped = rf"[1-9]\d{{0,2}}(({_GAP}\d{{3}})+|([{_OTHER_MARK[decimal]}]\d{{3}})+)"
    plain = rf"(\d+([{decimal}]\d*)?|[{decimal}]\d+)([eE][+\-]?\d{{1,3}})?"
    return rf"^[+\-−]?({plain}|{grouped}([{decimal}]\d+)?)$"


def _plain(cells: pa.Array, decimal: str) -> pa.Array:
    """Rewrite as 1306.5 the cells that are numbers with this decimal mark; null for the others."""
    text = pc.if_else(pc.match_substring_regex(cells, _pattern(decimal)), cells, NO_TEXT)
    text = pc.replace_substring_regex(text, rf"{_GAP}|[{_OTHER_MARK[decimal]}]|^\+", "")
    return pc.replace_substring(pc.replace_substring(text, decimal, "."), "−", "-")


_PLAIN_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


# As R, pandas, SQL and spreadsheets write a missing value.
MISSING_WORDS = ["na", "n/a", "#n/a", "nan", "<na>", "null"]
# As SAS and Stata write one.
DOTS = [".", "._", *(f".{letter}" for letter in "abcdefghijklmnopqrstuvwxyz")]
_MEANINGS = {
    **dict.fromkeys([*MISSING_WORDS, *DOTS, "none"]),
    **dict.fromkeys(["true", "yes", "y", "oui", "vrai"], "1"),
    **dict.fromkeys(["false", "no", "n", "non", "faux"], "0"),
}
WORDS = pa.array(list(_MEANINGS))
_VALUES = pa.array(list(_MEANINGS.values()), pa.string())


def parse_values(cells: pa.Array, lines: NDArray[np.int64], raw: RawTable, name: str) -> Numbers:
    """A study variable: numbers, yes and no as 1 and 0, and NA and its like as missing."""
    return parse_reals(as_digits(cells), lines, raw, name)


def as_digits(cells: pa.Array) -> pa.Array:
    """Write 1 and 0 for yes and no, and nothing for NA and its like."""
    word = pc.index_in(pc.ascii_lower(cells), WORDS)
    if word.null_count == len(cells):
        return cells
    return pc.if_else(word.is_valid(), _VALUES.take(word), pc.coalesce(cells, NO_TEXT))


class KeptNumbers(NamedTuple):
    values: Floats
    """NaN where a cell is missing or invalid."""
    invalid: NDArray[np.bool_]
    """Where a cell holds something that is neither a number nor a way to write "missing"."""
    findings: list[Finding]
    """How a cell such as "1.306" was read."""


def kept_numbers(
    cells: pa.Array, name: str, decimal: str | None = None, *, plain: bool = False
) -> KeptNumbers:
    """Read a frame's kept column `name` as a file's numbers are read.

    Size measures, estimates and comparisons all read it here, so that they agree.

    With `plain`, only the form 1306.5 counts. A draw needs that: the meaning of "1,306" is settled
    by the cells beside it, so that a sample would depend on how its batches were cut.
    """
    if plain:
        numbers = pc.if_else(pc.match_substring_regex(cells, _PLAIN_NUMBER), cells, None)
        values = numbers.cast(pa.float64()).to_numpy(zero_copy_only=False)
        finite = np.isfinite(values)
        return KeptNumbers(
            np.where(finite, values, np.nan), mask_of(cells.is_valid()) & ~finite, []
        )
    source = ArrowTable(pa.table({}), ReadOptions.model_validate({"decimal": decimal}))
    source.name = "The frame"
    source.unit = "address"
    values, invalid = parse_values(cells, np.arange(1, len(cells) + 1), source, name)
    return KeptNumbers(values, invalid, source.findings)
