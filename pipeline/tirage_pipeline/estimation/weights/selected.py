"""The selected addresses of a survey, placed on its map, with all that the frames say of them.

This is the part of the weights that is known before any return: it needs the store alone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from threading import Event
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.documents import MergedCell
from tirage_pipeline.estimation.geography.coverage import Coverage, place_units
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.geography.totals import totals_of_map
from tirage_pipeline.estimation.request import DWELLINGS_ALONE, WeightOptions
from tirage_pipeline.estimation.weights.calibration import (
    Calibration,
    allow_for_late_recording,
    find_reference,
    known_totals,
    load_calibration,
)
from tirage_pipeline.estimation.weights.counts import (
    Counts,
    apportioned,
    load_counts,
    since_fieldwork,
)
from tirage_pipeline.estimation.weights.rotation import balanced_in_part, load_rotation
from tirage_pipeline.estimation.weights.strata import (
    current_batches,
    method_of,
    stratum_codes,
    stratum_variances,
)
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import waited_for
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import has_counted
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.units import FACTORS
from tirage_sampling.arrays import Floats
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
    """What the sample's codes stand for: the municipalities as they were drawn.

    The counted addresses of each year have a code apart, so a name may come more than once."""
    inside: NDArray[np.bool_]
    """The addresses of the municipalities asked for. The others only share a stratum with them."""
    is_whole: bool
    """Whether every municipality was asked for."""
    calibration: Calibration | None
    counts: Counts | None
    years: list[int]
    reference_year: int
    earlier_years: set[int]
    """The years before its own that the variance rests on."""
    options: WeightOptions
    findings: list[Finding]

    @property
    def merged_cells(self) -> list[MergedCell]:
        return self.calibration.merged if self.calibration else []

    def holding(self, codes: NDArray[np.int64]) -> set[str]:
        """The municipalities asked for that have addresses under some of the sample's codes."""
        held = np.isin(self.sample.municipality, codes) & self.inside
        return set(pc.unique(self.units["municipality"].filter(held)).to_pylist())


def load_selected(
    connection: Connection,
    coverage: Coverage,
    columns: Sequence[str],
    options: WeightOptions,
) -> SelectedAddresses:
    """`columns` are as `unit_batches` names them. The default variance also needs `anchoring`."""
    selected = _read_selected(connection, coverage, columns, options)
    is_struck = selected["dwellings"].to_numpy() == 0
    units = selected.filter(~is_struck) if is_struck.any() else selected
    struck = _struck(selected, is_struck)
    del selected
    if not len(units):
        raise _none_selected(coverage)
    is_counted = pc.equal(units["address_type"], "counted")
    counted_in = pc.if_else(is_counted, units["year"], 0)
    parts = pa.table({"name": units["municipality"], "counted_in": counted_in})
    codes, labels = labelled(parts, *parts.column_names)
    municipalities = [str(name) for name, _ in labels]
    # A counted arrival is in its village's count, whichever year it came in.
    late = pc.and_not(units["late_arrival"], is_counted)
    units = units.set_column(units.column_names.index("late_arrival"), "late_arrival", late)
    units, findings = place_units(connection, coverage, units, per_dwelling=options.per_dwelling)
    inside = pc.is_in(units["municipality"], pa.array(sorted(coverage.wanted))).to_numpy()
    if not inside.any():
        raise _none_selected(coverage)

    reference = find_reference(connection, coverage, options)
    of_counts = np.array([year != "0" for _, year in labels])
    year = reference.year if options.calibrate else None
    rotation = load_rotation(connection, coverage, units, municipalities, codes, of_counts, year)
    calibration, counts, of_totals = _to_totals(
        connection, coverage, units, options, reference.year, rotation.excess
    )
    sample = StratifiedSample(
        stratum=units["stratum"].to_numpy(),
        municipality=codes,
        pi=units["pi"].to_numpy(),
        dwellings=units["dwellings"].to_numpy().astype(np.float64),
        factors=_factors(units),
        groups_seen=rotation.seen,
        margins=calibration.margins if calibration else None,
        struck=struck,
        drawn_by=_common_method(coverage),
    )
    units = units.drop_columns(
        [n for n in (*_WORKING_COLUMNS, *FACTORS) if n in units.column_names]
    )
    findings += _shared_strata(inside) + _unsampled(connection, coverage, units, counts)
    findings += reference.findings + of_totals
    return SelectedAddresses(
        units,
        sample,
        municipalities,
        inside,
        coverage.wanted >= coverage.geography.map.frames.keys(),
        calibration,
        counts,
        coverage.years,
        reference.year,
        rotation.earlier_years,
        options,
        findings,
    )


def _to_totals(
    connection: Connection,
    coverage: Coverage,
    units: pa.Table,
    options: WeightOptions,
    year: int,
    excess: Floats | None,
) -> tuple[Calibration | None, Counts | None, list[Finding]]:
    """What brings the weights to the frame's totals. `excess` is that of `Rotation`."""
    has_counts = has_counted(connection, {run.frame_id for run in coverage.runs.values()})
    if not (options.calibrate or has_counts):
        return None, None, []
    known = known_totals(connection, coverage, options, year)
    if options.calibrate and has_counts:
        known = apportioned(coverage, units, known)
    calibration, counts = None, None
    findings: list[Finding] = []
    scale: Floats | float | None = None
    if options.calibrate:
        calibration, scale = load_calibration(coverage, units, known, options, year), 1.0
        if excess is not None:
            calibration, findings = allow_for_late_recording(
                connection, coverage, calibration, year, excess
            )
        if excess is not None and options.calibrate_on != DWELLINGS_ALONE:
            years = sorted(coverage.geography.of_year)
            scale = since_fieldwork(units, years, year, excess[1], coverage.groups)
    if has_counts:
        counts = load_counts(connection, coverage, units, known, scale)
        findings += counts.findings
    return calibration, counts, findings


@contextmanager
def anchoring(
    store: Store, coverage: Coverage, options: WeightOptions
) -> Iterator[Callable[[SelectedAddresses], SelectedAddresses]]:
    """Find the exact variance of each municipality's dwellings, on a second core.

    The anchored method corrects its contrasts by it. It takes every address of the strata, and not
    the selected ones alone. The function that is given waits for it, and adds it to the sample.
    """
    if options.method != ANCHORED:
        yield lambda selected: selected
        return
    stop = Event()

    def anchored(selected: SelectedAddresses) -> SelectedAddresses:
        variances = waited_for(finding, "Reading the strata")
        known = np.array([variances[code] for code in selected.municipalities])
        return selected._replace(sample=replace(selected.sample, dwelling_variance=known))

    with ThreadPoolExecutor(1, "tirage-strata") as thread:
        finding = thread.submit(_dwelling_variances, store, coverage, options, stop)
        try:
            yield anchored
        finally:
            stop.set()


def _dwelling_variances(
    store: Store, coverage: Coverage, options: WeightOptions, stop: Event
) -> dict[str, float]:
    variances = defaultdict[str, float](float)
    columns = ["dwellings", "pi"]
    with store.read() as connection:
        for run, rows in _batches(connection, coverage, columns, options, selected_only=False):
            if stop.is_set():
                break
            strata = stratum_codes(rows, "municipality", "address_type")
            owners = rows["municipality"].take(np.flatnonzero(np.diff(strata, prepend=-1)))
            dwellings, pi = (rows[name].to_numpy() for name in columns)
            found = stratum_variances(method_of(run), strata, dwellings, pi)
            for municipality, variance in zip(owners.to_pylist(), found.tolist(), strict=True):
                variances[municipality] += variance
    return variances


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
    is_corrected = options.calibrate or options.per_dwelling
    done = 0
    for run in coverage.runs.values():
        samples = coverage.samples_by_run[run.run_id]
        for rows in current_batches(
            connection,
            run,
            samples,
            columns,
            selected_only=selected_only,
            sizes_from=coverage.geography.of_year[run.year] if is_corrected else None,
        ):
            report_progress("Reading the sample", done)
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


def _none_selected(coverage: Coverage) -> InputError:
    text = f"No address was selected there in {listing(coverage.years)}."
    if any(design.small_municipalities.is_set for design in coverage.designs):
        text += (
            " A counted municipality is surveyed once a cycle: `tirage population` has each year."
        )
    return InputError(text, kind="none_selected")


def _shared_strata(inside: NDArray[np.bool_]) -> list[Finding]:
    if inside.all():
        return []
    outside = counted(int((~inside).sum()), "selected address", "selected addresses")
    text = (
        f"The strata also hold {outside} of other municipalities, used for response rates and "
        "variances only."
    )
    return [note(text, "shared_strata")]


def _unsampled(
    connection: Connection, coverage: Coverage, units: pa.Table, counts: Counts | None
) -> list[Finding]:
    geography = coverage.geography
    unsampled = coverage.wanted.difference(pc.unique(units["municipality"]).to_pylist())
    unsampled -= counts.stood_for if counts else set()
    left_out = sorted(totals_of_map(connection, geography, geography.map.only(unsampled)).dwellings)
    if not left_out:
        return []
    text = (
        f"The groups surveyed hold no address of {counted_municipalities(len(left_out))}, left "
        f"out of every figure: {listing(left_out)}."
    )
    return [Finding("municipality_left_out", text, left_out, Level.BIAS)]
