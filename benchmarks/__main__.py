"""Measure every figure of docs/performance.md, and print them as a Markdown table."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import national, samplers

_ON_EACH_DATABASE = {
    "national": national.national,
    "tenfold": national.tenfold,
    "decade": national.decade,
}
_PARTS = ("samplers", "start-up", *_ON_EACH_DATABASE)


def start_up(folder: Path) -> None:
    for words in ("--help", "runs"):
        command = [sys.executable, "-X", "importtime", "-m", "tirage", "--db", "none.db", words]
        start = time.perf_counter()
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        seconds = time.perf_counter() - start
        imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        verdict = "missed" if imported & {"prefect", "numba"} else "met"
        print(f"| `tirage {words}` | {seconds:.1f} s | - | - | no Prefect or Numba | {verdict} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(_PARTS)}; all by default")
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(_PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    postgres = os.environ.get("TIRAGE_TEST_POSTGRES")
    print("| What | Measured | Baseline | Ratio | Target | |\n" + "| --- " * 6 + "|", flush=True)
    with tempfile.TemporaryDirectory(prefix="tirage-bench-") as name:
        for part in options.parts or _PARTS:
            if part == "samplers":
                samplers.main()
            elif part == "start-up":
                start_up(Path(name))
            else:
                for server in dict.fromkeys([None, postgres]):
                    _ON_EACH_DATABASE[part](national.Bench(Path(name), options.scale, server))
    if not postgres:
        print("PostgreSQL was not measured: set TIRAGE_TEST_POSTGRES to a server's URL.")


if __name__ == "__main__":
    main()
