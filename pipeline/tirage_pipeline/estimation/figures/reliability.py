"""The flag that says how far a cell of a table can be trusted."""

from typing import NamedTuple


class Limit(NamedTuple):
    cv: float
    addresses: int


FLAGS = ("reliable", "caution", "unreliable")
# A cell has the first flag whose limits it keeps, and the last if it keeps none.
LIMITS = (Limit(cv=0.15, addresses=30), Limit(cv=0.30, addresses=10))

MARKS = dict(zip(FLAGS, ("", "*", "**"), strict=True))
LEGEND = (
    f"* caution: a CV over {LIMITS[0].cv:.0%}, or fewer than {LIMITS[0].addresses} addresses. "
    f"** unreliable: over {LIMITS[1].cv:.0%}, or fewer than {LIMITS[1].addresses}."
)
NOT_DISCLOSURE_CONTROL = (
    "Reliability is about precision. It is not disclosure control: no cell is hidden or rounded."
)
