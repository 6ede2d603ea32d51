"""`tirage approve`."""

from typing import Annotated

import typer

from tirage.cli.options import AsJson, Db
from tirage.cli.output import print_json, say, warn
from tirage_schemas.words import counted, listing


def approve(
    year: Annotated[int, typer.Option(help="The survey year.")],
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="Words for the record.")] = None,
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="HASH", help="The sample hash in the report that you read. Refuses any other."
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Record who approved a year's sample, as it stands."""
    from tirage_pipeline.runs import approving

    approval = approving.approve(year, note, expect=expect, db=db)
    if approval["postponed"]:
        warn(f"The survey of {year} is postponed: the latest design skips that year.")
    if as_json:
        print_json(approval)
        return
    if not approval["created"]:
        say("This was done before. Nothing new was recorded.")
    runs = "run" if len(approval["run_ids"]) == 1 else "runs"
    say(
        f"Approval {approval['approval_id']}: {approval['operator']} approved the sample of "
        f"{year}, {counted(approval['sample_size'], 'address', 'addresses')} in "
        f"{counted(approval['municipalities'], 'municipality', 'municipalities')}, from {runs} "
        f"{listing(approval['run_ids'])}."
    )
    if 0 < len(approval["newly_approved"]) < approval["municipalities"]:
        say(f"Changed since the last approval: {listing(approval['newly_approved'])}.")
    say(f"Sample {approval['sample_hash']}")
    say(f"Log    {approval['event_hash']} (event {approval['event_id']})")
