"""Find the header among a file's first rows, and the wanted columns in it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from tirage_pipeline.readers.raw import RawTable, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_COLUMNS
from tirage_schemas.words import counted, listing, quoted

_IGNORED = re.compile(r"[\s_\-\u0300-\u036f\u200b-\u200d\u2060\ufeff]")
_SPELT_OUT = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "’": "'"})


class Row(NamedTuple):
    line: int
    last_line: int
    cells: list[str]


def fold(header: str) -> str:
    """A header without its case, accents, spaces, hyphens and underscores."""
    return _IGNORED.sub("", unicodedata.normalize("NFKD", header).casefold()).translate(_SPELT_OUT)


@lru_cache(maxsize=8)
def _folded(*names: str) -> frozenset[str]:
    return frozenset(map(fold, names))


def likeness(row: Row, wanted: WantedHeaders) -> tuple[int, int]:
    """How like the header a row is: its required names, then optional ones or else filled cells."""
    filled = [cell for cell in row.cells[:MAX_COLUMNS] if cell.strip()]
    if wanted.recognises:
        names = [cell for cell in filled if not _is_numeric(cell)]
        # A title is one cell, however many known words it has.
        known = sum(map(wanted.recognises, names)) if len(filled) > 1 else 0
        return 0, known * MAX_COLUMNS + len(names) + (len(filled) > 1)
    folded = set(map(fold, filled))
    required = len(folded.intersection(_folded(*wanted.required)))
    optional = len(folded.intersection(_folded(*wanted.optional)))
    if required:
        return required, optional
    if wanted.required:
        return 0, len(filled)
    # Where no name is required, a known one counts for more than any number of filled cells.
    return 0, optional * MAX_COLUMNS + len(filled)


def best_row(rows: Sequence[Row], wanted: WantedHeaders) -> Row:
    """The first row most like a header, with any row of labels next to it that says the same."""
    scores: list[tuple[int, int]] = []
    every_name = len(_folded(*wanted.required))
    for row in rows:
        scores.append(likeness(row, wanted))
        if len(scores) > 1 and scores[-2][0] == every_name > scores[-1][0]:
            break  # No later row can do better.
    most = max(required for required, _ in scores)
    if not most:
        best_guess = rows[scores.index(max(scores))]
        if wanted.recognises:
            # A header comes before its data, whatever words a later row has.
            widest = max(len(row.cells) for row in rows)
            for row in rows[: rows.index(best_guess)]:
                if len(row.cells) == widest and _is_mostly_data(row):
                    return row
        return best_guess
    first = last = [required for required, _ in scores].index(most)
    while last + 1 < len(scores) and scores[last + 1][0] == most:
        last += 1
    best = max(range(last, first - 1, -1), key=scores.__getitem__)
    return rows[best]._replace(last_line=rows[last].last_line)


def _is_mostly_data(row: Row) -> bool:
    return looks_like_data(row.cells) and 2 * sum(map(bool, row.cells)) > max(2, len(row.cells))


def settle_header(raw: RawTable, rows: Sequence[Row], wanted: WantedHeaders) -> Row:
    """The header among the first rows, or the one that the options give in its place."""
    given = raw.options.headers
    if not given:
        header = best_row(rows, wanted)
        _account_for_rows_above(raw, rows, header, wanted)
        return header
    first = rows[0]
    if raw.options.header_line or list(map(fold, first.cells)) == list(map(fold, given)):
        return first._replace(cells=given)
    return Row(first.line - 1, first.line - 1, given)


def _account_for_rows_above(
    raw: RawTable, rows: Sequence[Row], header: Row, wanted: WantedHeaders
) -> None:
    """Note the titles that are passed over, and refuse to pass over what looks like data."""
    above = [row for row in rows if row.line < header.line]
    names = {fold(name) for name in wanted.required}
    positions = [index for index, cell in enumerate(header.cells) if fold(cell) in names]
    for row in above:
        cells = [row.cells[index].strip() for index in positions if index < len(row.cells)]
        if len(cells) == len(positions) > 1 and all(cells) and any(map(str.isdigit, cells)):
            raise InputError(
                f"{raw.name}: the header is on {raw.unit} {header.line}, but {raw.unit} {row.line} "
                "above it looks like data. Move the header to the top, or pass "
                f"--header-line {header.line} to leave out what is above it."
            )
    if above and positions:
        raw.notes.append(
            f"The header is on {raw.unit} {header.line}; "
            f"{counted(len(above), raw.unit)} of text above it left out."
        )


def positions_of(name: str, headers: Sequence[str]) -> list[int]:
    """The columns that `name` may mean. One spelt exactly so comes before those spelt alike."""
    exact = [index for index, header in enumerate(headers) if header.strip() == name]
    key = fold(name)
    return exact or [index for index, header in enumerate(headers) if key and fold(header) == key]


def nearest(name: str, headers: Iterable[str], cutoff: float) -> str | None:
    by_key = {fold(header): header for header in headers if header.strip()}
    close = get_close_matches(fold(name), list(by_key), n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def looks_like_data(headers: Sequence[str]) -> bool:
    """Whether the first row of a file is probably no header: names are seldom mostly digits."""
    filled = [header for header in headers if header.strip()]
    numeric = sum(map(_is_numeric, filled))
    return numeric > 0 and 3 * numeric >= len(filled)


def _is_numeric(cell: str) -> bool:
    return 2 * sum(map(str.isdigit, cell)) > len(cell.strip())


def found_headers(headers: Sequence[str]) -> str:
    named = [quoted(header.strip()) for header in headers if header.strip()]
    return f"Headers found: {listing(named, 60) or 'none'}."
