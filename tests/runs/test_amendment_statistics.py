"""An amended sample against the enumeration of its design, over many copies of one municipality."""

import shutil
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.runs.stories import drawn, imported, without
from tests.sampling.enumeration import joint_of, pivotal_design, plausible
from tests.support import ONE_GROUP, sample, sql
from tirage_pipeline.runs import amendment

COPIES = 160
DESIGN = ONE_GROUP | {"sample": {"rate": 0.5, "size": "dwellings"}}
# The draw and the additions have one shape, so that shared random numbers would show at once.
DWELLINGS = [3, 3, 2, 2]
PI = [Fraction(2 * dwellings, sum(DWELLINGS)) for dwellings in DWELLINGS]
DRAWN, ADDED = range(4), range(4, 8)
DEMOLISHED = (1, 3)
PEOPLE = [7, 0, 5, 0, 9, 3, 4, 2]
OUTCOMES = {
    (*first, *(4 + unit for unit in second)): p * q
    for (first, p), (second, q) in product(pivotal_design(PI).items(), repeat=2)
}


def addresses(numbers):
    rows = [
        (f"{copy:03}-{number}", f"{copy:03}", DWELLINGS[number % 4], "other")
        for copy in range(COPIES)
        for number in numbers
    ]
    return pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings", "address_type"])


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    """A store whose second frame lacks only the demolished addresses that the sample revealed."""
    path = tmp_path_factory.mktemp("copies") / "store.db"
    db = f"sqlite:///{path}"
    imported(db, addresses(DRAWN), DESIGN)
    drawn(db, 2025)
    revealed = [key for key in sample(db, 1) if int(key[-1]) in DEMOLISHED]
    imported(db, without(addresses([*DRAWN, *ADDED]), revealed), DESIGN)
    return path


def amend_copy(path, folder):
    db = f"sqlite:///{shutil.copy(path, folder)}"
    tirage.amend(2025, 2, "fieldwork", accept_changes=True, db=db)
    return db


@pytest.fixture(scope="module")
def amended(corrected, tmp_path_factory):
    return amend_copy(corrected, tmp_path_factory.mktemp("amended"))


def outcomes(db):
    """Each copy's selected units, struck or not."""
    found = defaultdict(list)
    for municipality, key in sql(db, "SELECT municipality, address_id FROM v_sample ORDER BY 2"):
        found[municipality].append(int(key[-1]))
    return {municipality: tuple(numbers) for municipality, numbers in found.items()}


def follows_the_design(db):
    counts = Counter(outcomes(db).values())
    found = np.array([counts[outcome] for outcome in OUTCOMES])
    chances = [float(chance) for chance in OUTCOMES.values()]
    return counts.keys() <= OUTCOMES.keys() and plausible(found, chances, COPIES)


def test_the_stored_probabilities_are_those_of_the_enumeration(amended):
    joint = joint_of(OUTCOMES, 8)
    for key, pi in sql(amended, "SELECT address_id, pi FROM v_units"):
        assert pi == pytest.approx(float(joint[int(key[-1])][int(key[-1])]), abs=1e-12)
    pairs = sql(amended, "SELECT address_k, address_l, pi_kl FROM v_joint_probabilities")
    assert len(pairs) == 2 * COPIES
    for first, second, pi_kl in pairs:
        assert pi_kl == pytest.approx(float(joint[int(first[-1])][int(second[-1])]), abs=1e-12)


def test_the_draw_and_its_additions_are_independent(amended):
    assert follows_the_design(amended)


def test_additions_drawn_with_the_draws_own_numbers_would_fail_that(
    corrected, tmp_path, monkeypatch
):
    monkeypatch.setattr(amendment, "additions_seed", lambda seed, link: seed)
    assert not follows_the_design(amend_copy(corrected, tmp_path))


def test_the_total_is_unbiased_when_only_the_sample_reveals_the_losses(amended):
    field = tirage.read_current_sample(2025, db=amended)
    numbers = field["address_id"].str[-1].astype(int)
    assert set(numbers).isdisjoint(DEMOLISHED)
    responses = field[["address_id"]].assign(people=[PEOPLE[number] for number in numbers])
    result = tirage.estimate(2025, responses, "people", by="municipality", save=False, db=amended)
    totals = {row["municipality"]: row["estimate"] for row in result["estimates"]}
    by_outcome = {outcome: totals[key] for key, outcome in outcomes(amended).items()}
    mean = sum(float(chance) * by_outcome[outcome] for outcome, chance in OUTCOMES.items())
    assert mean == pytest.approx(sum(PEOPLE), rel=1e-12)
    assert len({round(total, 6) for total in by_outcome.values()}) > 5


def test_each_link_of_a_chain_has_numbers_of_its_own():
    seeds = [1, *(amendment.additions_seed(1, link) for link in (1, 2, 3))]
    assert all(first != second for first, second in combinations(seeds, 2))
    # Stored amendments replay with it: mend the code, never this number.
    assert seeds[1] == 563456793887358684
