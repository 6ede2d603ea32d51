"""Write the report of a year or a run, or of one of its municipalities, from the store alone."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.precision import run_precision
from tirage_pipeline.reports import charts, figures
from tirage_pipeline.reports.content import stored_content
from tirage_pipeline.reports.export import file_labels
from tirage_pipeline.reports.page import render
from tirage_pipeline.reports.subject import Subject, find_subject
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.provenance import now
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.report_figures import other_addresses
from tirage_pipeline.writers.files import PathLike, new_file, whole_file
from tirage_sampling.joint import Factors, joint_matrix
from tirage_schemas.errors import InputError

HEAT_MAP_ADDRESSES = 40


def write_report(
    run_id: int | None = None,
    output: PathLike | None = None,
    *,
    year: int | None = None,
    municipality: str | None = None,
    variables: Sequence[str] = (),
    db: StoreLike = None,
) -> Path:
    """Write one self-contained HTML file, whole or not at all. Name either `run_id` or `year`.

    Args:
        run_id: A draw, rerun or amendment, as it was made.
        output: The file, ending in .html. By default run-RUN.html or year-YEAR.html.
        year: The year whose sample goes to the field, after its reruns and amendments.
        municipality: Write this municipality's own report.
        variables: Kept columns of numbers to give exact design effects for, beside dwellings.
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        The file's absolute path.
    """
    path = Path(output or _default_name(run_id, year, municipality)).expanduser().absolute()
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"A report is an HTML file, so its name must end in .html: {output}.")
    names = [variables] if isinstance(variables, str) else variables
    with whole_file(path) as temporary, Store(db) as store:
        content = _content(store, run_id, year, municipality, names)
        temporary.write_text(render(content), encoding="utf-8")
    return path


def archive_report(year: int, folder: PathLike, *, db: StoreLike = None) -> Path:
    """Write a year's report in a folder, over no earlier one, and return its absolute path.

    It is named tirage-YEAR-run-RUN.html, after the sample's latest run, then ...-2.html and so on.
    """
    folder = Path(folder).expanduser().absolute()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The sample of {year} is stored, but not its report. {folder}: {error.strerror}."
        ) from None
    with Store(db) as store:
        content = _content(store, None, year, None, ())
    page = render(content)
    name = f"tirage-{year}-run-{content['subject'].runs[-1].run_id}.html"
    with new_file(folder / name) as path, whole_file(path) as temporary:
        temporary.write_text(page, encoding="utf-8")
    return path


def _default_name(run_id: int | None, year: int | None, municipality: str | None) -> str:
    stem = f"year-{year}" if run_id is None else f"run-{run_id}"
    if municipality is None:
        return f"{stem}.html"
    return f"{stem}-{file_labels([municipality])[municipality]}.html"


def _content(
    store: Store,
    run_id: int | None,
    year: int | None,
    municipality: str | None,
    variables: Sequence[str],
) -> Record:
    with store.read() as connection:
        subject = find_subject(connection, run_id, year, municipality)
        content = stored_content(connection, subject)
    # A complete run never changes, so the slow reads need not hold the snapshot that a draw awaits.
    names = list(dict.fromkeys(["dwellings", *variables]))
    precision = _precision(store, subject, names)
    effects = {
        row["municipality"]: row["design_effect"]
        for row in precision
        if row["variable"] == "dwellings"
    }
    for row in content["rows"]:
        row["design_effect"] = effects.get(row["municipality"])
    return {
        **content,
        **_balance(store, subject, content["rows"], content["target"].dwelling_share),
        "precision": [figures.pooled_precision(name, precision) for name in names if precision],
        "selection": _selection(store, subject),
        "version": version("tirage"),
        "written_at": now().isoformat(),
    }


def _precision(store: Store, subject: Subject, variables: Sequence[str]) -> list[Record]:
    """Of each municipality's draw or rerun: an amendment's few addresses would say nothing."""
    holdings = subject.holdings()
    rows: list[Record] = []
    for run in subject.runs:
        if run.kind != "amendment":
            held = set(holdings.get(run.run_id, ()))
            found = run_precision(store, run.run_id, variables)
            rows += [dict(row) for row in found if row["municipality"] in held]
    return rows


def _balance(store: Store, subject: Subject, rows: list[Record], target: float | None) -> Record:
    if subject.is_amendment or not any(row["sample_size"] for row in rows):
        return {"charts": None}
    shares = np.array([row["achieved_share"] for row in rows if row["dwellings"]])
    with store.read() as connection:
        groups = figures.group_dwellings(connection, subject)
        weights, addresses = figures.weights(connection, subject)
        profile = figures.size_profile(connection, subject)
    return {
        "charts": {
            "shares": None if subject.municipality else charts.achieved_shares(shares, target),
            "groups": charts.group_balance(groups, subject.main.rotation_group),
            "weights": charts.weights(weights, addresses),
            "sizes": charts.size_profile(profile),
        },
        "share_range": np.quantile(shares, [0, 0.5, 1]),
        "group_range": np.quantile(groups.sum(axis=0), [0, 1]),
        "weight_range": np.quantile(weights, [0, 1]),
    }


def _selection(store: Store, subject: Subject) -> Record | None:
    if subject.municipality is None:
        return None
    with store.read() as connection:
        units = other_addresses(connection, subject.main.run_id, subject.municipality)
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
