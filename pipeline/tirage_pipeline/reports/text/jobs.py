"""What an import, a run or a withdrawal did, in a few sentences.

The terminal and Prefect's artifacts both show these headlines, so they give counts and
municipalities, and never an address.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tirage_pipeline.frames.summary import FrameDocument, FramePreview
from tirage_pipeline.runs.documents import (
    ChangeCounts,
    PreviewDocument,
    RunDocument,
    WithdrawalDocument,
    is_counted_in_another_year,
)
from tirage_pipeline.store.frames import FrameChanges
from tirage_schemas.findings import Finding, note, private
from tirage_schemas.words import counted, listing

_DRIFTS_SHOWN = 10


def frame_headlines(frame: FrameDocument | FramePreview) -> list[str]:
    name = f"Frame {frame['frame_id']}"
    if frame["frame_id"] is None:
        name = "The frame would have"
    lines = [
        f"{name}: {counted(frame['addresses'], 'address', 'addresses')} and "
        f"{counted(frame['dwellings'], 'dwelling')} in {_municipalities(frame['municipalities'])}.",
        f"{counted(frame['rows_read'], 'row')} read from {frame['source']} = "
        f"{' + '.join(_fates_of_rows(frame))}.",
    ]
    if frame["dry_run"]:
        lines.insert(0, "Dry run of the import. Nothing was stored.")
    if _is_repeat(frame):
        lines.append("The latest frame already holds this register, so it and its groups stand.")
    elif frame["changes"]:
        lines += _frame_changes(frame["changes"])
    else:
        lines.append("This is the store's first frame, so the rotation starts here.")
    return lines


def import_findings(frame: FrameDocument | FramePreview) -> list[Finding]:
    """What an import says besides its `attention`: where dwellings moved far, and its notes."""
    drift = frame["changes"]["drift"] if frame["changes"] and not _is_repeat(frame) else []
    lines = drift[:_DRIFTS_SHOWN]
    if len(drift) > _DRIFTS_SHOWN:
        more = _municipalities(len(drift) - _DRIFTS_SHOWN)
        lines.append(f"Dwellings moved as far in {more} more.")
    # A stored note has lost its marks, and may quote the register.
    notes = [note(private(words)) for words in frame["notes"]]
    return [*(Finding("drift", line) for line in lines), *notes]


def _is_repeat(frame: FrameDocument | FramePreview) -> bool:
    return frame["frame_id"] is not None and not frame["created"]


def _fates_of_rows(frame: FrameDocument | FramePreview) -> Iterator[str]:
    yield f"{frame['addresses']:,} in scope"
    yield f"{frame['out_of_scope']:,} out of scope"
    if frame["rows_merged"]:
        yield f"{frame['rows_merged']:,} added to their address"
    if frame["rows_filtered"]:
        yield f"{frame['rows_filtered']:,} filtered out"
    lost = frame["dwellings_set_aside"]
    yield f"{frame['set_aside']:,} set aside" + (
        f", with {counted(lost, 'dwelling')}" if lost else ""
    )


def _frame_changes(changes: FrameChanges) -> Iterator[str]:
    counts = {
        "added": changes["added"],
        "back": changes["returned"],
        "gone": changes["removed"],
        "in another municipality": changes["moved"],
        "with other dwellings": changes["resized"],
        "in another group": changes["regrouped"],
        "in another regime": changes.get("redealt", 0),
    }
    found = [f"{count:,} {words}" for words, count in counts.items() if count]
    yield f"Addresses since the last frame: {', '.join(found) or 'no change'}."
    lists = {"New": changes["new_municipalities"], "Absent": changes["absent_municipalities"]}
    for opening, names in lists.items():
        if names:
            yield f"{opening}: {_municipalities(len(names))}, {listing(names)}."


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
        lines += _counts(run)
    if run["changes"]:
        lines.append(_changes(run["changes"], "would come", "would go"))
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
        lines += _counts(run)
    if run["kind"] == "rerun":
        lines.append(f"Rerun of run {run['parent_run_id']}: {run['reason']}")
    if run["changes"]:
        lines.append(_changes(run["changes"], "came", "went"))
    if run["approval"] == "awaiting approval":
        lines.append(f"It is awaiting approval: tirage approve --year {run['year']}")
    elif run["approval"] == "approved":
        lines.append("It is approved.")
    return lines


def withdrawal_headlines(withdrawal: WithdrawalDocument) -> list[str]:
    name = f"Run {withdrawal['run_id']}"
    if withdrawal["estimation_id"] is not None:
        name = f"Estimation {withdrawal['estimation_id']}"
    elif withdrawal["run_id"] is None:
        name = f"Frame {withdrawal['frame_id']}"
    if not withdrawal["created"]:
        return [
            f"{name} was already withdrawn, by {withdrawal['operator']} on "
            f"{withdrawal['withdrawn_at'][:10]}: {withdrawal['reason']}"
        ]
    if withdrawal["estimation_id"] is not None:
        return [f"{name} is withdrawn. It stays on record, marked, and leaves the year's report."]
    lines = [f"{name} is withdrawn. It stays on record, and later work goes on without it."]
    if withdrawal["restored_run_ids"]:
        runs = listing(f"run {run_id}" for run_id in withdrawal["restored_run_ids"])
        lines.append(f"What it replaced is current again: {runs}.")
    if withdrawal["changes"]:
        lines.append(_changes(withdrawal["changes"], "came back", "went"))
    elif withdrawal["year"] is not None:
        lines.append(f"{withdrawal['year']} has no sample now, and can be drawn again.")
    return lines


def _changes(changes: ChangeCounts, came: str, went: str) -> str:
    added = counted(changes["added_count"], "address", "addresses")
    return f"{added} {came} into the sample and {changes['removed_count']:,} {went}."


def _survey(run: RunDocument | PreviewDocument) -> str:
    frame = "the design's source" if run["frame_id"] is None else f"frame {run['frame_id']}"
    return f"{run['year']}, rotation group {run['rotation_group']}, {frame}"


def _sizes(run: RunDocument | PreviewDocument, dwellings: int, which: str = "") -> str:
    addresses = f"{counted(run['addresses'], 'address', 'addresses')} {which}".strip()
    count = run["municipalities"]
    if run["kind"] != "amendment":
        count -= sum(map(is_counted_in_another_year, run["by_municipality"]))
    municipalities = _municipalities(count)
    return (
        f"{run['sample_size']:,} of {addresses} in {municipalities}, with {dwellings:,} of "
        f"{counted(run['dwellings'], 'dwelling')} ({share(dwellings, run['dwellings']) or '0%'})."
    )


def _counts(run: RunDocument | PreviewDocument) -> Iterator[str]:
    """What [small_municipalities] makes of a draw or a rerun, if anything."""
    rows: Sequence[Mapping[str, Any]] = run["by_municipality"]
    if in_full := [row for row in rows if row["counted_addresses"]]:
        addresses = sum(row["counted_addresses"] for row in in_full)
        dwellings = sum(row["counted_dwellings"] for row in in_full)
        words = (
            f"Of these, counted in full: {counted(addresses, 'address', 'addresses')} and "
            f"{counted(dwellings, 'dwelling')} in {_municipalities(len(in_full))}."
        )
        selected = sum(row.get("selected_dwellings", row["expected_dwellings"]) for row in rows)
        rest = share(selected - dwellings, run["dwellings"] - dwellings)
        yield f"{words} The sample has {rest} of the other dwellings." if rest else words
    if resting := sum(map(is_counted_in_another_year, rows)):
        yield f"Counted in another year of the cycle: {_municipalities(resting)}."


def _municipalities(count: int) -> str:
    return counted(count, "municipality", "municipalities")


def share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else ""
