"""The designs side by side, on one municipality of a stored frame."""

from collections.abc import Sequence
from functools import partial
from numbers import Integral

import numpy as np

from tirage_pipeline.comparison.documents import ComparisonDocument
from tirage_pipeline.comparison.frame import read_municipality, read_variables
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.runs.selection import DrawBasis, StratifiedMunicipality
from tirage_pipeline.store.database import Store, StoreLike
from tirage_sampling.census import Stratum
from tirage_sampling.designs import comparison
from tirage_sampling.designs.markov import as_rho
from tirage_schemas.design_file import DesignLike
from tirage_schemas.errors import InputError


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
    studied = _names(variables)
    balanced = _names(balance)
    rhos = _checked_settings(studied, rhos, draws, seed, decimal)
    with Store(db) as store, store.read() as connection:
        basis, stratified, imported = read_municipality(
            connection, municipality, frame_id, design, year
        )
    stratum = _sampled_stratum(basis, stratified)
    columns, notes = read_variables(stratified.addresses, studied + balanced, imported, decimal)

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
        "municipality": stratified.municipality,
        "year": basis.year,
        "rotation_group": basis.rotation_group,
        "strata": [
            {"address_type": kind, "addresses": len(members), "sample_size": sample_size}
            for kind, members, _, sample_size in stratified.allocation.strata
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
        "notes": notes,
    }


def _names(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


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


def _sampled_stratum(basis: DrawBasis, stratified: StratifiedMunicipality) -> Stratum:
    for stratum in stratified.allocation.strata:
        if stratum.sample_size < len(stratum.members):
            return stratum
    reason = "is taken in full" if stratified.allocation.strata else "has no address in scope"
    raise InputError(
        f'In {basis.year}, group {basis.rotation_group} of "{stratified.municipality}" {reason}, '
        "so all designs are alike. Choose another municipality, year or design."
    )
