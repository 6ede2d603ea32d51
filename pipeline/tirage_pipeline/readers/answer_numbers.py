"""Read a column of the returns as a study variable."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.answer_codes import Codes, CodeSet, LikelyCodes, undeclared
from tirage_pipeline.readers.responses import DOTS, WORDS, Responses, as_digits
from tirage_pipeline.readers.spool import Piece, TextColumn
from tirage_pipeline.tabular.numbers import NumberColumn
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.errors import InputError
from tirage_schemas.responses import NOT_A_NUMBER, Response, broken_rules
from tirage_schemas.text import mask_of
from tirage_schemas.words import quoted


class Answers(NamedTuple):
    values: Floats
    """NaN where there is none."""
    not_applicable: NDArray[np.bool_]


def read_numbers(
    responses: Responses, name: str, codes: Codes, passed_over: Integers
) -> Answers | None:
    """Every row's answer, or None for a column of words. Invalid cells go to `responses`."""
    column = responses.numbers[name]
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
        likely.observe(values[used])
        for rule in broken_rules(Response, "number", np.where(used, values, np.nan)):
            faults.append((rule, piece.number))
        answers.values[piece.rows] = np.where(used, values, np.nan)[piece.indices]
        answers.not_applicable[piece.rows] = skipped[piece.indices]
    if faults and not has_number:
        return None
    for rule, number in faults:
        responses.note_invalid(f"column {quoted(name)}", rule, column.piece(number), passed_over)
    if found := likely.found():
        responses.raw.notes.append(undeclared(name, found, "counted as a value"))
    responses.raw.notes += _label_notes(name, column, answers.values)
    if dots:
        responses.raw.notes.append(undeclared(name, sorted(dots), "read as an empty cell"))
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
        for rule in broken_rules(Response, "year", values):
            responses.note_invalid(f"column {quoted(column.header)}", rule, piece, passed_over)
            values = np.where(rule.cells, 0, values)
        years[piece.rows] = values.astype(np.int16)[piece.indices]
    return years


def _label_notes(name: str, column: TextColumn, values: Floats) -> list[str]:
    """Codes of 0 and 1 add up to a count, as 1 for yes and 2 for no do not."""
    labels = column.codebook.labels
    if not labels:
        return []
    seen = {f"{value:g}" for value in np.unique(values[~np.isnan(values)])}
    if seen <= {"0", "1"} and "1" in labels:
        return [f"Column {quoted(name)} counts the rows labelled {quoted(labels['1'])}, coded 1."]
    if not seen <= labels.keys():
        return []
    return [
        f"Every value of column {quoted(name)} has a label, so it may be a code, which is added "
        "up here as a number. `tirage table` counts the labels."
    ]


def _parser(responses: Responses, column: TextColumn, *, whole: bool) -> NumberColumn:
    """The decimal mark is settled on the whole column before any cell is parsed."""
    parser = NumberColumn(responses.raw, column.header, whole=whole)
    for piece, lines in zip(column.pieces(), responses.lines(), strict=True):
        first_lines = np.empty(len(piece.cells), np.int64)
        first_lines[piece.indices[::-1]] = lines[::-1]
        parser.observe(as_digits(piece.cells), first_lines)
    if doubt := parser.settle():
        raise InputError(
            f"{responses.name}: {doubt}", public=f"{responses.name}: the decimal mark is in doubt."
        )
    return parser


def _used(piece: Piece, passed_over: Integers) -> NDArray[np.bool_]:
    """The distinct cells that some row has, other than the rows `passed_over`."""
    inside = passed_over[(passed_over >= piece.rows.start) & (passed_over < piece.rows.stop)]
    if not len(inside):
        return np.ones(len(piece.cells), np.bool_)
    others = np.delete(piece.indices, inside - piece.rows.start)
    return np.bincount(others, minlength=len(piece.cells)) > 0
