"""Measure the figures of docs/performance.md, and print each row of its table as it ends."""

import argparse
import os
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import country, estimation, inputs, municipalities, national, samplers
from benchmarks.bench import Bench, NotMeasured, print_row


class Row(NamedTuple):
    measure: Callable[[Bench], None]
    needs: Sequence[Callable[[Bench], object]] = ()
    """What `--prepare` makes for it. A row makes whatever it does not find."""


_NEXT_REGISTER = partial(inputs.register, years_on=1)
_COUNTRY = [partial(country.register, years_on=years_on) for years_on in (0, 1)]
_PEOPLE = [partial(inputs.people, suffix=suffix) for suffix in (".csv", ".parquet")]
_RESPONSES = [partial(inputs.responses, whole=whole) for whole in (True, False)]

USUAL = {
    "script": Row(national.script, [inputs.register, _NEXT_REGISTER]),
    "municipalities": Row(municipalities.on_sqlite, [municipalities.registers]),
    "country": Row(country.import_and_draw, [*_COUNTRY, inputs.register, _NEXT_REGISTER]),
    "table": Row(estimation.table, [inputs.cycle_store, inputs.weights, *_PEOPLE]),
    "table-dwellings": Row(
        estimation.table_by_dwelling, [inputs.cycle_store, inputs.people_by_dwelling]
    ),
    "options": Row(estimation.options, [inputs.cycle_store, *_RESPONSES]),
    "variables": Row(estimation.variables, [inputs.cycle_store, inputs.people_with_answers]),
    "after-draw": Row(national.after_draw, [inputs.drawn_store]),
    "postgresql": Row(national.postgresql, [inputs.register]),
    "dwellings": Row(national.dwellings, [inputs.dwelling_rows]),
    "corrections": Row(national.corrections, [inputs.decade_store, inputs.lone_store]),
    "status": Row(national.status, [inputs.decade_store]),
    "start-up": Row(national.start_up),
    "samplers": Row(samplers.samplers),
}
ON_REQUEST = {
    "municipalities-pg": Row(municipalities.on_postgresql, [municipalities.registers]),
    "later-draw": Row(national.later_draw, [inputs.decade_store, inputs.drawn_store]),
    "population": Row(country.population, [country.cycle_store, country.people]),
    "tenfold": Row(national.tenfold, [inputs.register, partial(inputs.register, times=10)]),
    "dask": Row(national.dask, [inputs.register]),
}
ROWS = USUAL | ON_REQUEST


def _parser() -> argparse.ArgumentParser:
    def listed(rows: dict[str, Row]) -> str:
        return "".join(f"  {name:<19}{row.measure.__doc__}\n" for name, row in rows.items())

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
        "--prepare", action="store_true", help="only make the inputs, which needs no idle machine"
    )
    return parser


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
            postgres=os.environ.get("TIRAGE_TEST_POSTGRES"),
        )
        rows = {name: ROWS[name] for name in options.rows or USUAL}
        if options.prepare:
            for row in rows.values():
                for make in row.needs:
                    make(bench)
            return
        bench.warm_up()
        print_row("What", "Measured", "Baseline", "Ratio")
        print_row("---", "---", "---", "---")
        for name, row in rows.items():
            try:
                row.measure(bench)
            except NotMeasured as reason:
                print_row(name, f"not measured: {reason}")


if __name__ == "__main__":
    main()
