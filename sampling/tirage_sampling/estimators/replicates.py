"""Replicate weights whose spread is the variance that a `Weighting` gives.

Number the contrasts t_j municipality after municipality. Of R replicates, the r-th moves the total
by Σ s_j·H[j mod R, r]·t_j, with H a Hadamard matrix and s fixed pseudo-random signs. The spread is
then Σ t_j², but for products of contrasts that share a row of H, which average 0.
"""

from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_diag, csr_array, eye_array, hstack, vstack

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    Contrasts,
    Residuals,
    contrast_cells,
    rescaled,
    sparse,
)
from tirage_sampling.estimators.dwellings import Stage
from tirage_sampling.estimators.weighting import Weighting
from tirage_sampling.streams import keyed_stream, random_words

# Weights are made this many at a time.
_VALUES_AT_ONCE = 4_000_000


_ORDER_TWO = np.array([[1.0, 1.0], [1.0, -1.0]])


class _Moves(NamedTuple):
    """The matrix left @ right, which is dense and has a column for each replicate.

    Each factor is sparse or has few rows, so the product is only ever made a block at a time.
    """

    left: csr_array
    right: csr_array

    def through(self, residuals: Residuals | None) -> "_Moves":
        """Moves of residuals, as moves of the values that they are residuals of."""
        if residuals is None:
            return self
        left = rescaled(self.left, residuals.scale)
        by_cell = residuals.shares @ left @ self.right
        return _Moves(
            hstack([left, residuals.members], format="csr"),
            vstack([self.right, -by_cell], format="csr"),
        )


class Replicates:
    """The variance of an estimate θ is scale · Σ_r (θ_r − θ)². No weight moves by over a half."""

    def __init__(self, weighting: Weighting, count: int | None = None) -> None:
        """Without `count`, each contrast has a replicate of its own and needs no folding."""
        stages = _stages(weighting)
        terms = [list(stage.kept_contrasts()) for stage in stages]
        if any(term.sign < 0 for term in terms[0]):
            raise ValueError(f"{weighting.method} is not a sum of squares, so it has no replicates")
        owners = np.concatenate(list(_all_owners(stages)))
        by_municipality = np.bincount(owners + 1)[1:]
        contrasts = int(by_municipality.sum())
        self.count = count or max(2, contrasts)
        self.is_exact = contrasts <= self.count
        self.inexact_municipalities = int((by_municipality > self.count).sum())

        folding = _folding(owners, self.count)
        moves = _all_moves(terms[0], folding).through(weighting.residuals)
        self._weights = weighting.row_weights
        if within := weighting.within:
            # A dwelling moves with its address, and along its own contrasts.
            own = _all_moves(terms[1], folding[-len(within.respondent) :])
            addresses = len(self._weights)
            with_address = moves.left[np.r_[np.arange(addresses), within.respondent]]
            alone = block_diag([csr_array((addresses, 0)), own.left], format="csr")
            moves = _Moves(
                hstack([with_address, alone], format="csr"),
                vstack([moves.right, own.right], format="csr"),
            )
            self._weights = np.r_[self._weights, within.row_weights]
        self._left = moves.left
        self._right = moves.right @ orthogonal_matrix(count) if count else moves.right
        everyone = np.arange(len(self._weights))
        largest = max(np.abs(block).max() for _, block in self._moves(everyone))
        self._shrink = 0.5 / max(1.0, float(largest))
        self.scale = 1 / (self._shrink**2 * (count or 1))

    def blocks(self, respondents: Integers) -> Iterator[tuple[Floats, Floats]]:
        """Some of `respondents` at a time, in order: their weights, and those in every replicate.

        The dwellings of `weighting.within` are numbered after the addresses.
        """
        for units, block in self._moves(respondents):
            block *= self._shrink
            block += 1
            block *= self._weights[units, None]
            yield self._weights[units], block

    def _moves(self, respondents: Integers) -> Iterator[tuple[Integers, Floats]]:
        step = max(1, _VALUES_AT_ONCE // self.count)
        for start in range(0, len(respondents), step):
            units = respondents[start : start + step]
            block = self._left[units] @ self._right
            yield units, block if isinstance(block, np.ndarray) else block.toarray()


def exact_count(weighting: Weighting) -> int:
    """The number of replicates that give every total's variance exactly: one a contrast."""
    return max(2, sum(int((owner >= 0).sum()) for owner in _all_owners(_stages(weighting))))


def _stages(weighting: Weighting) -> list[Stage]:
    return [weighting, weighting.within] if weighting.within else [weighting]


def _all_owners(stages: list[Stage]) -> Iterator[Integers]:
    return (
        _owners(term, stage.municipality) for stage in stages for term in stage.kept_contrasts()
    )


def _owners(term: Contrasts, municipality: Integers) -> Integers:
    """The municipality of each contrast, or −1 for one that is 0 whatever the values."""
    owners = contrast_cells(term.matrix, municipality)
    if term.adjustment:
        # The contrast of a struck unit has no value of its own, but takes a share of its cell's.
        cell_owners = contrast_cells(term.adjustment.members, owners)
        owners = np.maximum(owners, contrast_cells(term.adjustment.shares, cell_owners))
    return owners


def _folding(owner: Integers, count: int) -> csr_array:
    """Each contrast's row of the Hadamard matrix, and its sign."""
    order = np.argsort(owner, kind="stable")[np.count_nonzero(owner < 0) :]
    signs = np.where(random_words(keyed_stream("replicates"), len(order)) >> 63, 1.0, -1.0)
    return sparse(signs, order, np.arange(len(order)) % count, (len(owner), count))


def _all_moves(terms: list[Contrasts], folding: csr_array) -> _Moves:
    """Along every contrast, with a column for each row of the Hadamard matrix."""
    identity = eye_array(folding.shape[1], format="csr")
    parts, start = [], 0
    for term in terms:
        stop = start + term.matrix.shape[1]
        moves = _Moves(folding[start:stop], identity).through(term.adjustment)
        parts.append(moves._replace(left=term.matrix @ moves.left).through(term.residuals))
        start = stop
    return _Moves(
        hstack([part.left for part in parts], format="csr"),
        vstack([part.right for part in parts], format="csr"),
    )


def orthogonal_matrix(order: int) -> Floats:
    """H with H·Hᵀ = order·I: a Hadamard matrix, else Hartley's, which every order has."""
    matrix = hadamard_matrix(order)
    if matrix is not None:
        return matrix
    places = np.arange(order)
    angles = 2 * np.pi * (np.outer(places, places) % order) / order
    return np.cos(angles) + np.sin(angles)


def hadamard_matrix(order: int) -> Floats | None:
    """By Paley's two constructions on a prime, and by doubling. None where they give none."""
    if order == 2:
        return _ORDER_TWO
    if order % 4:
        return None
    if _is_prime(order - 1):
        return _conference_matrix(order - 1) + np.eye(order)
    half = order // 2
    if half % 4 == 2 and _is_prime(half - 1):
        on_diagonal = np.kron(np.eye(half), [[1, -1], [-1, -1]])
        return np.kron(_conference_matrix(half - 1), _ORDER_TWO) + on_diagonal
    smaller = hadamard_matrix(half)
    return None if smaller is None else np.kron(_ORDER_TWO, smaller)


def _conference_matrix(prime: int) -> Floats:
    """0 on the diagonal, and elsewhere ±1 as i − j is a square modulo `prime` or not; bordered."""
    places = np.arange(prime)
    character = np.full(prime, -1.0)
    character[places**2 % prime] = 1
    character[0] = 0
    matrix = np.zeros((prime + 1, prime + 1))
    matrix[0, 1:] = 1
    matrix[1:, 0] = character[-1]
    matrix[1:, 1:] = character[np.subtract.outer(places, places) % prime]
    return matrix


def _is_prime(number: int) -> bool:
    return number > 1 and all(number % divisor for divisor in range(2, isqrt(number) + 1))
