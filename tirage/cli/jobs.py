"""The commands that draw: draw and rerun."""

from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.orchestration import DaskAddress, NoPrefect, Workers, job
from tirage.cli.output import showing_progress

BatchSize = Annotated[
    int, typer.Option(min=1, metavar="N", help="Addresses to a batch. The sample is the same.")
]
Reason = Annotated[str, typer.Option(help="Why. It goes into the record.")]
Municipalities = Annotated[
    list[str] | None, typer.Option(metavar="CODE", help="Repeat for several. Default: all.")
]
AcceptChanges = Annotated[
    bool,
    typer.Option(
        "--accept-changes", help="Go on though municipalities changed, or a strict check objects."
    ),
]
OverrideApproval = Annotated[
    bool, typer.Option("--override-approval", help="Go on though the sample was approved.")
]


def draw(
    year: Annotated[int, typer.Option(metavar="Y", help="The survey year.")],
    design: options.DesignFile = None,
    frame: options.FrameId = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Default: random.")] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the sizes and rates, and write nothing.")
    ] = False,
    accept_changes: AcceptChanges = False,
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
    from tirage.cli.display import SCREEN_ROWS, print_run
    from tirage_schemas.design_file import load_design

    loaded = None if design is None else load_design(design)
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
    reason: Reason,
    municipality: Municipalities = None,
    frame: options.FrameId = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="A changed seed is shown wherever the run is.")
    ] = None,
    design: options.DesignFile = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count what would come and go, and write nothing.")
    ] = False,
    accept_changes: AcceptChanges = False,
    override_approval: OverrideApproval = False,
    workers: Workers = None,
    dask: DaskAddress = None,
    batch_size: BatchSize = 100_000,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Redraw some municipalities of a run, or all, and supersede their sample.

    The frame, design and seed stay the run's unless they are given. Once the lists have gone out,
    prefer `tirage amend`.
    """
    from tirage.cli.display import SCREEN_ROWS, print_run

    with showing_progress():
        run = job("rerun", no_prefect)(
            run_id,
            reason,
            municipality,
            frame_id=frame,
            seed=seed,
            design=design,
            db=db,
            dry_run=dry_run,
            accept_changes=accept_changes,
            override_approval=override_approval,
            workers=workers,
            dask=dask,
            batch_size=batch_size,
        )
    print_run(run, as_json, None if dry_run else SCREEN_ROWS)
