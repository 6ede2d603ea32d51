"""`tirage verify`."""

from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import AsJson, Db
from tirage.cli.output import print_json, say
from tirage.cli.progress import showing_progress
from tirage_schemas.words import counted, listing

if TYPE_CHECKING:
    from tirage_pipeline.runs.record_documents import MismatchRow, RunVerdict, StoreVerdict
    from tirage_pipeline.store.events import Head

# One edit of a seed spoils every stratum of a country, and must not bury an edit elsewhere.
_SHOWN_OF_A_SUBJECT = 20


def verify(
    run_id: Annotated[
        int | None, typer.Argument(metavar="RUN", help="A run's number, from `tirage runs`.")
    ] = None,
    everything: Annotated[
        bool,
        typer.Option("--all", help="Every frame, run, withdrawal, approval and estimation."),
    ] = False,
    head: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="The log must still hold this hash, from a report."),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Replay a run, or check the whole store. Exits with 1 where anything differs."""
    from tirage_pipeline.runs import verification
    from tirage_schemas.errors import InputError

    if (run_id is not None) == everything:
        raise InputError("Name either a run to verify, or --all for the whole store.")
    verdict: RunVerdict | StoreVerdict
    with showing_progress():
        if run_id is None:
            verdict = verification.verify(db=db, all=True, head=head)
            lines = _of_store(verdict)
        else:
            verdict = verification.verify(run_id, db, head=head)
            lines = _of_run(verdict)
    if as_json:
        print_json(verdict)
    else:
        say(lines[0], "" if verdict["verified"] else "bold red")
        for line in lines[1:]:
            say(line)
    raise typer.Exit(0 if verdict["verified"] else 1)


def _of_run(verdict: "RunVerdict") -> list[str]:
    name = f"Run {verdict['run_id']}"
    if not verdict["verified"]:
        problems = _problems(verdict["mismatches"], verdict["rotation_group"])
        return [f"{name} is NOT verified.", *problems]
    changed = f" (CHANGED from {verdict['first_seed']})" if verdict["seed_changed"] else ""
    inputs = f"frame {verdict['frame_id']}, its design and seed {verdict['seed']}{changed}"
    if verdict["kind"] == "amendment":
        added = counted(verdict["addresses"], "added address", "added addresses")
        result = f"the same addresses struck, and the same draw from {added}"
    else:
        result = (
            "the stored selection, probabilities and joint factors of all "
            f"{verdict['addresses']:,} addresses"
        )
    lines = [f"{name} is verified: {inputs} give {result}."]
    if verdict["status"] != "current":
        lines.append(f"It is {verdict['status']}.")
    lines += [f"Frame  {verdict['frame_hash']}", f"Result {verdict['result_hash']}"]
    return lines + _head(verdict["head"])


def _of_store(verdict: "StoreVerdict") -> list[str]:
    if verdict["verified"]:
        counts = [
            counted(count, name.removesuffix("s"))
            for name, count in verdict["checked"].items()
            if isinstance(count, int) and count
        ]
        lines = [f"The store is verified: {', '.join(counts) or 'it is empty'}."]
        lines += _head(verdict["head"])
    else:
        lines = ["The store is NOT verified.", *_problems(verdict["mismatches"], None)]
    if unpublished := verdict["unpublished_run_ids"]:
        lines.append(f"Begun and never published, so not checked: run {listing(unpublished)}.")
    return lines


def _head(head: "Head | None") -> list[str]:
    return [f"Log    {head['event_hash']} (event {head['event_id']})"] if head else []


def _problems(mismatches: "list[MismatchRow]", group: int | None) -> list[str]:
    by_subject: dict[str | None, list[str]] = {}
    for mismatch in mismatches:
        line = f"  {_place(mismatch, group)}: {mismatch['problem']}"
        by_subject.setdefault(mismatch["subject"], []).append(line)
    lines = []
    for subject, own in by_subject.items():
        lines += own[:_SHOWN_OF_A_SUBJECT]
        if len(own) > _SHOWN_OF_A_SUBJECT:
            lines.append(
                f"  {subject}: {len(own) - _SHOWN_OF_A_SUBJECT:,} more, which --json lists"
            )
    return lines


def _place(mismatch: "MismatchRow", group: int | None) -> str:
    place = str(mismatch["subject"])
    municipality = mismatch["municipality"]
    table = mismatch["table"]
    if mismatch["address_type"] is not None:
        place += f", stratum {municipality} / {mismatch['address_type']}"
        if group is not None:
            place += f" / group {group}"
    elif municipality is not None:
        place += f", municipality {municipality}"
    if table and f"table {table}" not in mismatch["problem"]:
        place += f" (table {table})"
    return place
