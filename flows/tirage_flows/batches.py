"""Run a task for each batch of a run, in this process or on Dask."""

from collections.abc import Iterator
from typing import Any

from prefect import Task
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.utilities.engine import collect_task_run_inputs_sync

from tirage_flows import current_run
from tirage_flows.guarded_task import Sealed
from tirage_flows.servers.connection import is_on_a_temporary_server
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.runner import Cluster, with_progress
from tirage_pipeline.jobs.drawing import OpenedRun
from tirage_schemas.errors import InputError


def checked_cluster(db: str, workers: int | None, dask: str | None) -> Cluster:
    cluster = Cluster(db, workers, dask)
    cluster.check()
    if dask is not None and is_on_a_temporary_server():
        raise InputError(
            "Workers of another cluster need a Prefect server that they can reach. Set "
            "PREFECT_API_URL, pass --no-prefect, or use --workers N on this machine."
        )
    return cluster


def for_each_batch(task: Task[..., Any], opened: Sealed[OpenedRun], cluster: Cluster) -> list[Any]:
    """What a later task waits for. The first failure ends the flow."""
    batches = opened.content.batches
    results: Iterator[Any]
    if cluster.is_wanted and batches:
        results = _on_dask(task, opened, cluster)
    else:
        results = (task(batch, wait_for=[opened]) for batch in batches)
    return with_progress("Drawing batches", results, len(batches))


def _on_dask(task: Task[..., Any], opened: Sealed[OpenedRun], cluster: Cluster) -> Iterator[Any]:
    from prefect_dask import DaskTaskRunner

    # Told of no server, each worker would start a temporary one of its own.
    server = temporary_settings({PREFECT_API_URL: str(current_run.context().client.api_url)})
    with (
        cluster.connect() as client,
        server,
        DaskTaskRunner(address=client.scheduler.address) as dask,
    ):
        # A worker cannot know which task a result came from.
        edge = {"batch": collect_task_run_inputs_sync(opened)}
        futures = [
            dask.submit(task, {"batch": batch}, dependencies=edge)
            for batch in opened.content.batches
        ]
        for future in futures:
            future.result()
            raise_if_cancelled()
            yield future.state
