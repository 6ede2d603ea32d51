"""What the cells of the returns mean: numbers, categories, or codes for no answer.

A code stands for no answer, or for a question that does not apply, when the user or the file's own
codebook declares it. One that only looks like such a code is counted as it is, with a warning.
"""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    NUMBER,
    Categories,
    bands_of,
    naturally_sorted,
)
from tirage_pipeline.estimation.request import BLANK, Codes, Declaration, ReturnsOptions
from tirage_pipeline.estimation.returns.reading import Responses
from tirage_pipeline.estimation.returns.spool import Piece, TextColumn
from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.numbers import DOTS, MISSING_WORDS, WORDS, NumberColumn, as_digits
from tirage_pipeline.tabular.raw import Codebook
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, note, private
from tirage_schemas.responses import NOT_A_NUMBER, broken_rules
from tirage_schemas.text import DASHES, mask_of
from tirage_schemas.words import listing, quoted

_NINES = [int("9" * length + last) for length in range(1, 12) for last in "789"]
_REPEATED = [int(digit * length) for digit in "78" for length in range(2, 12)]
# What questionnaires and statistics programs commonly use.
_LIKELY = np.array([*_NINES, *_REPEATED, *(-n for n in [*range(1, 10), 66, *_NINES, *_REPEATED])])
# A run of nines is taken for a code where it is this many times the largest other value.
_FAR_ABOVE = 3
# So is a value that is as far below the other negative ones, if this many rows have it. That takes
# enough other values to show where the true ones lie. Towers stand as far above houses, so any
# other value that stands apart must also look like a code.
_LARGE_CODE = re.compile(r"999[\d.]*|10{2,}[1-9]")
_PILE = 3
_OTHER_VALUES = 4
_MOST_CODES = 3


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


class LikelyCodes:
    """Watches a column of numbers for values that stand apart as codes do."""

    def __init__(self) -> None:
        self._seen: set[float] = set()
        self._lowest = np.inf
        self._highest = -np.inf
        self._ends = Counter[float]()
        """The rows that have each of the few lowest and highest values."""

    def observe(self, values: Floats, rows: Integers | None = None) -> None:
        """`rows` counts the rows that have each of `values`."""
        finite = np.isfinite(values)
        values = values[finite]
        is_likely = np.isin(values, _LIKELY)
        self._seen.update(values[is_likely].tolist())
        self._lowest = values[~is_likely].min(initial=self._lowest)
        self._highest = values[~is_likely].max(initial=self._highest)
        if rows is not None:
            order = np.argsort(values)
            kept = _MOST_CODES + _OTHER_VALUES
            for place in np.union1d(order[:kept], order[-kept:]).tolist():
                self._ends[float(values[place])] += int(rows[finite][place])

    def found(self) -> list[str]:
        """Negative codes where no other value is negative, and any far beyond the rest."""
        below = [value for value in self._seen if value < 0 <= self._lowest]
        above = [value for value in self._seen if value > _FAR_ABOVE * max(self._highest, 0)]
        apart = {*below, *above, *self._far_out(-1), *self._far_out(1)}
        return [f"{value:.15g}" for value in sorted(apart)]

    def _far_out(self, sign: int) -> list[float]:
        """The last few values at one end, if a wide gap parts them from the others."""
        values = sorted(self._ends, key=lambda value: -sign * value)
        for count in range(1, min(_MOST_CODES, len(values) - _OTHER_VALUES) + 1):
            far, next_in = values[:count], values[count]
            if sign * far[-1] > _FAR_ABOVE * max(abs(next_in), 1):
                return far if all(self._may_be_code(value, far, next_in) for value in far) else []
        return []

    def _may_be_code(self, value: float, far: list[float], next_in: float) -> bool:
        is_below_losses = len(far) == 1 and value < next_in < 0
        looks_like = is_below_losses or _LARGE_CODE.fullmatch(f"{abs(value):.15g}")
        return value in self._seen or bool(looks_like and self._ends[value] >= _PILE)


def _undeclared(name: str, codes: Sequence[str], treated: str, level: Level) -> Finding:
    """The warning for cells that look like codes, with the flag that declares them."""
    flags = " ".join(f"{name}={code}" for code in codes)
    flags = flags if re.fullmatch(r"[\w=. -]+", flags) and " " not in name else "COLUMN=CODE"
    text = (
        f"Column {quoted(name)} has "
        + private(listing(map(quoted, codes)), instead="a value that looks like a code")
        + f", {treated}. If that stands for no answer, pass --missing "
        + private(flags, instead="COLUMN=CODE")
        + "; for a question that does not apply, --not-applicable."
    )
    return Finding("undeclared_code", text, level=level)


def unused_codes(codes: Codes, names: Iterable[str]) -> list[Finding]:
    """Warn of the declarations for a column that is not among those read."""
    read = set(map(fold, names))
    columns = {each.column for each in [*codes.missing, *codes.not_applicable] if each.column}
    if not (unknown := sorted(column for column in columns if fold(column) not in read)):
        return []
    text = f"Codes are declared for {listing(map(quoted, unknown))}, which is not read here."
    return [Finding("unused_codes", text)]


def without_zero_decimals(cells: pa.Array) -> pa.Array:
    """Write 1 for 1.0, as a program may save a code. 1.000 may be a thousand, so it stays."""
    return pc.replace_substring_regex(cells, r"^(-?\d+)[.,]00?$", r"\1")


class Answers(NamedTuple):
    values: Floats
    """NaN where there is none."""
    not_applicable: NDArray[np.bool_]


def read_numbers(
    responses: Responses, column: TextColumn, name: str, codes: Codes, passed_over: Integers
) -> Answers | None:
    """Every row's answer, or None for a column of words. Invalid cells go to `responses`."""
    missing = CodeSet(codes.missing, name, column.codebook)
    not_applicable = CodeSet(codes.not_applicable, name, column.codebook)
    parser = _parser(responses, column, whole=False)
    answers = Answers(np.empty(len(column)), np.empty(len(column), np.bool_))
    likely = LikelyCodes()
    dots: set[str] = set()
    faults = []
    has_number = False
    for piece in column.pieces():
        values, invalid = parser.parse(as_digits(piece.cells))
        skipped = not_applicable.matches(piece.cells, values)
        declared = missing.matches(piece.cells, values) | column.codebook.is_missing(piece.cells)
        values = np.where(skipped | declared, np.nan, np.where(invalid, NOT_A_NUMBER, values))
        used = _used(piece, passed_over) & ~skipped & ~declared
        is_word = mask_of(pc.is_in(pc.ascii_lower(piece.cells), WORDS))
        has_number |= bool((used & np.isfinite(values) & ~is_word).any())
        dots.update(c for c in piece.cells.filter(used & is_word).to_pylist() if c.lower() in DOTS)
        likely.observe(values[used], np.bincount(piece.indices, minlength=len(used))[used])
        for rule in broken_rules("number", np.where(used, values, np.nan)):
            faults.append((rule, piece.number))
        answers.values[piece.rows] = np.where(used, values, np.nan)[piece.indices]
        answers.not_applicable[piece.rows] = skipped[piece.indices]
    if faults and not has_number:
        return None
    for rule, number in faults:
        responses.note_invalid(f"column {quoted(name)}", rule, column.piece(number), passed_over)
    if found := likely.found():
        responses.report([_undeclared(name, found, "counted as a value", Level.BIAS)])
    if parser.has_unlikely_comma:
        text = (
            f"Column {quoted(name)} was read with a decimal comma, although commas also part the "
            f"file's cells. If a cell holds several answers, pass --multiple {shlex.quote(name)}. "
            'If the commas are decimal, --decimal "," says so.'
        )
        responses.report([Finding("decimal_comma", text)])
    responses.report(_labelled_numbers(name, column, answers.values))
    if dots:
        responses.report([_undeclared(name, sorted(dots), "read as an empty cell", Level.WARNING)])
    return answers


def has_unexplained_blanks(column: TextColumn, name: str, codes: Codes) -> bool:
    """Whether it has cells that are empty, or NA and its like, and not declared."""
    declared = CodeSet([*codes.missing, *codes.not_applicable], name, column.codebook)
    for piece in column.pieces():
        blank = mask_of(as_digits(piece.cells).is_null()) & ~column.codebook.is_missing(piece.cells)
        if (blank & ~declared.matches(piece.cells)).any():
            return True
    return False


def read_years(responses: Responses, passed_over: Integers) -> NDArray[np.int16] | None:
    """Every row's survey year; 0 where it is invalid, which `responses` is told."""
    column = responses.years
    if column is None:
        return None
    parser = _parser(responses, column, whole=True)
    years = np.empty(len(column), np.int16)
    for piece in column.pieces():
        values = parser.parse(piece.cells).values
        for rule in broken_rules("year", values):
            responses.note_invalid(f"column {quoted(column.header)}", rule, piece, passed_over)
            values = np.where(rule.cells, 0, values)
        years[piece.rows] = values.astype(np.int16)[piece.indices]
    return years


def _labelled_numbers(name: str, column: TextColumn, values: Floats) -> list[Finding]:
    """Codes of 0 and 1 add up to a count, as 1 for yes and 2 for no do not."""
    labels = column.codebook.labels
    if not labels:
        return []
    seen = {f"{value:g}" for value in np.unique(values[~np.isnan(values)])}
    if seen <= {"0", "1"} and "1" in labels:
        text = f"Column {quoted(name)} counts the rows "
        label = private(f"labelled {quoted(labels['1'])}, ", instead="")
        return [note(text + label + "coded 1.", "counted_label")]
    if not seen <= labels.keys():
        return []
    doubt = (
        f"Every value of column {quoted(name)} has a label, so it may be a code, which is added "
        "up here as a number. `tirage table` counts the labels."
    )
    return [Finding("code_as_number", doubt)]


def _parser(responses: Responses, column: TextColumn, *, whole: bool) -> NumberColumn:
    """The decimal mark is settled on the whole column before any cell is parsed."""
    parser = NumberColumn(responses.raw, column.header, whole=whole)
    for piece, lines in zip(column.pieces(), responses.lines(), strict=True):
        first_lines = np.empty(len(piece.cells), np.int64)
        # The last assignment wins, so going backwards leaves each distinct cell its first line.
        first_lines[piece.indices[::-1]] = lines[::-1]
        parser.observe(as_digits(piece.cells), first_lines)
    if doubt := parser.settle():
        raise InputError(f"{responses.name}: " + doubt)
    return parser


def _used(piece: Piece, passed_over: Integers) -> NDArray[np.bool_]:
    """The distinct cells that some row has, other than the rows `passed_over`."""
    inside = passed_over[(passed_over >= piece.rows.start) & (passed_over < piece.rows.stop)]
    if not len(inside):
        return np.ones(len(piece.cells), np.bool_)
    others = np.delete(piece.indices, inside - piece.rows.start)
    return np.bincount(others, minlength=len(piece.cells)) > 0


def read_categories(
    responses: Responses,
    column: TextColumn,
    name: str,
    options: ReturnsOptions,
    rows: NDArray[np.integer],
    passed_over: Integers,
) -> Categories:
    """The categories of `rows`, in the order in which a table lists them."""
    if limits := options.bands_of(name):
        answers = read_numbers(responses, column, name, options.codes, passed_over)
        if answers is None:
            raise InputError(f"--bands cuts numbers, and column {quoted(name)} has only words.")
        place, distinct = pd.factorize(answers.values, use_na_sentinel=False)
        labels, bands = bands_of(distinct, limits)
        codes = np.where(answers.not_applicable, NOT_APPLICABLE, bands[place])
        return Categories(labels, codes[rows])
    numbers: dict[str | None, int] = {}
    every = np.empty(len(column), np.int32)
    for piece in column.pieces():
        responses.validate("category", f"column {quoted(name)}", piece, passed_over)
        own = [numbers.setdefault(cell, len(numbers)) for cell in piece.cells.to_pylist()]
        every[piece.rows] = np.array(own, np.int32)[piece.indices]
    chosen = every[rows]
    is_used = np.zeros(len(numbers), np.bool_)
    is_used[chosen] = True
    used = np.flatnonzero(is_used)
    cells = pa.array(list(numbers), pa.string()).take(used)
    labels, meanings = _meanings(responses, cells, column, name, options)
    recoding = np.zeros(len(numbers), np.int32)
    recoding[used] = meanings
    return Categories(labels, recoding[chosen])


def _meanings(
    responses: Responses, cells: pa.Array, column: TextColumn, name: str, options: ReturnsOptions
) -> tuple[list[str], NDArray[np.int32]]:
    """The labels, and the code that each of the distinct `cells` stands for."""
    codebook, codes = column.codebook, options.codes
    skipped = CodeSet(codes.not_applicable, name, codebook).matches(cells)
    silent = CodeSet(codes.missing, name, codebook).matches(cells)
    silent |= codebook.is_missing(cells) | mask_of(cells.is_null())
    answered = ~(skipped | silent)
    spelt = _one_spelling(responses, cells.filter(answered), name)
    responses.report(_doubts(name, [code for code in spelt if code not in codebook.labels]))
    in_order = naturally_sorted(spelt)
    if fold(name) not in map(fold, options.multiple):
        responses.report(_several_answers(name, in_order))
    labels = list(dict.fromkeys(codebook.labels.get(code, code) for code in in_order))
    places = {label: place for place, label in enumerate(labels)}
    meanings = np.where(skipped, NOT_APPLICABLE, NOT_ANSWERED).astype(np.int32)
    meanings[answered] = [places[codebook.labels.get(code, code)] for code in spelt]
    return labels, meanings


def _one_spelling(responses: Responses, cells: pa.Array, name: str) -> list[str]:
    """Where a column has both 1 and 1.0, they are one code."""
    written = cells.to_pylist()
    plain = without_zero_decimals(cells).to_pylist()
    clashes = _clashes(zip(plain, written, strict=True))
    if not clashes:
        return list(written)
    text = f"Column {quoted(name)} spells a code in several ways, read as one"
    responses.report([note(text + private(f": {clashes}", instead="") + ".", "spellings_merged")])
    return list(plain)


def _doubts(name: str, codes: Sequence[str]) -> list[Finding]:
    likely = LikelyCodes()
    likely.observe(np.array([float(code) for code in codes if NUMBER.fullmatch(code)]))
    words = {*MISSING_WORDS, *DOTS, *DASHES}
    found = [*likely.found(), *sorted(code for code in codes if code.lower() in words)]
    doubts = [_undeclared(name, found, "counted as a category", Level.WARNING)] if found else []
    if clashes := _clashes((code.casefold(), code) for code in codes):
        text = (
            f"Column {quoted(name)} has categories that differ only in case, which are kept apart"
        )
        doubts.append(Finding("case_differs", text + private(f": {clashes}", instead="") + "."))
    return doubts


def _several_answers(name: str, labels: Sequence[str]) -> list[Finding]:
    alone = set(labels)
    parted = (re.split(r"\s*[;|,]\s*", label) for label in labels)
    if not any(len(parts) > 1 and alone.issuperset(parts) for parts in parted):
        return []
    text = (
        f"Some categories of {quoted(name)} are lists of others. If a cell may hold several "
        f"answers, pass --multiple {shlex.quote(name)}."
    )
    return [Finding("several_answers_in_a_cell", text)]


def _clashes(pairs: Iterable[tuple[str, str]]) -> str:
    """In words, the spellings that share a key."""
    spellings = defaultdict[str, set[str]](set)
    for key, spelling in pairs:
        spellings[key].add(spelling)
    several = sorted(sorted(group) for group in spellings.values() if len(group) > 1)
    return listing((" and ".join(map(quoted, group)) for group in several), 3)
