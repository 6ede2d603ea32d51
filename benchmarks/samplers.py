"""The array functions beside their baselines.

Each time is the least processor time of several calls, after one that compiles. A function and its
baseline take turns. The R baselines need Rscript with the package `sampling`.
"""

import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import tirage
from benchmarks.bench import Bench, print_row
from tirage_sampling.arrays import Floats

_R_TIMER = """
if (!requireNamespace("sampling", quietly = TRUE)) quit(status = 3)
x <- matrix(readBin(commandArgs(TRUE)[1], "double", {size}), ncol = {columns}, byrow = TRUE)
set.seed(1)
cat(min(replicate({repeats}, sum(system.time({call})[c("user.self", "sys.self")]))))
"""
_NO_R = "not measured: needs R with the package sampling"


def best_times(*calls: Callable[[], object], repeats: int = 30) -> list[float]:
    times = np.empty((repeats + 1, len(calls)))
    for turn in times:
        for place, call in enumerate(calls):
            start = time.process_time()
            call()
            turn[place] = time.process_time() - start
    return list(times[1:].min(axis=0))


def time_in_r(call: str, x: Floats, repeats: int) -> float | None:
    """Time an R expression on the matrix `x`. None if R or its package is missing."""
    if not (rscript := shutil.which("Rscript")):
        return None
    with tempfile.TemporaryDirectory() as folder:
        data, script = Path(folder, "x.bin"), Path(folder, "time.R")
        x.tofile(data)
        script.write_text(
            _R_TIMER.format(size=x.size, columns=x.shape[1], repeats=repeats, call=call)
        )
        done = subprocess.run([rscript, script, data], stdout=subprocess.PIPE, text=True)
    if done.returncode == 3:
        return None
    done.check_returncode()
    return float(done.stdout)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1000:,.1f} ms"


def compare(what: str, measured: float, name: str, baseline: float | None) -> None:
    if baseline is None:
        print_row(what, milliseconds(measured), f"{name} {_NO_R}")
    else:
        beside = f"{milliseconds(baseline)}: {name}"
        print_row(what, milliseconds(measured), beside, f"{measured / baseline:.3g}")


def unequal_probabilities(size: int, n: int, rng: np.random.Generator) -> Floats:
    return tirage.inclusion_probabilities(rng.integers(1, 60, size), n)


def pivotal_rows(rng: np.random.Generator) -> None:
    pi = unequal_probabilities(1_000_000, 400_000, rng)
    ours, uniform = best_times(lambda: tirage.ordered_pivotal(pi, rng), lambda: rng.random(len(pi)))
    in_r = time_in_r("sampling::UPpivotal(x[, 1])", pi[:, None], repeats=3)
    what = "`ordered_pivotal`, a million unequal probabilities"
    compare(what, ours, "`Generator.random`", uniform)
    compare(what, ours, "R's `UPpivotal`", in_r)


def joint_rows(rng: np.random.Generator) -> None:
    pi = unequal_probabilities(5000, 2000, rng)
    sample = tirage.ordered_pivotal(pi, rng)
    selected = pi[sample]
    ours, outer = best_times(
        lambda: tirage.joint_probabilities(pi, sample), lambda: np.outer(selected, selected)
    )
    compare("`joint_probabilities`, 2,000 of 5,000 units", ours, "`numpy.outer`", outer)


def cube_rows(rng: np.random.Generator) -> None:
    pi = unequal_probabilities(100_000, 40_000, rng)
    x = np.column_stack([pi, rng.lognormal(size=(len(pi), 4))])
    (ours,) = best_times(lambda: tirage.cube(pi, x, rng), repeats=15)
    # method = 2 lands by dropping variables, as `cube` does.
    in_r = time_in_r("sampling::samplecube(x, x[, 1], comment = FALSE, method = 2)", x, repeats=2)
    compare("`cube`, 100,000 units, 5 variables", ours, "R's `samplecube`", in_r)


def samplers(_: Bench) -> None:
    """The array functions, beside NumPy and R's package sampling."""
    for rows in (pivotal_rows, joint_rows, cube_rows):
        rows(np.random.default_rng(2012))
