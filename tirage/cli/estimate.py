"""`tirage estimate`, `tirage table` and `tirage replicates`, and how their results are shown."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.flags import with_flag_groups
from tirage.cli.output import print_findings, print_json, print_table, say
from tirage.cli.reading import ReadingFlags
from tirage_pipeline.estimation.figures.reliability import LEGEND, NOT_DISCLOSURE_CONTROL
from tirage_pipeline.reports.text import tables as text
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, percent, years_in_words

if TYPE_CHECKING:
    from tirage_pipeline.estimation.documents import (
        EstimateDocument,
        EstimateRow,
        EstimationSummary,
        TableCell,
        TableDocument,
    )

_LINES_SHOWN = 150
Crossed = Annotated[
    list[str],
    typer.Option(
        "--by", metavar="COLUMN...", help="The columns to cross, or municipality, district."
    ),
]
Within = Annotated[
    shared.Words,
    typer.Option("--within", metavar="COLUMN...", help="Shares add up to 100% within these."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .csv, .parquet or .xlsx file."),
]

Since = Annotated[
    shared.Words,
    typer.Option(
        "--since", metavar="Y[-Y]", help="Also give the change since these earlier years."
    ),
]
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
    since: Since = None,
    statistics: Statistics = None,
    denominator: Denominator = None,
    quantiles: Quantiles = None,
    confidence: shared.Confidence = 0.95,
    returns: shared.ReturnsFlags,
    answers: shared.AnswerFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    keep_weights: shared.KeepWeights = False,
    save: shared.Save = True,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Estimate totals, means, ratios and quantiles, with standard errors and intervals."""
    from tirage_pipeline.estimation import estimating

    result = estimating.estimate(
        ",".join(years),
        returns.chosen_source(),
        shared.variables_with_strays(variables, more),
        by=by,
        since=",".join(since) if since else None,
        statistics=statistics,
        denominator=denominator,
        quantiles=quantiles,
        confidence=confidence,
        keep_weights=keep_weights,
        save=save,
        db=db,
        **returns.keywords(reading),
        **asdict(answers),
        **asdict(weights),
    )
    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        print_json(result)
    else:
        print_estimates(result)


@with_flag_groups
def table(
    *,
    years: shared.Years,
    by: Crossed,
    within: Within = None,
    output: Output = None,
    confidence: shared.Confidence = 0.95,
    returns: shared.ReturnsFlags,
    answers: shared.AnswerFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    keep_weights: shared.KeepWeights = False,
    save: shared.Save = True,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Cross the returns into a table of counts and shares, with their precision."""
    from tirage_pipeline.estimation import estimating

    result = estimating.table(
        ",".join(years),
        returns.chosen_source(),
        by,
        within=within,
        output=output,
        confidence=confidence,
        keep_weights=keep_weights,
        save=save,
        db=db,
        **returns.keywords(reading),
        **asdict(answers),
        **asdict(weights),
    )
    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        return print_json(result)
    print_basis(result)
    print_cross_table(result)
    print_storage(result, "v_table_cells")
    if result["output"]:
        say(f"Wrote {result['output']}")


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
    print_files(result, what, as_json)
    if not as_json:
        say(f"Reference year: {result['reference_year']}.")


def print_basis(result: "EstimationSummary") -> None:
    runs = result["run_ids"]
    in_scope = result["selected"] - result["out_of_scope"]
    say(
        f"{listing(result['years'])} ({'run' if len(runs) == 1 else 'runs'} {listing(runs)}): "
        f"{result['respondents']:,} of {in_scope:,} selected addresses responded, in "
        f"{counted(result['municipalities'], 'municipality', 'municipalities')}."
        + (f" {result['out_of_scope']:,} more were out of scope." if result["out_of_scope"] else "")
    )
    rates = result["response_rates"]
    if rates and rates[0]["dwellings_responded"] is not None:
        responded = sum(rate["dwellings_responded"] or 0 for rate in rates)
        occupied = responded + sum(rate["dwellings_no_response"] or 0 for rate in rates)
        vacant = sum(rate["dwellings_vacant"] or 0 for rate in rates)
        say(
            f"{responded:,} of {occupied:,} occupied dwellings responded "
            f"({responded / occupied:.1%}), and {vacant:,} more were vacant."
        )
    if result["excluded"]:
        say(f"Excluded: {listing(result['excluded'])}.")
    frames = result["calibration_frame_ids"]
    totals = str(result["calibrated_on"]).replace("_", " ")
    calibrated = f" Calibrated on the {totals} of frame {listing(frames)}." if frames else ""
    say(
        f"Reference year: {result['reference_year']}. "
        f"Variance method: {result['method']}.{calibrated}"
    )


def print_storage(result: "EstimationSummary", view: str) -> None:
    if result["estimation_id"] is None:
        return say("Not stored.")
    weights = ", with its weights in v_weights" if result["weights_kept"] else ""
    say(f"Stored in {view} as estimation {result['estimation_id']}{weights}.")


def print_estimates(result: "EstimateDocument") -> None:
    from tirage_pipeline.estimation.figures.statistics import title_of

    print_basis(result)
    tables: dict[tuple[str, str], list[EstimateRow]] = {}
    for row in result["estimates"]:
        title = title_of(row, result["row_id"] is not None)
        tables.setdefault((title, row["statistic"]), []).append(row)
    notes = list(dict.fromkeys(row["note"] for row in result["estimates"] if row["note"]))
    level = f"{result['confidence'] * 100:g}%"
    headers = ["Domain", "Estimate", "Std. error", "CV", f"{level} from", "to", "Respondents"]
    if notes:
        headers.append("Note")
    for (title, _), rows in tables.items():
        say(f"\n{title}", "bold")
        print_table(headers, (_cells(row, notes) for row in rows))
        if result["since"]:
            say(f"\nIts change since {years_in_words(result['since'])}", "bold")
            print_table(["Domain", "Change", "Std. error", *headers[4:6]], map(_change, rows))
    say()
    for number, note in enumerate(notes, 1):
        say(f"Note {number}: {note}.")
    print_storage(result, "v_estimates")


def _domain(row: "EstimateRow") -> str:
    if not row["domain_column"]:
        return "All"
    domain = f"{row['domain_column']} {row['domain'] or '(empty)'}"
    if row["municipality"] and row["municipality"] != row["domain"]:
        domain += f" in {row['municipality']}"
    return domain


def _change(row: "EstimateRow") -> list[Any]:
    error = row["change_standard_error"]
    figures = [row["change"], error, row["change_lower"], row["change_upper"]]
    return [_domain(row), *rounded(figures, error)]


def _cells(row: "EstimateRow", notes: list[str]) -> list[Any]:
    figures = [row["estimate"], row["standard_error"], row["lower"], row["upper"]]
    # A share with no case has an interval, and no standard error.
    width = (row["upper"] or 0) - (row["lower"] or 0)
    figure, error, lower, upper = rounded(figures, row["standard_error"] or width)
    cells = [_domain(row), figure, error, as_percent(row["cv"]), lower, upper, row["respondents"]]
    if notes:
        cells.append(notes.index(row["note"]) + 1 if row["note"] else None)
    return cells


def rounded(values: Sequence[float | None], error: float | None) -> list[str | None]:
    """To the second digit of their standard error, or to a whole number."""
    form = f",.{max(0, 1 - math.floor(math.log10(error)))}f" if error else ",.10g"
    return [None if value is None else format(value, form) for value in values]


def as_percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.2%}"


def print_cross_table(result: "TableDocument") -> None:
    """The counts and the shares, then what the marks mean."""
    layout = text.lay_out(result["columns"], result["cells"] + result["margins"])
    all_lines = len(layout.lines)
    if all_lines > _LINES_SHOWN:
        layout = layout._replace(lines=[*layout.lines[: _LINES_SHOWN - 1], layout.lines[-1]])
    crossed = " × ".join(result["columns"])
    say(f"\nCounts by {crossed} (standard error)", "bold")
    _print_grid(layout, "Count", _count)
    level = percent(result["confidence"])
    say(f"\nShares {text.share_base(result['within'])} ({level} interval)", "bold")
    _print_grid(layout, "Share", _share)
    say()
    if all_lines > _LINES_SHOWN:
        say(f"These are {_LINES_SHOWN} of {all_lines:,} lines. --output and --json give them all.")
    if any(cell and text.mark(cell) for line in layout.lines for cell in line.cells):
        say(LEGEND)
    say(NOT_DISCLOSURE_CONTROL)


def _count(cell: "TableCell") -> tuple[str, str]:
    return text.count_text(cell["count"]), f"({text.error_text(cell['standard_error'])})"


def _share(cell: "TableCell") -> tuple[str, str]:
    if cell["share_lower"] == cell["share_upper"]:
        return text.share_text(cell["share"]), ""
    lower = text.share_text(cell["share_lower"], "")
    upper = text.share_text(cell["share_upper"], "")
    return text.share_text(cell["share"]), f"({lower}–{upper})"


def _print_grid(
    layout: text.Layout, heading: str, shown: Callable[["TableCell"], tuple[str, str]]
) -> None:
    columns = []
    for place in range(len(layout.headings)):
        cells = [line.cells[place] for line in layout.lines]
        texts = [shown(cell) if cell else ("", "") for cell in cells]
        marks = [text.mark(cell) if cell else "" for cell in cells]
        width = max(len(figure) for figure, _ in texts)
        columns.append(
            [
                f"{figure:>{width}} {detail}{mark}"
                for (figure, detail), mark in zip(texts, marks, strict=True)
            ]
        )
    rows = []
    above: list[str | None] = []
    for line, figures in zip(layout.lines, zip(*columns, strict=True), strict=True):
        labels = [
            "" if line.labels[: depth + 1] == above[: depth + 1] else label or text.ALL
            for depth, label in enumerate(line.labels)
        ]
        rows.append([*labels, *figures])
        above = line.labels
    headings = [label or text.ALL for label in layout.headings] if layout.across else [heading]
    print_table([*layout.side, *headings], rows)


def print_files(result: Mapping[str, Any], what: str, as_json: bool) -> None:
    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        return print_json(result)
    say(f"Wrote {what} of {result['addresses']:,} addresses:")
    for name in result["files"]:
        say(f"  {name}")
