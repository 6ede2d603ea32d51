"""What needs attention, and the rule by which it stops a job."""

from collections.abc import Sequence

from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding


def stop_if_strict(
    outcome: str, concerns: Sequence[Finding], design: Design, accept_changes: bool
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
