"""What a report describes: a run as it was drawn, or a year's sample as it stands.

Which stored addresses an export holds, and what its reader should be told of them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, get_run, municipality_results
from tirage_pipeline.store.year_sample import (
    AmendedAddress,
    CurrentSample,
    YearSample,
    amended_by,
    require_sample,
)
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion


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


Row = TypeVar("Row")


@dataclass
class Selection:
    year: int
    samples: Mapping[str, CurrentSample]
    """What is listed of each municipality."""
    run: Run | None = None
    """The run that was asked for, if any."""
    changed: dict[str, set[str]] | None = None
    """For an amendment's lines: the ids that it struck or restored. Its additions go with them."""
    warnings: list[str] = field(default_factory=list)

    @property
    def runs(self) -> list[Run]:
        found = {run.run_id: run for sample in self.samples.values() for run in sample.runs}
        return [found[run_id] for run_id in sorted(found)]


def select_year(
    connection: Connection, year: int, municipalities: Sequence[str] | None
) -> Selection:
    require_sample(connection, year)
    samples = named(YearSample.read(connection, year), municipalities, f"The sample of {year}")
    return Selection(year, samples)


def select_run(
    connection: Connection, run_id: int, municipalities: Sequence[str] | None, field_lists: bool
) -> Selection:
    run = get_run(connection, run_id)
    results = {row["municipality"]: row for row in municipality_results(connection, run.run_id)}
    results = named(results, municipalities, f"Run {run_id}")
    remedy = f"`tirage export --year {run.year}` writes the year's current sample."
    if run.kind == "amendment":
        selection = _lines(connection, run, list(results))
    else:
        selection = Selection(run.year, {key: CurrentSample(run, [], {}) for key in results}, run)
        _mind_amendments(connection, selection, field_lists, remedy)

    superseded = [key for key, row in results.items() if row["superseded_by"]]
    if run.withdrawal is not None:
        withdrawn = f"Run {run_id} was withdrawn on {run.withdrawal.withdrawn_at[:10]}"
        if field_lists:
            raise InputError(f"{withdrawn}, so it has no field lists. {remedy}")
        selection.warnings.append(f"{withdrawn}, and must not go to the field. {remedy}")
    elif superseded:
        selection.warnings.append(f"Run {run_id} is superseded in {listing(superseded)}. {remedy}")
    elif run.kind == "rerun" and not municipalities:
        redrawn = counted(len(results), "municipality", "municipalities")
        selection.warnings.append(
            f"Run {run_id} is a rerun and holds the {redrawn} it redrew. {remedy}"
        )
    return selection


def _mind_amendments(
    connection: Connection, selection: Selection, field_lists: bool, remedy: str
) -> None:
    """A run is exported as it was drawn, but a field list never holds a struck address."""
    amended = {
        municipality: sample
        for municipality, sample in YearSample.read(
            connection, selection.year, selection.samples
        ).items()
        if sample.amendments and sample.base.run_id == selection.samples[municipality].base.run_id
    }
    if not amended:
        return
    opening = f"This sample has been amended in {listing(amended)}"
    if field_lists:
        selection.samples.update(amended)
        selection.warnings.append(f"{opening}, and the lists follow the amendments.")
    else:
        selection.warnings.append(f"{opening}, and this is the run as it was drawn. {remedy}")


def _lines(connection: Connection, run: Run, municipalities: list[str]) -> Selection:
    after = YearSample.read(connection, run.year, municipalities, as_of=run.publication)
    changed: dict[str, set[str]] = {municipality: set() for municipality in after}
    for row in amended_by(connection, [run.run_id], municipalities):
        if row.selected and row.change != "moved":
            changed[row.municipality].add(row.address_id)
    return Selection(run.year, after, run, changed)


def named(
    rows: Mapping[str, Row], municipalities: Sequence[str] | None, holder: str
) -> dict[str, Row]:
    """The rows of some municipalities, or of all for None. An unknown one is refused."""
    if municipalities is None:
        return dict(rows)
    if not municipalities:
        raise InputError("The list of municipalities is empty. Leave it out to take them all.")
    if unknown := [str(name) for name in municipalities if name not in rows]:
        quoted = listing(f'"{name}"' for name in unknown)
        raise InputError(f"{holder} has no municipality {quoted}.{suggestion(unknown[0], rows)}")
    return {name: rows[name] for name in sorted(set(municipalities))}
