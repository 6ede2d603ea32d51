"""The designs side by side, on one municipality of a stored frame."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from tirage_pipeline.comparison.frame import read_municipality, read_variables
from tirage_pipeline.runs.slices import DrawBasis, StratifiedMunicipality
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
) -> dict[str, Any]:
    """Compare every design on the strata and sample size that `draw` would use. Nothing is stored.

    `variables` and `balance` name dwellings or kept columns; the cube balances on pi, then on
    `balance`. Variances are those of the total over the year's rotation group. The defaults are
    the latest frame, its own design, and the last year drawn or else this year.
    """
    studied, balanced = _names(variables), _names(balance)
    rhos = _checked_settings(studied, rhos, draws, seed)
    with Store(db) as store, store.read() as connection:
        survey, town, imported = read_municipality(connection, municipality, frame_id, design, year)
    stratum = _sampled_stratum(survey, town)
    columns, notes = read_variables(town.addresses, studied + balanced, imported, decimal)

    pi = stratum.fractions.pi
    designs = comparison.candidates(pi, rhos)
    x = np.column_stack([pi, *(columns[name][stratum.members] for name in balanced)])
    sampled = {name: columns[name][stratum.members] for name in studied}
    precision = comparison.precision(sampled, designs, x, draws, int(seed))
    return {
        "frame_id": survey.frame_id,
        "municipality": town.municipality,
        "year": survey.year,
        "rotation_group": survey.rotation_group,
        "strata": [
            {"address_type": kind, "addresses": len(members), "sample_size": sample_size}
            for kind, members, _, sample_size in town.allocation.strata
        ],
        "size": survey.design.sample.size,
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
    studied: list[str], rhos: Sequence[float], draws: int, seed: int
) -> list[float]:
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


def _sampled_stratum(survey: DrawBasis, town: StratifiedMunicipality) -> Stratum:
    for stratum in town.allocation.strata:
        if stratum.sample_size < len(stratum.members):
            return stratum
    reason = "is taken in full" if town.allocation.strata else "has no address in scope"
    raise InputError(
        f'In {survey.year}, group {survey.rotation_group} of "{town.municipality}" {reason}, so '
        "all designs are alike. Choose another municipality, year or design."
    )
