"""Load the selected addresses of some years, as the arrays that estimation needs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.calibration import Calibration, load_calibration
from tirage_pipeline.estimation.geography import linked_areas
from tirage_pipeline.estimation.places import place_units
from tirage_pipeline.estimation.unit_codes import stratum_codes, stratum_variances
from tirage_pipeline.estimation.weight_options import WeightOptions
from tirage_pipeline.estimation.years import Coverage, counted_municipalities
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.samples import FACTORS, unit_batches
from tirage_sampling.arrays import Floats
from tirage_sampling.estimators.variance_methods import ANCHORED, JOINT_METHODS
from tirage_sampling.estimators.weighting import GroupsSeen, StratifiedSample
from tirage_sampling.joint import Factors
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing


class SelectedAddresses(NamedTuple):
    units: pa.Table
    """address_id, year, rotation_group, municipality, drawn_in, address_type, and any others."""
    sample: StratifiedSample
    municipalities: list[str]
    """What the sample's codes stand for: the municipalities as they were drawn."""
    inside: NDArray[np.bool_]
    """The addresses of the municipalities asked for. The others only share a stratum with them."""
    calibration: Calibration | None
    warnings: list[str]
    options: WeightOptions


def load_sample(
    connection: Connection,
    coverage: Coverage,
    columns: Sequence[str] = (),
    options: WeightOptions | None = None,
    *,
    method: str = ANCHORED,
    calibrate: bool = False,
    frame_id: int | None = None,
) -> SelectedAddresses:
    """`columns` are as `unit_batches` names them. `frame_id` is the frame to calibrate on."""
    options = options or WeightOptions(method, calibrate, frame_id)
    method, calibrate, frame_id = options.method, options.calibrate, options.frame_id
    municipalities = sorted({part.municipality for part in coverage.parts if part.sample_size})
    if not municipalities:
        raise InputError(f"No address was selected there in {listing(coverage.years)}.")
    with_factors = method in JOINT_METHODS
    names = ["address_id", "position", "dwellings", "pi", *columns]
    names += ["district"] * calibrate + list(FACTORS) * with_factors
    units = pa.concat_tables(_batches(connection, coverage, names))
    codes = pc.index_in(units["municipality"], pa.array(municipalities)).to_numpy().astype(np.int64)
    units, warnings = place_units(connection, coverage, units)
    inside = pc.is_in(units["municipality"], pa.array(sorted(coverage.wanted))).to_numpy()
    if not inside.any():
        raise InputError(f"No address was selected there in {listing(coverage.years)}.")
    if outside := int((~inside).sum()):
        warnings.append(
            f"The strata also hold {counted(outside, 'selected address', 'selected addresses')} "
            "of other municipalities, used for response rates and variances only."
        )
    calibration = load_calibration(connection, coverage, units, frame_id) if calibrate else None
    sample = StratifiedSample(
        stratum=stratum_codes(units, "year", "drawn_in", "address_type"),
        municipality=codes,
        pi=units["pi"].to_numpy(),
        dwellings=units["dwellings"].to_numpy().astype(np.float64),
        factors=Factors(*(units[name].to_numpy() for name in FACTORS)) if with_factors else None,
        groups_seen=_groups_seen(coverage, municipalities, units),
        margins=calibration.margins if calibration else None,
        dwelling_variance=(
            _dwelling_variances(connection, coverage) if method == ANCHORED else None
        ),
    )
    units = units.drop_columns(["position", "pi", "dwellings", *FACTORS * with_factors])
    warnings += _unsampled(coverage, pc.unique(units["municipality"]).to_pylist())
    return SelectedAddresses(units, sample, municipalities, inside, calibration, warnings, options)


def _batches(connection: Connection, coverage: Coverage, names: list[str]) -> Iterator[pa.Table]:
    for run_id, run in coverage.runs.items():
        sizes = {p.municipality: p.sample_size for p in coverage.parts if p.run_id == run_id}
        for rows in unit_batches(connection, run, sizes, names, selected_only=True):
            for name in ("year", "rotation_group"):
                rows = rows.append_column(name, pa.repeat(np.int16(getattr(run, name)), len(rows)))
            yield rows


def _dwelling_variances(connection: Connection, coverage: Coverage) -> Floats:
    """For each stratum, in the sample's order. Every stratum has a selected address."""
    variances = []
    for run_id, run in coverage.runs.items():
        sizes = {p.municipality: p.addresses for p in coverage.parts if p.run_id == run_id}
        for rows in unit_batches(connection, run, sizes, ["dwellings", "pi"]):
            strata = stratum_codes(rows, "municipality", "address_type")
            y, pi = rows["dwellings"].to_numpy(), rows["pi"].to_numpy()
            variances.append(stratum_variances(strata, y, pi))
    return np.concatenate(variances)


def _unsampled(coverage: Coverage, municipalities: list[str]) -> list[str]:
    inhabited = {part.municipality for part in coverage.parts if part.frame_dwellings}
    if not (left_out := sorted((inhabited & coverage.wanted) - set(municipalities))):
        return []
    return [
        f"The groups surveyed hold no address of {counted_municipalities(len(left_out))}, left "
        f"out of every figure: {listing(left_out)}."
    ]


def _groups_seen(
    coverage: Coverage, municipalities: list[str], units: pa.Table
) -> GroupsSeen | None:
    excess = Counter[str]()
    for part in coverage.parts:
        excess[part.municipality] += coverage.groups * part.group_dwellings - part.frame_dwellings
    seen = np.array([len(coverage.geography.years[code]) for code in municipalities])
    if (seen == coverage.groups).all():
        return None
    imbalance = np.array([excess[code] for code in municipalities]) / seen
    # A hash of the place in the sort: the same whichever other municipalities are loaded.
    places = units["position"].to_numpy() * 128 + units["rotation_group"].to_numpy()
    return GroupsSeen(
        seen / coverage.groups,
        imbalance * (seen < coverage.groups),
        pd.util.hash_array(places),
        linked_areas(coverage.geography, municipalities),
    )
