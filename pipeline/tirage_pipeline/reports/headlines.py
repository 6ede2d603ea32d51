"""Frames and runs in a few sentences, for the terminal and for Prefect's artifacts."""

from tirage_pipeline.store.records import Record
from tirage_schemas.words import counted, listing

_CHANGES = {
    "added": "added",
    "returned": "back",
    "removed": "gone",
    "moved": "in another municipality",
    "resized": "with other dwellings",
    "regrouped": "in another group",
}


def _addresses(count: int) -> str:
    return counted(count, "address", "addresses")


def _municipalities(count: int) -> str:
    return counted(count, "municipality", "municipalities")


def share(part: float, whole: float) -> str:
    return f"{part / whole:.1%}" if whole else ""


def frame_headlines(frame: Record) -> list[str]:
    lines = [
        f"Frame {frame['frame_id']}: {_addresses(frame['addresses'])} and "
        f"{counted(frame['dwellings'], 'dwelling')} in {_municipalities(frame['municipalities'])}.",
        f"{counted(frame['rows_read'], 'row')} read from {frame['source']} = "
        f"{frame['addresses']:,} in scope + {frame['out_of_scope']:,} out of scope + "
        f"{frame['set_aside']:,} set aside.",
    ]
    if not frame["created"]:
        lines.append("The latest frame already holds this register, so it and its groups stand.")
    elif changes := frame["changes"]:
        found = [f"{changes[name]:,} {words}" for name, words in _CHANGES.items() if changes[name]]
        lines.append(f"Addresses since the last frame: {', '.join(found) or 'no change'}.")
        for name, opening in (("new", "New"), ("absent", "Absent")):
            if codes := changes[f"{name}_municipalities"]:
                lines.append(f"{opening}: {_municipalities(len(codes))}, {listing(codes)}.")
    return lines


def frame_warnings(frame: Record) -> list[str]:
    drift = (frame["changes"] or {}).get("drift", []) if frame["created"] else []
    lines = [*frame["notes"], *drift[:10]]
    if len(drift) > 10:
        lines.append(f"Dwellings moved as far in {_municipalities(len(drift) - 10)} more.")
    if frame["set_aside"]:
        lines.append("The view v_set_aside lists the rows set aside, with line and reason.")
    return lines


def run_headlines(run: Record) -> list[str]:
    if run.get("skipped"):
        return [f"{run['year']} is a skipped year: nothing was drawn."]
    survey = f"{run['year']}, rotation group {run['rotation_group']}, frame {run['frame_id']}"
    dwellings = run.get("selected_dwellings", round(run.get("expected_dwellings", 0)))
    sizes = (
        f"{run['sample_size']:,} of {_addresses(run['addresses'])} in "
        f"{_municipalities(run['municipalities'])}, with {dwellings:,} of "
        f"{counted(run['dwellings'], 'dwelling')} ({share(dwellings, run['dwellings']) or '0%'})."
    )
    if run["run_id"] is None:
        return [f"Dry run for {survey}. No run was stored.", f"Expected: {sizes}"]
    changed = f" (CHANGED from {run['first_seed']})" if run["seed_changed"] else ""
    lines = [
        f"Run {run['run_id']} ({run['status']}): {survey}, seed {run['seed']}{changed}.",
        f"Selected: {sizes}",
    ]
    if run.get("created") is False:
        lines.insert(0, "This was done before. Nothing new was drawn.")
    if changes := run["changes"]:
        lines.append(f"Rerun of run {run['parent_run_id']}: {run['reason']}")
        lines.append(
            f"{_addresses(changes['added_count'])} came into the sample and "
            f"{changes['removed_count']:,} went."
        )
    return lines
