"""What needs attention, and the rule by which it stops a job."""

from collections.abc import Sequence
from typing import NamedTuple

from tirage_schemas.design import Design
from tirage_schemas.errors import InputError


class Concern(NamedTuple):
    kind: str
    message: str
    """Counts and municipalities, never an address: Prefect shows it."""
    municipalities: Sequence[str] = ()


def stop_if_strict(
    outcome: str, concerns: Sequence[Concern], design: Design, accept_changes: bool
) -> None:
    """Under `[checks] strict`, refuse a job that has concerns. `outcome` says what was not done."""
    if not concerns or accept_changes or not design.checks.strict:
        return
    lines = [
        f"{outcome}, because the design's checks are strict:",
        *(f"  {concern.message}" for concern in concerns),
        "Nothing was stored. If this is what you meant, pass --accept-changes.",
    ]
    message = "\n".join(lines)
    raise InputError(message, public=message)
