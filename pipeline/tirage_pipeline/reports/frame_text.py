"""An import in a few sentences, for the terminal and for Prefect's artifacts."""

from collections.abc import Iterator

from tirage_pipeline.frames.documents import FrameDocument, FramePreview
from tirage_pipeline.store.frame_documents import FrameChanges
from tirage_schemas.words import counted, listing

_DRIFTS_SHOWN = 10


def frame_headlines(frame: FrameDocument | FramePreview) -> list[str]:
    """Counts and municipalities alone."""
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
        lines += _changes(frame["changes"])
    else:
        lines.append("This is the store's first frame, so the rotation starts here.")
    return lines


def frame_warnings(frame: FrameDocument | FramePreview) -> list[str]:
    """The notes, which may quote the register, and the municipalities that moved far."""
    drift = frame["changes"]["drift"] if frame["changes"] and not _is_repeat(frame) else []
    lines = [*frame["notes"], *drift[:_DRIFTS_SHOWN]]
    if len(drift) > _DRIFTS_SHOWN:
        more = _municipalities(len(drift) - _DRIFTS_SHOWN)
        lines.append(f"Dwellings moved as far in {more} more.")
    return lines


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


def _changes(changes: FrameChanges) -> Iterator[str]:
    counts = {
        "added": changes["added"],
        "back": changes["returned"],
        "gone": changes["removed"],
        "in another municipality": changes["moved"],
        "with other dwellings": changes["resized"],
        "in another group": changes["regrouped"],
    }
    found = [f"{count:,} {words}" for words, count in counts.items() if count]
    yield f"Addresses since the last frame: {', '.join(found) or 'no change'}."
    lists = {"New": changes["new_municipalities"], "Absent": changes["absent_municipalities"]}
    for opening, names in lists.items():
        if names:
            yield f"{opening}: {_municipalities(len(names))}, {listing(names)}."


def _municipalities(count: int) -> str:
    return counted(count, "municipality", "municipalities")
