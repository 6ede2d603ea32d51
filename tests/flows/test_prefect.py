"""The flows on real Prefect servers, in real processes."""

import json
import os
import signal
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import psutil
import pytest
import sqlalchemy as sa

import tirage
from tests.postgres_server import free_port
from tests.support import TIRAGE, command, current, engine, register, sql, wait_for

ENDED = ("COMPLETED", "FAILED", "CRASHED")
SECRET = "hunter2-s3cret"


def with_password(url):
    """The test server trusts any password; a server that checks them needs its own."""
    parsed = sa.make_url(url)
    return parsed.set(password=parsed.password or SECRET)


def ended(server, flow_run_id):
    def state():
        (run,) = server.of_flow_run("flow_runs", flow_run_id)
        return run["state_type"] in ENDED and run

    return wait_for(state, "the flow run to end")


def last_flow_run(server):
    return server.post(
        "flow_runs/filter",
        sort="START_TIME_DESC",
        limit=1,
        flow_runs={"deployment_id": {"is_null_": True}},
    )[0]


def test_a_command_runs_on_a_temporary_server_and_prints_only_its_json(tmp_path):
    register().to_csv(tmp_path / "register.csv", index=False)
    (tmp_path / "design.toml").write_text('[source]\nfile = "register.csv"\n')
    words = ["draw", "--year", 2025, "--design", "design.toml", "--seed", 1, "--json"]
    done = command(*words, "--workers", 2, "--batch-size", 1, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    run = json.loads(done.stdout)
    assert run["flow_run_id"] == run["imported"]["flow_run_id"] is not None
    plain = tirage.draw(2025, tmp_path / "design.toml", db=tmp_path / "plain.db", seed=1)
    assert (run["result_hash"], plain["flow_run_id"]) == (plain["result_hash"], None)


def test_a_killed_command_leaves_no_temporary_server(tmp_path, background):
    with background([*TIRAGE, "draw", "--year", 2025], tmp_path / "log", cwd=tmp_path) as process:
        parent = psutil.Process(process.pid)
        children = wait_for(lambda: len(found := parent.children()) == 2 and found, "its server")
        process.send_signal(signal.SIGKILL)

    def alive(child):
        return child.is_running() and child.status() != psutil.STATUS_ZOMBIE

    wait_for(lambda: not any(map(alive, children)), "the server to end", 60)


def test_serve_refuses_to_pretend(tmp_path):
    closed = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api"}
    for settings, cause in (({}, "none is configured"), (closed, "does not answer")):
        done = command("serve", cwd=tmp_path, env=os.environ | settings)
        assert done.returncode == 2
        for part in (cause, "prefect server start", "-09-01 at 02:00 (Europe/Paris)"):
            assert part in done.stderr


def test_invalid_input_fails_the_flow_without_a_retry(prefect_server, tmp_path):
    register().assign(dwellings=-8).to_csv(tmp_path / "bad.csv", index=False)
    done = command("import", "bad.csv", cwd=tmp_path, env=prefect_server.env)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    run = last_flow_run(prefect_server)
    assert run["state_type"] == "FAILED"
    tasks = wait_for(lambda: prefect_server.of_flow_run("task_runs", run["id"]), "its task")
    assert [task["run_count"] <= 1 for task in tasks] == [True]
    assert "Trying again" not in done.stderr


@pytest.mark.parametrize(
    ("code", "failures", "attempts", "state"),
    [("40001", 2, 3, "COMPLETED"), ("40001", 9, 3, "FAILED"), ("P0001", 9, 1, "FAILED")],
)
def test_only_a_transient_fault_of_a_batch_is_retried(
    prefect_server, postgres_url, code, failures, attempts, state
):
    tirage.import_frame(register(20), db=postgres_url)
    sql(
        postgres_url,
        f"""CREATE SEQUENCE attempts;
        CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            IF nextval('attempts') <= {failures} THEN RAISE SQLSTATE '{code}'; END IF;
            RETURN NULL;
        END $$;
        CREATE TRIGGER fail BEFORE INSERT ON units EXECUTE FUNCTION fail()""",
    )
    env = prefect_server.env | {"TIRAGE_RETRY_DELAYS": "0.1,0.1"}
    done = command("draw", "--year", 2025, "--db", postgres_url, env=env)
    assert done.returncode == (state == "FAILED"), done.stderr
    assert last_flow_run(prefect_server)["state_type"] == state
    assert sql(postgres_url, "SELECT last_value FROM attempts") == [(attempts,)]
    assert len(tirage.read_runs(postgres_url)) == (state == "COMPLETED")


def test_no_password_or_register_reaches_prefect_or_the_store(prefect_server, new_postgres):
    source, db = with_password(new_postgres()), with_password(new_postgres())
    urls = [url.render_as_string(hide_password=False) for url in (source, db)]
    register(20).to_sql("addresses", engine(urls[0]), index=False)
    script = """if True:
        import sys, pandas, tirage
        source, db = sys.argv[1:]
        rows = pandas.DataFrame({"address_id": ["door-77"], "municipality": "A", "dwellings": 1})
        tirage.import_flow(rows, db=db)
        renamed = tirage.import_flow.with_options(name="ours")
        renamed(tirage.DatabaseSource(source, "addresses"), db=db)
        design = {"source": {"url": source, "table": "addresses"}}
        tirage.draw_flow(2025, design, db=db, accept_changes=True)
        tirage.rerun_flow(1, "why", db=db)
        tirage.draw_flow(2026, {"source": {"url": source, "table": "missing"}}, db=db)
    """
    done = subprocess.run(
        [sys.executable, "-c", script, *urls],
        env=prefect_server.env,
        capture_output=True,
        text=True,
    )
    assert "InputError" in done.stderr.splitlines()[-1], done.stderr
    stored = sql(
        urls[1], "SELECT design, source FROM frames UNION ALL SELECT design, reason FROM runs"
    )
    assert len(stored) == 4
    kept = b"".join(path.read_bytes() for path in prefect_server.home.glob("prefect.db*"))
    assert db.database.encode() in kept
    assert b"door-77" not in kept
    assert db.password not in kept.decode("latin-1") + done.stderr + done.stdout + str(stored)


def test_the_schedule_and_the_operators_rerun(prefect_server, db, background, tmp_path):
    server, office = prefect_server, tmp_path / "office"
    name = db.partition(":")[0]
    (office / "flows").mkdir(parents=True)
    (office / "flows" / "__init__.py").write_text("raise ImportError('the office has its own')")
    register().to_sql("addresses", engine(f"sqlite:///{tmp_path}/register.db"), index=False)
    due = datetime.now(UTC).replace(second=0, microsecond=0) + timedelta(days=1)
    (tmp_path / "design.toml").write_text(
        f'[source]\nurl = "sqlite:///{tmp_path}/register.db"\ntable = "addresses"\n'
        "[rotation]\nskipped_years = [2021]\n"
        f'[schedule]\ncron = "{due.minute} {due.hour} {due.day} {due.month} *"\n'
        'report_folder = "reports"\n'
    )
    serve = [*TIRAGE, "serve", "--design", tmp_path / "design.toml", "--db", db, "--name", name]

    def deployment(flow):
        filters = {"flows": {"name": {"any_": [flow]}}, "deployments": {"name": {"any_": [name]}}}
        return wait_for(lambda: server.post("deployments/filter", **filters), flow)[0]

    def runs_of(flow):
        return server.post(
            "flow_runs/filter", deployments={"id": {"any_": [deployment(flow)["id"]]}}
        )

    def fell_due(time):
        state = {"type": "SCHEDULED", "state_details": {"scheduled_time": time}}
        path = f"deployments/{deployment('tirage-annual-draw')['id']}/create_flow_run"
        return server.post(path, state=state)["id"]

    with background(serve, tmp_path / "log", cwd=office, env=server.env):
        assert wait_for(lambda: runs_of("tirage-annual-draw"), "the scheduler")[0]["auto_scheduled"]
        assert deployment("tirage-rerun")["schedules"] == []
    assert deployment("tirage-annual-draw")["schedules"][0]["active"]

    # While nothing serves: New Year in Paris, which is still 2022 in UTC; and a skipped year.
    late, skipped = fell_due("2022-12-31T23:00:00Z"), fell_due("2020-09-01T00:00:00Z")
    with background(serve, tmp_path / "log", cwd=office, env=server.env):
        for flow_run_id in (late, skipped):
            assert ended(server, flow_run_id)["state_type"] == "COMPLETED"
        assert sql(db, "SELECT year, flow_run_id FROM v_runs") == [(2024, late)]
        assert "Run 1 (current): 2024" in server.of_flow_run("artifacts", late)[0]["data"]
        assert "skipped year" in server.of_flow_run("artifacts", skipped)[0]["data"]
        wait_for(lambda: "Selected: " in str(server.of_flow_run("logs", late)), "the run's log")
        assert (tmp_path / "reports" / "tirage-2024-run-1.html").stat().st_size > 10_000

        before = current(db, 2024)
        parameters = {"run_id": 1, "reason": "wrong", "municipalities": ["01004"], "seed": 5}
        start = [sys.executable, "-m", "prefect", "deployment", "run", f"tirage-rerun/{name}"]
        subprocess.run(
            [*start, "--params", json.dumps(parameters | {"operator": "duty desk"})],
            env=server.env,
            check=True,
        )
        assert ended(server, runs_of("tirage-rerun")[0]["id"])["state_type"] == "COMPLETED"
    assert {code for code, _ in set(before) ^ set(current(db, 2024))} == {"01004"}
    assert sql(db, "SELECT operator FROM v_runs WHERE run_id = 2") == [("duty desk",)]


def test_the_cron_schedule_fires_even_if_serve_was_down_at_the_time(
    prefect_server, sqlite_url, background, tmp_path
):
    server, now = prefect_server, datetime.now(UTC)
    due = (now + timedelta(seconds=120)).replace(second=0, microsecond=0)
    register().to_csv(tmp_path / "register.csv", index=False)
    (tmp_path / "design.toml").write_text(
        '[source]\nfile = "register.csv"\n'
        f'[schedule]\ncron = "{due.minute} {due.hour} {due.day} {due.month} *"\ntimezone = "UTC"\n'
    )
    serve = [*TIRAGE, "serve", "--db", sqlite_url, "--name", "cron", "--workers", 2]

    def scheduled():
        named = {"name": {"any_": ["cron"]}}
        return server.post("flow_runs/filter", deployments=named, sort="EXPECTED_START_TIME_ASC")

    with background(serve, tmp_path / "log", cwd=tmp_path, env=server.env):
        run = wait_for(scheduled, "the scheduler")[0]
    assert datetime.fromisoformat(run["expected_start_time"]) == due
    wait_for(lambda: datetime.now(UTC) > due, "the time of the draw")
    with background(serve, tmp_path / "log", cwd=tmp_path, env=server.env):
        assert ended(server, run["id"])["state_type"] == "COMPLETED"
    assert sql(sqlite_url, "SELECT year, flow_run_id FROM v_runs") == [(due.year + 1, run["id"])]
