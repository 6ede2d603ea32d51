"""`tirage serve`, with a real server, a mock webhook and a mock proxy, stopped at bad moments."""

import shutil
import socket
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil
import pytest

import tirage
from tests.flows.parts import PrefectApi, behind_proxy, have_ended, mock_server, store_held
from tests.postgres_server import free_port
from tests.support import TIRAGE, join, register, town, wait_for
from tirage_flows.schedule import alerts
from tirage_flows.servers.own_server import lasting_server

ANNUAL = "tirage-annual-draw"
DESIGN = '[source]\nfile = "register.csv"\n[schedule]\nreport_folder = "reports"\n'


@pytest.fixture
def office(tmp_path):
    """A folder with a design, a register, a store that holds it, and a `flows` of its own."""
    (tmp_path / "flows").mkdir()
    (tmp_path / "flows" / "__init__.py").write_text("raise ImportError('the office has its own')")
    (tmp_path / "design.toml").write_text(DESIGN)
    register().to_csv(tmp_path / "register.csv", index=False)
    tirage.import_frame(design=tmp_path / "design.toml", db=tmp_path / "tirage.db")
    return tmp_path


@pytest.fixture
def webhook():
    with mock_server() as server:
        server.hears = lambda text: wait_for(
            lambda: [alert for alert in server.heard if text in alert], f"an alert of {text}"
        )
        yield server


@pytest.fixture
def serving(office, webhook, background):
    @contextmanager
    def serve(env, *flags):
        log = office / f"{uuid.uuid4()}.log"
        env = env | {"TIRAGE_ALERT_URL": f"{webhook.url}/t0ken-of-the-desk"}
        with background([*TIRAGE, "serve", *flags], log, cwd=office, env=env) as process:
            wait_for(lambda: "next draw" in log.read_text() or process.poll() is not None, "serve")
            assert process.poll() is None, log.read_text()
            process.log = log
            yield process

    return serve


def wait_until_mid_draw(api, flow_run_id, times=1):
    wait_for(lambda: api.log(flow_run_id).count("Waiting for the store") >= times, "the draw")


def years(office):
    return list(tirage.read_runs(office / "tirage.db")["year"])


@pytest.mark.slow
def test_a_draw_outlives_a_kill_of_serve_and_its_server(office, serving, webhook):
    api = PrefectApi(office / "tirage-prefect", free_port())
    flags = ["--start-server", "--port", api.port]
    with mock_server(502) as proxy:
        env = behind_proxy(proxy, api.env) | {"PREFECT_SERVER_UI_ENABLED": "false"}
        del env["PREFECT_API_URL"]
        with store_held(office / "tirage.db"), serving(env, *flags) as serve:
            # New Year in Paris, which is still 2022 in UTC.
            due = api.start(ANNUAL, due="2022-12-31T23:00:00Z")
            wait_until_mid_draw(api, due)
            family = psutil.Process(serve.pid).children(recursive=True)
            serve.kill()
            for draw in family:
                if "prefect.engine" in draw.cmdline():
                    draw.kill()
        wait_for(lambda: have_ended(family), "the server to follow")
        assert years(office) == []

        with serving(env, *flags) as serve:
            wait_for(lambda: api.flow_run(due)["state_type"] == "COMPLETED", "the draw")
            webhook.hears("annual-draw-2024 (tirage-annual-draw) is Crashed")
            family = psutil.Process(serve.pid).children(recursive=True)
    assert (serve.returncode, have_ended(family)) == (0, True), serve.log.read_text()
    assert years(office) == [2024]
    assert (office / "reports" / "tirage-2024-run-1.html").stat().st_size > 10_000
    assert proxy.heard == []
    assert b"t0ken-of-the-desk" not in api.all_that_it_keeps()


def test_a_year_with_the_offices_own_server(prefect_server, office, serving, webhook):
    api = prefect_server
    with store_held(office / "tirage.db"), serving(api.env) as serve:
        annual = {"id": {"any_": [api.deployment(ANNUAL)["id"]]}}
        planned = wait_for(lambda: api.post("flow_runs/filter", deployments=annual), "the schedule")
        first = min(datetime.fromisoformat(run["expected_start_time"]) for run in planned)
        assert first == tirage.Design().schedule.next_draw(datetime.now(UTC))

        cancelled = api.start(ANNUAL, year=2030)
        cut_off = api.start(ANNUAL, year=2025)
        wait_until_mid_draw(api, cancelled)
        api.cancel(cancelled)
        assert api.ended(cancelled)["state_type"] == "CANCELLED"
        webhook.hears("annual-draw-2030 (tirage-annual-draw) is Cancelled")
        wait_until_mid_draw(api, cut_off)
    assert serve.returncode == 0, serve.log.read_text()
    assert "Traceback" not in serve.log.read_text()
    assert api.deployment(ANNUAL)["schedules"][0]["active"]
    webhook.hears("annual-draw-2025")

    # While nothing serves, a run falls due.
    late = api.start("tirage-rerun", due="2020-01-01T00:00:00Z", run_id=9, reason="wrong")
    webhook.hears("is Late")

    corrected = join(register(), town("01004", [2, 3] * 10, first=900))
    corrected.to_csv(office / "corrected.csv", index=False)
    automations = automation_ids(api)
    assert "tirage-silent-runs" in automations
    with serving(api.env) as serve:
        assert automation_ids(api) == automations
        wait_for(lambda: api.flow_run(cut_off)["state_type"] == "COMPLETED", "the draw")
        assert api.ended(late)["state_type"] == "FAILED"
        webhook.hears("(tirage-rerun) is Failed")
        amendment = api.start(
            "tirage-amend", year=2025, register="corrected.csv", reason="new", operator="duty desk"
        )
        assert api.ended(amendment)["state_type"] == "COMPLETED", api.log(amendment)
    assert api.flow_run(cancelled)["state_type"] == "CANCELLED"
    runs = tirage.read_runs(office / "tirage.db")
    assert (set(runs["year"]), runs["operator"].iloc[-1]) == ({2025}, "duty desk")
    assert len(list((office / "reports").iterdir())) == 2


def automation_ids(api):
    return {each["name"]: each["id"] for each in api.post("automations/filter")}


@pytest.fixture
def short_silence(api):
    """The shortest that Prefect accepts. It can sweep away a backdated heartbeat unread."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(alerts, "LONGEST_SILENCE", timedelta(seconds=10))
        alerts.set_up_automations("desk", None)
    yield
    alerts.set_up_automations("desk", None)


def test_a_run_that_goes_silent_does_not_stay_running(api, short_silence):
    flow = api.post("flows/", name="tirage-draw")["id"]
    run = api.post("flow_runs/", flow_id=flow, state={"type": "RUNNING"})["id"]
    of_ours = {"prefect.resource.role": "flow", "prefect.resource.name": "tirage-draw"}
    for _ in range(3):
        heartbeat = {
            "id": str(uuid.uuid4()),
            "event": "prefect.flow-run.heartbeat",
            "occurred": datetime.now(UTC).isoformat(),
            "resource": {"prefect.resource.id": f"prefect.flow-run.{run}"},
            "related": [of_ours | {"prefect.resource.id": f"prefect.flow.{flow}"}],
        }
        api.post("events", [heartbeat])
        time.sleep(1)
    assert api.ended(run)["state_type"] == "CRASHED"


def test_serve_refuses_to_pretend(cli):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    closed = f"http://127.0.0.1:{free_port()}/api"
    for settings, cause in (({}, "none is configured"), ({PREFECT_API_URL: closed}, "not answer")):
        with temporary_settings(settings):
            outcome = cli("serve")
        assert outcome.code == 2
        for part in (cause, "Pass --start-server", "-09-01 at 02:00 (Europe/Paris)"):
            assert part in outcome.err


@pytest.mark.slow
def test_a_server_that_cannot_start_says_why(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        server = lasting_server(tmp_path, taken.getsockname()[1])
        with pytest.raises(tirage.InputError, match=r"in use\. Pass another --port"):
            server.wait_for_url()
        server.stop()
    with pytest.raises(tirage.InputError, match="Pass another --server-home"):
        lasting_server(tmp_path / "server.log" / "home", free_port())


def test_systemd_accepts_the_unit_and_tirage_its_command():
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd-analyze is not installed")
    unit = Path(__file__).parents[2] / "deploy" / "tirage.service"
    done = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    assert (done.returncode, "tirage.service" in done.stderr) == (0, False), done.stderr
    words = unit.read_text().partition("/usr/bin/env tirage ")[2].partition("\n")[0].split()
    assert subprocess.run([sys.executable, "-m", "tirage", *words, "--help"]).returncode == 0
