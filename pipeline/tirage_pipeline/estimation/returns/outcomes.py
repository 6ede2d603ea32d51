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
from tirage_pipeline.estimation.returns.matching import examples, match_rows
from tirage_pipeline.estimation.returns.reading import Responses, WantedResponses
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_pipeline.tabular.sources import DatabaseSource, SourceLike, open_source
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.responses import OUTCOMES, broken_rules
from tirage_schemas.words import counted

RESPONDED, NO_RESPONSE, OUT_OF_SCOPE = range(len(OUTCOMES))
NOT_LISTED = -1

Statuses = NDArray[np.int8]


class Outcomes(NamedTuple):
    name: str | None
    status: Statuses
    """Of each selected address; NOT_LISTED where its rows must tell."""
    findings: list[Finding]


def read_outcomes(
    options: ReturnsOptions, ids: Sequence[Sequence[str]], units: pa.Table
) -> Outcomes:
    status = np.full(len(units), NOT_LISTED, np.int8)
    if options.outcomes is None:
        return Outcomes(None, status, [])
    wanted = WantedResponses(
        texts=["outcome"],
        ids=ids,
        year=options.year_column,
        year_is_optional=True,
        remedy="--outcomes needs the columns address_id and outcome.",
    )
    with Spool() as spool:
        rows = _read(options.outcomes, options.reading, wanted, spool)
        match = match_rows(rows, units, "outcome")
        given = _statuses(rows, match.label_rows)
        rows.refuse_invalid()
    unit = match.unit[match.unit >= 0]
    given = given[match.unit >= 0]
    status[unit] = given
    if len(torn := np.unique(unit[status[unit] != given])):
        fact = f"{rows.name} gives {_addresses(len(torn))} more than one outcome"
        shown = examples(units["address_id"].take(torn))
        raise InputError(f"{fact}: " + shown + ". Keep the final one of each.")
    return Outcomes(rows.name, status, rows.findings + match.findings)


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
            f"{int((unlisted & has_rows).sum()):,} with a response count as having responded: "
        )
        shown = examples(units["address_id"].filter(unlisted))
        findings.append(Finding("no_outcome", fact + shown + "."))
    # A file of returns that was forgotten would look just the same.
    if empty := int(((status == RESPONDED) & ~has_rows).sum()):
        text = f"Counted as 0: {_addresses(empty)} that responded, with no row."
        findings.append(Finding("responded_without_rows", text))
    return status.astype(np.int8), findings


def response_rates(selected: SelectedAddresses, status: Statuses) -> pa.Table:
    """The rows of the store's table: by municipality and year, counts and sums of 1/π."""
    places = selected.units.select(["municipality", "year"]).filter(selected.inside)
    codes, labels = labelled(places, "municipality", "year")
    cell = codes * len(OUTCOMES) + status[selected.inside]
    shape = (len(labels), len(OUTCOMES))
    weights = 1 / selected.sample.pi[selected.inside]
    counts = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape)
    weighted = np.bincount(cell, weights, shape[0] * shape[1]).reshape(shape)
    return pa.table(
        {
            "municipality": [municipality for municipality, _ in labels],
            "year": [int(str(year)) for _, year in labels],
            "selected": counts.sum(axis=1),
            "responded": counts[:, RESPONDED],
            "no_response": counts[:, NO_RESPONSE],
            "out_of_scope": counts[:, OUT_OF_SCOPE],
            "weighted_responded": weighted[:, RESPONDED],
            "weighted_no_response": weighted[:, NO_RESPONSE],
        }
    )


def response_rate(row: Mapping[str, Any]) -> ResponseRate:
    """From a row of `response_rates`."""
    in_scope = row["responded"] + row["no_response"]
    weighted = row["weighted_responded"] + row["weighted_no_response"]
    return {
        "municipality": row["municipality"],
        "year": row["year"],
        "selected": row["selected"],
        "responded": row["responded"],
        "no_response": row["no_response"],
        "out_of_scope": row["out_of_scope"],
        "response_rate": row["responded"] / in_scope if in_scope else None,
        "weighted_response_rate": row["weighted_responded"] / weighted if in_scope else None,
    }


def _read(
    source: SourceLike, options: ReadOptions | None, wanted: WantedResponses, spool: Spool
) -> Responses:
    """The reading options describe the responses, so they serve here only where detection fails."""
    try:
        with open_source(source) as raw:
            return Responses(raw, wanted, spool).read()
    except InputError:
        if options is None or options == ReadOptions() or isinstance(source, DatabaseSource):
            raise
    with open_source(source, options) as raw:
        return Responses(raw, wanted, spool).read()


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
