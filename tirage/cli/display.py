"""Print frames and runs for a person."""

from collections.abc import Sequence
from typing import Any

from tirage.cli.output import print_json, print_table, say, warn
from tirage_pipeline.reports.headlines import frame_headlines, frame_warnings, run_headlines, share

Document = dict[str, Any]
# What fits one screen beside the rest of a summary.
SCREEN_ROWS = 20


def print_frame(frame: Document, as_json: bool = False) -> None:
    if as_json:
        print_json(frame)
    else:
        for line in frame_headlines(frame):
            say(line)
    for line in frame_warnings(frame):
        warn(line)


def print_run(run: Document, as_json: bool, rows: int | None = SCREEN_ROWS) -> None:
    """With `rows` None, every municipality and every changed address."""
    if as_json:
        print_json(run)
        imported = frame_warnings(run["imported"]) if run.get("imported") else []
        for line in [*imported, *(concern["message"] for concern in run.get("attention", ()))]:
            warn(line)
        return
    if run.get("imported"):
        print_frame(run["imported"])
    for line in run_headlines(run):
        say(line)
    if run.get("skipped"):
        return
    _print_municipalities(run, rows)
    if run.get("changes"):
        _print_changes(run, rows and 10 * rows)
    if run["attention"]:
        say()
        say("Needs attention", "bold")
        for concern in run["attention"]:
            say(f"  {concern['message']}")


def _print_municipalities(run: Document, rows: int | None) -> None:
    towns = run["by_municipality"]
    taken: dict[tuple[str, str], int] = {
        (row["municipality"], row["address_type"]): row["sample_size"] for row in run["strata"]
    }
    headers = [
        "Municipality",
        "Addresses",
        "Selected",
        "Large",
        "New",
        "Rate",
        "Dwellings",
        "Share",
    ]
    superseded = any(town.get("superseded_by") for town in towns)
    say()
    print_table(
        headers + ["Superseded by"] * superseded,
        (
            [
                town["municipality"],
                town["addresses"],
                town["sample_size"],
                *(taken.get((town["municipality"], kind), 0) for kind in ("large", "new")),
                None if town["rate"] is None else f"{town['rate']:.1%}",
                town["dwellings"],
                share(
                    town.get("selected_dwellings", town["expected_dwellings"]), town["dwellings"]
                ),
                *([town.get("superseded_by")] * superseded),
            ]
            for town in towns[:rows]
        ),
    )
    _say_rest(towns, rows, run)


def _print_changes(run: Document, rows: int | None) -> None:
    changed = [
        (row["municipality"], words, row["address_id"])
        for change, words in (("added", "came"), ("removed", "went"))
        for row in run["changes"][change]
    ]
    if changed:
        say()
        print_table(["Municipality", "Change", "Address"], sorted(changed)[:rows])
        _say_rest(changed, rows, run)


def _say_rest(items: Sequence[Any], shown: int | None, run: Document) -> None:
    if shown is not None and len(items) > shown:
        say(f"and {len(items) - shown:,} more: `tirage show {run['run_id']}` lists them all.")
