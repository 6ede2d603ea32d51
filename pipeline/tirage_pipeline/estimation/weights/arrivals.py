"""When the selected addresses joined the register, which decides the groups that see them.

An estimate pools n survey years out of a cycle of G, and an address is dealt into one of the G
groups at random. An address that the register held all along is counted in whichever year its
group comes up. One that joined lately is not, and that adds to the variance. Its `presence` is the
share of the n years whose group, had it been dealt there, would have counted it as it is counted.

- It joined during the period, and the frames of the first `absent` years did not hold it. Their
  groups would have missed it, so its presence is (n − absent) / n.
- It joined `waited` surveys before the period, and is still new, so it is taken with certainty.
  Counting from its arrival, the period's years are surveys waited + 1 to waited + n. Any survey
  past the G-th is a group's second, when the address would no longer be new. There are
  n + waited − G of those, if that is above 0, and its presence is the share of the others.

Addresses that joined between the same two surveys were dealt together, and form a cohort. It is
numbered G + absent − waited, which rises with the date of arrival and is never negative.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.year_map import YearMap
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
    second_surveys = np.maximum(years_seen + waited - coverage.groups, 0)
    presence = 1 - (absent + second_surveys) / years_seen
    if (presence == 1).all():
        return None
    return Arrivals(presence, coverage.groups + absent - waited)


def looks_back(coverage: Coverage, units: pa.Table) -> bool:
    """Whether some new address may have joined before these years, and is sought in others."""
    is_new = pc.and_(units["late_arrival"], pc.equal(units["address_type"], "new"))
    return len(coverage.years) > 1 and bool(pc.any(is_new).as_py())


def _years_absent(connection: Connection, coverage: Coverage, late: pa.Table) -> Integers:
    """The years of the estimate, before its own, whose frame did not yet hold each address."""
    absent = np.zeros(len(late), dtype=np.int64)
    geography = coverage.geography
    for year in coverage.years[:-1] if coverage.has_several_frames else ():
        surveyed = pa.array([name for name, years in geography.years.items() if year in years])
        later = pc.and_(pc.greater(late["year"], year), pc.is_in(late["drawn_in"], surveyed))
        surveyed_map = geography.of_year[year].only(_near(coverage, late))
        absent[later.to_numpy()] += ~_is_held(connection, surveyed_map, late.filter(later))
    return absent


def _years_waited(connection: Connection, coverage: Coverage, new: pa.Table) -> Integers:
    """The surveys before the estimate's first whose frame already held each address."""
    waited = np.zeros(len(new), dtype=np.int64)
    waiting = np.ones(len(new), dtype=np.bool_)
    for year in sorted({sample.year for sample in coverage.earlier_samples}, reverse=True):
        if waiting.any():
            earlier_map = YearMap.read(connection, year).only(_near(coverage, new))
            waiting[waiting] = _is_held(connection, earlier_map, new.filter(waiting))
        waited += waiting
    return np.minimum(waited, coverage.groups - 1)


def _near(coverage: Coverage, addresses: pa.Table) -> set[str]:
    return coverage.geography.near(pc.unique(addresses["drawn_in"]).to_pylist())


def _is_held(connection: Connection, year_map: YearMap, addresses: pa.Table) -> NDArray[np.bool_]:
    """Whether a map holds each of some late arrivals."""
    if not len(addresses):
        return np.zeros(0, dtype=np.bool_)
    groups = pc.unique(addresses["rotation_group"]).to_pylist()
    held = [
        chunk
        for rows in year_map.batches(connection, None, ["late_arrival"], groups, in_scope=True)
        for chunk in rows["address_id"].filter(rows["late_arrival"]).chunks
    ]
    return pc.is_in(addresses["address_id"], pa.chunked_array(held, pa.string())).to_numpy()
