"""The store's views, and the addresses of a frame, as DataFrames."""

import logging
from typing import Any

import pandas as pd
import sqlalchemy as sa

from tirage_pipeline.store.addresses import read_addresses, shown_schema, with_kept_unpacked
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.frames import get_frame, municipality_rows
from tirage_pipeline.store.records import records, view
from tirage_pipeline.store.runs import get_run
from tirage_schemas.errors import InputError

# Those of the largest matrix that `tirage joint` writes. As a DataFrame, they take about 8 GB.
MAX_PAIRS = 60_000_000
_PAIRS_AT_A_TIME = 100_000
_STRATUM = ("run_id", "municipality", "address_type")


def _read(name: str, db: StoreLike, order: tuple[str, ...], **equal: Any) -> pd.DataFrame:
    query = view(name, **equal)
    with Store(db) as store, store.read() as connection:
        if equal.get("run_id") is not None:
            get_run(connection, equal["run_id"])
        if not store.exists:
            logging.getLogger("tirage").warning("%s", store.absence)
        columns = list(connection.execute(query.limit(0)).keys())
        rows = pd.DataFrame(records(connection, query), columns=columns)
    return rows.sort_values(list(order), ignore_index=True)


def read_frames(db: StoreLike = None) -> pd.DataFrame:
    """Read the view `v_frames`.

    Args:
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each frame, oldest first.
    """
    return _read("v_frames", db, ("frame_id",))


def read_frame(
    frame_id: int, municipality: str | None = None, db: StoreLike = None
) -> pd.DataFrame:
    """Read a frame's addresses, in scope or not, with their rotation groups and kept columns.

    Args:
        frame_id: The frame, even one that was withdrawn.
        municipality: Only this one. By default, all.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each address, by municipality, group and id: `municipality`, `address_id`,
        `rotation_group`, `dwellings`, `group_given` (the register gave the group), `late_arrival`
        (it joined after its municipality's first frame), `address_type` (if the register gave one),
        `district`, `counted` (only under `[small_municipalities]`), and each kept column as text. A
        kept column with one of these names has `kept_` in front.
    """
    wanted = None if municipality is None else [municipality]
    with Store(db) as store, store.read() as connection:
        frame = get_frame(connection, frame_id)
        if wanted and not municipality_rows(connection, frame.frame_id, wanted):
            raise InputError(f'Frame {frame_id} holds no municipality "{municipality}".')
        rows = read_addresses(connection, frame.frame_id, wanted, None, shown_schema(frame).names)
    addresses: pd.DataFrame = with_kept_unpacked(rows, frame.design.kept_columns).to_pandas()
    return addresses


def read_runs(db: StoreLike = None) -> pd.DataFrame:
    """Read the view `v_runs`.

    Args:
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each run, oldest first.
    """
    return _read("v_runs", db, ("run_id",))


def read_strata(run_id: int, db: StoreLike = None) -> pd.DataFrame:
    """Read a run's rows of `v_strata`.

    Args:
        run_id: The run.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each stratum.
    """
    return _read("v_strata", db, _STRATUM, run_id=int(run_id))


def read_units(run_id: int, municipality: str | None = None, db: StoreLike = None) -> pd.DataFrame:
    """Read a run's rows of `v_units`.

    Args:
        run_id: The run.
        municipality: Only this one. By default, all.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each address of the run's group, selected or not, in the order of the sort.
    """
    order = (*_STRATUM, "position")
    return _read("v_units", db, order, run_id=int(run_id), municipality=municipality)


def read_sample(run_id: int, municipality: str | None = None, db: StoreLike = None) -> pd.DataFrame:
    """Read a run's rows of `v_sample`.

    Args:
        run_id: The run.
        municipality: Only this one. By default, all.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each selected address, in the order of the sort.
    """
    order = (*_STRATUM, "position")
    return _read("v_sample", db, order, run_id=int(run_id), municipality=municipality)


def read_current_sample(
    year: int, municipality: str | None = None, db: StoreLike = None
) -> pd.DataFrame:
    """Read a year's rows of `v_current_sample`, whichever runs hold them.

    Args:
        year: The survey's year.
        municipality: Only this one. By default, all.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each address that goes to the field, in the order of the sort.
    """
    order = ("municipality", "address_type", "position")
    return _read("v_current_sample", db, order, year=int(year), municipality=municipality)


def read_joint_probabilities(run_id: int, municipality: str, db: StoreLike = None) -> pd.DataFrame:
    """Read one municipality's rows of `v_joint_probabilities`.

    A stratum of n selected addresses has n(n − 1)/2 pairs. More than 60 million are refused.

    Args:
        run_id: The run.
        municipality: The municipality's code.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each pair of selected addresses in a stratum, in the order of the sort.
    """
    wanted = {"run_id": int(run_id), "municipality": municipality}
    with Store(db) as store, store.read() as connection:
        get_run(connection, int(run_id))
        sizes = [row["sample_size"] for row in records(connection, view("v_strata", **wanted))]
        count = sum(size * (size - 1) // 2 for size in sizes)
        if count > MAX_PAIRS:
            raise InputError(
                f"Run {run_id} has {count:,} pairs of addresses in {municipality}, too many to "
                "hold in memory. Take the pairs you need from v_joint_probabilities in SQL, or "
                "use `tirage replicates`."
            )
        pairs = _read_in_pieces(connection, view("v_joint_probabilities", **wanted))
    return pairs.sort_values([*_STRATUM, "position_k", "position_l"], ignore_index=True)


def _read_in_pieces(connection: sa.Connection, query: sa.Select[Any]) -> pd.DataFrame:
    """As Python objects, all the rows at once would take ten times the DataFrame's memory."""
    result = connection.execute(query, execution_options={"stream_results": True})
    columns = list(result.keys())
    pieces = [pd.DataFrame(rows, columns=columns) for rows in result.partitions(_PAIRS_AT_A_TIME)]
    return pd.concat(pieces, ignore_index=True) if pieces else pd.DataFrame(columns=columns)


def read_estimations(db: StoreLike = None) -> pd.DataFrame:
    """Read the view `v_estimations`.

    Args:
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each estimation, oldest first, with its status, approval and withdrawal.
    """
    return _read("v_estimations", db, ("estimation_id",))


def read_estimates(estimation_id: int | None = None, db: StoreLike = None) -> pd.DataFrame:
    """Read the view `v_estimates`.

    Args:
        estimation_id: Only this estimation's rows. By default, all.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each stored estimate.
    """
    number = None if estimation_id is None else int(estimation_id)
    return _read("v_estimates", db, ("estimation_id", "line"), estimation_id=number)


def read_populations(estimation_id: int | None = None, db: StoreLike = None) -> pd.DataFrame:
    """Read the view `v_populations`.

    Args:
        estimation_id: Only this estimation's rows. By default, all, whatever their `status`.
        db: The store's path or URL. By default TIRAGE_DB, else `tirage.db`.

    Returns:
        One row for each stored population and municipality.
    """
    number = None if estimation_id is None else int(estimation_id)
    return _read("v_populations", db, ("estimation_id", "municipality"), estimation_id=number)
