"""All that was done to a year's sample, in order, and what of it a signatory must know."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.runs.lineage import last_withdrawn_draw
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.events import Event, list_events
from tirage_pipeline.store.report_figures import change_counts
from tirage_pipeline.store.runs import Run, find_runs, list_runs
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing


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
