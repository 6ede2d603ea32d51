"""`tirage replicates` and `tirage joint`: files for R's survey package."""

from typing import Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.output import print_json, say, warn


def replicates(
    years: shared.Years,
    output: shared.Folder,
    count: Annotated[
        int | None,
        typer.Option(
            "--replicates", metavar="N", help="Fewer replicates, with approximate variances."
        ),
    ] = None,
    responses: shared.ResponsesFile = None,
    variables: shared.Variables = None,
    more: shared.MoreVariables = None,
    by: shared.By = None,
    calibrate: shared.Calibrate = False,
    frame: shared.CalibrationFrame = None,
    method: shared.Method = "anchored_contrast",
    nonresponse: shared.Nonresponse = "stop",
    municipalities: shared.Municipalities = None,
    id_columns: shared.IdColumns = None,
    year_column: shared.YearColumn = None,
    source: options.SourceUrl = None,
    table: options.SourceTable = None,
    query: options.SourceQuery = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_line: options.HeaderLine = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Write replicate weights that give `estimate`'s variances, with an R script."""
    from tirage_pipeline.estimation.handoff import export_replicates

    result = export_replicates(
        years,
        output,
        options.chosen_source(responses, source, table, query),
        shared.all_variables(variables, more),
        by=by,
        calibrate=calibrate,
        db=db,
        replicates=count,
        method=method,
        nonresponse=nonresponse,
        municipalities=municipalities,
        frame_id=frame,
        id_columns=id_columns,
        year_column=year_column,
        options=options.read_options(
            sheet=sheet,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            header_line=header_line,
        ),
    )
    what = f"{result['replicates']:,} replicate weights ({result['method']})"
    _tell(result, what, as_json)


def joint(
    run: options.RunId,
    municipality: Annotated[str, typer.Option(metavar="CODE", help="The stratum's municipality.")],
    output: shared.Folder,
    address_type: Annotated[
        str, typer.Option(metavar="other|large|new", help="The stratum's address type.")
    ] = "other",
    all_units: Annotated[
        bool, typer.Option("--all-units", help="Every address of the stratum, selected or not.")
    ] = False,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Write a stratum's matrix of joint probabilities, with an R script."""
    from tirage_pipeline.estimation.handoff import export_joint

    result = export_joint(
        run, municipality, output, address_type=address_type, all_units=all_units, db=db
    )
    _tell(result, "the joint probabilities", as_json)


def _tell(result: dict[str, Any], what: str, as_json: bool) -> None:
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        return print_json(result)
    say(f"Wrote {what} of {result['addresses']:,} addresses:")
    for name in result["files"]:
        say(f"  {name}")
