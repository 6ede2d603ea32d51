"""Which runs rest on a run, so that it cannot be withdrawn before them."""

from collections.abc import Sequence

from tirage_pipeline.runs.moves import holding_municipalities, units_of
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.year_sample import YearSample


def with_dependants(connection: Connection, runs: Sequence[Run]) -> list[Run]:
    """Some standing runs and all that rests on them, even through others, latest first."""
    asked = {run.run_id for run in runs}
    reaches: list[tuple[Run, set[str]]] = []
    for later in standing_runs(connection):
        rests = any(_rests_on(connection, later, run, reach) for run, reach in reaches)
        if rests or later.run_id in asked:
            reaches.append((later, later.touched | _would_share_addresses(connection, later)))
    return [run for run, _ in reversed(reaches)]


def _rests_on(connection: Connection, later: Run, run: Run, reach: set[str]) -> bool:
    """`later` was published after `run`, whose withdrawal would bear on the `reach`."""
    if later.year < run.year:
        return False
    if not reach.isdisjoint(later.touched):
        return True
    if later.year == run.year:
        return run.kind == "draw" or later.parent_run_id == run.run_id
    # A draw is compared with the whole of the last survey. And an address is no longer new in the
    # next year of its group, to whichever municipality it has moved.
    if later.kind == "draw":
        return True
    same_group = later.rotation_group == run.rotation_group
    return same_group and has_changes(connection, "moved", [run.frame_id, later.frame_id])


def _would_share_addresses(connection: Connection, run: Run) -> set[str]:
    """The municipalities that have since taken in a unit of the samples that a rerun replaced."""
    if run.kind != "rerun":
        return set()
    frame_ids = [other.frame_id for other in standing_runs(connection, year=run.year)]
    if not has_changes(connection, "moved", frame_ids):
        return set()
    replaced = YearSample.read(connection, run.year, run.touched, as_of=run.just_before)
    samples = YearSample.read(connection, run.year)
    others = {key: samples[key] for key in samples.keys() - run.touched}
    holders = set()
    for municipality, sample in replaced.items():
        let_go = units_of(connection, sample.runs, municipality)
        let_go -= units_of(connection, [run], municipality)
        for old in sample.runs:
            holders |= holding_municipalities(connection, others, old.frame_id, sorted(let_go))
    return holders
