"""What stands around the flows in these tests: Prefect's API, mocks on loopback, and faults."""

import gc
import os
import signal
import socket
import sqlite3
import threading
from contextlib import closing, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import psutil

from tests.support import wait_for

ENDED = ("COMPLETED", "FAILED", "CRASHED", "CANCELLED")


class PrefectApi:
    def __init__(self, home, port):
        self.home = home
        self.port = port
        self.url = f"http://127.0.0.1:{port}/api"
        self.env = os.environ | {"PREFECT_API_URL": self.url, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}

    def post(self, path, body=None, **fields):
        def answer():  # 503 asks for a retry: the server's own SQLite is busy.
            url = f"{self.url}/{path}"
            response = httpx.post(url, json=body or fields, timeout=120, trust_env=False)
            return response.status_code != 503 and response

        response = wait_for(answer, path).raise_for_status()
        return response.content and response.json()

    def of_flow_run(self, what, flow_run_id):
        if what == "logs":
            return self.post("logs/filter", logs={"flow_run_id": {"any_": [flow_run_id]}})
        return self.post(f"{what}/filter", flow_runs={"id": {"any_": [flow_run_id]}})

    def flow_run(self, flow_run_id):
        return self.of_flow_run("flow_runs", flow_run_id)[0]

    def log(self, flow_run_id):
        return "\n".join(line["message"] for line in self.of_flow_run("logs", flow_run_id))

    def ended(self, flow_run_id):
        wait_for(lambda: self.flow_run(flow_run_id)["state_type"] in ENDED, "the flow run to end")
        return self.flow_run(flow_run_id)

    def last_flow_run(self):
        by_hand = {"deployment_id": {"is_null_": True}, "start_time": {"is_null_": False}}
        return self.post("flow_runs/filter", sort="START_TIME_DESC", limit=1, flow_runs=by_hand)[0]

    def cancel(self, flow_run_id):
        self.post(f"flow_runs/{flow_run_id}/set_state", state={"type": "CANCELLING"})

    def deployment(self, flow, name="tirage"):
        filters = {"flows": {"name": {"any_": [flow]}}, "deployments": {"name": {"any_": [name]}}}
        return self.post("deployments/filter", **filters)[0]

    def start(self, flow, due=None, **parameters):
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": due}}
        path = f"deployments/{self.deployment(flow)['id']}/create_flow_run"
        return self.post(path, state=state, parameters=parameters)["id"]

    def all_that_it_keeps(self):
        return b"".join(path.read_bytes() for path in self.home.glob("prefect.db*"))


@contextmanager
def mock_server(status=200):
    """A webhook, a proxy or a server that refuses. Its `heard` lists each request with its body."""
    heard = []

    class Handler(BaseHTTPRequestHandler):
        def answer(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            heard.append(f"{self.requestline} {body.decode()}")
            self.send_response(status)
            self.send_header("Content-Length", "0")
            self.end_headers()

        do_GET = do_POST = do_PATCH = do_PUT = do_CONNECT = answer

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.heard = heard
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def behind_proxy(proxy, env):
    kept = {name: value for name, value in env.items() if not name.lower().endswith("_proxy")}
    return kept | dict.fromkeys(("http_proxy", "https_proxy", "HTTP_PROXY"), proxy.url)


class Relay:
    """Passes connections on to a port until it is cut, when that server seems to have stopped."""

    def __init__(self, port):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        self.sockets = [self.listener]
        threading.Thread(target=self._accept, args=[port], daemon=True).start()

    def _accept(self, port):
        with suppress(OSError):
            while True:
                near = self.listener.accept()[0]
                far = socket.create_connection(("127.0.0.1", port))
                self.sockets += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    @staticmethod
    def _copy(source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                target.sendall(data)
            target.shutdown(socket.SHUT_WR)

    def cut(self):
        for each in self.sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()


@contextmanager
def store_held(path):
    """A job on this SQLite store waits, mid-way, until the block ends."""
    with closing(sqlite3.connect(path, isolation_level=None, timeout=120)) as holder:
        holder.execute("BEGIN IMMEDIATE")
        yield


def signal_during_garbage_collection(number):
    """Python runs the handler inside the callback, and drops what it raises."""

    def callback(phase, _info):
        if phase == "start":
            signal.raise_signal(number)

    gc.callbacks.append(callback)
    try:
        gc.collect(0)
    finally:
        gc.callbacks.remove(callback)


def before_calling(monkeypatch, module, name, action):
    function = getattr(module, name)

    def preceded(*arguments, **keywords):
        action()
        return function(*arguments, **keywords)

    monkeypatch.setattr(module, name, preceded)


def have_ended(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return not any(map(is_alive, processes))
