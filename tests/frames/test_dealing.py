"""Municipalities are dealt and hashed a batch at a time, and none may feel its neighbours."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import tirage
from tirage_pipeline.frames import continuity


def villages(years_on):
    """Some have one address, some no district, and one a few groups of its own."""
    rng = np.random.default_rng(1)
    rows = []
    for village, size in enumerate([1, 40, 2, 25, 7, 60]):
        for number in range(years_on * (village % 2), size + years_on * (village % 3)):
            rows.append(
                {
                    "address_id": f"{number * 7 % 101}é{village}",
                    "municipality": "ébZa1é"[village] + str(village),
                    "dwellings": int(rng.choice([0, 1, 1, 2, 9, 70])),
                    "district": rng.choice([None, "north", "south"]) if village > 2 else None,
                    "rotation_group": 2 if village == 3 and number % 9 == 0 else None,
                }
            )
    return pd.DataFrame(rows)


def two_years(db, design):
    for years_on in (0, 1):
        tirage.import_frame(villages(years_on), design, db=db, seed=3)
    with closing(sqlite3.connect(db)) as store:
        tables = ("frame_municipalities", "frame_groups")
        return [sorted(store.execute(f"SELECT * FROM {table}")) for table in tables]


@pytest.mark.parametrize("balance_districts", [False, True])
def test_villages_in_one_batch_are_dealt_as_each_is_alone(tmp_path, monkeypatch, balance_districts):
    design = {"rotation": {"balance_districts": balance_districts}}
    together = two_years(tmp_path / "together.db", design)
    monkeypatch.setattr(continuity, "BATCH_ROWS", 1)
    assert two_years(tmp_path / "alone.db", design) == together
    assert len(together[0]) == 12
