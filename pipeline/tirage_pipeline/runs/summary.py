"""A run as a document, with what a reader should look at before trusting it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

from tirage_pipeline.frames.summary import FrameDocument, frame_concerns
from tirage_pipeline.runs.approval import run_approval
from tirage_pipeline.runs.documents import DrawDocument, RunDocument
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import (
    Run,
    municipality_results,
    postponed_years,
    run_document,
    run_row,
    sample_changes,
    small_strata,
    stratum_results,
)
from tirage_schemas.findings import Finding, Level, note
from tirage_schemas.words import counted, listing, percent

FAR_FROM_TARGET = 0.05
# With fewer selected addresses, a stratum's variance estimate rests on a single contrast.
TINY_SAMPLE = 3

_OFF_TARGET = {
    "floor": "Above target, because large and new addresses push the rate to its floor, in",
    "no_other_addresses": "Taken in full, because all addresses are large or new, in",
    "minimum_size": "Above target, because a stratum takes at least two addresses, in",
    "too_few_addresses": "Taken in full, with fewer addresses than the design's sample_size, in",
    "far_from_target": f"More than {percent(FAR_FROM_TARGET)[:-1]} points from target in",
    "empty": "No address in scope in this year's group, and so no sample, in",
}


def run_summary(connection: Connection, run_id: int) -> RunDocument:
    run = run_document(connection, run_id)
    details = {
        "by_municipality": municipality_results(connection, run_id),
        "strata": stratum_results(connection, run_id),
        "changes": None if run["kind"] == "draw" else sample_changes(connection, run_id),
        "approval": run_approval(connection, run_row(connection, run_id)),
        "attention": [finding.row() for finding in attention(connection, run_id)],
    }
    return cast(RunDocument, run | details)


def job_summary(
    connection: Connection, run_id: int, *, created: bool, imported: FrameDocument | None = None
) -> DrawDocument:
    return {
        **run_summary(connection, run_id),
        "created": created,
        "skipped": False,
        "dry_run": False,
        "imported": imported,
    }


def skipped_year(year: int) -> Any:
    """All that a draw, or its preview, gives for a year that the design skips."""
    return {"run_id": None, "year": year, "skipped": True}


def attention(connection: Connection, run_id: int) -> list[Finding]:
    run = run_row(connection, run_id)
    concerns = [
        *_standing_concerns(connection, run),
        *seed_concerns(run.first_seed, run.seed, run.seed_changed),
        *run.concerns,
        *drift_concerns("Accepted change", run.accepted_changes),
        *map(note, run.notes),
        *frame_concerns(connection, get_frame(connection, run.frame_id), run.year),
    ]
    # A few additions have no target of their own.
    if run.kind != "amendment":
        concerns += target_concerns(municipality_results(connection, run_id))
        concerns += _tiny_strata(connection, run_id)
    return concerns


def _standing_concerns(connection: Connection, run: Run) -> Iterator[Finding]:
    if run.withdrawal:
        yield Finding(
            "withdrawn",
            f"Run {run.run_id} was withdrawn by {run.withdrawal.operator} on "
            f"{run.withdrawal.withdrawn_at[:10]}: {run.withdrawal.reason}",
        )
    if run.year in postponed_years(connection):
        yield Finding(
            "postponed",
            f"The survey of {run.year} was postponed: a later design skips it, so this sample "
            "does not go to the field.",
        )


def seed_concerns(first_seed: int, seed: int, has_changed: bool) -> Iterator[Finding]:
    if has_changed:
        yield Finding(
            "seed_changed",
            f"The seed was changed. The year was first drawn with {first_seed}, "
            f"and this run with {seed}.",
        )


def drift_concerns(opening: str, changes: Mapping[str, str]) -> list[Finding]:
    return [
        Finding("drift", f"{opening}: {change}", [municipality])
        for municipality, change in changes.items()
    ]


def target_concerns(results: Sequence[Mapping[str, Any]]) -> Iterator[Finding]:
    """From rows of run_municipalities, or a dry run's, which have only expected dwellings."""
    found: dict[str, dict[str, str]] = {}
    for row in results:
        municipality = row["municipality"]
        in_full = row["counted_dwellings"]
        if not row["dwellings"] and row["rate_limit"] != "counted":
            found.setdefault("empty", {})[municipality] = municipality
        # What is counted in full has no target.
        if row["dwellings"] == in_full:
            continue
        selected = row.get("selected_dwellings", row["expected_dwellings"])
        share = (selected - in_full) / (row["dwellings"] - in_full)
        target = row["target_share"]
        kind = row["rate_limit"]
        if kind is None and target is not None and abs(share - target) > FAR_FROM_TARGET:
            kind = "far_from_target"
        if kind:
            found.setdefault(kind, {})[municipality] = f"{municipality} ({share:.1%})"
    for kind, opening in _OFF_TARGET.items():
        if kind in found:
            message = f"{opening} {_municipalities(list(found[kind].values()))}."
            # The design's own rules explain the others.
            level = Level.WARNING if kind == "far_from_target" else Level.NOTE
            yield Finding(kind, message, list(found[kind]), level)


def _tiny_strata(connection: Connection, run_id: int) -> Iterator[Finding]:
    municipalities = small_strata(connection, run_id, under=TINY_SAMPLE)
    if municipalities:
        opening = f"Under {TINY_SAMPLE} sampled addresses, so a rough variance, in"
        message = f"{opening} {_municipalities(municipalities)}."
        yield Finding("tiny_strata", message, municipalities, Level.NOTE)


def _municipalities(names: Sequence[str]) -> str:
    return f"{counted(len(names), 'municipality', 'municipalities')}: {listing(names, 6)}"
