"""Where a run's seed comes from. A change of seed is never washed out, not even by a withdrawal."""

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, find_runs, run_row


def seed_lineage(predecessor: Run | None, seed: int) -> tuple[int, bool]:
    """The year's first seed, and whether the seed has changed on the way to a run with `seed`."""
    if predecessor is None:
        return seed, False
    return predecessor.first_seed, predecessor.seed_changed or predecessor.seed != seed


def last_withdrawn_draw(connection: Connection, year: int, before: int | None = None) -> Run | None:
    """The draw that a new draw of the year follows, or that run `before` followed."""
    draws = find_runs(connection, year=year, kind="draw", state="complete")
    withdrawn = [run for run in draws if run.withdrawal and (before is None or run.run_id < before)]
    return withdrawn[-1] if withdrawn else None


def seed_record(connection: Connection, run: Run) -> tuple[int, bool]:
    """What a stored run's `first_seed` and `seed_changed` must be."""
    if run.parent_run_id is not None:
        return seed_lineage(run_row(connection, run.parent_run_id), run.seed)
    return seed_lineage(last_withdrawn_draw(connection, run.year, run.run_id), run.seed)
