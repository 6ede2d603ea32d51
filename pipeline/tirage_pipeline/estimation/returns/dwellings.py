"""What became of each dwelling of the selected addresses.

A building whose flats did not all answer looks, in the returns, just like one with empty flats.
Outcomes by dwelling tell the two apart. Without them, all that can be done is to say how many
households came back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.estimation.returns.matching import Rows, count_distinct, examples, keys_of
from tirage_pipeline.estimation.returns.outcomes import (
    NO_RESPONSE,
    NOT_LISTED,
    OUT_OF_SCOPE,
    RESPONDED,
    VACANT,
    Outcomes,
    Statuses,
)
from tirage_pipeline.estimation.returns.reading import Responses
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.dwellings import Occupancy
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, note
from tirage_schemas.words import counted, listing, percent, quoted

# Fieldwork never finds quite the register's dwellings. It may miss this share without a warning.
_MISSED_SHARE = 0.01
# Rows that outnumber dwellings by more than this are people, and not households.
_MOST_HOUSEHOLDS_A_DWELLING = 1.25


class ByDwelling(NamedTuple):
    status: Statuses
    """Of each selected address, as its dwellings give it."""
    of_row: Statuses
    occupancy: Occupancy
    vacant: Integers
    """By selected address."""
    dwelling: Rows
    """Each row's place in `occupancy.address`; −1 where its whole address answered."""
    findings: list[Finding]


def settle_dwellings(
    outcomes: Outcomes,
    responses: Responses,
    rows: Rows,
    unit: Rows,
    selected: SelectedAddresses,
) -> ByDwelling:
    """`rows` are those of the responses that have a selected address, which is `unit`."""
    assert outcomes.dwellings is not None
    listed = outcomes.dwellings
    addresses = len(selected.units)
    place = None
    findings: list[Finding] = []
    if responses.dwelling_ids:
        keys = listed.keys_for(unit, keys_of(responses.dwelling_ids, len(responses))[rows])
        listed, place, unlisted = listed.with_rows(keys)
        del keys
        findings = _check_links(outcomes, listed.unit, listed.status, place, unlisted, selected)

    owner = listed.unit
    counts = np.bincount(owner * 4 + listed.status, minlength=4 * addresses).reshape(addresses, 4)
    in_order = [RESPONDED, NO_RESPONSE, VACANT, OUT_OF_SCOPE]
    status = np.select([counts[:, each] > 0 for each in in_order], in_order, NOT_LISTED)
    # One outcome for a whole address, or none, holds for all the dwellings that the frame has.
    is_whole = listed.is_whole | (status == NOT_LISTED)
    assumed = np.where(status == NOT_LISTED, NO_RESPONSE, status)
    assumed[unit[status[unit] == NOT_LISTED]] = RESPONDED
    counts[is_whole, assumed[is_whole]] = selected.sample.dwellings[is_whole]
    answered = counts[:, RESPONDED]
    occupied = answered + counts[:, NO_RESPONSE]
    is_in_part = (answered > 0) & (answered < occupied)

    if place is None:
        of_row = assumed[unit]
        address, dwelling, doubts = _unlinked(unit, answered, is_in_part, responses)
        findings += doubts
    else:
        of_row = listed.status[place]
        stands = (listed.status == RESPONDED) & is_in_part[owner]
        address = owner[stands]
        dwelling = _numbered(stands)[place]
    occupancy = Occupancy(occupied.astype(np.float64), answered.astype(np.float64), address)
    findings += _carried(answered[is_in_part], occupied[is_in_part])
    findings += _not_listed(outcomes, counts.sum(axis=1), selected)
    return ByDwelling(
        status.astype(np.int8), of_row, occupancy, counts[:, VACANT].copy(), dwelling, findings
    )


def _numbered(chosen: NDArray[np.bool_]) -> Rows:
    return np.where(chosen, np.cumsum(chosen) - 1, -1).astype(np.int32)


def _check_links(
    outcomes: Outcomes,
    owner: Integers,
    status: Statuses,
    place: Rows,
    unlisted: NDArray[np.bool_],
    selected: SelectedAddresses,
) -> list[Finding]:
    """Say which dwellings have rows and no outcome, or responded and have no row."""
    empty = status == RESPONDED
    empty[place] = False
    ids = selected.units["address_id"]
    # One dwelling under two spellings would count as two that answered.
    if len(both := np.intersect1d(owner[empty], owner[unlisted])):
        raise InputError(
            f"At {counted(len(both), 'address', 'addresses')}, the responses have a dwelling that "
            f"{outcomes.name} lacks, and lack one that it says responded"
            + examples(ids.take(both))
            + ". Write the ids of --outcome-id alike in both, leading zeros included."
        )
    findings = []
    if unlisted.any():
        text = (
            f"{outcomes.name} has no outcome for {counted(int(unlisted.sum()), 'dwelling')} with a "
            "response, counted as having responded"
        )
        shown = examples(ids.take(np.unique(owner[unlisted])), lead=", at ")
        findings.append(Finding("no_outcome", text + shown + "."))
    if empty.any():
        text = (
            f"Counted as 0: {counted(int(empty.sum()), 'dwelling')} that responded, with no row. "
            'If nobody lives there, the outcome is "vacant".'
        )
        findings.append(Finding("responded_without_rows", text))
    return findings


def _unlinked(
    unit: Rows, answered: Integers, is_in_part: NDArray[np.bool_], responses: Responses
) -> tuple[Integers, Rows, list[Finding]]:
    """The entries of an `Occupancy`, and each row's, where the rows do not name their dwelling."""
    rows = np.bincount(unit, minlength=len(answered))
    if (rows == answered)[is_in_part].all():  # Each row is then a dwelling.
        return unit[is_in_part[unit]].astype(np.int64), _numbered(is_in_part[unit]), []
    text = (
        f"{responses.name} lacks the columns of --outcome-id, so its rows cannot be told by "
        "dwelling. The figures are the same, but their variances err high."
    )
    return np.flatnonzero(is_in_part), _numbered(is_in_part)[unit], [note(text, "rows_not_linked")]


def _carried(answered: Integers, occupied: Integers) -> list[Finding]:
    if not len(answered):
        return []
    text = (
        f"{counted(int((occupied - answered).sum()), 'occupied dwelling')} did not respond, at "
        f"{counted(len(answered), 'address', 'addresses')} where others did. Those that responded "
        "there stand for them, and the variance includes it."
    )
    return [Finding("dwelling_nonresponse", text)]


def _not_listed(outcomes: Outcomes, listed: Integers, selected: SelectedAddresses) -> list[Finding]:
    found = int(listed[selected.inside].sum())
    in_frame = int(selected.sample.dwellings[selected.inside].sum())
    if found >= (1 - _MISSED_SHARE) * in_frame:
        return []
    text = (
        f"{outcomes.name} accounts for {found:,} of the {in_frame:,} dwellings that the frame has "
        "at the selected addresses. The rest count as empty. If people live there, the figures are "
        'too low: list those dwellings as "no_response".'
    )
    return [Finding("dwellings_without_outcome", text, level=Level.BIAS)]


def households_against_frame(
    responses: Responses, rows: Rows, unit: Rows, dwellings: float, options: ReturnsOptions
) -> list[Finding]:
    """Without outcomes by dwelling: the households, against the `dwellings` of their addresses.

    Households are the rows, or else what the first columns of the row id tell apart.
    """
    columns = list(responses.row_ids)
    households = len(rows)
    while households > _MOST_HOUSEHOLDS_A_DWELLING * dwellings and len(columns) > 1:
        columns.pop()
        households = count_distinct(unit, keys_of(columns, len(responses))[rows])
    if households >= dwellings or not (columns or options.every_row):
        return []
    text = (
        f"{households:,} households{_told_by([column.header for column in columns])} came back "
        f"from addresses that have {dwellings:,.0f} dwellings in the frame "
        f"({percent(round(households / dwellings, 3))}). The other {dwellings - households:,.0f} "
        "count as empty. If some of them did not answer, the figures are too low: give --outcomes "
        "a row for each dwelling, and name its column with --outcome-id."
    )
    return [Finding("dwellings_count_as_empty", text, level=Level.BIAS)]


def _told_by(headers: Sequence[str]) -> str:
    return f", told apart by {listing(map(quoted, headers))}," if headers else ""
