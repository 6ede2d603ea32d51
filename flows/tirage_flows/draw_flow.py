"""The draw as a flow: load, validate, stratify, sort, select, store.

The job opens a run, takes each batch of municipalities through those six tasks, and publishes the
run. It is written in `tirage_pipeline.jobs.drawing`, and here each of its steps becomes a task.
"""

from collections.abc import Iterator, Sequence
from typing import cast

from tirage_flows.artifacts import leave_run_summary
from tirage_flows.current_run import request_of
from tirage_flows.guarded_flow import flow
from tirage_flows.parameters import Db, DesignFile
from tirage_flows.servers.connection import require_reachable_by
from tirage_flows.tasks import Sealed, TaskRunner, task
from tirage_pipeline.execution.runner import Cluster
from tirage_pipeline.jobs.drawing import run_draw
from tirage_pipeline.runs import batches
from tirage_pipeline.runs.batches import Batch, BatchSteps
from tirage_pipeline.runs.documents import DrawDocument
from tirage_pipeline.runs.draw_plan import DrawRequest
from tirage_pipeline.runs.plan import BATCH_SIZE


@flow(name="tirage-draw", run_name="draw-{year}")
def draw_flow(
    year: int,
    design: DesignFile = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    db: Db = None,
    dry_run: bool = False,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
) -> DrawDocument:
    """Draw a year's sample, and store it.

    Args:
        year: The survey year.
        design: The design file. Empty takes that of the frame's import.
        frame_id: The frame to draw from. Empty takes the design's [source], else the latest.
        seed: Empty takes a random one, which is stored.
        db: The store's path or URL.
        dry_run: Give the sizes and rates, and write nothing.
        accept_changes: Draw although something needs attention that would stop the draw.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch. The sample is the same.

    Returns:
        What `draw` returns. For a dry run or a skipped year, `run_id` is None.
    """
    return draw_year(request_of(DrawRequest, locals()))


def draw_year(request: DrawRequest) -> DrawDocument:
    require_reachable_by(request.cluster)
    document = run_draw(request, TaskRunner(), draw_batches)
    leave_run_summary(document)
    return cast(DrawDocument, document)


def draw_batches(
    runner: TaskRunner, to_draw: Sequence[Batch], cluster: Cluster
) -> Iterator[object]:
    """A batch is a task too, and is tried again as a whole after a transient fault."""
    return runner.call_each(draw_batch, {f"batch {each.name}": each for each in to_draw}, cluster)


def draw_batch(batch: Batch) -> None:
    tasks = BatchSteps(
        load=task(batches.load),
        validate=task(batches.validate),
        stratify=task(batches.stratify),
        sort=task(batches.sort),
        select=task(batches.select),
        store=task(batches.store),
    )
    tasks.draw(Sealed(batch))
