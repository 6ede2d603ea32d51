"""A small census with known answers, and a plain restatement of the default variance."""

import numpy as np
import pandas as pd
import pytest

import tirage

CYCLE = range(2024, 2029)
DESIGN = {"columns": {"keep": ["floors", "street"]}, "rotation": {"first_year": 2024}}


def register(sizes=(("01004", 420), ("2A004", 260)), seed=3):
    rng, towns = np.random.default_rng(seed), []
    for code, count in sizes:
        dwellings = 1 + rng.lognormal(1.6, 1.2, count).astype(int)
        dwellings = np.minimum(dwellings, 59)
        dwellings[: count // 80] = 60  # Five large addresses in the first town: one a group.
        town = {
            "address_id": [f"{code}-{number:04}" for number in range(count)],
            "municipality": code,
            "dwellings": dwellings,
            "district": rng.choice(["north", "south"], count),
            "floors": 1 + rng.poisson(dwellings**0.5),
            "street": rng.choice(["High St", "[bold]Low St"], count),
            "people": rng.poisson(2.2 * dwellings),
            "cars": rng.poisson(0.9 * dwellings),
            "tenure": rng.choice(["owned", "rented"], count),
        }
        towns.append(pd.DataFrame(town))
    return pd.concat(towns, ignore_index=True)


def draw_years(db, frame, years=CYCLE, design=DESIGN):
    tirage.import_frame(frame, design, db=db, seed=1)
    return [tirage.draw(year, design, seed=year, db=db)["run_id"] for year in years]


def sample_of(db, frame, years=CYCLE):
    """The current samples, with the true answers."""
    sample = pd.concat([tirage.read_current_sample(year, db=db) for year in years])
    return sample.merge(frame[["address_id", "people", "cars", "tenure"]], on="address_id")


def responses_of(sample):
    return sample[["address_id", "people", "cars", "tenure"]].copy()


def anchored_variance(db, sample, y):
    """v(z) + b²·(V − v(x)) in each municipality, with V from the matrix of joint probabilities."""
    variance, sample = 0.0, sample.assign(y=y).query("pi < 1")
    for code, town in sample.groupby("municipality"):
        of_y, of_x, known = [], [], 0.0
        for run_id, stratum in town.groupby("run_id"):
            of_y += _contrasts(stratum.y, stratum.pi)
            of_x += _contrasts(stratum.dwellings, stratum.pi)
            units = tirage.read_units(run_id, code, db=db).query("address_type == 'other'")
            known += matrix_variance(units.dwellings, units.pi)
        t, u = np.array(of_y), np.array(of_x)
        variance += t @ t + (t @ u / (u @ u)) ** 2 * (known - u @ u)
    return variance


def matrix_variance(y, pi):
    pi = np.asarray(pi)
    z = np.asarray(y, float) / pi
    return z @ (tirage.joint_probabilities(pi) - np.outer(pi, pi)) @ z


def _contrasts(y, pi):
    z, root = list(y / pi), (1 - pi.iloc[0]) ** 0.5
    inner = [(2 / 3) ** 0.5 * (z[k] - (z[k - 1] + z[k + 1]) / 2) for k in range(2, len(z) - 1)]
    last = [(z[-1] - z[-2]) / 2**0.5] if len(z) > 2 else []
    return [root * value for value in (z[0] - z[1], *inner, *last)]


class Survey:
    """A store with a whole cycle, which tests may add estimates to but not draw in."""

    def __init__(self, db):
        self.db, self.frame = db, register()
        self.run_ids = draw_years(db, self.frame)
        self.sample = sample_of(db, self.frame)

    @property
    def responses(self):
        return responses_of(self.sample)

    def estimate(self, responses=None, variables="people", years=CYCLE, **options):
        responses = self.responses if responses is None else responses
        return tirage.estimate(years, responses, variables, db=self.db, **options)


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return Survey(tmp_path_factory.mktemp("survey") / "store.db")
