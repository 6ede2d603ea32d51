"""A small store with something of everything that a report or an export must show."""

import numpy as np
import pandas as pd
import sqlalchemy as sa

import tirage
from tirage_pipeline.store.database import Store

MARKUP = "<img src=x onerror=alert(1)>"
REASON = "Corrigé </script><b>twice</b> & checked"
TOWNS = {"01004": 900, "2A004": 400, "75056": 300, "Évry": 250, MARKUP: 200, "../up": 15}
STREETS = [
    "Rue de l'Église", "=1+1", "+33 1", "-2+3", "@SUM(A1)", "\t=1", "-73.98", "007",
    '<r><t>a</t></r>', 'Quai "Nord", 2\nbis', "_x0041_", "{=A1}", "https://example.org",
]  # fmt: skip
DESIGN = {
    "columns": {"keep": ["street", "weight"]},
    "strata": {"large_share_cap": 0.6},
    "rotation": {"first_year": 2027},
}


def register(towns=TOWNS):
    """75056 has so many large addresses that its rate falls to the floor."""
    rng = np.random.default_rng(1)
    codes = np.repeat(list(towns), list(towns.values()))
    rows = np.arange(len(codes))
    dwellings = rng.geometric(0.25, len(rows))
    large = rows % np.where(codes == "75056", 25, 170) == 0
    return pd.DataFrame(
        {
            "address_id": [f"{row:06}" for row in rows],
            "municipality": codes,
            "dwellings": np.where(large, 60 + rows % 40, dwellings),
            "district": [f"0{row % 3}" for row in rows],
            "street": np.resize(STREETS, len(rows)),
            "weight": (dwellings * 2 + rng.integers(0, 9, len(rows))).astype(str),
        }
    )


def fill(db):
    """Run 1 draws 2027. Run 2 redraws 01004 with another seed."""
    rows = register()
    rows.loc[len(rows)] = ["bad", "01004", -8, "01", "Rue", "1"]
    tirage.import_frame(rows, DESIGN, db=db, seed=1, skip_invalid=True)
    tirage.draw(2027, DESIGN, seed=2, db=db)
    tirage.rerun(1, REASON, municipalities=["01004"], seed=3, db=db)
    return db


def query(db, sql, **parameters):
    with Store(db) as store, store.read() as connection:
        result = connection.execute(sa.text(sql), parameters)
        return pd.DataFrame(result.all(), columns=list(result.keys()))
