"""The columns that a request names, whether the returns or the frame hold them.

Figures see them in two shapes: `Observations`, the values of some study variables with who gave
them, and `Domains`, which share out the addresses or the rows.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    NOT_APPLICABLE_LABEL,
    categories_of,
    labelled,
)
from tirage_pipeline.estimation.request import STOP
from tirage_pipeline.estimation.returns.answers import Answers
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.returns.outcomes import NO_RESPONSE, RESPONDED
from tirage_pipeline.estimation.returns.returns import Returns
from tirage_pipeline.estimation.returns.skip_rules import blank_hints
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, joined
from tirage_schemas.words import quoted

Mask = NDArray[np.bool_]


class Variable(NamedTuple):
    values: Floats
    from_frame: bool
    """If so, it has a value for each selected address; otherwise for each row."""


class Observations(NamedTuple):
    unit: NDArray[np.int32]
    """The selected address of each row."""
    variables: list[Variable]
    responded: Mask
    """By selected address. One that is out of scope responded, with 0."""
    blank: list[str]
    """The variables whose blanks made an address a non-respondent."""
    asked: Mask
    """The rows of the respondents that the questions apply to."""
    answered: Mask
    """Those of them that gave every answer."""
    findings: list[Finding]
    """Empty unless some rows that were asked did not answer."""


class Domains(NamedTuple):
    """A partition of the selected addresses or, if `of_rows`, of the rows of the returns.

    `column` is None for the whole. The code after the last name is for what is in no domain.
    """

    column: str | None
    codes: np.ndarray
    names: Sequence[str | None]
    municipalities: Sequence[str | None]
    of_rows: bool = False


@dataclass(frozen=True)
class Columns:
    selected: SelectedAddresses
    returns: Returns
    by_row: bool
    """Whether the rows of the returns are households or people, rather than addresses."""
    frame_values: dict[str, Floats]
    """The study variables that come from the frame, over the selected addresses."""
    frame_domains: dict[str, str]
    """The column of `selected.units` behind each domain that comes from the frame."""
    banded: Collection[str]
    """The domains that are bands, and so come in the order of their numbers."""

    @cached_property
    def rows_inside(self) -> Mask | slice:
        """The rows of the returns that are in the municipalities asked for."""
        inside = self.selected.inside
        return slice(None) if inside.all() else inside[self.returns.unit]

    def observe(self, names: Sequence[str], category: str | None = None) -> Observations:
        """`category` makes the first variable, which is words, 1 for that answer and else 0."""
        status = self.returns.status
        unit = np.r_[self.returns.unit, self._empty_addresses.astype(np.int32)]
        responded = status != NO_RESPONSE
        skipped = np.zeros(len(unit), np.bool_)
        gaps = np.zeros(len(unit), np.bool_)
        variables = []
        blank = []
        with_gaps = []
        for name in names:
            if name in self.frame_values:
                variables.append(Variable(self.frame_values[name], from_frame=True))
                unknown = np.isnan(self.frame_values[name]) & (status == RESPONDED)
                responded &= ~unknown
                if unknown.any():
                    blank.append(name)
                continue
            answers = self._answers(name, None if variables else category)
            variables.append(Variable(answers.values, from_frame=False))
            skipped |= answers.not_applicable
            unanswered = np.isnan(answers.values) & ~answers.not_applicable
            gaps |= unanswered
            if unanswered.any():
                with_gaps.append(name)
        if not self.by_row and not skipped.any():
            # The question is put to every address once, so its blanks are those of addresses.
            responded[unit[gaps]] = False
            blank += with_gaps
        asked = responded[unit] & ~skipped
        findings = self._check_gaps(with_gaps, unit[asked & gaps], int(asked.sum()))
        return Observations(unit, variables, responded, blank, asked, asked & ~gaps, findings)

    def domains(self, column: str | None) -> Iterator[Domains]:
        """Those of a column of `by`, or for None the whole.

        They are one partition, unless a row may have several answers: each then has its own.
        """
        if column is None:
            yield Domains(None, np.where(self.selected.inside, 0, 1), [None], [None])
        elif column in self.frame_domains:
            yield self._domains_of_addresses(column)
        elif column not in self.returns.multiple:
            answers = self.returns.categories(column).of_rows(self.rows_inside)
            yield self._domains_of_rows(
                column, *answers.occurring(alphabetical=column not in self.banded)
            )
        else:
            answers = self.returns.categories(column).of_rows(self.rows_inside)
            choices = self.returns.choices(column)
            for answer in choices.answers:
                yield self._domains_of_rows(
                    column, [answer], ~choices.chosen(answer, answers.codes)
                )
            for code, name in ((NOT_APPLICABLE, NOT_APPLICABLE_LABEL), (NOT_ANSWERED, None)):
                if (answers.codes == code).any():
                    yield self._domains_of_rows(column, [name], answers.codes != code)

    def _domains_of_rows(
        self, column: str, names: Sequence[str | None], found: np.ndarray
    ) -> Domains:
        rows = len(self.returns.unit)
        codes = np.full(rows + len(self._empty_addresses), len(names), np.int32)
        codes[:rows][self.rows_inside] = found
        return Domains(column, codes, names, [None] * len(names), of_rows=True)

    def _domains_of_addresses(self, column: str) -> Domains:
        role = self.frame_domains[column]
        units = self.selected.units
        inside = self.selected.inside
        if column in self.banded:
            names, codes = categories_of(units[role]).occurring()
            return Domains(column, np.where(inside, codes, len(names)), names, [None] * len(names))
        keys = pa.table({"municipality": units["municipality"], "domain": units[role]})
        # Two municipalities may use the same district code.
        columns = ["municipality", "domain"] if role == "district" else ["domain"]
        found, labels = labelled(keys if inside.all() else keys.filter(inside), *columns)
        codes = np.full(len(keys), len(labels))
        codes[inside] = found
        places = [key[0] if role in ("district", "municipality") else None for key in labels]
        return Domains(column, codes, [key[-1] for key in labels], places)

    @cached_property
    def _empty_addresses(self) -> Integers:
        """Where rows are addresses, those that responded with nobody are given a row of zeros."""
        if self.by_row:
            return np.empty(0, np.int64)
        is_empty = self.returns.status == RESPONDED
        is_empty[self.returns.unit] = False
        return np.flatnonzero(is_empty)

    def _answers(self, name: str, category: str | None) -> Answers:
        if name in self.returns.words:
            codes = self.returns.categories(name).codes
            ones = self.returns.choices(name).chosen(category or "", codes)
            answers = Answers(np.where(codes < 0, np.nan, ones), codes == NOT_APPLICABLE)
        else:
            answers = self.returns.numbers(name)
        if not (empty := len(self._empty_addresses)):
            return answers
        # A question that is not for everybody is not for an address with nobody.
        is_filtered = bool(answers.not_applicable.any())
        return Answers(
            np.r_[answers.values, np.full(empty, np.nan if is_filtered else 0.0)],
            np.r_[answers.not_applicable, np.full(empty, is_filtered)],
        )

    def _check_gaps(self, names: list[str], gaps: NDArray[np.int32], asked: int) -> list[Finding]:
        """`gaps` has the address of each row that was asked and did not answer."""
        if not len(gaps):
            return []
        fact = (
            f"{' or '.join(map(quoted, names))} has no answer in {len(gaps):,} of the "
            f"{asked:,} rows that it applies to"
        )
        hints = blank_hints(self.returns, names)
        if self.selected.options.nonresponse == STOP:
            ids = examples(self.selected.units["address_id"].take(np.unique(gaps)), lead=", at ")
            remedy = "Add the answers, or pass --nonresponse by_size to reweight."
            lines = [fact + ids + ".", *(hint.text for hint in hints), remedy]
            raise InputError(joined("\n", lines))
        text = (
            f"{fact}. Those that answered stand for them in each municipality, and the variance "
            "includes it."
        )
        return [Finding("item_nonresponse", text), *hints]
