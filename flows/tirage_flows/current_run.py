"""The flow run in progress: who started it, its name, its log, and whether it was cancelled."""

import logging
import os
import socket
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import httpx
from prefect import get_run_logger
from prefect.context import FlowRunContext
from prefect.exceptions import MissingContextError
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

from tirage_flows.discretion import public_text
from tirage_flows.servers.connection import ask
from tirage_pipeline.plans import Request
from tirage_pipeline.store.provenance import Author
from tirage_schemas.errors import TirageError
from tirage_schemas.findings import Text

MACHINE_LABEL = "tirage.machine"
PROCESS_LABEL = "tirage.process"
_SECONDS_AFTER_A_TIME_OUT = 60

R = TypeVar("R", bound=Request)


def context() -> Any:
    return FlowRunContext.get()


def is_deployed() -> bool:
    return context().flow_run.deployment_id is not None


def request_of(kind: type[R], arguments: Mapping[str, Any]) -> R:
    """A job's request, from the `locals()` at the start of its flow."""
    values = dict(arguments)
    values.pop("report_folder", None)
    author = Author(values.pop("operator", None), str(context().flow_run.id))
    return kind.of(values | {"author": author})


@contextmanager
def if_the_server_answers() -> Iterator[None]:
    """For what only informs: no draw fails, or waits for long, for want of a name or a summary."""
    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 1}), suppress(httpx.HTTPError):
        yield


def rename(name: str) -> None:
    """For a run whose year is known only once it has begun."""
    with if_the_server_answers():
        context().client.set_flow_run_name(context().flow_run.id, name)
    context().flow_run.name = name


def this_machine() -> str:
    """Containers may share a host name, but then their process numbers mean different things."""
    try:
        return f"{socket.gethostname()} {os.readlink('/proc/self/ns/pid')}"  # noqa: PTH115
    except OSError:
        return socket.gethostname()


def label_with_process() -> None:
    """So that `serve` can tell a run that is dead from one that is slow."""
    labels = {MACHINE_LABEL: this_machine(), PROCESS_LABEL: os.getpid()}
    with if_the_server_answers():
        context().client.update_flow_run_labels(context().flow_run.id, labels)


class CancelWatch:
    """Asks the server whether someone has cancelled the run. A server that is down says no."""

    def __init__(self) -> None:
        self.flow_run_id = context().flow_run.id
        self.silent_until = 0.0

    def __call__(self) -> bool:
        if time.monotonic() < self.silent_until:
            return False
        try:
            flow_run = ask(f"/flow_runs/{self.flow_run_id}").json()
        except httpx.TimeoutException:
            self.silent_until = time.monotonic() + _SECONDS_AFTER_A_TIME_OUT
            return False
        except httpx.HTTPError:
            return False
        return flow_run["state_type"] in ("CANCELLING", "CANCELLED")


class _ToTheRunsLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        values = [
            public_text(each) if isinstance(each, Text) else each for each in record.args or ()
        ]
        with suppress(MissingContextError):
            get_run_logger().log(record.levelno, record.msg, *values)


@contextmanager
def logging_warnings() -> Iterator[None]:
    """Copy the pipeline's warnings, such as a wait for a lock, to the run's log."""
    handler = _ToTheRunsLog(logging.WARNING)
    logging.getLogger("tirage").addHandler(handler)
    try:
        yield
    finally:
        logging.getLogger("tirage").removeHandler(handler)


def _says_something_new(record: logging.LogRecord) -> bool:
    """Prefect repeats a refusal, with a traceback, for each task that it passes through."""
    is_our_error = bool(record.exc_info and isinstance(record.exc_info[1], TirageError))
    if is_our_error and str(record.msg).startswith("Engine execution exited"):
        return False
    if not str(getattr(record, "flow_name", "")).startswith("tirage-"):
        return True
    repeats = ("Task run failed with", "Finished in state", "Crash detected")
    return not str(record.msg).startswith(repeats)


for _logger in ("prefect.task_runs", "prefect.flow_runs"):
    logging.getLogger(_logger).addFilter(_says_something_new)
