"""The commands that list what the store holds: runs, frames and show."""

from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import AsJson, Db, RunId
from tirage.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from tirage_pipeline.store.approvals import Approval
    from tirage_pipeline.store.events import Event
    from tirage_pipeline.store.frame_documents import FrameRow
    from tirage_pipeline.store.records import Record
    from tirage_pipeline.store.runs import Run


def runs(
    year: Annotated[int | None, typer.Option(min=1, max=9999, help="Only this year's.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the draws, reruns and amendments."""
    from tirage_pipeline.runs.approval_state import run_approvals
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.runs import list_runs

    with Store(db) as store, store.read() as connection:
        listed = list_runs(connection, year)
        approvals = run_approvals(connection, {run["year"] for run in listed})
    found = [{**run, "approval": approvals.get(run["run_id"])} for run in listed]
    if as_json:
        print_json(found)
    elif not store.exists:
        say(store.absence)
    elif not found:
        say(f"No run{f' of {year}' if year else ''} in {store.url}. `tirage draw` makes one.")
    else:
        headers = ["Run", "Kind", "Year", "Group", "Frame", "Selected", "Seed", "Status", "Drawn"]
        print_table([*headers, "Reason"], map(_run_row, found))


def _run_row(run: "Record") -> list[object]:
    is_amendment = run["kind"] == "amendment"
    states = [run["status"], run["approval"], "postponed" if run["postponed"] else None]
    withdrawal = run["withdrawal_reason"] and f"withdrawn: {run['withdrawal_reason']}"
    seed = f"{run['seed']} CHANGED" if run["seed_changed"] else str(run["seed"])
    return [
        str(run["run_id"]),
        run["kind"],
        str(run["year"]),
        str(run["rotation_group"]),
        str(run["frame_id"]),
        f"+{run['sample_size']:,}" if is_amendment else run["sample_size"],
        None if is_amendment else seed,
        ", ".join(filter(None, states)),
        run["completed_at"][:10],
        "; ".join(filter(None, [run["reason"], withdrawal])),
    ]


def frames(db: Db = None, as_json: AsJson = False) -> None:
    """List the frames."""
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.frames import list_frames

    with Store(db) as store, store.read() as connection:
        found = list_frames(connection)
    if as_json:
        print_json(found)
    elif not store.exists:
        say(store.absence)
    elif not found:
        say(f"No frame in {store.url}. `tirage import` makes one.")
    else:
        counts = ["Municipalities", "Addresses", "Dwellings", "Set aside"]
        headers = ["Frame", "Status", *counts, "Hash", "Imported", "Source"]
        print_table(headers, map(_frame_row, found))
        for frame in found:
            if frame["withdrawn_at"]:
                say(
                    f"Frame {frame['frame_id']} was withdrawn on {frame['withdrawn_at'][:10]} by "
                    f"{frame['withdrawn_by']}: {frame['withdrawal_reason']}"
                )


def _frame_row(frame: "FrameRow") -> list[object]:
    return [
        str(frame["frame_id"]),
        frame["status"],
        frame["municipalities"],
        frame["addresses"],
        frame["dwellings"],
        frame["set_aside"],
        frame["content_hash"][:12],
        frame["imported_at"][:10],
        frame["source"],
    ]


def show(run_id: RunId, db: Db = None, as_json: AsJson = False) -> None:
    """Show a run: its municipalities, what needs attention, its design and its receipt."""
    from tirage.cli.display import print_run
    from tirage_pipeline.reports.wording import design_in_words
    from tirage_pipeline.runs.summary import run_summary
    from tirage_pipeline.store.approvals import last_approval_of_run
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.events import list_events
    from tirage_pipeline.store.frames import get_frame
    from tirage_pipeline.store.runs import get_run

    with Store(db) as store, store.read() as connection:
        summary = run_summary(connection, run_id)
        run = get_run(connection, run_id)
        frame_hash = get_frame(connection, run.frame_id).content_hash
        approval = last_approval_of_run(connection, run_id)
        events = list_events(connection, run_id=run_id)
    if as_json:
        print_json(summary)
        return
    print_run(summary, as_json, rows=None)
    _print_section("Design", design_in_words(run.design))
    _print_section("Receipt", _receipt(run, frame_hash, approval, events))


def _receipt(
    run: "Run", frame_hash: str, approval: "Approval | None", events: "list[Event]"
) -> list[str]:
    flow = f", in Prefect flow run {run.flow_run_id}" if run.flow_run_id else ""
    lines = [f"Drawn at {run.completed_at} by {run.operator}{flow}."]
    if approval:
        lines.append(f"Approved at {approval.approved_at} by {approval.operator}.")
    if run.withdrawal:
        lines.append(f"Withdrawn at {run.withdrawal.withdrawn_at} by {run.withdrawal.operator}.")
    lines += [
        f"The {event['kind']} overrode approval {event['overridden_approval_id']}."
        for event in events
        if event["overridden_approval_id"]
    ]
    return [
        *lines,
        f"Tirage {run.versions['tirage']}, method version {run.method_version}.",
        f"Frame  {frame_hash}",
        f"Design {run.design_hash}",
        f"Result {run.result_hash}",
        f"Replay it with: tirage verify {run.run_id}",
    ]


def _print_section(title: str, lines: list[str]) -> None:
    say()
    say(title, "bold")
    for line in lines:
        say(f"  {line}")
