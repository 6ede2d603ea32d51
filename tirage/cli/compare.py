"""`tirage compare`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import tirage
from tirage.cli.options import AsJson, Db, Decimal, DesignFile, FrameId
from tirage.cli.output import print_json, print_table, say, warn
from tirage_pipeline.reports import comparison_text as text
from tirage_pipeline.writers.files import whole_file
from tirage_schemas.errors import InputError

Result = dict[str, Any]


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
    settings: Result = {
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
    compute = tirage.compare_paper if paper else partial(tirage.compare, db=db, **given)
    result = compute() if chart is None else _with_chart(compute, chart)
    for note in result.get("notes", ()):
        warn(note)
    if as_json:
        return print_json(result)
    (_print_paper if paper else _print_comparison)(result)
    if chart is not None:
        say(f"Wrote the chart to {chart}")


def _with_chart(compute: Callable[[], Result], path: Path) -> Result:
    from tirage_pipeline.reports.comparison_chart import write_chart

    if path.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise InputError(f"--chart must end in .svg, .png or .pdf: {path}")
    with whole_file(path) as temporary:
        result = compute()
        write_chart(result, temporary)
    return result


def _print_paper(result: Result) -> None:
    say("Design effects: Table 3 of Chauvet (2012), computed from its Table 2", "bold")
    print_table(*text.paper_table(result))
    say("SYS: systematic. CMC: Markov chain, with rho in hundredths. OPS: ordered pivotal.")


def _print_comparison(result: Result) -> None:
    say("\n".join(text.introduction(result)))
    for entry in result["variables"]:
        say(f"\n{entry['variable']}: {text.figure(entry['total'])} in the group", "bold")
        print_table(*text.precision_table(entry))
        say(text.sort_sentence(entry["sort_gain"]))
    say("\nWhatever the variable (exact)", "bold")
    print_table(*text.criteria_table(result))
    say("\n" + "\n".join(text.footnotes(result)))
