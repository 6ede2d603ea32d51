"""The samples of several years, as one list with an entry for each year and municipality."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_totals
from tirage_pipeline.store.year_sample import CurrentSample, YearSample


class MunicipalityYear(NamedTuple):
    """An entry of a `YearSample`, with the frame that describes its municipality in that year."""

    year: int
    municipality: str
    current: CurrentSample
    frame_id: int
    """The last frame that it was drawn from or amended to, of those that hold the municipality."""
    frame_dwellings: int

    @property
    def rotation_group(self) -> int:
        return self.current.base.rotation_group

    @property
    def frame_ids(self) -> set[int]:
        return {run.frame_id for run in self.current.runs}

    @property
    def lodgers(self) -> dict[str, str]:
        """Its units that an amendment has seen move, each with the municipality that it is in."""
        units = self.current.amended.values()
        moved = (unit for unit in units if unit.now_in != self.municipality)
        return {unit.address_id: unit.now_in for unit in moved if unit.change != "struck"}

    @property
    def hosts(self) -> set[str]:
        """The other municipalities that some of its units are in."""
        return set(self.lodgers.values())

    @property
    def has_merged_away(self) -> bool:
        """Whether an amendment found all its addresses gone, or in other municipalities."""
        return self.frame_id != self.current.frame_id


def municipality_years(
    connection: Connection, year_samples: Iterable[YearSample]
) -> list[MunicipalityYear]:
    """In the order of `year_samples`, then of the municipalities' codes."""

    @cache
    def dwellings(frame_id: int) -> dict[str, int]:
        return municipality_totals(connection, frame_id)

    found = []
    for year_sample in year_samples:
        for code, current in year_sample.items():
            if holding := [run.frame_id for run in current.runs if code in dwellings(run.frame_id)]:
                size = dwellings(holding[-1])[code]
                found.append(MunicipalityYear(year_sample.year, code, current, holding[-1], size))
    return found
