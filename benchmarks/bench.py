"""What every row of the benchmark is given: a place for its inputs, stores, commands and turns."""

import hashlib
import os
import shutil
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
from tirage_pipeline.store.migrate import SQL_FOLDER

FIRST_YEAR = 2024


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

    def design(self) -> Path:
        text = f"[rotation]\nfirst_year = {FIRST_YEAR}\n"
        return self.kept("design.toml", lambda path: path.write_text(text))

    @contextmanager
    def folder(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as name:
            yield Path(name)

    @contextmanager
    def sqlite_store(self, copy_of: Path | None = None) -> Iterator[Path]:
        with self.folder() as folder:
            path = folder / "store.db"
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

    def tirage(self, *words: object) -> Cost:
        """A whole command, without Prefect."""
        return self.run(sys.executable, "-P", "-m", "tirage", *words, TIRAGE_NO_PREFECT="1")

    def load(self, db: object, register: Path) -> Cost:
        words = ["import", register, "--design", self.design(), "--seed", 1]
        return self.tirage(*words, "--db", db, "--json")

    def draw(self, db: object, *more: object, year: int = FIRST_YEAR) -> Cost:
        return self.tirage("draw", "--year", year, "--seed", 1, "--db", db, "--json", *more)

    def warm_up(self) -> None:
        """Run a small job of each kind, since an installation compiles its kernels once."""
        register = self.scratch / "few.csv"
        rows = [f"{number},A,{1 + number % 3},{number % 2}" for number in range(200)]
        register.write_text("\n".join(["address_id,municipality,dwellings,person", *rows]))
        returns = ["--years", FIRST_YEAR, "--responses", register, "--row-id", "person"]
        with self.sqlite_store() as db:
            self.load(db, register)
            self.draw(db)
            self.tirage("table", *returns, "--by", "person", "--db", db)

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
    middle = median(cost.seconds for cost in costs)
    return f"{middle:,.2f} s" if middle >= 0.1 else f"{middle * 1000:.1f} ms"


def megabytes(costs: Sequence[Cost]) -> str:
    return f"{_peak(costs) / 1e6:,.0f} MB"


def _peak(costs: Sequence[Cost]) -> float:
    return median(cost.peak_bytes for cost in costs)


def print_row(what: str, measured: str, baseline: str = "", ratio: str = "") -> None:
    print(f"| {what} | {measured} | {baseline} | {ratio} |", flush=True)
