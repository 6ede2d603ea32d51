"""Take a frame back. It stays on record, and later work goes on as if it had never been."""

from tirage_pipeline.cancellation import will_store
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    Frame,
    active_frames,
    get_frame,
    municipality_totals,
    write_withdrawal,
)
from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import Author
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing


def frames_resting_on(connection: Connection, frame_id: int) -> list[int]:
    """The later frames that may have taken groups or history from a frame, latest first.

    A frame of other municipalities does not, unless an address moved into it or into this one.
    """
    frame = get_frame(connection, frame_id)
    municipalities = set(municipality_totals(connection, frame_id))
    has_moves = _has_moves(frame)
    resting = []
    for later in active_frames(connection, after=frame_id):
        its_own = municipality_totals(connection, later.frame_id)
        if has_moves or _has_moves(later) or not municipalities.isdisjoint(its_own):
            resting.append(later.frame_id)
            municipalities.update(its_own)
            has_moves = has_moves or _has_moves(later)
    return resting[::-1]


def withdraw_frame(connection: Connection, frame_id: int, reason: str, author: Author) -> None:
    """The caller holds `FRAMES_LOCK`, and has made sure that no run rests on the frame."""
    if get_frame(connection, frame_id).status == "withdrawn":
        raise InputError(f"Frame {frame_id} is already withdrawn.")
    resting = frames_resting_on(connection, frame_id)
    if resting:
        names = listing((f"frame {number}" for number in resting), len(resting))
        raise InputError(
            f"Frame {frame_id} was not withdrawn, because later frames rest on it. "
            f"Withdraw these first, in this order: {names}."
        )
    will_store(connection, f"the withdrawal of frame {frame_id}")
    write_withdrawal(connection, frame_id, reason, author)
    append_event(connection, "withdrawal", frame_id=frame_id, reason=reason, operator=author.name)


def _has_moves(frame: Frame) -> bool:
    return frame.changes is not None and frame.changes["moved"] > 0
