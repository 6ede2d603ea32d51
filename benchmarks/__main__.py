"""Measure the figures of docs/performance.md, and print each row of its table as it ends."""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import decade, dwellings, memory, national, samplers, start_up, tables
from benchmarks.bench import RELEASE, Bench, NotMeasured, print_row

Row = Callable[[Bench], None]

USUAL: dict[str, Row] = {
    "start-up": start_up.start_up,
    "script": national.script,
    "verify": national.verify,
    "corrections": decade.corrections,
    "status": decade.status,
    "table": tables.tables,
    "postgresql": national.postgresql,
    "memory": memory.memory,
    "dwellings": dwellings.dwellings,
    "variables": tables.variables,
    "size": national.size,
    "samplers": samplers.samplers,
}
ON_REQUEST: dict[str, Row] = {
    "later-draw": decade.later_draw,
    "tenfold": national.tenfold,
    "dask": national.dask,
}
ROWS = USUAL | ON_REQUEST


def _parser() -> argparse.ArgumentParser:
    def listed(rows: dict[str, Row]) -> str:
        return "".join(f"  {name:<13}{row.__doc__}\n" for name, row in rows.items())

    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"the usual rows:\n{listed(USUAL)}\nonly when named:\n{listed(ON_REQUEST)}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", help="which to measure; the usual ones by default")
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    parser.add_argument("--rounds", type=int, default=3, help="turns of each command (3)")
    parser.add_argument("--inputs", type=Path, help="keep what is generated here, and reuse it")
    parser.add_argument(
        "--release", type=Path, help=f"a checkout of {RELEASE} with its .venv, to spare installing"
    )
    parser.add_argument(
        "--prepare", action="store_true", help="only make the stores, which needs no idle machine"
    )
    return parser


def _prepare(bench: Bench) -> None:
    national.drawn_store(bench)
    national.drawn_store(bench, release=True)
    decade.decade_store(bench)
    decade.lone_store(bench)


def main() -> None:
    parser = _parser()
    options = parser.parse_args()
    if unknown := [name for name in options.rows if name not in ROWS]:
        parser.error(f"no such row: {', '.join(unknown)}. Choose from {', '.join(ROWS)}")
    if options.rounds < 1 or options.scale <= 0:
        parser.error("--rounds and --scale must be above 0")
    if options.prepare and not options.inputs:
        parser.error("--prepare needs --inputs")
    with tempfile.TemporaryDirectory(prefix="tirage-bench-") as scratch:
        bench = Bench(
            inputs=(options.inputs or Path(scratch)).absolute(),
            scratch=Path(scratch),
            scale=options.scale,
            rounds=options.rounds,
            release_folder=options.release and options.release.absolute(),
            postgres=os.environ.get("TIRAGE_TEST_POSTGRES"),
        )
        if options.prepare:
            _prepare(bench)
            return
        print_row("What", "Measured", "Baseline", "Ratio")
        print_row("---", "---", "---", "---")
        for name in options.rows or USUAL:
            try:
                ROWS[name](bench)
            except NotMeasured as reason:
                print_row(name, f"not measured: {reason}")


if __name__ == "__main__":
    main()
