"""Put the rows of the selected addresses in one order, whatever the file's, and find repeats."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.matching import EXAMPLES, Match, examples
from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.readers.answer_codes import without_zero_decimals
from tirage_pipeline.readers.responses import Responses
from tirage_pipeline.tabular.ids import hash_cells
from tirage_sampling.compiled import compiled
from tirage_schemas.errors import InputError
from tirage_schemas.responses import Response, broken_rules
from tirage_schemas.text import holds, mask_of
from tirage_schemas.words import counted, listing, quoted

Rows = NDArray[np.int32]

_MIXER = np.uint64(0xD6E8FEB86659FD93)


class RowOrder(NamedTuple):
    """Each array holds places in the source."""

    rows: Rows
    """Address after address, without repeats."""
    repeats: Rows
    originals: Rows
    """The earlier row that each repeat has the ids of."""


def order_rows(responses: Responses, match: Match, options: ReturnsOptions) -> RowOrder:
    if options.every_row:
        keys = np.arange(len(responses), dtype=np.uint64)
    else:
        keys = _keys(responses, match)
    rows, is_first = _sort(match.unit, keys)
    del keys
    if is_first.all():
        return RowOrder(rows, rows[:0], rows[:0])
    starts = np.flatnonzero(is_first)
    earliest = np.repeat(np.minimum.reduceat(rows, starts), np.diff(starts, append=len(rows)))
    is_repeat = rows != earliest
    # Equal hashes are not proof.
    for column in responses.row_ids:
        later = _plain(column.cells_at(rows[is_repeat]))
        earlier = _plain(column.cells_at(earliest[is_repeat]))
        is_repeat[is_repeat.copy()] = mask_of(pc.equal(later, earlier))
    in_source = np.argsort(rows[is_repeat])
    return RowOrder(rows[~is_repeat], rows[is_repeat][in_source], earliest[is_repeat][in_source])


def repeat_warnings(
    responses: Responses, order: RowOrder, differs: NDArray[np.bool_], options: ReturnsOptions
) -> list[str]:
    """Say which repeats were left out, or refuse those whose answers differ from the original's."""
    if differs.any():
        _refuse(responses, order.repeats[differs], order.originals[differs], options)
    if not len(order.repeats):
        return []
    warning = (
        f"Left out {counted(len(order.repeats), 'repeat')} of an earlier response, with the same "
        f"values: {examples(responses.ids.cells_at(order.repeats).unique())}."
    )
    if options.row_id:
        return [f"{warning} They have the same {listing(options.row_id)} too."]
    return [
        f"{warning} If the rows are households or people, the figures are too low: name the "
        "column that tells them apart with --row-id."
    ]


def _keys(responses: Responses, match: Match) -> NDArray[np.uint64]:
    """A hash of each row's own ids: 0 where it has none."""
    keys = np.zeros(len(responses), np.uint64)
    for column in responses.row_ids:
        for piece in column.pieces():
            for rule in broken_rules(Response, "row_id", piece.cells):
                subject = f"the row id {quoted(column.header)}"
                responses.note_invalid(subject, rule, piece, np.flatnonzero(match.unit < 0))
            hashes = hash_cells(_plain(piece.cells).fill_null(""))
            keys[piece.rows] = keys[piece.rows] * _MIXER + hashes[piece.indices]
    return keys


@compiled
def _sort(unit: Rows, keys: NDArray[np.uint64]) -> tuple[Rows, NDArray[np.bool_]]:
    """The rows that have a unit, by unit and then key, and which of them start a new pair.

    Counting the units, then sorting each one's few rows, is far quicker than one general sort.
    """
    starts = np.zeros(unit.max() + 2, np.int64)
    for own in unit:
        if own >= 0:
            starts[own + 1] += 1
    starts = np.cumsum(starts)
    rows = np.empty(starts[-1], np.int32)
    free = starts.copy()
    for row in range(len(unit)):
        if unit[row] >= 0:
            rows[free[unit[row]]] = row
            free[unit[row]] += 1
    is_first = np.ones(len(rows), np.bool_)
    for own in range(len(starts) - 1):
        start = starts[own]
        end = starts[own + 1]
        # Shell's sort, which needs no memory and copes with the rare address of thousands.
        gap = 1
        while gap * 9 < end - start:
            gap = 3 * gap + 1
        while gap:
            for place in range(start + gap, end):
                moving = rows[place]
                hole = place
                while hole - gap >= start and keys[rows[hole - gap]] > keys[moving]:
                    rows[hole] = rows[hole - gap]
                    hole -= gap
                rows[hole] = moving
            gap //= 3
        for place in range(start + 1, end):
            is_first[place] = keys[rows[place]] != keys[rows[place - 1]]
    return rows, is_first


def _plain(ids: pa.Array) -> pa.Array:
    return without_zero_decimals(ids) if len(ids) and holds(ids, b".,") else ids


def _refuse(responses: Responses, repeats: Rows, originals: Rows, options: ReturnsOptions) -> None:
    shown = zip(
        responses.places_of(repeats[:EXAMPLES]),
        responses.places_of(originals[:EXAMPLES]),
        responses.ids.cells_at(repeats[:EXAMPLES]).to_pylist(),
        strict=True,
    )
    lines = [f"  {later} repeats {earlier}: {quoted(name)}" for later, earlier, name in shown]
    heading = f"{responses.name} has {counted(len(repeats), 'repeat')} with other values."
    if options.row_id:
        remedy = (
            f"They have the same address and {listing(options.row_id)}. Keep one of each, or give "
            "--row-id every column that tells rows apart, such as the household and the person."
        )
    else:
        remedy = (
            "If the rows are households or people, name the column that tells them apart with "
            "--row-id, or pass --every-row where there is none. Otherwise keep one row an address."
        )
    if not options.year_column:
        remedy += " If they are different years, name that column with --year-column."
    raise InputError("\n".join([heading, *lines, remedy]), public=f"{heading}\n{remedy}")
