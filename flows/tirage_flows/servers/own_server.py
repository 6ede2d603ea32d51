"""Start and stop a Prefect server of Tirage's own. Prefect itself is not imported here."""

import atexit
import functools
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from urllib.request import getproxies

from tirage_flows import NO_TELEMETRY
from tirage_flows.servers import process
from tirage_pipeline.execution import cancellation
from tirage_pipeline.execution.waiting import Wait
from tirage_schemas.errors import InputError, TirageError

# Prefect looks 100 days ahead unless told otherwise, which hides a yearly run for most of the year.
LONG_HORIZON = {"PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P400D"}
_BARE = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    "PREFECT_SERVER_EVENTS_STREAM_OUT_ENABLED": "false",
}
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_USUAL_START_SECONDS = 5
_SECONDS_TO_STOP = 20


class OwnServer:
    """A server that starts in the background, and lasts no longer than this process."""

    def __init__(self, home: Path, port: int, settings: dict[str, str], is_temporary: bool) -> None:
        self.home = home
        self.is_temporary = is_temporary
        self.log = home / "server.log"
        self._port = ""
        kind = "temporary" if is_temporary else "lasting"
        private = {"PREFECT_HOME": str(home), "PREFECT_PROFILES_PATH": str(home / "profiles.toml")}
        self.client_settings = private | {"PREFECT_API_URL": f"http://{process.HOST}:{port}/api"}
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", process.__name__, kind, str(home), str(port)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                cwd=home,
                env=settings | NO_TELEMETRY | private,
                # Out of Ctrl-C's reach, so that it still hears how the flow ended.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._has_spoken = threading.Event()
        threading.Thread(target=self._read_port, daemon=True).start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def wait_for_url(self) -> str:
        wait = Wait("Prefect's server to start")
        wait.next_word += _USUAL_START_SECONDS
        wait.until(self._has_spoken.is_set)
        if not self._port or not self.is_running:
            raise self.failure()
        return f"http://{process.HOST}:{self._port}/api"

    def failure(self) -> TirageError:
        """Why the server has ended."""
        cancellation.raise_if_cancelled()
        status = self._process.wait()
        lines = self.log.read_text(errors="replace").strip().splitlines() or ["no word of why"]
        causes = [line for line in lines[-200:] if re.match(r"[\w.]+Error: ", line)] or lines
        if self.is_temporary:
            return TirageError(
                f"Prefect's temporary server stopped: {causes[-1]}\n"
                "Pass --no-prefect to run the same steps without it."
            )
        if status == process.REFUSED:
            return InputError(f"Cannot start a Prefect server in {self.home}: {lines[-1]}")
        return TirageError(
            f"The Prefect server in {self.home} stopped: {causes[-1].strip()}\n"
            f"Its log is {self.log}. If a newer Prefect made that folder, pass another "
            "--server-home: it holds schedules and logs, and no sample."
        )

    def stop(self) -> None:
        assert self._process.stdin is not None
        self._process.stdin.close()
        try:
            self._process.wait(0 if self.is_temporary else _SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
        if self.is_temporary:
            shutil.rmtree(self.home, ignore_errors=True)

    def _read_port(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as output:
            for line in output:
                if not self._port and line.strip().isdigit():
                    self._port = line.decode().strip()
                    self._has_spoken.set()
        self._has_spoken.set()


@functools.cache
def temporary_server() -> OwnServer:
    """This process's throwaway server, which owes nothing to the user's Prefect home."""
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")
    }
    try:
        home = Path(tempfile.mkdtemp(prefix="tirage-prefect-")).absolute()
        server = OwnServer(home, 0, inherited | _BARE, is_temporary=True)
    except OSError as error:
        raise InputError(
            f"Cannot start Prefect's temporary server: {error.strerror}. Set TMPDIR to a folder "
            "that you can write to, or pass --no-prefect."
        ) from None
    atexit.register(server.stop)
    return server


def lasting_server(home: Path, port: int) -> OwnServer:
    """A server with its scheduler and its pages, which keeps its records in `home`."""
    home = home.absolute()
    url = f"http://{process.HOST}:{port}/api"
    own = {
        "PREFECT_API_URL": url,
        # Relative, so that the pages also work through a tunnel to another port.
        "PREFECT_SERVER_UI_API_URL": "/api",
        # Prefect would otherwise write its pages among the installed packages.
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "pages"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
        # It has no login, so no page from elsewhere may read from it through a user's browser.
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": url.removesuffix("/api"),
    }
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        return OwnServer(home, port, LONG_HORIZON | dict(os.environ) | own, is_temporary=False)
    except OSError as error:
        raise InputError(
            f"The Prefect server cannot keep its records in {home}: {error.strerror}. "
            "Pass another --server-home."
        ) from None


def bypass_proxy_for_loopback() -> None:
    """For this process and those that it starts.

    An office's proxy cannot reach this machine's loopback, and must not see what goes there.
    """
    proxies = getproxies()
    bypassed = [host.strip() for host in proxies.pop("no", "").split(",") if host.strip()]
    if not proxies or bypassed == ["*"]:
        return
    # Python ignores the proxies of Windows and macOS once the environment speaks of any.
    for scheme, address in proxies.items():
        os.environ.setdefault(f"{scheme}_proxy", address)
    bypassed += [host for host in _LOOPBACK if host not in bypassed]
    os.environ["no_proxy"] = os.environ["NO_PROXY"] = ",".join(bypassed)
