"""What a report or an export is about: a year's sample as it stands, or a run as it was drawn.

Both are a `YearSample`, so that one piece of code serves them. A run's is that run alone, with
nothing struck.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, get_run
from tirage_pipeline.store.year_sample import (
    AmendedAddress,
    YearSample,
    amended_by,
    require_sample,
)
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, suggestion


@dataclass(frozen=True)
class Subject:
    sample: YearSample
    run: Run | None
    """The run that was asked for. None where a year was."""
    chosen: list[str] | None
    """The municipalities that were asked for. None stands for all."""

    @property
    def year(self) -> int:
        return self.sample.year

    @property
    def municipality(self) -> str | None:
        """That of a municipality's own report."""
        return self.chosen[0] if self.chosen and len(self.chosen) == 1 else None

    @property
    def is_amendment(self) -> bool:
        return self.run is not None and self.run.kind == "amendment"

    @cached_property
    def main(self) -> Run:
        """The run whose design a report states: for a year, the one with most municipalities."""
        if self.run:
            return self.run
        [(run_id, _)] = Counter(self.sample.holders.values()).most_common(1)
        return next(run for run in self.sample.runs if run.run_id == run_id)

    @cached_property
    def runs(self) -> list[Run]:
        """Oldest first. A rerun that only ended samples holds none, and is listed all the same."""
        return self.sample.runs or [self.main]

    @cached_property
    def holdings(self) -> dict[int, list[str]]:
        """The municipalities to which each run contributes."""
        return self.sample.municipalities_by_run()

    def amended_since(self, connection: Connection) -> YearSample:
        """Today's sample, in the municipalities where an amendment has followed the run."""
        if self.run is None:
            return YearSample(self.year, {})
        today = YearSample.read(connection, self.year, self.chosen)
        followed = [
            municipality
            for municipality, sample in today.items()
            if any(run.run_id == self.run.run_id for run in sample.runs[:-1])
        ]
        return today.only(followed)

    def struck_or_restored(self, connection: Connection) -> list[AmendedAddress]:
        """For an amendment, the sampled addresses that it took off the lists or put back."""
        if not self.is_amendment:
            return []
        found = amended_by(connection, [self.main.run_id], list(self.sample))
        return [address for address in found if address.selected and address.change != "moved"]


def find_subject(
    connection: Connection,
    run_id: int | None,
    year: int | None,
    municipalities: str | Sequence[str] | None,
) -> Subject:
    run = None
    if run_id is not None and year is None:
        run = get_run(connection, run_id)
        sample = YearSample.of_run(run)
    elif year is not None and run_id is None:
        require_sample(connection, int(year))
        sample = YearSample.read(connection, int(year))
    else:
        raise InputError("Name either a run, or a year (--year) for its current sample.")
    holder = f"Run {run_id}" if run else f"The sample of {sample.year}"
    chosen = chosen_municipalities(municipalities, sample, holder)
    return Subject(sample if chosen is None else sample.only(chosen), run, chosen)


def chosen_municipalities(
    asked: str | Sequence[str] | None, known: Collection[str], holder: str
) -> list[str] | None:
    """Those asked for, in order and once each. One that `holder` does not have is refused."""
    if asked is None:
        return None
    names = [asked] if isinstance(asked, str) else asked
    if not names:
        raise InputError("The list of municipalities is empty. Leave it out to take them all.")
    if unknown := [str(name) for name in names if name not in known]:
        quoted = listing(f'"{name}"' for name in unknown)
        raise InputError(f"{holder} has no municipality {quoted}.{suggestion(unknown[0], known)}")
    return sorted(set(names))


def file_labels(municipalities: Iterable[str]) -> dict[str, str]:
    """A part of a file name for each: harmless, and distinct even where case is ignored."""
    plain = {name: re.sub(r"[^A-Za-z0-9_-]", "_", name)[:60] for name in municipalities}
    spellings = Counter(name.lower() for name in plain)
    labels = {}
    for name, label in plain.items():
        if label != name or spellings[name.lower()] > 1:
            label += f"~{hashlib.sha256(name.encode()).hexdigest()[:10]}"
        labels[name] = label
    return labels
