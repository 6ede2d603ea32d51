"""The commands that look at the store and change nothing: status, the lists, show and verify."""

from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import AsJson, Db, RunId
from tirage.cli.output import print_attention, print_json, print_section, print_table, say
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

if TYPE_CHECKING:
    from tirage_pipeline.audit.documents import (
        MismatchRow,
        RunVerdict,
        StatusDocument,
        StoreVerdict,
        YearStatus,
    )
    from tirage_pipeline.store.approvals import Approval
    from tirage_pipeline.store.frames import FrameRow
    from tirage_pipeline.store.log import Event, Head
    from tirage_pipeline.store.records import Record
    from tirage_pipeline.store.runs import Run

_YEARS_SHOWN = 10
_STEPS_SHOWN = 4
# One edit of a seed spoils every stratum of a country, and must not bury an edit elsewhere.
_SHOWN_OF_A_SUBJECT = 20


def status(db: Db = None, as_json: AsJson = False) -> None:
    """Say where each year stands, and what to do next."""
    from tirage_pipeline.audit.status import status as read_status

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
    print_table(headers, map(_year_row, years[-_YEARS_SHOWN:]))
    if len(years) > _YEARS_SHOWN:
        say(f"and {counted(len(years) - _YEARS_SHOWN, 'earlier year')}, which --json lists.")
    shown = (year for year in years[-_YEARS_SHOWN:] if "counted_municipalities" in year)
    if in_full := [f"{year['counted_municipalities']:,} in {year['year']}" for year in shown]:
        say(f"Municipalities counted in full: {', '.join(in_full)}.")
    if changed := [year["year"] for year in years if year["seed_changed"]]:
        say(f"The seed was CHANGED in {listing(changed)}.")
    if signed := sorted(number for year in years for number in year["approved_estimations"]):
        say(f"Approved figures: estimation {listing(signed)}. `tirage estimations` lists all.")


def _year_row(year: "YearStatus") -> list[object]:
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
    print_section("Next", steps[:_STEPS_SHOWN])
    if len(steps) > _STEPS_SHOWN:
        say(f"  and {len(steps) - _STEPS_SHOWN} more, which --json lists.")


def runs(
    year: Annotated[int | None, typer.Option(min=1, max=9999, help="Only this year's.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the draws, reruns and amendments."""
    from tirage_pipeline.runs.approval import run_approvals
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.runs import list_runs

    with Store(db) as store, store.read() as connection:
        listed = list_runs(connection, year)
        approvals = run_approvals(connection, {run["year"] for run in listed})
    found = [{**run, "approval": approvals.get(run["run_id"])} for run in listed]
    if as_json:
        print_json(found)
    elif not store.exists:
        say(str(store.absence))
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
        say(str(store.absence))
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


def estimations(db: Db = None, as_json: AsJson = False) -> None:
    """List the stored estimates, tables and populations."""
    from tirage_pipeline.audit.estimations import open_questions, title_of
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.estimations import find_estimations, question_of

    with Store(db) as store, store.read() as connection:
        found = find_estimations(connection)
        found = [each | {"title": title_of(question_of(connection, each))} for each in found]
        findings = list(open_questions(connection, found))
    if as_json:
        print_json(found)
    elif not store.exists:
        say(str(store.absence))
    elif not found:
        say(f"No estimation in {store.url}. `tirage estimate`, `table` and `population` make them.")
    else:
        headers = ["Estimation", "Of", "Reference", "Status", "Estimated", "Returns"]
        print_table(headers, map(_estimation_row, found))
        for each in found:
            if each["withdrawn_at"]:
                say(
                    f"Estimation {each['estimation_id']} was withdrawn on "
                    f"{each['withdrawn_at'][:10]} by {each['withdrawn_by']}: "
                    f"{each['withdrawal_reason']}"
                )
        print_attention(findings)


def _estimation_row(estimation: "Record") -> list[object]:
    is_approved = estimation["approved"]
    return [
        str(estimation["estimation_id"]),
        estimation["title"],
        str(estimation["reference_year"] or ""),
        f"approved by {estimation['approved_by']}" if is_approved else estimation["status"],
        estimation["estimated_at"][:10],
        estimation["responses"],
    ]


def show(run_id: RunId, db: Db = None, as_json: AsJson = False) -> None:
    """Show a run: its municipalities, what needs attention, its design and its receipt."""
    from tirage.cli.display import print_run
    from tirage_pipeline.reports.text.design import design_in_words
    from tirage_pipeline.runs.approval import run_approver
    from tirage_pipeline.runs.summary import run_summary
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.frames import get_frame
    from tirage_pipeline.store.log import list_events
    from tirage_pipeline.store.runs import get_run

    with Store(db) as store, store.read() as connection:
        summary = run_summary(connection, run_id)
        run = get_run(connection, run_id)
        frame_hash = get_frame(connection, run.frame_id).content_hash
        approval = run_approver(connection, run)
        events = list_events(connection, run_id=run_id)
    if as_json:
        print_json(summary)
        return
    print_run(summary, as_json, rows=None)
    print_section("Design", design_in_words(run.design))
    print_section("Receipt", _receipt(run, frame_hash, approval, events))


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
    """Replay a run, or check the whole store.

    Exits with 1 where anything differs.
    """
    from tirage_pipeline.audit import verify as verification

    if (run_id is not None) == everything:
        raise InputError("Name either a run to verify, or --all for the whole store.")
    verdict: RunVerdict | StoreVerdict
    if run_id is None:
        verdict = verification.verify(db=db, all=True, head=head)
        lines = _store_verdict(verdict)
    else:
        verdict = verification.verify(run_id, db, head=head)
        lines = _run_verdict(verdict)
    if as_json:
        print_json(verdict)
    else:
        say(lines[0], "" if verdict["verified"] else "bold red")
        for line in lines[1:]:
            say(line)
    raise typer.Exit(0 if verdict["verified"] else 1)


def _run_verdict(verdict: "RunVerdict") -> list[str]:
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


def _store_verdict(verdict: "StoreVerdict") -> list[str]:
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
