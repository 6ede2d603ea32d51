"""`tirage status`."""

from typing import TYPE_CHECKING

from tirage.cli.options import AsJson, Db
from tirage.cli.output import print_json, print_table, say
from tirage_schemas.words import counted, listing

if TYPE_CHECKING:
    from tirage_pipeline.runs.record_documents import StatusDocument, YearStatus

_YEARS_SHOWN = 10
_STEPS_SHOWN = 4


def status(db: Db = None, as_json: AsJson = False) -> None:
    """Say where each year stands, and what to do next."""
    from tirage_pipeline.runs.status import status as read_status

    document = read_status(db)
    if as_json:
        print_json(document)
    elif not document["exists"]:
        say(document["next_steps"][0])
    else:
        _print_store(document)
        _print_years(document["years"])
        _print_steps(document["next_steps"])


def _print_store(document: "StatusDocument") -> None:
    head = document["head"]
    frame = document["latest_frame"]
    log = (
        f", {counted(head['event_id'], 'event')}, the last {head['event_hash'][:16]}"
        if head
        else ""
    )
    say(f"{document['store']}{log}")
    if frame:
        say(
            f"Latest frame: {frame['frame_id']}, of {frame['imported_at'][:10]}, "
            f"{counted(frame['addresses'], 'address', 'addresses')} in "
            f"{counted(frame['municipalities'], 'municipality', 'municipalities')}."
        )


def _print_years(years: "list[YearStatus]") -> None:
    if not years:
        return
    say()
    headers = ["Year", "Group", "State", "Selected", "Reruns", "Amended", "Withdrawn", "Approval"]
    print_table(headers, map(_row, years[-_YEARS_SHOWN:]))
    if len(years) > _YEARS_SHOWN:
        say(f"and {counted(len(years) - _YEARS_SHOWN, 'earlier year')}, which --json lists.")
    if changed := [year["year"] for year in years if year["seed_changed"]]:
        say(f"The seed was CHANGED in {listing(changed)}.")


def _row(year: "YearStatus") -> list[object]:
    return [
        str(year["year"]),
        year["rotation_group"],
        year["state"],
        year["sample_size"] if year["run_ids"] else None,
        year["reruns"] or None,
        year["amendments"] or None,
        year["withdrawals"] or None,
        f"approved by {year['approved_by']}" if year["approved_by"] else year["approval"],
    ]


def _print_steps(steps: list[str]) -> None:
    say()
    say("Next", "bold")
    for step in steps[:_STEPS_SHOWN]:
        say(f"  {step}")
    if len(steps) > _STEPS_SHOWN:
        say(f"  and {len(steps) - _STEPS_SHOWN} more, which --json lists.")
