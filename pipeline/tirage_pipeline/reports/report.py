"""Write the report of a run, or of one of its municipalities, from the store alone."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.precision import run_precision
from tirage_pipeline.reports import charts, figures, notes
from tirage_pipeline.reports.figures import Scope
from tirage_pipeline.reports.page import render
from tirage_pipeline.reports.selection import named_rows
from tirage_pipeline.reports.wording import design_in_words
from tirage_pipeline.runs.attention import attention
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.provenance import now
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import municipality_results, run_document, run_row
from tirage_pipeline.writers.files import PathLike, whole_file
from tirage_sampling.joint import Factors, joint_matrix
from tirage_schemas.errors import InputError

HEAT_MAP_ADDRESSES = 40


def write_report(
    run_id: int,
    output: PathLike,
    *,
    municipality: str | None = None,
    variables: Sequence[str] = (),
    db: StoreLike = None,
) -> Path:
    """Write one self-contained HTML file, whole or not at all, and return its absolute path.

    With `municipality`, the report is that municipality's own. Exact design effects are given for
    dwellings, and for the kept columns of numbers named in `variables`.
    """
    path = Path(output).expanduser().absolute()
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report is an HTML file, so its name must end in .html: {output}.")
    names = [variables] if isinstance(variables, str) else variables
    with whole_file(path) as temporary, Store(db) as store:
        temporary.write_text(render(_content(store, run_id, municipality, names)), encoding="utf-8")
    return path


def _content(
    store: Store, run_id: int, municipality: str | None, variables: Sequence[str]
) -> Record:
    with store.read() as connection:
        scope = Scope(run_document(connection, run_id), municipality)
        content = _stored(connection, scope)
    # A complete run never changes, so the slow reads need not hold the snapshot that a draw awaits.
    names = list(dict.fromkeys(["dwellings", *variables]))
    parts = [
        part
        for part in run_precision(store, scope.run["run_id"], names)
        if municipality in (None, part["municipality"])
    ]
    effects = {p["municipality"]: p["design_effect"] for p in parts if p["variable"] == "dwellings"}
    rows = [row | {"design_effect": effects.get(row["municipality"])} for row in content["rows"]]
    return {
        **content,
        **_balance(store, scope, rows, content["target"]),
        "rows": rows,
        "precision": [figures.pooled_precision(name, parts) for name in names if parts],
        "selection": None if municipality is None else _selection(store, scope),
        "version": version("tirage"),
        "written_at": now().isoformat(),
    }


def _stored(connection: Connection, scope: Scope) -> Record:
    run, code = scope
    results = municipality_results(connection, run["run_id"])
    results = named_rows(results, None if code is None else [code], f"Run {run['run_id']}")
    concerns = attention(connection, run["run_id"])
    if code is not None:
        concerns = notes.own_concerns(concerns, results[0])
    first_concerns, more_concerns = notes.first_and_rest(concerns)
    flags = notes.flags(results, concerns)
    rows = [row | figures.totals([row]) | {"flags": flags[row["municipality"]]} for row in results]
    superseded = [row["municipality"] for row in rows if row["superseded_by"]]
    design = run_row(connection, run["run_id"]).design
    estimations, estimation_count = figures.estimations(connection, scope)
    return {
        "concerns": first_concerns,
        "more_concerns": more_concerns,
        "run": run,
        "status": run["status"] if code is None else "superseded" if superseded else "current",
        "superseded": superseded,
        "frame": get_frame(connection, run["frame_id"]),
        "design": design,
        "sentences": design_in_words(design),
        "target": design.sample.dwelling_share if design.sample.rate is None else None,
        "town": None if code is None else rows[0],
        "rows": rows,
        "flags": {kind: label for row in rows for kind, label in row["flags"].items()},
        "totals": figures.totals(rows),
        "strata": figures.by_address_type(connection, scope),
        "estimations": estimations,
        "estimation_count": estimation_count,
        "lineage": figures.lineage(connection, scope),
    }


def _balance(store: Store, scope: Scope, rows: list[Record], target: float | None) -> Record:
    shares = np.array([row["achieved_share"] for row in rows if row["dwellings"]])
    if not len(shares):
        return {"charts": None}
    with store.read() as connection:
        groups = figures.group_dwellings(connection, scope, [row["municipality"] for row in rows])
        weights, addresses = figures.weights(connection, scope)
        profile = figures.size_profile(connection, scope)
    return {
        "charts": {
            "shares": scope.municipality is None and charts.achieved_shares(shares, target),
            "groups": charts.group_balance(groups, scope.run["rotation_group"]),
            "weights": charts.weights(weights, addresses),
            "sizes": charts.size_profile(profile),
        },
        "share_range": np.quantile(shares, [0, 0.5, 1]),
        "group_range": np.quantile(groups.sum(axis=0), [0, 1]),
        "weight_range": np.quantile(weights, [0, 1]),
    }


def _selection(store: Store, scope: Scope) -> Record | None:
    with store.read() as connection:
        units = figures.sorted_units(connection, scope)
    if not len(units):
        return None
    selected = units["selected"].to_numpy()
    joint = _joint_probabilities(units.slice(0, HEAT_MAP_ADDRESSES))
    return {
        "addresses": len(units),
        "strip": charts.selection_strip(selected),
        "in_strip": charts.STRIP_WIDTH * charts.STRIP_ROWS,
        "curve": charts.selection_curve(units["dwellings"].to_numpy(), selected),
        "heat_map": charts.joint_heat_map(joint),
        "in_map": len(joint),
        "pairs": len(joint) * (len(joint) - 1) // 2,
        "never_together": np.count_nonzero(joint == 0) // 2,
    }


def _joint_probabilities(units: pa.Table) -> np.ndarray:
    factors = Factors(*(np.array(units[name]) for name in Factors._fields))
    return joint_matrix(np.array(units["pi"]), factors, np.arange(len(units)))
