"""A throwaway PgBouncer and MariaDB on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import sqlalchemy as sa

from tests.postgres_server import free_port
from tests.support import wait_for

IS_ROOT = os.geteuid() == 0


def _program(name, package):
    found = shutil.which(name, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    return found or pytest.skip(f"{package} is not installed")


@contextmanager
def _listening(words, port, log):
    def answers():
        assert process.poll() is None, log.read_text()
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with log.open("w") as output:
        process = subprocess.Popen(words, stdout=output, stderr=output)
    try:
        wait_for(answers, words[0], seconds=60)
        yield
    finally:
        process.kill()
        process.wait()


@contextmanager
def pgbouncer(postgres_url):
    """The URL of the same database behind a pooler in transaction mode."""
    program = _program("pgbouncer", "PgBouncer")
    url = sa.make_url(postgres_url)
    port = free_port()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        password = f"password={url.password}" if url.password else ""
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={url.host} port={url.port or 5432} user={url.username} "
            f"{password}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        account = ["--user", "nobody"] if IS_ROOT else []  # It refuses to run as root.
        with _listening([program, *account, folder / "pgbouncer.ini"], port, folder / "log"):
            yield url.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)


@contextmanager
def mariadb():
    """The URL of a server, without a database."""
    program = _program("mariadbd", "MariaDB")
    port = free_port()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data").mkdir()
        words = [
            program,
            "--no-defaults",
            f"--datadir={folder / 'data'}",
            f"--socket={folder / 'socket'}",
            "--bind-address=127.0.0.1",
            f"--port={port}",
            "--skip-name-resolve",
            "--skip-grant-tables",
            "--innodb-log-file-size=4M",
        ]
        if IS_ROOT:
            words.append("--user=root")
        with _listening(words, port, folder / "log"):
            yield f"mariadb+pymysql://root@127.0.0.1:{port}"
