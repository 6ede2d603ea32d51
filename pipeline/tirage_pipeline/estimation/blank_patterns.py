"""Notice the blanks of a question that a whole category of rows was plainly not asked."""

import os
import re
import shlex
from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.readers.answer_categories import Categories, categories_of
from tirage_pipeline.readers.answer_codes import BLANK
from tirage_pipeline.readers.responses import as_digits
from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.raw import WantedHeaders
from tirage_pipeline.tabular.sources import DatabaseSource, open_source
from tirage_schemas.errors import InputError
from tirage_schemas.text import mask_of
from tirage_schemas.words import listing, quoted

# A category whose rows are all blank was not asked, if it has this many, and chance is this small.
_FEWEST_ROWS = 5
_CHANCE = 1e-6
# A column that records non-response explains blanks too, and those are to be reweighted.
_OF_FIELDWORK = re.compile(
    r"outcome|respon|r[ée]pon|refus|absent|contact|interview|complete|disposition|result|missing"
    r"|answer|imput|^statu[st]$",
    re.IGNORECASE,
)
_ROWS_LOOKED_AT = 20_000
_COLUMNS_LOOKED_AT = 100
_MOST_CATEGORIES = 20


def not_asked(blank: NDArray[np.bool_], column: str, answers: Categories) -> NDArray[np.bool_]:
    """The categories of another column in which every row is blank, beyond chance."""
    labels, codes = answers
    rows = np.bincount(codes[codes >= 0], minlength=len(labels))
    blanks = np.bincount(codes[blank & (codes >= 0)], minlength=len(labels))
    silent = (blanks == rows) & (rows >= _FEWEST_ROWS)
    rate_elsewhere = (blanks[~silent].sum() + 1) / (rows[~silent].sum() + 2)
    silent &= rate_elsewhere**rows < _CHANCE
    words = [column, *(labels[place] for place in np.flatnonzero(silent))]
    if silent.all() or any(map(_OF_FIELDWORK.search, words)):
        silent[:] = False
    return silent


def remedies(name: str, column: str, labels: Sequence[str], silent: NDArray[np.bool_]) -> str:
    asked = ",".join(
        label for label, is_silent in zip(labels, silent, strict=True) if not is_silent
    )
    return (
        f"If it does not apply there, pass --applies {shlex.quote(f'{name}:{column}={asked}')}. "
        f"If they were asked, pass --missing {shlex.quote(f'{name}={BLANK}')}."
    )


def refuse_unasked(options: ReturnsOptions, names: Collection[str]) -> None:
    """Look at the first rows of the columns that were not read, for what explains the blanks."""
    headers, columns = _first_rows(options, names)
    for name in sorted(names):
        for own in positions_of(name, headers)[:1]:
            blank = mask_of(as_digits(columns[own]).is_null())
            for header, cells in zip(headers, columns, strict=True):
                if cells is not columns[own] and len(cells.unique()) <= _MOST_CATEGORIES:
                    _refuse_if_explained(name, blank, header.strip(), categories_of(cells))


def _refuse_if_explained(
    name: str, blank: NDArray[np.bool_], column: str, answers: Categories
) -> None:
    silent = not_asked(blank, column, answers)
    if not silent.any():
        return
    named = listing(quoted(answers.labels[place]) for place in np.flatnonzero(silent))
    fact = f"{quoted(name)} is blank wherever {quoted(column)} is"
    raise InputError(
        f"{fact} {named}, so reweighting would give those rows the others' values. "
        + remedies(name, column, answers.labels, silent),
        public=f"{fact} one of some answers. See --applies.",
    )


def _first_rows(
    options: ReturnsOptions, names: Collection[str]
) -> tuple[list[str], list[pa.Array]]:
    """Nothing, for a source that is costly or impossible to read twice: a query, or a pipe."""
    source = options.responses
    is_pipe = isinstance(source, str | os.PathLike) and Path(source).is_fifo()
    if source is None or is_pipe or isinstance(source, DatabaseSource):
        return [], []
    # A fault in a column that no figure uses is no reason to stop.
    with (
        suppress(InputError, UnicodeError, OverflowError),
        open_source(source, options.options) as raw,
    ):
        found = raw.find_headers(WantedHeaders(sorted(names)))
        own = [position for name in names for position in positions_of(name, found)]
        positions = sorted({*range(min(len(found), _COLUMNS_LOOKED_AT)), *own})
        with closing(cast(Any, raw.chunks(positions))) as chunks:
            for chunk in chunks:
                columns = [as_text(column[:_ROWS_LOOKED_AT]) for column in chunk.columns]
                return [found[position] for position in positions], columns
    return [], []
