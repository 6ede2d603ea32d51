"""Gather a report's concerns, and lay them out: at the top, and beside each municipality."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tirage_pipeline.reports.history import History, history_concerns
from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.runs.attention import attention, target_concerns
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import municipality_results
from tirage_schemas.findings import Finding
from tirage_schemas.sections.sampling import SampleTarget
from tirage_schemas.words import percent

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
