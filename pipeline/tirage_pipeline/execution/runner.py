"""Which failures are tried again, and after how long.

The Dask cluster that a draw's batches run on, if any.

Run a job's steps without Prefect: each with its retries, and batches here or on Dask.
"""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import Any, NamedTuple, TypeVar

from tirage_pipeline.execution import cancellation
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import report_progress
from tirage_schemas.connections import reveal
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError

ATTENDED_DELAYS = (1.0, 2.0, 5.0, 10.0, 20.0)
UNATTENDED_DELAYS = (5.0, 30.0, 120.0, 600.0, 1800.0)
MOST_RETRIES = 50


class Retries(NamedTuple):
    delays: tuple[float, ...]
    """Seconds before each further attempt."""
    waits_for_server: bool
    """A database that does not answer at first is more often a wrong URL than a restart."""

    def allow(self, error: BaseException | None, attempt: int) -> bool:
        if isinstance(error, UnreachableError) and attempt == 1 and not self.waits_for_server:
            return False
        return isinstance(error, TransientError) and attempt <= len(self.delays)

    def wait_to_retry(self, error: BaseException | None, attempt: int) -> bool:
        """Whether to try again after this failed attempt. If so, it returns when it is time."""
        if not self.allow(error, attempt):
            return False
        delay = self.delays[attempt - 1]
        logging.getLogger("tirage").warning("Trying again in %g s. %s", delay, error)
        cancellation.sleep(delay)
        return True


def retries(unattended: bool) -> Retries:
    text = os.environ.get("TIRAGE_RETRY_DELAYS")
    if text is None:
        return Retries(UNATTENDED_DELAYS if unattended else ATTENDED_DELAYS, unattended)
    try:
        delays = tuple(float(part) for part in text.split(",") if part.strip())
    except ValueError:
        delays = (-1.0,)
    if len(delays) > MOST_RETRIES or not all(0 <= delay <= 86_400 for delay in delays):
        raise InputError(f'TIRAGE_RETRY_DELAYS must be seconds such as "5,30,120", not "{text}".')
    return Retries(delays, unattended)


_WAIT_SECONDS = 30


class Cluster(NamedTuple):
    db: str
    workers: int | None = None
    """The size of a local cluster to start."""
    address: str | None = None
    """The scheduler of an existing cluster."""

    @property
    def is_wanted(self) -> bool:
        return self.workers is not None or self.address is not None

    def check(self) -> None:
        if self.workers is not None and self.address is not None:
            raise InputError("Give --workers for a local cluster or --dask for an existing one.")
        if self.workers is not None and self.workers < 1:
            raise InputError(f"--workers must be 1 or more, not {self.workers}.")
        if self.address is not None and self.db.startswith("sqlite"):
            raise InputError(
                "Workers of another cluster cannot share a SQLite file. Keep the store in "
                "PostgreSQL (--db), or use --workers N on this machine."
            )
        if self.is_wanted and not find_spec("prefect_dask"):
            raise InputError("Dask is not installed. Run: pip install 'tirage[dask]'")

    @contextmanager
    def connect(self) -> Iterator[Any]:
        """A Dask client, on a cluster that has a worker."""
        import distributed

        with ExitStack() as stack:
            address = self.address or stack.enter_context(self._local()).scheduler_address
            try:
                client = distributed.Client(address, timeout=_WAIT_SECONDS, set_as_default=False)
                stack.enter_context(client).wait_for_workers(1, timeout=_WAIT_SECONDS)
            except (OSError, ValueError) as error:
                raise InputError(
                    f"No Dask scheduler with a worker answers at {address}: {error}. Start them, "
                    "or use --workers N on this machine."
                ) from None
            try:
                yield client
            except distributed.KilledWorker:
                raise TirageError(
                    "A batch killed every worker that took it, probably for lack of memory. "
                    "Run the same command again with a smaller --batch-size."
                ) from None

    def _local(self) -> Any:
        from distributed import LocalCluster

        return LocalCluster(
            n_workers=self.workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
            # Tasks carry the URL without its password, which a worker finds here.
            env={"TIRAGE_DB": reveal(self.db)},
        )


T = TypeVar("T")
Arguments = dict[str, Any]


class Runner:
    def __init__(self) -> None:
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
