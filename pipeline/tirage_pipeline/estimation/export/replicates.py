"""The rows that go to R beside the replicate weights.

Write the weights of an estimate and their replicates, for R's survey package.
"""

from collections.abc import Iterator
from numbers import Integral
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from tirage_pipeline.estimation.categories import NOT_APPLICABLE, NOT_APPLICABLE_LABEL
from tirage_pipeline.estimation.documents import ReplicatesDocument
from tirage_pipeline.estimation.export.r_files import whole_files, write_matrix, write_script
from tirage_pipeline.estimation.figures.observations import observe
from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.request import WeightOptions, chosen
from tirage_pipeline.estimation.survey import Inputs
from tirage_pipeline.estimation.weights.weighing import Weights
from tirage_pipeline.tabular.output_files import PathLike
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.replicates import Replicates, exact_count
from tirage_sampling.estimators.variance_methods import JOINT_METHODS, METHODS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError

_OF_ADDRESS = ("address_id", "municipality", "address_type", "year", "rotation_group")


class HandedRows(NamedTuple):
    weights: Weights
    rows: pa.Table
    """One for each address that responded or, with a row id, for each of its rows."""
    respondent: Integers
    """Each row's place among `weights.weighting.weights`."""
    warnings: list[str]


def handed_rows(inputs: Inputs) -> HandedRows:
    """A variable of the responses replaces a column of ours that has its name."""
    surveyed = inputs.surveyed
    names = inputs.request.numbers
    observed = observe(inputs, names)
    weights = inputs.weigh(observed.responded, observed.blank)
    chosen = np.flatnonzero((observed.responded & surveyed.inside)[observed.unit])
    chosen = chosen[np.argsort(observed.unit[chosen], kind="stable")]
    unit = observed.unit[chosen]
    columns = {name: surveyed.units[name].take(unit) for name in _OF_ADDRESS}
    columns["dwellings"] = pa.array(surveyed.sample.dwellings[unit])
    columns["pi"] = pa.array(surveyed.sample.pi[unit])
    for name in inputs.request.by:
        if name in inputs.frame_columns:
            columns[name] = surveyed.units[inputs.frame_columns[name]].take(unit)
        else:
            columns[name] = _text(inputs, name, chosen)
    for name, variable in zip(names, observed.variables, strict=True):
        if name in inputs.returns.words:
            columns[name] = _text(inputs, name, chosen)
        else:
            values = variable.values[unit if variable.from_frame else chosen]
            columns[name] = pa.array(values, from_pandas=True)
    warnings = [*inputs.warnings, *weights.warnings]
    if observed.warnings:
        warnings.append(
            "Some rows have no answer. Their cells are empty, and the weights do not make up for "
            "them, as `tirage estimate` does."
        )
    respondent = (np.cumsum(observed.responded) - 1)[unit]
    return HandedRows(weights, pa.table(columns), respondent, warnings)


def _text(inputs: Inputs, name: str, chosen: Integers) -> pa.Array:
    labels, codes = inputs.returns.categories(name)
    codes = np.where(codes == NOT_APPLICABLE, len(labels), codes)
    text = pa.array([*labels, NOT_APPLICABLE_LABEL]).take(pa.array(codes, mask=codes < 0))
    # The rows past the returns' own are those of the addresses with nobody.
    return text.take(pa.array(chosen, mask=chosen >= len(text)))


# Up to this many weights, each contrast has a replicate of its own, and every digit is written.
MAX_EXACT_VALUES = 40_000_000
# Past this many, which R holds in 2 GB, the default number of folded replicates is halved.
MAX_DEFAULT_VALUES = 250_000_000
# R's linear algebra takes no larger matrix.
MAX_VALUES = 2**31 - 1
# The folding matrix is held whole.
MAX_REPLICATES = 10_000
FOLDED_REPLICATES = 160

_FILES = ("replicate_units.csv", "replicate_weights.csv", "replicates.R")


def check_replicates(options: WeightOptions, replicates: int | None) -> None:
    """Refuse, before anything is read, what cannot be written."""
    chosen("--method", options.method, sorted({*METHODS} - {*JOINT_METHODS}))
    if replicates is not None and not (isinstance(replicates, Integral) and replicates >= 2):
        raise InputError(f"--replicates must be 2 or more, not {replicates}.")


def write_replicates(
    output: PathLike, coverage: Coverage, handed: HandedRows, replicates: int | None
) -> ReplicatesDocument:
    weights, rows, respondent, warnings = handed
    weighting = weights.weighting
    size = max(len(rows), len(weighting.weights))
    found = Replicates(weighting, _folded_count(weighting, size, replicates))
    blocks = _weight_blocks(weighting, found, respondent)
    header = ["weight", *(f"replicate_{number + 1}" for number in range(found.count))]
    with whole_files(output, _FILES) as (units_file, weights_file, script):
        pyarrow.csv.write_csv(rows, units_file)
        write_matrix(weights_file, blocks, header)
        values = {"SCALE": repr(found.scale), "REPLICATES": str(found.count)}
        write_script(script, "replicates.R", rows, YEAR=str(weights.reference_year), **values)
    return ReplicatesDocument(
        files=[str(Path(output) / name) for name in _FILES],
        years=coverage.years,
        reference_year=weights.reference_year,
        run_ids=sorted(coverage.runs),
        addresses=len(np.unique(respondent)),
        rows=len(rows),
        replicates=found.count,
        exact=found.is_exact,
        scale=found.scale,
        method=weighting.method,
        merged_cells=weights.merged_cells,
        warnings=[*warnings, *_folding_remarks(found)],
    )


def _folded_count(weighting: Weighting, size: int, replicates: int | None) -> int | None:
    """None for a replicate to each contrast."""
    if replicates is None:
        exact = exact_count(weighting)
        if size * exact <= MAX_EXACT_VALUES or exact <= FOLDED_REPLICATES // 2:
            return None
        is_huge = size * FOLDED_REPLICATES > MAX_DEFAULT_VALUES
        replicates = FOLDED_REPLICATES // 2 if is_huge else FOLDED_REPLICATES
    most = min(MAX_VALUES // size, MAX_REPLICATES)
    if replicates > most:
        raise InputError(
            f"{replicates:,} replicates of {size:,} rows are too many weights to write. Pass "
            f"--replicates {most} or fewer, or export a part with --municipality."
        )
    return int(replicates)


def _weight_blocks(
    weighting: Weighting, replicates: Replicates, respondent: Integers
) -> Iterator[np.ndarray]:
    # Seven digits halve a large file, and are far more than folded variances need.
    is_large = len(respondent) * replicates.count > MAX_EXACT_VALUES and not replicates.is_exact
    for units, block in replicates.blocks(respondent):
        both = np.column_stack([weighting.weights[units], block])
        yield both.astype(np.float32) if is_large else both


def _folding_remarks(replicates: Replicates) -> list[str]:
    if replicates.is_exact:
        return []
    count = replicates.count
    remark = (
        f"The contrasts are folded onto {count:,} replicates, which give a variance to within "
        f"about {(2 / count) ** 0.5:.0%} of `tirage estimate`'s, not exactly."
    )
    if not replicates.inexact_municipalities:
        return [f"{remark} Each municipality's own figures are exact."]
    return [
        f"{remark} A municipality's own figures are exact if it has at most {count:,} contrasts; "
        f"there are more in {counted_municipalities(replicates.inexact_municipalities)}."
    ]
