"""A second version of the method stands beside the first, whose runs go on verifying."""

from dataclasses import replace

import pytest

import tirage
from tests.runs.stories import assert_store_verifies, imported
from tests.support import ONE_GROUP, join, register, sample, town
from tirage_sampling import methods

FIRST = methods.ORDERED_PIVOTAL_1
ROWS = register(100)
GROWN = join(ROWS, town("01004", [1] * 12, first=500, address_type="other"))


def ranks_from_the_next_seed(stratum, seed, *keys):
    return FIRST.selection_ranks(stratum, seed + 1, *keys)


SECOND = replace(FIRST, version=2, selection_ranks=ranks_from_the_next_seed)


def amended(db):
    return tirage.amend(2025, imported(db, GROWN, ONE_GROUP), "why", db=db)


def drawn(db):
    imported(db, ROWS, ONE_GROUP)
    return tirage.draw(2025, seed=1, db=db)


def test_each_run_is_replayed_by_the_version_that_drew_it(tmp_path, monkeypatch):
    db, before = (f"sqlite:///{tmp_path / name}" for name in ("store.db", "before.db"))
    drawn(before)
    amended_before = amended(before)
    first = drawn(db)

    monkeypatch.setattr(methods, "METHODS", [FIRST, SECOND])
    # An amendment follows the rules of the draw that it amends.
    amendment = amended(db)
    assert amendment["result_hash"] == amended_before["result_hash"]
    rerun = tirage.rerun(1, "why", frame_id=1, accept_changes=True, db=db)
    assert [run["method_version"] for run in (first, amendment, rerun)] == [1, 1, 2]
    assert rerun["seed"] == first["seed"] and sample(db, 3) != sample(db, 1)
    assert_store_verifies(db)

    monkeypatch.setattr(methods, "METHODS", [FIRST])
    assert tirage.verify(1, db=db)["verified"]
    (mismatch,) = tirage.verify(3, db=db)["mismatches"]
    assert "method version 2, which this release cannot replay" in mismatch["problem"]
    with pytest.raises(tirage.InputError, match="Upgrade Tirage"):
        tirage.amend(2025, 2, "again", db=db)
