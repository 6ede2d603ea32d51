"""Every command and every view, with 35,000 small municipalities beside 3,500.

The municipalities are alike at both sizes, so a ratio well above 10 shows work that grows faster
than the register does.
"""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import sqlalchemy as sa

from benchmarks.bench import FIRST_YEAR, Bench
from benchmarks.measure import Cost

_FRANCE = 35_000
_NEXT_YEAR = FIRST_YEAR + 1
_RETURNS = f"--years {FIRST_YEAR}-{_NEXT_YEAR} --responses {{files}}/responses.csv"
_IMPORT = "--design {design} --seed 1"
_RERUN = "rerun 1 --frame 2 --reason benchmark"
_AMEND = f"amend --year {_NEXT_YEAR} --frame 3 --reason benchmark"
# In order: each runs on the store that those before it left. The rerun is run 3, the amendment 4.
COMMANDS = {
    "`init`": "init {files}/0.csv --no-input --output {out}/design.toml",
    "`import`": f"import {{files}}/0.csv {_IMPORT}",
    "`draw --dry-run`": f"draw --year {FIRST_YEAR} --seed 1 --dry-run",
    "`draw`": f"draw --year {FIRST_YEAR} --seed 1",
    "The next `import --dry-run`": f"import {{files}}/1.csv {_IMPORT} --dry-run",
    "The next `import`": f"import {{files}}/1.csv {_IMPORT}",
    "The next `draw`": f"draw --year {_NEXT_YEAR} --seed 1",
    "`rerun --dry-run`": f"{_RERUN} --dry-run",
    "A whole `rerun`": _RERUN,
    "A third `import`": f"import {{files}}/2.csv {_IMPORT}",
    "`amend --dry-run`": f"{_AMEND} --dry-run",
    "`amend`": _AMEND,
    "`approve`": f"approve --year {_NEXT_YEAR}",
    "`estimate`": f"estimate {_RETURNS} --variable people --by municipality --calibrate "
    "--keep-weights",
    "`table`": f"table {_RETURNS} --by municipality tenure --output {{out}}/table.csv",
    "`population`": f"population --year {_NEXT_YEAR} {_RETURNS} --variable people "
    "--output {out}/population.csv",
    "`replicates`": f"replicates {_RETURNS} --replicates 16 --output {{out}}/replicates",
    "`precision`": "precision 3",
    "`joint`": "joint 3 --municipality 00050 --output {out}/joint",
    "`compare`": "compare --municipality 00050 --draws 100",
    "`status`": "status",
    "`runs`": "runs",
    "`frames`": "frames",
    "`estimations`": "estimations",
    "`show`": "show 3",
    "`export`": f"export --year {_NEXT_YEAR} --output {{out}}/sample.csv",
    "`export --field-lists`": f"export --year {_NEXT_YEAR} --field-lists --output {{out}}/list.csv",
    "`export --frame`": "export --frame 3 --output {out}/frame.csv",
    "`report`": f"report --year {_NEXT_YEAR} --output {{out}}/report.html",
    "`report --estimation`": "report --estimation 3 --output {out}/quality.html",
    "`verify --all`": "verify --all",
}
# It comes after the views, which it would leave with no amendment to show.
WITHDRAW = "withdraw --run 4 --reason benchmark --override-approval"


def counts(bench: Bench) -> tuple[int, int]:
    """The two numbers of municipalities. The smaller still holds 00050, one of the largest."""
    fewer = max(51, round(_FRANCE * bench.scale / 10))
    return 10 * fewer, fewer


def registers(bench: Bench) -> list[Path]:
    """For each of the two sizes, a folder with three states of a register, and its returns."""
    return [bench.kept(f"municipalities-{n}", partial(_write_files, n)) for n in counts(bench)]


def _write_files(count: int, folder: Path) -> None:
    """Each municipality starts with 10 to 60 addresses, gains one, then gains one and loses one."""
    rng = np.random.default_rng(1)
    sizes = 10 + np.arange(count) % 51 + 2
    municipality = np.repeat(np.arange(count), sizes)
    place = np.arange(len(municipality)) - (np.cumsum(sizes) - sizes)[municipality]
    # The addresses that come and go are houses, so that no municipality drifts too far.
    is_building = (place > 2) & (rng.random(len(place)) < 0.1)
    dwellings = np.where(is_building, rng.integers(2, 20, len(place)), 1)
    codes = pc.utf8_lpad(pa.array(municipality).cast(pa.string()), 5, "0")
    ids = pc.binary_join_element_wise(codes, pa.array(place).cast(pa.string()), "-")
    addresses = pa.table({"address_id": ids, "municipality": codes, "dwellings": dwellings})
    folder.mkdir()
    for state, listed in enumerate([place >= 2, place >= 1, place != 2]):
        pyarrow.csv.write_csv(addresses.filter(listed), folder / f"{state}.csv")
    answers = {
        "address_id": ids,
        "people": rng.poisson(2.2 * dwellings),
        "tenure": pc.if_else(rng.random(len(place)) < 0.6, "owned", "rented"),
    }
    pyarrow.csv.write_csv(pa.table(answers), folder / "responses.csv")


def on_sqlite(bench: Bench) -> None:
    """Every command and view on SQLite, with 35,000 municipalities beside 3,500, once."""
    _both_sizes(bench, bench.sqlite_store)


def on_postgresql(bench: Bench) -> None:
    """The same on PostgreSQL."""
    _both_sizes(bench, bench.postgres_store)


def _both_sizes(bench: Bench, new_store: Callable[[], AbstractContextManager[object]]) -> None:
    many, few = counts(bench)
    folders = registers(bench)

    def compare(what: str, costs: list[Cost]) -> None:
        bench.compare(f"{what}, {many:,} municipalities", costs[:1], f"{few:,}", costs[1:])

    with (
        new_store() as large,
        new_store() as small,
        bench.folder() as large_output,
        bench.folder() as small_output,
    ):
        sizes = list(zip([large, small], folders, [large_output, small_output], strict=True))
        for what, command in COMMANDS.items():
            compare(what, [_run(bench, command, *size) for size in sizes])
        engines = [_engine(large), _engine(small)]
        for view in sorted(sa.inspect(engines[0]).get_view_names()):
            compare(f"`{view}`", [_read(engine, view) for engine in engines])
        compare("`withdraw`", [_run(bench, WITHDRAW, *size) for size in sizes])


def _run(bench: Bench, command: str, db: object, files: Path, out: Path) -> Cost:
    words = [word.format(files=files, out=out, design=bench.design()) for word in command.split()]
    return bench.tirage(*words, "--db", db)


def _engine(db: object) -> sa.Engine:
    url = f"sqlite:///{db}" if isinstance(db, Path) else str(db)
    return sa.create_engine(url, poolclass=sa.NullPool)


def _read(engine: sa.Engine, view: str) -> Cost:
    """The time to fetch every row of a view. A command's start-up would drown the short ones."""
    with engine.connect() as connection:
        start = time.perf_counter()
        for _ in connection.exec_driver_sql(f"SELECT * FROM {view}").partitions(10_000):
            pass
        return Cost(time.perf_counter() - start, processor_seconds=0, peak_bytes=0)
