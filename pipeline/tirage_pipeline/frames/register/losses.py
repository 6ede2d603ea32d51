"""What the invalid rows hold, and so whether setting them aside can be advised."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.result import InvalidRowsError, Register
from tirage_pipeline.frames.register.rows import UNIQUE, Batch
from tirage_pipeline.tabular.columns import ProblemList
from tirage_schemas.addresses import MAX_DWELLINGS
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Level,
    Text,
    Words,
    joined,
    option,
    private,
)
from tirage_schemas.words import counted, listing

# Past this share of the dwellings, or of the rows with no count, the frame's figures would show it.
_TOLERATED_SHARE = 0.02
# A single municipality may lose more before it is named.
_TOLERATED_LOCAL_SHARE = 0.1
_PER_DWELLING = (
    'If each row is a dwelling or an entrance, set per = "dwelling" under [rows] in the design '
    "file: the rows of an address are then added up."
)


class Losses:
    """Adds up the invalid rows of all the batches."""

    def __init__(self, loaded: LoadedRegister) -> None:
        self._loaded = loaded
        self.problems = ProblemList(loaded.places)
        self.rows = 0
        self.repeated_rows = 0
        # Rows whose count cannot be read, and those among them that hold a mark or nothing.
        self.uncounted_rows = 0
        self.marked_rows = 0
        self.dwellings = 0
        self.by_municipality: Counter[str] = Counter()

    def add(self, batch: Batch) -> None:
        lines = batch.text["line"].to_numpy()
        for problem in batch.problems:
            self.problems.add(problem, lines)
            if problem.heading.endswith(UNIQUE):
                self.repeated_rows += int(np.count_nonzero(problem.rows))
        invalid = np.flatnonzero(~batch.valid)
        values = batch.values["dwellings"][invalid]
        is_count = (values >= 0) & (values <= MAX_DWELLINGS) & (values == np.floor(values))
        aligned = batch.text["misshapen"].take(invalid).is_null().to_numpy(zero_copy_only=False)
        self.rows += len(invalid)
        self.uncounted_rows += int(np.count_nonzero(~is_count))
        self.marked_rows += int(np.count_nonzero(~np.isfinite(values) & aligned))
        counts = np.where(is_count, values, 0).astype(np.int64)
        self.dwellings += int(counts.sum())
        table = pa.table({"name": batch.text["municipality"].take(invalid), "n": counts})
        for row in table.group_by("name").aggregate([("n", "sum")]).to_pylist():
            # A cell that is no code is not a municipality to name.
            if row["n_sum"] and row["name"] and row["name"].isprintable():
                self.by_municipality[row["name"][:255]] += row["n_sum"]

    def are_mostly_repeats(self) -> bool:
        """When a tenth of the rows repeat an id, each row is probably a dwelling."""
        return self.repeated_rows >= max(5, self._checked_rows() / 10)

    def are_heavy(self, register: Register) -> bool:
        """Whether setting the rows aside would show in the frame's figures."""
        all_dwellings = register.dwellings + self.dwellings
        return (
            self.dwellings > _TOLERATED_SHARE * all_dwellings
            or self.uncounted_rows > _TOLERATED_SHARE * self._checked_rows()
        )

    def refusal(self, register: Register) -> InputError:
        verb = "is" if self.rows == 1 else "are"
        opening = f"{self.rows:,} of {counted(register.rows_read, 'row')} {verb} invalid."
        doubts = ["  " + doubt for doubt in self._loaded.doubts]
        lines = [opening, self.problems.text(), *doubts, *self._advice(register)]
        error = InvalidRowsError.of(register.name, joined("\n", lines))
        error.is_heavy = self.are_heavy(register) or self.are_mostly_repeats()
        return error

    def findings(self, register: Register, dwellings: Counter[str]) -> Iterator[Finding]:
        """For rows that were set aside. `dwellings` are those that each municipality kept."""
        if self.are_mostly_repeats():
            repeats = f"{counted(self.repeated_rows, 'row')} were set aside for a repeated id."
            yield Finding("unit_rows", f"{repeats} {_PER_DWELLING}", level=Level.BIAS)
        hit = sorted(
            municipality
            for municipality, lost in self.by_municipality.items()
            if lost > _TOLERATED_LOCAL_SHARE * (lost + dwellings[municipality])
        )
        if self.are_heavy(register) or hit:
            text = Text(f"The rows set aside are left out of every survey. {self._held(register)}")
            if hit:
                # An invalid row may have anything in its municipality's cell.
                text += " Over a tenth of the dwellings are lost in " + private(listing(hit)) + "."
            yield Finding("set_aside", text, hit, Level.BIAS)

    def _advice(self, register: Register) -> list[Words]:
        if self.rows == self._checked_rows() and not (self.repeated_rows and self.dwellings):
            return ["No row is valid. Check [columns] in the design file."]
        copies = self._loaded.copied_parts() if self.repeated_rows else []
        if copies:
            remedy = "Name only one of them, or choose it with " + option("parts") + "."
            return [f"{'; '.join(copies)}.", remedy]
        advice: list[Words] = [self._held(register)]
        if self.marked_rows:
            advice.append(
                "If a mark such as a dash stands for a number, say which under [placeholders] "
                'in the design file: dwellings = { "-" = 0 }.'
            )
        if self.repeated_rows and self.are_heavy(register):
            advice.append(_PER_DWELLING)
        if self.are_mostly_repeats() or self.rows == self._checked_rows():
            advice.append(
                "If not, check that address_id names the right columns, or mend the rows."
            )
        elif self.are_heavy(register):
            advice.append(
                "Mend them. " + option("skip_invalid") + " would leave them out of every survey."
            )
        else:
            advice.append("Mend them, or " + option("skip_invalid", "pass") + " to set them aside.")
        return advice

    def _held(self, register: Register) -> str:
        if self.uncounted_rows == self.rows:
            return "How many dwellings they hold cannot be read."
        all_dwellings = register.dwellings + self.dwellings
        share = f"{100 * self.dwellings / max(all_dwellings, 1):.3g}%"
        held = f"They hold {self.dwellings:,} of {counted(all_dwellings, 'dwelling')} ({share})"
        if self.uncounted_rows:
            return f"{held}, besides {counted(self.uncounted_rows, 'row')} with no usable count."
        return f"{held}."

    def _checked_rows(self) -> int:
        return self._loaded.rows_read - self._loaded.rows_filtered
