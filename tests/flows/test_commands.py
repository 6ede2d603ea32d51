"""Whole commands as flows, on machines that are not as we would wish."""

import json
import os
import subprocess
import sys

import psutil
import pytest

import tirage
from tests.flows.parts import Relay, behind_proxy, have_ended, mock_server, store_held
from tests.postgres_server import free_port
from tests.support import TIRAGE, command, register, wait_for


def test_the_default_command_needs_no_home_and_no_proxy_and_leaves_nothing(tmp_path):
    register().to_csv(tmp_path / "register.csv", index=False)
    (tmp_path / "design.toml").write_text('[source]\nfile = "register.csv"\n')
    (tmp_path / "temporary").mkdir()
    awkward = {
        "PREFECT_HOME": str(tmp_path / "register.csv" / "home"),
        "TMPDIR": str(tmp_path / "temporary"),
    }
    words = ["draw", "--year", 2025, "--design", "design.toml", "--seed", 1, "--json"]
    with mock_server(502) as proxy:
        env = behind_proxy(proxy, os.environ | awkward)
        done = command(*words, "--workers", 1, "--batch-size", 1, cwd=tmp_path, env=env)
    assert (done.returncode, proxy.heard) == (0, []), done.stderr
    assert "Traceback" not in done.stderr
    run = json.loads(done.stdout)
    assert run["flow_run_id"] == run["imported"]["flow_run_id"] is not None
    plain = tirage.draw(2025, tmp_path / "design.toml", db=tmp_path / "plain.db", seed=1)
    assert (run["result_hash"], plain["flow_run_id"]) == (plain["result_hash"], None)
    assert list((tmp_path / "temporary").glob("tirage*")) == []


@pytest.mark.slow
def test_the_temporary_folder_may_be_the_working_one(drawn):
    env = os.environ | {"TMPDIR": "."}
    done = command("draw", "--year", 2026, "--db", drawn, "--json", cwd=drawn.parent, env=env)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["flow_run_id"] is not None
    assert list(drawn.parent.glob("tirage-prefect-*")) == []


@pytest.mark.parametrize("ending", ["kill", "terminate"])
@pytest.mark.slow
def test_a_command_that_is_ended_leaves_no_temporary_server(tmp_path, background, ending):
    draw = [*TIRAGE, "draw", "--year", 2025]
    env = os.environ | {"TMPDIR": str(tmp_path)}
    with background(draw, tmp_path / "log", cwd=tmp_path, env=env) as process:
        children = wait_for(psutil.Process(process.pid).children, "its server")
        wait_for(lambda: list(tmp_path.glob("tirage-prefect-*/server.lock")), "its lock")
        getattr(process, ending)()
        process.wait(300)
    wait_for(lambda: have_ended(children), "the server to end")
    assert list(tmp_path.glob("tirage-prefect-*")) == []
    assert "Traceback" not in (tmp_path / "log").read_text()


def test_a_command_whose_server_stops_ends_with_its_result(prefect_server, drawn, background):
    relay = Relay(prefect_server.port)
    env = os.environ | {"PREFECT_API_URL": f"http://127.0.0.1:{relay.port}/api"}
    log = drawn.with_name("log")
    draw = [*TIRAGE, "draw", "--year", 2026, "--db", drawn]
    with background(draw, log, env=env) as process:
        with store_held(drawn):
            wait_for(lambda: "Waiting for the store" in log.read_text(), "the draw to begin")
            relay.cut()
        assert process.wait(200) == 0, log.read_text()
    assert "The Prefect server stopped answering" in log.read_text()
    assert "Run 2 (current): 2026" in log.read_text()
    assert "Traceback" not in log.read_text()


def test_a_wrong_setting_is_a_refusal(tmp_path):
    wrong = {"PREFECT_API_URL": f"http://127.0.0.1:{free_port()}/api", "PREFECT_DEBUG_MODE": "loud"}
    done = command("draw", "--year", 2025, cwd=tmp_path, env=os.environ | wrong)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert "debug_mode" in done.stderr


def test_a_script_that_imports_prefect_first_is_told():
    # A stand-in for Prefect: the real one must not be imported with its analytics on.
    script = """if True:
        import os, sys
        sys.modules["prefect"] = os
        import tirage
        print(os.environ["DO_NOT_TRACK"])
    """
    env = {name: value for name, value in os.environ.items() if name != "DO_NOT_TRACK"}
    done = subprocess.run([sys.executable, "-c", script], env=env, capture_output=True, text=True)
    assert done.stdout.strip() == "1"
    assert "Import tirage first" in done.stderr
