"""Write a survey's respondents, their weights and replicates of those, for R's survey package."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from tirage_pipeline.estimation.export.r_files import whole_files, write_matrix, write_script
from tirage_pipeline.estimation.figures.columns import Columns, Observations
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.request import WeightOptions, chosen
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.tabular.output_files import PathLike
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.replicates import Replicates, exact_count
from tirage_sampling.estimators.variance_methods import JOINT_METHODS, METHODS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

# Up to this many weights, each contrast has a replicate of its own, and every digit is written.
MAX_EXACT_VALUES = 40_000_000
# Past this many, which R holds in 2 GB, the default number of folded replicates is halved.
MAX_DEFAULT_VALUES = 250_000_000
# R's linear algebra takes no larger matrix.
MAX_VALUES = 2**31 - 1
# The folding matrix is held whole.
MAX_REPLICATES = 10_000
FOLDED_REPLICATES = 160

_OF_ADDRESS = ("address_id", "municipality", "address_type", "year", "rotation_group")

_FILES = ("replicate_units.csv", "replicate_weights.csv", "replicates.R")


def check_replicates(options: WeightOptions, replicates: int | None) -> None:
    """Refuse, before anything is read, what cannot be written."""
    chosen("--method", options.method, sorted({*METHODS} - {*JOINT_METHODS}))
    if replicates is not None and not (isinstance(replicates, Integral) and replicates >= 2):
        raise InputError(f"--replicates must be 2 or more, not {replicates}.")


def respondent_rows(
    columns: Columns, observed: Observations, variables: Sequence[str], by: Sequence[str]
) -> tuple[pa.Table, Integers]:
    """A row for each respondent or, with a row id, each of its rows; and its place among them.

    The dwellings of the addresses that answered in part come after the respondents.
    A variable of the responses replaces a column of ours that has its name.
    """
    selected = columns.selected
    rows = np.flatnonzero((observed.responded & selected.inside)[observed.unit])
    rows = rows[np.argsort(observed.unit[rows], kind="stable")]
    unit = observed.unit[rows]

    def answers_as_text(name: str) -> pa.Array:
        text = columns.returns.categories(name).text()
        # The rows past the returns' own are those of the addresses with nobody.
        return text.take(pa.array(rows, mask=rows >= len(text)))

    written = {name: selected.units[name].take(unit) for name in _OF_ADDRESS}
    written["dwellings"] = pa.array(selected.sample.dwellings[unit])
    written["pi"] = pa.array(selected.sample.pi[unit])
    for name in by:
        if name in columns.frame_domains:
            written[name] = selected.units[columns.frame_domains[name]].take(unit)
        else:
            written[name] = answers_as_text(name)
    for name, variable in zip(variables, observed.variables, strict=True):
        if name in columns.returns.words:
            written[name] = answers_as_text(name)
        else:
            values = variable.values[unit if variable.from_frame else rows]
            written[name] = pa.array(values, from_pandas=True)
    place = (np.cumsum(observed.responded) - 1)[unit]
    if columns.returns.dwelling is not None:
        dwelling = columns.returns.dwelling[rows]
        place = np.where(dwelling < 0, place, observed.responded.sum() + dwelling)
    return pa.table(written), place


def make_replicates(weighting: Weighting, rows: int, count: int | None) -> Replicates:
    """Without `count`, they are exact if that fits, and else folded onto a default number."""
    report_progress("Making the replicates", 0)
    return Replicates(weighting, _folded_count(weighting, max(rows, len(weighting.weights)), count))


def write_replicates(
    output: PathLike,
    rows: pa.Table,
    respondent: Integers,
    replicates: Replicates,
    reference_year: int,
) -> list[str]:
    """Returns the files. `rows` and `respondent` are those of `respondent_rows`."""
    blocks = _weight_blocks(replicates, respondent)
    header = ["weight", *(f"replicate_{number + 1}" for number in range(replicates.count))]
    with whole_files(output, _FILES) as (units_file, weights_file, script):
        pyarrow.csv.write_csv(rows, units_file)
        write_matrix(weights_file, blocks, len(rows), header)
        values = {"SCALE": repr(replicates.scale), "REPLICATES": str(replicates.count)}
        write_script(script, "replicates.R", rows, YEAR=str(reference_year), **values)
    return [str(Path(output) / name) for name in _FILES]


def folding_findings(replicates: Replicates) -> list[Finding]:
    if replicates.is_exact:
        return []
    count = replicates.count
    text = (
        f"The contrasts are folded onto {count:,} replicates, which give a variance to within "
        f"about {(2 / count) ** 0.5:.0%} of `tirage estimate`'s, not exactly. "
    )
    if replicates.inexact_municipalities:
        text += (
            f"A municipality's own figures are exact if it has at most {count:,} contrasts; "
            f"there are more in {counted_municipalities(replicates.inexact_municipalities)}."
        )
    else:
        text += "Each municipality's own figures are exact."
    return [Finding("folded_replicates", text)]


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


def _weight_blocks(replicates: Replicates, respondent: Integers) -> Iterator[np.ndarray]:
    # Seven digits halve a large file, and are far more than folded variances need.
    is_large = len(respondent) * replicates.count > MAX_EXACT_VALUES and not replicates.is_exact
    for weights, block in replicates.blocks(respondent):
        both = np.column_stack([weights, block])
        yield both.astype(np.float32) if is_large else both
