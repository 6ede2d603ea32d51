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
from tirage_pipeline.estimation.geography.coverage import Coverage, find_coverage
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.returns.outcomes import (
    NO_RESPONSE,
    OUT_OF_SCOPE,
)
from tirage_pipeline.estimation.returns.returns import Returns
from tirage_pipeline.estimation.returns.skip_rules import blank_hints
from tirage_pipeline.estimation.returns.spool import Spool
from tirage_pipeline.estimation.sources import Sources
from tirage_pipeline.estimation.weights.selected import SelectedAddresses, anchoring
from tirage_pipeline.estimation.weights.weighing import Weights, weigh
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.store.database import Store
from tirage_pipeline.tabular.output_files import PathLike
from tirage_sampling.estimators.contrasts import Errors
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, joined, note
from tirage_schemas.words import counted, listing, quoted

# Each thread holds several arrays as long as the returns, which for a nation's people are large.
_ROWS_FOR_TWO_THREADS = 4_000_000


class Figured(NamedTuple):
    """One measure in some domains."""

    rows: pa.Table
    errors: Errors
    weighting: Weighting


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
        with (
            Sources.open(store, request, coverage.years) as sources,
            cls.of(sources, request, coverage, findings) as survey,
        ):
            yield survey

    @classmethod
    @contextmanager
    def of(
        cls, sources: Sources, request: Request, coverage: Coverage, findings: Sequence[Finding]
    ) -> Iterator[Self]:
        """One of the surveys that a reading of the files serves. `findings` are the coverage's."""
        with Spool() as spool:
            with anchoring(sources.store, coverage, request.weights) as anchored:
                columns = sources.columns(request, coverage, spool)
                columns = replace(columns, selected=anchored(columns.selected))
            pa.default_memory_pool().release_unused()
            found = [*findings, *columns.selected.findings, *columns.returns.findings]
            yield cls(request, coverage, columns.selected, columns.returns, columns, found)

    def estimates(
        self, measures: list[Measure], confidence: float, keep_weights: bool = False
    ) -> pa.Table:
        """Each measure's figure for the whole, then for the domains of each column of `by`.

        With `keep_weights`, all the measures must have the same weights.
        """
        measures = fitted_measures(measures, self.columns)
        count = len(measures) * (1 + len(self.request.by))
        tasks = self.tasks(measures, confidence, keep_weights)
        is_large = len(self.returns.unit) > _ROWS_FOR_TWO_THREADS
        tables = []
        report_progress("Estimating", 0, count)
        with nullcontext(map(call, tasks)) if is_large else in_threads(call, tasks, 2) as results:
            for figured in results:
                raise_if_cancelled()
                tables.append(figured.rows)
                del figured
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
        return cross(self.columns, weights, self.request.by, within, confidence)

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

    def tasks(
        self,
        measures: list[Measure],
        confidence: float,
        keep_weights: bool,
        shared: NDArray[np.bool_] | None = None,
    ) -> Iterator[Callable[[], Figured]]:
        """Read and weigh each measure's variables in turn, and leave the arithmetic to a task.

        `shared` marks the selected addresses that another span has too, to measure a change.
        """
        for measure in measures:
            if measure.statistic == "total":
                self.findings += self._parts_of_cycle()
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
                    yield partial(
                        self._rows, measure, observed, weights, confidence, domains, shared
                    )
            del observed, weights  # The next measure's take their place in memory.

    def _rows(
        self,
        measure: Measure,
        observed: Observations,
        weights: Weights,
        confidence: float,
        domains: Domains,
        shared: NDArray[np.bool_] | None,
    ) -> Figured:
        role = self.columns.frame_domains.get(domains.column or "")
        weighting = weights.own if role in ("municipality", "district") else weights.weighting
        pairs = DomainValues(self.columns, weighting, observed, domains, shared)
        rows, errors = estimate_rows(measure, pairs, observed.variables, domains, confidence)
        if role == "address_type":
            rows = _noting_new(rows, weights.note_on_new)
        return Figured(rows, errors, weighting)

    def _has_weights_for(self, responded: NDArray[np.bool_]) -> bool:
        return bool(self.weights and np.array_equal(responded, self.weights.weighting.responded))


def _noting_new(rows: pa.Table, text: str | None) -> pa.Table:
    """Put `text` before the note of the domain "new"."""
    if text is None:
        return rows
    both = pc.binary_join_element_wise(text, rows["note"], "; ", null_handling="skip")
    notes = pc.if_else(pc.equal(rows["domain"], "new"), both, rows["note"])
    return rows.set_column(rows.column_names.index("note"), "note", notes)
