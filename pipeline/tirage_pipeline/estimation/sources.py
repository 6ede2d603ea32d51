"""Where a survey's columns come from: the responses and outcomes, or else the frame.

The files are read once, even where they serve several surveys, as for a change between two spans or
for a country that is taken a part at a time. Each survey is then given its own rows.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.figures.columns import Columns
from tirage_pipeline.estimation.frame_columns import (
    OF_THE_STORE,
    frame_domains,
    frame_variables,
    in_bands,
    kept_values,
)
from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.request import Request, names_in
from tirage_pipeline.estimation.returns.matching import match_rows, rows_of
from tirage_pipeline.estimation.returns.outcomes import (
    match_outcomes,
    read_outcomes,
)
from tirage_pipeline.estimation.returns.reading import Responses, WantedResponses, reading_responses
from tirage_pipeline.estimation.returns.returns import Matcher, Returns, no_returns
from tirage_pipeline.estimation.returns.skip_rules import apply_skip_rules
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.weights.selected import SelectedAddresses, load_selected
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import standing_runs
from tirage_pipeline.store.units import KEPT
from tirage_pipeline.tabular.headers import fold
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import listing, quoted


class _FrameColumns(NamedTuple):
    """For some names that a user may give, the frame's column as `unit_batches` calls it."""

    variables: dict[str, str]
    domains: dict[str, str]


@dataclass
class _Shared:
    was_taken: NDArray[np.bool_]
    """For each row of the responses, whether its address is in some survey's sample."""
    last: SelectedAddresses | None = None


class Sources:
    def __init__(
        self, store: Store, request: Request, designs: dict[int, Design], stack: ExitStack
    ) -> None:
        """`designs` are those of the samples' frames."""
        options = request.returns
        self.store = store
        self._options = options
        self._designs = designs
        self._spool = stack.enter_context(Spool())
        self._ids = _id_choices(designs[max(designs)])
        offered = _FrameColumns(
            frame_variables(designs.values(), request.variables),
            frame_domains(designs.values(), request.by) | _banded_dwellings(designs, request),
        )
        # The responses are read on a second core, until this is closed.
        self._reading = stack.enter_context(ExitStack())
        self._responses: Responses | None = None
        if options.responses is not None:
            wanted = _wanted(request, offered, self._ids)
            reading = reading_responses(options.responses, options.reading, wanted, self._spool)
            self._responses = self._reading.enter_context(reading)
        self._taken = _taken_from_frame(request, offered, self._responses)
        self._shared: _Shared | None = None

    @classmethod
    @contextmanager
    def open(
        cls, store: Store, request: Request, years: Collection[int], *, is_shared: bool = False
    ) -> Iterator[Self]:
        """For the surveys of some `years`. It `is_shared` where there are several."""
        with store.read() as connection:
            frame_ids = {run.frame_id for run in standing_runs(connection) if run.year in years}
            designs = {number: get_frame(connection, number).design for number in sorted(frame_ids)}
        with ExitStack() as stack:
            sources = cls(store, request, designs, stack)
            if is_shared:
                sources._shared = _Shared(np.zeros(len(sources.responses), np.bool_))
            yield sources

    @property
    def responses(self) -> Responses:
        """Waits until they have been read."""
        self._reading.close()
        assert self._responses is not None
        return self._responses

    def years_of_rows(self) -> set[int] | None:
        """None where rows have no year. A cell that is no year is refused when its row is used."""
        column = self.responses.years
        if column is None:
            return None
        cells = {cell for piece in column.pieces() for cell in piece.cells.drop_null().to_pylist()}
        digits = (re.sub(r"[.,]0{1,2}$|\D", "", cell) for cell in cells)
        return {int(year) for year in digits if 0 < len(year) <= 4}

    def has_row_of(self, ids: pa.ChunkedArray) -> bool:
        sought = ids.combine_chunks()
        pieces = gathered(self.responses.ids.pieces(), lambda piece: len(piece.cells), len(sought))
        cells = (pa.chunked_array([piece.cells for piece in held]) for held in pieces)
        return any(pc.any(pc.is_in(some, sought)).as_py() for some in cells)

    @cached_property
    def _outcomes(self) -> Responses | None:
        options = self._options
        named_id = [tuple(options.id_columns)] if options.id_columns else []
        ids = list(dict.fromkeys(named_id + self._ids))
        return None if options.outcomes is None else read_outcomes(options, ids, self._spool)

    def columns(self, request: Request, coverage: Coverage, spool: Spool) -> Columns:
        """Load a survey's sample, and match the returns to it."""
        options, taken = self._options, self._taken
        needed = [*taken.variables.values(), *taken.domains.values()]
        designs = {run.frame_id: self._designs[run.frame_id] for run in coverage.runs.values()}
        _check_kept(coverage, designs, needed)
        # Complete runs never change, so a second snapshot finds the same samples.
        with self.store.read() as connection:
            selected = load_selected(connection, coverage, needed, request.weights)
        returns = self._returns(selected, spool)
        apply_skip_rules(returns, request)

        decimal = options.reading and options.reading.decimal
        decimal = decimal or designs[max(designs)].input.decimal
        values = {}
        for name, column in taken.variables.items():
            if column.startswith(KEPT):
                values[name], guesses = kept_values(selected.units, column, decimal)
                returns.findings += guesses
            else:
                values[name] = selected.sample.dwellings
        domains = _filled(taken.domains, selected.units, returns)
        if self._responses is not None:
            used = _FrameColumns(taken.variables, domains)
            returns.findings += _sources(used, self._responses, options.year_column)
        of_frame = set(map(fold, [*values, *domains]))
        if several := [name for name in options.multiple if fold(name) in of_frame]:
            raise InputError(
                f"--multiple is for the responses, and {listing(several)} is the frame's."
            )
        banded = [name for name in request.by if options.bands_of(name)]
        for name in domains.keys() & banded:
            units = selected.units
            sizes = units.append_column(
                "dwellings", pa.array(selected.sample.dwellings.astype(int))
            )
            bands = in_bands(sizes, domains[name], options.bands_of(name) or (), decimal)
            domains[name] = f"bands of {name}"
            selected = selected._replace(units=units.append_column(domains[name], bands))
        return Columns(selected, returns, options.by_row, values, domains, banded)

    def _returns(self, selected: SelectedAddresses, spool: Spool) -> Returns:
        if self._responses is None:
            return no_returns(
                spool, match_outcomes(self._outcomes, selected, self._options.year_column), selected
            )
        responses, outcomes = self.responses, self._outcomes
        if self._shared:
            ids = selected.units["address_id"].combine_chunks()
            own = rows_of(responses, ids)
            self._shared.was_taken[own] = True
            self._shared.last = selected
            responses = responses.part(own, spool)
            if outcomes is not None:
                outcomes = outcomes.part(rows_of(outcomes, ids), spool)
        matched = match_outcomes(outcomes, selected, self._options.year_column)
        return Matcher(spool, responses, matched, selected, self._options).returns()

    def left_over(self, years: list[int], *, is_whole: bool) -> tuple[int, list[Finding]]:
        """After the last of several surveys: the rows that none took, and what to say of them.

        Only the rows of `years` were all expected to be taken.
        """
        shared = self._shared
        assert shared is not None
        assert shared.last is not None
        rest = self.responses.part(~shared.was_taken, self._spool)
        match = match_rows(rest, shared.last._replace(years=years, is_whole=is_whole))
        rest.refuse_invalid()
        return match.not_in_sample, [each for each in match.findings if each.kind != "other_year"]


def _banded_dwellings(designs: dict[int, Design], request: Request) -> dict[str, str]:
    """An address's size is a domain once it is cut into bands."""
    banded = [name for name in request.by if request.returns.bands_of(name)]
    columns = frame_variables(designs.values(), banded)
    return {name: "dwellings" for name in banded if columns.get(name) == "dwellings"}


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


def _wanted(
    request: Request, offered: _FrameColumns, ids: list[tuple[str, ...]]
) -> WantedResponses:
    """The columns to look for in the responses. They may lack those that the frame offers."""
    options = request.returns
    filters = {rule.column for rule in options.rules}
    of_the_store = [name for name in request.by if offered.domains.get(name) in OF_THE_STORE]
    domains = [name for name in request.by if name not in of_the_store]
    in_frame = (offered.variables.keys() & request.variables) | (
        offered.domains.keys() & request.by
    )
    return WantedResponses(
        numbers=request.variables,
        texts=names_in([*domains, *sorted(filters)]),
        in_frame=in_frame - filters,
        ids=[options.id_columns] if options.id_columns else ids,
        row_ids=options.row_id,
        dwelling_ids=options.outcome_id,
        year=options.year_column,
        shadowed=names_in([*of_the_store, "year"]),
    )


def _taken_from_frame(
    request: Request, offered: _FrameColumns, responses: Responses | None
) -> _FrameColumns:
    """The responses come first, except for districts and for what the store knows for certain."""
    variables = [n for n in request.variables if responses is None or n not in responses.numbers]
    domains = [
        name
        for name in request.by
        if responses is None
        or name not in responses.texts
        or offered.domains.get(name) in ("district", *OF_THE_STORE)
    ]
    unknown = [name for name in variables if name not in offered.variables]
    unknown += [name for name in domains if name not in offered.domains]
    if unknown:  # Responses that lack such a column have already been refused.
        raise InputError(f"The frame has no column {listing(unknown)}. Give the responses.")
    return _FrameColumns(
        {name: offered.variables[name] for name in variables},
        {name: offered.domains[name] for name in domains},
    )


def _check_kept(coverage: Coverage, designs: dict[int, Design], columns: list[str]) -> None:
    """A column that a frame did not keep must not pass for empty cells."""
    for name in (column.removeprefix(KEPT) for column in columns if column.startswith(KEPT)):
        if lacking := [n for n, design in designs.items() if name not in design.kept_columns]:
            years = sorted({run.year for run in coverage.runs.values() if run.frame_id in lacking})
            raise InputError(
                f'The column "{name}" was not kept by frame {listing(lacking)}, from which '
                f"{listing(years)} {'was' if len(years) == 1 else 'were'} drawn. Add the column "
                "to the responses, or name only other years with --years."
            )


def _filled(domains: dict[str, str], units: pa.Table, returns: Returns) -> dict[str, str]:
    """A column that the frame leaves empty gives way to that of the responses."""
    unfilled = [name for name in units.column_names if units[name].null_count == len(units)]
    empty = [name for name, column in domains.items() if column in unfilled]
    for name in empty:
        if not returns.has_categories(name):
            raise InputError(f'Neither the frame nor the responses give any address a "{name}".')
    return {name: column for name, column in domains.items() if name not in empty}


def _sources(taken: _FrameColumns, responses: Responses, year_column: str | None) -> list[Finding]:
    """Name the columns that the user may have expected from the responses."""
    findings = []
    if set(taken.variables.values()) - {"dwellings"}:
        text = f"Taken from the frame, as {responses.name} has no such column: "
        findings.append(Finding("from_frame", f"{text}{listing(taken.variables)}."))
    # Rows that were matched on their year agree with the store.
    in_both = {*responses.shadowed, *responses.texts} - {year_column}
    for name in taken.domains:
        if name in in_both:
            text = (
                f"{quoted(name)} is taken from the store, not from the column of {responses.name} "
                "that has this name. To use that column, give it another name."
            )
            findings.append(note(text, "from_store"))
    return findings
