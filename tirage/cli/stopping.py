"""A command that is stopped says what it did and did not store, and exits as shells expect."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from tirage.cli.output import print_error
from tirage_pipeline.cancellation import Cancelled, Job, cancellable, stopping_signals


@contextmanager
def reporting_a_stop() -> Iterator[None]:
    job = Job()
    try:
        with _raising_on_signals(), cancellable() as job:
            yield
    except BaseException as ending:
        # Typer turns Ctrl-C into an exit, and a library may turn it into an error of its own.
        if not job.must_stop and not isinstance(ending, KeyboardInterrupt):
            raise
        number = job.signal_number or signal.SIGINT
        cause = "Cancelled in Prefect" if job.cancelled else f"Stopped by {_name(number)}"
        print_error(f"{cause}. {job.what_was_stored()}")
        sys.exit(128 + number)


@contextmanager
def leaving_promptly() -> Iterator[None]:
    """At exit, Prefect would spend minutes on the reports for a server that has gone."""
    try:
        yield
    except SystemExit as ending:
        connection = sys.modules.get("tirage_flows.servers.connection")
        if connection is None or not connection.gave_up.is_set():
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(ending.code or 0))


def _name(number: int) -> str:
    return "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name


@contextmanager
def _raising_on_signals() -> Iterator[None]:
    """By default, SIGTERM and SIGHUP end the process without a word."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in stopping_signals():
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, _raise_cancelled)
                    stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _raise_cancelled(_number: int, _frame: FrameType | None) -> None:
    raise Cancelled
