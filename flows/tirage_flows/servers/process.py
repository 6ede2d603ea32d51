"""A Prefect server on loopback, as a process: `python -m ... temporary|lasting HOME PORT`.

It prints its port once it answers. It ends when its standard input closes, which happens however
its parent ends, so that even a killed command leaves no server behind.
"""

import asyncio
import gc
import os
import shutil
import socket
import sqlite3
import sys
import threading
import time
from pathlib import Path
from typing import NoReturn

HOST = "127.0.0.1"
REFUSED = 78
"""The exit status that says that the last line of the log is a message for the user."""
_SECONDS_TO_STOP = 15

_parent_has_gone = threading.Event()


def main(is_temporary: bool, home: Path, port: int) -> None:
    threading.Thread(target=_end_with_parent, args=[is_temporary, home], daemon=True).start()
    lock = _lock(home)
    listener = _listen(port)
    # Collections while Prefect builds its thousands of classes find nothing, and cost a third.
    gc.disable()
    asyncio.run(_serve(listener, is_temporary))
    lock.close()


def _end_with_parent(is_temporary: bool, home: Path) -> None:
    os.read(sys.stdin.fileno(), 1)
    _parent_has_gone.set()
    if is_temporary:
        shutil.rmtree(home, ignore_errors=True)
    else:
        time.sleep(_SECONDS_TO_STOP)
    os._exit(0)


def _lock(home: Path) -> sqlite3.Connection:
    """SQLite's lock works on every platform, and ends with its process."""
    # The server of a `serve` that was just killed may still be stopping.
    lock = sqlite3.connect(home / "server.lock", timeout=_SECONDS_TO_STOP + 5)
    try:
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError:
        _refuse("another server is using that folder. Stop it, or pass another --server-home.")
    return lock


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        _refuse(f"port {port}: {os.strerror(error.errno or 0)}. Pass another --port.")
    # Without it, each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _refuse(reason: str) -> NoReturn:
    print(reason, file=sys.stderr)
    sys.exit(REFUSED)


async def _serve(listener: socket.socket, is_temporary: bool) -> None:
    import uvicorn
    from prefect.server.api.server import create_app

    if is_temporary:
        await _create_tables()
    app = create_app(ephemeral=is_temporary)
    config = uvicorn.Config(app, log_level="warning", lifespan="on", timeout_graceful_shutdown=3)
    server = uvicorn.Server(config)
    serving = asyncio.create_task(server.serve([listener]))
    while not (server.started or serving.done()):
        await asyncio.sleep(0.01)
    gc.freeze()
    gc.enable()
    if server.started:
        print(listener.getsockname()[1], flush=True)
    while not (_parent_has_gone.is_set() or serving.done()):
        await asyncio.sleep(0.2)
    server.should_exit = True
    await serving


async def _create_tables() -> None:
    """A database that will never be upgraded need not go through a hundred migrations."""
    from prefect.server.database import provide_database_interface

    database = provide_database_interface()
    for table in database.Base.metadata.tables.values():
        # A few rows need no index for speed, and Prefect declares some of those twice.
        table.indexes = {index for index in table.indexes if index.unique}
    engine = await database.engine()
    async with engine.begin() as connection:
        await connection.run_sync(database.Base.metadata.create_all)


if __name__ == "__main__":
    main(sys.argv[1] == "temporary", Path(sys.argv[2]), int(sys.argv[3]))
