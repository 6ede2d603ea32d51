"""Run a job's steps. This runner needs no Prefect; within a flow, another takes its place."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from tirage_pipeline.cancellation import raise_if_cancelled
from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.retries import Retries, retries
from tirage_pipeline.progress import report_progress
from tirage_pipeline.store.provenance import Author

T = TypeVar("T")
Arguments = dict[str, Any]


class Runner:
    def __init__(self, author: Author | None = None, unattended: bool = False) -> None:
        self.author = author or Author()
        self.retries = retries(unattended)

    def call(self, step: Callable[..., T], **arguments: Any) -> T:
        result = self._call(step, arguments)
        # The store has answered, so from here on silence means a restart.
        self.retries = self.retries._replace(waits_for_server=True)
        return result

    def call_each(
        self, step: Callable[..., T], calls: Sequence[Arguments], cluster: Cluster
    ) -> Iterator[T]:
        """The results in order. The first failure ends the job."""
        if not (cluster.is_wanted and calls):
            yield from (self.call(step, **arguments) for arguments in calls)
            return
        with cluster.connect() as client:
            yield from self._call_on_dask(step, calls, client)

    def check_cluster(self, cluster: Cluster) -> None:
        cluster.check()

    def _call(self, step: Callable[..., T], arguments: Arguments) -> T:
        return _retrying(step, arguments, self.retries)

    def _call_on_dask(
        self, step: Callable[..., T], calls: Sequence[Arguments], client: Any
    ) -> Iterator[T]:
        futures = [client.submit(_retrying, step, call, self.retries, pure=False) for call in calls]
        yield from (future.result() for future in futures)


def _retrying(step: Callable[..., T], arguments: Arguments, policy: Retries) -> T:
    attempt = 1
    while True:
        raise_if_cancelled()
        try:
            return step(**arguments)
        except Exception as error:
            if not policy.wait_to_retry(error, attempt):
                raise
        attempt += 1


def announce_retry(error: BaseException | None, delay: float) -> None:
    logging.getLogger("tirage").warning("Trying again in %g s. %s", delay, error)


def with_progress(stage: str, results: Iterator[T], total: int) -> list[T]:
    report_progress(stage, 0, total)
    done = []
    for result in results:
        done.append(result)
        report_progress(stage, len(done), total)
    return done


_runner: ContextVar[Runner | None] = ContextVar("runner", default=None)


def current_runner() -> Runner:
    return _runner.get() or Runner()


@contextmanager
def using(runner: Runner) -> Iterator[None]:
    token = _runner.set(runner)
    try:
        yield
    finally:
        _runner.reset(token)
