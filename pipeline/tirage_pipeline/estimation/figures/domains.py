"""A variable's values, added up for each pair of a responding address and a domain.

The address is the sampling unit, whatever a row is. So the rows of one address are summed before
any variance is taken, and an address whose people fall in several domains has a sum in each.
"""

from typing import NamedTuple

import numpy as np

from tirage_pipeline.estimation.figures.columns import (
    Columns,
    Domains,
    Mask,
    Observations,
    Variable,
)
from tirage_pipeline.estimation.geography.map import counted_municipalities, exclusion
from tirage_pipeline.estimation.returns.outcomes import RESPONDED
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.domains import (
    Distributions,
    ItemResponse,
    Unanswered,
    domain_ratios,
    domain_totals,
    item_response,
    variance_within,
)
from tirage_sampling.estimators.intervals import Estimates
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted


class Values(NamedTuple):
    """Of each row that answered if `of_rows`, else of each pair of an address and a domain."""

    values: Floats
    of_rows: bool


class DomainValues:
    """The pairs of a respondent and a domain, and totals and ratios over them."""

    def __init__(
        self,
        columns: Columns,
        weighting: Weighting,
        observed: Observations,
        domains: Domains,
        shared: Mask | None = None,
    ) -> None:
        """`shared` marks the selected addresses that another span has too."""
        self._shared = shared
        self.weighting = weighting
        self.count = len(domains.names) + 1
        """The domains, and one more for what is in none."""
        self._answered = observed.answered
        self._column = domains.column
        in_scope = observed.responded & (columns.returns.status == RESPONDED)
        self._address, self.domain, pair_of_row = _pairs(observed.unit, in_scope, domains)
        respondent = np.cumsum(observed.responded) - 1
        self.unit = respondent[self._address]
        self._pair = pair_of_row[observed.answered]
        self._asked_part = _asked_part(observed, pair_of_row, len(self.unit))
        self.items = _items(columns, weighting, observed, respondent)
        self._dwelling = columns.returns.dwelling if weighting.within else None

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
        """1 for each row that answered, or for each pair with a row that was asked."""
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
        return self._with_rows(found, y.values) if y.of_rows else found

    def ratio(self, y: Values, x: Values) -> Estimates:
        unanswered = Unanswered(self.items.effect, y.of_rows, x.of_rows) if self.items else None
        above = self.sums(y)
        below = self.sums(x)
        found = domain_ratios(
            self.weighting, above, below, self.domain, self.count, self.unit, unanswered
        )
        if not (self.items or self.weighting.within):
            return found
        # To first order, a row adds (y − R·x) / X̂ to the ratio R. Only a value that is the row's
        # own can be missing from it, so a column of the frame adds nothing here.
        domain = self.domain[self._pair]
        linearised = np.zeros(len(domain))
        if y.of_rows:
            linearised += y.values
        if x.of_rows:
            linearised -= np.nan_to_num(found.estimate)[domain] * x.values
        totals = self.weighted_sums(x)
        return self._with_rows(found, linearised / np.where(totals == 0, 1, totals)[domain])

    def distributions(self, y: Values) -> Distributions:
        weights = self.weighting.weights[self.unit]
        if y.of_rows:
            weights = (weights * self._factors())[self._pair]
        return Distributions(y.values, weights, self.domain_of(y), self.count)

    def is_exact(self, found: Estimates) -> Mask:
        """The domains whose addresses were all taken in full, and all answered."""
        uncertain = self.addresses(~self.weighting.certain[self.unit])
        return (uncertain == 0) & (found.variance == 0) & (self.items is None)

    def is_part(self, y: Values, x: Values) -> bool:
        """Whether y counts some of what x counts, so that their ratio is a share."""
        part = y.values
        whole = x.values
        if y.of_rows != x.of_rows:
            part = self.sums(y, reweighted=False)
            whole = self.sums(x, reweighted=False)
        return bool(((part >= 0) & (part <= whole) & (part == np.floor(part))).all())

    def _factors(self) -> Floats | float:
        """For each pair, what its answers are multiplied by to stand for those that are missing."""
        weighting = self.weighting
        factors = self.items.factor[weighting.municipality[self.unit]] if self.items else 1.0
        if weighting.raised is not None:
            return factors * weighting.raised[self.unit]
        return factors

    def _with_rows(self, found: Estimates, linearised: Floats) -> Estimates:
        """Add the variance of which rows answered the question, and which dwellings the census."""
        if self._shared is not None and found.errors is not None:
            apart = self._among_rows(linearised * ~self._shared[self._address[self._pair]])
            found = found._replace(errors=found.errors._replace(apart=apart))
        return found._replace(variance=found.variance + self._among_rows(linearised))

    def _among_rows(self, linearised: Floats) -> Floats:
        variance = np.zeros(self.count)
        within = self.weighting.within
        if self.items:
            unit, domain = self.unit[self._pair], self.domain[self._pair]
            variance += self.items.variance(linearised, unit, domain, self.count)
        if within and self._dwelling is not None:
            dwelling = self._dwelling[self._answered]
            rows = dwelling >= 0
            domain = self.domain[self._pair[rows]]
            variance += variance_within(
                within, linearised[rows], dwelling[rows], domain, self.count
            )
        return variance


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
    columns: Columns, weighting: Weighting, observed: Observations, respondent: np.ndarray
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
            f"reweight: {listing(columns.selected.municipalities[code] for code in silent)}. Add "
            f"their answers, or {exclusion(columns.selected.holding(silent))}"
        )
    return items
