"""How long a small job waits for Prefect."""

import sys
import tempfile
from pathlib import Path

from benchmarks.bench import FIRST_YEAR, Bench
from benchmarks.measure import Cost

_ADDRESSES = 300


def start_up(bench: Bench) -> None:
    """A tiny draw as a flow with no server configured, beside importing Prefect's server."""
    frame = bench.kept_store("tiny-frame", lambda store: _import_tiny_register(bench, store))
    with tempfile.TemporaryDirectory(dir=bench.scratch) as home:
        settings = {
            "PREFECT_HOME": home,
            "PREFECT_API_URL": "",
            "TIRAGE_NO_PREFECT": "",
            "DO_NOT_TRACK": "1",
        }

        def draw() -> Cost:
            with bench.sqlite_store(frame) as db:
                words = ["-m", "tirage", "draw", "--year", FIRST_YEAR, "--db", db]
                return bench.run(sys.executable, "-P", *words, **settings)

        def import_server() -> Cost:
            return bench.run(sys.executable, "-c", "import prefect.server.api.server", **settings)

        draw()  # The first fills the caches of Python and Numba.
        ours, theirs = bench.in_turns(draw, import_server)
    bench.compare("A draw of 60 addresses as a flow", ours, "importing Prefect's server", theirs)


def _import_tiny_register(bench: Bench, store: Path) -> None:
    register = bench.scratch / "tiny.csv"
    rows = [f"A{number},01004,{1 + number % 7}" for number in range(_ADDRESSES)]
    register.write_text("\n".join(["address_id,municipality,dwellings", *rows, ""]))
    bench.tirage("import", register, "--design", bench.design(), "--db", store, "--seed", 1)
