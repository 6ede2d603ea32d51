"""Returns with known answers: of a full count of twenty addresses, and of a sampled cycle."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation.surveyed import CYCLE

IDS = [f"B{number:02}" for number in range(20)]
DWELLINGS = [1, 2, 3, 4] * 5
AGES = ["0-4", "5-9", "10-39", "40+"]


class FullCount:
    """Twenty addresses of fifty dwellings, all taken, so that a figure is a plain sum."""

    def __init__(self, db):
        self.db = db
        design = {"rotation": {"groups": 1}, "sample": {"rate": 1.0}}
        register = pd.DataFrame({"address_id": IDS, "municipality": "01", "dwellings": DWELLINGS})
        tirage.import_frame(register, design, db=db, seed=1)
        tirage.draw(2027, design, db=db, seed=1)

    def estimate(self, responses, variables, **options):
        return tirage.estimate(2027, responses, variables, db=self.db, save=False, **options)

    def figures(self, responses, variables, **options):
        rows = self.estimate(responses, variables, **options)["estimates"]
        return pytest.approx([row["estimate"] for row in rows])

    def table(self, responses, by, **options):
        return tirage.table(2027, responses, by, db=self.db, save=False, **options)

    def counts(self, responses, by, **options):
        cells = self.table(responses, by, **options)["cells"]
        return [(*cell["categories"].values(), round(cell["count"], 9)) for cell in cells]


@pytest.fixture(scope="module")
def full_count(tmp_path_factory):
    return FullCount(tmp_path_factory.mktemp("count") / "store.db")


def answers(**columns):
    """A row for each address. A short list is repeated."""
    repeated = {name: (list(values) * 20)[:20] for name, values in columns.items()}
    return pd.DataFrame({"address_id": IDS, **repeated})


def households():
    """Fifty households of a hundred people."""
    rows = [
        (address_id, number, 1, number)
        for address_id, count in zip(IDS, DWELLINGS, strict=True)
        for number in range(1, count + 1)
    ]
    return pd.DataFrame(rows, columns=["address_id", "household", "households", "people"])


def people_of(sample):
    """At least one person an address. People at one address are alike in age and income."""
    rng = np.random.default_rng(5)
    sizes = 1 + rng.poisson(0.8 * sample.dwellings.to_numpy())
    address = np.repeat(np.arange(len(sample)), sizes)
    level = rng.normal(size=len(sample))[address] + rng.normal(size=len(address))
    people = sample.iloc[address][["address_id", "municipality", "district", "weight"]]
    return people.reset_index(drop=True).assign(
        person=np.arange(len(address)) - (np.cumsum(sizes) - sizes)[address] + 1,
        sex=rng.choice(["female", "male"], len(address)),
        age=np.array(AGES)[np.digitize(level, [-2.2, -1, 0.5])],
        income=np.exp(7 + level / 2).round(2),
    )


def table_of(survey, people, by, years=CYCLE, **options):
    options = {"row_id": "person", "db": survey.db, "save": False} | options
    return tirage.table(years, people, by, **options)


def cell_of(result, **categories):
    [cell] = [c for c in result["cells"] + result["margins"] if c["categories"] == categories]
    return cell
