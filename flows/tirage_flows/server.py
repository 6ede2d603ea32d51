"""The Prefect server that a command runs its flows on: the configured one, else a temporary one."""

import atexit
import subprocess
import sys
from typing import Any

from prefect import get_client
from prefect.settings import PREFECT_API_URL

from tirage_schemas.errors import InputError
from tirage_schemas.passwords import conceal, scrub

# Ends the server when its standard input closes with nothing said: when the command was killed.
_WATCHDOG = "import os, sys; sys.stdin.buffer.read() or os.kill(int(sys.argv[1]), 15)"


def configured_server() -> str | None:
    return PREFECT_API_URL.value() or None


def require_answer(url: str, remedy: str) -> None:
    with get_client(sync_client=True) as client:
        error = client.api_healthcheck()
    if error is not None:
        name = conceal(url)
        raise InputError(
            f"The Prefect server at {name} does not answer: {scrub(str(error))}.\n{remedy}"
        )


def ensure_server() -> None:
    if url := configured_server():
        require_answer(url, "Start it, mend PREFECT_API_URL, or pass --no-prefect.")
    else:
        _start_temporary_server()


def _start_temporary_server() -> None:
    from prefect.server.api.server import SubprocessASGIServer

    class WatchedServer(SubprocessASGIServer):
        def _run_uvicorn_command(self) -> "subprocess.Popen[Any]":
            server = super()._run_uvicorn_command()
            command = [sys.executable, "-I", "-S", "-c", _WATCHDOG, str(server.pid)]
            watchdog = subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
            atexit.register(watchdog.communicate, b"done")
            return server

    # Prefect keeps one such server for a process, and its flows will find this one.
    WatchedServer().start()
