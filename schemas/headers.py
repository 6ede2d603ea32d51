"""Find the header among a file's first rows, and the wanted columns in it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from schemas.cells import quoted
from schemas.errors import InputError, counted, listing
from schemas.raw import RawTable

_IGNORED = re.compile(r"[\s_\-\u0300-\u036f\u200b-\u200d\u2060\ufeff]")
_SPELT_OUT = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "’": "'"})


class Row(NamedTuple):
    line: int
    cells: list[str]


def fold(header: str) -> str:
    """A header without its case, accents, spaces, hyphens and underscores."""
    return _IGNORED.sub("", unicodedata.normalize("NFKD", header).casefold()).translate(_SPELT_OUT)


def likeness(row: Row, wanted: Iterable[str]) -> tuple[int, int]:
    """How much a row looks like the header: the wanted names in it, else its filled cells."""
    filled = [fold(cell) for cell in row.cells if cell.strip()]
    matches = len(set(filled) & {fold(name) for name in wanted})
    return matches, 0 if matches else len(filled)


def best_row(rows: Sequence[Row], wanted: Sequence[str]) -> Row:
    """The first row most like a header; or the next, when long labels stand above short names."""
    scores = [likeness(row, wanted) for row in rows]
    index = scores.index(max(scores))
    while scores[index][0] and scores[index + 1 : index + 2] == [scores[index]]:
        index += 1
    return rows[index]


def account_for_rows_above(
    raw: RawTable, rows: Sequence[Row], header: Row, wanted: Sequence[str]
) -> None:
    """Note the titles that are passed over, and refuse to pass over what looks like data."""
    above = [row for row in rows if row.line < header.line]
    names = {fold(name) for name in wanted}
    positions = [index for index, cell in enumerate(header.cells) if fold(cell) in names]
    for row in above:
        cells = [row.cells[index].strip() for index in positions if index < len(row.cells)]
        if len(cells) == len(positions) > 2 and all(cells) and any(map(str.isdigit, cells)):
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


def found_headers(headers: Sequence[str]) -> str:
    named = [quoted(header.strip()) for header in headers if header.strip()]
    return f"Headers found: {listing(named, 60) or 'none'}."
