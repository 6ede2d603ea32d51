"""`tirage import`."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.flags import with_flag_groups
from tirage.cli.orchestration import NoPrefect, job
from tirage.cli.output import showing_progress
from tirage.cli.reading import NO_FLAGS, ReadingFlags


@with_flag_groups
def import_register(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[REGISTER]...",
            help="Files, a folder or a zip, read as one register. Default: the design's source.",
        ),
    ] = None,
    source: options.SourceUrl = None,
    table: options.SourceTable = None,
    query: options.SourceQuery = None,
    design: options.DesignFile = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Deals the rotation groups. Default: random.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be imported, and write nothing.")
    ] = False,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Set invalid rows aside, and import the rest.")
    ] = False,
    accept_changes: Annotated[
        bool,
        typer.Option("--accept-changes", help="Import although strict checks need attention."),
    ] = False,
    accept_new_codes: Annotated[
        bool,
        typer.Option(
            "--accept-new-codes", help="Take ids as new though they look like known ones, respelt."
        ),
    ] = False,
    reading: ReadingFlags = NO_FLAGS,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Validate an address register, and freeze it as a frame."""
    from tirage.cli.display import print_frame
    from tirage_schemas.design_file import load_design

    register = options.chosen_source(files, source, table, query)
    loaded = load_design(design)
    with showing_progress():
        frame = job("import_frame", no_prefect)(
            register,
            loaded.model_copy(update={"input": reading.over(loaded.input)}),
            db=db,
            seed=seed,
            skip_invalid=skip_invalid,
            accept_new_codes=accept_new_codes,
            accept_changes=accept_changes,
            dry_run=dry_run,
        )
    print_frame(frame, as_json)
