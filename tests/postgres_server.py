"""A throwaway PostgreSQL on loopback. `python -m tests.postgres_server COMMAND` runs with one."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def find_programs():
    """The folder of initdb and pg_ctl, which Debian keeps off the PATH; or None."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    return found and Path(found).resolve().parent


class PostgresServer:
    def __init__(self, durable=True):
        self.durable = durable

    def __enter__(self):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="tirage-postgres-")), free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{self.port}/postgres"
        self.account = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
        if self.account:
            shutil.chown(self.folder, self.account)
        self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
        with (self.folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"port = {self.port}\nlisten_addresses = '127.0.0.1'\n")
            settings.write("unix_socket_directories = ''\n")
            if not self.durable:
                settings.write("fsync = off\n")
        self.control("start")
        return self

    def __exit__(self, *_):
        self.control("stop", "-m", "immediate", check=False)
        shutil.rmtree(self.folder)

    def control(self, *arguments, check=True):
        self._run("pg_ctl", "-w", "-l", "log", *arguments, check=check)

    def _run(self, program, *arguments, check=True):
        command = [find_programs() / program, "-D", self.folder / "data", *arguments]
        subprocess.run(
            command, cwd=self.folder, user=self.account, check=check, stdout=subprocess.DEVNULL
        )


if __name__ == "__main__":
    if not find_programs():
        print("PostgreSQL is not installed: going on without it.", file=sys.stderr)
        sys.exit(subprocess.call(sys.argv[1:]))
    with PostgresServer() as server:
        sys.exit(
            subprocess.call(sys.argv[1:], env=os.environ | {"TIRAGE_TEST_POSTGRES": server.url})
        )
