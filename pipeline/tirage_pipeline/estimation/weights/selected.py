"""Load the selected addresses of some years, as the arrays that estimation needs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.geography.coverage import Coverage, place_units
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.request import WeightOptions
from tirage_pipeline.estimation.weights.calibration import (
    Calibration,
    find_reference,
    load_calibration,
)
from tirage_pipeline.estimation.weights.rotation import balanced_in_part, load_rotation
from tirage_pipeline.estimation.weights.strata import (
    current_batches,
    stratum_codes,
    stratum_variances,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.units import FACTORS
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.stratified import StratifiedSample, Struck
from tirage_sampling.estimators.variance_methods import ANCHORED, JOINT_METHODS
from tirage_sampling.joint import Factors
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

# Read for the weights alone.
_WORKING_COLUMNS = ("position", "pi", "dwellings", "stratum", "late_arrival", "drawn_district")


class SelectedAddresses(NamedTuple):
    units: pa.Table
    """address_id, year, rotation_group, municipality, drawn_in, address_type, and any others.

    Struck addresses are not among them: `sample` alone keeps their places, as zeros.
    """
    sample: StratifiedSample
    municipalities: list[str]
    """What the sample's codes stand for: the municipalities as they were drawn."""
    inside: NDArray[np.bool_]
    """The addresses of the municipalities asked for. The others only share a stratum with them."""
    calibration: Calibration | None
    reference_year: int
    options: WeightOptions
    warnings: list[str]


def load_sample(
    connection: Connection,
    coverage: Coverage,
    columns: Sequence[str],
    options: WeightOptions,
) -> SelectedAddresses:
    """`columns` are as `unit_batches` names them."""
    selected = _read_selected(connection, coverage, columns, options)
    is_struck = selected["dwellings"].to_numpy() == 0
    units = selected.filter(~is_struck) if is_struck.any() else selected
    struck = _struck(selected, is_struck)
    del selected
    if not len(units):
        raise _none_selected(coverage)
    municipalities = sorted(pc.unique(units["municipality"]).to_pylist())
    codes = _codes(units, municipalities)
    units, warnings = place_units(connection, coverage, units)
    inside = pc.is_in(units["municipality"], pa.array(sorted(coverage.wanted))).to_numpy()
    if not inside.any():
        raise _none_selected(coverage)

    reference = find_reference(connection, coverage, options)
    calibration = None
    if options.calibrate:
        calibration = load_calibration(connection, coverage, units, options, reference.year)
    calibrated_year = reference.year if calibration else None
    rotation = load_rotation(connection, coverage, units, municipalities, codes, calibrated_year)
    anchors = None
    if options.method == ANCHORED:
        anchors = _dwelling_variances(connection, coverage, municipalities, options)
    sample = StratifiedSample(
        stratum=units["stratum"].to_numpy(),
        municipality=codes,
        pi=units["pi"].to_numpy(),
        dwellings=units["dwellings"].to_numpy().astype(np.float64),
        factors=_factors(units),
        groups_seen=rotation.seen,
        margins=calibration.margins if calibration else None,
        dwelling_variance=anchors,
        struck=struck,
    )
    units = units.drop_columns(
        [n for n in (*_WORKING_COLUMNS, *FACTORS) if n in units.column_names]
    )
    warnings += _shared_strata(inside) + _unsampled(coverage, units)
    warnings += reference.warnings + rotation.warnings
    return SelectedAddresses(
        units, sample, municipalities, inside, calibration, reference.year, options, warnings
    )


def _read_selected(
    connection: Connection, coverage: Coverage, columns: Sequence[str], options: WeightOptions
) -> pa.Table:
    is_balanced = bool(balanced_in_part(connection, coverage))
    needs_district = options.calibrate or "district" in columns
    names = ["address_id", "position", "dwellings", "late_arrival", "pi", *columns]
    if needs_district or is_balanced:
        names.append("district")
    if options.method in JOINT_METHODS:
        names += FACTORS
    tables, strata = [], 0
    for run in coverage.runs.values():
        for rows in current_batches(
            connection, run, coverage.parts, names, selected_only=True, resized=options.calibrate
        ):
            stratum = strata + stratum_codes(rows, "municipality", "address_type")
            strata = int(stratum[-1]) + 1
            rows = rows.append_column("stratum", pa.array(stratum))
            for name in ("year", "rotation_group"):
                rows = rows.append_column(name, pa.repeat(np.int16(getattr(run, name)), len(rows)))
            if is_balanced:
                rows = rows.append_column("drawn_district", rows["district"])
                rows = rows if needs_district else rows.drop_columns("district")
            tables.append(rows)
    if not tables:
        raise _none_selected(coverage)
    return pa.concat_tables(tables)


def _struck(selected: pa.Table, is_struck: NDArray[np.bool_]) -> Struck | None:
    if not is_struck.any():
        return None
    rows = selected.filter(is_struck)
    before = np.flatnonzero(is_struck) - np.arange(len(rows))
    return Struck(before, rows["stratum"].to_numpy(), rows["pi"].to_numpy(), _factors(rows))


def _factors(rows: pa.Table) -> Factors | None:
    if FACTORS[0] not in rows.column_names:
        return None
    return Factors._make(rows[name].to_numpy() for name in FACTORS)


def _codes(rows: pa.Table, municipalities: list[str]) -> Integers:
    """Each row's place among `municipalities`, or one past the last."""
    places = pc.index_in(rows["municipality"], pa.array(municipalities))
    return places.fill_null(len(municipalities)).to_numpy().astype(np.int64)


def _dwelling_variances(
    connection: Connection, coverage: Coverage, municipalities: list[str], options: WeightOptions
) -> Floats:
    """The exact variance of each municipality's total of dwellings, from its whole strata."""
    variances = np.zeros(len(municipalities) + 1)
    columns = ["dwellings", "pi"]
    for run in coverage.runs.values():
        for rows in current_batches(
            connection, run, coverage.parts, columns, selected_only=False, resized=options.calibrate
        ):
            strata = stratum_codes(rows, "municipality", "address_type")
            firsts = rows.take(np.flatnonzero(np.diff(strata, prepend=-1)))
            found = stratum_variances(strata, rows["dwellings"].to_numpy(), rows["pi"].to_numpy())
            np.add.at(variances, _codes(firsts, municipalities), found)
    return variances[:-1]


def _none_selected(coverage: Coverage) -> InputError:
    return InputError(f"No address was selected there in {listing(coverage.years)}.")


def _shared_strata(inside: NDArray[np.bool_]) -> list[str]:
    if inside.all():
        return []
    outside = counted(int((~inside).sum()), "selected address", "selected addresses")
    return [
        f"The strata also hold {outside} of other municipalities, used for response rates and "
        "variances only."
    ]


def _unsampled(coverage: Coverage, units: pa.Table) -> list[str]:
    inhabited = {p.municipality for p in coverage.parts if p.frame_dwellings and p.is_in_last_frame}
    sampled = set(pc.unique(units["municipality"]).to_pylist())
    left_out = sorted((inhabited & coverage.wanted) - sampled)
    if not left_out:
        return []
    return [
        f"The groups surveyed hold no address of {counted_municipalities(len(left_out))}, left "
        f"out of every figure: {listing(left_out)}."
    ]
