"""`tirage report`."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli.options import AsJson, Db
from tirage.cli.output import print_json, say


def report(
    run_id: Annotated[
        int | None, typer.Argument(metavar="RUN", help="A run's number, from `tirage runs`.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="Instead of a run: the year's sample, with its corrections.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.html", help="Default: run-RUN.html or year-YEAR.html."
        ),
    ] = None,
    municipality: Annotated[
        str | None, typer.Option(metavar="CODE", help="Write this municipality's own report.")
    ] = None,
    variable: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A kept column of numbers to give design effects for too. May be repeated.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write the report of a year or a run: one HTML file that needs no network."""
    from tirage_pipeline.reports.documents import ReportDocument
    from tirage_pipeline.reports.report import write_report

    path = write_report(
        run_id, output, year=year, municipality=municipality, variables=variable or (), db=db
    )
    if as_json:
        print_json(
            ReportDocument(run_id=run_id, year=year, municipality=municipality, path=str(path))
        )
    else:
        say(f"Wrote the report of {year if run_id is None else f'run {run_id}'} to {path}")
