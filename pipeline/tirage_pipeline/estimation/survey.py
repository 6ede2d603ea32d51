"""Gather what an estimate, a table or a hand-off needs: the samples, and the returns."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.frame_columns import frame_numbers, kept_values, with_spellings
from tirage_pipeline.estimation.geography.coverage import Coverage, find_coverage
from tirage_pipeline.estimation.request import Request, names_in
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.returns.outcomes import OUT_OF_SCOPE, read_outcomes
from tirage_pipeline.estimation.returns.reading import Responses, WantedResponses, reading_responses
from tirage_pipeline.estimation.returns.returns import Returns, match_responses, no_returns
from tirage_pipeline.estimation.returns.skip_rules import apply_skip_rules, blank_hints
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.weights.selected import SelectedAddresses, load_sample
from tirage_pipeline.estimation.weights.weighing import Weights, weigh
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.units import KEPT
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, quoted

# Domains that the store knows for certain, whatever the responses say.
_OURS = ("municipality", "address_type", "rotation_group", "year")


class Inputs(NamedTuple):
    request: Request
    coverage: Coverage
    surveyed: SelectedAddresses
    returns: Returns
    frame_numbers: dict[str, Floats]
    """The study variables that come from the frame, over the selected addresses."""
    frame_columns: dict[str, str]
    """The column of `surveyed.units` behind each domain that is not the responses'."""

    @property
    def warnings(self) -> list[str]:
        return [*self.coverage.warnings, *self.surveyed.warnings, *self.returns.warnings]

    def weigh(self, responded: NDArray[np.bool_], blank: Sequence[str] = ()) -> Weights:
        """`blank` names the variables whose empty cells make an address a non-respondent."""
        silent = self.surveyed.units["address_id"].filter(~responded)
        selected = counted(len(responded), "selected address", "selected addresses")
        fact = (
            f"{len(silent):,} of {selected} {'has' if len(silent) == 1 else 'have'} no response"
            + (f" for {' or '.join(map(quoted, blank))}" if blank else "")
            + f": {examples(silent)}."
        )
        hints = blank_hints(self.returns, blank)
        if len(silent) and self.request.returns.by_row and self.request.returns.outcomes is None:
            hints.append(
                "An address where nobody lives has no row either, and must not be reweighted: "
                "name those with --outcomes."
            )
        gone = self.returns.status == OUT_OF_SCOPE
        weights = weigh(self.surveyed, responded, fact, [*self.returns.warnings, *hints], gone)
        return weights._replace(warnings=[*weights.warnings, *hints])


@contextmanager
def gather(store: Store, request: Request) -> Iterator[Inputs]:
    """The returns wait in a temporary file, which lasts as long as the context."""
    with store.read() as connection:
        frame_id = request.weights.frame_id
        coverage = find_coverage(connection, request.years, request.municipalities, frame_id)
        frames = _frame_designs(connection, coverage)
    designs = list(frames.values())
    numbers = with_spellings(frame_numbers(designs), request.numbers)
    texts = with_spellings(_frame_texts(designs), request.by)
    ids = _id_choices(designs[-1])
    with Spool() as spool:
        with _reading(request, ids, numbers, texts, spool) as responses:
            answered = responses.numbers if responses is not None else {}
            labelled = responses.texts if responses is not None else {}
            numbers = {name: numbers[name] for name in request.numbers if name not in answered}
            roles = {
                name: texts[name]
                for name in request.by
                if name not in labelled or texts.get(name) in ("district", *_OURS)
            }
            columns = [*numbers.values(), *roles.values()]
            _check_kept(coverage, frames, columns)
            # Complete runs never change, so a second snapshot finds the same samples.
            with store.read() as connection:
                surveyed = load_sample(connection, coverage, columns, request.weights)
        returns = _returns(spool, responses, surveyed.units, request, ids)
        apply_skip_rules(returns, request)
        decimal = request.returns.options and request.returns.options.decimal
        values = _frame_values(surveyed, numbers, decimal or designs[-1].input.decimal, returns)
        pa.default_memory_pool().release_unused()
        roles = _filled(roles, surveyed.units, returns)
        if responses is not None:
            returns.warnings += _shadowed(responses, roles, request.returns.year_column)
        yield Inputs(request, coverage, surveyed, returns, values, roles)


def _frame_designs(connection: Connection, coverage: Coverage) -> dict[int, Design]:
    frame_ids = sorted({run.frame_id for run in coverage.runs.values()})
    return {number: get_frame(connection, number).design for number in frame_ids}


def _check_kept(coverage: Coverage, frames: dict[int, Design], columns: list[str]) -> None:
    """A column that a frame did not keep must not pass for empty cells."""
    for name in (column.removeprefix(KEPT) for column in columns if column.startswith(KEPT)):
        if lacking := [n for n, design in frames.items() if name not in design.kept_columns]:
            years = sorted({run.year for run in coverage.runs.values() if run.frame_id in lacking})
            raise InputError(
                f'The column "{name}" was not kept by frame {listing(lacking)}, from which '
                f"{listing(years)} {'was' if len(years) == 1 else 'were'} drawn. Add the column "
                "to the responses, or name only other years with --years."
            )


def _frame_texts(designs: list[Design]) -> dict[str, str]:
    names: dict[str, str] = {}
    for design in designs:
        names |= {name: KEPT + name for name in design.kept_columns}
        for role in ("municipality", "district"):
            names[getattr(design.columns, role) or role] = role
    return names | {role: role for role in (*_OURS, "district")}


def _id_choices(design: Design) -> list[tuple[str, ...]]:
    """Tirage's own header comes first, unless it is only a part of the register's id."""
    header = design.columns.address_id
    of_register = (header,) if isinstance(header, str) else tuple(header)
    ours = ("address_id",)
    if of_register == ours:
        return [ours]
    if "address_id" in of_register:
        return [of_register, ours]
    return [ours, of_register]


def _reading(
    request: Request,
    ids: list[tuple[str, ...]],
    numbers: dict[str, str],
    texts: dict[str, str],
    spool: Spool,
) -> AbstractContextManager[Responses | None]:
    options = request.returns
    if options.responses is None:
        unknown = [name for name in request.numbers if name not in numbers]
        unknown += [name for name in request.by if name not in texts]
        if unknown:
            raise InputError(f"The frame has no column {listing(unknown)}. Give the responses.")
        return nullcontext()
    filters = {rule.column for rule in options.rules}
    domains = [name for name in request.by if texts.get(name) not in _OURS]
    wanted = WantedResponses(
        numbers=request.numbers,
        texts=names_in([*domains, *sorted(filters)]),
        in_frame={*(numbers.keys() & request.numbers), *(texts.keys() & request.by)} - filters,
        ids=[options.id_columns] if options.id_columns else ids,
        row_ids=options.row_id,
        year=options.year_column,
        shadowed=[name for name in request.by if name not in domains],
    )
    return reading_responses(options.responses, options.options, wanted, spool)


def _returns(
    spool: Spool,
    responses: Responses | None,
    units: pa.Table,
    request: Request,
    ids: list[tuple[str, ...]],
) -> Returns:
    options = request.returns
    named = [tuple(options.id_columns)] if options.id_columns else []
    outcomes = read_outcomes(options, list(dict.fromkeys([*named, *ids])), units)
    if responses is None:
        return no_returns(spool, outcomes, units)
    return match_responses(spool, responses, outcomes, units, options)


def _frame_values(
    surveyed: SelectedAddresses, columns: dict[str, str], decimal: str | None, returns: Returns
) -> dict[str, Floats]:
    values = {}
    for name, column in columns.items():
        if column.startswith(KEPT):
            values[name] = kept_values(surveyed.units, column, decimal, returns.warnings)
        else:
            values[name] = surveyed.sample.dwellings
    if returns.source and set(columns.values()) - {"dwellings"}:
        returns.warnings.append(
            f"Taken from the frame, as {returns.source.name} has no such column: "
            f"{listing(columns)}."
        )
    return values


def _shadowed(responses: Responses, roles: dict[str, str], year_column: str | None) -> list[str]:
    # Rows that were matched on their year agree with the store.
    both = {*responses.shadowed, *responses.texts} - {year_column}
    return [
        f"{quoted(name)} is taken from the store, not from the column of {responses.name} that "
        "has this name. To use that column, give it another name."
        for name in roles
        if name in both
    ]


def _filled(roles: dict[str, str], units: pa.Table, returns: Returns) -> dict[str, str]:
    """A column that the frame leaves empty gives way to that of the responses."""
    filled = {name: role for name, role in roles.items() if units[role].null_count < len(units)}
    for name in roles:
        if name not in filled and not returns.has_categories(name):
            raise InputError(f'Neither the frame nor the responses give any address a "{name}".')
    return filled
