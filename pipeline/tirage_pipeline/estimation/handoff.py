"""Hand a sample over to R's survey package, as replicate weights."""

from tirage_pipeline.estimation.handed_rows import handed_rows
from tirage_pipeline.estimation.inputs import gather
from tirage_pipeline.estimation.replicate_files import check_replicates, write_replicates
from tirage_pipeline.estimation.request import (
    CodesLike,
    Names,
    OptionsLike,
    Request,
    returns_options,
)
from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.weight_documents import ReplicatesDocument
from tirage_pipeline.estimation.weight_options import DEFAULT_MIN_CELL, weight_options
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED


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
