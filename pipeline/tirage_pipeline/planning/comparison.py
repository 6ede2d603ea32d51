"""The sampling designs side by side, on one municipality of a frame or on the paper's example."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from itertools import count
from numbers import Integral

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.request import names_in
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.planning.documents import ComparisonDocument, PaperDocument
from tirage_pipeline.runs import selection
from tirage_pipeline.runs.plan import check_fit, check_regimes, year_group
from tirage_pipeline.runs.selection import DrawBasis, Stratified
from tirage_pipeline.store.addresses import kept_column
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import active_frame, municipality_totals
from tirage_pipeline.store.year_sample import sampled_years
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.numbers import kept_numbers
from tirage_sampling.arrays import Floats
from tirage_sampling.census import Allocation, Stratum
from tirage_sampling.designs import comparison
from tirage_sampling.designs.criteria import design_effect
from tirage_sampling.designs.markov import as_rho
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, private
from tirage_schemas.words import counted, listing, quoted, suggestion

# A variance's Monte Carlo error holds fourth powers, which must not overflow.
_LARGEST_VALUE = 1e50


def compare(
    municipality: str | None = None,
    variables: str | Sequence[str] = "dwellings",
    *,
    year: int | None = None,
    frame_id: int | None = None,
    design: DesignLike | None = None,
    balance: str | Sequence[str] = "dwellings",
    rhos: Sequence[float] = (0.25, 0.5, 0.75),
    draws: int = 2000,
    seed: int = 0,
    decimal: str | None = None,
    db: StoreLike = None,
) -> ComparisonDocument:
    """Compare every design on the strata and sample size that `draw` would use. Nothing is stored.

    Args:
        municipality: Its code. It may be left out where the frame has only one.
        variables: "dwellings" or kept columns, with a number for every address of the group.
        year: The survey year, which sets the rotation group. By default the last year drawn, else
            this year.
        frame_id: The frame. By default the latest.
        design: A design file, a mapping of sections or a `Design`. By default the frame's own.
        balance: What the cube balances on, after pi: "dwellings" or kept columns.
        rhos: The rho of each Markov chain to show, from 0 to 1.
        draws: The draws in each simulation, 100 or more.
        seed: The seed of the simulations.
        decimal: "." or ",", to settle a value such as 1,306. By default the design's `[input]`.
        db: The store's path or URL. By default `TIRAGE_DB`, else `tirage.db`.

    Returns:
        What `tirage compare --json` prints. Variances are those of the total over the year's
        rotation group.
    """
    studied = names_in(variables)
    balanced = names_in(balance)
    rhos = _checked_settings(studied, rhos, draws, seed, decimal)
    with Store(db) as store, store.read() as connection:
        basis, stratified, imported = _read_municipality(
            connection, municipality, frame_id, design, year
        )
    (allocation,) = selection.allocate(stratified, basis)
    code = stratified.parts[0].municipality
    if stratified.parts[0].is_counted:
        raise InputError(
            f'"{code}" is counted in full, so all designs are alike. Choose a municipality that is '
            "sampled: the view v_regimes lists them."
        )
    stratum = _sampled_stratum(basis, code, allocation)
    columns, findings = _read_variables(stratified.rows, studied + balanced, imported, decimal)

    pi = stratum.fractions.pi
    designs = comparison.candidates(pi, rhos)
    x = np.column_stack([pi, *(columns[name][stratum.members] for name in balanced)])
    sampled = {name: columns[name][stratum.members] for name in studied}
    progress = partial(report_progress, "Simulating draws")
    report_progress("Computing exact variances", 0)
    precision = comparison.precision(sampled, designs, x, draws, int(seed), progress)
    report_progress("Computing the criteria", 0)
    return {
        "frame_id": basis.frame_id,
        "municipality": code,
        "year": basis.year,
        "rotation_group": basis.rotation_group,
        "strata": [
            {"address_type": kind, "addresses": len(members), "sample_size": sample_size}
            for kind, members, _, sample_size in allocation.strata
        ],
        "size": basis.design.sample.size,
        "balance": balanced,
        "draws": int(draws),
        "seed": int(seed),
        "variables": [
            {
                "variable": name,
                "total": float(columns[name].sum()),
                "designs": rows,
                "sort_gain": comparison.sort_gain(rows, pi),
            }
            for name, rows in precision.items()
        ],
        "criteria": comparison.criteria(designs),
        "notes": [finding.message for finding in findings],
        "findings": [finding.row() for finding in findings],
    }


def _checked_settings(
    studied: list[str], rhos: Sequence[float], draws: int, seed: int, decimal: str | None
) -> list[float]:
    if decimal not in (None, ".", ","):
        raise InputError(f'--decimal must be "." or ",", not "{decimal}".')
    if not studied:
        raise InputError("Name at least one variable to compare the designs on.")
    if not (isinstance(draws, Integral) and draws >= 100):
        raise InputError(f"--draws must be 100 or more for its error to mean much, not {draws}.")
    if not isinstance(seed, Integral):
        raise InputError(f"--seed must be a whole number, not {seed!r}.")
    try:
        return sorted({as_rho(rho) for rho in rhos})
    except ValueError as error:
        raise InputError(f"--{error}.") from None


def _sampled_stratum(basis: DrawBasis, municipality: str, allocation: Allocation) -> Stratum:
    for stratum in allocation.strata:
        if stratum.sample_size < len(stratum.members):
            return stratum
    reason = "is taken in full" if allocation.strata else "has no address in scope"
    raise InputError(
        f'In {basis.year}, group {basis.rotation_group} of "{municipality}" {reason}, '
        "so all designs are alike. Choose another municipality, year or design."
    )


def _read_municipality(
    connection: Connection,
    municipality: str | None,
    frame_id: int | None,
    design: DesignLike | None,
    year: int | None,
) -> tuple[DrawBasis, Stratified, Design]:
    """The strata that a draw would use, and the design that the frame was imported with."""
    frame = active_frame(connection, frame_id)
    chosen = frame.design if design is None else load_design(design)
    check_regimes(frame, chosen)
    check_fit(connection, frame, chosen)
    held = list(municipality_totals(connection, frame.frame_id))
    municipality = _known_municipality(municipality, held)
    year = _default_year(connection, chosen) if year is None else year
    group = year_group(chosen, year)
    if group is None:
        raise InputError(f"The design skips {year}. Name another year with --year.")
    basis = DrawBasis.new(connection, frame.frame_id, chosen, year, group)
    stratified = selection.ordered(selection.load(connection, basis, [municipality]), basis)
    return basis, stratified, frame.design


def _known_municipality(municipality: str | None, held: list[str]) -> str:
    if municipality is None and len(held) == 1:
        return held[0]
    if municipality is None:
        raise InputError(f"Name a municipality with --municipality. The frame has {listing(held)}.")
    if municipality not in held:
        hint = suggestion(str(municipality), held) or f" It has {listing(held)}."
        raise InputError(f'The frame has no municipality "{municipality}".{hint}')
    return municipality


def _default_year(connection: Connection, design: Design) -> int:
    """The last year drawn, else this year; or the first after it that the design surveys."""
    last = max(sampled_years(connection), default=date.today().year)
    start = max(last, design.rotation.first_year)
    return next(year for year in count(start) if design.rotation.group_of(year))


def _read_variables(
    addresses: pa.Table, names: Sequence[str], imported: Design, decimal: str | None
) -> tuple[dict[str, Floats], list[Finding]]:
    """Each named column as numbers, and notes on how any doubtful one was read."""
    variables = {}
    findings = []
    for name in dict.fromkeys(names):
        column = _kept_column_meant(name, imported)
        if column is None:
            variables[name] = addresses["dwellings"].to_numpy().astype(np.float64)
            continue
        cells = kept_column(addresses["kept"], column)
        numbers = kept_numbers(cells, column, decimal or imported.input.decimal)
        _require_every_value(addresses["address_id"], cells, numbers.values, column)
        variables[name] = numbers.values
        findings += numbers.findings
    return variables, findings


def _kept_column_meant(name: str, imported: Design) -> str | None:
    """None for the dwellings. A name is matched as a file's header is, whatever its case."""
    meanings: dict[str, str | None] = {column: column for column in imported.kept_columns}
    meanings |= {"dwellings": None, imported.columns.dwellings: None}
    known = list(meanings)
    meant = {meanings[known[place]] for place in positions_of(name, known)}
    if len(meant) == 1:
        return meant.pop()
    choices = ["dwellings", *imported.kept_columns]
    raise InputError(
        f'The frame has no column "{name}".{suggestion(name, choices)} It has '
        f"{listing(choices)}. To add one, list it under [columns] keep and import again."
    )


def _require_every_value(ids: pa.ChunkedArray, cells: pa.Array, values: Floats, name: str) -> None:
    wrong = np.flatnonzero(~(np.abs(values) < _LARGEST_VALUE))
    if not len(wrong):
        return
    cause = (
        f'A variance needs a number in "{name}" for every address of the group. There is no '
        f"usable one for {counted(len(wrong), 'address', 'addresses')}"
    )
    shown = (f"{ids[row]}: {quoted(cells[row].as_py())}" for row in wrong)
    remedy = "Choose another column, or fill this one in and import again."
    raise InputError(cause + private(f":\n  {listing(shown, 5)}\n", instead=". ") + remedy)


TABLE_2 = {
    "y1": (10, 10, 10, 15, 45, 45, 50, 50, 60, 60, 60, 65),
    "y2": (15, 45, 10, 60, 60, 50, 45, 65, 10, 50, 10, 60),
    "y3": (10, 45, 60, 15, 50, 65, 10, 50, 60, 10, 45, 60),
}
_DESIGNS = {
    "SYS": ("systematic", None),
    "CMC25": ("markov_chain", 0.25),
    "CMC50": ("markov_chain", 0.5),
    "CMC75": ("markov_chain", 0.75),
    "OPS": ("ordered_pivotal", None),
}


def compare_paper() -> PaperDocument:
    """Compute Table 3 of Chauvet (2012) from the twelve units of its Table 2.

    Returns:
        The exact design effects of five designs, for three variables and n = 2 and 4.
    """
    return {
        "population": {name: list(y) for name, y in TABLE_2.items()},
        "design_effects": [
            {
                "label": label,
                "design": design,
                "rho": rho,
                "n": n,
                "variable": name,
                "design_effect": design_effect(y, n, design, rho),
            }
            for label, (design, rho) in _DESIGNS.items()
            for n in (2, 4)
            for name, y in TABLE_2.items()
        ],
    }
