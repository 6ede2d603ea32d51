"""The stored strata of a run, as its amendments leave them.

An address that an amendment struck stays in its stratum, since it took part in the draw, and counts
as 0. Every other address of a stratum has a dwelling, so 0 dwellings is what marks a struck one.
"""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.geography.years import MunicipalityYear
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.units import run_shares, unit_batches
from tirage_pipeline.store.year_map import YearMap
from tirage_pipeline.store.year_sample import YearSample
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.methods import ORDERED_PIVOTAL, Method, UnknownMethodError, find_method
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing


def method_of(run: Run) -> Method:
    """The method that drew a run, which gives its joint probabilities and contrasts."""
    try:
        return find_method(ORDERED_PIVOTAL, run.method_version)
    except UnknownMethodError as error:
        raise InputError(f"{error} Upgrade Tirage to work on run {run.run_id}.") from None


def current_batches(
    connection: Connection,
    run: Run,
    samples: list[MunicipalityYear],
    columns: Sequence[str],
    *,
    selected_only: bool,
    sizes_from: YearMap | None,
) -> Iterator[pa.Table]:
    """`unit_batches` of a run, in the `samples` where it is in force. `columns` hold dwellings.

    Unless `selected_only`, a municipality in which every address was taken is left out.
    With `sizes_from`, the map of the run's year, addresses have their corrected dwellings.
    """
    shares = run_shares(connection, run)
    sizes, struck = {}, set[str]()
    corrected = set[str]()
    for sample in samples:
        share = shares[sample.municipality]
        if share.addresses > (0 if selected_only else share.sample_size):
            sizes[sample.municipality] = share.sample_size if selected_only else share.addresses
            struck |= sample.current.struck
            corrected |= sample.hosts
            if sample.frame_id != run.frame_id:
                corrected.add(sample.municipality)
    corrections = []
    if sizes_from and corrected:
        # An amendment leaves an address in its year, even if the frame puts it in another group.
        is_regrouped = has_changes(
            connection, "regrouped", {run.frame_id, *sizes_from.frames.values()}
        )
        groups = None if is_regrouped else [run.rotation_group]
        found = sizes_from.batches(connection, corrected, ["dwellings"], groups, in_scope=True)
        corrections = [rows.drop_columns("municipality") for rows in found]
    wanted = [*columns, "address_id"] if struck or corrections else columns
    batches = unit_batches(connection, run, sizes, wanted, selected_only=selected_only)
    # Each look-up first hashes all the struck and corrected ids, so it is given as many rows.
    for tables in gathered(batches, len, len(struck) + sum(map(len, corrections))):
        rows = pa.concat_tables(tables)
        if corrections:
            rows = _resized(rows, pa.concat_tables(corrections))
        yield without_dwellings(rows, struck)


def without_dwellings(rows: pa.Table, struck: Collection[str]) -> pa.Table:
    if not struck:
        return rows
    is_struck = pc.is_in(rows["address_id"], pa.array(list(struck), pa.string()))
    return _with_dwellings(rows, pc.if_else(is_struck, 0, rows["dwellings"]))


def _resized(rows: pa.Table, corrections: pa.Table) -> pa.Table:
    found = pc.index_in(rows["address_id"], corrections["address_id"].combine_chunks())
    return _with_dwellings(
        rows, pc.coalesce(corrections["dwellings"].take(found), rows["dwellings"])
    )


def _with_dwellings(rows: pa.Table, dwellings: pa.ChunkedArray) -> pa.Table:
    return rows.set_column(rows.column_names.index("dwellings"), "dwellings", dwellings)


def strikes_in_force(
    connection: Connection, run: Run, municipalities: Collection[str] | None = None
) -> tuple[set[str], list[Finding]]:
    """The ids struck from one run's strata, and what to say of its place in the year's sample."""
    if run.withdrawal:
        text = f"Run {run.run_id} was withdrawn: this is its sample as it was drawn."
        return set(), [Finding("withdrawn_run", text)]
    struck, others = set[str](), set[int]()
    for sample in YearSample.read(connection, run.year, municipalities).values():
        run_ids = {other.run_id for other in sample.runs}
        if run.run_id in run_ids:
            others |= run_ids - {run.run_id}
            gone = (sample.amended[address_id] for address_id in sample.struck)
            struck |= {row.address_id for row in gone if row.unit_run_id == run.run_id}
    if not others:
        return struck, []
    text = (
        f"This is an amended sample, whose other strata are in run {listing(sorted(others))}: "
        f"totals and variances add up over the runs. Here, "
        f"{counted(len(struck), 'struck address counts', 'struck addresses count')} as 0."
    )
    return struck, [Finding("amended_sample", text)]


def stratum_codes(units: pa.Table, *keys: str) -> Integers:
    """Number the runs of rows that agree on `keys`, from 0."""
    starts = np.zeros(len(units), dtype=np.bool_)
    for key in keys if len(units) > 1 else ():
        starts[1:] |= pc.not_equal(units[key][1:], units[key][:-1]).to_numpy()
    return np.cumsum(starts)


def stratum_variances(method: Method, strata: Integers, y: Floats | Integers, pi: Floats) -> Floats:
    """The exact variance of each stratum's total. The arrays cover the strata whole."""
    values = np.asarray(y, np.float64)
    bounds = np.r_[0, np.cumsum(np.bincount(strata))].tolist()
    variances = np.zeros(len(bounds) - 1)
    for stratum in np.flatnonzero(np.bincount(strata, pi < 1)).tolist():
        rows = slice(bounds[stratum], bounds[stratum + 1])
        variances[stratum] = method.design_variance(values[rows], pi[rows])
    return variances
