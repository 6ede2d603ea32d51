"""The Dask cluster that a draw's batches run on, if any."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import Any, NamedTuple

from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.passwords import reveal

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
