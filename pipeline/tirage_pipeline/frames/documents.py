"""What an import returns."""

from typing import TypedDict

from tirage_pipeline.store.frames import FrameChanges, FrameCounts, FrameRow
from tirage_schemas.findings import FindingRow


class FrameFindings(TypedDict):
    """What an import found."""

    changes: FrameChanges | None
    """How it differs from the frames before it. None for a store's first frame."""
    notes: list[str]
    """How the register was read, and what was passed over. They may quote its cells."""
    attention: list[FindingRow]
    """What needs attention."""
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
