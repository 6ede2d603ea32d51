"""What every row of the benchmark is given: inputs, stores, commands, turns and a table."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import sqlalchemy as sa

from benchmarks.measure import Cost, measure
from benchmarks.national_register import write_register
from tirage_pipeline.store.migrate import SQL_FOLDER

RELEASE = "1c76aca"
FIRST_YEAR = 2024
_REPOSITORY = Path(__file__).parents[1]


class NotMeasured(Exception):
    """This machine lacks something that a row needs."""


@dataclass
class Bench:
    inputs: Path
    """Holds what is generated once, and may be kept for the next run."""
    scratch: Path
    scale: float = 1
    """1 is 6 million addresses."""
    rounds: int = 3
    release_folder: Path | None = None
    postgres: str | None = None
    """A server's URL."""

    def kept(self, name: str, make: Callable[[Path], object]) -> Path:
        """The file or folder `name` among the inputs, which `make` writes if it is not there."""
        path = self.inputs / f"scale-{self.scale:g}" / name
        if not path.exists():
            print(f"Making {path}", file=sys.stderr, flush=True)
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as unfinished:
                make(Path(unfinished, name))
                Path(unfinished, name).rename(path)
        return path

    def kept_store(self, name: str, make: Callable[[Path], object]) -> Path:
        """Like `kept`, for a SQLite store: it is made again when the tables or views change."""
        sources = sorted([*SQL_FOLDER.rglob("0*.py"), *SQL_FOLDER.rglob("*.sql")])
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
        return self.kept(f"{name}-{digest[:8]}.db", make)

    def register(self, years_on: int = 0, times: int = 1) -> Path:
        name = f"register-{times}-{years_on}.csv"
        return self.kept(name, lambda path: write_register(path, self.scale * times, years_on))

    def design(self) -> Path:
        text = f"[rotation]\nfirst_year = {FIRST_YEAR}\n"
        return self.kept("design.toml", lambda path: path.write_text(text))

    @contextmanager
    def sqlite_store(self, copy_of: Path | None = None) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            path = Path(folder, "store.db")
            if copy_of:
                shutil.copyfile(copy_of, path)
                os.sync()  # Or the first commit that is timed would write the whole copy.
            yield path

    @contextmanager
    def postgres_store(self) -> Iterator[str]:
        if not self.postgres:
            raise NotMeasured("it needs PostgreSQL, or a server's URL in TIRAGE_TEST_POSTGRES")
        url = sa.make_url(self.postgres)
        name = f"tirage_bench_{uuid.uuid4().hex}"
        engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
        with engine.connect() as server:
            server.exec_driver_sql(f"CREATE DATABASE {name}")
            try:
                yield url.set(database=name).render_as_string(hide_password=False)
            finally:
                server.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")

    def run(self, *words: object, **environment: str) -> Cost:
        # Or every command would compile its source again, which an installed one does not.
        return measure(words, self.scratch, {"PYTHONDONTWRITEBYTECODE": "", **environment})

    def tirage(self, *words: object, release: bool = False) -> Cost:
        """A whole command without Prefect, from this checkout or from the release."""
        python = self.release_python() if release else sys.executable
        environment = {"TIRAGE_NO_PREFECT": "1"}
        if release:  # Leave its folder as it is.
            environment["PYTHONPYCACHEPREFIX"] = str(self.inputs / "release-caches")
            environment["NUMBA_CACHE_DIR"] = str(self.inputs / "release-caches")
        return self.run(python, "-P", "-m", "tirage", *words, **environment)

    def release_python(self) -> Path:
        folder = self.release_folder or self.inputs / f"release-{RELEASE}"
        python = folder / ".venv" / "bin" / "python"
        if not python.with_name("tirage").exists():
            if self.release_folder:
                raise NotMeasured(f"{folder} has no .venv with Tirage in it")
            _install_release(folder)
        return python

    def in_turns(self, *commands: Callable[[], Cost]) -> list[list[Cost]]:
        """Each command's cost in each round."""
        rounds = [[command() for command in commands] for _ in range(self.rounds)]
        return [list(costs) for costs in zip(*rounds, strict=True)]

    def compare(self, what: str, ours: Sequence[Cost], name: str, theirs: Sequence[Cost]) -> None:
        """Print the median times, and the median and the range of the rounds' ratios."""
        ratios = [a.seconds / b.seconds for a, b in zip(ours, theirs, strict=True)]
        spread = f" ({min(ratios):.2f} to {max(ratios):.2f})" if len(ratios) > 1 else ""
        print_row(
            what, seconds(ours), f"{seconds(theirs)}: {name}", f"{median(ratios):.2f}{spread}"
        )

    def compare_memory(
        self, what: str, ours: Sequence[Cost], name: str, theirs: Sequence[Cost]
    ) -> None:
        ratio = _peak(ours) / _peak(theirs)
        beside = f"{megabytes(theirs)}: {name}"
        print_row(f"Peak memory of {what}", megabytes(ours), beside, f"{ratio:.2f}")


def seconds(costs: Sequence[Cost]) -> str:
    return f"{median(cost.seconds for cost in costs):,.2f} s"


def megabytes(costs: Sequence[Cost]) -> str:
    return f"{_peak(costs) / 1e6:,.0f} MB"


def _peak(costs: Sequence[Cost]) -> float:
    return median(cost.peak_bytes for cost in costs)


def print_row(what: str, measured: str, baseline: str = "", ratio: str = "") -> None:
    print(f"| {what} | {measured} | {baseline} | {ratio} |", flush=True)


def _install_release(folder: Path) -> None:
    """With the versions of the libraries that it was released with."""
    print(f"Installing release {RELEASE} into {folder}", file=sys.stderr, flush=True)
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_REPOSITORY, capture_output=True)
    if archive.returncode:
        raise NotMeasured(f"this clone lacks commit {RELEASE}: run `git fetch --unshallow`")
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    subprocess.run([sys.executable, "-m", "venv", ".venv"], cwd=folder, check=True)
    pip = [".venv/bin/python", "-m", "pip", "--disable-pip-version-check", "install", "--quiet"]
    subprocess.run([*pip, "-c", "constraints.txt", ".[dask]"], cwd=folder, check=True)
