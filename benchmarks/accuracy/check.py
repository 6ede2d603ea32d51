"""Run one simulated history through a real store, and compare with the benchmark's fast path."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import tirage
from benchmarks.accuracy.cases import TOTAL, WHOLE, Case, Fieldwork
from benchmarks.accuracy.histories import CYCLE, GROUPS, YEARS, Histories, Scenario
from benchmarks.accuracy.simulation import Census
from tirage_pipeline.estimation.request import DEFAULT_MIN_CELL, STOP

FIRST_YEAR = 2024


def largest_difference(
    register: pd.DataFrame, variables: list[str], scenario: Scenario, cases: list[Case], seed: int
) -> float:
    """The largest relative difference in any π, or in any total or its standard error.

    The store deals the groups and draws the samples. The fast path is given those two outcomes,
    and works out all the rest by itself.
    """
    rng = np.random.default_rng(seed)
    histories = Histories(register, scenario, 1, rng)
    ids = np.array([f"{number:07}" for number in range(len(histories.row))], dtype=object)
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder) / "store.db"
        _run_years(histories, ids, db, seed)
        census = Census(histories, rng)
        stored = pd.concat(tirage.read_current_sample(FIRST_YEAR + year, db=db) for year in CYCLE)
        pi = stored.set_index("address_id").pi.reindex(ids[census.address]).to_numpy()
        census.selected = ~np.isnan(pi)
        differences = [
            np.abs(pi / census.pi - 1)[census.selected].max(),
            abs(len(stored) / census.pi.sum() - 1),
        ]
        fieldwork = Fieldwork(census, register, variables, rng)
        for case in cases:
            if case.domains == WHOLE and case.statistic == TOTAL:
                differences.append(_difference(fieldwork, case, ids, db))
    return float(np.max(differences))


def _run_years(histories: Histories, ids: np.ndarray, db: Path, seed: int) -> None:
    """Import and draw each year, and give `histories` the groups that the store dealt."""
    recommended = histories.scenario.recommended_keys
    design = {
        "rotation": {"first_year": FIRST_YEAR, "balance_districts": recommended},
        "strata": {"take_oversized": recommended},
    }
    addresses = pd.DataFrame(
        {
            "address_id": ids,
            "municipality": [f"m{number:04}" for number in histories.municipality],
            "district": [f"d{number:05}" for number in histories.district],
            "dwellings": histories.dwellings,
        }
    )
    for year in range(YEARS):
        if year == 0 or histories.scenario.built:
            frame = tirage.import_frame(addresses[histories.listed(year)], design, db=db, seed=seed)
            _take_groups(histories, db, frame["frame_id"])
        elif year < GROUPS:
            continue  # On a fixed register, the first cycle changes nothing.
        tirage.draw(FIRST_YEAR + year, design, seed=seed + year, db=db, accept_changes=True)


def _take_groups(histories: Histories, db: Path, frame_id: int | None) -> None:
    assert frame_id is not None
    group = histories.group.copy()
    rows = tirage.read_frame(frame_id, db=db)
    group[rows["address_id"].astype(int)] = rows["rotation_group"] - 1
    histories.set_groups(group)


def _difference(fieldwork: Fieldwork, case: Case, ids: np.ndarray, db: Path) -> float:
    years = case.spans()[-1]
    samples, weighting = fieldwork.weigh(case, years)
    address = samples.address[weighting.responded]
    stands = fieldwork.stands[address]
    values = {f"y{n}": y[address] * stands for n, y in enumerate(fieldwork.returned.values())}
    outcome = np.where(fieldwork.stands[samples.address], "responded", "out_of_scope")
    outcome = np.where(weighting.responded, outcome, "no_response")
    responses = pd.DataFrame({"address_id": ids[address], **values})[stands]
    outcomes = pd.DataFrame({"address_id": ids[samples.address], "outcome": outcome})
    if fieldwork.households and case.by_dwelling:
        responses = fieldwork.households.returns(ids).rename(columns={"people": "y0"})
        outcomes = fieldwork.households.outcomes(ids, samples.address)
    result = tirage.estimate(
        [FIRST_YEAR + year for year in years],
        responses,
        list(values),
        outcomes=outcomes,
        outcome_id="flat" if case.by_dwelling else None,
        calibrate_on=None if case.on_addresses else "dwellings",
        method=case.method,
        nonresponse=case.nonresponse or STOP,
        reference=case.reference,
        min_cell=case.min_cell if case.reference else DEFAULT_MIN_CELL,
        db=db,
        save=False,
    )
    differences = []
    for row, y in zip(result["estimates"], values.values(), strict=True):
        found = fieldwork.total(weighting, y, np.zeros(len(y), dtype=np.int64), 1)
        fast = np.array([found.estimate[0], found.standard_error[0]])
        public = np.array([row["estimate"], row["standard_error"]])
        differences.append(np.max(np.abs(public - fast) / np.maximum(fast, 1e-6 * fast[0])))
    return float(np.max(differences))
