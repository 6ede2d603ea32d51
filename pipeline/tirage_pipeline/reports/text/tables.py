"""Lay the cells of a table out for reading, in a terminal or in the report."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tirage_pipeline.estimation.figures.reliability import MARKS

if TYPE_CHECKING:
    from tirage_pipeline.estimation.documents import TableCell

ALL = "All"
# With more categories than this, a column goes down the side.
_MOST_ACROSS = 3


class Line(NamedTuple):
    labels: list[str | None]
    """A category for each column down the side; None where the line adds that column up."""
    cells: list["TableCell | None"]


class Layout(NamedTuple):
    side: list[str]
    across: str | None
    """The column whose categories are the headings, if one is."""
    headings: list[str | None]
    lines: list[Line]


def lay_out(columns: Sequence[str], cells: Sequence["TableCell"]) -> Layout:
    """The last column that has few categories goes across. Each margin follows its parts."""
    ranks = {column: _ranks(column, cells) for column in columns}
    narrow = [column for column in columns if 0 < len(ranks[column]) <= _MOST_ACROSS]
    # A place and its districts stay together, down the side.
    narrow = [column for column in narrow if not _is_nested(column, columns, cells)]
    across = narrow[-1] if narrow and len(columns) > 1 else None
    side = [column for column in columns if column != across]
    headings: list[str | None] = [*ranks[across], None] if across else [None]
    found: dict[tuple[str | None, ...], dict[str | None, TableCell]] = {}
    for cell in cells:
        categories = cell["categories"]
        key = tuple(map(categories.get, side))
        found.setdefault(key, {})[categories.get(across) if across else None] = cell

    def place(key: tuple[str | None, ...]) -> list[int]:
        pairs = zip(side, key, strict=True)
        return [
            len(ranks[column]) if text is None else ranks[column][text] for column, text in pairs
        ]

    lines = [
        Line(list(key), list(map(found[key].get, headings))) for key in sorted(found, key=place)
    ]
    return Layout(side, across, headings, lines)


def count_text(value: float | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def error_text(value: float) -> str:
    return f"{value:.1f}" if 0 < value < 9.95 else f"{value:,.0f}"


def share_text(value: float | None, sign: str = "%") -> str:
    """One decimal, and more where that would show a share above 0 as 0."""
    if value is None:
        return "–"
    if 0 < value < 0.00005:
        return f"<0.01{sign}"
    return f"{value * 100:.{2 if 0 < value < 0.001 else 1}f}{sign}"


def mark(cell: "TableCell") -> str:
    return MARKS[cell["reliability"]]


def share_base(within: Sequence[str]) -> str:
    return f"within each {' and '.join(within)}" if within else "of the whole"


def _ranks(column: str, cells: Iterable["TableCell"]) -> dict[str, int]:
    labels = dict.fromkeys(c["categories"][column] for c in cells if column in c["categories"])
    return {label: rank for rank, label in enumerate(labels)}


def _is_nested(column: str, columns: Sequence[str], cells: Sequence["TableCell"]) -> bool:
    """Whether one of it and another column never comes without the other."""
    shapes = {frozenset(cell["categories"]) for cell in cells}
    pairs = [(a, b) for a in columns for b in columns if a != b and column in (a, b)]
    return any(all(b in shape for shape in shapes if a in shape) for a, b in pairs)
