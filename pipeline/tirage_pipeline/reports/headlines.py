"""Runs in a few sentences, for the terminal and for Prefect's artifacts. They name no address."""

from collections.abc import Mapping
from typing import Any

from tirage_pipeline.reports.frame_text import frame_headlines
from tirage_pipeline.runs.documents import ChangeCounts, PreviewDocument, RunDocument
from tirage_schemas.words import counted

__all__ = ["frame_headlines", "run_headlines", "share"]


def share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else ""


def run_headlines(run: RunDocument | PreviewDocument) -> list[str]:
    # A run that is only shown has none of the keys that a job adds.
    job: Mapping[str, Any] = run
    if job.get("skipped"):
        return [f"{run['year']} is a skipped year: nothing was drawn."]
    if run["run_id"] is None:
        return _preview_headlines(run)
    lines = _stored_headlines(run)
    if job.get("created") is False:
        lines.insert(0, "This was done before. Nothing new was drawn.")
    return lines


def _preview_headlines(run: PreviewDocument) -> list[str]:
    if not run["dry_run"]:
        return [
            f"Nothing to amend: the sample of {run['year']} already agrees with frame "
            f"{run['frame_id']}. No run was stored."
        ]
    lines = [f"Dry run for {_survey(run)}. Nothing was stored."]
    if run["kind"] == "amendment":
        lines.append(
            f"Would add: {_sizes(run, round(run['expected_dwellings']), 'new to the group')}"
        )
    else:
        lines.append(f"Expected: {_sizes(run, round(run['expected_dwellings']))}")
    if run["changes"]:
        lines.append(changes_in_words(run["changes"], "would come", "would go"))
    return lines


def _stored_headlines(run: RunDocument) -> list[str]:
    status = f"{run['status']}, postponed" if run["postponed"] else run["status"]
    changed = f" (CHANGED from {run['first_seed']})" if run["seed_changed"] else ""
    lines = [f"Run {run['run_id']} ({status}): {_survey(run)}, seed {run['seed']}{changed}."]
    if run["kind"] == "amendment":
        lines.append(f"Amendment of {run['year']}: {run['reason']}")
        lines.append(f"Added: {_sizes(run, run['selected_dwellings'], 'new to the group')}")
    else:
        lines.append(f"Selected: {_sizes(run, run['selected_dwellings'])}")
    if run["kind"] == "rerun":
        lines.append(f"Rerun of run {run['parent_run_id']}: {run['reason']}")
    if run["changes"]:
        lines.append(changes_in_words(run["changes"], "came", "went"))
    return lines


def changes_in_words(changes: ChangeCounts, came: str, went: str) -> str:
    added = counted(changes["added_count"], "address", "addresses")
    return f"{added} {came} into the sample and {changes['removed_count']:,} {went}."


def _survey(run: RunDocument | PreviewDocument) -> str:
    frame = "the design's source" if run["frame_id"] is None else f"frame {run['frame_id']}"
    return f"{run['year']}, rotation group {run['rotation_group']}, {frame}"


def _sizes(run: RunDocument | PreviewDocument, dwellings: int, which: str = "") -> str:
    addresses = f"{counted(run['addresses'], 'address', 'addresses')} {which}".strip()
    municipalities = counted(run["municipalities"], "municipality", "municipalities")
    return (
        f"{run['sample_size']:,} of {addresses} in {municipalities}, with {dwellings:,} of "
        f"{counted(run['dwellings'], 'dwelling')} ({share(dwellings, run['dwellings']) or '0%'})."
    )
