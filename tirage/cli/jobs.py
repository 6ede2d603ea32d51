"""The commands that write frames and runs: import, draw and rerun."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.orchestration import DaskAddress, NoPrefect, Workers, job
from tirage.cli.progress import showing_progress

BatchSize = Annotated[
    int, typer.Option(min=1, metavar="N", help="Addresses to a batch. The sample is the same.")
]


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
    from schemas.design_file import load_design
    from tirage.cli.display import print_frame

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


def draw(
    year: Annotated[int, typer.Option(metavar="Y", help="The survey year.")],
    design: options.DesignFile = None,
    frame: options.FrameId = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Default: random.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the sizes and rates, and store no run.")
    ] = False,
    accept_changes: Annotated[
        bool,
        typer.Option("--accept-changes", help="Draw though municipalities vanished or changed."),
    ] = False,
    workers: Workers = None,
    dask: DaskAddress = None,
    batch_size: BatchSize = 100_000,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Draw a year's sample.

    The frame is --frame, else the design's source, else the latest. With no --design, the design
    of the frame's import is used.
    """
    from schemas.design_file import load_design
    from tirage.cli.display import SCREEN_ROWS, print_run

    loaded = design and load_design(design)
    with showing_progress():
        run = job("draw", no_prefect)(
            year,
            loaded,
            frame_id=frame,
            seed=seed,
            db=db,
            dry_run=dry_run,
            accept_changes=accept_changes,
            workers=workers,
            dask=dask,
            batch_size=batch_size,
        )
    print_run(run, as_json, None if dry_run else SCREEN_ROWS)


def rerun(
    run_id: options.RunId,
    reason: Annotated[str, typer.Option(help="Why. It goes into the run's record.")],
    municipality: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Repeat for several. Default: all.")
    ] = None,
    frame: options.FrameId = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="A changed seed is shown wherever the run is.")
    ] = None,
    design: options.DesignFile = None,
    accept_changes: Annotated[
        bool,
        typer.Option("--accept-changes", help="Go on though municipalities vanished or changed."),
    ] = False,
    workers: Workers = None,
    dask: DaskAddress = None,
    batch_size: BatchSize = 100_000,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Redraw some municipalities of a run, or all, and supersede their sample.

    The frame, design and seed stay the run's unless they are given.
    """
    from tirage.cli.display import print_run

    with showing_progress():
        run = job("rerun", no_prefect)(
            run_id,
            reason,
            municipality,
            frame_id=frame,
            seed=seed,
            design=design,
            db=db,
            accept_changes=accept_changes,
            workers=workers,
            dask=dask,
            batch_size=batch_size,
        )
    print_run(run, as_json)
