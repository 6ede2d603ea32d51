import os

# Before anything imports Prefect or starts a process that does.
os.environ["DO_NOT_TRACK"] = "1"
os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY"] = "false"

import json
import shutil
import signal
import subprocess
import uuid
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import pytest
import sqlalchemy as sa
from hypothesis import HealthCheck, settings

from tests.postgres_server import PostgresServer, find_programs

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

pytest_plugins = ["tests.servers"]

NO_PUBLIC_DATA = "the public data sets are not in ../shared/data"
BEYOND_CI = (NO_PUBLIC_DATA, "only root can mount")

# A test that uses one of these, by whatever path, belongs to `make test-slow`.
SLOW_FIXTURES = {
    "browser",
    "mariadb_server",
    "own_server",
    "postgres_server",
    "prefect_server",
    "public_data",
    "require_r",
}
# So does one whose fixture chooses a server by its parameter, as `db` does.
SLOW_PARAMETERS = {"postgres", "mariadb"}


def pytest_itemcollected(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    names = [value for value in parameters if isinstance(value, str)]
    if SLOW_FIXTURES.intersection(item.fixturenames) or SLOW_PARAMETERS.intersection(names):
        item.add_marker(pytest.mark.slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs all that it can of what the tests need, so a skip there is a fault."""
    report = yield
    strict = os.environ.get("TIRAGE_TEST_NO_SKIPS")
    if strict and report.skipped and not any(why in str(report.longrepr) for why in BEYOND_CI):
        report.outcome, report.longrepr = "failed", f"Not allowed to skip: {report.longrepr}"
    return report


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    for reason, count in reasons.most_common():
        terminalreporter.write_line(f"{count} skipped: {reason}")


@pytest.fixture(scope="session", autouse=True)
def private_settings(tmp_path_factory):
    """Keep the tests away from the developer's own store and Prefect server."""
    for name in ("TIRAGE_DB", "TIRAGE_NO_PREFECT", "PREFECT_API_URL", "PREFECT_PROFILE"):
        os.environ.pop(name, None)
    os.environ["PREFECT_HOME"] = str(tmp_path_factory.mktemp("prefect"))


@pytest.fixture(scope="session", autouse=True)
def interruptible():
    """A shell starts its background jobs deaf to Ctrl-C, and a test that sends one would hang."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def public_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(NO_PUBLIC_DATA)
    return folder


@pytest.fixture(scope="session")
def require_r():
    """A function that skips the test unless R has the packages that it names."""

    def require(*packages):
        check = ["Rscript", "-e", "; ".join(f"library({name})" for name in packages)]
        if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
            pytest.skip(f"R with {' and '.join(packages)} is not installed")

    return require


@pytest.fixture(scope="session")
def postgres_server():
    """The URL of the server in TIRAGE_TEST_POSTGRES, else of one started for these tests."""
    if named := os.environ.get("TIRAGE_TEST_POSTGRES"):
        yield named
    elif find_programs():
        with PostgresServer(durable=False) as server:
            yield server.url
    else:
        pytest.skip("PostgreSQL is not installed, and TIRAGE_TEST_POSTGRES names no server")


@pytest.fixture
def new_postgres(postgres_server):
    """A function that makes an empty PostgreSQL database and returns its URL."""
    url = sa.make_url(postgres_server).set(drivername="postgresql+psycopg")
    engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
    names = []

    def create():
        names.append(f"tirage_test_{uuid.uuid4().hex}")
        with engine.connect() as connection:
            connection.exec_driver_sql(f"CREATE DATABASE {names[-1]}")
        return url.set(drivername="postgresql", database=names[-1]).render_as_string(False)

    yield create
    with engine.connect() as connection:
        for name in names:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def postgres_url(new_postgres):
    return new_postgres()


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path / 'store.db'}"


@pytest.fixture(params=["sqlite", "postgres"])
def db(request):
    """The URL of an empty database, of each kind in turn."""
    return request.getfixturevalue(f"{request.param}_url")


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command in this process, in an empty folder, without Prefect."""
    from tirage.cli.main import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TIRAGE_NO_PREFECT", "1")

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run
