"""Write a stratum's matrix of joint probabilities, for R's survey package."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from tirage_pipeline.estimation.documents import JointDocument, warnings_of
from tirage_pipeline.estimation.export.r_files import whole_files, write_matrix, write_script
from tirage_pipeline.estimation.request import chosen
from tirage_pipeline.estimation.weights.strata import method_of, strikes_in_force, without_dwellings
from tirage_pipeline.estimation.weights.weighing import biased_variance
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.runs import Run, get_run
from tirage_pipeline.store.units import FACTORS, run_shares, unit_batches
from tirage_pipeline.tabular.output_files import PathLike
from tirage_sampling.census import ADDRESS_TYPES
from tirage_sampling.joint import Factors
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, suggestion

# About 1 GB in memory and twice that as text, which is near the most that R reads with ease.
MAX_VALUES = 120_000_000
_VALUES_AT_ONCE = 4_000_000
_FILES = ("joint_units.csv", "joint.csv", "joint.R")


def export_joint(
    run_id: int,
    municipality: str,
    output: PathLike,
    *,
    address_type: str = "other",
    all_units: bool = False,
    db: StoreLike = None,
) -> JointDocument:
    """Write a stratum's addresses, their joint probabilities and an R script to a folder.

    An address that an amendment struck keeps its row, with 0 dwellings and `struck` true.

    Args:
        run_id: The draw, rerun or amendment that holds the stratum.
        municipality: The stratum's municipality.
        output: The folder, which is made if need be.
        address_type: The stratum's address type: "other", "large" or "new".
        all_units: Whether to write the addresses that were not selected too.
        db: The store: a path or a URL. By default TIRAGE_DB, else tirage.db.

    Returns:
        The files that were written, and what to know before using them.
    """
    chosen("--address-type", address_type, ADDRESS_TYPES)
    with Store(db) as store, store.read() as connection:
        run = get_run(connection, run_id)
        units = _stratum(connection, run, municipality, address_type, all_units)
        struck, findings = strikes_in_force(connection, run, [municipality])
    factors = Factors._make(units[name].to_numpy() for name in FACTORS)
    matrix = method_of(run).joint_matrix(
        units["pi"].to_numpy(), factors, units["position"].to_numpy()
    )
    units = without_dwellings(units.drop_columns(list(FACTORS)), struck)
    units = units.append_column("struck", pc.equal(units["dwellings"], 0))
    step = max(1, _VALUES_AT_ONCE // len(matrix))
    with whole_files(output, _FILES) as (units_file, matrix_file, script):
        pyarrow.csv.write_csv(units, units_file)
        write_matrix(
            matrix_file,
            (matrix[row : row + step] for row in range(0, len(matrix), step)),
            len(matrix),
        )
        write_script(script, "joint.R", units)
    return JointDocument(
        files=[str(Path(output) / name) for name in _FILES],
        run_id=run.run_id,
        municipality=municipality,
        address_type=address_type,
        addresses=len(units),
        **warnings_of([*biased_variance("sen_yates_grundy"), *findings]),
    )


def _stratum(
    connection: Connection, run: Run, municipality: str, address_type: str, all_units: bool
) -> pa.Table:
    known = run_shares(connection, run)
    if municipality not in known:
        hint = suggestion(str(municipality), known)
        raise InputError(f'Run {run.run_id} has no municipality "{municipality}".{hint}')
    columns = ["address_id", "position", "dwellings", "pi", "selected", *FACTORS]
    [rows] = unit_batches(connection, run, {municipality: 1}, columns, selected_only=not all_units)
    units = rows.filter(pc.equal(rows["address_type"], address_type))
    if not len(units):
        strata = listing(pc.unique(rows["address_type"]).to_pylist()) or "none"
        hint = " An amendment holds only what it added." if run.kind == "amendment" else ""
        raise InputError(
            f"In run {run.run_id}, municipality {municipality} has no {address_type} addresses. "
            f"Its strata: {strata}.{hint}"
        )
    if len(units) ** 2 > MAX_VALUES:
        raise InputError(
            f"A matrix over {len(units):,} addresses is too large to write. Take the pairs you "
            "need from v_joint_probabilities, or use `tirage replicates`."
        )
    return units
