"""`tirage import`."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.orchestration import NoPrefect, job
from tirage.cli.progress import showing_progress


def import_register(
    file: Annotated[
        Path | None,
        typer.Argument(help="CSV, TSV, Excel or Parquet. Default: the design's source."),
    ] = None,
    source: options.SourceUrl = None,
    table: options.SourceTable = None,
    query: options.SourceQuery = None,
    design: options.DesignFile = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Deals the rotation groups. Default: random.")
    ] = None,
    skip_invalid: Annotated[
        bool, typer.Option("--skip-invalid", help="Set invalid rows aside, and import the rest.")
    ] = False,
    accept_new_codes: Annotated[
        bool,
        typer.Option("--accept-new-codes", help="Take 1004 as a new code though 01004 is known."),
    ] = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_line: options.HeaderLine = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Validate an address register, and freeze it as a frame."""
    from tirage.cli.display import print_frame
    from tirage_schemas.design_file import load_design

    register, loaded = options.chosen_source(file, source, table, query), load_design(design)
    reading = options.read_options(
        loaded.input,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header_line=header_line,
    )
    with showing_progress():
        frame = job("import_frame", no_prefect)(
            register,
            loaded.model_copy(update={"input": reading}),
            db=db,
            seed=seed,
            skip_invalid=skip_invalid,
            accept_new_codes=accept_new_codes,
        )
    print_frame(frame, as_json)
