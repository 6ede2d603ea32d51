"""A frame as a document, with what its import found, for whoever draws from it or signs for it."""

from collections.abc import Iterator
from typing import TypedDict

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    Frame,
    FrameChanges,
    FrameCounts,
    FrameRow,
    active_frames,
    frame_row,
)
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.findings import Finding, FindingRow, Level
from tirage_schemas.words import counted, listing


class FrameFindings(TypedDict):
    """What an import found."""

    changes: FrameChanges | None
    """How it differs from the frames before it. None for a store's first frame."""
    notes: list[str]
    """How the register was read, and what was passed over. They may quote its cells."""
    attention: list[FindingRow]
    """What a person should look at before drawing from the frame."""
    created: bool
    """Whether a frame was stored: not by a dry run, nor if the latest holds this register."""
    dry_run: bool
    """Whether this was a preview, which writes nothing."""


class FrameDocument(FrameRow, FrameFindings):
    """A stored frame, as `tirage import --json` prints it."""


class FramePreview(FrameCounts, FrameFindings):
    """The frame that an import would store, as `tirage import --dry-run --json` prints it."""

    frame_id: int | None
    """None, unless the latest frame already holds this register: then its number."""


# What these did to groups and to new addresses passes to later frames, however clean those are.
_INHERITED = ("regrouped", "flood", "turnover")


def frame_concerns(
    connection: Connection, frame: Frame, year: int | None = None, *, is_stored: bool = True
) -> list[Finding]:
    """A frame's concerns, and those it inherits from frames since the last survey before `year`.

    Its import has already stopped for them where the checks were strict.
    """
    inherited = [
        concern
        for earlier in _frames_since_survey(connection, year)
        if earlier.frame_id < frame.frame_id
        for concern in _lasting_concerns(earlier)
    ]
    # The reader's own concern about rows set aside says again what the first one here does.
    own = [concern for concern in _own_concerns(frame) if concern.kind != "set_aside"]
    return [*_set_aside(frame, is_stored), *inherited, *own]


def unaccepted_concerns(connection: Connection) -> list[Finding]:
    """What a new frame would inherit from imports that no strict check has seen."""
    concerns: list[Finding] = []
    for frame in _frames_since_survey(connection, None):
        if frame.design.checks.strict:
            concerns.clear()
        else:
            concerns += _lasting_concerns(frame)
    return concerns


def _lasting_concerns(frame: Frame) -> list[Finding]:
    return [concern for concern in _own_concerns(frame) if concern.kind in _INHERITED]


def _frames_since_survey(connection: Connection, before: int | None) -> list[Frame]:
    survey = YearSample.last_before(connection, before)
    if not survey:
        return active_frames(connection)
    surveyed = min(sample.base.frame_id for sample in survey.values())
    return active_frames(connection, after=surveyed)


def _own_concerns(frame: Frame) -> list[Finding]:
    concerns = frame.concerns
    moved = frame.changes["regrouped"] if frame.changes else 0
    # A frame of an earlier release has the count alone.
    if moved and not any(concern.kind == "regrouped" for concern in concerns):
        addresses = counted(moved, "known address", "known addresses")
        message = f"Frame {frame.frame_id}'s own column moves {addresses} to another group."
        concerns.append(Finding("regrouped", message, level=Level.BIAS))
    return concerns


def _set_aside(frame: Frame, is_stored: bool) -> Iterator[Finding]:
    if not frame.set_aside:
        return
    subject = f"Frame {frame.frame_id} leaves" if is_stored else "The frame would leave"
    message = f"{subject} out {counted(frame.set_aside, 'register row')}, set aside"
    losses = frame.set_aside_by_municipality
    worst_first = sorted(filter(losses.get, losses), key=lambda name: (-losses[name], name))
    if frame.dwellings_set_aside is not None:
        lost = frame.dwellings_set_aside
        share = lost / (lost + frame.dwellings)
        message += f", with {counted(lost, 'dwelling')} ({share:.1%} of the register's)"
    if worst_first:
        places = (f"{losses[name]:,} in {name}" for name in worst_first)
        message += f": {listing(places, 6)}"
    message += ". See v_set_aside." if is_stored else "."
    level = Level.WARNING if frame.dwellings_set_aside == 0 else Level.BIAS
    yield Finding("set_aside", message, sorted(worst_first), level)


def frame_document(connection: Connection, frame: Frame, *, created: bool) -> FrameDocument:
    return FrameDocument(
        **frame_row(connection, frame.frame_id),
        changes=frame.changes,
        notes=frame.notes,
        attention=[concern.row() for concern in frame_concerns(connection, frame)],
        created=created,
        dry_run=False,
    )


def frame_preview(frame: Frame, concerns: list[Finding], *, is_stored: bool) -> FramePreview:
    return FramePreview(
        frame_id=frame.frame_id if is_stored else None,
        source=frame.source,
        rows_read=frame.rows_read,
        addresses=frame.addresses,
        out_of_scope=frame.out_of_scope,
        set_aside=frame.set_aside,
        rows_filtered=frame.rows_filtered,
        rows_merged=frame.rows_merged,
        dwellings=frame.dwellings,
        dwellings_set_aside=frame.dwellings_set_aside,
        municipalities=frame.municipalities,
        seed=frame.seed,
        content_hash=frame.content_hash,
        changes=frame.changes,
        notes=frame.notes,
        attention=[concern.row() for concern in concerns],
        created=False,
        dry_run=True,
    )
