"""Imports, draws and queries at national size, each beside its baseline."""

import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv
import sqlalchemy as sa

from benchmarks.baselines import draw_baseline, import_baseline
from benchmarks.measure import Cost, measure
from benchmarks.national_register import write_register
from tirage_pipeline.store.bulk import read_rows
from tirage_pipeline.store.database import Store

DESIGN = {"rotation": {"first_year": 2024}}
_QUERIES = {
    "sample": "SELECT * FROM v_current_sample WHERE year = :year AND municipality = :code",
    "joint probabilities": "SELECT SUM(pi_kl) FROM v_joint_probabilities "
    "WHERE run_id = :run_id AND municipality = :code",
}


class Bench(NamedTuple):
    folder: Path
    scale: float
    postgres: str | None
    """A server's URL; None for SQLite."""

    @property
    def name(self) -> str:
        return "PostgreSQL" if self.postgres else "SQLite"

    def register(self, years_on: int = 0, times: int = 1) -> Path:
        path = self.folder / f"register-{times}-{years_on}.csv"
        return path if path.exists() else write_register(path, self.scale * times, years_on)

    @contextmanager
    def store(self) -> Iterator[str]:
        if not self.postgres:
            with tempfile.TemporaryDirectory(dir=self.folder) as folder:
                yield f"sqlite:///{folder}/store.db"
            return
        url, name = sa.make_url(self.postgres), f"tirage_bench_{uuid.uuid4().hex}"
        engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
        with engine.connect() as server:
            server.exec_driver_sql(f"CREATE DATABASE {name}")
            try:
                yield url.set(database=name).render_as_string(hide_password=False)
            finally:
                server.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")

    def row(self, what: str, measured: str, *rest: str) -> None:
        cells = [f"{what}, {self.name}", measured, *rest, *["-"] * (4 - len(rest))]
        print(f"| {' | '.join(cells)} |", flush=True)

    def compare(self, what: str, ours: float, baseline: float, unit: str, limit: float) -> None:
        figures = (f"{value:,.1f} {unit}" for value in (ours, baseline))
        verdict = "met" if ours <= limit * baseline else "missed"
        self.row(what, *figures, f"{ours / baseline:.2f} times", f"at most {limit} times", verdict)

    def memory(self, what: str, cost: Cost) -> None:
        measured = f"{cost.peak_bytes / 1e6:,.0f} MB, in {cost.seconds:,.0f} s"
        verdict = "met" if cost.peak_bytes < 2e9 else "missed"
        self.row(f"Peak memory of {what}", measured, "-", "-", "under 2 GB", verdict)

    def load(self, db: str, years_on: int = 0, times: int = 1) -> Cost:
        return measure("import_frame", self.register(years_on, times), DESIGN, db=db, seed=1)


def _draw(db: str, year: int, workers: int | None = None) -> Cost:
    return measure("draw", year, db=db, seed=1, workers=workers)


def _stored_bytes(db: str) -> int:
    with Store(db) as store, store.read() as connection:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        size = query if store.is_sqlite else "SELECT pg_database_size(current_database())"
        return int(connection.exec_driver_sql(size).scalar_one())


def national(bench: Bench) -> None:
    with bench.store() as db, bench.store() as scratch:
        first = bench.load(db)
        baseline = import_baseline(db, scratch, bench.register(), 1)
        bench.compare("First import", first.seconds, baseline, "s", 3)
        frame_bytes = _stored_bytes(db)
        draw = _draw(db, 2024)
        bench.compare("Draw", draw.seconds, draw_baseline(db, scratch, 1, 1, 1), "s", 3)
        run_bytes = _stored_bytes(db) - frame_bytes
        following = bench.load(db, years_on=1)
        baseline = import_baseline(db, scratch, bench.register(1), 2)
        bench.compare("Next year's import", following.seconds, baseline, "s", 3)
        bench.memory("import", max(first, following, key=lambda cost: cost.peak_bytes))
        bench.memory("draw", draw)
        bench.memory("verify", measure("verify", 1, db))
        for name in ("sample.csv", "sample.xlsx"):
            cost = measure("export_sample", bench.folder / name, run_id=1, db=db)
            bench.memory(f"export to {name}", cost)
        report = bench.folder / "report.html"
        cost = measure("write_report", 1, report, db=db)
        bench.memory(f"a report of {report.stat().st_size / 1e6:.1f} MB", cost)
        sizes = (size / first.addresses for size in (frame_bytes, run_bytes))
        bench.row("Bytes an address", "{:.0f} a frame, {:.0f} a run".format(*sizes))
        _speed_up(bench, "Draw", _draw(db, 2025, workers=2), _draw(db, 2026))


def _speed_up(bench: Bench, what: str, on_dask: Cost, alone: Cost) -> None:
    times = f"{on_dask.seconds:,.1f} s", f"{alone.seconds:,.1f} s (one process)"
    gain = f"{alone.seconds / on_dask.seconds:.2f} times as fast"
    bench.row(f"{what} on 2 Dask workers, with their start", *times, gain)


def tenfold(bench: Bench) -> None:
    costs = []
    for times in (1, 10):
        with bench.store() as db:
            costs.append((bench.load(db, times=times), _draw(db, 2024)))
            on_dask = _draw(db, 2025, workers=2) if times == 10 and bench.postgres else None
    for what, small, large in zip(("import", "draw"), *costs, strict=True):
        each = [cost.seconds / cost.addresses * 1e6 for cost in (large, small)]
        bench.compare(f"Tenfold {what}, time an address", each[0], each[1], "µs", 1.3)
        peaks = [cost.peak_bytes / 1e6 for cost in (large, small)]
        bench.compare(f"Tenfold {what}, peak memory", peaks[0], peaks[1], "MB", 1.5)
    if on_dask:
        _speed_up(bench, "Tenfold draw", on_dask, costs[1][1])


def decade(bench: Bench) -> None:
    """A store of ten frames and ten runs, beside a new one that holds only the tenth frame."""
    with bench.store() as old, bench.store() as new:
        for years_on in range(10):
            bench.load(old, years_on)
            _draw(old, 2024 + years_on)
        bench.load(new, years_on=9)
        turns = [[_draw(db, year).seconds for db in (old, new)] for year in (2034, 2035, 2036)]
        aged, fresh = map(min, zip(*turns, strict=True))
        bench.compare("Draw after ten years", aged, fresh, "s", 1.3)
        for what, query in _QUERIES.items():
            aged, fresh = _query_time(old, query, run_id=11), _query_time(new, query, run_id=1)
            bench.compare(f"One municipality's {what} after ten years", aged, fresh, "ms", 1.3)
        _estimates(bench, old)


def _query_time(db: str, query: str, run_id: int) -> float:
    """In milliseconds for each of twenty municipalities, the best of five rounds."""
    with Store(db) as store, store.read() as connection:
        sizes = "SELECT municipality FROM frame_municipalities WHERE addresses < 10000"
        codes = sorted(set(connection.exec_driver_sql(sizes).scalars()))[:20]
        rounds = []
        for _ in range(5):
            start = time.perf_counter()
            for code in codes:
                values = {"year": 2034, "run_id": run_id, "code": code}
                connection.execute(sa.text(query), values).all()
            rounds.append(time.perf_counter() - start)
    return min(rounds) / len(codes) * 1000


def _estimates(bench: Bench, db: str) -> None:
    columns = sa.column("address_id", sa.Text), sa.column("dwellings", sa.Integer)
    query = sa.select(*columns).select_from(sa.table("v_current_sample"))
    with Store(db) as store, store.read() as connection:
        rows = read_rows(connection, query.where(sa.column("year") <= 2028))
    rng, count = np.random.default_rng(1), len(rows)
    answers = {
        "address_id": rows["address_id"],
        "residents": rng.poisson(2.2 * rows["dwellings"].to_numpy()),
        "income": rng.lognormal(10, 1, count).round(2),
        "cars": rng.poisson(1, count),
        "tenure": pa.array(["owned", "rented", "other"]).take(rng.integers(0, 3, count)),
    }
    responses, path = pa.table(answers).take(rng.permutation(count)), bench.folder / "answers.csv"
    pyarrow.csv.write_csv(responses, path)
    cost = measure("estimate", "2024-2028", path, "residents", db=db)
    bench.memory(f"an estimate from {count / 1e6:.1f} million responses", cost)
    pyarrow.csv.write_csv(responses.slice(count // 20), path)
    options = {"by": ["district", "tenure"], "calibrate": True, "nonresponse": "reweight"}
    cost = measure("estimate", "2024-2028", path, ["residents", "income", "cars"], db=db, **options)
    bench.memory("an estimate with every option", cost)
