"""Long work says how far it is, and what each step found, to whoever listens.

It knows nothing of terminals or Prefect. A command listens to the progress, and a flow to the rest.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int | None], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)
_step_log: ContextVar[Callable[[str], None] | None] = ContextVar("step_log", default=None)


def report_progress(stage: str, done: int, total: int | None = None) -> None:
    listener = _listener.get()
    if listener:
        listener(stage, done, total)


def with_progress(stage: str, results: Iterator[T], total: int) -> Iterator[T]:
    report_progress(stage, 0, total)
    for done, result in enumerate(results, 1):
        yield result
        report_progress(stage, done, total)


def report_step(found: str) -> None:
    """Say what a step found, in counts that may go to any log."""
    log = _step_log.get()
    if log:
        log(found)


def listening(listener: Listener) -> AbstractContextManager[None]:
    return _setting(_listener, listener)


def logging_steps(log: Callable[[str], None]) -> AbstractContextManager[None]:
    return _setting(_step_log, log)


@contextmanager
def _setting(variable: ContextVar[T], value: T) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)
