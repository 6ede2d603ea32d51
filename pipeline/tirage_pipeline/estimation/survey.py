"""A survey: the sample of some years on one map, its returns, and their weights.

    with Survey.open(store, request) as survey:
        rows = survey.estimates(measures, confidence)

Estimates, tables and replicates all come from it, so they rest on the same addresses and weights.
Whatever each step assumes or doubts is added to its `findings`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from operator import call
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.documents import ReplicatesDocument, warnings_of
from tirage_pipeline.estimation.export.replicates import (
    folding_findings,
    make_replicates,
    respondent_rows,
    write_replicates,
)
from tirage_pipeline.estimation.figures.columns import Columns, Domains, Observations
from tirage_pipeline.estimation.figures.domains import DomainValues
from tirage_pipeline.estimation.figures.statistics import Measure, estimate_rows, fitted_measures
from tirage_pipeline.estimation.figures.tables import Table, cross
from tirage_pipeline.estimation.frame_columns import (
    OF_THE_STORE,
    frame_domains,
    frame_variables,
    in_bands,
    kept_values,
)
from tirage_pipeline.estimation.geography.coverage import Coverage, find_coverage
from tirage_pipeline.estimation.request import Request, names_in
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.returns.outcomes import (
    NO_RESPONSE,
    OUT_OF_SCOPE,
    match_outcomes,
    read_outcomes,
)
from tirage_pipeline.estimation.returns.reading import Responses, WantedResponses, reading_responses
from tirage_pipeline.estimation.returns.returns import Matcher, Returns, no_returns
from tirage_pipeline.estimation.returns.skip_rules import apply_skip_rules, blank_hints
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.weights.selected import SelectedAddresses, anchoring, load_selected
from tirage_pipeline.estimation.weights.weighing import Weights, weigh
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.units import KEPT
from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.output_files import PathLike
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, joined, note
from tirage_schemas.words import counted, listing, quoted

# Each thread holds several arrays as long as the returns, which for a nation's people are large.
_ROWS_FOR_TWO_THREADS = 4_000_000


@dataclass
class Survey:
    request: Request
    coverage: Coverage
    """Each year's sample, and the map."""
    selected: SelectedAddresses
    returns: Returns
    columns: Columns
    findings: list[Finding]
    """In the order in which they were found."""
    weights: Weights | None = None
    """Those of the latest figures. They depend on who answered, and so on the variables."""

    @classmethod
    @contextmanager
    def open(cls, store: Store, request: Request) -> Iterator[Self]:
        """The returns wait in a temporary file, which lasts as long as the context."""
        report_progress("Finding the samples", 0)
        with store.read() as connection:
            coverage, findings = find_coverage(connection, request)
            frame_ids = sorted({run.frame_id for run in coverage.runs.values()})
            designs = {number: get_frame(connection, number).design for number in frame_ids}
        with Spool() as spool:
            with anchoring(store, coverage, request.weights) as anchored:
                columns = _read_columns(store, request, coverage, designs, spool)
                columns = replace(columns, selected=anchored(columns.selected))
            pa.default_memory_pool().release_unused()
            findings += columns.selected.findings + columns.returns.findings
            yield cls(request, coverage, columns.selected, columns.returns, columns, findings)

    def estimates(
        self, measures: list[Measure], confidence: float, keep_weights: bool = False
    ) -> pa.Table:
        """Each measure's figure for the whole, then for the domains of each column of `by`.

        With `keep_weights`, all the measures must have the same weights.
        """
        measures = fitted_measures(measures, self.columns)
        count = len(measures) * (1 + len(self.request.by))
        if any(measure.statistic == "total" for measure in measures):
            self.findings += self._parts_of_cycle()
        tasks = self._tasks(measures, confidence, keep_weights)
        is_large = len(self.returns.unit) > _ROWS_FOR_TWO_THREADS
        tables = []
        report_progress("Estimating", 0, count)
        with nullcontext(map(call, tasks)) if is_large else in_threads(call, tasks, 2) as results:
            for rows in results:
                raise_if_cancelled()
                tables.append(rows)
                report_progress("Estimating", min(len(tables), count), count)
        return pa.concat_tables(tables)

    def table(self, within: Sequence[str], confidence: float) -> Table:
        """The columns of `by` crossed, with shares that add up to 1 `within` some of them."""
        found_in_reading = [finding.text for finding in self.findings]
        weights = self.weigh(self.returns.status != NO_RESPONSE)
        if not self.selected.inside[self.returns.unit].any():
            fact = "No row of the responses is left to count."
            raise InputError(joined("\n", [fact, *found_in_reading]))
        if weights.note_on_new and "address_type" in self.columns.frame_domains.values():
            text = f'For the address type "new": {weights.note_on_new}.'
            self.findings.append(Finding("new_in_part_of_cycle", text))
        self.findings += self._parts_of_cycle()
        if several := listing(map(quoted, sorted(self.returns.multiple))):
            text = (
                f"A row counts once for each of its answers to {several}, so those cells add up to "
                "more than their margin, and their shares to more than 100%."
            )
            self.findings.append(note(text, "several_answers"))
        return cross(self.columns, weights.weighting, self.request.by, within, confidence)

    def replicates(self, output: PathLike, count: int | None) -> ReplicatesDocument:
        """Write the respondents, their weights and `count` replicates of those to a folder."""
        request = self.request
        observed = self.columns.observe(request.variables)
        weighting = self.weigh(observed.responded, observed.blank).weighting
        if observed.findings:
            text = (
                "Some rows have no answer. Their cells are empty, and the weights do not make up "
                "for them, as `tirage estimate` does."
            )
            self.findings.append(Finding("weights_ignore_blanks", text, level=Level.BIAS))
        rows, respondent = respondent_rows(self.columns, observed, request.variables, request.by)
        del observed  # It is as long as the returns.
        replicates = make_replicates(weighting, len(rows), count)
        self.findings += folding_findings(replicates)
        year = self.selected.reference_year
        return {
            "files": write_replicates(output, rows, respondent, replicates, year),
            "years": self.coverage.years,
            "reference_year": year,
            "run_ids": sorted(self.coverage.runs),
            "addresses": len(rows.group_by(["address_id", "year"]).aggregate([])),
            "rows": len(rows),
            "replicates": replicates.count,
            "exact": replicates.is_exact,
            "scale": replicates.scale,
            "method": weighting.method,
            "merged_cells": self.selected.merged_cells,
            **warnings_of(self.findings),
        }

    def weigh(self, responded: NDArray[np.bool_], blank: Sequence[str] = ()) -> Weights:
        """The weights of the selected addresses that `responded`, which become `self.weights`.

        `blank` names the variables whose empty cells made an address a non-respondent.
        """
        if self.weights and self._has_weights_for(responded):
            return self.weights
        self.weights = None  # Frees the last ones first.
        silent = self.selected.units["address_id"].filter(~responded)
        among = counted(len(responded), "selected address", "selected addresses")
        absence = (
            f"{len(silent):,} of {among} {'has' if len(silent) == 1 else 'have'} no response"
            + (f" for {' or '.join(map(quoted, blank))}" if blank else "")
            + examples(silent)
            + "."
        )
        hints = blank_hints(self.returns, blank)
        if len(silent) and self.columns.by_row and self.request.returns.outcomes is None:
            text = (
                "An address where nobody lives has no row either, and must not be reweighted: "
                "name those with --outcomes."
            )
            hints.append(Finding("empty_addresses_reweighted", text, level=Level.BIAS))
        gone = self.returns.status == OUT_OF_SCOPE
        said = self.returns.findings + hints
        self.weights = weigh(self.selected, responded, gone, self.returns.occupancy, absence, said)
        self.findings += self.weights.findings + hints
        return self.weights

    def _parts_of_cycle(self) -> list[Finding]:
        """Pooled years are parts of one total, which passes for a yearly series."""
        years = self.coverage.years
        of_cycle = {"year", "rotation_group", self.request.returns.year_column}
        named = [n for n in self.request.by if self.columns.frame_domains.get(n, n) in of_cycle]
        if not named or len(years) == 1:
            return []
        text = (
            f"A total or a count by {listing(named)} is the part of the whole that one rotation "
            f"group holds, about 1/{len(years)}, and not the figure of that year. For that, name "
            f"the year alone: --years {years[-1]}."
        )
        return [Finding("parts_of_cycle", text)]

    def _tasks(
        self, measures: list[Measure], confidence: float, keep_weights: bool
    ) -> Iterator[Callable[[], pa.Table]]:
        """Read and weigh each measure's variables in turn, and leave the arithmetic to a task."""
        for measure in measures:
            observed = self.columns.observe(measure.columns, measure.category)
            if keep_weights and self.weights and not self._has_weights_for(observed.responded):
                raise InputError(
                    "--keep-weights stores one weight an address, but blanks give these variables "
                    f"different respondents. Estimate {quoted(measure.variable)} apart."
                )
            weights = self.weigh(observed.responded, observed.blank)
            self.findings += observed.findings
            if keep_weights and observed.findings:
                text = (
                    f"The kept weights do not make up for the blanks of {quoted(measure.variable)}."
                )
                self.findings.append(Finding("weights_ignore_blanks", text, level=Level.BIAS))
            for column in [None, *self.request.by]:
                for domains in self.columns.domains(column):
                    yield partial(self._rows, measure, observed, weights, confidence, domains)
            del observed, weights  # The next measure's take their place in memory.

    def _rows(
        self,
        measure: Measure,
        observed: Observations,
        weights: Weights,
        confidence: float,
        domains: Domains,
    ) -> pa.Table:
        pairs = DomainValues(self.columns, weights.weighting, observed, domains)
        rows = estimate_rows(measure, pairs, observed.variables, domains, confidence)
        is_by_type = self.columns.frame_domains.get(domains.column or "") == "address_type"
        return _noting_new(rows, weights.note_on_new) if is_by_type else rows

    def _has_weights_for(self, responded: NDArray[np.bool_]) -> bool:
        return bool(self.weights and np.array_equal(responded, self.weights.weighting.responded))


def _noting_new(rows: pa.Table, text: str | None) -> pa.Table:
    """Put `text` before the note of the domain "new"."""
    if text is None:
        return rows
    both = pc.binary_join_element_wise(text, rows["note"], "; ", null_handling="skip")
    notes = pc.if_else(pc.equal(rows["domain"], "new"), both, rows["note"])
    return rows.set_column(rows.column_names.index("note"), "note", notes)


class _FrameColumns(NamedTuple):
    """For some names that a user may give, the frame's column as `unit_batches` calls it."""

    variables: dict[str, str]
    domains: dict[str, str]


def _read_columns(
    store: Store, request: Request, coverage: Coverage, designs: dict[int, Design], spool: Spool
) -> Columns:
    """Read the responses and the sample side by side, and match them.

    `designs` are those of the sample's frames, the latest last.
    """
    options = request.returns
    latest = designs[max(designs)]
    ids = _id_choices(latest)
    offered = _FrameColumns(
        frame_variables(designs.values(), request.variables),
        frame_domains(designs.values(), request.by) | _banded_dwellings(designs, request),
    )
    with (
        nullcontext()
        if options.responses is None
        else reading_responses(
            options.responses, options.reading, _wanted(request, offered, ids), spool
        )
    ) as responses:
        taken = _taken_from_frame(request, offered, responses)
        needed = [*taken.variables.values(), *taken.domains.values()]
        _check_kept(coverage, designs, needed)
        # Complete runs never change, so a second snapshot finds the same samples.
        with store.read() as connection:
            selected = load_selected(connection, coverage, needed, request.weights)

    named_id = [tuple(options.id_columns)] if options.id_columns else []
    with Spool() as aside:
        listed = None
        if options.outcomes is not None:
            listed = read_outcomes(options, list(dict.fromkeys(named_id + ids)), aside)
        outcomes = match_outcomes(listed, selected)
    if responses is None:
        returns = no_returns(spool, outcomes, selected)
    else:
        returns = Matcher(spool, responses, outcomes, selected, options).returns()
    del outcomes
    apply_skip_rules(returns, request)

    decimal = (options.reading and options.reading.decimal) or latest.input.decimal
    values = {}
    for name, column in taken.variables.items():
        if column.startswith(KEPT):
            values[name], guesses = kept_values(selected.units, column, decimal)
            returns.findings += guesses
        else:
            values[name] = selected.sample.dwellings
    domains = _filled(taken.domains, selected.units, returns)
    if responses is not None:
        used = _FrameColumns(taken.variables, domains)
        returns.findings += _sources(used, responses, options.year_column)
    if of_frame := [name for name in options.multiple if fold(name) in map(fold, values | domains)]:
        raise InputError(
            f"--multiple is for the responses, and {listing(of_frame)} is the frame's."
        )
    banded = [name for name in request.by if options.bands_of(name)]
    for name in domains.keys() & banded:
        units = selected.units
        sizes = units.append_column("dwellings", pa.array(selected.sample.dwellings.astype(int)))
        bands = in_bands(sizes, domains[name], options.bands_of(name) or (), decimal)
        domains[name] = f"bands of {name}"
        selected = selected._replace(units=units.append_column(domains[name], bands))
    return Columns(selected, returns, options.by_row, values, domains, banded)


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
        shadowed=of_the_store,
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
