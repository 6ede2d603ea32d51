"""The shapes in which the store gives its frames."""

from typing import Literal, TypedDict


class FrameCounts(TypedDict):
    """What a register came to, from its rows to its addresses."""

    source: str
    """The register's name: its file, table or query, without a password."""
    rows_read: int
    """The sum of `addresses`, `out_of_scope`, `set_aside`, `rows_filtered` and `rows_merged`."""
    addresses: int
    """Addresses in scope: those with at least one dwelling."""
    out_of_scope: int
    """Addresses with no dwelling. They keep a rotation group, and are never drawn."""
    set_aside: int
    """Invalid rows that were left out, which `v_set_aside` lists."""
    rows_filtered: int
    """Rows that `[rows] where` left out."""
    rows_merged: int
    """Rows that `[rows] per` added to another row of their address."""
    dwellings: int
    """The dwellings of all addresses."""
    dwellings_set_aside: int | None
    """The dwellings of the rows set aside, where readable. None if they were not counted."""
    municipalities: int
    """The number of municipalities."""
    seed: int
    """The seed that dealt the rotation groups of addresses that had none."""
    content_hash: str
    """The hash of what the register said, whatever its format and the order of its rows."""


class FrameRow(FrameCounts):
    """A row of `v_frames`."""

    frame_id: int
    """The frame's number."""
    operator: str
    """Who imported it."""
    imported_at: str
    """When, in ISO 8601 and UTC."""
    flow_run_id: str | None
    """The Prefect flow run that imported it."""
    status: Literal["active", "withdrawn"]
    """A withdrawn frame stays on record, and plays no part in later work."""
    withdrawal_reason: str | None
    """Why it was withdrawn."""
    withdrawn_by: str | None
    """Who withdrew it."""
    withdrawn_at: str | None
    """When, in ISO 8601 and UTC."""


class FrameChanges(TypedDict):
    """How a frame differs from what the store knew of its municipalities."""

    added: int
    """Addresses never seen before."""
    returned: int
    """Addresses that had gone, and came back to their rotation group."""
    removed: int
    """Addresses that have gone from the municipalities that the frame holds."""
    moved: int
    """Known addresses that are now in another municipality."""
    resized: int
    """Known addresses with another number of dwellings."""
    regrouped: int
    """Known addresses that the register's own column puts in another rotation group."""
    new_municipalities: list[str]
    """Municipalities never seen before."""
    absent_municipalities: list[str]
    """Those of the last frame, or of the last survey, that this frame lacks."""
    drift: list[str]
    """A sentence for each municipality whose dwellings moved past `max_dwelling_change`."""
