"""A correction of one municipality does not read the addresses of the others."""

import pytest
import sqlalchemy as sa

import tirage
from tests.runs.stories import drawn, imported
from tests.support import ONE_GROUP, join, town


def steps_of(job):
    """SQLite's own count of its work, which no clock and no load can move."""
    steps = []

    def listen(connection):
        connection.connection.driver_connection.set_progress_handler(lambda: steps.append(1), 100)

    sa.event.listen(sa.Engine, "begin", listen)
    try:
        job()
    finally:
        sa.event.remove(sa.Engine, "begin", listen)
    return len(steps)


def work_beside(db, addresses):
    """Of each job on A, in a store whose B has so many addresses, and whose C took one from A."""
    others = join(town("B", [1] * addresses), town("C", [1] * 20))
    imported(db, join(town("A", [1] * 50), others), ONE_GROUP)
    drawn(db, 2025)
    arrivals = town("B", [1] * (addresses // 10), first=addresses)
    imported(db, join(town("A", [1] * 52), others, arrivals), ONE_GROUP)
    drawn(db, 2026)
    corrected = join(town("A", [1] * 52, first=3), town("A", [1]).assign(municipality="C"))
    imported(db, join(corrected, others, arrivals), ONE_GROUP)
    jobs = [
        lambda: tirage.amend(2026, 3, "why", ["A", "C"], db=db),
        lambda: tirage.rerun(2, "why", ["A", "C"], dry_run=True, db=db),
        lambda: tirage.rerun(2, "why", ["A", "C"], db=db),
        lambda: tirage.withdraw(run_id=4, reason="why", db=db),
    ]
    return [steps_of(job) for job in jobs]


def test_the_work_does_not_grow_with_the_other_municipalities(tmp_path):
    small = work_beside(f"sqlite:///{tmp_path / 'small.db'}", 50)
    large = work_beside(f"sqlite:///{tmp_path / 'large.db'}", 8000)
    assert min(small) > 10
    assert large == pytest.approx(small, rel=0.1)
