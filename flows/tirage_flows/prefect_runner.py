"""Run a job's steps as Prefect tasks."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.context import FlowRunContext
from prefect.runtime import flow_run
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.utilities.annotations import quote

from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.runner import Arguments, Runner, announce_retry
from tirage_pipeline.store.provenance import Author
from tirage_schemas.errors import InputError

T = TypeVar("T")


class PrefectRunner(Runner):
    def __init__(self, operator: str | None = None) -> None:
        started_by_deployment = _context().flow_run.deployment_id
        super().__init__(Author(operator, flow_run.id), unattended=bool(started_by_deployment))

    def check_cluster(self, cluster: Cluster) -> None:
        super().check_cluster(cluster)
        if cluster.address is not None and not PREFECT_API_URL.value():
            raise InputError(
                "Workers of another cluster need a Prefect server that they can reach. Set "
                "PREFECT_API_URL, pass --no-prefect, or use --workers N on this machine."
            )

    def _call(self, step: Callable[..., T], arguments: Arguments) -> T:
        # Quoting keeps Prefect from walking through, and copying, a DataFrame or a design.
        return self._task(step)(**{name: quote(value) for name, value in arguments.items()})

    def _call_on_dask(
        self, step: Callable[..., T], calls: Sequence[Arguments], client: Any
    ) -> Iterator[T]:
        from prefect_dask import DaskTaskRunner

        task = self._task(step)
        # Told of no server, each worker would start a temporary one of its own.
        server = temporary_settings({PREFECT_API_URL: str(_context().client.api_url)})
        with server, DaskTaskRunner(address=client.scheduler.address) as dask:
            futures = [dask.submit(task, arguments) for arguments in calls]
            yield from (future.result() for future in futures)

    def _task(self, step: Callable[..., T]) -> Any:
        policy = self.retries

        def is_transient(_task: Any, task_run: Any, state: Any) -> bool:
            error = state.data if isinstance(state.data, BaseException) else None
            if allowed := policy.allow(error, task_run.run_count):
                announce_retry(error, policy.delays[task_run.run_count - 1])
            return allowed

        return Task(
            step,
            name=step.__name__.replace("_", "-"),
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(policy.delays),
            retry_delay_seconds=list(policy.delays) or None,
            retry_condition_fn=is_transient,
        )


def _context() -> Any:
    return FlowRunContext.get()
