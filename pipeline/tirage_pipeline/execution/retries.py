"""Which failures are tried again, and after how long."""

import logging
import os
from typing import NamedTuple

from tirage_pipeline import cancellation
from tirage_schemas.errors import InputError, TransientError, UnreachableError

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
