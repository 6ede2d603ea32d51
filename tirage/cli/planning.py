"""`tirage compare`, `tirage precision` and `tirage joint`: judge a design before any fieldwork."""

from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import tirage
from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.estimate import as_percent, print_files, rounded
from tirage.cli.options import AsJson, Db, Decimal, DesignFile, FrameId
from tirage.cli.output import print_findings, print_json, print_table, say
from tirage.cli.reading import ReadingFlags
from tirage_pipeline.tabular.output_files import whole_file
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

if TYPE_CHECKING:
    from tirage_pipeline.planning.documents import ComparisonDocument, PaperDocument


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def compare(
    municipality: Annotated[str | None, _option("CODE", "The municipality to compare on.")] = None,
    variable: Annotated[
        list[str] | None, _option("NAME", "A kept column; may be repeated. Default: dwellings.")
    ] = None,
    year: Annotated[
        int | None, _option("Y", "The survey year. Default: the last drawn, else this year.")
    ] = None,
    frame: FrameId = None,
    design: DesignFile = None,
    balance: Annotated[
        list[str] | None,
        _option(
            "NAME", "What the cube balances on, after pi; may be repeated. Default: dwellings."
        ),
    ] = None,
    rho: Annotated[
        list[float] | None,
        _option("R", "A Markov chain's rho; may be repeated. Default: 0.25, 0.5 and 0.75."),
    ] = None,
    draws: Annotated[int | None, _option("N", "Draws in each simulation. Default: 2000.")] = None,
    seed: Annotated[int | None, _option("N", "The seed of the simulations. Default: 0.")] = None,
    decimal: Decimal = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Compute the paper's Table 3 from its Table 2 instead.")
    ] = False,
    chart: Annotated[
        Path | None, _option("FILE", "Also write a chart: .svg, .png or .pdf.")
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Put the sampling designs side by side on one municipality of a frame."""
    settings: dict[str, Any] = {
        "municipality": municipality,
        "variables": variable or None,
        "year": year,
        "frame_id": frame,
        "design": design,
        "balance": balance or None,
        "rhos": rho or None,
        "draws": draws,
        "seed": seed,
        "decimal": decimal,
    }
    given = {name: value for name, value in settings.items() if value is not None}
    if paper and given:
        raise InputError(
            "--paper has its own population and designs. It takes only --chart and --json."
        )
    if chart is not None and chart.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise InputError(f"--chart must end in .svg, .png or .pdf: {chart}")
    # The chart's file is opened first, so that a wrong folder does not wait for the simulations.
    with nullcontext() if chart is None else whole_file(chart) as chart_file:
        if paper:
            table = tirage.compare_paper()
            _draw(table, chart_file)
        else:
            comparison = tirage.compare(db=db, **given)
            _draw(comparison, chart_file)
    if paper:
        _print_paper(table, as_json)
    else:
        _print_comparison(comparison, as_json)
    if chart is not None and not as_json:
        say(f"Wrote the chart to {chart}")


def _draw(result: "ComparisonDocument | PaperDocument", chart_file: Path | None) -> None:
    if chart_file is not None:
        from tirage_pipeline.reports.charts import write_chart

        write_chart(result, chart_file)


def _print_paper(result: "PaperDocument", as_json: bool) -> None:
    from tirage_pipeline.reports.text import comparison as text

    if as_json:
        print_json(result)
        return
    say("Design effects: Table 3 of Chauvet (2012), computed from its Table 2", "bold")
    print_table(*text.paper_table(result))
    say("SYS: systematic. CMC: Markov chain, with rho in hundredths. OPS: ordered pivotal.")


def _print_comparison(result: "ComparisonDocument", as_json: bool) -> None:
    from tirage_pipeline.reports.text import comparison as text

    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        print_json(result)
        return
    say("\n".join(text.introduction(result)))
    for entry in result["variables"]:
        say(f"\n{entry['variable']}: {text.figure(entry['total'])} in the group", "bold")
        print_table(*text.precision_table(entry))
        say(text.sort_sentence(entry["sort_gain"]))
    say("\nWhatever the variable (exact)", "bold")
    print_table(*text.criteria_table(result))
    say("\n" + "\n".join(text.footnotes(result)))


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
    print_findings(map(Finding.from_row, result["findings"]))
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


def joint(
    run: options.RunId,
    municipality: Annotated[str, typer.Option(metavar="CODE", help="The stratum's municipality.")],
    output: shared.Folder,
    address_type: Annotated[
        str, typer.Option(metavar="other|large|new|counted", help="The stratum's address type.")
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
    print_files(result, "the joint probabilities", as_json)
