"""Once a signal or a cancel has arrived, nothing is published.

Python raises a signal's exception wherever the program happens to be, and drops it if that is a
garbage-collection callback. So the signal is also remembered, and looked for before each commit.
"""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from types import FrameType
from typing import Any
from weakref import WeakKeyDictionary

_SECONDS_BETWEEN_QUESTIONS = 2.0
_NAP_SECONDS = 0.1


class Cancelled(KeyboardInterrupt):
    """The job was told to stop. Like Ctrl-C, it passes through `except Exception`."""


@dataclass
class Job:
    """What has happened to the job that is running."""

    signal_number: int | None = None
    cancelled: bool = False
    stored: list[str] = field(default_factory=list)
    """What it has committed, such as "frame 3"."""
    is_cancelled_elsewhere: Callable[[], bool] | None = None
    """Asks whoever else can cancel the job."""
    asked_at: float = 0.0
    is_committing: bool = False
    promised: WeakKeyDictionary[Any, str] = field(default_factory=WeakKeyDictionary)

    @property
    def must_stop(self) -> bool:
        return self.cancelled or self.signal_number is not None

    def what_was_stored(self) -> str:
        if self.stored:
            return f"Stored before the stop: {', '.join(self.stored)}. Nothing else was published."
        return "Nothing was published."


_job: ContextVar[Job | None] = ContextVar("job", default=None)


@contextmanager
def cancellable() -> Iterator[Job]:
    """Remember the signals that arrive within. It nests, and `@cancellable()` decorates a job."""
    outer = _job.get()
    job = outer or Job()
    with ExitStack() as stack:
        stack.callback(_job.reset, _job.set(job))
        if threading.current_thread() is threading.main_thread():
            stack.enter_context(_remembering_signals(job))
        try:
            yield job
            if outer is None and job.signal_number is not None:
                raise Cancelled
        except KeyboardInterrupt as stop:
            if outer is None:
                stop.add_note(job.what_was_stored())
            raise


def raise_if_cancelled() -> None:
    """Raise `Cancelled` if the job was told to stop. Cheap enough for a loop that waits."""
    job = _job.get()
    if job is None:
        return
    is_time_to_ask = time.monotonic() - job.asked_at >= _SECONDS_BETWEEN_QUESTIONS
    if job.is_cancelled_elsewhere and is_time_to_ask and not job.must_stop:
        job.cancelled = job.is_cancelled_elsewhere()
        job.asked_at = time.monotonic()
    if job.must_stop:
        raise Cancelled


def sleep(seconds: float) -> None:
    """Like `time.sleep`, but a cancel ends it."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        raise_if_cancelled()
        time.sleep(min(seconds, _NAP_SECONDS))


def will_store(transaction: object, what: str) -> None:
    """Name what a transaction publishes, such as "run 4", for the message of a job that stops."""
    job = _job.get()
    if job is not None:
        job.promised[transaction] = what


@contextmanager
def committing(transaction: object) -> Iterator[None]:
    """Around a commit: refuse it after a cancel, and hold back a signal until its end is known."""
    job = _job.get() or Job()
    job.asked_at = 0.0
    job.is_committing = True
    try:
        raise_if_cancelled()
        yield
        if transaction in job.promised:
            job.stored.append(job.promised.pop(transaction))
    finally:
        job.is_committing = False
    if job.must_stop:
        raise Cancelled


class _Handler:
    """Remembers a signal, then does what the handler before it did."""

    def __init__(self, job: Job, before: Callable[[int, FrameType | None], Any]) -> None:
        self.job = job
        self.before = before

    def __call__(self, number: int, frame: FrameType | None) -> None:
        is_first = self.job.signal_number is None
        self.job.signal_number = number
        # A second signal is never held back, so that a commit that hangs can be left.
        if not (self.job.is_committing and is_first):
            self.before(number, frame)


@contextmanager
def _remembering_signals(job: Job) -> Iterator[None]:
    report_unraisable = sys.unraisablehook

    def hide_dropped_signal(unraisable: Any) -> None:
        if isinstance(unraisable.exc_value, Exception | GeneratorExit):
            report_unraisable(unraisable)
        elif job.signal_number is None:
            # A library has put its own handler in the place of ours, as Prefect does for SIGTERM.
            job.signal_number = signal.SIGTERM

    with ExitStack() as stack:
        for number in stopping_signals():
            before = signal.getsignal(number)
            # A signal that is ignored, or that kills the process outright, cannot be dropped.
            if callable(before) and not isinstance(before, _Handler):
                signal.signal(number, _Handler(job, before))
                stack.callback(signal.signal, number, before)
        sys.unraisablehook = hide_dropped_signal
        stack.callback(setattr, sys, "unraisablehook", report_unraisable)
        yield


def stopping_signals() -> list[signal.Signals]:
    names = ("SIGINT", "SIGTERM", "SIGHUP")
    return [getattr(signal, name) for name in names if hasattr(signal, name)]
