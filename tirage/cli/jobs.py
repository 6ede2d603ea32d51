"""The commands that change frames and samples: import, draw, rerun, amend and withdraw."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.flags import with_flag_groups
from tirage.cli.orchestration import DaskAddress, NoPrefect, Workers, job
from tirage.cli.output import print_json, say, warn
from tirage.cli.reading import NO_FLAGS, ReadingFlags
from tirage_schemas.errors import InputError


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
    bool, typer.Option("--override-approval", help="Go on though it ends an approval.")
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


def amend(
    year: Annotated[int, typer.Option(metavar="Y", help="The survey year.")],
    frame: Annotated[int, typer.Option(metavar="ID", help="The corrected frame.")],
    reason: Reason,
    municipality: Municipalities = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Count the lines to add and strike; write nothing.")
    ] = False,
    accept_changes: AcceptChanges = False,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Export the lines to add and strike."),
    ] = None,
    db: options.Db = None,
    as_json: options.AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Apply a corrected frame to a year's sample, without redrawing it.

    Sampled addresses that still exist stay. Those that are gone are struck, and additions are
    drawn apart.
    """
    from tirage.cli.display import print_run

    if dry_run and output:
        raise InputError("A dry run writes nothing. Leave out --output, or --dry-run.")
    if output:
        from tirage_pipeline.tabular.writing import writer_for

        writer_for(output)  # A wrong ending is refused before anything is stored.
    run = job("amend", no_prefect)(
        year,
        frame,
        reason,
        municipality,
        db=db,
        dry_run=dry_run,
        accept_changes=accept_changes,
    )
    print_run(run, as_json)
    if run["run_id"] is None:
        return
    if output:
        _export_lines(run["run_id"], output, db, as_json)
    elif not as_json and (run["changes"]["added"] or run["changes"]["removed"]):
        say()
        say(f"For the field: tirage export {run['run_id']} --output lines.xlsx")


def _export_lines(run_id: int, output: Path, db: str | None, as_json: bool) -> None:
    from tirage_pipeline.reports.export.sample import export_sample

    try:
        export_sample(output, run_id=run_id, db=db)
    except InputError as error:
        raise InputError(
            f"Run {run_id} is stored, but its lines were not exported. {error}\n"
            f"Then run: tirage export {run_id} --output FILE"
        ) from None
    tell = warn if as_json else say
    tell(f"Wrote the lines to add and strike to {output}.")


def withdraw(
    reason: Reason,
    frame: options.FrameId = None,
    run: Annotated[
        int | None, typer.Option("--run", metavar="ID", help="A run from `tirage runs`.")
    ] = None,
    estimation: options.Estimation = None,
    override_approval: OverrideApproval = False,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Take back a frame, a run or an estimation.

    It stays on record, marked, and later work goes on as if it had never been. Frames and runs that
    rest on it must be withdrawn first.
    """
    from tirage.cli.display import print_withdrawal
    from tirage_pipeline.jobs import withdrawing

    withdrawal = withdrawing.withdraw(
        frame_id=frame,
        run_id=run,
        estimation=estimation,
        reason=reason,
        override_approval=override_approval,
        db=db,
    )
    if as_json:
        print_json(withdrawal)
    else:
        print_withdrawal(withdrawal)
