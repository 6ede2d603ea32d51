"""`tirage export`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from tirage.cli.options import AsJson, Db
from tirage.cli.output import print_json, say, warn
from tirage_schemas.words import counted


def export(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="PATH", help="Ends in .csv, .parquet or .xlsx."),
    ],
    run_id: Annotated[
        int | None,
        typer.Argument(
            metavar="RUN", help="A run's number. An amendment's gives the lines to add and strike."
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="Instead of a run: the year's sample, with its corrections.")
    ] = None,
    municipality: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Only this one. May be repeated.")
    ] = None,
    field_lists: Annotated[
        bool,
        typer.Option(
            "--field-lists",
            help="One file a municipality: lists/2027.xlsx gives lists/2027-01004.xlsx and so on.",
        ),
    ] = False,
    sort: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="Sort on this column. May be repeated. Field lists: district, street, number.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a sample, with the kept columns, as CSV, Parquet or Excel."""
    from tirage_pipeline.reports.export import export_sample

    with Console(stderr=True).status("Writing the sample"):
        result = export_sample(
            output,
            run_id=run_id,
            year=year,
            municipalities=municipality or None,
            field_lists=field_lists,
            sort=sort or None,
            db=db,
        )
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        print_json(result)
        return
    target = str(output)
    if field_lists:
        target = f"{counted(len(result['files']), 'field list')} in {output.parent.absolute()}"
    order = f", sorted by {', '.join([*result['sort'], 'id'])}" if result["sort"] else ""
    addresses = counted(result["rows"], "address", "addresses")
    say(f"Wrote {addresses} for {result['year']} to {target}{order}")
