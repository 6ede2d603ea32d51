"""The returns of a survey: the answers of the selected addresses that responded.

Columns are checked and set beside the sample one at a time, and wait on disk until a figure needs
them. Their hash says which answers an estimation used, whatever the file's format and order.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    Categories,
    Choices,
    choices_of,
)
from tirage_pipeline.estimation.documents import ResponsesRead
from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.estimation.returns.answers import (
    Answers,
    has_unexplained_blanks,
    read_categories,
    read_numbers,
    unused_codes,
)
from tirage_pipeline.estimation.returns.dwellings import households_against_frame, settle_dwellings
from tirage_pipeline.estimation.returns.matching import (
    check_repeats,
    examples,
    match_rows,
    order_rows,
)
from tirage_pipeline.estimation.returns.outcomes import (
    OUT_OF_SCOPE,
    RESPONDED,
    VACANT,
    Outcomes,
    Statuses,
    settle,
)
from tirage_pipeline.estimation.returns.reading import Responses
from tirage_pipeline.estimation.returns.repeated import RepeatedValues
from tirage_pipeline.estimation.returns.spool import Spool, TextColumn, Ticket
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.tabular.headers import fold
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.dwellings import Occupancy
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, joined
from tirage_schemas.words import counted
from tirage_sql.hashing import hash_columns, hash_json

_CHECKING = "Checking the answers"
_MEND = (
    "Mend them. Declare a code with --missing or --not-applicable, and count words with "
    "`tirage table`. For several answers in one cell, pass --multiple."
)


class Returns:
    """The rows of the addresses that responded, address after address. Columns wait on disk."""

    def __init__(
        self, spool: Spool, unit: NDArray[np.int32], status: Statuses, dwellings: Floats
    ) -> None:
        self.unit = unit
        """Each row's place among the selected addresses."""
        self.status = np.where(status == VACANT, RESPONDED, status).astype(np.int8)
        """Each selected address's outcome."""
        self.occupancy: Occupancy | None = None
        """None where fieldwork says nothing of dwellings, not even that an address is vacant."""
        if (status == VACANT).any():
            occupied = dwellings * ~np.isin(status, [VACANT, OUT_OF_SCOPE])
            answered = occupied * (status == RESPONDED)
            self.occupancy = Occupancy(occupied, answered, np.empty(0, np.int64))
        self.vacant: Integers | None = None
        """With outcomes by dwelling, the vacant ones of each selected address."""
        self.dwelling: NDArray[np.int32] | None = None
        """With those too, each row's place in `occupancy.address`, or −1."""
        self.multiple: set[str] = set()
        """The columns whose categories are combinations of answers."""
        self.source: ResponsesRead | None = None
        self.findings: list[Finding] = []
        self.words: set[str] = set()
        """The study variables that turned out to be words, and are held as categories."""
        self.unexplained_blanks: set[str] = set()
        """The study variables with empty cells, of which nothing says what they mean."""
        self._spool = spool
        self._numbers: dict[str, tuple[Ticket, Ticket]] = {}
        self._categories: dict[str, tuple[list[str], Ticket]] = {}

    def has_numbers(self, name: str) -> bool:
        return name in self._numbers

    def has_categories(self, name: str) -> bool:
        return name in self._categories

    def has_gaps(self, name: str) -> bool:
        """Whether a study variable has no answer in some row that it applies to."""
        if name in self.words:
            return bool((self.categories(name).codes == NOT_ANSWERED).any())
        values, not_applicable = self.numbers(name)
        return bool((np.isnan(values) & ~not_applicable).any())

    def numbers(self, name: str) -> Answers:
        values, not_applicable = self._numbers[name]
        return Answers(self._spool.get_numpy(values), self._spool.get_numpy(not_applicable))

    def labels(self, name: str) -> list[str]:
        return self._categories[name][0]

    def choices(self, name: str) -> Choices:
        """The answers of a column, which are its labels unless it is among `multiple`."""
        return choices_of(self.labels(name), name in self.multiple)

    def categories(self, name: str) -> Categories:
        labels, codes = self._categories[name]
        return Categories(labels, self._spool.get_numpy(codes))

    def keep_numbers(self, name: str, answers: Answers) -> None:
        values = self._spool.put(answers.values)
        self._numbers[name] = (values, self._spool.put(answers.not_applicable))

    def keep_categories(self, name: str, categories: Categories) -> None:
        self._categories[name] = (categories.labels, self._spool.put(categories.codes))


def no_returns(spool: Spool, outcomes: Outcomes, selected: SelectedAddresses) -> Returns:
    """With no responses, every address that has no other outcome is a respondent, with one row."""
    status, findings = settle(outcomes, np.ones(len(selected.units), np.bool_), selected.units)
    unit = np.flatnonzero(status == RESPONDED).astype(np.int32)
    returns = Returns(spool, unit, status, selected.sample.dwellings)
    returns.findings = findings
    return returns


class Matcher:
    """Sets the rows of the responses beside the selected addresses, and gives the `Returns`."""

    def __init__(
        self,
        spool: Spool,
        responses: Responses,
        outcomes: Outcomes,
        selected: SelectedAddresses,
        options: ReturnsOptions,
    ) -> None:
        units, dwellings = selected.units, selected.sample.dwellings
        self._responses = responses
        self._outcomes = outcomes
        self._units = units
        self._options = options
        self._match = match_rows(responses, selected)
        self._order = order_rows(responses, self._match, options)
        self._unit = self._match.unit[self._order.rows]
        has_rows = np.zeros(len(units), np.bool_)
        has_rows[self._unit] = True
        found = None
        if outcomes.dwellings is not None:
            found = settle_dwellings(outcomes, responses, self._order.rows, self._unit, selected)
            findings = outcomes.findings + found.findings
            self._outcomes = outcomes = Outcomes(outcomes.name, found.status, findings)
        status, self._assumed = settle(outcomes, has_rows, units)
        self._is_counted = (found.of_row if found else status[self._unit]) == RESPONDED
        self._returns = returns = Returns(spool, self._unit[self._is_counted], status, dwellings)
        rows = self._order.rows[self._is_counted]
        if found:
            returns.occupancy, returns.vacant = found.occupancy, found.vacant
            returns.dwelling = found.dwelling[self._is_counted]
        elif options.by_row and len(rows):
            heard = float(dwellings[status == RESPONDED].sum())
            self._assumed += households_against_frame(responses, rows, returns.unit, heard, options)
        self._repeated = RepeatedValues(responses, rows, returns.unit, dwellings)
        self._hash = _ReturnsHash(units, self._returns.unit, options)
        self._differs = np.zeros(len(self._order.repeats), np.bool_)
        """For each repeat, whether some answer is not that of the row it repeats."""
        self._contradicts = np.zeros(int((~self._is_counted).sum()), np.bool_)
        """For each row of an address that did not respond, whether it holds an answer."""

    def returns(self) -> Returns:
        responses = self._responses
        returns = self._returns
        for name, column in responses.numbers.items():
            report_progress(_CHECKING, 0)
            answers = None
            if not self._is_multiple(name):
                answers = read_numbers(
                    responses, column, name, self._options.codes, self._match.label_rows
                )
            if answers is None:
                returns.words.add(name)
                self._add_categories(name, column)
            else:
                self._add_numbers(name, answers)
            del answers  # The next column takes its place in memory.
            if returns.has_gaps(name) and has_unexplained_blanks(column, name, self._options.codes):
                returns.unexplained_blanks.add(name)
        for name, column in responses.texts.items():
            report_progress(_CHECKING, 0)
            if name not in returns.words:
                self._add_categories(name, column)
        responses.refuse_invalid(_MEND)
        self._refuse_contradictions()
        returns.findings = [
            *responses.findings,
            *unused_codes(self._options.codes, [*responses.numbers, *responses.texts]),
            *self._match.findings,
            *check_repeats(responses, self._order, self._unit, self._differs, self._options),
            *self._assumed,
        ]
        if not len(returns.unit):
            fact = f"No row of {responses.name} is from a selected address that responded."
            remedy = "Check that the years and the address ids are those of the survey."
            raise InputError(
                joined("\n", [fact, *(each.text for each in returns.findings), remedy]),
                kind="no_returns",
            )
        returns.source = ResponsesRead(
            source=responses.name,
            hash=self._hash.digest(),
            rows=len(responses) - len(self._match.label_rows),
            not_in_sample=self._match.not_in_sample,
            repeats=len(self._order.repeats),
        )
        return returns

    def _add_numbers(self, name: str, answers: Answers) -> None:
        order = self._order
        values, not_applicable = answers
        later = values[order.repeats]
        earlier = values[order.originals]
        self._differs |= (later != earlier) & ~(np.isnan(later) & np.isnan(earlier))
        self._differs |= not_applicable[order.repeats] != not_applicable[order.originals]
        self._contradicts |= np.nan_to_num(values[order.rows[~self._is_counted]]) != 0
        rows = order.rows[self._is_counted]
        kept = Answers(values[rows], not_applicable[rows])
        if self._options.by_row:
            self._assumed += self._repeated.check(name, kept.values)
        self._hash.add_numbers(name, kept)
        self._returns.keep_numbers(name, kept)

    def _is_multiple(self, name: str) -> bool:
        return fold(name) in map(fold, self._options.multiple)

    def _add_categories(self, name: str, column: TextColumn) -> None:
        order = self._order
        if self._is_multiple(name):
            self._returns.multiple.add(name)
        rows = np.concatenate([order.rows, order.repeats, order.originals])
        labels, codes = read_categories(
            self._responses, column, name, self._options, rows, self._match.label_rows
        )
        codes, later, earlier = np.split(codes, [len(order.rows), len(rows) - len(order.repeats)])
        self._differs |= later != earlier
        if fold(name) != "district":  # Field lists have it before anybody answers.
            self._contradicts |= codes[~self._is_counted] >= 0
        kept = Categories(labels, codes[self._is_counted])
        self._hash.add_categories(name, kept)
        self._returns.keep_categories(name, kept)

    def _refuse_contradictions(self) -> None:
        """A row of blanks may stand for an address that did not respond. Answers may not."""
        units = np.unique(self._unit[~self._is_counted][self._contradicts])
        if not len(units):
            return
        which = counted(len(units), "address", "addresses")
        if self._options.outcome_id:
            which = f"dwellings, at {which},"
        fact = (
            f"{self._responses.name} has answers for {which} that {self._outcomes.name} gives as "
            '"no_response" or "out_of_scope", or as "vacant"'
        )
        remedy = "Mend their outcomes, or remove their rows."
        shown = examples(self._units["address_id"].take(units))
        raise InputError(fact + shown + f". {remedy}")


class _ReturnsHash:
    """Rows of addresses are hashed in the order of their ids, as text.

    Households and people, which are many more, stay in the order of the sample, as codes.
    """

    def __init__(self, units: pa.Table, unit: NDArray[np.int32], options: ReturnsOptions) -> None:
        self._by_row = options.by_row
        self._order: NDArray[np.integer] | slice = slice(None)
        keys = {"id": units["address_id"]}
        if options.year_column:
            keys["year"] = units["year"].cast(pa.float64())
        rows = pa.table(keys)
        self._hashes = {}
        if self._by_row:
            self._hashes["rows"] = hash_columns(pa.array(np.bincount(unit, minlength=len(units))))
        else:
            rows = rows.take(unit)
            self._order = pc.sort_indices(rows, [(name, "ascending") for name in keys]).to_numpy()
            rows = rows.take(self._order)
        self._hashes |= {name: hash_columns(rows[name]) for name in keys}

    def add_numbers(self, name: str, answers: Answers) -> None:
        values = answers.values[self._order] + 0.0  # −0 is 0.
        self._hashes[f"number {name}"] = hash_columns(pa.array(values, from_pandas=True))
        self._add_skipped(name, answers.not_applicable)

    def add_categories(self, name: str, categories: Categories) -> None:
        codes = categories.codes[self._order]
        if self._by_row:
            found = hash_json([categories.labels, hash_columns(pa.array(codes))])
        else:
            labels = pa.array(categories.labels, pa.string())
            found = hash_columns(labels.take(pa.array(codes, mask=codes < 0)))
            self._add_skipped(name, categories.codes == NOT_APPLICABLE)
        self._hashes[f"text {name}"] = found

    def digest(self) -> str:
        return hash_json(self._hashes)

    def _add_skipped(self, name: str, skipped: NDArray[np.bool_]) -> None:
        if skipped.any():
            self._hashes[f"not applicable {name}"] = hash_columns(pa.array(skipped[self._order]))
