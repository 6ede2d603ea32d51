"""Reach the configured Prefect server, else a temporary one, and never wait on it for long."""

import logging
import threading
import time
from collections.abc import Iterator
from concurrent import futures
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import httpx
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import (
    PREFECT_API_URL,
    PREFECT_CLIENT_MAX_RETRIES,
    get_current_settings,
    temporary_settings,
)

from tirage_flows.servers.own_server import bypass_proxy_for_loopback, temporary_server
from tirage_pipeline.execution.runner import LOCAL_WORKERS, Cluster
from tirage_pipeline.execution.waiting import Wait, meanwhile
from tirage_schemas.connections import conceal, scrub
from tirage_schemas.errors import InputError
from tirage_schemas.findings import option

_ANSWER_SECONDS = 15
_TRIES_WHILE_BUSY = 10

_is_temporary = ContextVar("is_temporary", default=False)
gave_up = threading.Event()
"""Set once a server has gone, with reports still to send that Prefect would retry at exit."""


def configured_server() -> str | None:
    return get_current_settings().api.url or None


def require_reachable_by(cluster: Cluster) -> None:
    cluster.check()
    if cluster.address is not None and (_is_temporary.get() or configured_server() is None):
        raise InputError(
            "Workers of another cluster need a Prefect server that they can reach. Set "
            "PREFECT_API_URL, " + option("no_prefect", "pass") + ", or " + LOCAL_WORKERS
        )


@contextmanager
def connected() -> Iterator[None]:
    """Within, Prefect's settings name a server that answers."""
    bypass_proxy_for_loopback()
    with ExitStack() as stack:
        if configured_server():
            require_answer("Start it, mend PREFECT_API_URL, or pass --no-prefect.")
        else:
            url = temporary_server().wait_for_url()
            stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
            stack.callback(_is_temporary.reset, _is_temporary.set(True))
        gave_up.clear()
        stack.callback(_send_last_reports)
        yield


def ask(path: Any) -> httpx.Response:
    """One question to the server, without the minute for which Prefect would retry it."""
    wait = Wait("the Prefect server")
    tries = 1
    with (
        temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}),
        get_client(sync_client=True) as client,
        meanwhile(wait.mention),
    ):
        while True:
            try:
                return client.request("GET", path, timeout=_ANSWER_SECONDS)
            except (httpx.HTTPStatusError, httpx.ReadError, httpx.RemoteProtocolError) as error:
                if tries == _TRIES_WHILE_BUSY or _status(error) not in (None, 429, 503):
                    raise
            tries += 1
            time.sleep(0.3)


def _status(error: Exception) -> int | None:
    return error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None


def require_answer(remedy: str) -> None:
    """Refuse a server that is down, or that will not let us in."""
    server = f"The Prefect server at {conceal(str(configured_server()))}"
    try:
        # Unlike /health, this route asks for the password.
        ask("/hello")
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        status = _status(error)
        if status in (401, 403):
            raise InputError(
                f"{server} wants a password, or another one. Set PREFECT_API_AUTH_STRING to its "
                "user:password (PREFECT_API_KEY for Prefect Cloud)."
            ) from None
        cause = f"status {status}" if status else scrub(str(error)) or type(error).__name__
        if status == 404:
            cause += ", and its address should end in /api"
        raise InputError(f"{server} does not answer: {cause}.\n{remedy}") from None


def answers() -> bool:
    try:
        ask("/health")
    except httpx.HTTPError:
        return False
    return True


def give_up() -> None:
    if not gave_up.is_set():
        logging.getLogger("tirage").warning(
            "The Prefect server stopped answering, so its record of this run is incomplete. "
            "The store's record is whole."
        )
    gave_up.set()


def _send_last_reports() -> None:
    """Wait until the server has the run's logs and tasks, for as long as it answers."""
    wait = Wait("the Prefect server")
    for worker in (APILogWorker, EventsWorker):
        draining: Any = worker.drain_all(timeout=0, at_exit=False)
        while not gave_up.is_set() and futures.wait(draining.not_done, timeout=1).not_done:
            wait.mention()
            if not answers():
                give_up()
