"""Check the log, the rows that it seals, and what follows from them: approvals, current samples."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from tirage_pipeline.frames.mismatches import Check, Mismatch
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.log import Breach, StoredEvent, seal_findings, subject_of
from tirage_pipeline.store.runs import current_runs
from tirage_pipeline.store.schema import approved_samples, current_samples, events
from tirage_pipeline.store.year_sample import YearSample, result_hashes
from tirage_schemas.errors import InputError

SHORTEST_HEAD = 16


def as_mismatches(findings: Iterable[Breach]) -> Iterator[Mismatch]:
    for subject, table, problem in findings:
        yield Mismatch(problem, table=table, subject=str(subject))


def seal_check(event: StoredEvent) -> Check:
    def find(connection: Connection) -> Iterator[Mismatch]:
        return as_mismatches(seal_findings(connection, event))

    return Check(str(subject_of(event)), find)


def approval_check(approval_id: int) -> Check:
    """An approval must be of the very results that its runs hold."""

    def find(connection: Connection) -> Iterator[Mismatch]:
        approved = samples_approved(connection, approval_id)
        stored = {run_id: result_hashes(connection, run_id) for run_id in {r for r, _ in approved}}
        for (run_id, municipality), result_hash in sorted(approved.items()):
            if stored[run_id].get(municipality) != result_hash:
                problem = f"run {run_id} does not hold the sample that was approved"
                yield Mismatch(problem, municipality, table=approved_samples.name)

    return Check(f"approval {approval_id}", find)


def current_check(year: Any, run_id: int | None = None) -> Check:
    """The current samples of a year, or of one of its runs, must be those that the runs leave."""

    def find(connection: Connection) -> Iterator[Mismatch]:
        expected = {key: own.base.run_id for key, own in YearSample.read(connection, year).items()}
        stored = current_runs(connection, year)
        for municipality in sorted(expected.keys() | stored.keys()):
            due, held = expected.get(municipality), stored.get(municipality)
            if due != held and run_id in (None, due or 0, held or 0):
                problem = f"the current sample of {year} is {_of(held)}, and should be {_of(due)}"
                yield Mismatch(problem, municipality, table=current_samples.name)

    return Check(f"year {year}", find)


def _of(run_id: int | None) -> str:
    return "absent" if run_id is None else f"that of run {run_id}"


def checked_head(head: str | None) -> str | None:
    if head is None:
        return None
    if not re.fullmatch(f"[0-9a-f]{{{SHORTEST_HEAD},64}}", head.strip().lower()):
        raise InputError(
            '--head takes the hash of an event, as a report prints it beside "Log", or its first '
            f"{SHORTEST_HEAD} characters or more."
        )
    return head.strip().lower()


def head_mismatches(log: Sequence[StoredEvent], head: str | None) -> Iterator[Mismatch]:
    if head is not None and not any(str(event["event_hash"]).startswith(head) for event in log):
        problem = (
            f"no event has the hash {head}: the log was cut short or rewritten, or this is "
            "another store"
        )
        yield Mismatch(problem, table=events.name, subject="log")
