"""A job's steps as Prefect's tasks, which tell Prefect counts and rules, and never an address."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from prefect import Task, get_run_logger
from prefect.cache_policies import NO_CACHE
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.utilities.engine import collect_task_run_inputs_sync

from tirage_flows import current_run
from tirage_flows.discretion import details_of, stand_in
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import logging_steps
from tirage_pipeline.execution.runner import MOST_RETRIES, Cluster, Retries, Runner

T = TypeVar("T")


class Sealed(Generic[T]):
    """What a task takes or gives. Prefect draws an edge along it, but cannot look inside."""

    def __init__(self, content: T) -> None:
        self.content = content


def task(
    step: Callable[..., Any], name: str | None = None, retries: Retries | None = None
) -> Task[..., Sealed[Any]]:
    """A step as a task, named after it by default. It takes and gives sealed values."""

    def run(*arguments: Any) -> Sealed[Any]:
        return _run_step(step, arguments)

    # It does the waiting too, since Prefect's own wait would not hear a cancel.
    def wait_to_retry(_task: Any, task_run: Any, state: Any) -> bool:
        return retries is not None and retries.wait_to_retry(state.data, task_run.run_count)

    name = name or step.__name__.replace("_", " ")
    return Task(
        run,
        name=name,
        task_run_name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=MOST_RETRIES if retries else 0,
        retry_delay_seconds=0,
        retry_condition_fn=wait_to_retry,
    )


def _run_step(step: Callable[..., Any], arguments: Sequence[Any]) -> Sealed[Any]:
    raise_if_cancelled()
    logger = get_run_logger()
    unsealed = [each.content if isinstance(each, Sealed) else each for each in arguments]
    try:
        with logging_steps(lambda found: logger.info("%s", found)):
            return Sealed(step(*unsealed))
    except Exception as error:
        public = stand_in(error)
    # Only the stand-in leaves a Dask worker.
    details = details_of(public) if current_run.context().detached else None
    if details:
        print(details, file=sys.stderr)
    raise public


class TaskRunner(Runner):
    """Makes each step of a job a task, which follows the one before it in the flow's graph."""

    def __init__(self) -> None:
        super().__init__(unattended=current_run.is_deployed())
        self._last: list[Any] = []

    def run_step(self, step: Callable[..., T], arguments: Sequence[Any]) -> T:
        result = task(step, retries=self.retries)(*map(Sealed, arguments), wait_for=self._last)
        self._last = [result]
        return result.content

    def call_each(
        self, step: Callable[[Any], Any], items: dict[str, Any], cluster: Cluster
    ) -> Iterator[object]:
        """A task for each item, under its name, here or on Dask. A failure ends the flow."""
        calls = [(task(step, name, self.retries), Sealed(item)) for name, item in items.items()]
        (before,) = self._last
        if cluster.is_wanted:
            results = _on_dask(calls, before, cluster)
        else:
            results = (call(item, wait_for=[before]) for call, item in calls)
        for result in results:
            self._last.append(result)
            yield result


def _on_dask(
    calls: Sequence[tuple[Task[..., Any], Sealed[Any]]], before: Sealed[Any], cluster: Cluster
) -> Iterator[Any]:
    from prefect_dask import DaskTaskRunner

    # Told of no server, each worker would start a temporary one of its own.
    server = temporary_settings({PREFECT_API_URL: str(current_run.context().client.api_url)})
    with (
        cluster.connect() as client,
        server,
        DaskTaskRunner(address=client.scheduler.address) as dask,
    ):
        # A worker cannot know which task a result came from.
        edge = {"arguments": collect_task_run_inputs_sync(before)}
        futures = [
            dask.submit(call, {"arguments": (item,)}, dependencies=edge) for call, item in calls
        ]
        for future in futures:
            future.result()
            raise_if_cancelled()
            yield future.state
