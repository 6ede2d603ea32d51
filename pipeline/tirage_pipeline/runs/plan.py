"""What the planning of a draw, a rerun or an amendment ends with."""

from collections.abc import Sequence
from typing import NamedTuple

from tirage_pipeline.store.runs import Run, RunKind
from tirage_schemas.design import Design
from tirage_schemas.findings import Finding


class Plan(NamedTuple):
    """A run that has passed every check."""

    kind: RunKind
    year: int
    rotation_group: int
    frame_id: int
    design: Design
    seed: int
    request_hash: str
    drawn: list[str]
    notes: list[str]
    concerns: list[Finding]
    accepted_changes: dict[str, str]
    """What the operator accepted, by municipality."""
    dropped: Sequence[str] = ()
    neighbours: Sequence[str] = ()
    parent: Run | None = None
    reason: str | None = None
