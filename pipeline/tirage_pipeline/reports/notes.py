"""Lay a run's concerns out in its report: at the top, and beside each municipality."""

from collections import Counter

from tirage_pipeline.concerns import Concern
from tirage_pipeline.runs.attention import target_concerns
from tirage_pipeline.store.records import Record

# A thousand accepted changes must not push the other concerns off the first screen.
CONCERNS_OF_A_KIND = 4

_LABELS = {
    "floor": "at the rate floor",
    "no_other_addresses": "taken in full",
    "minimum_size": "at the minimum size",
    "empty": "no address",
    "tiny_strata": "tiny stratum",
    "drift": "register drift",
}


def own_concerns(concerns: list[Concern], result: Record) -> list[Concern]:
    """Those of the whole run, and those that name one municipality, worded for it alone."""
    own = {concern.kind: concern for concern in target_concerns([result])}
    return [
        own.get(concern.kind, concern)
        for concern in concerns
        if not concern.municipalities or result["municipality"] in concern.municipalities
    ]


def first_and_rest(concerns: list[Concern]) -> tuple[list[Concern], list[Concern]]:
    seen: Counter[str] = Counter()
    first: list[Concern] = []
    rest: list[Concern] = []
    for concern in concerns:
        seen[concern.kind] += 1
        (first if seen[concern.kind] <= CONCERNS_OF_A_KIND else rest).append(concern)
    return first, rest


def flags(results: list[Record], concerns: list[Concern]) -> dict[str, dict[str, str]]:
    """For each municipality, a short label for each kind of concern that names it."""
    found: dict[str, dict[str, str]] = {row["municipality"]: {} for row in results}
    for kind, _, codes in concerns:
        for code in found.keys() & set(codes):
            found[code][kind] = _LABELS.get(kind, kind.replace("_", " "))
    for row in results:
        if row["superseded_by"]:
            found[row["municipality"]]["superseded"] = "superseded"
    return found
