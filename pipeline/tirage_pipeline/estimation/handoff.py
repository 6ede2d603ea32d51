"""Hand a sample over to R's survey package: replicate weights, or a stratum's joint matrix."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.resources import files
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tirage_pipeline.estimation.calibration import calibration_remarks
from tirage_pipeline.estimation.inputs import Inputs, Request, checked_method, chosen, gather
from tirage_pipeline.estimation.responses import NONRESPONSE, check_response
from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.readers.sources import SourceLike
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import (
    get_run,
    municipality_results,
)
from tirage_pipeline.store.samples import FACTORS, unit_batches
from tirage_pipeline.writers.files import PathLike, whole_file, write_faults
from tirage_sampling.arrays import Floats
from tirage_sampling.census import ADDRESS_TYPES
from tirage_sampling.estimators.replicates import exact_count, replicate_weights
from tirage_sampling.estimators.variance_methods import ANCHORED, JOINT_METHODS, METHODS, WARNINGS
from tirage_sampling.estimators.weighting import Weighting
from tirage_sampling.joint import Factors, joint_matrix
from tirage_schemas.errors import InputError
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import listing, suggestion

Names = str | Sequence[str]

# About 1 GB in memory and twice that as text, which is near the most that R reads with ease.
MAX_VALUES = 120_000_000
# More than this is written only to a user who names the number of replicates.
MAX_EXACT_VALUES = 40_000_000
_VALUES_AT_ONCE = 4_000_000


def export_replicates(
    years: Years,
    output: PathLike,
    responses: "SourceLike | None" = None,
    variables: Names | None = None,
    *,
    by: Names | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
    replicates: int | None = None,
    method: str = ANCHORED,
    nonresponse: str = "stop",
    municipalities: Names | None = None,
    frame_id: int | None = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    options: ReadOptions | None = None,
) -> Record:
    """Write the weights that `estimate` uses, their replicates and an R script to a folder.

    By default there is a replicate for each contrast, and every total gets exactly the variance
    that `estimate` gives it. A number of `replicates` gives it within about sqrt(2 / replicates).
    """
    method = chosen("--method", checked_method(method), sorted({*METHODS} - {*JOINT_METHODS}))
    chosen("--nonresponse", nonresponse, NONRESPONSE)
    if replicates is not None and replicates < 2:
        raise InputError(f"--replicates must be 2 or more, not {replicates}.")
    request = Request(
        *(years, names_in(municipalities), method, calibrate, frame_id, responses),
        *(names_in(variables), names_in(by), names_in(id_columns), year_column, options),
    )
    with Store(db) as store:
        inputs = gather(store, request)
    surveyed = inputs.surveyed
    responded, remarks = check_response(surveyed, inputs.matched, request.numbers, nonresponse)
    weighting = Weighting(surveyed.sample, method, responded)
    remarks += calibration_remarks(surveyed.calibration, weighting)
    count = _checked_count(weighting, replicates)
    if replicates:
        remarks.append(
            f"{count:,} replicates give each variance to within about {(2 / count) ** 0.5:.0%} "
            "of `tirage estimate`'s, not exactly."
        )
    names = ("replicate_units.csv", "replicate_weights.csv", "replicates.R")
    with _whole_files(output, names) as (units_file, weights_file, script):
        units = _respondents(inputs).filter(responded & surveyed.inside)
        weights, scale = replicate_weights(weighting, replicates)
        pyarrow.csv.write_csv(units, units_file)
        rows = slice(None) if surveyed.inside.all() else surveyed.inside[responded]
        _write_matrix(weights_file, weights[rows], weighting.weights[rows])
        _write_script(script, "replicates.R", units, SCALE=repr(float(scale)))
    return {
        "files": [str(Path(output) / name) for name in names],
        "years": inputs.coverage.years,
        "run_ids": sorted(inputs.coverage.runs),
        "addresses": len(units),
        "replicates": count,
        "exact": not replicates,
        "scale": float(scale),
        "method": method,
        "warnings": inputs.warnings + remarks,
    }


def export_joint(
    run_id: int,
    municipality: str,
    output: PathLike,
    *,
    address_type: str = "other",
    all_units: bool = False,
    db: StoreLike = None,
) -> Record:
    """Write a stratum's selected addresses (or `all_units`), their matrix and an R script."""
    chosen("--address-type", address_type, ADDRESS_TYPES)
    with Store(db) as store, store.read() as connection:
        run = get_run(connection, run_id)
        known = [row["municipality"] for row in municipality_results(connection, run_id)]
        if municipality not in known:
            hint = suggestion(str(municipality), known)
            raise InputError(f'Run {run_id} has no municipality "{municipality}".{hint}')
        columns = ["address_id", "position", "dwellings", "pi", "selected", *FACTORS]
        [rows] = unit_batches(
            connection, run, {municipality: 1}, columns, selected_only=not all_units
        )
    units = rows.filter(pc.equal(rows["address_type"], address_type))
    if not len(units):
        raise InputError(
            f"In run {run_id}, municipality {municipality} has no {address_type} addresses. Its "
            f"strata: {listing(pc.unique(rows['address_type']).to_pylist()) or 'none'}."
        )
    if len(units) ** 2 > MAX_VALUES:
        raise InputError(
            f"A matrix over {len(units):,} addresses is too large to write. Take the pairs you "
            "need from v_joint_probabilities, or use `tirage replicates`."
        )
    factors = Factors(*(units[name].to_numpy() for name in FACTORS))
    matrix = joint_matrix(units["pi"].to_numpy(), factors, units["position"].to_numpy())
    units, names = units.drop_columns(list(FACTORS)), ("joint_units.csv", "joint.csv", "joint.R")
    with _whole_files(output, names) as (units_file, matrix_file, script):
        pyarrow.csv.write_csv(units, units_file)
        _write_matrix(matrix_file, matrix)
        _write_script(script, "joint.R", units)
    return {
        "files": [str(Path(output) / name) for name in names],
        "run_id": run.run_id,
        "municipality": municipality,
        "address_type": address_type,
        "addresses": len(units),
        "warnings": [WARNINGS["sen_yates_grundy"]],
    }


def _checked_count(weighting: Weighting, replicates: int | None) -> int:
    size, count = len(weighting.weights), replicates or exact_count(weighting)
    if size * count <= (MAX_VALUES if replicates else MAX_EXACT_VALUES):
        return count
    fewer = min(500, MAX_VALUES // size)
    raise InputError(
        f"{count:,} replicates of {size:,} addresses are too many weights to write. Export a part "
        f"with --municipality, or accept approximate variances with --replicates {fewer}."
    )


def _respondents(inputs: Inputs) -> pa.Table:
    """A variable of the responses replaces a column of ours that has its name."""
    units, matched = inputs.surveyed.units, inputs.matched
    ours = ("address_id", "municipality", "address_type", "year", "rotation_group")
    columns = {name: units[name] for name in ours}
    columns |= {"dwellings": inputs.surveyed.sample.dwellings, "pi": inputs.surveyed.sample.pi}
    return pa.table(columns | matched.texts | matched.numbers)


@contextmanager
def _whole_files(output: PathLike, names: Sequence[str]) -> Iterator[list[Path]]:
    folder = Path(output).expanduser()
    with write_faults(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{output} cannot be a folder: a file is in its way.") from None
    with ExitStack() as stack:
        yield [stack.enter_context(whole_file(folder / name)) for name in names]


def _write_matrix(path: Path, matrix: Floats, weights: Floats | None = None) -> None:
    """With `weights`, they are the first column and there is a header."""
    names = [f"replicate_{number + 1}" for number in range(matrix.shape[1])]
    step = max(1, _VALUES_AT_ONCE // len(names))
    with path.open("wb") as file:
        for start in range(0, len(matrix), step):
            rows = slice(start, start + step)
            block = pa.table(list(np.ascontiguousarray(matrix[rows].T)), names)
            if weights is not None:
                block = block.add_column(0, "weight", pa.array(weights[rows]))
            header = weights is not None and start == 0
            pyarrow.csv.write_csv(block, file, pyarrow.csv.WriteOptions(include_header=header))


def _write_script(path: Path, template: str, units: pa.Table, **values: str) -> None:
    """Only types and numbers are filled in: no text of a user's reaches the script."""
    kinds = {pa.string(): '"character"', pa.bool_(): '"logical"'}
    values["CLASSES"] = ", ".join(kinds.get(kind, '"numeric"') for kind in units.schema.types)
    text = (files("tirage_pipeline.estimation") / "templates" / template).read_text(
        encoding="utf-8"
    )
    for name, value in values.items():
        text = text.replace(f"@{name}@", value)
    path.write_text(text, encoding="utf-8")
