import pytest

import tirage
from tests.flows.parts import PrefectApi
from tests.postgres_server import free_port
from tests.support import register
from tirage_flows.servers.own_server import lasting_server


@pytest.fixture(scope="package")
def prefect_server(tmp_path_factory):
    """One real Prefect server on loopback, for all the tests of this folder."""
    api = PrefectApi(tmp_path_factory.mktemp("server"), free_port())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PREFECT_SERVER_UI_ENABLED", "false")
        patch.setenv("PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS", "2")
        server = lasting_server(api.home, api.port)
    try:
        server.wait_for_url()
        yield api
    finally:
        server.stop()


@pytest.fixture
def api(prefect_server, tmp_path, monkeypatch):
    """The server on which the flows that this process calls now run."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    monkeypatch.chdir(tmp_path)
    with temporary_settings({PREFECT_API_URL: prefect_server.url}):
        yield prefect_server


@pytest.fixture
def drawn(tmp_path):
    """A store with frame 1, and run 1 for 2025."""
    db = tmp_path / "tirage.db"
    tirage.import_frame(register(), db=db, seed=1)
    tirage.draw(2025, db=db, seed=1)
    return db
