"""What became of each selected address in the field, and the response rates that follow."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.documents import ResponseRate
from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.estimation.returns.matching import Rows, examples, keys_of, match_rows
from tirage_pipeline.estimation.returns.reading import Responses, WantedResponses
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_pipeline.tabular.sources import DatabaseSource, open_source
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.dwellings import Occupancy
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level
from tirage_schemas.responses import OUTCOMES, broken_rules
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted

RESPONDED, NO_RESPONSE, OUT_OF_SCOPE, VACANT = range(len(OUTCOMES))
"""Once it is settled, a vacant address has responded, with 0."""
NOT_LISTED = -1
FEWEST_LOST = 5
"""Fewer respondents without a row may simply be empty."""

Statuses = NDArray[np.int8]


Keys = NDArray[np.uint64]


class DwellingOutcomes(NamedTuple):
    """A dwelling's key has its selected address in the high bits, and a hash of its ids below."""

    keys: Keys
    """Ascending, so address after address."""
    status: Statuses
    is_whole: NDArray[np.bool_]
    """By selected address: it has one outcome, which names no dwelling."""

    @property
    def _hash_bits(self) -> np.uint64:
        return np.uint64(64 - len(self.is_whole).bit_length())

    @property
    def unit(self) -> Integers:
        return (self.keys >> self._hash_bits).view(np.int64)

    def keys_for(self, unit: Rows, hashes: Keys) -> Keys:
        """It writes over `hashes`, which for a nation's people are large."""
        hashes[self.is_whole[unit]] = 0
        hashes >>= np.uint64(64) - self._hash_bits
        hashes |= unit.astype(np.uint64) << self._hash_bits
        return hashes

    def with_rows(self, keys: Keys) -> tuple["DwellingOutcomes", Rows, NDArray[np.bool_]]:
        """Add the dwellings that only some rows have, as having responded.

        Also gives the dwelling of each row, and marks those that were added.
        """
        place = np.searchsorted(self.keys, keys).astype(np.int32)
        added = np.unique(keys[np.append(self.keys, np.uint64(2**64 - 1))[place] != keys])
        before = np.searchsorted(self.keys, added)
        every = self._replace(
            keys=np.insert(self.keys, before, added),
            status=np.insert(self.status, before, RESPONDED),
        )
        if len(added):
            place = np.searchsorted(every.keys, keys).astype(np.int32)
        return every, place, np.insert(np.zeros(len(self.keys), np.bool_), before, True)


class Outcomes(NamedTuple):
    name: str | None
    status: Statuses
    """Of each selected address; NOT_LISTED where its rows must tell."""
    findings: list[Finding]
    dwellings: DwellingOutcomes | None = None
    """With --outcome-id. `status` then follows from them, once the responses are known."""


def read_outcomes(options: ReturnsOptions, ids: Sequence[Sequence[str]], spool: Spool) -> Responses:
    """The reading options describe the responses, so they serve here only where detection fails."""
    source = options.outcomes
    assert source is not None
    needed = listing(["address_id", *options.outcome_id])
    wanted = WantedResponses(
        texts=["outcome"],
        ids=ids,
        row_ids=options.outcome_id,
        year=options.year_column,
        year_is_optional=True,
        remedy=f"--outcomes needs the columns {needed} and outcome.",
    )
    try:
        with open_source(source) as raw:
            return Responses(raw, wanted, spool).read()
    except InputError:
        if options.reading in (None, ReadOptions()) or isinstance(source, DatabaseSource):
            raise
    with open_source(source, options.reading) as raw:
        return Responses(raw, wanted, spool).read()


def match_outcomes(
    rows: Responses | None, selected: SelectedAddresses, year_column: str | None
) -> Outcomes:
    """`rows` are those of `read_outcomes`, if there are any."""
    status = np.full(len(selected.units), NOT_LISTED, np.int8)
    if rows is None:
        return Outcomes(None, status, [])
    match = match_rows(rows, selected, "outcome")
    is_selected = match.unit >= 0
    unit = match.unit[is_selected]
    given = _statuses(rows, match.label_rows)[is_selected]
    rows.refuse_invalid()
    dwellings = None
    if rows.row_ids:
        dwellings, torn = _by_dwelling(rows, is_selected, unit, given, len(status))
        fault = f"gives a dwelling more than one outcome, at {_addresses(len(torn))}"
        remedy = "Keep the final one of each, and give --outcome-id all that names a dwelling."
    else:
        status[unit] = given
        torn = np.unique(unit[status[unit] != given])
        fault = f"gives {_addresses(len(torn))} more than one outcome"
        remedy = (
            "Keep the final one of each. If the rows are dwellings, name the column that tells "
            "them apart with --outcome-id."
        )
    if len(torn):
        if year_column and rows.years is None:
            remedy = (
                f"It lacks the column {quoted(year_column)}, which it needs if it holds several "
                f"years. If it does not: {remedy}"
            )
        shown = examples(selected.units["address_id"].take(torn))
        raise InputError(f"{rows.name} {fault}" + shown + f". {remedy}")
    return Outcomes(rows.name, status, rows.findings + match.findings, dwellings)


def _by_dwelling(
    rows: Responses, is_selected: NDArray[np.bool_], unit: Rows, given: Statuses, addresses: int
) -> tuple[DwellingOutcomes, Integers]:
    """Also gives the addresses at which a dwelling has two outcomes."""
    is_named = np.zeros(len(rows), np.bool_)
    for column in rows.row_ids:
        for piece in column.pieces():
            is_named[piece.rows] |= mask_of(piece.cells.is_valid())[piece.indices]
    is_whole = np.zeros(addresses, np.bool_)
    is_whole[unit] = True
    is_whole[unit[is_named[is_selected]]] = False
    found = DwellingOutcomes(np.empty(0, np.uint64), given, is_whole)
    keys = found.keys_for(unit, keys_of(rows.row_ids, len(rows))[is_selected])
    order = np.argsort(keys)
    found = found._replace(keys=keys[order], status=given[order])
    is_first = np.r_[True, found.keys[1:] != found.keys[:-1]][: len(keys)]
    torn = np.unique(found.unit[~is_first & (found.status != np.roll(found.status, 1))])
    return found._replace(keys=found.keys[is_first], status=found.status[is_first]), torn


def settle(
    outcomes: Outcomes, has_rows: NDArray[np.bool_], units: pa.Table
) -> tuple[Statuses, list[Finding]]:
    """An address that has no outcome responded if it has rows. Also says what was assumed."""
    unlisted = outcomes.status == NOT_LISTED
    status = np.where(unlisted, np.where(has_rows, RESPONDED, NO_RESPONSE), outcomes.status)
    findings = list(outcomes.findings)
    if outcomes.name and unlisted.any():
        fact = (
            f"{outcomes.name} has no outcome for {_addresses(int(unlisted.sum()))}, of which the "
            f"{int((unlisted & has_rows).sum()):,} with a response count as having responded"
        )
        shown = examples(units["address_id"].filter(unlisted))
        findings.append(Finding("no_outcome", fact + shown + "."))
    # A file of returns that was forgotten would look just the same.
    empty = int(((status == RESPONDED) & ~has_rows).sum())
    if empty and not any(each.kind == "responded_without_rows" for each in findings):
        text = f"Counted as 0: {_addresses(empty)} that responded, with no row. "
        text += 'If nobody lives there, the outcome is "vacant".'
        findings.append(Finding("responded_without_rows", text))
    if empty:
        findings += _lost_rows(status == RESPONDED, has_rows, units)
    return status.astype(np.int8), findings


def _lost_rows(
    responded: NDArray[np.bool_], has_rows: NDArray[np.bool_], units: pa.Table
) -> list[Finding]:
    """Where most respondents of a place and year have no row, a file is missing or cut short."""
    place, labels = labelled(units, "year", "municipality")
    empty = np.bincount(place, responded & ~has_rows)
    is_lost = (empty >= FEWEST_LOST) & (empty > np.bincount(place, responded) / 2)
    lost = [labels[number] for number in np.flatnonzero(is_lost)]
    if not lost:
        return []
    text = (
        "Most of the addresses that responded have no row, and so count as 0, in "
        f"{listing(f'{code} ({year})' for year, code in lost)}. If a file of responses is missing "
        "or cut short, the figures are far too low: add its rows."
    )
    return [Finding("rows_missing", text, sorted({str(code) for _, code in lost}), Level.BIAS)]


def response_rates(
    selected: SelectedAddresses,
    status: Statuses,
    occupancy: Occupancy | None,
    vacant: Integers | None,
) -> pa.Table:
    """The rows of the store's table: by municipality and year, counts and sums of 1/π.

    `vacant` has each address's vacant dwellings, where there are outcomes by dwelling.
    """
    inside = selected.inside
    places = selected.units.select(["municipality", "year"]).filter(inside)
    codes, labels = labelled(places, "municipality", "year")
    cell = codes * len(OUTCOMES) + status[inside]
    shape = (len(labels), len(OUTCOMES))
    weights = 1 / selected.sample.pi[inside]
    counts = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape)
    weighted = np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
    columns = {
        "municipality": [municipality for municipality, _ in labels],
        "year": [int(str(year)) for _, year in labels],
        "selected": counts.sum(axis=1),
        "responded": counts[:, RESPONDED],
        "no_response": counts[:, NO_RESPONSE],
        "out_of_scope": counts[:, OUT_OF_SCOPE],
        "weighted_responded": weighted[:, RESPONDED],
        "weighted_no_response": weighted[:, NO_RESPONSE],
    }
    if occupancy and vacant is not None:
        of_dwellings = {
            "dwellings_responded": occupancy.answered,
            "dwellings_no_response": occupancy.occupied - occupancy.answered,
            "dwellings_vacant": vacant,
        }
        for name, values in of_dwellings.items():
            columns[name] = np.bincount(codes, values[inside]).astype(np.int64)
    return pa.table(columns)


def response_rate(row: Mapping[str, Any]) -> ResponseRate:
    """From a row of `response_rates`."""
    in_scope = row["responded"] + row["no_response"]
    weighted = row["weighted_responded"] + row["weighted_no_response"]
    occupied = (row.get("dwellings_responded") or 0) + (row.get("dwellings_no_response") or 0)
    return {
        "municipality": row["municipality"],
        "year": row["year"],
        "selected": row["selected"],
        "responded": row["responded"],
        "no_response": row["no_response"],
        "out_of_scope": row["out_of_scope"],
        "response_rate": row["responded"] / in_scope if in_scope else None,
        "weighted_response_rate": row["weighted_responded"] / weighted if in_scope else None,
        "dwellings_responded": row.get("dwellings_responded"),
        "dwellings_no_response": row.get("dwellings_no_response"),
        "dwellings_vacant": row.get("dwellings_vacant"),
        "dwelling_response_rate": row["dwellings_responded"] / occupied if occupied else None,
    }


def _statuses(rows: Responses, label_rows: NDArray[np.int64]) -> Statuses:
    column = rows.texts["outcome"]
    given = np.empty(len(rows), np.int8)
    for piece in column.pieces():
        labels = [column.codebook.labels.get(cell, cell) for cell in piece.cells.to_pylist()]
        words = pc.utf8_lower(pa.array(labels, pa.string()))
        words = pc.replace_substring_regex(words, r"[\s-]+", "_")
        for rule in broken_rules("outcome", words):
            rows.note_invalid("the outcome", rule, piece, label_rows)
        known = pc.index_in(words, pa.array(OUTCOMES)).fill_null(NOT_LISTED)
        given[piece.rows] = known.to_numpy()[piece.indices]
    return given


def _addresses(count: int) -> str:
    return counted(count, "selected address", "selected addresses")
