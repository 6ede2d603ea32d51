"""Populations and changes of generated countries, through the public functions and a real store."""

import tempfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import tirage
from tirage.demo.country import country_years, villages
from tirage.demo.synthetic import Municipality

FIRST_YEAR = 2024
YEARS = range(FIRST_YEAR, FIRST_YEAR + 10)
# The year in the middle of the second cycle, and the last, which has no survey after it.
SETTLED, PROVISIONAL = YEARS[-3], YEARS[-1]
DESIGN = {
    "rotation": {"first_year": FIRST_YEAR},
    "small_municipalities": {"below_dwellings": 1_500, "balance_by": "region"},
}
TOWNS = [Municipality(f"{n + 1:05}", 900 + 100 * n, 2 + n / 3) for n in range(10)]
VILLAGES = 200
RESPONSE = 0.95

MOST_BIAS = 0.003
COVERAGE = (0.92, 0.98)


class Country(NamedTuple):
    db: Path
    truth: pd.DataFrame
    """The residents, with a row for each municipality and a column for each year."""
    returns: pd.DataFrame
    outcomes: pd.DataFrame

    @property
    def options(self) -> dict[str, Any]:
        shared = {"year_column": "year", "nonresponse": "by_size", "save": False}
        return shared | {"outcomes": self.outcomes, "db": self.db}


def surveyed_country(municipalities: list[Municipality], db: Path, seed: int) -> Country:
    rng = np.random.default_rng(seed)
    truth, visits = {}, []
    registers = islice(country_years(municipalities, seed), len(YEARS))
    for year, register in zip(YEARS, registers, strict=True):
        tirage.import_frame(register.drop(columns="residents"), DESIGN, db=db, seed=seed)
        tirage.draw(year, seed=seed + year, db=db, accept_changes=True)
        sample = tirage.read_current_sample(year, db=db)[["address_id"]]
        visits.append(sample.merge(register[["address_id", "residents"]]).assign(year=year))
        truth[year] = register.groupby("municipality")["residents"].sum()
    rows = pd.concat(visits, ignore_index=True)
    responded = rng.random(len(rows)) < RESPONSE
    outcomes = rows.assign(outcome=np.where(responded, "responded", "no_response"))
    return Country(db, pd.DataFrame(truth), rows[responded], outcomes)


def trials(seed: int, villages_count: int = VILLAGES) -> pd.DataFrame:
    """A row for each figure of one country, with its `truth` and its interval."""
    with tempfile.TemporaryDirectory() as folder:
        places = TOWNS + villages(villages_count, 100, seed)
        country = surveyed_country(places, Path(folder) / "store.db", seed)
        found = [*_populations(country, SETTLED), *_populations(country, PROVISIONAL)]
        return pd.concat([*found, *_changes(country)], ignore_index=True).assign(seed=seed)


def _populations(country: Country, year: int) -> Iterator[pd.DataFrame]:
    result = tirage.population(year, country.returns, "residents", **country.options)
    truth = country.truth[year]
    rows = pd.DataFrame(result["populations"]).rename(columns={"population": "figure"})
    rows["truth"] = rows["municipality"].map(truth)
    is_town = rows["method"] == "cycle"
    last_cycle = range(year - 4, year + 1)
    counts = tirage.estimate(
        last_cycle, country.returns, "residents", by="municipality", **country.options
    )
    carried = rows["municipality"].map(
        {row["domain"]: row["estimate"] for row in counts["estimates"]}
    )
    when = "middle year" if year == SETTLED else "last year"
    yield rows[is_town].assign(what=f"Towns, {when}")
    yield rows.assign(what=f"Villages, {when}", carried=carried)[~is_town]
    whole = pd.DataFrame(result["totals"][:1]).rename(columns={"population": "figure"})
    yield whole.assign(what=f"The country, {when}", truth=truth.sum())


def _changes(country: Country) -> Iterator[pd.DataFrame]:
    """Of the towns, whose plain totals estimate the mean of their years."""
    towns = [town.code for town in TOWNS]
    for back, name in ((1, "successive cycles"), (5, "cycles apart")):
        later, earlier = YEARS[-5:], YEARS[-5 - back : -back]
        result = tirage.estimate(
            later,
            country.returns,
            "residents",
            since=earlier,
            by="municipality",
            municipalities=towns,
            **country.options,
        )
        truth = country.truth[later].mean(axis=1) - country.truth[earlier].mean(axis=1)
        rows = pd.DataFrame(result["estimates"][1:])
        yield pd.DataFrame(
            {
                "what": f"Change of towns, {name}",
                "figure": rows["change"],
                "lower": rows["change_lower"],
                "upper": rows["change_upper"],
                "truth": rows["domain"].map(truth),
                "size": rows["estimate"],
            }
        )


def summarise(found: pd.DataFrame) -> pd.DataFrame:
    """A row for each kind of figure. Errors are relative to the population, even for a change."""
    size = found["size"].fillna(found["truth"])
    found = found.assign(
        size=size,
        error=found["figure"] - found["truth"],
        absolute=(found["figure"] - found["truth"]).abs() / size,
        carried=(found["carried"] - found["truth"]).abs() / size,
        covered=found["truth"].between(found["lower"] - 1e-6, found["upper"] + 1e-6),
    )
    # The figures of one country share its trend, so Monte Carlo errors come from whole countries.
    countries = found.groupby(["what", "seed"], sort=False).agg(
        {"error": "sum", "size": "sum", "absolute": "mean", "carried": "mean", "covered": "mean"}
    )
    by_kind = countries.assign(bias=countries["error"] / countries["size"]).groupby(
        "what", sort=False
    )
    summary = by_kind[["bias", "absolute", "carried", "covered"]].mean()
    return summary.join(by_kind[["bias", "covered"]].sem(), rsuffix="_error")


def misses(summary: pd.DataFrame) -> list[str]:
    """Those that chance does not explain. One total a country says too little of its coverage."""
    missed = []
    for what, row in summary.iterrows():
        if str(what).startswith("The country"):
            if abs(row["bias"]) - 2 * row["bias_error"] > MOST_BIAS:
                missed.append(f"{what}: a bias of {row['bias']:+.2%}")
            continue
        slack = 2 * row["covered_error"]
        if not COVERAGE[0] - slack <= row["covered"] <= COVERAGE[1] + slack:
            missed.append(f"{what}: a coverage of {row['covered']:.1%}")
        if row["absolute"] >= row["carried"]:
            missed.append(f"{what}: no better than the last count")
    return missed


def print_summary(summary: pd.DataFrame) -> None:
    print("\n### Populations and changes\n")
    print("| Figure | Bias, % | Mean absolute error, % | That of the last count | Coverage, % |")
    print("| --- | --- | --- | --- | --- |")
    for what, row in (100 * summary).iterrows():
        carried = "" if np.isnan(row["carried"]) else f"{row['carried']:.2f}"
        print(
            f"| {what} | {row['bias']:+.2f}±{row['bias_error']:.2f} | {row['absolute']:.2f} "
            f"| {carried} | {row['covered']:.1f}±{row['covered_error']:.1f} |"
        )
