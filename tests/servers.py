"""Fixtures that run other processes: a real Prefect server, and any command."""

import os
import subprocess
import sys
from contextlib import contextmanager, suppress

import httpx
import psutil
import pytest

from tests.postgres_server import free_port
from tests.support import wait_for


@contextmanager
def running(words, log, **options):
    """A process that is asked to stop at the end, and whose children do not outlive it."""
    with log.open("a") as output:
        process = subprocess.Popen(list(map(str, words)), stdout=output, stderr=output, **options)
    try:
        yield process
    finally:
        family = []
        if process.poll() is None:
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()


@pytest.fixture(scope="session")
def background():
    return running


class PrefectServer:
    def __init__(self, home):
        self.home, self.port = home, free_port()
        self.url = f"http://127.0.0.1:{self.port}/api"
        self.env = os.environ | {"PREFECT_HOME": str(home), "PREFECT_API_URL": self.url}
        self.env["PREFECT_RUNNER_POLL_FREQUENCY"] = "1"

    def post(self, path, **body):
        def answer():  # 503 asks for a retry: the server's own SQLite is busy.
            response = httpx.post(f"{self.url}/{path}", json=body, timeout=120, trust_env=False)
            return response.status_code != 503 and response

        return wait_for(answer, path).raise_for_status().json()

    def is_up(self):
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/health", trust_env=False).is_success

    def of_flow_run(self, what, flow_run_id):
        if what == "logs":
            return self.post("logs/filter", logs={"flow_run_id": {"any_": [flow_run_id]}})
        return self.post(f"{what}/filter", flow_runs={"id": {"any_": [flow_run_id]}})


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """A real Prefect server on loopback."""
    server = PrefectServer(tmp_path_factory.mktemp("server"))
    start = [sys.executable, "-m", "prefect", "server", "start", "--no-ui"]
    address = ["--host", "127.0.0.1", "--port", server.port]
    quick = {"PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "2"}
    with running(start + address, server.home / "log", env=server.env | quick):
        wait_for(server.is_up, "the Prefect server")
        yield server
