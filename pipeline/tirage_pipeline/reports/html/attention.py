"""All that was done to a year's sample, in order, and what of it a signatory must know.

Gather a report's concerns, and lay them out: at the top, and beside each municipality.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.runs.lifecycle import last_withdrawn_draw
from tirage_pipeline.runs.summary import attention, target_concerns
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.log import Event, list_events
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import (
    Run,
    change_counts,
    find_runs,
    list_runs,
    municipality_results,
)
from tirage_schemas.design import SampleTarget
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, percent


class Step(NamedTuple):
    """An approval or a withdrawal is its event alone."""

    event: Event
    run: Run | None = None
    status: str | None = None
    seed_before: int | None = None
    """Where the run changed the seed of the one that it followed."""
    design_changes: Sequence[str] = ()
    changes: dict[str, int] | None = None


class History(NamedTuple):
    steps: list[Step]
    unpublished: list[Run]
    """Begun and never published. Whoever began one could have looked at its sample."""


def year_history(connection: Connection, subject: Subject) -> History:
    """In a municipality's report, only what touched it."""
    municipality = subject.municipality
    runs = {run.run_id: run for run in find_runs(connection, year=subject.year)}
    concerned = {
        run_id: run
        for run_id, run in runs.items()
        if municipality is None or municipality in (*run.drawn, *run.dropped)
    }
    statuses = {row["run_id"]: row["status"] for row in list_runs(connection, subject.year)}
    steps = []
    for event in list_events(connection, year=subject.year):
        if event["approval_id"] is not None:
            covered = samples_approved(connection, event["approval_id"])
            if municipality is None or any(name == municipality for _, name in covered):
                steps.append(Step(event))
        elif event["run_id"] is not None and event["run_id"] in concerned:
            run = runs[event["run_id"]]
            if event["kind"] == "withdrawal":
                steps.append(Step(event))
            else:
                step = Step(event, run, statuses[run.run_id])
                steps.append(_with_changes(connection, step, run, runs, municipality))
    return History(steps, [run for run in concerned.values() if run.state != "complete"])


def _with_changes(
    connection: Connection, step: Step, run: Run, runs: dict[int, Run], municipality: str | None
) -> Step:
    if run.kind != "draw":
        step = step._replace(changes=change_counts(connection, run.run_id, municipality))
    if run.kind == "amendment":  # It keeps the seed and the design of each sample that it amends.
        return step
    if run.parent_run_id is None:
        before = last_withdrawn_draw(connection, run.year, run.run_id)
    else:
        before = runs[run.parent_run_id]
    if before is None:
        return step
    return step._replace(
        seed_before=None if before.seed == run.seed else before.seed,
        design_changes=run.design.differences(before.design),
    )


def history_concerns(history: History, year: int) -> Iterator[Finding]:
    """Withdrawn runs count too: a draw that was seen and taken back is still a choice."""
    of_runs = [(step.run, step) for step in history.steps if step.run]
    seeds = [
        f"{_name(run)} from {step.seed_before} to {run.seed}"
        for run, step in of_runs
        if step.seed_before is not None
    ]
    if seeds:
        times = "once" if len(seeds) == 1 else f"{len(seeds)} times"
        yield Finding(
            "seed_changed", f"The seed of {year} was changed {times}: {listing(seeds, 3)}."
        )
    for run, step in of_runs:
        if step.design_changes:
            changes = listing(step.design_changes, 5)
            yield Finding("design_changed", f"The design was changed by {_name(run)}: {changes}.")
    for step in history.steps:
        event = step.event
        if event["overridden_approval_id"] is not None:
            act = "withdraw" if event["kind"] == "withdrawal" else "draw"
            yield Finding(
                "overridden",
                f"{event['operator']} overrode approval {event['overridden_approval_id']} "
                f"to {act} run {event['run_id']}.",
            )
    published = {run.seed for run, _ in of_runs}
    if tried := [run for run in history.unpublished if run.seed not in published]:
        seeds = [f"run {run.run_id} with {run.seed}" for run in tried]
        opening = f"{counted(len(tried), 'run')} began with another seed, and did not finish"
        yield Finding("unpublished", f"{opening}: {listing(seeds, 3)}.")


def _name(run: Run) -> str:
    return f"run {run.run_id}{' (withdrawn)' if run.withdrawal else ''}"


# A thousand accepted changes must not push the other concerns off the first screen.
CONCERNS_OF_A_KIND = 4
# The history tells the first in full, and the header the others.
_TOLD_ELSEWHERE = ("seed_changed", "postponed", "withdrawn")

_LABELS = {
    "floor": "at the rate floor",
    "no_other_addresses": "taken in full",
    "minimum_size": "at the minimum size",
    "empty": "no address",
    "tiny_strata": "tiny stratum",
    "drift": "register drift",
    "set_aside": "dwellings set aside",
}


def gather_concerns(
    connection: Connection, subject: Subject, rows: Sequence[Record], history: History
) -> list[Finding]:
    """Those of the year's history and of each run, then how the sample meets its targets."""
    concerns = [*history_concerns(history, subject.year), *_of_runs(connection, subject)]
    if not subject.is_amendment:
        concerns += target_concerns(rows)
    # Runs of one frame share its concerns.
    merged: dict[tuple[str, str], set[str]] = {}
    for concern in concerns:
        merged.setdefault((concern.kind, concern.message), set()).update(concern.municipalities)
    return [Finding(kind, message, sorted(names)) for (kind, message), names in merged.items()]


def _of_runs(connection: Connection, subject: Subject) -> Iterator[Finding]:
    holdings = subject.holdings()
    is_whole_run = subject.run is not None and subject.municipality is None
    for run in subject.runs:
        held = set(holdings.get(run.run_id, ()))
        results = municipality_results(connection, run.run_id)
        of_targets = {concern.kind for concern in target_concerns(results)}
        for concern in attention(connection, run.run_id):
            if concern.kind in of_targets or concern.kind in _TOLD_ELSEWHERE:
                continue
            named = set(concern.municipalities)
            # A municipality that has vanished from the register is in no sample, and still matters.
            vanished = set() if subject.municipality else named - set(run.drawn)
            if is_whole_run or not named or vanished or named & held:
                yield replace(concern, municipalities=sorted(named & held))


def first_and_rest(concerns: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    seen: Counter[str] = Counter()
    first: list[Finding] = []
    rest: list[Finding] = []
    for concern in concerns:
        seen[concern.kind] += 1
        if seen[concern.kind] <= CONCERNS_OF_A_KIND:
            first.append(concern)
        else:
            rest.append(concern)
    return first, rest


def flags(
    rows: Sequence[Record], concerns: Sequence[Finding], awaiting: Sequence[str]
) -> dict[str, dict[str, str]]:
    """For each municipality, a short label for each kind of concern that names it."""
    found: dict[str, dict[str, str]] = {row["municipality"]: {} for row in rows}
    for concern in concerns:
        for municipality in found.keys() & set(concern.municipalities):
            found[municipality][concern.kind] = _LABELS.get(
                concern.kind, concern.kind.replace("_", " ")
            )
    for row in rows:
        if row["superseded_by"]:
            found[row["municipality"]]["superseded"] = "superseded"
    # Where every municipality awaits approval, the header says so once.
    if len(awaiting) < len(rows):
        for municipality in awaiting:
            found[municipality]["awaiting_approval"] = "awaiting approval"
    return found


def add_notes(row: Record, own_target: SampleTarget | None) -> list[str]:
    """Flag a row that was amended or has its own target, and return all its notes in full."""
    details = {}
    if row["added"] or row["struck"]:
        row["flags"]["amended"] = "amended"
        details["amended"] = f"amended ({row['added']:,} added, {row['struck']:,} struck)"
    if own_target is not None:
        row["flags"]["own_target"] = "own target"
        details["own_target"] = f"own target ({_in_words(own_target)})"
    return list((row["flags"] | details).values())


def _in_words(target: SampleTarget) -> str:
    if target.dwelling_share is not None:
        return f"{percent(target.dwelling_share)} of dwellings"
    if target.rate is not None:
        return f"rate of {percent(target.rate)}"
    return f"{target.sample_size:,} other addresses"
