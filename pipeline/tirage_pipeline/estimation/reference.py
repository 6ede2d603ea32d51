"""The year that a figure describes."""

from typing import NamedTuple

from tirage_pipeline.estimation.weight_options import LATEST, MIDDLE, WeightOptions
from tirage_pipeline.estimation.years import Coverage
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import standing_runs


class Reference(NamedTuple):
    year: int
    warnings: list[str]


def find_reference(connection: Connection, coverage: Coverage, options: WeightOptions) -> Reference:
    if options.reference == LATEST:
        return Reference(coverage.years[-1], [])
    if options.reference == MIDDLE or options.frame_id is None:
        return Reference(middle_year(coverage.years), [])
    return _year_of_frame(connection, coverage, options.frame_id)


def middle_year(years: list[int]) -> int:
    """The survey year nearest to the mean of `years`; of two, the earlier."""
    return min(years, key=lambda year: (abs(year * len(years) - sum(years)), year))


def _year_of_frame(connection: Connection, coverage: Coverage, frame_id: int) -> Reference:
    """A frame has no date but that of the samples drawn from it."""
    years = [run.year for run in coverage.runs.values() if run.frame_id == frame_id]
    if years:
        return Reference(max(years), [])
    runs = standing_runs(connection)
    years = [run.year for run in runs if run.frame_id == frame_id]
    if years:
        return Reference(min(years, key=lambda year: abs(year - coverage.years[-1])), [])
    earlier = [run.year for run in runs if run.frame_id < frame_id]
    year = max(earlier) + 1 if earlier else min(run.year for run in runs)
    warning = (
        f"No sample was drawn from frame {frame_id}, so its reference year, {year}, is inferred "
        "from its place among the frames of other years."
    )
    return Reference(year, [warning])
