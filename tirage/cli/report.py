"""`tirage report`."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli.options import AsJson, Db, RunId
from tirage.cli.output import print_json, say


def report(
    run_id: RunId,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.html", help="Default: run-RUN.html."),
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
    """Write a run's report: one HTML file that needs no network."""
    from tirage_pipeline.reports.export import file_labels
    from tirage_pipeline.reports.report import write_report

    town = "" if municipality is None else f"-{file_labels([municipality])[municipality]}"
    output = output or Path(f"run-{run_id}{town}.html")
    path = write_report(run_id, output, municipality=municipality, variables=variable or (), db=db)
    if as_json:
        return print_json({"run_id": run_id, "municipality": municipality, "path": str(path)})
    say(f"Wrote the report of run {run_id} to {path}")
