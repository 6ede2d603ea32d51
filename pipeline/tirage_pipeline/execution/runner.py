"""Run a job's steps: each with its retries, and batches on a Dask cluster if one is wanted."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import Any, NamedTuple, TypeVar

from tirage_pipeline.execution import cancellation
from tirage_schemas.connections import reveal
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError
from tirage_schemas.findings import SAME_COMMAND, option, private

ATTENDED_DELAYS = (1.0, 2.0, 5.0, 10.0, 20.0)
UNATTENDED_DELAYS = (5.0, 30.0, 120.0, 600.0, 1800.0)
MOST_RETRIES = 50
_WAIT_SECONDS = 30
LOCAL_WORKERS = "use " + option("workers") + " N on this machine."

T = TypeVar("T")


class Retries(NamedTuple):
    """Which failures are tried again, and after how long."""

    delays: tuple[float, ...]
    """Seconds before each further attempt."""
    waits_for_server: bool
    """A database that does not answer at first is more often a wrong URL than a restart."""

    def wait_to_retry(self, error: BaseException | None, attempt: int) -> bool:
        """Whether to try again after this failed attempt. If so, it returns when it is time."""
        if not isinstance(error, TransientError) or attempt > len(self.delays):
            return False
        if isinstance(error, UnreachableError) and attempt == 1 and not self.waits_for_server:
            return False
        delay = self.delays[attempt - 1]
        logging.getLogger("tirage").warning("Trying again in %g s. %s", delay, error.text)
        cancellation.sleep(delay)
        return True

    def run(self, step: Callable[..., T], *arguments: Any) -> T:
        attempt = 1
        while True:
            cancellation.raise_if_cancelled()
            try:
                return step(*arguments)
            except Exception as error:
                if not self.wait_to_retry(error, attempt):
                    raise
            attempt += 1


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


class Cluster(NamedTuple):
    """The Dask cluster that a draw's batches run on, if any."""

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
            raise InputError(
                "Give "
                + option("workers")
                + " for a local cluster or "
                + option("dask")
                + " for an existing one."
            )
        if self.workers is not None and self.workers < 1:
            raise InputError(option("workers") + f" must be 1 or more, not {self.workers}.")
        if self.address is not None and self.db.startswith("sqlite"):
            raise InputError(
                "Workers of another cluster cannot share a SQLite file. Keep the store in "
                "PostgreSQL (" + option("db") + "), or " + LOCAL_WORKERS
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
                    f"No Dask scheduler with a worker answers at {address}"
                    + private(f": {error}", instead="")
                    + ". Start them, or "
                    + LOCAL_WORKERS
                ) from None
            try:
                yield client
            except distributed.KilledWorker:
                raise TirageError(
                    "A batch killed every worker that took it, probably for lack of memory. "
                    "Run " + SAME_COMMAND + " again with a smaller " + option("batch_size") + "."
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


class Runner:
    """Calls the steps of one job. A flow has a runner of its own, which makes each call a task."""

    def __init__(self, unattended: bool = False) -> None:
        self.retries = retries(unattended)

    def call(self, step: Callable[..., T], *arguments: Any) -> T:
        result = self.run_step(step, arguments)
        # The store has answered, so from here on silence means a restart.
        self.retries = self.retries._replace(waits_for_server=True)
        return result

    def run_step(self, step: Callable[..., T], arguments: Sequence[Any]) -> T:
        return self.retries.run(step, *arguments)
