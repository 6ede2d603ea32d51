"""The exact precision of a stored run, from its frame alone: known before any fieldwork."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.frame_variables import frame_numbers, kept_values
from tirage_pipeline.estimation.unit_codes import (
    names_in,
    stratum_codes,
    stratum_variances,
    with_spellings,
)
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import (
    get_run,
    municipality_results,
)
from tirage_pipeline.store.samples import unit_batches
from tirage_sampling.arrays import Floats
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion


def precision(
    run_id: int,
    variables: str | Sequence[str] = ("dwellings",),
    *,
    db: StoreLike = None,
    decimal: str | None = None,
) -> Record:
    """The exact variance of each variable's total over the year's rotation group.

    `variables` are "dwellings" or kept columns. Returns `municipalities` and `whole`, lists of
    rows, and `warnings`. The design effect compares the variance with that of simple random
    sampling in the same strata, with the same sizes.
    """
    with Store(db) as store:
        return _precision(store, run_id, variables, decimal)


def run_precision(
    store: Store, run_id: int, variables: Sequence[str] = ("dwellings",)
) -> list[Record]:
    """One row for each variable and each municipality that has an address in the group."""
    return list(_precision(store, run_id, variables, None)["municipalities"])


def _precision(
    store: Store, run_id: int, variables: str | Sequence[str], decimal: str | None
) -> Record:
    with store.read() as connection:
        run = get_run(connection, run_id)
        design = get_frame(connection, run.frame_id).design
        known = with_spellings(frame_numbers([design]), names_in(variables))
        columns = {name: _column(name, known) for name in names_in(variables)}
        sizes = {
            r["municipality"]: r["addresses"] for r in municipality_results(connection, run_id)
        }
        batches = list(unit_batches(connection, run, sizes, ["pi", *columns.values()]))
    result: Record = {"run_id": run.run_id, "year": run.year, "rotation_group": run.rotation_group}
    result |= {"method": "exact", "whole": [], "municipalities": [], "warnings": []}
    if not sum(map(len, batches)):
        return result
    units = pa.concat_tables(batches)
    for name, column in columns.items():
        y = _values(units, column, decimal or design.input.decimal, result["warnings"])
        if missing := int(np.isnan(y).sum()):
            addresses = counted(missing, "address", "addresses")
            result["warnings"].append(f'"{name}" is empty for {addresses}, counted as 0.')
        *parts, whole = _rows(units, name, y)
        result["municipalities"] += parts
        result["whole"].append(whole)
    return result


def _column(name: str, known: dict[str, str]) -> str:
    if name not in known:
        raise InputError(
            f'The frame has no column "{name}".{suggestion(name, known)} It has '
            f"{listing(sorted(known))}; `keep` in the design file adds others at import."
        )
    return known[name]


def _values(units: pa.Table, column: str, decimal: str | None, notes: list[str]) -> Floats:
    if column == "dwellings":
        return units[column].to_numpy().astype(np.float64)
    return kept_values(units, column, decimal, notes)


def _rows(units: pa.Table, variable: str, values: Floats) -> Iterator[Record]:
    """A row for each municipality, then one for the whole."""
    y, pi = np.nan_to_num(values), units["pi"].to_numpy()
    if np.abs(y / pi).max() > 1e140:
        raise InputError(f'"{variable}" is too large to be squared. Rescale it.')
    strata = stratum_codes(units, "municipality", "address_type")
    size, drawn = np.bincount(strata), np.rint(np.bincount(strata, pi))
    first = np.cumsum(size) - size
    shifted = y - y[first][strata]  # So that a constant leaves exactly 0.
    squares = np.bincount(strata, (shifted - (np.bincount(strata, shifted) / size)[strata]) ** 2)
    by_stratum = {
        "addresses": size,
        "sample_size": drawn,
        "missing": np.bincount(strata, np.isnan(values)),
        "total": np.bincount(strata, y),
        "variance": stratum_variances(strata, y, pi),
        "srs_variance": size * (size - drawn) / drawn * squares / np.maximum(size - 1, 1),
    }
    codes = units["municipality"].take(first).combine_chunks().dictionary_encode()
    sums = {key: np.bincount(codes.indices.to_numpy(), part) for key, part in by_stratum.items()}
    for index, code in enumerate(codes.dictionary.to_pylist()):
        yield _row(code, variable, {key: float(part[index]) for key, part in sums.items()})
    yield _row(None, variable, {key: float(part.sum()) for key, part in sums.items()})


def _row(municipality: str | None, variable: str, sums: dict[str, float]) -> Record:
    total, variance, simple = sums["total"], sums["variance"], sums["srs_variance"]
    return {
        "municipality": municipality,
        "variable": variable,
        **sums,
        **{key: int(sums[key]) for key in ("addresses", "sample_size", "missing")},
        "standard_error": variance**0.5,
        "cv": variance**0.5 / abs(total) if total else None,
        "design_effect": variance / simple if simple else None,
    }
