"""Batches on Dask: a local cluster, and a real scheduler with two worker processes."""

import json
import os
import sys
from contextlib import ExitStack

import pytest
import sqlalchemy as sa

import tirage
from tests.postgres_server import free_port
from tests.support import TIRAGE, command, engine, register, sql, wait_for
from tirage_flows.servers.connection import require_reachable_by
from tirage_pipeline.execution.runner import Cluster

ROWS = register(100, "ABCDEF")


@pytest.fixture
def single_process(tmp_path):
    tirage.import_frame(ROWS, db=tmp_path / "single.db", seed=1)
    return tirage.draw(2025, db=tmp_path / "single.db", seed=1)


def test_a_local_cluster_draws_the_same_sample(postgres_url, single_process):
    db = postgres_url
    tirage.import_frame(ROWS, db=db, seed=1)
    words = ["draw", "--year", 2025, "--seed", 1, "--db", db, "--json", "--no-prefect"]
    done = command(*words, "--workers", 2, "--batch-size", 1)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["result_hash"] == single_process["result_hash"]


def test_remote_workers_need_a_lasting_prefect_server():
    with pytest.raises(tirage.InputError, match="Set PREFECT_API_URL"):
        require_reachable_by(Cluster("postgresql:///census", None, "tcp://127.0.0.1:1"))


def test_a_worker_killed_mid_batch_costs_a_retry(
    postgres_url, prefect_server, single_process, background, tmp_path
):
    db, port, log = postgres_url, free_port(), tmp_path / "dask.log"
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-P", "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", *local]
    draw = [*TIRAGE, "draw", "--year", 2025, "--seed", 1, "--db", db, "--batch-size", 1]
    blocked = """SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database()
        AND wait_event_type = 'Lock' AND query LIKE 'COPY units%'"""
    tirage.import_frame(ROWS, db=db, seed=1)
    with ExitStack() as stack:
        stack.enter_context(background([*dask, "scheduler", "--port", port, *local], log))
        workers = [stack.enter_context(background(worker, log, env=os.environ)) for _ in range(2)]
        wait_for(lambda: log.read_text().count("Registered to") == 2, "the workers")
        # The lock holds both workers inside a batch, with half of its rows written.
        with engine(db).begin() as holder:
            holder.execute(sa.text("LOCK units IN SHARE MODE"))
            job = stack.enter_context(
                background([*draw, "--dask", address], tmp_path / "log", env=prefect_server.env)
            )
            wait_for(lambda: sql(db, blocked) == [(2,)] or job.poll() is not None, "two batches")
            workers[0].kill()
        assert job.wait(300) == 0, (tmp_path / "log").read_text()
    assert sql(db, "SELECT result_hash FROM v_runs") == [(single_process["result_hash"],)]
    assert sql(db, "SELECT COUNT(*) FROM units") == [(single_process["addresses"],)]
    assert tirage.verify(1, db)["verified"]
