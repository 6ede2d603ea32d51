"""`tirage population`, and how its result is shown."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.estimate import Output, print_basis, print_storage
from tirage.cli.flags import with_flag_groups
from tirage.cli.output import print_findings, print_json, print_table, say
from tirage.cli.reading import ReadingFlags
from tirage_schemas.findings import Finding
from tirage_schemas.words import percent, years_in_words

if TYPE_CHECKING:
    from tirage_pipeline.estimation.documents import (
        PopulationDocument,
        PopulationRow,
        PopulationTotal,
    )

_MUNICIPALITIES_SHOWN = 150


@with_flag_groups
def population(
    *,
    year: Annotated[int, typer.Option(metavar="Y", help="The year to give the population of.")],
    variable: Annotated[
        str | None, typer.Option(metavar="NAME", help="The column of people. Else, count the rows.")
    ] = None,
    add: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE...", help="People counted apart: municipality and people."),
    ] = None,
    output: Output = None,
    years: Annotated[
        shared.Words, typer.Option(metavar="Y[-Y]", help="Use only these surveys, not all.")
    ] = None,
    confidence: shared.Confidence = 0.95,
    returns: shared.ReturnsFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    save: shared.Save = True,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Give each municipality a year's population, with its error."""
    from tirage_pipeline.estimation.population import job

    result = job.population(
        year,
        returns.chosen_source(),
        variable,
        add=options.chosen_source(add, None, None, None),
        output=output,
        years=",".join(years) if years else None,
        confidence=confidence,
        save=save,
        db=db,
        **returns.keywords(reading),
        **asdict(weights),
    )
    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        return print_json(result)
    print_basis(result)
    _print_populations(result)
    print_storage(result, "v_populations")
    if result["output"]:
        say(f"Wrote {result['output']}")


def _print_populations(result: "PopulationDocument") -> None:
    rows, totals = result["populations"], result["totals"]
    has_added = bool(totals[0]["added"])
    headers = ["Population", "Std. error", f"{percent(result['confidence'])} from", "to"]
    headers += ["Of which added"] * has_added

    def figures(row: "PopulationRow | PopulationTotal") -> list[Any]:
        values = [row["population"], row["standard_error"], row["lower"], row["upper"]]
        return [None if v is None else round(v) for v in values] + [row["added"]] * has_added

    say(f"\nPopulation in {result['reference_year']}", "bold")
    print_table(
        ["Municipality", *headers, "Method", "Surveys"],
        ([row["municipality"], *figures(row), *_how(row)] for row in rows[:_MUNICIPALITIES_SHOWN]),
    )
    if len(rows) > _MUNICIPALITIES_SHOWN:
        say(f"These are {_MUNICIPALITIES_SHOWN} of {len(rows):,}. --output gives them all.")
    say("\nTotals, added up before rounding", "bold")
    print_table(
        ["Region", *headers, "Municipalities"],
        ([row["region"] or "All", *figures(row), row["municipalities"]] for row in totals),
    )
    methods = Counter(row["method"] or "no figure" for row in rows)
    say("\nMunicipalities by method: " + ", ".join(f"{m} {n:,}" for m, n in methods.items()) + ".")
    trend = result["trend"]
    if trend["counted_twice"]:
        say(
            f"People per dwelling change by {trend['yearly_change']:+.2%} a year, in the "
            f"{trend['counted_twice']:,} that were counted twice."
        )


def _how(row: "PopulationRow") -> list[str | None]:
    first, last = row["first_year"], row["last_year"]
    if first is None or last is None:
        return [row["method"], None]
    is_cycle = row["method"] == "cycle" and first < last
    return [
        row["method"],
        f"{first} to {last}" if is_cycle else years_in_words(sorted({first, last})),
    ]
