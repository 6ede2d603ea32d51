"""The figures of a report, read from the store: for a whole run, or one of its municipalities."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from tirage_pipeline.store import frame_tables, run_tables
from tirage_pipeline.store.bulk import read_rows
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.estimate_tables import estimation_samples
from tirage_pipeline.store.records import Record, records, view
from tirage_pipeline.store.runs import list_runs
from tirage_sampling.arrays import Floats, Integers

# Estimates by district can run to a million rows; the report names the view that holds the rest.
ESTIMATIONS_SHOWN = 8
ESTIMATES_SHOWN = 150

_SIZE_CLASSES = (1, 2, 3, 5, 10, 20, 50, 100)
_COUNTS = ("addresses", "dwellings", "sample_size", "selected_dwellings")


class Scope(NamedTuple):
    run: Record
    municipality: str | None

    def rows_of(self, table: sa.Table, key: str = "run_id") -> list[Any]:
        """The conditions that keep a table to this run, or its frame, and municipality."""
        town = [] if self.municipality is None else [table.c.municipality == self.municipality]
        return [table.c[key] == self.run[key], *town]


class Profile(NamedTuple):
    """The dwellings of the year's group, by size of address."""

    labels: list[str]
    frame: Floats
    sample: Floats
    weighted: Floats


def _total(column: Any) -> Any:
    return sa.cast(sa.func.sum(column), sa.BigInteger)


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def totals(results: list[Record]) -> Record:
    """The sums of some rows of run_municipalities, and the shares that follow from them."""
    sums = {name: sum(row[name] for row in results) for name in (*_COUNTS, "expected_dwellings")}
    return sums | {
        "achieved_share": share(sums["selected_dwellings"], sums["dwellings"]),
        "expected_share": share(sums["expected_dwellings"], sums["dwellings"]),
    }


def pooled_precision(variable: str, parts: list[Record]) -> Record:
    """Municipalities are drawn independently, so their variances add up."""
    own = [part for part in parts if part["variable"] == variable]
    total, variance, simple, missing = (
        sum(part[name] for part in own) for name in ("total", "variance", "srs_variance", "missing")
    )
    effects = [part["design_effect"] for part in own if part["design_effect"] is not None]
    return {
        "variable": variable,
        "total": total,
        "missing": missing,
        "standard_error": variance**0.5,
        "srs_standard_error": simple**0.5,
        "cv": share(variance**0.5, abs(total)),
        "design_effect": share(variance, simple),
        "spread": np.quantile(effects, [0, 0.5, 1]).tolist() if effects else [None] * 3,
    }


def by_address_type(connection: Connection, scope: Scope) -> list[Record]:
    strata = run_tables.strata
    query = (
        sa.select(strata.c.address_type, *(_total(strata.c[name]).label(name) for name in _COUNTS))
        .where(*scope.rows_of(strata))
        .group_by(strata.c.address_type)
        .order_by(strata.c.address_type)
    )
    return records(connection, query)


def group_dwellings(connection: Connection, scope: Scope, codes: list[str]) -> Floats:
    """Dwellings in the run's frame, with a row per municipality and a column per group."""
    groups = frame_tables.frame_groups
    query = sa.select(groups.c.municipality, groups.c.rotation_group, groups.c.dwellings)
    lines = {code: line for line, code in enumerate(codes)}
    dwellings = np.zeros((len(codes), scope.run["design"]["rotation"]["groups"]))
    for code, group, count in connection.execute(query.where(*scope.rows_of(groups, "frame_id"))):
        if code in lines:
            dwellings[lines[code], group - 1] = count
    return dwellings


def weights(connection: Connection, scope: Scope) -> tuple[Floats, Integers]:
    """Each distinct weight, and the selected addresses that have it."""
    units = run_tables.units
    query: Any = (
        sa.select(units.c.pi, sa.func.count().label("addresses"))
        .where(*scope.rows_of(units), units.c.selected)
        .group_by(units.c.pi)
    )
    rows = read_rows(connection, query)
    return 1 / rows["pi"].to_numpy(), rows["addresses"].to_numpy()


def size_profile(connection: Connection, scope: Scope) -> Profile:
    units = run_tables.units
    query = (
        sa.select(
            units.c.dwellings,
            sa.func.count(),
            sa.func.sum(sa.case((units.c.selected, 1), else_=0)),
            sa.func.sum(sa.case((units.c.selected, 1 / units.c.pi), else_=0.0)),
        )
        .where(*scope.rows_of(units))
        .group_by(units.c.dwellings)
    )
    sizes, *counts = np.array(connection.execute(query).all(), dtype=float).reshape(-1, 4).T
    classes = np.searchsorted(_SIZE_CLASSES, sizes, side="right") - 1
    lasts = [start - 1 for start in _SIZE_CLASSES[1:]]
    labels = [f"{a}" if a == b else f"{a}–{b}" for a, b in zip(_SIZE_CLASSES, lasts, strict=False)]
    labels.append(f"{_SIZE_CLASSES[-1]}+")
    frame, sample, weighted = (
        np.bincount(classes, count * sizes, len(labels)).astype(float) for count in counts
    )
    return Profile(labels, frame, sample, weighted)


def sorted_units(connection: Connection, scope: Scope) -> pa.Table:
    """A municipality's stratum of other addresses, which is the only one left to chance."""
    units = run_tables.units
    names = ("dwellings", "pi", "selected", "joint_out", "joint_in", "level_out", "level_in")
    query = sa.select(*units.c[names]).where(*scope.rows_of(units), units.c.address_type == "other")
    return read_rows(connection, query.order_by(units.c.position))


def lineage(connection: Connection, scope: Scope) -> list[Record]:
    """The year's runs that touched the scope, each rerun with what it added and removed."""
    story = []
    for run in list_runs(connection, scope.run["year"]):
        touched = connection.scalar(
            sa.select(run_tables.runs.c.scope).where(run_tables.runs.c.run_id == run["run_id"])
        )
        assert touched is not None
        drawn, withdrawn = touched["drawn"], touched.get("withdrawn", [])
        if scope.municipality is None or scope.municipality in (*drawn, *withdrawn):
            changes = _changes(connection, run, scope) if run["parent_run_id"] else {}
            story.append(run | {"drawn": drawn, "withdrawn": withdrawn, "changes": changes})
    return story


def _changes(connection: Connection, run: Record, scope: Scope) -> dict[str, int]:
    change: Any = sa.column("change")
    query = view("v_run_changes", run_id=run["run_id"], municipality=scope.municipality)
    counts = connection.execute(query.with_only_columns(change, sa.func.count()).group_by(change))
    return {"added": 0, "removed": 0} | {row[0]: row[1] for row in counts}


def estimations(connection: Connection, scope: Scope) -> tuple[list[Record], int]:
    """The latest estimations that rest on the scope, with their first rows; and how many exist."""
    used = estimation_samples
    query = sa.select(used.c.estimation_id).where(*scope.rows_of(used)).distinct()
    numbers = sorted(connection.scalars(query), reverse=True)
    found = [rows for number in numbers if (rows := _estimation(connection, scope, number))]
    return found[:ESTIMATIONS_SHOWN], len(found)


def _estimation(connection: Connection, scope: Scope, number: int) -> Record | None:
    used = estimation_samples.c
    elsewhere = sa.exists().where(
        used.estimation_id == number, used.municipality != scope.municipality
    )
    # An estimation over one municipality alone is about it, whatever its domains.
    shared = scope.municipality is not None and connection.scalar(sa.select(elsewhere))
    town = scope.municipality if shared else None
    query = view("v_estimates", estimation_id=number, municipality=town)
    order: tuple[Any, ...] = (sa.column("domain_column").is_not(None), sa.column("line"))
    if not (rows := records(connection, query.order_by(*order).limit(ESTIMATES_SHOWN))):
        return None
    count = connection.scalar(query.with_only_columns(sa.func.count()))
    return rows[0] | {"rows": rows, "row_count": count}
