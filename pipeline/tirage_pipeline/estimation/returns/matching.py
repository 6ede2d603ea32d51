"""Find the selected address that each row of the returns answers for, and put the rows in order.

That order is the sample's, then that of each row's own ids, whatever the file's was. So the same
answers always give the same figures, and a row that repeats another ends up beside it.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.estimation.returns.answers import read_years, without_zero_decimals
from tirage_pipeline.estimation.returns.reading import Responses
from tirage_pipeline.estimation.returns.spool import TextColumn
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.tabular.ids import hash_cells
from tirage_pipeline.tabular.raw import LINES_A_PART
from tirage_sampling.arrays import Integers
from tirage_sampling.compiled import compiled
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, Text, joined, note, private
from tirage_schemas.text import DASHES, holds, mask_of
from tirage_schemas.words import counted, listing, quoted, quoted_cell

EXAMPLES = 5
NOT_SELECTED = -1

# Each look-up builds a hash table of the whole sample, so it takes many ids at once.
_IDS_AT_ONCE = 5_000_000
# Survey tools put the questions' wording under the header, and some a second row of their own.
_MOST_LABEL_ROWS = 3
# A letter, other than the e of an exponent.
_WORDING = re.compile(r"(?<![\d.])[^\W\d_]")
_MOST_STRANGERS_COMPARED = 1_000_000


# An odd multiplier, which keeps the ids (1, 2) and (2, 1) of two columns apart in one hash.
_MIXER = np.uint64(0xD6E8FEB86659FD93)


Rows = NDArray[np.int32]


class Match(NamedTuple):
    unit: NDArray[np.int32]
    """For each row, its place among the selected addresses, or NOT_SELECTED."""
    label_rows: Integers
    not_in_sample: int
    findings: list[Finding]


def match_rows(responses: Responses, selected: SelectedAddresses, noun: str = "response") -> Match:
    """Invalid ids and years go to `responses`. `noun` is what a warning calls a row."""
    units = selected.units
    first_of_id, address = _look_up(responses, units["address_id"].combine_chunks())
    label_rows = _label_rows(responses, address)
    for piece in responses.ids.pieces():
        responses.validate("address_id", "the address id", piece, label_rows)
    years = read_years(responses, label_rows)
    unit = _by_year(address, years, first_of_id, units)
    findings = []
    if len(label_rows):
        places = listing(responses.places_of(label_rows), EXAMPLES)
        text = f"{responses.name}: passed over the labels under the header, on {places}."
        findings.append(note(text, "label_rows"))
    left_out = unit < 0
    left_out[label_rows] = False
    not_in_sample = int(left_out.sum())
    if years is not None:
        # Returns that hold several years are expected to hold some that were not asked for.
        is_asked = np.isin(years, selected.years)
        if not_in_sample and not is_asked.any():
            dated = private(listing(np.unique(years[left_out])), instead="other years")
            text = f"{responses.name} has no row of {listing(selected.years)}, but only of "
            findings.append(Finding("other_year", text + dated + "."))
        left_out &= is_asked
    strangers = np.flatnonzero(left_out & (address < 0))
    if len(strangers):
        findings.append(_strangers(responses, strangers, noun, selected, unit))
    misdated = np.flatnonzero(left_out & (address >= 0))
    if years is not None and len(misdated):
        drawn = np.unique(units["year"].to_numpy()[address[misdated]])
        fact = (
            f"Left out {counted(len(misdated), noun)} dated {listing(np.unique(years[misdated]))}, "
            f"for addresses that were selected in {listing(drawn)}"
            + examples(responses.ids.cells_at(misdated[:_MOST_STRANGERS_COMPARED]).unique())
        )
        findings.append(Finding("other_year", fact + ". Check that --db names their store."))
    return Match(unit, label_rows, not_in_sample, findings)


def _strangers(
    responses: Responses, rows: Integers, noun: str, selected: SelectedAddresses, unit: Rows
) -> Finding:
    ids = responses.ids.cells_at(rows[:_MOST_STRANGERS_COMPARED]).unique().drop_null()
    hint = _zeros_hint(ids, selected.units, unit)
    fact = f"Left out {counted(len(rows), noun)} for addresses not in the sample"
    if not selected.is_whole and not hint:
        return note(f"{fact} of these municipalities.", "not_in_sample")
    shown = examples(ids, more=len(rows) > _MOST_STRANGERS_COMPARED)
    return Finding("not_in_sample", fact + shown + "." + hint)


def examples(ids: pa.Array | pa.ChunkedArray, more: bool = False, lead: str = ": ") -> Text:
    """The first few address ids, for the operator alone. With `more`, `ids` are not all.

    The sentence must read well without them, as the store has it.
    """
    rest = f" and {len(ids) - EXAMPLES:,} more" if len(ids) > EXAMPLES else ""
    shown = ", ".join(map(quoted, ids[:EXAMPLES].to_pylist()))
    return private(lead + shown + (" and others" if more else rest), instead="")


def _look_up(responses: Responses, ids: pa.Array) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The first selected address that has the id of each selected address, and of each row."""
    address = np.empty(len(responses), np.int32)
    first_of_id = None
    for pieces in gathered(responses.ids.pieces(), lambda piece: len(piece.cells), _IDS_AT_ONCE):
        report_progress("Matching the returns", pieces[0].rows.start, len(responses))
        wanted = [piece.cells for piece in pieces]
        if first_of_id is None:
            wanted.append(ids)
        found = pc.index_in(pa.chunked_array(wanted), ids).fill_null(NOT_SELECTED).to_numpy()
        start = 0
        for piece in pieces:
            address[piece.rows] = found[start : start + len(piece.cells)][piece.indices]
            start += len(piece.cells)
        if first_of_id is None:
            first_of_id = found[start:].copy()
    if first_of_id is None:
        first_of_id = pc.index_in(ids, ids).to_numpy()
    return first_of_id, address


def rows_of(responses: Responses, ids: pa.Array) -> NDArray[np.bool_]:
    """The rows that are of these addresses."""
    return _look_up(responses, ids)[1] != NOT_SELECTED


def _label_rows(responses: Responses, address: NDArray[np.int32]) -> Integers:
    """The first rows of each part that name no selected address, and have words in every cell."""
    found = []
    for start in _part_starts(responses):
        for row in range(start, min(start + _MOST_LABEL_ROWS, len(responses))):
            if address[row] != NOT_SELECTED or not _is_wording(responses, row):
                break
            found.append(row)
    return np.unique(np.array(found, np.int64))


def _part_starts(responses: Responses) -> Iterator[int]:
    row = 0
    last_part = -1
    for lines in responses.lines():
        if lines[0] // LINES_A_PART != last_part:
            last_part = lines[0] // LINES_A_PART
            yield row
        row += len(lines)


def _is_wording(responses: Responses, row: int) -> bool:
    """Words may be answers too, so it also takes a phrase for a number, or an id of no digit."""
    rows = np.array([row])
    numeric = [*responses.numbers.values(), *filter(None, [responses.years])]
    others = [*responses.texts.values(), *responses.row_ids]
    cells = [column.cells_at(rows)[0].as_py() for column in [*numeric, *others]]
    address_id = responses.ids.cells_at(rows)[0].as_py() or ""
    if not address_id and all(cell is None or cell in DASHES for cell in cells):
        return True  # Its labels or units are for other columns.
    if not all(_WORDING.search(cell) for cell in filter(None, cells)):
        return False
    is_phrase = [bool(re.search(r"[ {(\[]", cell or "")) for cell in cells]
    if any(is_phrase[: len(numeric)]):
        return True
    if not address_id:
        return all(cells) and any(is_phrase)
    return "{" in address_id or not re.search(r"\d", address_id)


def _by_year(
    address: NDArray[np.int32],
    years: NDArray[np.int16] | None,
    first_of_id: NDArray[np.int32],
    units: pa.Table,
) -> NDArray[np.int32]:
    """Each row's selected address. One that several years selected is told apart by the year."""
    again = first_of_id != np.arange(len(units))
    if years is None and not again.any():
        return address
    if years is not None:
        # A year has four digits, so one number holds the address and the year.
        keys = pd.Index(first_of_id.astype(np.int64) * 10_000 + units["year"].to_numpy())
        if keys.is_unique:
            return keys.get_indexer(address.astype(np.int64) * 10_000 + years).astype(np.int32)
    twice = pc.unique(units["address_id"].filter(again))
    fact = f"The sample holds {counted(len(twice), 'address', 'addresses')} more than once"
    remedy = (
        "Give each response its year, and name that column with --year-column."
        if years is None
        else "They changed municipality between two runs of a year: rerun both on one frame."
    )
    raise InputError(fact + examples(twice) + f". {remedy}")


def _zeros_hint(strangers: pa.Array, units: pa.Table, unit: NDArray[np.int32]) -> str:
    silent = np.ones(len(units), np.bool_)
    silent[unit[unit >= 0]] = False
    waiting = _without_zeros(units["address_id"].filter(silent).combine_chunks())
    count = pc.is_in(_without_zeros(strangers), waiting).true_count
    if not count:
        return ""
    return (
        f" But for leading zeros, {count:,} would match: a spreadsheet may have dropped them. "
        "Save the ids as text."
    )


def _without_zeros(ids: pa.Array) -> pa.Array:
    """In each part of an id that is made of several columns."""
    ids = pc.utf8_ltrim(ids, "0")
    return pc.replace_substring_regex(ids, r"\|0+", "|") if holds(ids, b"|") else ids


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
        _validate_row_ids(responses, match)
        keys = keys_of(responses.row_ids, len(responses))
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


def check_repeats(
    responses: Responses,
    order: RowOrder,
    unit: Rows,
    differs: NDArray[np.bool_],
    options: ReturnsOptions,
) -> list[Finding]:
    """Say which repeats were left out, or refuse those whose answers differ from the original's.

    `unit` has the address of each of the ordered rows.
    """
    if differs.any():
        _refuse(responses, order.repeats[differs], order.originals[differs], options)
    if options.every_row:
        return _in_several_files(responses, order.rows, unit)
    if not len(order.repeats) or options.once_per:
        return []
    fact = (
        f"Left out {counted(len(order.repeats), 'repeat')} of an earlier response, with the same "
        "values" + examples(responses.ids.cells_at(order.repeats).unique())
    )
    if options.row_id:
        return [Finding("repeats", fact + f". They have the same {listing(options.row_id)} too.")]
    doubt = (
        ". If the rows are households or people, the figures are too low: name the column that "
        "tells them apart with --row-id."
    )
    return [Finding("repeats", fact + doubt, level=Level.BIAS)]


def _in_several_files(responses: Responses, rows: Rows, unit: Rows) -> list[Finding]:
    """Where rows have no id, this is the only sign of a file that was delivered twice."""
    part = np.searchsorted(list(_part_starts(responses)), rows, "right").astype(np.int32)
    twice = np.flatnonzero((np.diff(unit) == 0) & (np.diff(part) != 0))
    # A long file may be cut into several, each time in the middle of an address.
    if len(twice) < len(np.unique(part)):
        return []
    places = responses.places_of(rows[twice[0] : twice[0] + 2])
    text = (
        f"{counted(len(np.unique(unit[twice])), 'address has', 'addresses have')} rows in more "
        f"than one file, as on {listing(places)}, and every row is counted. If a file came twice, "
        "or the files are of several years, the figures are too high: name what tells rows apart "
        "with --row-id, and their year with --year-column."
    )
    return [Finding("rows_in_several_files", text, level=Level.BIAS)]


def _validate_row_ids(responses: Responses, match: Match) -> None:
    unmatched = np.flatnonzero(match.unit < 0)
    for column in responses.row_ids:
        for piece in column.pieces():
            responses.validate("row_id", f"the row id {quoted(column.header)}", piece, unmatched)


def keys_of(columns: Sequence[TextColumn], rows: int) -> NDArray[np.uint64]:
    """A hash of each row's cells in some columns: 0 where there are no columns."""
    keys = np.zeros(rows, np.uint64)
    for column in columns:
        for piece in column.pieces():
            hashes = hash_cells(_plain(piece.cells).fill_null(""))
            keys[piece.rows] = keys[piece.rows] * _MIXER + hashes[piece.indices]
    return keys


def count_distinct(unit: Rows, keys: NDArray[np.uint64]) -> int:
    """The number of different pairs of a unit and a key."""
    return int(_sort(unit, keys)[1].sum())


@compiled
def _sort(unit: Rows, keys: NDArray[np.uint64]) -> tuple[Rows, NDArray[np.bool_]]:
    """The rows that have a unit, by unit and then key, and which of them start a new pair.

    Counting the units, then sorting each one's few rows, is far quicker than one general sort.
    """
    starts = np.zeros((unit.max() if len(unit) else 0) + 2, np.int64)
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
    lines = [f"  {later} repeats {earlier}: " + quoted_cell(name) for later, earlier, name in shown]
    heading = f"{responses.name} has {counted(len(repeats), 'repeat')} with other values."
    if options.once_per:
        remedy = (
            "--once-per counts one row of each, so they must agree in every column that is read. "
            "Leave out the columns that describe people. For a value that is on one person's row "
            "alone, pass --not-applicable COLUMN=blank instead of --once-per."
        )
    elif options.row_id:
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
    raise InputError(joined("\n", [heading, *lines, remedy]))
