"""Replicate weights whose spread is the variance that a `Weighting` gives."""

from typing import NamedTuple

import numpy as np

from tirage_sampling.arrays import Floats
from tirage_sampling.estimators.contrasts import Contrasts
from tirage_sampling.estimators.weighting import Weighting
from tirage_sampling.streams import keyed_stream, random_words

# Columns are built this many values at a time.
_VALUES_AT_ONCE = 2_000_000


class Replicates(NamedTuple):
    """The variance of an estimate θ is scale · Σ_r (θ_r − θ)²."""

    weights: Floats  # respondents × replicates
    scale: float


def exact_count(weighting: Weighting) -> int:
    """The number of replicates that give every total's variance exactly: one a contrast."""
    return max(2, sum(contrasts.matrix.shape[1] for contrasts in weighting.contrasts()))


def replicate_weights(weighting: Weighting, count: int | None = None) -> Replicates:
    """Move the weights along each contrast in turn, or along `count` mixtures of them all.

    Mixtures have fixed pseudo-random signs. They give the same variance on average, with a
    relative error of about sqrt(2 / count). No weight moves by more than half of itself.
    """
    terms = list(weighting.contrasts())
    if any(term.sign < 0 for term in terms):
        raise ValueError(f"{weighting.method} is not a sum of squares, so it has no replicates")
    size, columns = len(weighting.weights), count or exact_count(weighting)
    moves = np.empty((size, columns), order="F")
    step = max(1, _VALUES_AT_ONCE // size)
    for start in range(0, columns, step):
        block = range(start, min(start + step, columns))
        moved = _mixed(terms, block) if count else _in_turn(terms, block)
        moves[:, start : block.stop] = (
            weighting.residuals.transposed(moved) if weighting.residuals else moved
        )
    shrink = 0.5 / max(1.0, moves.max(), -moves.min())
    moves *= shrink
    moves += 1
    moves *= weighting.weights[:, None]
    return Replicates(moves, 1 / (shrink**2 * (count or 1)))


def _in_turn(terms: list[Contrasts], block: range) -> Floats:
    moved, first = np.zeros((terms[0].matrix.shape[0], len(block))), 0
    for term in terms:
        moved += term.transposed(np.eye(term.matrix.shape[1], len(block), first - block.start))
        first += term.matrix.shape[1]
    return moved


def _mixed(terms: list[Contrasts], block: range) -> Floats:
    moved = np.zeros((terms[0].matrix.shape[0], len(block)))
    streams = [keyed_stream("replicate", column) for column in block]
    for term in terms:
        words = np.column_stack([random_words(rng, term.matrix.shape[1]) for rng in streams])
        moved += term.transposed(np.where(words >> 63, 1.0, -1.0))
    return moved
