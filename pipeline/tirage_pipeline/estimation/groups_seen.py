"""What the frames say of the error that comes from the rotation groups."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.arrivals import find_arrivals
from tirage_pipeline.estimation.gaps import ADDRESSES, DWELLINGS, Gaps
from tirage_pipeline.estimation.unit_codes import labelled, shuffled
from tirage_pipeline.estimation.years import Coverage
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import balanced_by_district
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.stratified import DistrictGaps, GroupsSeen
from tirage_schemas.words import percent


class Rotation(NamedTuple):
    seen: GroupsSeen | None
    """None where the groups add no error: a whole cycle of a register that did not change."""
    warnings: list[str]


def balanced_in_part(connection: Connection, coverage: Coverage) -> set[str]:
    """The municipalities dealt by district of which only some groups were surveyed."""
    years = coverage.geography.years
    in_part = {
        p.municipality for p in coverage.parts if len(years[p.municipality]) < coverage.groups
    }
    return in_part & balanced_by_district(connection) if in_part else set()


def load_rotation(
    connection: Connection,
    coverage: Coverage,
    units: pa.Table,
    municipalities: list[str],
    codes: Integers,
    calibrated_year: int | None,
) -> Rotation:
    """`codes` number each unit's drawn_in among `municipalities`.

    `units` have position, late_arrival, and drawn_district if any municipality is
    `balanced_in_part`.
    """
    years_seen = np.array([len(coverage.geography.years[name]) for name in municipalities])
    is_whole_cycle = bool((years_seen == coverage.groups).all())
    arrivals = find_arrivals(connection, coverage, units, years_seen[codes])
    if is_whole_cycle and not coverage.has_several_frames and arrivals is None:
        return Rotation(None, [])
    gaps = Gaps(connection, coverage, calibrated_year)
    exchanging = _exchanging(coverage, units) if coverage.has_several_frames else set()
    by_municipality = gaps.by_municipality(municipalities, exchanging)
    balanced = balanced_in_part(connection, coverage) - exchanging
    seen = GroupsSeen(
        share=years_seen / coverage.groups,
        address_gap=by_municipality[:, ADDRESSES],
        dwelling_gap=by_municipality[:, DWELLINGS],
        shuffle=shuffled(units["position"].to_numpy(), units["rotation_group"].to_numpy()),
        arrivals=arrivals,
        districts=_district_gaps(gaps, units, balanced) if balanced else None,
    )
    warnings = []
    if calibrated_year is not None and gaps.unrecorded_share >= 0.001:
        warnings.append(
            "The register loses addresses mostly from the group just surveyed, as when fieldwork "
            "finds the demolitions. Its totals then still hold demolished addresses, though fewer "
            "than the sample does, so calibrated totals may run about "
            f"{percent(round(gaps.unrecorded_share, 3))} low. Totals without calibration do not."
        )
    return Rotation(seen, warnings)


def _exchanging(coverage: Coverage, units: pa.Table) -> set[str]:
    """The municipalities that are known to have passed addresses to one another."""
    if not coverage.geography.moved:
        return set()
    pairs = units.select(["drawn_in", "municipality"])
    moved = pairs.filter(pc.not_equal(pairs["drawn_in"], pairs["municipality"]))
    names = {name for column in moved.columns for name in pc.unique(column).to_pylist()}
    return names | {name for name, others in coverage.geography.links.items() if others}


def _district_gaps(gaps: Gaps, units: pa.Table, balanced: set[str]) -> DistrictGaps:
    is_balanced = pc.is_in(units["drawn_in"], pa.array(sorted(balanced)))
    district = pc.if_else(is_balanced, units["drawn_district"].fill_null(""), "")
    keys = pa.table({"drawn_in": units["drawn_in"], "district": district})
    codes, labels = labelled(keys, "drawn_in", "district")
    known = gaps.by_district(balanced)
    return DistrictGaps(codes, np.array([known.get((str(m), str(d)), 0.0) for m, d in labels]))
