"""Random numbers, from only what NumPy promises to keep stable: SeedSequence and raw output."""

import hashlib
import json

import numpy as np

from tirage_sampling.arrays import Integers, Words

Seed = int | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator | None


def keyed_stream(*key: int | str) -> np.random.Generator:
    """The random stream of one key, such as (purpose, seed, year, municipality, type, group)."""
    digest = hashlib.sha256(json.dumps(key, separators=(",", ":")).encode("ascii")).digest()
    entropy = np.random.SeedSequence(int.from_bytes(digest, "big"))
    return np.random.Generator(np.random.PCG64(entropy))


def random_words(rng: np.random.Generator, count: int) -> Words:
    """Return `count` uniform 64-bit words."""
    if type(rng.bit_generator) is np.random.PCG64:
        return rng.bit_generator.random_raw(count)
    # The raw output of some generators, MT19937 for one, fills only 32 bits.
    return rng.integers(0, 2**64, size=count, dtype=np.uint64)


def random_order(rng: np.random.Generator, count: int) -> Integers:
    """Return a random permutation. `Generator.permutation` may change between NumPy versions."""
    return np.argsort(random_words(rng, count), kind="stable")
