"""The hashes of frames and results. They are part of the store's format: never change them."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_FITTING_TYPES = (pa.bool_(), pa.int16(), pa.int32())


def hash_columns(*columns: pa.Array | pa.ChunkedArray) -> str:
    """SHA-256 over the row count, then each column in turn, little-endian.

    Text is its byte lengths (32 bits, −1 for null) and then its UTF-8 bytes; a float is its 64
    bits; an integer or Boolean is 32 bits, −1 for null.
    """
    return hash_slices(columns, [0, len(columns[0])])[0]


def hash_slices(columns: Sequence[pa.Array | pa.ChunkedArray], bounds: Sequence[int]) -> list[str]:
    """`hash_columns` of the rows from each of `bounds` to the next, with one conversion for all."""
    # Each run of bytes or numbers, and where in it the rows at `bounds` start.
    runs: list[tuple[Any, Sequence[int]]] = []
    for column in columns:
        array = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
        if pa.types.is_floating(array.type):
            runs.append((array.to_numpy(zero_copy_only=False).astype("<f8"), bounds))
        elif array.type == pa.string() and array.null_count < len(array):
            runs.append((_as_int32(pc.binary_length(array)), bounds))
            runs.append(_text_bytes(array.fill_null("") if array.null_count else array, bounds))
        else:
            runs.append((_as_int32(array), bounds))
    hashes = []
    for index, (start, end) in enumerate(pairwise(bounds)):
        digest = hashlib.sha256((end - start).to_bytes(8, "little"))
        for values, starts in runs:
            digest.update(values[starts[index] : starts[index + 1]])
        hashes.append(digest.hexdigest())
    return hashes


def _as_int32(array: pa.Array) -> Any:
    # Arrow's casts cost more than the hashing itself, on the few rows of a municipality.
    if array.null_count == len(array):
        return np.full(len(array), -1, "<i4")
    if not array.null_count and array.type in _FITTING_TYPES:
        return array.to_numpy(zero_copy_only=False).astype("<i4")
    numbers = array.cast(pa.int32())
    return (numbers.fill_null(-1) if numbers.null_count else numbers).to_numpy().astype("<i4")


def _text_bytes(array: pa.Array, bounds: Sequence[int]) -> tuple[memoryview, list[int]]:
    _, offsets, data = array.buffers()
    starts = np.frombuffer(offsets, np.int32, len(array) + 1, 4 * array.offset)
    return memoryview(data or b""), starts[list(bounds)].tolist()


def hash_json(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode("ascii")).hexdigest()


def combine_hashes(by_municipality: Mapping[str, str]) -> str:
    """One hash for a frame or a run, whatever the order of its municipalities."""
    return hash_json(dict(by_municipality))
