"""`tirage estimate` and `tirage precision`."""

import math
from typing import Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.output import print_json, print_table, say, warn
from tirage_schemas.words import counted, listing


def estimate(
    years: shared.Years,
    responses: shared.ResponsesFile = None,
    variables: shared.Variables = None,
    more: shared.MoreVariables = None,
    by: shared.By = None,
    statistics: Annotated[
        list[str] | None,
        typer.Option(
            "--statistic", metavar="total|mean|ratio", help="Default: total. May be repeated."
        ),
    ] = None,
    denominator: Annotated[
        str | None, typer.Option(metavar="NAME", help="Give ratios to this variable, or dwellings.")
    ] = None,
    calibrate: shared.Calibrate = False,
    frame: shared.CalibrationFrame = None,
    method: shared.Method = "anchored_contrast",
    nonresponse: shared.Nonresponse = "stop",
    confidence: Annotated[float, typer.Option(help="The level of the intervals.")] = 0.95,
    municipalities: shared.Municipalities = None,
    id_columns: shared.IdColumns = None,
    year_column: shared.YearColumn = None,
    source: options.SourceUrl = None,
    table: options.SourceTable = None,
    query: options.SourceQuery = None,
    save: Annotated[bool, typer.Option(help="Keep the results, in v_estimates.")] = True,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_line: options.HeaderLine = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Estimate totals, means and ratios from responses, with standard errors and intervals."""
    from tirage_pipeline.estimation import estimates

    result = estimates.estimate(
        years,
        options.chosen_source(responses, source, table, query),
        shared.all_variables(variables, more),
        by=by,
        calibrate=calibrate,
        db=db,
        statistics=statistics,
        denominator=denominator,
        method=method,
        nonresponse=nonresponse,
        confidence=confidence,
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
        save=save,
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
    decimal: options.Decimal = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Give a run's exact variance and design effect, for dwellings or a kept column."""
    from tirage_pipeline.estimation import precision as exact

    result = exact.precision(
        run,
        shared.all_variables(variables, more) or "dwellings",
        db=db,
        decimal=options.read_options(decimal=decimal).decimal,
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


def print_estimates(result: dict[str, Any]) -> None:
    runs, frames = result["run_ids"], result["calibration_frame_ids"]
    say(
        f"{listing(result['years'])} (run{'s' * (len(runs) > 1)} {listing(runs)}): "
        f"{result['respondents']:,} of {result['selected']:,} selected addresses responded, in "
        f"{counted(result['municipalities'], 'municipality', 'municipalities')}."
    )
    calibrated = f" Calibrated on the dwellings of frame {listing(frames)}." if frames else ""
    say(f"Variance method: {result['method']}.{calibrated}")
    tables: dict[str, list[dict[str, Any]]] = {}
    for row in result["estimates"]:
        tables.setdefault(_title(row), []).append(row)
    notes = list(dict.fromkeys(row["note"] for row in result["estimates"] if row["note"]))
    level = f"{result['confidence'] * 100:g}%"
    headers = ["Domain", "Estimate", "Std. error", "CV", f"{level} from", "to", "Respondents"]
    for title, rows in tables.items():
        say(f"\n{title}", "bold")
        print_table(headers + ["Note"] * bool(notes), (_cells(row, notes) for row in rows))
    say()
    for number, note in enumerate(notes, 1):
        say(f"Note {number}: {note}.")
    saved = result["estimation_id"]
    say(f"Stored in v_estimates as estimation {saved}." if saved else "Not stored.")


def _title(row: dict[str, Any]) -> str:
    endings = {"total": "", "mean": " per address", "ratio": f" to {row['denominator']}"}
    return f"{row['statistic'].capitalize()} of {row['variable']}{endings[row['statistic']]}"


def _cells(row: dict[str, Any], notes: list[str]) -> list[Any]:
    domain = "All"
    if row["domain_column"]:
        domain = f"{row['domain_column']} {row['domain'] or '(empty)'}"
        if row["municipality"] and row["domain_column"] and row["municipality"] != row["domain"]:
            domain += f" in {row['municipality']}"
    keys = ("estimate", "standard_error", "lower", "upper")
    figure, error, *ends = _figures([row[key] for key in keys], row["standard_error"])
    note = [notes.index(row["note"]) + 1 if row["note"] else None] * bool(notes)
    return [domain, figure, error, _percent(row["cv"]), *ends, row["respondents"], *note]


def _precision_cells(row: dict[str, Any]) -> list[Any]:
    figures = _figures([row["total"], row["standard_error"]], row["standard_error"])
    effect = None if row["design_effect"] is None else f"{row['design_effect']:.3f}"
    sizes = row["addresses"], row["sample_size"]
    return [row["municipality"] or "All", *sizes, *figures, _percent(row["cv"]), effect]


def _figures(values: list[float | None], error: float | None) -> list[str | None]:
    """Rounded to the second digit of their standard error, or to a whole number."""
    if not error:
        return [None if value is None else f"{value:,.10g}" for value in values]
    decimals = max(0, 1 - math.floor(math.log10(error)))
    return [f"{value:,.{decimals}f}" for value in values]


def _percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.2%}"
