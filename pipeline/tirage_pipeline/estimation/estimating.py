"""`estimate`, `table` and `export_replicates`: what a user can ask of a `Survey`.

Each spells out its arguments, for help and for type checkers, and passes them by name to
`Request.of`, which alone knows what the options on returns and weights mean.
"""

from collections.abc import Sequence
from typing import cast

from tirage_pipeline.estimation.change import estimates_since
from tirage_pipeline.estimation.documents import (
    EstimateDocument,
    EstimateRow,
    ReplicatesDocument,
    TableDocument,
)
from tirage_pipeline.estimation.export.replicates import (
    check_replicates,
)
from tirage_pipeline.estimation.export.table_file import table_file, tidy_rows
from tirage_pipeline.estimation.figures.statistics import (
    wanted_measures,
)
from tirage_pipeline.estimation.figures.tables import crossed_columns
from tirage_pipeline.estimation.request import (
    DEFAULT_MIN_CELL,
    STOP,
    BandsLike,
    CodesLike,
    Names,
    OptionsLike,
    Request,
    Years,
    names_in,
)
from tirage_pipeline.estimation.saving import Basis, conclude
from tirage_pipeline.estimation.survey import Survey
from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED
from tirage_schemas.errors import InputError


@cancellable()
def estimate(
    years: Years,
    responses: SourceLike,
    variables: Names,
    *,
    by: Names | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
    since: Years | None = None,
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
    outcome_id: Names | None = None,
    exclude: Names | None = None,
    calibrate_on: str | None = None,
    options: OptionsLike | None = None,
    once_per: Names | None = None,
    multiple: Names | None = None,
    bands: BandsLike | None = None,
    keep_weights: bool = False,
    save: bool = True,
) -> EstimateDocument:
    """Estimate totals, means, ratios and quantiles from the current samples of some years.

    Args:
        years: 2024, "2024-2028", or a list.
        responses: The returns: a file or several, a DataFrame or a `DatabaseSource`.
        variables: Columns of the responses, else `dwellings` or a kept column of the frame.
        by: Columns whose values are domains. Each gives its own; `table` crosses them.
        calibrate: Adjust the weights to the frame's dwellings and addresses.
        db: The store. Default: TIRAGE_DB, else SQLite in tirage.db.
        since: Also give each figure's change since these earlier years.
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
        outcomes: Each address's `outcome`: responded, no_response, vacant or out_of_scope.
        outcome_id: The columns that name a dwelling, where the outcomes have a row for each.
        exclude: Municipalities to leave out.
        calibrate_on: "addresses_and_dwellings", the default of calibration, or "dwellings".
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.
        once_per: Count one row for each value of this column at an address, such as a household.
        multiple: Columns whose cells may hold several answers, such as "1,3".
        bands: Cut a column of `by` at some lower limits: "age=0,15,65", or {"age": [0, 15, 65]}.
        keep_weights: Store the final weights too, for v_weights.
        save: Store the results, for v_estimates.

    Returns:
        A figure for the whole and for each domain, what they rest on, and `warnings`.
    """
    measures = wanted_measures(names_in(variables), names_in(statistics), denominator, quantiles)
    check_figures(responses, confidence, keep_weights, save)
    request = Request.of(locals(), [name for measure in measures for name in measure.columns], by)
    with Store(db) as store:
        if request.since:
            rows, basis = estimates_since(store, request, measures, confidence, keep_weights)
        else:
            with Survey.open(store, request) as survey:
                rows = survey.estimates(measures, confidence, keep_weights)
                basis = Basis.of(survey, keep_weights)
        summary = conclude(store, basis, {"estimates": rows}, confidence, save=save)
    listed = [row | {"method": request.weights.method} for row in rows.to_pylist()]
    return {**summary, "since": request.since, "estimates": cast(list[EstimateRow], listed)}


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
    outcome_id: Names | None = None,
    exclude: Names | None = None,
    calibrate_on: str | None = None,
    options: OptionsLike | None = None,
    once_per: Names | None = None,
    multiple: Names | None = None,
    bands: BandsLike | None = None,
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
        calibrate: Adjust the weights to the frame's dwellings and addresses.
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
        outcomes: Each address's `outcome`: responded, no_response, vacant or out_of_scope.
        outcome_id: The columns that name a dwelling, where the outcomes have a row for each.
        exclude: Municipalities to leave out.
        calibrate_on: "addresses_and_dwellings", the default of calibration, or "dwellings".
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.
        once_per: Count one row for each value of this column at an address, such as a household.
        multiple: Columns whose cells may hold several answers, such as "1,3".
        bands: Cut a column of `by` at some lower limits: "age=0,15,65", or {"age": [0, 15, 65]}.
        keep_weights: Store the final weights too, for v_weights.
        save: Store the cells, for v_table_cells.

    Returns:
        The `cells` and `margins`, what they rest on, and `warnings`.
    """
    columns, bases = crossed_columns(names_in(by), names_in(within))
    check_figures(responses, confidence, keep_weights, save)
    request = Request.of(locals(), None, columns)
    with (
        table_file(output, "Table", [responses, outcomes]) as file,
        Store(db) as store,
        Survey.open(store, request) as survey,
    ):
        crossed = survey.table(bases, confidence)
        year = survey.selected.reference_year
        of_output = file.write(tidy_rows(crossed, year)) if file else []
        summary = conclude(
            store,
            Basis.of(survey, keep_weights),
            crossed.stored_rows(),
            confidence,
            save=save,
            of_output=of_output,
        )
    names = crossed.categories.column_names
    cells = crossed.cells()
    return {
        **summary,
        "columns": names,
        "within": crossed.within,
        "cells": [cell for cell in cells if len(cell["categories"]) == len(names)],
        "margins": [cell for cell in cells if len(cell["categories"]) < len(names)],
        "output": str(file.path) if file else None,
    }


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
    nonresponse: str = STOP,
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
    outcome_id: Names | None = None,
    exclude: Names | None = None,
    calibrate_on: str | None = None,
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
        calibrate: Adjust the weights to the frame's dwellings and addresses.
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
        outcomes: Each address's `outcome`: responded, no_response, vacant or out_of_scope.
        outcome_id: The columns that name a dwelling, where the outcomes have a row for each.
        exclude: Municipalities to leave out.
        calibrate_on: "addresses_and_dwellings", the default of calibration, or "dwellings".
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.

    Returns:
        The files that were written, the number of replicates, and whether they are exact.
    """
    request = Request.of(locals(), variables, by)
    check_replicates(request.weights, replicates)
    with Store(db) as store, Survey.open(store, request) as survey:
        return survey.replicates(output, replicates)


def check_figures(
    responses: "SourceLike | None", confidence: float, keep_weights: bool, save: bool
) -> None:
    if not 0 < confidence < 1:
        raise InputError(f"--confidence must lie between 0 and 1, as 0.95 does, not {confidence}.")
    if keep_weights and not save:
        raise InputError("--keep-weights stores the weights, and --no-save nothing. Choose one.")
    if responses is None:
        raise InputError("Name the responses: --responses FILE, or --source with --table.")
