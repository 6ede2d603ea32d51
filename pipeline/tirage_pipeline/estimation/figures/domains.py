"""The domains that `estimate` gives figures for.

Add up rows by address and domain: the address is the sampling unit, whatever a row is.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    NOT_APPLICABLE_LABEL,
    labelled,
)
from tirage_pipeline.estimation.figures.observations import (
    Mask,
    Observations,
    Variable,
    empty_addresses,
)
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.returns.outcomes import RESPONDED
from tirage_pipeline.estimation.survey import Inputs
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.domains import (
    Distributions,
    ItemResponse,
    Unanswered,
    domain_ratios,
    domain_totals,
    item_response,
)
from tirage_sampling.estimators.intervals import Estimates
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted


class Domains(NamedTuple):
    """A partition of the selected addresses or, if `of_rows`, of the rows of the returns.

    `column` is None for the whole. The code after the last name is for what is in no domain.
    """

    column: str | None
    codes: Integers
    names: Sequence[str | None]
    municipalities: Sequence[str | None]
    of_rows: bool = False


def domains_of(inputs: Inputs, column: str | None) -> Domains:
    if column is None:
        return Domains(None, np.where(inputs.surveyed.inside, 0, 1), [None], [None])
    if column in inputs.frame_columns:
        return _of_addresses(inputs, column)
    return _of_rows(inputs, column)


def _of_addresses(inputs: Inputs, column: str) -> Domains:
    role = inputs.frame_columns[column]
    units = inputs.surveyed.units
    inside = inputs.surveyed.inside
    keys = pa.table({"municipality": units["municipality"], "domain": units[role]})
    # Two municipalities may use the same district code.
    columns = ["municipality", "domain"] if role == "district" else ["domain"]
    found, labels = labelled(keys if inside.all() else keys.filter(inside), *columns)
    codes = np.full(len(keys), len(labels))
    codes[inside] = found
    places = [key[0] if role in ("district", "municipality") else None for key in labels]
    return Domains(column, codes, [key[-1] for key in labels], places)


def _of_rows(inputs: Inputs, column: str) -> Domains:
    labels, answers = inputs.returns.categories(column)
    inside = inputs.surveyed.inside[inputs.returns.unit]
    in_order = sorted(range(len(labels)), key=labels.__getitem__)
    names: dict[int, str | None] = {code: labels[code] for code in in_order}
    names |= {NOT_APPLICABLE: NOT_APPLICABLE_LABEL, NOT_ANSWERED: None}
    # The two negative codes index from the end.
    is_present = np.zeros(len(labels) + 2, np.bool_)
    is_present[answers[inside]] = True
    present = [answer for answer in names if is_present[answer]]
    recoding = np.full(len(labels) + 2, len(present), np.int32)
    recoding[present] = np.arange(len(present))
    codes = np.where(inside, recoding[answers], len(present))
    nowhere = np.full(len(empty_addresses(inputs)), len(present), codes.dtype)
    shown = [names[answer] for answer in present]
    return Domains(column, np.r_[codes, nowhere], shown, [None] * len(shown), of_rows=True)


class Values(NamedTuple):
    """Of each row that answered if `of_rows`, else of each pair of an address and a domain."""

    values: Floats
    of_rows: bool


class DomainValues:
    """The pairs of a respondent and a domain, and totals and ratios over them."""

    def __init__(
        self, inputs: Inputs, weighting: Weighting, observed: Observations, domains: Domains
    ) -> None:
        self.weighting = weighting
        self.count = len(domains.names) + 1
        self._answered = observed.answered
        self._column = domains.column
        in_scope = observed.responded & (inputs.returns.status == RESPONDED)
        self._address, self.domain, pair_of_row = _pairs(observed.unit, in_scope, domains)
        respondent = np.cumsum(observed.responded) - 1
        self.unit = respondent[self._address]
        self._pair = pair_of_row[observed.answered]
        self._asked_part = _asked_part(observed, pair_of_row, len(self.unit))
        self.items = _items(inputs, weighting, observed, respondent)

    def of(self, variable: Variable) -> Values:
        if not variable.from_frame:
            return Values(variable.values[self._answered], of_rows=True)
        if (np.diff(self._address) == 0).any():
            raise InputError(
                f"The rows of one address differ in {quoted(self._column)}, so a column of the "
                "frame, such as dwellings, cannot be shared out by it. Choose a variable of the "
                "responses, or another --by."
            )
        return Values(variable.values[self._address] * self._asked_part, of_rows=False)

    def ones(self, *, of_rows: bool) -> Values:
        if of_rows:
            return Values(np.ones(len(self._pair)), of_rows)
        return Values(np.ceil(np.ones(len(self.unit)) * self._asked_part), of_rows)

    def domain_of(self, values: Values) -> Integers:
        return self.domain[self._pair] if values.of_rows else self.domain

    def sums(self, values: Values, *, reweighted: bool = True) -> Floats:
        """For each pair."""
        if not values.of_rows:
            return values.values
        sums = np.bincount(self._pair, values.values, len(self.unit)).astype(np.float64)
        return sums * self._factors() if reweighted else sums

    def weighted_sums(self, values: Values) -> Floats:
        """For each domain."""
        weighted = self.weighting.weights[self.unit] * self.sums(values)
        return np.bincount(self.domain, weighted, self.count).astype(np.float64)

    def addresses(self, pairs: Mask) -> Integers:
        return np.bincount(self.domain[pairs], minlength=self.count)

    def total(self, y: Values) -> Estimates:
        unanswered = Unanswered(self.items.effect) if self.items else None
        found = domain_totals(
            self.weighting, self.sums(y), self.domain, self.count, self.unit, unanswered
        )
        return self._with_items(found, y.values) if self.items else found

    def ratio(self, y: Values, x: Values) -> Estimates:
        unanswered = Unanswered(self.items.effect, y.of_rows, x.of_rows) if self.items else None
        above = self.sums(y)
        below = self.sums(x)
        found = domain_ratios(
            self.weighting, above, below, self.domain, self.count, self.unit, unanswered
        )
        if not self.items:
            return found
        domain = self.domain[self._pair]
        linearised = np.zeros(len(domain))
        if y.of_rows:
            linearised += y.values
        if x.of_rows:
            linearised -= np.nan_to_num(found.estimate)[domain] * x.values
        totals = self.weighted_sums(x)
        return self._with_items(found, linearised / np.where(totals == 0, 1, totals)[domain])

    def distributions(self, y: Values) -> Distributions:
        weights = self.weighting.weights[self.unit]
        if y.of_rows:
            weights = (weights * self._factors())[self._pair]
        return Distributions(y.values, weights, self.domain_of(y), self.count)

    def _factors(self) -> Floats | float:
        return self.items.factor[self.weighting.municipality[self.unit]] if self.items else 1.0

    def _with_items(self, found: Estimates, linearised: Floats) -> Estimates:
        assert self.items is not None
        pair = self._pair
        added = self.items.variance(linearised, self.unit[pair], self.domain[pair], self.count)
        return found._replace(variance=found.variance + added)


def _pairs(
    unit: np.ndarray, in_scope: Mask, domains: Domains
) -> tuple[Integers, Integers, np.ndarray]:
    """The address and the domain of each pair, and the pair of each row of a respondent."""
    if not domains.of_rows:
        address = np.flatnonzero(in_scope)
        return address, domains.codes[address], (np.cumsum(in_scope) - 1).astype(np.int32)[unit]
    count = len(domains.names) + 1
    counted = in_scope[unit]
    keys = unit[counted].astype(np.int64) * count + domains.codes[counted]
    pairs = np.sort(keys)
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    pair_of_row = np.zeros(len(unit), np.int32)
    pair_of_row[counted] = np.searchsorted(pairs, keys)
    return pairs // count, pairs % count, pair_of_row


def _asked_part(observed: Observations, pair_of_row: np.ndarray, pairs: int) -> Floats | float:
    """The share of each pair's rows that the questions apply to: so much of its address counts."""
    counted = observed.responded[observed.unit]
    if observed.asked[counted].all():
        return 1.0
    asked = np.bincount(pair_of_row[observed.asked], minlength=pairs)
    return asked / np.maximum(np.bincount(pair_of_row[counted], minlength=pairs), 1)


def _items(
    inputs: Inputs, weighting: Weighting, observed: Observations, respondent: np.ndarray
) -> ItemResponse | None:
    answered = observed.answered[observed.asked]
    if answered.all():
        return None
    unit = respondent[observed.unit[observed.asked]]
    items = item_response(weighting, unit, answered)
    asked_in = np.unique(weighting.municipality[unit[~answered]])
    silent = asked_in[items.answered[asked_in] == 0]
    if len(silent):
        raise InputError(
            f"No row answered in {counted_municipalities(len(silent))}, so there is nothing to "
            f"reweight: {listing(inputs.surveyed.municipalities[code] for code in silent)}. Add "
            "their answers, or name the others with --municipality."
        )
    return items
