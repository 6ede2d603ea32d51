"""Read survey responses: an address id, numbers to estimate, and text to group by."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.cells import NO_TEXT
from tirage_pipeline.readers.columns import Column, read_columns
from tirage_pipeline.readers.ids import join_id
from tirage_pipeline.readers.numbers import Numbers, parse_reals
from tirage_pipeline.readers.problems import Problem, ProblemList
from tirage_pipeline.readers.raw import RawTable
from tirage_schemas.errors import InputError
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted

# As R, pandas, SQL and spreadsheets write a missing value.
_MISSING = ["na", "n/a", "#n/a", "nan", "<na>", "null", "none"]
_WORDS = pa.array([*_MISSING, "true", "false"])
_MEANINGS = pa.array([*[None] * len(_MISSING), "1", "0"])
_REMEDY = "Check the names given to --variable, --denominator, --by, --id and --year-column."


class WantedResponses(NamedTuple):
    """The columns to read."""

    numbers: Sequence[str]
    texts: Sequence[str] = ()
    in_frame: Collection[str] = ()
    """Those that may be absent, since the frame has them too."""
    ids: Sequence[Sequence[str]] = (("address_id",),)
    """The headers that make the address id. The first choice that is there is taken."""
    year: str | None = None


class Responses(NamedTuple):
    name: str
    unit: str
    """What `lines` count: "line" or "row"."""
    lines: NDArray[np.int64]
    ids: pa.Array
    years: NDArray[np.float64] | None
    numbers: dict[str, NDArray[np.float64]]
    """NaN where a cell is empty."""
    texts: dict[str, pa.Array]
    notes: list[str]


def read_responses(raw: RawTable, wanted: WantedResponses) -> Responses:
    """One InputError tells all the cells that are wrong."""
    table = read_columns(raw, _columns(wanted), _REMEDY)
    ids = _ids(raw, table, wanted.ids)
    if not len(table):
        raise InputError(f"{raw.name} is empty: it has a header, but no responses.")
    lines, problems = table["line"].to_numpy(), ProblemList(raw.unit)

    def refuse(heading: str, rows: NDArray[np.bool_], cells: pa.Array) -> None:
        if rows.any():
            problems.add(Problem(heading, rows, cells), lines)

    refuse("the address id must not be empty", mask_of(ids.is_null()), ids)
    numbers, years = {}, None
    for name in wanted.numbers:
        if f"number {name}" in table.column_names:
            cells = table[f"number {name}"].chunk(0)
            table = table.drop_columns(f"number {name}")
            numbers[name], invalid = parse_values(cells, lines, raw, name)
            refuse(f"column {quoted(name)} must be a number, or empty", invalid, cells)
    if wanted.year:
        cells = table["year"].chunk(0)
        years = parse_reals(cells, lines, raw, wanted.year, whole=True).values
        is_year = (years >= 1) & (years <= 9999) & (years == np.floor(years))
        refuse(f"column {quoted(wanted.year)} must be a year", ~is_year, cells)
    if found := problems.describe():
        raise InputError("\n".join([f"{raw.name} has invalid cells.", *found, "Mend them."]))
    present = (name for name in wanted.texts if f"text {name}" in table.column_names)
    texts = {name: table[f"text {name}"].chunk(0) for name in present}
    for name, cells in texts.items():
        if count := pc.match_substring(cells, "\0").true_count:
            rows = counted(count, raw.unit)
            raise InputError(f"{raw.name}: column {quoted(name)} has a NUL character in {rows}.")
    return Responses(raw.name, raw.unit, lines, ids, years, numbers, texts, list(raw.notes))


def parse_values(cells: pa.Array, lines: NDArray[np.int64], raw: RawTable, name: str) -> Numbers:
    """A study variable: numbers, true and false as 1 and 0, and NA and its like as missing."""
    word = pc.index_in(pc.ascii_lower(cells), _WORDS)
    if word.null_count < len(cells):
        cells = pc.if_else(word.is_valid(), _MEANINGS.take(word), pc.coalesce(cells, NO_TEXT))
    return parse_reals(cells, lines, raw, name)


def _columns(wanted: WantedResponses) -> list[Column]:
    headers = dict.fromkeys(header for choice in wanted.ids for header in choice)
    return [
        *(Column(f"id {name}", name, optional=len(wanted.ids) > 1) for name in headers),
        *(Column(f"number {name}", name, name in wanted.in_frame, True) for name in wanted.numbers),
        *(Column(f"text {name}", name, name in wanted.in_frame) for name in wanted.texts),
        *([Column("year", wanted.year, number=True)] if wanted.year else []),
    ]


def _ids(raw: RawTable, table: pa.Table, choices: Sequence[Sequence[str]]) -> pa.Array:
    for headers in choices:
        if all(f"id {name}" in table.column_names for name in headers):
            return join_id([table[f"id {name}"].combine_chunks() for name in headers])
    names = listing(" with ".join(map(quoted, headers)) for headers in choices)
    raise InputError(
        f"{raw.name} has no address id, under any of: {names}. Name its column with --id."
    )
