"""What a verification finds, and how its slow checks are run."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import copy_context
from typing import Any, NamedTuple

import pyarrow as pa
from pydantic import ValidationError

from tirage_pipeline.progress import report_progress
from tirage_pipeline.readers.threads import in_threads
from tirage_pipeline.store.database import Connection, Store
from tirage_schemas.errors import InputError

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
# Reading, sorting and hashing let go of the interpreter's lock. The rest leaves a third no work.
_THREADS = 2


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
    """Each in a short transaction of its own, so that a long verification keeps no job waiting."""

    def run(check: Check) -> list[Mismatch]:
        with store.read() as connection:
            return guarded(connection, check)

    # With the job's context, a thread that waits for the store still hears a cancel.
    context = copy_context()
    found = []
    with in_threads(lambda check: context.copy().run(run, check), checks, _THREADS) as results:
        for done, mismatches in enumerate(results, 1):
            found += mismatches
            report_progress("Verifying", done, len(checks))
    return found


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
    if isinstance(error, InputError):
        return Mismatch(f"it cannot be checked further: {error}")
    cause = str(error).partition("\n")[0]
    return Mismatch(f"it holds a value of the wrong kind ({type(error).__name__}: {cause})")


def differing(expected: Mapping[str, Any], stored: Mapping[str, Any]) -> list[str]:
    return [name for name, value in expected.items() if stored.get(name) != value]
