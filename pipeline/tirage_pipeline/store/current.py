"""A year's samples as they stand: each municipality's draw, its amendments and what they struck."""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

import sqlalchemy as sa

from tirage_pipeline.store.run_tables import amended_addresses
from tirage_pipeline.store.runs import Run, rows_of_municipalities, standing_runs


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
    """The draw or rerun. Its design, seed and rate are those of the amendments too."""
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


def year_samples(
    connection: sa.Connection,
    year: int,
    municipalities: Collection[str] | None = None,
    *,
    as_of: int | None = None,
) -> dict[str, CurrentSample]:
    """By municipality, in order. With `as_of`, as they stood just after that publication."""
    year_runs = standing_runs(connection, as_of, year=year)
    wanted = None if municipalities is None else set(municipalities)
    samples: dict[str, CurrentSample] = {}
    for run in year_runs:
        for municipality in run.dropped:
            samples.pop(municipality, None)
        for municipality in run.drawn if wanted is None else wanted.intersection(run.drawn):
            if run.kind != "amendment":
                samples[municipality] = CurrentSample(run, [], {})
            elif municipality in samples:
                samples[municipality].amendments.append(run)

    amendment_ids = [run.run_id for run in year_runs if run.kind == "amendment"]
    listed = None if wanted is None else sorted(samples)
    for row in amended_by(connection, amendment_ids, listed):
        sample = samples.get(row.municipality)
        if sample and any(run.run_id == row.unit_run_id for run in sample.runs):
            sample.amended[row.address_id] = row
    return dict(sorted(samples.items()))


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
