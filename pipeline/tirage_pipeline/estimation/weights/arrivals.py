"""Find when the selected addresses joined the register, which decides the groups that see them."""

from collections import defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.store.addresses import frame_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.units import MunicipalitySample
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.stratified import Arrivals


def find_arrivals(
    connection: Connection, coverage: Coverage, units: pa.Table, years_seen: Integers
) -> Arrivals | None:
    """`years_seen` is, for each unit, the number of its municipality's years."""
    rows = np.flatnonzero(units["late_arrival"].to_numpy())
    if not len(rows) or len(coverage.years) == 1:
        return None
    columns = ["address_id", "drawn_in", "address_type", "year", "rotation_group"]
    late = units.select(columns).take(rows)
    absent = np.zeros(len(units), dtype=np.int64)
    absent[rows] = _years_absent(connection, coverage, late)
    waited = np.zeros(len(units), dtype=np.int64)
    is_new = pc.equal(late["address_type"], "new").to_numpy() & (absent[rows] == 0)
    waited[rows[is_new]] = _years_waited(connection, coverage, late.filter(is_new))
    # In these years its group would have met it before, and it would no longer be new.
    too_late = np.maximum(years_seen + waited - coverage.groups, 0)
    presence = 1 - (absent + too_late) / years_seen
    if (presence == 1).all():
        return None
    return Arrivals(presence, coverage.groups + absent - waited)


def _years_absent(connection: Connection, coverage: Coverage, late: pa.Table) -> Integers:
    """The years of the estimate, before its own, whose frame did not yet hold each address."""
    absent = np.zeros(len(late), dtype=np.int64)
    geography = coverage.geography
    for year in coverage.years[:-1] if coverage.has_several_frames else ():
        surveyed = pa.array([name for name, years in geography.years.items() if year in years])
        later = pc.and_(pc.greater(late["year"], year), pc.is_in(late["drawn_in"], surveyed))
        parts = coverage.all_parts if geography.moved else coverage.parts
        of_year = [part for part in parts if part.year == year]
        absent[later.to_numpy()] += ~_is_held(connection, of_year, late.filter(later))
    return absent


def _years_waited(connection: Connection, coverage: Coverage, new: pa.Table) -> Integers:
    """The surveys before the estimate's first whose frame already held each address."""
    waited = np.zeros(len(new), dtype=np.int64)
    waiting = np.ones(len(new), dtype=np.bool_)
    for year in sorted({part.year for part in coverage.earlier_parts}, reverse=True):
        of_year = [part for part in coverage.earlier_parts if part.year == year]
        waiting[waiting] = _is_held(connection, of_year, new.filter(waiting))
        waited += waiting
    return np.minimum(waited, coverage.groups - 1)


def _is_held(
    connection: Connection, parts: list[MunicipalitySample], addresses: pa.Table
) -> NDArray[np.bool_]:
    """Whether the frames of `parts` hold each of some late arrivals."""
    if not len(addresses):
        return np.zeros(0, dtype=np.bool_)
    by_frame = defaultdict(list)
    for part in parts:
        by_frame[part.frame_id].append(part.municipality)
    groups = pc.unique(addresses["rotation_group"]).to_pylist()
    held = [
        chunk
        for frame_id, municipalities in by_frame.items()
        for rows in frame_batches(
            connection, frame_id, municipalities, groups=groups, arrivals_only=True
        )
        for chunk in rows["address_id"].chunks
    ]
    return pc.is_in(addresses["address_id"], pa.chunked_array(held, pa.string())).to_numpy()
