"""What a verification finds, and how its slow checks are run."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, NamedTuple

import pyarrow as pa
from pydantic import ValidationError

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.database import Connection, Store
from tirage_schemas.errors import TirageError

BATCH_ROWS = 100_000
# What an edited cell can raise: SQLite lets any column hold any type, and JSON any shape.
UNREADABLE = (
    pa.ArrowException,
    TypeError,
    ValueError,
    ArithmeticError,
    LookupError,
    AttributeError,
)


class Mismatch(NamedTuple):
    problem: str
    municipality: str | None = None
    address_type: str | None = None
    table: str | None = None
    subject: str | None = None
    """Such as "run 3"."""


class Check(NamedTuple):
    """A part of a verification that reads published rows alone, so needs no shared snapshot."""

    subject: str
    find: Callable[[Connection], Iterable[Mismatch]]


def run_checks(store: Store, checks: Sequence[Check]) -> list[Mismatch]:
    """Two threads take the checks from opposite ends, until they meet.

    Put replays first and frames last. A replay holds the interpreter's lock and hashing a frame
    mostly does not, so one of each fills two cores, where two replays would only take turns.
    """
    waiting = deque(enumerate(checks))
    found: dict[int, list[Mismatch]] = {}

    def run_next(take: Callable[[], tuple[int, Check]]) -> bool:
        try:
            place, check = take()
        except IndexError:
            return False
        # A short transaction each, so that a long verification keeps no job waiting.
        with store.read() as connection:
            found[place] = guarded(connection, check)
        return True

    def run_from_the_end() -> None:
        while run_next(waiting.pop):
            pass

    with ThreadPoolExecutor(1, "tirage-verify") as pool:
        # With the job's context, a thread that waits for the store still hears a cancel.
        helper = pool.submit(copy_context().run, run_from_the_end)
        try:
            while run_next(waiting.popleft):
                report_progress("Verifying", len(found), len(checks))
        finally:
            waiting.clear()
        helper.result()
    report_progress("Verifying", len(checks), len(checks))
    return [mismatch for place in sorted(found) for mismatch in found[place]]


def guarded(connection: Connection, check: Check) -> list[Mismatch]:
    """What a check finds. That it cannot read what is stored is a finding too."""
    found = []
    try:
        for mismatch in check.find(connection):
            found.append(mismatch)
    except UNREADABLE as error:
        found.append(unreadable(error))
    return [mismatch._replace(subject=check.subject) for mismatch in found]


def unreadable(error: Exception) -> Mismatch:
    if isinstance(error, ValidationError):
        return Mismatch("the stored design is not a valid one")
    if isinstance(error, TirageError):
        return Mismatch(f"it cannot be checked further: {error}")
    cause = str(error).partition("\n")[0]
    return Mismatch(f"it holds a value of the wrong kind ({type(error).__name__}: {cause})")


def differing(expected: Mapping[str, Any], stored: Mapping[str, Any]) -> list[str]:
    return [name for name, value in expected.items() if stored.get(name) != value]
