"""The variance of the change in a figure between two spans of years, which may share some.

Years are drawn independently, and contrasts are linear. So a contrast that both spans have, because
it is of the same address in the same year, counts by its difference, and the others are added. The
known gaps of each municipality count by their difference too.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    GAP_OF_CLASSES,
    GAP_OF_GROUPS,
    Contrasts,
    Errors,
    sparse,
)
from tirage_sampling.estimators.domains import ROUNDING, degrees_of_freedom
from tirage_sampling.estimators.powers import runs_within
from tirage_sampling.estimators.weighting import Weighting

_VALUES_AT_ONCE = 4_000_000
# No unit has more contrasts of one source than this.
_MOST_OF_A_UNIT = 8


class Span(NamedTuple):
    """The keys are numbers that mean the same thing in both spans."""

    weighting: Weighting
    errors: Errors
    domains: Integers
    """Those of its domains that are compared, in the order that both spans give them."""
    unit_keys: Integers
    """By respondent."""
    municipality_keys: Integers

    def residuals(self, block: slice, size: Floats) -> csr_array:
        """What its contrasts are taken of, for some of `domains`, in units of `size`."""
        rows, own_size, effect, by_class, _ = self.errors
        chosen = self.domains[block]
        values = rows[chosen]
        if effect is not None and by_class is not None:
            values = effect.less(values, by_class[chosen])
        if self.weighting.residuals:
            values = self.weighting.residuals.of(values)
        return diags_array(own_size[chosen] / size[block], format="csr") @ values

    def reach(self) -> Integers:
        """The most values that each domain can come to have: those of all its municipalities."""
        municipality = self.weighting.municipality
        rows = self.errors.rows[self.domains]
        domain = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
        shape = (rows.shape[0], int(municipality.max()) + 1)
        touched = sparse(np.ones(rows.nnz), domain, municipality[rows.indices], shape)
        return np.asarray((touched > 0) @ np.bincount(municipality))

    def keys_of(self, term: Contrasts) -> Integers:
        """A contrast belongs to the unit that has its largest coefficient."""
        if term.source in (GAP_OF_GROUPS, GAP_OF_CLASSES):
            return self.municipality_keys[: term.matrix.shape[1]]
        entries = term.matrix.tocoo()
        rising = np.lexsort((-entries.row, entries.data))
        owner = np.full(term.matrix.shape[1], -1)
        owner[entries.col[rising]] = self.unit_keys[entries.row[rising]]
        order = np.argsort(owner, kind="stable")
        turn = np.empty(len(owner), np.int64)
        turn[order] = np.arange(len(owner)) - np.searchsorted(owner[order], owner[order])
        return np.where(owner < 0, -1 - turn, owner * _MOST_OF_A_UNIT + turn)


def change_variance(later: Span, earlier: Span, respondents: Integers) -> tuple[Floats, Floats]:
    """For each of the spans' `domains`: the variance, and its degrees of freedom."""
    spans = (later, earlier)
    by_source = defaultdict[str, list[tuple[int, Contrasts]]](list)
    for side, span in enumerate(spans):
        for term in span.weighting.kept_contrasts():
            by_source[term.source].append((side, term))
    aligned = [_aligned(spans, terms) for terms in by_source.values()]

    size = sum(span.errors.size[span.domains] for span in spans) + np.zeros(len(respondents))
    size[size == 0] = 1
    second, fourth = np.zeros((2, len(size)))
    for block in runs_within(later.reach() + earlier.reach(), _VALUES_AT_ONCE):
        values = [span.residuals(block, size) for span in spans]
        for terms in aligned:
            parts = [term.of(values[side]) @ places for side, term, places in terms]
            squares = sum(parts[1:], parts[0]).power(2)
            second[block] += squares.sum(axis=1)
            fourth[block] += squares.power(2).sum(axis=1)
    second[second < ROUNDING**2] = 0
    apart = sum(np.broadcast_to(s.errors.apart, len(s.errors.size))[s.domains] for s in spans)
    return second * size**2 + apart, degrees_of_freedom(second, fourth, respondents)


def _aligned(
    spans: tuple[Span, Span], terms: list[tuple[int, Contrasts]]
) -> list[tuple[int, Contrasts, csr_array]]:
    """With each term, the matrix that puts its contrasts in common columns, the earlier negated."""
    keys = [spans[side].keys_of(term) for side, term in terms]
    distinct, columns = np.unique(np.concatenate(keys), return_inverse=True)
    aligned = []
    own_columns = np.split(columns, np.cumsum([len(own) for own in keys])[:-1])
    for (side, term), own in zip(terms, own_columns, strict=True):
        signs = np.full(len(own), 1.0 - 2 * side)
        shape = (len(own), len(distinct))
        aligned.append((side, term, sparse(signs, np.arange(len(own)), own, shape)))
    return aligned
