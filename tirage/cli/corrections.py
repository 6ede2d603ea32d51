"""The commands that correct without redrawing: amend and withdraw."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli import options
from tirage.cli.jobs import AcceptChanges, Municipalities, OverrideApproval, Reason
from tirage.cli.orchestration import NoPrefect, job
from tirage.cli.output import print_json, say, showing_progress, warn
from tirage_schemas.errors import InputError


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
    with showing_progress():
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
    override_approval: OverrideApproval = False,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Take back a frame or a run. Later work goes on as if it had never been.

    It stays on record, marked. What rests on it must be withdrawn first.
    """
    from tirage.cli.display import print_withdrawal
    from tirage_pipeline.jobs import withdrawing

    withdrawal = withdrawing.withdraw(
        frame_id=frame, run_id=run, reason=reason, override_approval=override_approval, db=db
    )
    if as_json:
        print_json(withdrawal)
    else:
        print_withdrawal(withdrawal)
