"""Wait for a database without being silent, or deaf to a cancel."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context

from tirage_pipeline.execution import cancellation
from tirage_schemas.errors import TransientError
from tirage_schemas.findings import SAME_COMMAND

QUIET_SECONDS = 2.0
REMINDER_SECONDS = 60.0
# A national import holds the store for a while; others wait rather than fail.
LIMIT_SECONDS = 900.0
_PAUSE_SECONDS = 0.005
# Steps of SQLite's virtual machine: about a tenth of a second.
SQLITE_STEPS_BETWEEN_LOOKS = 5_000_000


class Wait:
    """One wait for `what`, such as "the store x.db, which another program is using"."""

    def __init__(self, what: str) -> None:
        self.what = what
        self.started = time.monotonic()
        self.next_word = self.started + QUIET_SECONDS

    def mention(self) -> None:
        """Say that we are waiting, if it is time to."""
        if time.monotonic() >= self.next_word:
            logging.getLogger("tirage").warning("Waiting for %s. Ctrl-C stops.", self.what)
            self.next_word = time.monotonic() + REMINDER_SECONDS

    def until(self, attempt: Callable[[], bool]) -> None:
        """Repeat `attempt`, which must not block, until it succeeds."""
        while not attempt():
            if time.monotonic() - self.started > LIMIT_SECONDS:
                raise TransientError(
                    f"Waited {LIMIT_SECONDS / 60:g} minutes in vain for {self.what}. "
                    "Let that end, or close it, then run " + SAME_COMMAND + " again."
                )
            self.mention()
            cancellation.sleep(_PAUSE_SECONDS)


@contextmanager
def meanwhile(look: Callable[[], None]) -> Iterator[None]:
    """Call `look` every second from another thread, around work that blocks this one."""
    done = threading.Event()

    def keep_looking() -> None:
        while not done.wait(QUIET_SECONDS / 2):
            look()

    threading.Thread(target=copy_context().run, args=[keep_looking], daemon=True).start()
    try:
        yield
    finally:
        done.set()
