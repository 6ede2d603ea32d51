"""What the previews of a draw, a rerun and an amendment share."""

from collections.abc import Callable, Iterator, Sequence
from typing import cast

from tirage_pipeline.runs.attention import concern_rows, target_concerns
from tirage_pipeline.runs.documents import (
    ChangeCounts,
    PlannedMunicipalityRow,
    PlannedStratumRow,
    PreviewDocument,
)
from tirage_pipeline.runs.slices import DrawBasis
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import RunKind
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

Figures = tuple[Record, list[Record]]
"""A municipality's and its strata's, from `planned_figures`."""


def preview_document(
    kind: RunKind,
    basis: DrawBasis,
    figures: Sequence[Figures],
    concerns: Sequence[Finding],
    changes: ChangeCounts | None = None,
) -> PreviewDocument:
    municipalities = [cast(PlannedMunicipalityRow, row) for row, _ in figures]
    if kind != "amendment":
        concerns = [*concerns, *target_concerns(municipalities)]
    return {
        "run_id": None,
        "kind": kind,
        "year": basis.year,
        "rotation_group": basis.rotation_group,
        "frame_id": basis.frame_id,
        "municipalities": len(municipalities),
        "addresses": sum(row["addresses"] for row in municipalities),
        "dwellings": sum(row["dwellings"] for row in municipalities),
        "sample_size": sum(row["sample_size"] for row in municipalities),
        "expected_dwellings": sum(row["expected_dwellings"] for row in municipalities),
        "by_municipality": municipalities,
        "strata": [cast(PlannedStratumRow, row) for _, strata in figures for row in strata],
        "changes": changes,
        "attention": concern_rows(concerns),
        "created": False,
        "skipped": False,
        "dry_run": True,
        "imported": None,
    }


def would_stop(check: Callable[[], object]) -> Iterator[Finding]:
    """A preview goes past the refusals that a flag can lift, and shows them instead.

    These speak of municipalities and approvals, never of an address.
    """
    try:
        check()
    except InputError as refusal:
        words = " ".join(str(refusal).split())
        yield Finding("would_stop", f"The real job would stop and say: {words}")
