"""The draw and rerun jobs: plan, fill the batches, publish."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.runner import Runner, current_runner, with_progress
from tirage_pipeline.frames.importing import run_import
from tirage_pipeline.runs import pending
from tirage_pipeline.runs.draw_plan import DrawRequest, plan_draw, year_group
from tirage_pipeline.runs.previewing import preview
from tirage_pipeline.runs.rerun_plan import RerunRequest, plan_rerun
from tirage_pipeline.runs.summary import run_summary
from tirage_pipeline.store.database import Store, StoreLike, store_url
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.provenance import Author, checked_seed
from tirage_pipeline.store.records import Record
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError

BATCH_SIZE = 100_000


class Opened(NamedTuple):
    run_id: int
    batches: list[list[str]] | None
    """None where a complete run already answers the request."""


def draw(
    year: int,
    design: DesignLike | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    db: StoreLike = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> Record:
    """Draw a year's sample and store it. Returns what `tirage draw --json` prints.

    The frame is `frame_id`, else the design's `[source]`, else the latest. With no `design`, that
    of the frame's import is used. `run_id` is None for a dry run and for a skipped year.
    """
    runner, url, seed = current_runner(), store_url(db), checked_seed(seed)
    cluster = Cluster(url, workers, dask)
    runner.check_cluster(cluster)
    year, imported = int(year), None
    skipped = {"run_id": None, "year": year, "skipped": True}
    loaded = None if design is None else load_design(design)
    if loaded and year_group(loaded, year) is None:
        return skipped
    if loaded and loaded.source.is_set and frame_id is None:
        imported = run_import(runner, None, loaded, url, seed)
    chosen, its_design = runner.call(
        find_frame, db=url, frame_id=imported["frame_id"] if imported else frame_id
    )
    loaded = loaded or its_design
    if (group := year_group(loaded, year)) is None:
        return skipped
    request = DrawRequest(year, group, chosen, frame_id is not None, loaded, seed, accept_changes)
    if dry_run:
        document = preview(runner, request, cluster, batch_size)
    else:
        document = _carry_out(runner, plan_draw, request, cluster, batch_size)
    return document | {"skipped": False, "dry_run": dry_run, "imported": imported}


def rerun(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    design: DesignLike | None = None,
    db: StoreLike = None,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> Record:
    """Redraw some municipalities of a run, or all. Returns what `tirage rerun --json` prints.

    The frame, design and seed stay the run's unless they are given.
    """
    if not reason.strip() or "\0" in reason:
        raise InputError("A rerun needs a reason, in words: it goes into the run's record.")
    codes = [municipalities] if isinstance(municipalities, str) else list(municipalities or ())
    request = RerunRequest(
        int(run_id),
        reason.strip(),
        sorted({str(code).strip() for code in codes}),
        None if frame_id is None else int(frame_id),
        None if design is None else load_design(design),
        checked_seed(seed),
        accept_changes,
    )
    runner, cluster = current_runner(), Cluster(store_url(db), workers, dask)
    runner.check_cluster(cluster)
    return _carry_out(runner, plan_rerun, request, cluster, batch_size)


def _carry_out(
    runner: Runner,
    planner: Callable[..., pending.Plan | int],
    request: DrawRequest | RerunRequest,
    cluster: Cluster,
    batch_size: int,
) -> Record:
    db, author = cluster.db, runner.author
    # A run that loses to a rival is planned again, which finds the rival's result or refuses.
    while True:
        run_id, batches = runner.call(
            open_run, db=db, planner=planner, request=request, author=author, batch_size=batch_size
        )
        if batches is not None:
            calls = [{"db": db, "run_id": run_id, "municipalities": batch} for batch in batches]
            with_progress(
                "Drawing batches", runner.call_each(draw_batch, calls, cluster), len(calls)
            )
            if not runner.call(publish_run, db=db, run_id=run_id, author=author):
                continue
        return runner.call(summarise_run, db=db, run_id=run_id) | {"created": batches is not None}


def find_frame(db: str, frame_id: int | None) -> tuple[int, Design]:
    with Store(db) as store, store.read() as connection:
        frame = get_frame(connection, frame_id)
    return frame.frame_id, frame.design


def open_run(
    db: str,
    planner: Callable[..., pending.Plan | int],
    request: DrawRequest | RerunRequest,
    author: Author,
    batch_size: int,
) -> Opened:
    with Store(db) as store, store.write(lock=pending.RUNS_LOCK) as connection:
        plan = planner(connection, request)
        if isinstance(plan, int):
            return Opened(plan, None)
        run_id = pending.open_run(connection, plan, author)
        return Opened(run_id, pending.missing_batches(connection, run_id, batch_size))


def draw_batch(db: str, run_id: int, municipalities: list[str]) -> None:
    with Store(db) as store:
        pending.fill_batch(store, run_id, municipalities)


def publish_run(db: str, run_id: int, author: Author) -> bool:
    with Store(db) as store:
        return pending.publish(store, run_id, author)


def summarise_run(db: str, run_id: int) -> Record:
    with Store(db) as store, store.read() as connection:
        return run_summary(connection, run_id)
