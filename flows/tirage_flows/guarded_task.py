"""`@task`: Prefect's task, which tells Prefect counts and rules, and never an address."""

import functools
import sys
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, Protocol, TypeVar

import prefect
from prefect.cache_policies import NO_CACHE

from tirage_flows import current_run
from tirage_flows.discretion import details_of, stand_in
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.runner import MOST_RETRIES, retries

P = ParamSpec("P")
R = TypeVar("R")
RetryRule = Callable[[Any, Any, Any], bool]


class Sealed(Generic[R]):
    """A task's result. Prefect draws an edge to the task that takes it, but cannot look inside."""

    def __init__(self, content: R) -> None:
        self.content = content


class Findings(Protocol):
    @property
    def found(self) -> str: ...


F = TypeVar("F", bound=Findings)


def logged(result: F) -> Sealed[F]:
    prefect.get_run_logger().info("%s", result.found)
    return Sealed(result)


def task(
    name: str, run_name: str | None = None, retry: RetryRule | None = None
) -> Callable[[Callable[P, R]], prefect.Task[P, R]]:
    def decorate(function: Callable[P, R]) -> prefect.Task[P, R]:
        @functools.wraps(function)
        def run(*arguments: P.args, **keywords: P.kwargs) -> R:
            return _run_step(function, arguments, keywords)

        return prefect.Task(
            run,
            name=name,
            task_run_name=run_name or name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=MOST_RETRIES if retry else 0,
            retry_delay_seconds=0,
            retry_condition_fn=retry,
        )

    return decorate


def _run_step(function: Callable[..., R], arguments: Any, keywords: Any) -> R:
    raise_if_cancelled()
    try:
        return function(*arguments, **keywords)
    except Exception as error:
        public = stand_in(error)
    # Only the stand-in leaves a Dask worker.
    details = details_of(public) if current_run.context().detached else None
    if details:
        print(details, file=sys.stderr)
    raise public


# The rules do the waiting too, since Prefect's own wait would not hear a cancel.
def after_transient_fault(_task: Any, task_run: Any, state: Any) -> bool:
    policy = retries(current_run.is_deployed())._replace(waits_for_server=True)
    return policy.wait_to_retry(state.data, task_run.run_count)


def after_transient_fault_at_first_contact(_task: Any, task_run: Any, state: Any) -> bool:
    """For a task that may be the first to try the store's URL, which may simply be wrong."""
    return retries(current_run.is_deployed()).wait_to_retry(state.data, task_run.run_count)
