"""Run a job's steps without Prefect: each with its retries, and batches here or on Dask."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from tirage_pipeline.cancellation import raise_if_cancelled
from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.retries import Retries, retries
from tirage_pipeline.progress import report_progress
from tirage_pipeline.store.provenance import Author

T = TypeVar("T")
Arguments = dict[str, Any]


class Runner:
    def __init__(self) -> None:
        self.author = Author()
        self.retries = retries(unattended=False)

    def call(self, step: Callable[..., T], **arguments: Any) -> T:
        result = _retrying(step, arguments, self.retries)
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
            futures = [
                client.submit(_retrying, step, arguments, self.retries, pure=False)
                for arguments in calls
            ]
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


def with_progress(stage: str, results: Iterator[T], total: int) -> list[T]:
    report_progress(stage, 0, total)
    done = []
    for result in results:
        done.append(result)
        report_progress(stage, len(done), total)
    return done
