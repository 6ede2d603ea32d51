"""What the signatory of a report must know: the year's history, and the findings that follow.

The history is all that was done to the year's sample, in order. The findings are those of the
history and of each run. They stand at the top of the page, the gravest first, and as short notes
beside the municipalities that they name.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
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
from tirage_schemas.findings import Finding, gravest_first
from tirage_schemas.words import counted, listing, percent

# A thousand accepted changes must not push the other findings off the first screen.
FINDINGS_OF_A_KIND = 4
# The history tells the first in full, and the header the others.
_TOLD_ELSEWHERE = ("seed_changed", "postponed", "withdrawn")

# Any other kind of finding is its own label.
_LABELS = {
    "floor": "at the rate floor",
    "no_other_addresses": "taken in full",
    "minimum_size": "at the minimum size",
    "empty": "no address",
    "tiny_strata": "tiny stratum",
    "drift": "register drift",
    "set_aside": "dwellings set aside",
    "no_population": "no figure",
}


class Step(NamedTuple):
    """One event of the year. For an approval or a withdrawal, the other fields stay empty."""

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
    """A municipality's own report has only the steps that touched that municipality."""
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


def _history_findings(history: History, year: int) -> Iterator[Finding]:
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


def gather_findings(
    connection: Connection, subject: Subject, rows: Sequence[Record], history: History
) -> list[Finding]:
    """Those of the year's history, of each run, and of the sample against its targets."""
    findings = [*_history_findings(history, subject.year), *_run_findings(connection, subject)]
    if not subject.is_amendment:
        findings += target_concerns(rows)
    # Runs that were drawn from one frame each repeat that frame's findings.
    repeats: dict[tuple[str, str], list[Finding]] = {}
    for finding in findings:
        repeats.setdefault((finding.kind, finding.message), []).append(finding)
    return gravest_first(
        replace(same[0], municipalities=sorted({m for each in same for m in each.municipalities}))
        for same in repeats.values()
    )


def _run_findings(connection: Connection, subject: Subject) -> Iterator[Finding]:
    """What each run was told when it was made, so far as it bears on the report's sample."""
    is_whole_run = subject.run is not None and subject.municipality is None
    for run in subject.runs:
        held = set(subject.holdings.get(run.run_id, ()))
        drawn = set(run.drawn)
        # Targets are judged again, on the sample as its amendments have left it.
        results = municipality_results(connection, run.run_id)
        left_out = {*_TOLD_ELSEWHERE, *(finding.kind for finding in target_concerns(results))}
        for finding in attention(connection, run.run_id):
            if finding.kind in left_out:
                continue
            named = set(finding.municipalities)
            # A municipality that has vanished from the register is in no sample, and still matters.
            vanished = set() if subject.municipality else named - drawn
            if is_whole_run or not named or vanished or named & held:
                yield replace(finding, municipalities=sorted(named & held))


def first_and_rest(findings: Sequence[Finding]) -> tuple[list[Finding], list[Finding]]:
    """The first few of each kind, which the page shows, and the others, which it folds away."""
    seen: Counter[str] = Counter()
    first: list[Finding] = []
    rest: list[Finding] = []
    for finding in findings:
        seen[finding.kind] += 1
        (first if seen[finding.kind] <= FINDINGS_OF_A_KIND else rest).append(finding)
    return first, rest


def municipality_notes(
    rows: Sequence[Record],
    findings: Sequence[Finding],
    awaiting: Sequence[str],
    own_targets: Mapping[str, SampleTarget],
) -> dict[str, dict[str, str]]:
    """For each municipality, a few words under each kind of thing that there is to say of it."""
    notes: dict[str, dict[str, str]] = {row["municipality"]: {} for row in rows}
    for finding in findings:
        for municipality in notes.keys() & finding.municipalities:
            notes[municipality][finding.kind] = label(finding.kind)
    # Where every municipality awaits approval, the header says so once.
    singled_out = set() if {row["municipality"] for row in rows} <= set(awaiting) else set(awaiting)
    for row in rows:
        municipality = row["municipality"]
        own = notes[municipality]
        if row["superseded_by"]:
            own["superseded"] = "superseded"
        if municipality in singled_out:
            own["awaiting_approval"] = "awaiting approval"
        if row["added"] or row["struck"]:
            own["amended"] = f"amended ({row['added']:,} added, {row['struck']:,} struck)"
        if municipality in own_targets:
            own["own_target"] = f"own target ({_in_words(own_targets[municipality])})"
    return notes


def label(kind: str) -> str:
    return _LABELS.get(kind, kind.replace("_", " "))


def _in_words(target: SampleTarget) -> str:
    if target.dwelling_share is not None:
        return f"{percent(target.dwelling_share)} of dwellings"
    if target.rate is not None:
        return f"rate of {percent(target.rate)}"
    return f"{target.sample_size:,} other addresses"
