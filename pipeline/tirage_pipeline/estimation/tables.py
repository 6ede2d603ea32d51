"""Cross the returns into a table of counts and shares, and keep it."""

from tirage_pipeline.estimation.crossing import Crossing
from tirage_pipeline.estimation.crossing import cross
from tirage_pipeline.estimation.estimate_documents import TableCell
from tirage_pipeline.estimation.estimate_documents import TableDocument
from tirage_pipeline.estimation.inputs import Inputs
from tirage_pipeline.estimation.inputs import gather
from tirage_pipeline.estimation.outcomes import NO_RESPONSE
from tirage_pipeline.estimation.request import CodesLike
from tirage_pipeline.estimation.request import Names
from tirage_pipeline.estimation.request import OptionsLike
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.request import check_confidence
from tirage_pipeline.estimation.request import require_responses
from tirage_pipeline.estimation.request import returns_options
from tirage_pipeline.estimation.saving import Estimation
from tirage_pipeline.estimation.saving import check_keeping
from tirage_pipeline.estimation.table_figures import cell_figures
from tirage_pipeline.estimation.table_output import is_margin
from tirage_pipeline.estimation.table_output import table_file
from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.weight_options import DEFAULT_MIN_CELL
from tirage_pipeline.estimation.weight_options import STOP
from tirage_pipeline.estimation.weight_options import weight_options
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.database import StoreLike
from tirage_pipeline.store.schema import CATEGORY_COLUMNS
from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED
from tirage_schemas.errors import InputError
from typing import cast
import numpy as np
import pyarrow as pa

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
        crossing, figures, estimation = _compute(inputs, bases, confidence)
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


def _compute(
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
