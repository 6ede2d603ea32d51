"""Square matrices with orthogonal rows, on which any number of contrasts can be folded."""

from math import isqrt

import numpy as np

from tirage_sampling.arrays import Floats

_ORDER_TWO = np.array([[1.0, 1.0], [1.0, -1.0]])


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
