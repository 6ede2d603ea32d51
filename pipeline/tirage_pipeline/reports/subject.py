"""What a report describes: a run as it was drawn, or a year's sample as it stands."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from tirage_pipeline.reports.selection import named
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, get_run
from tirage_pipeline.store.year_sample import (
    AmendedAddress,
    CurrentSample,
    YearSample,
    require_sample,
)
from tirage_schemas.errors import InputError


@dataclass(frozen=True)
class Subject:
    year: int
    run: Run | None
    """None for the report of a year."""
    municipality: str | None
    samples: dict[str, CurrentSample]
    main: Run
    """The run that holds the most municipalities, whose design the report states."""

    @property
    def is_amendment(self) -> bool:
        return self.run is not None and self.run.kind == "amendment"

    @property
    def runs(self) -> list[Run]:
        found = {run.run_id: run for sample in self.samples.values() for run in sample.runs}
        return [found[run_id] for run_id in sorted(found)] or [self.main]

    def holdings(self) -> dict[int, list[str]]:
        """The municipalities to which each run contributes."""
        held: dict[int, list[str]] = {}
        for municipality, sample in self.samples.items():
            for run in sample.runs:
                held.setdefault(run.run_id, []).append(municipality)
        return held

    def struck(self) -> Iterator[AmendedAddress]:
        """The addresses that are gone, selected or not, which the figures leave out."""
        for sample in self.samples.values():
            yield from (row for row in sample.amended.values() if row.change == "struck")


def find_subject(
    connection: Connection, run_id: int | None, year: int | None, municipality: str | None
) -> Subject:
    wanted = None if municipality is None else [municipality]
    if run_id is not None and year is None:
        run = get_run(connection, run_id)
        samples = {name: CurrentSample(run, [], {}) for name in sorted(run.drawn)}
        return Subject(run.year, run, municipality, named(samples, wanted, f"Run {run_id}"), run)
    if year is None or run_id is not None:
        raise InputError("Name either a run, or a year (--year) for its current sample.")
    year = int(year)
    require_sample(connection, year)
    samples = named(YearSample.read(connection, year), wanted, f"The sample of {year}")
    bases = {sample.base.run_id: sample.base for sample in samples.values()}
    held = Counter(sample.base.run_id for sample in samples.values())
    return Subject(year, None, municipality, samples, bases[held.most_common(1)[0][0]])
