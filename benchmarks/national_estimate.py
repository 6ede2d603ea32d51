"""Time and peak memory of `tirage estimate` on a generated nation (Linux or macOS).

python -m benchmarks.national_estimate [--addresses N]
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

YEARS = range(2024, 2029)
_WORST = "--calibrate --nonresponse reweight --by district --by tenure --variable income cars"
COMMANDS = {
    "precision of a run, two variables": "precision 1 --variable dwellings residents",
    "a cycle, one total": "estimate --years 2024-2028 --responses all.csv --variable residents",
    "a cycle, every option": f"estimate --years 2024-2028 --responses most.csv {_WORST} residents",
}


def prepare(folder: Path, addresses: int) -> None:
    """A store with a cycle at a rate of 40%, all its responses, and 95% of them."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv
    import sqlalchemy as sa

    import tirage
    from flows.synthetic import national_towns, town_register
    from store.bulk import read_rows
    from store.database import Store
    from store.tables import units

    db, design = folder / "store.db", {"columns": {"keep": ["residents"]}, "sample": {"rate": 0.4}}
    register = pa.concat_tables(map(town_register, national_towns(addresses)))
    tirage.import_frame(register, design, db=db, seed=1)
    for year in YEARS:
        tirage.draw(year, seed=year, db=db)
    with Store(db) as store, store.read() as connection:
        drawn = read_rows(connection, sa.select(units.c.address_id).where(units.c.selected))
    rows = register.filter(pc.is_in(register["address_id"], drawn["address_id"]))
    rng, count = np.random.default_rng(1), len(rows)
    columns = {
        "address_id": rows["address_id"],
        "residents": rows["residents"],
        "income": rng.lognormal(10, 1, count).round(2),
        "cars": rng.poisson(1, count),
        "tenure": pa.array(["owned", "rented", "other"]).take(rng.integers(0, 3, count)),
    }
    responses = pa.table(columns).take(rng.permutation(count))
    pyarrow.csv.write_csv(responses, folder / "all.csv")
    pyarrow.csv.write_csv(responses.slice(count // 20), folder / "most.csv")
    print(f"{len(register):,} addresses, {count:,} responses", flush=True)


def measure(folder: Path, command: str) -> str:
    program = [sys.executable, "-c", "from tirage.cli.main import main; main()"]
    arguments = [*program, *command.split(), "--db", "store.db"]
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen(arguments, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit((folder / "log.txt").read_text())
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"{usage.ru_utime + usage.ru_stime:.0f} s of CPU, {peak / 1e9:.2f} GB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--addresses", type=int, default=6_000_000)
    addresses = parser.parse_args().addresses
    with tempfile.TemporaryDirectory() as scratch:
        # In a process of its own, since a child's peak memory starts from its parent's.
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            pool.apply(prepare, (Path(scratch), addresses))
        for name, command in COMMANDS.items():
            print(f"{name}: {measure(Path(scratch), command)}", flush=True)


if __name__ == "__main__":
    main()
