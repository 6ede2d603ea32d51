"""Estimate from stored samples and their responses, and keep the results."""

from collections.abc import Sequence
from tirage_pipeline.estimation.domain_values import DomainValues
from tirage_pipeline.estimation.estimate_documents import EstimateDocument
from tirage_pipeline.estimation.estimate_documents import EstimateRow
from tirage_pipeline.estimation.inputs import Inputs
from tirage_pipeline.estimation.inputs import gather
from tirage_pipeline.estimation.measures import Measure
from tirage_pipeline.estimation.measures import per_address
from tirage_pipeline.estimation.measures import wanted_measures
from tirage_pipeline.estimation.measures import with_categories
from tirage_pipeline.estimation.observations import observe
from tirage_pipeline.estimation.partitions import domains_of
from tirage_pipeline.estimation.request import CodesLike
from tirage_pipeline.estimation.request import Names
from tirage_pipeline.estimation.request import OptionsLike
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.request import check_confidence
from tirage_pipeline.estimation.request import require_responses
from tirage_pipeline.estimation.request import returns_options
from tirage_pipeline.estimation.rows import estimate_rows
from tirage_pipeline.estimation.saving import Estimation
from tirage_pipeline.estimation.saving import check_keeping
from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.weight_options import DEFAULT_MIN_CELL
from tirage_pipeline.estimation.weight_options import STOP
from tirage_pipeline.estimation.weight_options import weight_options
from tirage_pipeline.estimation.weights import Weights
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.database import StoreLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED
from tirage_schemas.errors import InputError
from tirage_schemas.words import quoted
from typing import cast
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


@cancellable()
def estimate(
    years: Years,
    responses: SourceLike,
    variables: Names,
    *,
    by: Names | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
    statistics: Names | None = None,
    denominator: str | None = None,
    quantiles: float | Sequence[float] | None = None,
    method: str = ANCHORED,
    nonresponse: str = STOP,
    reference: str | None = None,
    min_cell: int = DEFAULT_MIN_CELL,
    confidence: float = 0.95,
    municipalities: Names | None = None,
    frame_id: int | None = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    row_id: Names | None = None,
    every_row: bool = False,
    missing: CodesLike | None = None,
    not_applicable: CodesLike | None = None,
    applies: Names | None = None,
    outcomes: "SourceLike | None" = None,
    options: OptionsLike | None = None,
    keep_weights: bool = False,
    save: bool = True,
) -> EstimateDocument:
    """Estimate totals, means, ratios and quantiles from the current samples of some years.

    Args:
        years: 2024, "2024-2028", or a list.
        responses: The returns: a file or several, a DataFrame or a `DatabaseSource`.
        variables: Columns of the responses, else `dwellings` or a kept column of the frame.
        by: Columns whose values are domains. Each gives its own; `table` crosses them.
        calibrate: Adjust the weights to the frame's dwelling totals.
        db: The store. Default: TIRAGE_DB, else SQLite in tirage.db.
        statistics: "total" (the default), "mean" per row, "mean_per_address" or "median".
        denominator: Gives ratios to this variable.
        quantiles: Gives the quantiles at these levels, such as 0.9.
        method: The variance method.
        nonresponse: "stop", or how to reweight: "by_size" or "reweight".
        reference: Calibrate on the totals of the "middle" year, or of the "latest".
        min_cell: Calibration merges districts until each expects this many sampled addresses.
        confidence: The level of the intervals.
        municipalities: Only these.
        frame_id: Calibrate on this frame.
        id_columns: The responses' address id, if not `address_id` or the register's.
        year_column: Match responses on their survey year too.
        row_id: The columns that tell apart the households or people of an address.
        every_row: Rows are households or people with no id. Repeats cannot be caught.
        missing: Codes for no answer: -9, or "income=999" for one column.
        not_applicable: Codes for a question that does not apply, such as "rent=blank".
        applies: Who is asked a question, such as "rent:tenure=tenant".
        outcomes: Rows of `address_id` and `outcome`: responded, no_response or out_of_scope.
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.
        keep_weights: Store the final weights too, for v_weights.
        save: Store the results, for v_estimates.

    Returns:
        A figure for the whole and for each domain, what they rest on, and `warnings`.
    """
    measures = wanted_measures(names_in(variables), names_in(statistics), denominator, quantiles)
    check_confidence(confidence)
    check_keeping(keep_weights, save)
    require_responses(responses)
    request = Request(
        years=years,
        municipalities=names_in(municipalities),
        weights=weight_options(
            method=method,
            calibrate=calibrate,
            frame_id=frame_id,
            reference=reference,
            min_cell=min_cell,
            nonresponse=nonresponse,
        ),
        returns=returns_options(
            responses,
            outcomes=outcomes,
            id_columns=id_columns,
            year_column=year_column,
            row_id=row_id,
            every_row=every_row,
            missing=missing,
            not_applicable=not_applicable,
            applies=applies,
            options=options,
        ),
        numbers=names_in([name for measure in measures for name in measure.columns]),
        by=names_in(by),
    )
    with Store(db) as store, gather(store, request) as inputs:
        rows, estimation = _compute(inputs, measures, confidence, keep_weights)
        if save:
            estimation.save(store, {"estimates": rows}, keep_weights)
    listed = [row | {"method": request.weights.method} for row in rows.to_pylist()]
    return {**estimation.summary, "estimates": cast(list[EstimateRow], listed)}


def _compute(
    inputs: Inputs, measures: list[Measure], confidence: float, keep_weights: bool
) -> tuple[pa.Table, Estimation]:
    tables = []
    remarks: list[str] = []
    weights: Weights | None = None
    if inputs.request.returns.by_row:
        measures = per_address(measures, inputs.frame_numbers)
    for measure in with_categories(measures, inputs.returns):
        observed = observe(inputs, measure.columns, measure.category)
        if weights is None or not np.array_equal(observed.responded, weights.weighting.responded):
            if weights and keep_weights:
                raise InputError(
                    "--keep-weights stores one weight an address, but blanks give these variables "
                    f"different respondents. Estimate {quoted(measure.variable)} apart."
                )
            weights = None  # Frees the last one first.
            weights = inputs.weigh(observed.responded, observed.blank)
        remarks += weights.warnings + observed.warnings
        if keep_weights and observed.warnings:
            remarks.append(
                f"The kept weights do not make up for the blanks of {quoted(measure.variable)}."
            )
        for column in [None, *inputs.request.by]:
            raise_if_cancelled()
            domains = domains_of(inputs, column)
            pairs = DomainValues(inputs, weights.weighting, observed, domains)
            rows = estimate_rows(pairs, measure, observed.variables, domains, confidence)
            is_by_type = inputs.frame_columns.get(column or "") == "address_type"
            tables.append(_noting_new(rows, weights.note_on_new) if is_by_type else rows)
            del domains, pairs  # They are as long as the returns.
        del observed
    assert weights is not None  # There is a measure.
    return pa.concat_tables(tables), Estimation(inputs, weights, confidence, remarks)


def _noting_new(rows: pa.Table, note: str | None) -> pa.Table:
    if note is None:
        return rows
    joined = pc.binary_join_element_wise(note, rows["note"], "; ", null_handling="skip")
    notes = pc.if_else(pc.equal(rows["domain"], "new"), joined, rows["note"])
    return rows.set_column(rows.column_names.index("note"), "note", notes)
