"""`tirage estimate` and `tirage precision`."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.estimate_text import as_percent, print_estimates, rounded
from tirage.cli.flag_groups import with_flag_groups
from tirage.cli.output import print_json, print_table, say, warn
from tirage.cli.reading import ReadingFlags

Statistics = Annotated[
    shared.Words,
    typer.Option(
        "--statistic",
        metavar="NAME...",
        help="total (the default), mean per row, mean_per_address or median.",
    ),
]
Denominator = Annotated[
    str | None, typer.Option(metavar="NAME", help="Give ratios to this variable, or dwellings.")
]
Quantiles = Annotated[
    list[float] | None,
    typer.Option("--quantile", metavar="LEVEL...", help="Give these quantiles, such as 0.9."),
]


@with_flag_groups
def estimate(
    *,
    years: shared.Years,
    variables: shared.Variables = None,
    more: shared.MoreVariables = None,
    by: shared.By = None,
    statistics: Statistics = None,
    denominator: Denominator = None,
    quantiles: Quantiles = None,
    confidence: shared.Confidence = 0.95,
    returns: shared.ReturnsFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    keep_weights: shared.KeepWeights = False,
    save: shared.Save = True,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Estimate totals, means, ratios and quantiles, with standard errors and intervals."""
    from tirage_pipeline.estimation import estimating as estimates

    result = estimates.estimate(
        ",".join(years),
        returns.chosen_source(),
        shared.variables_with_strays(variables, more),
        by=by,
        statistics=statistics,
        denominator=denominator,
        quantiles=quantiles,
        confidence=confidence,
        keep_weights=keep_weights,
        save=save,
        db=db,
        **returns.keywords(reading),
        **asdict(weights),
    )
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        print_json(result)
    else:
        print_estimates(result)


def precision(
    run: options.RunId,
    variables: shared.Variables = None,
    more: shared.MoreVariables = None,
    decimal: Annotated[
        str | None,
        typer.Option(metavar="MARK", help='The decimal mark of a kept column: "." or ",".'),
    ] = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a run's exact variance and design effect, for dwellings or a kept column."""
    from tirage_pipeline.planning import precision as exact

    result = exact.precision(
        run,
        shared.all_variables(variables, more) or "dwellings",
        db=db,
        decimal=ReadingFlags(decimal=decimal).over().decimal,
    )
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        return print_json(result)
    say(f"Run {run}: exact precision of totals over rotation group {result['rotation_group']}")
    headers = ["Municipality", "Addresses", "Sample", "Total", "Std. error", "CV", "Design effect"]
    for whole in result["whole"]:
        rows = [row for row in result["municipalities"] if row["variable"] == whole["variable"]]
        say(f"\n{whole['variable']}", "bold")
        print_table(headers, map(_precision_cells, [*rows, whole]))


def _precision_cells(row: Mapping[str, Any]) -> list[Any]:
    total, error = rounded([row["total"], row["standard_error"]], row["standard_error"])
    effect = None if row["design_effect"] is None else f"{row['design_effect']:.3f}"
    name = row["municipality"] or "All"
    return [name, row["addresses"], row["sample_size"], total, error, as_percent(row["cv"]), effect]
