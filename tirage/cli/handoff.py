"""`tirage replicates` and `tirage joint`: files for R's survey package."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.flag_groups import with_flag_groups
from tirage.cli.output import print_json, say, warn
from tirage.cli.reading import ReadingFlags


@with_flag_groups
def replicates(
    *,
    years: shared.Years,
    output: shared.Folder,
    count: Annotated[
        int | None,
        typer.Option(
            "--replicates", metavar="N", help="Fewer replicates, with approximate variances."
        ),
    ] = None,
    variables: shared.Variables = None,
    more: shared.MoreVariables = None,
    by: shared.By = None,
    returns: shared.ReturnsFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Write replicate weights that give `estimate`'s variances, with an R script."""
    from tirage_pipeline.estimation.estimating import export_replicates

    result = export_replicates(
        ",".join(years),
        output,
        returns.chosen_source(),
        shared.variables_with_strays(variables, more),
        by=by,
        replicates=count,
        db=db,
        **returns.keywords(reading),
        **asdict(weights),
    )
    what = f"{result['replicates']:,} replicate weights ({result['method']})"
    _tell(result, what, as_json)
    if not as_json:
        say(f"Reference year: {result['reference_year']}.")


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
    from tirage_pipeline.estimation.export.joint import export_joint

    result = export_joint(
        run, municipality, output, address_type=address_type, all_units=all_units, db=db
    )
    _tell(result, "the joint probabilities", as_json)


def _tell(result: Mapping[str, Any], what: str, as_json: bool) -> None:
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        return print_json(result)
    say(f"Wrote {what} of {result['addresses']:,} addresses:")
    for name in result["files"]:
        say(f"  {name}")
