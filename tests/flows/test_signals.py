"""Once a signal has arrived nothing is published, even if Python dropped its exception."""

import signal
import threading
import time

import pytest
import sqlalchemy as sa

import tirage
from tests.flows.parts import before_calling, signal_during_garbage_collection
from tests.support import register
from tirage_pipeline.execution.cancellation import Cancelled, cancellable
from tirage_pipeline.execution.runner import Retries
from tirage_pipeline.jobs import importing
from tirage_pipeline.runs import lifecycle
from tirage_schemas.errors import TransientError


@pytest.fixture(autouse=True)
def ctrl_c_works():
    """A test run that was started in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def signal_before(monkeypatch, module, name, number=signal.SIGINT):
    before_calling(monkeypatch, module, name, lambda: signal_during_garbage_collection(number))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_python_does_drop_such_a_signal():
    try:
        signal_during_garbage_collection(signal.SIGINT)
    except KeyboardInterrupt:
        pytest.fail("The other tests here would pass for the wrong reason.")


@pytest.mark.parametrize(
    ("number", "name"),
    [(signal.SIGINT, "Ctrl-C"), (signal.SIGTERM, "SIGTERM"), (signal.SIGHUP, "SIGHUP")],
)
def test_a_stopped_rerun_replaces_nothing(cli, drawn, monkeypatch, number, name):
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    signal_before(monkeypatch, lifecycle, "publish", number)
    outcome = cli("rerun", 1, "--reason", "why", "--seed", 2)
    signal.signal(signal.SIGHUP, before)
    assert outcome.code == 128 + number
    assert outcome.err.strip() == f"Stopped by {name}. Nothing was published."
    assert list(tirage.read_runs(drawn)["status"]) == ["current"]


def test_a_stopped_draw_names_the_frame_that_it_stored_and_can_go_on(cli, tmp_path, monkeypatch):
    register().to_csv("register.csv", index=False)
    (tmp_path / "design.toml").write_text('[source]\nfile = "register.csv"\n')
    draw = ["draw", "--year", 2025, "--design", "design.toml"]
    with monkeypatch.context() as patch:
        signal_before(patch, lifecycle, "publish")
        assert "Stored before the stop: frame 1. Nothing else was published." in cli(*draw).err
    assert cli("runs", "--json").json == []
    assert cli(*draw, "--json").json["run_id"] == 1


def test_a_stopped_import_from_python_stores_nothing(drawn, monkeypatch):
    signal_before(monkeypatch, importing, "freeze")
    with pytest.raises(KeyboardInterrupt) as stop:
        tirage.import_frame(register(210), db=drawn)
    assert stop.value.__notes__ == ["Nothing was published."]
    assert len(tirage.read_frames(drawn)) == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_signal_during_the_commit_is_told_that_it_came_too_late(cli, drawn, monkeypatch):
    def interrupt(_connection):
        signal.raise_signal(signal.SIGINT)

    def arm():
        sa.event.listen(sa.Engine, "commit", interrupt)

    before_calling(monkeypatch, lifecycle, "publish", arm)
    outcome = cli("rerun", 1, "--reason", "why", "--seed", 2)
    sa.event.remove(sa.Engine, "commit", interrupt)
    assert (outcome.code, "Stored before the stop: run 2." in outcome.err) == (130, True)
    assert list(tirage.read_runs(drawn)["status"]) == ["superseded", "current"]


def test_a_cancel_ends_the_wait_for_a_retry():
    cancelled = threading.Event()
    threading.Timer(0.2, cancelled.set).start()
    started = time.monotonic()
    with pytest.raises(Cancelled), cancellable() as job:
        job.is_cancelled_elsewhere = cancelled.is_set
        Retries((600.0,), True).wait_to_retry(TransientError("down"), 1)
    assert time.monotonic() - started < 300
