"""Read a column of the returns as categories: words, codes, or the labels of codes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.answer_codes import (
    Codes,
    CodeSet,
    LikelyCodes,
    undeclared,
    without_zero_decimals,
)
from tirage_pipeline.readers.responses import DOTS, MISSING_WORDS, Responses
from tirage_pipeline.readers.spool import TextColumn
from tirage_sampling.arrays import Integers
from tirage_schemas.responses import Response, broken_rules
from tirage_schemas.text import DASHES, mask_of
from tirage_schemas.words import listing, quoted

NOT_ANSWERED = -1
NOT_APPLICABLE = -2

_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")


class Categories(NamedTuple):
    labels: list[str]
    codes: NDArray[np.int32]
    """A place in `labels`, NOT_ANSWERED or NOT_APPLICABLE."""


def read_categories(
    responses: Responses,
    column: TextColumn,
    name: str,
    codes: Codes,
    rows: NDArray[np.integer],
    passed_over: Integers,
) -> Categories:
    """The categories of `rows`, in the order in which a table lists them."""
    numbers: dict[str | None, int] = {}
    every = np.empty(len(column), np.int32)
    for piece in column.pieces():
        for rule in broken_rules(Response, "category", piece.cells):
            responses.note_invalid(f"column {quoted(name)}", rule, piece, passed_over)
        own = [numbers.setdefault(cell, len(numbers)) for cell in piece.cells.to_pylist()]
        every[piece.rows] = np.array(own, np.int32)[piece.indices]
    chosen = every[rows]
    is_used = np.zeros(len(numbers), np.bool_)
    is_used[chosen] = True
    used = np.flatnonzero(is_used)
    cells = pa.array(list(numbers), pa.string()).take(used)
    labels, meanings = _meanings(cells, column, name, codes, responses.raw.notes)
    recoding = np.zeros(len(numbers), np.int32)
    recoding[used] = meanings
    return Categories(labels, recoding[chosen])


def categories_of(text: pa.Array | pa.ChunkedArray, *, in_natural_order: bool = True) -> Categories:
    """Text taken as it is, such as a column of the frame."""
    distinct = pc.unique(text).drop_null().to_pylist()
    labels = sorted(distinct, key=natural_order) if in_natural_order else sorted(distinct)
    codes = pc.index_in(text, pa.array(labels, text.type)).fill_null(NOT_ANSWERED)
    return Categories([str(label) for label in labels], codes.to_numpy())


def natural_order(label: object) -> tuple[float, list[str], str]:
    """By the number that a label starts with, if any: <5, 5-9, 10-14, then words."""
    text = str(label)
    folded = text.casefold()
    if start := _NUMBER.match(folded):
        rank = float(start[0])
    elif re.match(r"(<|≤|under |less than |moins de )\s*[0-9]", folded):
        rank = -np.inf
    else:
        rank = np.inf
    pieces = re.split(r"([0-9]+)", folded)
    return rank, [f"{piece:0>20}" if piece.isdigit() else piece for piece in pieces], text


def _meanings(
    cells: pa.Array, column: TextColumn, name: str, codes: Codes, notes: list[str]
) -> tuple[list[str], NDArray[np.int32]]:
    """The labels, and the code that each of the distinct `cells` stands for."""
    codebook = column.codebook
    skipped = CodeSet(codes.not_applicable, name, codebook).matches(cells)
    silent = CodeSet(codes.missing, name, codebook).matches(cells)
    silent |= codebook.is_missing(cells) | mask_of(cells.is_null())
    answered = ~(skipped | silent)
    spelt = _one_spelling(cells.filter(answered), name, notes)
    notes += _doubts(name, [code for code in spelt if code not in codebook.labels])
    in_order = sorted(set(spelt), key=natural_order)
    labels = list(dict.fromkeys(codebook.labels.get(code, code) for code in in_order))
    places = {label: place for place, label in enumerate(labels)}
    meanings = np.where(skipped, NOT_APPLICABLE, NOT_ANSWERED).astype(np.int32)
    meanings[answered] = [places[codebook.labels.get(code, code)] for code in spelt]
    return labels, meanings


def _one_spelling(cells: pa.Array, name: str, notes: list[str]) -> list[str]:
    """Where a column has both 1 and 1.0, they are one code."""
    written = cells.to_pylist()
    plain = without_zero_decimals(cells).to_pylist()
    clashes = _clashes(zip(plain, written, strict=True))
    if not clashes:
        return list(written)
    notes.append(f"Column {quoted(name)} spells a code in several ways, read as one: {clashes}.")
    return list(plain)


def _doubts(name: str, codes: Sequence[str]) -> list[str]:
    likely = LikelyCodes()
    likely.observe(np.array([float(code) for code in codes if _NUMBER.fullmatch(code)]))
    words = {*MISSING_WORDS, *DOTS, *DASHES}
    found = [*likely.found(), *sorted(code for code in codes if code.lower() in words)]
    doubts = [undeclared(name, found, "counted as a category")] if found else []
    if clashes := _clashes((code.casefold(), code) for code in codes):
        doubts.append(
            f"Column {quoted(name)} has categories that differ only in case, which are kept "
            f"apart: {clashes}."
        )
    return doubts


def _clashes(pairs: Iterable[tuple[str, str]]) -> str:
    """In words, the spellings that share a key."""
    spellings = defaultdict[str, set[str]](set)
    for key, spelling in pairs:
        spellings[key].add(spelling)
    several = sorted(sorted(group) for group in spellings.values() if len(group) > 1)
    return listing((" and ".join(map(quoted, group)) for group in several), 3)
