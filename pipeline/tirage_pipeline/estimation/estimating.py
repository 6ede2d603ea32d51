"""Estimate from stored samples and their responses, and keep the results.

Cross the returns into a table of counts and shares, and keep it.

Hand a sample over to R's survey package, as replicate weights.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.documents import (
    EstimateDocument,
    EstimateRow,
    ReplicatesDocument,
    TableCell,
    TableDocument,
)
from tirage_pipeline.estimation.export.replicates import (
    check_replicates,
    handed_rows,
    write_replicates,
)
from tirage_pipeline.estimation.export.table_file import is_margin, table_file
from tirage_pipeline.estimation.figures.domains import DomainValues, domains_of
from tirage_pipeline.estimation.figures.observations import observe
from tirage_pipeline.estimation.figures.statistics import (
    Measure,
    estimate_rows,
    per_address,
    wanted_measures,
    with_categories,
)
from tirage_pipeline.estimation.figures.tables import Crossing, cell_figures, cross
from tirage_pipeline.estimation.request import (
    DEFAULT_MIN_CELL,
    STOP,
    CodesLike,
    Names,
    OptionsLike,
    Request,
    Years,
    check_confidence,
    names_in,
    require_responses,
    returns_options,
    weight_options,
)
from tirage_pipeline.estimation.returns.outcomes import NO_RESPONSE
from tirage_pipeline.estimation.saving import Estimation, check_keeping
from tirage_pipeline.estimation.survey import Inputs, gather
from tirage_pipeline.estimation.weights.weighing import Weights
from tirage_pipeline.execution.cancellation import cancellable, raise_if_cancelled
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.schema import CATEGORY_COLUMNS
from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED
from tirage_schemas.errors import InputError
from tirage_schemas.words import quoted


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


# A district may bring its municipality with it.
_MOST_COLUMNS = len(CATEGORY_COLUMNS) - 1


@cancellable()
def table(
    years: Years,
    responses: SourceLike,
    by: Names,
    *,
    within: Names | None = None,
    output: PathLike | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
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
) -> TableDocument:
    """Count the people, households or addresses in each crossing of some columns.

    Args:
        years: 2024, "2024-2028", or a list.
        responses: The returns: a file or several, a DataFrame or a `DatabaseSource`.
        by: The columns to cross: of the responses or the frame, municipality or district.
        within: Shares add up to 1 within the categories of these columns, which are crossed too.
        output: A .csv, .parquet or .xlsx file to write the cells and margins to.
        calibrate: Adjust the weights to the frame's dwelling totals.
        db: The store. Default: TIRAGE_DB, else SQLite in tirage.db.
        method: The variance method.
        nonresponse: "stop", or how to reweight addresses: "by_size" or "reweight".
        reference: Calibrate on the totals of the "middle" year, or of the "latest".
        min_cell: Calibration merges districts until each expects this many sampled addresses.
        confidence: The level of the intervals.
        municipalities: Only these.
        frame_id: Calibrate on this frame.
        id_columns: The responses' address id, if not `address_id` or the register's.
        year_column: Match responses on their survey year too.
        row_id: The columns that tell apart the households or people of an address.
        every_row: Rows are households or people with no id. Repeats cannot be caught.
        missing: Codes for no answer: -9, or "age=999" for one column.
        not_applicable: Codes for a question that does not apply, such as "job=blank".
        applies: Who is asked a question, such as "job:activity=employed".
        outcomes: Rows of `address_id` and `outcome`: responded, no_response or out_of_scope.
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.
        keep_weights: Store the final weights too, for v_weights.
        save: Store the cells, for v_table_cells.

    Returns:
        The `cells` and `margins`, what they rest on, and `warnings`.
    """
    columns, bases = _columns(names_in(by), names_in(within))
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
        by=columns,
    )
    with (
        table_file(output, request.returns) as file,
        Store(db) as store,
        gather(store, request) as inputs,
    ):
        crossing, figures, estimation = _cross(inputs, bases, confidence)
        remarks = file.write(crossing.categories, figures, estimation.summary) if file else []
        if save:
            estimation.save(store, _stored(crossing, figures), keep_weights)
    width = crossing.categories.num_columns
    cells = _cells(crossing.categories, figures)
    return {
        **estimation.summary,
        "warnings": estimation.summary["warnings"] + remarks,
        "columns": crossing.categories.column_names,
        "within": crossing.within,
        "cells": [cell for cell in cells if len(cell["categories"]) == width],
        "margins": [cell for cell in cells if len(cell["categories"]) < width],
        "output": str(file.path) if file else None,
    }


def _columns(by: list[str], within: list[str]) -> tuple[list[str], list[str]]:
    """The columns to cross, those of `within` first unless `by` places them; and `within`."""
    if not by:
        raise InputError("Name the columns to cross, with --by.")
    spellings: dict[str, str] = {}
    for name in [*by, *within]:
        spellings.setdefault(fold(name), name)
    by = names_in([spellings[fold(name)] for name in by])
    within = names_in([spellings[fold(name)] for name in within])
    columns = [name for name in within if name not in by] + by
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"A table crosses at most {_MOST_COLUMNS} columns, not {len(columns)}.")
    if set(within) == set(columns):
        raise InputError("--within names every column, so each share would be 1. Leave one out.")
    return columns, within


def _cross(
    inputs: Inputs, within: list[str], confidence: float
) -> tuple[Crossing, pa.Table, Estimation]:
    responded = inputs.returns.status != NO_RESPONSE
    weights = inputs.weigh(responded)
    inside = inputs.surveyed.inside
    counted = slice(None) if inside.all() else inside[inputs.returns.unit]
    unit = inputs.returns.unit[counted]
    if not len(unit):
        raise InputError("\n".join(["No row of the responses is left to count.", *inputs.warnings]))
    crossing = cross(inputs, within, counted)
    respondent = unit if responded.all() else (np.cumsum(responded) - 1).astype(np.int32)[unit]
    figures = cell_figures(
        weights.weighting, crossing.cells, crossing.crossing_of_row, respondent, confidence
    )
    remarks = list(weights.warnings)
    if weights.note_on_new and "address_type" in inputs.frame_columns.values():
        remarks.append(f'For the address type "new": {weights.note_on_new}.')
    return crossing, figures, Estimation(inputs, weights, confidence, remarks)


def _stored(crossing: Crossing, figures: pa.Table) -> dict[str, pa.Table]:
    names = crossing.categories.column_names
    columns = {
        "position": np.arange(1, len(names) + 1),
        "name": names,
        "shares_within": [name in crossing.within for name in names],
        "is_municipality": [name == crossing.municipality for name in names],
    }
    cells = dict(zip(CATEGORY_COLUMNS, crossing.categories.columns, strict=False))
    cells["is_margin"] = is_margin(crossing.categories)
    cells |= {name: figures[name] for name in figures.column_names}
    return {"table_columns": pa.table(columns), "table_cells": pa.table(cells)}


def _cells(categories: pa.Table, figures: pa.Table) -> list[TableCell]:
    cells = []
    for labels, row in zip(categories.to_pylist(), figures.to_pylist(), strict=True):
        given = {column: label for column, label in labels.items() if label is not None}
        cells.append(cast(TableCell, {"categories": given, **row}))
    return cells


def export_replicates(
    years: Years,
    output: PathLike,
    responses: "SourceLike | None" = None,
    variables: Names | None = None,
    *,
    by: Names | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
    replicates: int | None = None,
    method: str = ANCHORED,
    nonresponse: str = "stop",
    municipalities: Names | None = None,
    frame_id: int | None = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    reference: str | None = None,
    min_cell: int = DEFAULT_MIN_CELL,
    row_id: Names | None = None,
    every_row: bool = False,
    missing: CodesLike | None = None,
    not_applicable: CodesLike | None = None,
    applies: Names | None = None,
    outcomes: "SourceLike | None" = None,
    options: OptionsLike | None = None,
) -> ReplicatesDocument:
    """Write the weights that `estimate` uses, their replicates and an R script to a folder.

    Where that fits, each contrast has a replicate, and every total gets exactly the variance that
    `estimate` gives it. Otherwise they are folded onto a Hadamard matrix, which gives it within
    about sqrt(2 / replicates).

    Args:
        years: 2024, "2024-2028", or a list.
        output: The folder, which is made if need be.
        responses: The returns. Without them, every selected address is a respondent.
        variables: Columns to copy beside the weights. An address that lacks one did not respond.
        by: Columns of text to copy too.
        calibrate: Adjust the weights to the frame's dwelling totals.
        db: The store. Default: TIRAGE_DB, else SQLite in tirage.db.
        replicates: Fold the contrasts onto this many replicates.
        method: The variance method: any but the two on joint probabilities.
        nonresponse: "stop", or how to reweight: "by_size" or "reweight".
        municipalities: Only these.
        frame_id: Calibrate on this frame.
        id_columns: The responses' address id, if not `address_id` or the register's.
        year_column: Match responses on their survey year too.
        reference: Calibrate on the totals of the "middle" year, or of the "latest".
        min_cell: Calibration merges districts until each expects this many sampled addresses.
        row_id: The columns that tell apart the households or people of an address.
        every_row: Rows are households or people with no id. Repeats cannot be caught.
        missing: Codes for no answer: -9, or "income=999" for one column.
        not_applicable: Codes for a question that does not apply, such as "rent=blank".
        applies: Who is asked a question, such as "rent:tenure=tenant".
        outcomes: Rows of `address_id` and `outcome`: responded, no_response or out_of_scope.
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.

    Returns:
        The files that were written, the number of replicates, and whether they are exact.
    """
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
        numbers=names_in(variables),
        by=names_in(by),
    )
    check_replicates(request.weights, replicates)
    with Store(db) as store, gather(store, request) as inputs:
        handed = handed_rows(inputs)
    return write_replicates(output, inputs.coverage, handed, replicates)
