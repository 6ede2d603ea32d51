"""The store's views as DataFrames."""

from typing import Any

import pandas as pd

from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.records import records, view
from tirage_pipeline.store.runs import get_run

_STRATUM = ("run_id", "municipality", "address_type")


def _read(name: str, db: StoreLike, order: tuple[str, ...], **equal: Any) -> pd.DataFrame:
    query = view(name, **equal)
    with Store(db) as store, store.read() as connection:
        if equal.get("run_id") is not None:
            get_run(connection, equal["run_id"])
        columns = list(connection.execute(query.limit(0)).keys())
        rows = pd.DataFrame(records(connection, query), columns=columns)
    return rows.sort_values(list(order), ignore_index=True)


def read_frames(db: StoreLike = None) -> pd.DataFrame:
    """The view v_frames."""
    return _read("v_frames", db, ("frame_id",))


def read_runs(db: StoreLike = None) -> pd.DataFrame:
    """The view v_runs."""
    return _read("v_runs", db, ("run_id",))


def read_strata(run_id: int, db: StoreLike = None) -> pd.DataFrame:
    """A run's rows of v_strata."""
    return _read("v_strata", db, _STRATUM, run_id=int(run_id))


def read_units(run_id: int, municipality: str | None = None, db: StoreLike = None) -> pd.DataFrame:
    """A run's rows of v_units, in the order of the sort."""
    order = (*_STRATUM, "position")
    return _read("v_units", db, order, run_id=int(run_id), municipality=municipality)


def read_sample(run_id: int, municipality: str | None = None, db: StoreLike = None) -> pd.DataFrame:
    """A run's rows of v_sample, in the order of the sort."""
    order = (*_STRATUM, "position")
    return _read("v_sample", db, order, run_id=int(run_id), municipality=municipality)


def read_current_sample(
    year: int, municipality: str | None = None, db: StoreLike = None
) -> pd.DataFrame:
    """A year's rows of v_current_sample, whichever runs hold them."""
    order = ("municipality", "address_type", "position")
    return _read("v_current_sample", db, order, year=int(year), municipality=municipality)


def read_joint_probabilities(run_id: int, municipality: str, db: StoreLike = None) -> pd.DataFrame:
    """One municipality's rows of v_joint_probabilities: n selected addresses make n²/2 rows."""
    order = (*_STRATUM, "position_k", "position_l")
    return _read("v_joint_probabilities", db, order, run_id=int(run_id), municipality=municipality)


def read_estimates(estimation_id: int | None = None, db: StoreLike = None) -> pd.DataFrame:
    """The view v_estimates, or one estimation's rows of it."""
    number = None if estimation_id is None else int(estimation_id)
    return _read("v_estimates", db, ("estimation_id", "line"), estimation_id=number)
