"""The survey years that a year's population rests on.

Each rotation group gives its first survey from half a cycle before that year, or failing one its
last. Those make the cycle that is centred on the year, and hold every count that is two years old
at most or is still to come. Each group's survey before that gives the counts to interpolate from.
Its survey after is a last resort, for a municipality that has neither.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.returns.matching import rows_of
from tirage_pipeline.estimation.sources import Sources
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, postponed_years, standing_runs
from tirage_pipeline.store.units import run_shares, unit_batches
from tirage_pipeline.store.year_sample import sampled_years
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import listing, years_in_words

# Fieldwork may stray to this share of the addresses that another year selected.
_STRAYS = 0.1


class Spans(NamedTuple):
    recent: list[int]
    earlier: list[int]
    later: list[int]

    @classmethod
    def around(cls, year: int, surveys: Mapping[int, Run]) -> "Spans":
        """`surveys` have a run of each year that can be used."""
        groups = surveys[nearest(surveys, year)].design.rotation.groups
        by_group: dict[int, list[int]] = {}
        for each, run in sorted(surveys.items()):
            if run.design.rotation.groups == groups:
                by_group.setdefault(run.rotation_group, []).append(each)
        recent, earlier, later = [], [], []
        for years in by_group.values():
            chosen = next((each for each in years if each >= year - (groups - 1) // 2), years[-1])
            recent.append(chosen)
            earlier += [each for each in years if each < chosen][-1:]
            later += [each for each in years if each > chosen][:1]
        return cls(sorted(recent), sorted(earlier), sorted(later))


def nearest(years: Collection[int], year: int) -> int:
    return min(years, key=lambda each: (abs(each - year), each))


def surveys_near(connection: Connection, year: int, named: list[int] | None) -> dict[int, Run]:
    """A run of each year that was drawn and not postponed, among those `named` if any are."""
    drawn = set(sampled_years(connection)) - postponed_years(connection)
    if not drawn:
        raise InputError("The store has no sample. Draw one, or name another --db.")
    if unknown := sorted(set(named or ()) - drawn - postponed_years(connection)):
        skipped = {
            y for run in standing_runs(connection) for y in run.design.rotation.skipped_years
        }
        if unknown := [each for each in unknown if each not in skipped]:
            hint = f"Years drawn: {listing(sorted(drawn))}."
            raise InputError(f"No sample was drawn for {listing(unknown)}. {hint}")
    drawn &= set(named or drawn)
    if not drawn:
        raise InputError("--years names only years that were postponed. Name the surveys to use.")
    surveys = {run.year: run for run in standing_runs(connection) if run.year in drawn}
    closest = nearest(surveys, year)
    if abs(closest - year) > surveys[closest].design.rotation.groups:
        raise InputError(
            f"{year} is more than a cycle away from the nearest survey, that of {closest}, so "
            "nothing can be said of its population. Check --year and --db."
        )
    return surveys


def choose_spans(
    connection: Connection, sources: Sources, year: int, surveys: dict[int, Run]
) -> tuple[Spans, list[Finding]]:
    """Of the `surveys` that have returns. A finding names those that are needed and lack them."""
    wanted = Spans.around(year, surveys)
    dated = sources.years_of_rows()
    if dated is None:
        _check_undated(connection, sources, surveys, wanted)
        dated = {each for each in wanted.recent if _has_returns(connection, sources, each)}
    returned = {each: run for each, run in surveys.items() if each in dated}
    if not returned:
        raise InputError(
            f"No row of {sources.responses.name} is from a survey of {listing(sorted(surveys))}. "
            "Check that the years and the address ids are those of the census, and that --db names "
            "its store."
        )
    # A year that counted no village and sampled no town has all the returns that it will ever have.
    silent = surveys.keys() - returned.keys()
    returned |= {each: surveys[each] for each in silent if _is_empty(connection, each)}
    lacking = sorted({*wanted.recent, *wanted.earlier} - returned.keys())
    text = (
        f"{sources.responses.name} has no returns of {years_in_words(lacking)}, which "
        f"{'was' if len(lacking) == 1 else 'were'} drawn. The figures rest on the other years, and "
        "will change when those are added."
    )
    findings = [Finding("year_without_returns", text)] if lacking else []
    return Spans.around(year, returned), findings


def _check_undated(
    connection: Connection, sources: Sources, surveys: dict[int, Run], wanted: Spans
) -> None:
    """A village has the same addresses in each of its counts, so only a date tells them apart.

    Where --years names one cycle, the sampled addresses can still show that rows are of another.
    """
    postponed = postponed_years(connection)
    of_group = {run.rotation_group: year for year, run in surveys.items() if year in wanted.recent}
    twins = {
        run.year: of_group[run.rotation_group]
        for run in standing_runs(connection)
        if run.rotation_group in of_group and run.year not in {*wanted.recent, *postponed}
    }
    if not twins:
        return
    name = sources.responses.name
    fact = "The store has more than one cycle"
    if "year" in sources.responses.shadowed:
        raise InputError(
            f'{fact}, and {name} has a column "year". If that is the survey year, pass '
            "--year-column year. If not, give it another name."
        )
    remedy = "Give each row its survey year, and name that column with --year-column."
    if others := sorted(surveys.keys() - {*wanted.recent}):
        raise InputError(
            f"{fact}, and nothing says whether a row of {name} is from "
            f"{years_in_words(wanted.recent)} or from {years_in_words(others)}. {remedy} If all "
            "are from one cycle, name its years instead, as in "
            f"--years {','.join(map(str, wanted.recent))}"
        )
    for other, year in sorted(twins.items()):
        theirs, ours = (_sampled_ids(connection, each) for each in (other, year))
        only_theirs = theirs.filter(pc.invert(pc.is_in(theirs, ours)))
        if rows_of(sources.responses, only_theirs).sum() > _STRAYS * len(only_theirs):
            raise InputError(
                f"{fact}, and {name} has addresses that were selected in {other} and not in "
                f"{year}, so those two counts would be confused. {remedy} Or give one cycle's rows "
                "alone, and name the years that they are from with --years."
            )


def _sampled_ids(connection: Connection, year: int) -> pa.Array:
    chunks = []
    for rows in _selected(connection, year):
        chunks += rows["address_id"].filter(pc.not_equal(rows["address_type"], "counted")).chunks
    return pa.chunked_array(chunks, pa.string()).combine_chunks()


def _selected(connection: Connection, year: int) -> Iterator[pa.Table]:
    for run in standing_runs(connection, year=year):
        sizes = {code: share.sample_size for code, share in run_shares(connection, run).items()}
        yield from unit_batches(connection, run, sizes, ["address_id"], selected_only=True)


def _is_empty(connection: Connection, year: int) -> bool:
    shares = (run_shares(connection, run).values() for run in standing_runs(connection, year=year))
    return not any(share.sample_size for of_run in shares for share in of_run)


def _has_returns(connection: Connection, sources: Sources, year: int) -> bool:
    return any(sources.has_row_of(rows["address_id"]) for rows in _selected(connection, year))
