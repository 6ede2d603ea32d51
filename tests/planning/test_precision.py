import numpy as np
import pytest

import tirage
from tests.estimation.surveyed import draw_years, matrix_variance, register
from tirage_pipeline.planning.precision import run_precision
from tirage_pipeline.store import units as surveys
from tirage_pipeline.store.database import Store


def test_the_variance_and_design_effect_are_those_of_the_joint_matrix(db, monkeypatch):
    monkeypatch.setattr(surveys, "_BATCH_ROWS", 50)
    frame = register()
    [run_id] = draw_years(db, frame, [2024])
    with Store(db) as store:
        rows = run_precision(store, run_id, ["dwellings", "floors"])
    units = tirage.read_units(run_id, db=db).merge(frame[["address_id", "floors"]])
    assert len(rows) == 4
    for row in rows:
        town = units[units.municipality == row["municipality"]]
        other = town[town.address_type == "other"]
        y, size, n = other[row["variable"]], len(other), other.selected.sum()
        assert row["total"] == town[row["variable"]].sum()
        assert row["variance"] == pytest.approx(matrix_variance(y, other.pi))
        simple = size**2 * (1 - n / size) * y.var() / n
        assert row["design_effect"] == pytest.approx(row["variance"] / simple)


def test_empty_cells_are_counted_and_a_full_count_has_no_design_effect(sqlite_url):
    frame = register([("big", 200), ("tiny", 5)]).astype({"floors": float})
    frame.loc[:49, "floors"] = np.nan
    [run_id] = draw_years(sqlite_url, frame, [2024])
    result = tirage.precision(run_id, "floors", db=sqlite_url)
    big, tiny = result["municipalities"]
    assert big["missing"] > 0
    assert f"empty for {big['missing']} addresses" in result["warnings"][0]
    assert (tiny["variance"], tiny["design_effect"]) == (0, None)
    for name, message in (("floor", 'Did you mean "floors"'), ("street", "not a number")):
        with pytest.raises(tirage.InputError, match=message):
            tirage.precision(run_id, name, db=sqlite_url)
