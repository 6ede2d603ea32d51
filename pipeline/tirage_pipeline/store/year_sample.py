"""A year's sample as it stands: in each municipality a draw, its amendments and what they struck.

Field lists, approvals, corrections, reports and estimates all start from `YearSample`. It is worked
out from the runs themselves, in the order of their publication. The views give analysts the same
answer by way of the table `current_samples`, which `verify` holds to this one.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.frames import municipality_totals
from tirage_pipeline.store.records import is_id, rows_of_municipalities, view
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.schema import (
    amended_addresses,
    current_samples,
    run_municipalities,
    runs,
)
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

SampleKey = tuple[int, str]
"""A run and a municipality."""


class AmendedAddress(NamedTuple):
    """What an amendment found of a unit: a row of amended_addresses, without run_id."""

    municipality: str
    address_id: str
    change: Literal["struck", "restored", "moved"]
    now_in: str
    unit_run_id: int
    address_type: str
    position: int
    dwellings: int
    pi: float
    selected: bool


class CurrentSample(NamedTuple):
    """One municipality's sample of one year."""

    base: Run
    """The draw or rerun. Its design, seed and rate are those of the amendments too.

    For a new code that took over sampled addresses, it is the amendment that first saw the code.
    """
    amendments: list[Run]
    """Oldest first."""
    amended: dict[str, AmendedAddress]
    """The last word on each unit that an amendment struck, restored or saw move."""

    @property
    def runs(self) -> list[Run]:
        return [self.base, *self.amendments]

    @property
    def frame_id(self) -> int:
        """The frame that it was last drawn from or amended to."""
        return self.runs[-1].frame_id

    @property
    def struck(self) -> frozenset[str]:
        """The units, selected or not, that are gone. They stay in the design, and count as 0."""
        return frozenset(key for key, row in self.amended.items() if row.change == "struck")


class YearSample(Mapping[str, CurrentSample]):
    """The sample of each municipality, in the order of their codes. It may be empty."""

    def __init__(
        self,
        year: int,
        samples: Mapping[str, CurrentSample],
        ended: Mapping[str, Run] | None = None,
    ) -> None:
        self.year = year
        self.ended = dict(ended or {})
        """The municipalities that no longer have a sample, each with the rerun that ended it."""
        self._samples = dict(sorted(samples.items()))

    @classmethod
    def read(
        cls,
        connection: sa.Connection,
        year: int,
        municipalities: Collection[str] | None = None,
        *,
        as_of: int | None = None,
    ) -> "YearSample":
        """With `as_of`, as it stood just after that publication."""
        year_runs = standing_runs(connection, as_of, year=year) if is_id(year) else []
        wanted = None if municipalities is None else set(municipalities)
        samples: dict[str, CurrentSample] = {}
        ended: dict[str, Run] = {}
        for run in year_runs:
            for municipality in run.dropped if wanted is None else wanted.intersection(run.dropped):
                samples.pop(municipality, None)
                ended[municipality] = run
            for municipality in run.drawn if wanted is None else wanted.intersection(run.drawn):
                if run.kind == "amendment" and municipality in samples:
                    samples[municipality].amendments.append(run)
                else:
                    samples[municipality] = CurrentSample(run, [], {})
                    ended.pop(municipality, None)

        amendment_ids = [run.run_id for run in year_runs if run.kind == "amendment"]
        listed = None if wanted is None else sorted(samples)
        for row in amended_by(connection, amendment_ids, listed):
            sample = samples.get(row.municipality)
            if sample and any(run.run_id == row.unit_run_id for run in sample.runs):
                sample.amended[row.address_id] = row
        return cls(year, samples, ended)

    @classmethod
    def last_before(cls, connection: sa.Connection, year: int | None = None) -> "YearSample | None":
        """That of the last year with a sample before `year`, or of all years for None."""
        earlier = [drawn for drawn in sampled_years(connection) if year is None or drawn < year]
        return cls.read(connection, earlier[-1]) if earlier else None

    @classmethod
    def of_run(cls, run: Run) -> "YearSample":
        """What one run drew, as if nothing had come before or after it."""
        return cls(run.year, {name: CurrentSample(run, [], {}) for name in run.drawn})

    def __getitem__(self, municipality: str) -> CurrentSample:
        return self._samples[municipality]

    def __iter__(self) -> Iterator[str]:
        return iter(self._samples)

    def __len__(self) -> int:
        return len(self._samples)

    def only(self, municipalities: Collection[str]) -> "YearSample":
        return YearSample(self.year, {key: self[key] for key in municipalities if key in self})

    def without(self, municipalities: Collection[str]) -> "YearSample":
        return self.only(self._samples.keys() - set(municipalities))

    @property
    def runs(self) -> list[Run]:
        """The draws, reruns and amendments that it is made of, oldest first."""
        by_id = {run.run_id: run for sample in self.values() for run in sample.runs}
        return [by_id[run_id] for run_id in sorted(by_id)]

    @property
    def holders(self) -> dict[str, int]:
        """The draw or rerun that holds each municipality's sample."""
        return {municipality: sample.base.run_id for municipality, sample in self.items()}

    @property
    def struck(self) -> list[AmendedAddress]:
        """The units, selected or not, that its amendments found gone."""
        amended = (row for sample in self.values() for row in sample.amended.values())
        return [row for row in amended if row.change == "struck"]

    def municipalities_by_run(self) -> dict[int, list[str]]:
        """Where each of its runs is in force."""
        found = defaultdict(list)
        for municipality, sample in self.items():
            for run in sample.runs:
                found[run.run_id].append(municipality)
        return dict(sorted(found.items()))

    def result_hashes(self, connection: sa.Connection) -> dict[SampleKey, str]:
        """The hash of what each of its runs drew in each municipality."""
        hashes: dict[SampleKey, str] = {}
        for run_id, municipalities in self.municipalities_by_run().items():
            stored = result_hashes(connection, run_id)
            hashes |= {(run_id, key): stored[key] for key in municipalities if key in stored}
        return hashes

    def frame_dwellings(self, connection: sa.Connection) -> dict[str, int]:
        """Each municipality's dwellings in the frame that it follows, unless it merged away."""
        frame_ids = {sample.frame_id for sample in self.values()}
        totals = {frame_id: municipality_totals(connection, frame_id) for frame_id in frame_ids}
        return {
            municipality: totals[sample.frame_id][municipality]
            for municipality, sample in self.items()
            if municipality in totals[sample.frame_id]
        }


def sampled_years(connection: sa.Connection) -> list[int]:
    """The years that have a sample in some municipality."""
    return sorted(connection.scalars(sa.select(current_samples.c.year).distinct()))


def require_sample(connection: sa.Connection, year: int) -> None:
    """Refuse a year that has no current sample, and say which have."""
    sampled = sampled_years(connection)
    if year in sampled:
        return
    lines = [f"There is no sample for {year}."]
    of_year = sa.select(runs.c.run_id).filter_by(year=year, state="complete")
    if way_back := after_last_sample(YearSample.read(connection, year)):
        lines.append(way_back)
    elif is_id(year) and connection.scalar(of_year):
        lines.append(f"It was withdrawn: `tirage runs --year {year}` lists its runs.")
    lines.append(f"Years drawn: {listing(sampled, 30)}." if sampled else "No year is drawn.")
    raise InputError(" ".join(lines))


def after_last_sample(sample: YearSample) -> str | None:
    """What to do with a year that is drawn, but whose every sample was ended."""
    if sample or not sample.ended:
        return None
    last = max(run.run_id for run in sample.ended.values())
    return (
        f"Run {last} ended the last sample of {sample.year}. Draw the year again with "
        f"`tirage rerun {last} --frame ID --reason TEXT`, or have that sample back with "
        f"`tirage withdraw --run {last} --reason TEXT`."
    )


def result_hashes(connection: sa.Connection, run_id: int) -> dict[str, str]:
    """Of the municipalities that a run has stored so far."""
    query = sa.select(*run_municipalities.c["municipality", "result_hash"]).filter_by(run_id=run_id)
    return {row[0]: row[1] for row in connection.execute(query)}


def amended_by(
    connection: sa.Connection, run_ids: Sequence[int], municipalities: Sequence[str] | None = None
) -> list[AmendedAddress]:
    """What some amendments found, a municipality's earlier amendments first."""
    if not run_ids:
        return []
    table = amended_addresses
    query = sa.select(*table.c[AmendedAddress._fields]).where(table.c.run_id.in_(run_ids))
    query = query.order_by(*table.primary_key)
    rows = rows_of_municipalities(connection, query, table.c.municipality, municipalities)
    return [AmendedAddress(*row) for row in rows]


def field_addresses(
    connection: sa.Connection, year: int, municipalities: Sequence[str]
) -> set[tuple[str, str]]:
    """The municipality and id of each address in some municipalities' current samples."""
    view = sa.table("v_current_sample", *map(sa.column, ("year", "municipality", "address_id")))
    query = sa.select(view.c.municipality, view.c.address_id).where(view.c.year == year)
    rows = rows_of_municipalities(connection, query, view.c.municipality, municipalities)
    return {(row.municipality, row.address_id) for row in rows}


class YearTotals(NamedTuple):
    municipalities: int
    addresses: int
    dwellings: int
    sample_size: int
    selected_dwellings: int
    counted_municipalities: int
    """Those that have addresses counted in full that year."""


def year_totals(
    connection: sa.Connection, year: int | None = None, municipality: str | None = None
) -> dict[int, YearTotals]:
    """The sums of v_municipality_years, for each year that has a sample."""
    sums: list[Any] = [sa.func.sum(sa.column(name)) for name in YearTotals._fields[1:-1]]
    sums.append(sa.func.sum(sa.case((sa.column("counted_addresses") > 0, 1), else_=0)))
    query = view("v_municipality_years", year=year, municipality=municipality)
    query = query.with_only_columns(sa.column("year"), sa.func.count(), *sums)
    rows = connection.execute(query.group_by(sa.column("year")).order_by(sa.column("year")))
    return {row[0]: YearTotals(*map(int, row[1:])) for row in rows}
