"""The exact precision of a stored run, from its frame alone: known before any fieldwork."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.documents import warnings_of
from tirage_pipeline.estimation.frame_columns import (
    frame_variables,
    kept_values,
)
from tirage_pipeline.estimation.request import names_in
from tirage_pipeline.estimation.weights.strata import (
    method_of,
    stratum_codes,
    stratum_variances,
    strikes_in_force,
    without_dwellings,
)
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.planning.documents import PrecisionDocument, PrecisionRow
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import get_run
from tirage_pipeline.store.units import run_shares, unit_batches
from tirage_sampling.arrays import Floats
from tirage_sampling.methods import Method
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, suggestion


def precision(
    run_id: int,
    variables: str | Sequence[str] = ("dwellings",),
    *,
    db: StoreLike = None,
    decimal: str | None = None,
) -> PrecisionDocument:
    """The exact variance of each variable's total over the strata of a run.

    Addresses that an amendment struck count as 0. An amendment's additions are strata of its own
    run, so the variance of an amended sample is the sum over its runs.

    Args:
        run_id: A draw, a rerun or an amendment.
        variables: "dwellings", or columns that the frame kept.
        db: The store: a path or a URL. By default TIRAGE_DB, else tirage.db.
        decimal: The decimal mark of the kept columns, "." or ",". By default the design's.

    Returns:
        A row for each variable in each municipality, and in the whole. The design effect compares
        the variance with that of simple random sampling in the same strata, with the same sizes.
    """
    with Store(db) as store:
        return _precision(store, run_id, variables, decimal)


def run_precision(
    store: Store, run_id: int, variables: Sequence[str] = ("dwellings",)
) -> list[PrecisionRow]:
    """One row for each variable and each municipality that has an address in the group."""
    return _precision(store, run_id, variables, None)["municipalities"]


def _precision(
    store: Store, run_id: int, variables: str | Sequence[str], decimal: str | None
) -> PrecisionDocument:
    with store.read() as connection:
        run = get_run(connection, run_id)
        design = get_frame(connection, run.frame_id).design
        known = frame_variables([design], names_in(variables))
        columns = {name: _column(name, known) for name in names_in(variables)}
        struck, findings = strikes_in_force(connection, run)
        sizes = {name: share.addresses for name, share in run_shares(connection, run).items()}
        wanted = ["pi", "dwellings", *columns.values()]
        if struck:
            wanted.append("address_id")
        batches: list[pa.Table] = []
        for batch in unit_batches(connection, run, sizes, wanted):
            batches.append(batch)
            report_progress("Reading the strata", sum(map(len, batches)), sum(sizes.values()))

    whole: list[PrecisionRow] = []
    municipalities: list[PrecisionRow] = []
    if sum(map(len, batches)):
        units = without_dwellings(pa.concat_tables(batches), struck)
        for name, column in columns.items():
            report_progress("Computing exact variances", len(whole), len(columns))
            y, found = _values(units, name, column, decimal or design.input.decimal)
            findings += found
            *rows, last = _rows(method_of(run), units, name, y)
            municipalities += rows
            whole.append(last)
    return {
        "run_id": run.run_id,
        "year": run.year,
        "rotation_group": run.rotation_group,
        "method": "exact",
        "whole": whole,
        "municipalities": municipalities,
        **warnings_of(findings),
    }


def _column(name: str, known: dict[str, str]) -> str:
    if name not in known:
        raise InputError(
            f'The frame has no column "{name}".{suggestion(name, known)} It has '
            f"{listing(sorted(known))}; `keep` in the design file adds others at import."
        )
    return known[name]


def _values(
    units: pa.Table, name: str, column: str, decimal: str | None
) -> tuple[Floats, list[Finding]]:
    """A variable's values: 0 at a struck address, and NaN where its cell is empty."""
    dwellings = units["dwellings"].to_numpy().astype(np.float64)
    if column == "dwellings":
        return dwellings, []
    values, findings = kept_values(units, column, decimal)
    values = np.where(dwellings == 0, 0, values)
    if missing := int(np.isnan(values).sum()):
        text = f'"{name}" is empty for {counted(missing, "address", "addresses")}, counted as 0.'
        findings.append(Finding("empty_cells", text))
    return values, findings


def _rows(method: Method, units: pa.Table, variable: str, values: Floats) -> Iterator[PrecisionRow]:
    """A row for each municipality, then one for the whole."""
    y = np.nan_to_num(values)
    pi = units["pi"].to_numpy()
    if np.abs(y / pi).max() > 1e140:
        raise InputError(f'"{variable}" is too large to be squared. Rescale it.')
    strata = stratum_codes(units, "municipality", "address_type")
    size = np.bincount(strata)
    drawn = np.rint(np.bincount(strata, pi))
    first = np.cumsum(size) - size
    shifted = y - y[first][strata]  # So that a constant leaves exactly 0.
    squares = np.bincount(strata, (shifted - (np.bincount(strata, shifted) / size)[strata]) ** 2)
    by_stratum = {
        "addresses": size,
        "sample_size": drawn,
        "missing": np.bincount(strata, np.isnan(values)),
        "total": np.bincount(strata, y),
        "variance": stratum_variances(method, strata, y, pi),
        # N²(1/n − 1/N)·S², with S² the variance of the stratum's N values.
        "srs_variance": size * (size - drawn) / drawn * squares / np.maximum(size - 1, 1),
    }
    names = units["municipality"].take(first).combine_chunks().dictionary_encode()
    sums = {key: np.bincount(names.indices.to_numpy(), part) for key, part in by_stratum.items()}
    for index, municipality in enumerate(names.dictionary.to_pylist()):
        yield _row(municipality, variable, {key: float(part[index]) for key, part in sums.items()})
    yield _row(None, variable, {key: float(part.sum()) for key, part in sums.items()})


def _row(municipality: str | None, variable: str, sums: dict[str, float]) -> PrecisionRow:
    total = sums["total"]
    variance = sums["variance"]
    return PrecisionRow(
        municipality=municipality,
        variable=variable,
        addresses=int(sums["addresses"]),
        sample_size=int(sums["sample_size"]),
        missing=int(sums["missing"]),
        total=total,
        variance=variance,
        srs_variance=sums["srs_variance"],
        standard_error=variance**0.5,
        cv=variance**0.5 / abs(total) if total else None,
        design_effect=variance / sums["srs_variance"] if sums["srs_variance"] else None,
    )
