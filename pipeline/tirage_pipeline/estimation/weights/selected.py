"""The selected addresses of a survey, placed on its map, with all that the frames say of them.

This is the part of the weights that is known before any return: it needs the store alone.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.documents import MergedCell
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
    method_of,
    stratum_codes,
    stratum_variances,
)
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.units import FACTORS
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.stratified import StratifiedSample, Struck
from tirage_sampling.estimators.variance_methods import ANCHORED, JOINT_METHODS
from tirage_sampling.joint import Factors
from tirage_sampling.methods import Method
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, note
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
    findings: list[Finding]

    @property
    def merged_cells(self) -> list[MergedCell]:
        return self.calibration.merged if self.calibration else []


def load_selected(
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
    units, findings = place_units(connection, coverage, units)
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
        drawn_by=_common_method(coverage),
    )
    units = units.drop_columns(
        [n for n in (*_WORKING_COLUMNS, *FACTORS) if n in units.column_names]
    )
    findings += _shared_strata(inside) + _unsampled(coverage, units)
    findings += reference.findings + rotation.findings
    return SelectedAddresses(
        units, sample, municipalities, inside, calibration, reference.year, options, findings
    )


def _common_method(coverage: Coverage) -> Method:
    """Versions of a method can be pooled as long as their variance is estimated in one way."""
    methods = {method_of(run).contrasts: run for run in coverage.runs.values()}
    if len(methods) > 1:
        raise InputError(
            f"Runs {listing(run.run_id for run in methods.values())} were drawn by methods whose "
            "variances are found in different ways. Estimate their years or municipalities apart."
        )
    [run] = methods.values()
    return method_of(run)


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
    for run, rows in _batches(connection, coverage, names, options, selected_only=True):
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


def _batches(
    connection: Connection,
    coverage: Coverage,
    columns: Sequence[str],
    options: WeightOptions,
    *,
    selected_only: bool,
) -> Iterator[tuple[Run, pa.Table]]:
    """Calibration compares with a corrected frame, so it takes the corrected dwellings too."""
    stage = "Reading the sample" if selected_only else "Reading its strata"
    done = 0
    for run in coverage.runs.values():
        samples = coverage.samples_by_run[run.run_id]
        for rows in current_batches(
            connection,
            run,
            samples,
            columns,
            selected_only=selected_only,
            resized=options.calibrate,
        ):
            report_progress(stage, done)
            done += len(rows)
            yield run, rows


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
    for run, rows in _batches(connection, coverage, columns, options, selected_only=False):
        strata = stratum_codes(rows, "municipality", "address_type")
        firsts = rows.take(np.flatnonzero(np.diff(strata, prepend=-1)))
        found = stratum_variances(
            method_of(run), strata, rows["dwellings"].to_numpy(), rows["pi"].to_numpy()
        )
        np.add.at(variances, _codes(firsts, municipalities), found)
    return variances[:-1]


def _none_selected(coverage: Coverage) -> InputError:
    return InputError(f"No address was selected there in {listing(coverage.years)}.")


def _shared_strata(inside: NDArray[np.bool_]) -> list[Finding]:
    if inside.all():
        return []
    outside = counted(int((~inside).sum()), "selected address", "selected addresses")
    text = (
        f"The strata also hold {outside} of other municipalities, used for response rates and "
        "variances only."
    )
    return [note(text, "shared_strata")]


def _unsampled(coverage: Coverage, units: pa.Table) -> list[Finding]:
    inhabited = {
        each.municipality
        for each in coverage.samples
        if each.frame_dwellings and each.is_in_last_frame
    }
    sampled = set(pc.unique(units["municipality"]).to_pylist())
    left_out = sorted((inhabited & coverage.wanted) - sampled)
    if not left_out:
        return []
    text = (
        f"The groups surveyed hold no address of {counted_municipalities(len(left_out))}, left "
        f"out of every figure: {listing(left_out)}."
    )
    return [Finding("municipality_left_out", text, left_out, Level.BIAS)]
