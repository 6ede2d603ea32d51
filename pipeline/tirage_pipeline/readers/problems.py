"""Count invalid rows rule by rule, and keep the first few of each for one short message."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.places import Places
from tirage_schemas.words import counted, quoted

EXAMPLES = 5


class Problem(NamedTuple):
    """The rows of a batch that break one rule."""

    # What the message and the stored reason start with: 'dwellings (column "NB") must be…'.
    heading: str
    rows: NDArray[np.bool_]
    cells: pa.Array
    # For a repeated id: the line of the other row, and the words that follow it.
    other_lines: NDArray[np.int64] | None = None
    remark: str = ""


class ProblemList:
    def __init__(self, places: Places) -> None:
        self._places = places
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[tuple[int, str]]] = defaultdict(list)

    def add(self, problem: Problem, lines: NDArray[np.int64]) -> None:
        rows = np.flatnonzero(problem.rows)
        self._counts[problem.heading] += len(rows)
        if problem.other_lines is not None:
            # Two rows in conflict are one example, told from the later line.
            rows = rows[problem.other_lines[rows] < lines[rows]]
        examples = self._examples[problem.heading]
        for row in rows[np.argsort(lines[rows])[:EXAMPLES]]:
            place = self._places.describe(lines[row])
            if problem.other_lines is not None:
                other = self._places.describe(problem.other_lines[row])
                place += f" repeats {other}{problem.remark}"
            examples.append((lines[row], f"{place}: {quoted(problem.cells[row].as_py())}"))
        examples[:] = sorted(examples)[:EXAMPLES]

    def describe(self) -> list[str]:
        text = []
        for heading, examples in sorted(self._examples.items(), key=lambda item: item[1]):
            count = self._counts[heading]
            text.append(f"  {heading}" + (f" ({count:,} rows)" if count > EXAMPLES else ""))
            text += [f"    {example}" for _, example in examples]
        return text

    def rules(self) -> list[str]:
        """The rules that are broken and how often, without a cell: for an error's `public`."""
        return [f"  {rule} ({counted(count, 'row')})" for rule, count in self._counts.items()]

    def reasons(self, problems: list[Problem], rows: NDArray[np.intp]) -> pa.Array:
        """For each of `rows`, all that is wrong with it."""
        reasons = pa.nulls(len(rows), pa.string())
        for problem in problems:
            reason: str | pa.Array = problem.heading
            if problem.other_lines is not None:
                others = self._places.describe_all(problem.other_lines[rows])
                start = f"{problem.heading}: it is also on "
                reason = pc.binary_join_element_wise(start, others, problem.remark, "")
            joined = pc.binary_join_element_wise(reasons, reason, "; ", null_handling="skip")
            reasons = pc.if_else(problem.rows[rows], joined, reasons)
        return reasons
