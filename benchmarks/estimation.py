"""The rows that measure estimates and tables of a national cycle."""

import math
import sys
from functools import partial
from pathlib import Path

import pyarrow.parquet

from benchmarks import inputs
from benchmarks.bench import Bench
from benchmarks.inputs import ANSWERS, CYCLE, PEOPLE
from benchmarks.measure import Cost

_BASELINE = Path(__file__).with_name("tables_baseline.py")
_CROSSING = ("--by", "municipality", "age_group", "sex", "--within", "municipality")
_EVERY_OPTION = (
    *("--variable", "residents", "income", "cars"),
    *("--by", "district", "tenure", "--calibrate", "--nonresponse", "reweight"),
)


def _on_cycle(bench: Bench, command: str, responses: Path, *words: object) -> Cost:
    """Each turn has a store of its own, since a repeated command would store nothing."""
    returns = ["--years", f"{CYCLE[0]}-{CYCLE[-1]}", "--responses", responses]
    with bench.sqlite_store(inputs.cycle_store(bench)) as db:
        return bench.tirage(command, *returns, *words, "--db", db)


def table(bench: Bench) -> None:
    """`table` of 14 million people by municipality, age and sex, beside PyArrow's bare sum."""
    # PyArrow is given the weights in a file, where Tirage works them out from the store.
    weights = inputs.weights(bench)
    output = bench.scratch / "table.parquet"
    for suffix in (".csv", ".parquet"):
        people = inputs.people(bench, suffix)
        ours, theirs = bench.in_turns(
            partial(
                _on_cycle, bench, "table", people, "--row-id", "person", *_CROSSING, "-o", output
            ),
            partial(bench.run, sys.executable, _BASELINE, people, weights),
        )
        whole = pyarrow.parquet.read_table(output)["count"][-1].as_py()
        if not math.isclose(whole, float(theirs[-1].output)):
            raise AssertionError(f"the table counts {whole} people, PyArrow {theirs[-1].output}")
        what = f"A table of {PEOPLE * bench.scale / 1e6:g} million people from {people.name}"
        bench.compare(what, ours, "PyArrow, with no errors", theirs)
        bench.compare_memory("the same", ours, "PyArrow", theirs)


def table_by_dwelling(bench: Bench) -> None:
    """The same table with an outcome for each dwelling, beside that without, once."""
    folder = inputs.people_by_dwelling(bench)
    words = ["--row-id", "flat", "person", *_CROSSING, "-o", bench.scratch / "table.parquet"]
    outcomes = ["--outcomes", folder / "outcomes.csv", "--outcome-id", "flat"]
    ours, plain = (
        _on_cycle(bench, "table", folder / "people.csv", *words, *more) for more in (outcomes, [])
    )
    bench.compare("The table with outcomes by dwelling", [ours], "without them", [plain])
    bench.compare_memory("the same", [ours], "without them", [plain])


def options(bench: Bench) -> None:
    """A cycle's estimate with every option, beside a plain one."""
    estimate = partial(_on_cycle, bench, "estimate")
    full, plain = bench.in_turns(
        partial(estimate, inputs.responses(bench, whole=False), *_EVERY_OPTION),
        partial(estimate, inputs.responses(bench, whole=True), "--variable", "residents"),
    )
    bench.compare("An estimate with every option", full, "a plain one", plain)
    bench.compare_memory("the same", full, "a plain one", plain)


def variables(bench: Bench) -> None:
    """The memory of `estimate` on 14 million people, for eight variables and for one, once."""
    people = inputs.people_with_answers(bench)
    one, many = (
        _on_cycle(bench, "estimate", people, "--row-id", "person", "--variable", *names)
        for names in (ANSWERS[:1], ANSWERS)
    )
    what = f"an estimate of {len(ANSWERS)} variables on those people"
    bench.compare_memory(what, [many], "of one", [one])
