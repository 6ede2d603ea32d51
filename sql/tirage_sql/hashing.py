"""The hashes of frames and results. They are part of the store's format: never change them."""

import hashlib
import json
from collections.abc import Mapping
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
    digest = hashlib.sha256(len(columns[0]).to_bytes(8, "little"))
    for column in columns:
        array = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
        if pa.types.is_floating(array.type):
            digest.update(array.to_numpy(zero_copy_only=False).astype("<f8"))
        elif array.type == pa.string() and array.null_count < len(array):
            digest.update(_as_int32(pc.binary_length(array)))
            digest.update(_text_bytes(array.drop_null() if array.null_count else array))
        else:
            digest.update(_as_int32(array))
    return digest.hexdigest()


def _as_int32(array: pa.Array) -> Any:
    # Arrow's casts cost more than the hashing itself, on the few rows of a municipality.
    if array.null_count == len(array):
        return np.full(len(array), -1, "<i4")
    if not array.null_count and array.type in _FITTING_TYPES:
        return array.to_numpy(zero_copy_only=False).astype("<i4")
    numbers = array.cast(pa.int32())
    return (numbers.fill_null(-1) if numbers.null_count else numbers).to_numpy().astype("<i4")


def _text_bytes(array: pa.Array) -> bytes | memoryview:
    _, offsets, data = array.buffers()
    if not len(array) or data is None:
        return b""
    bounds = np.frombuffer(offsets, dtype=np.int32, count=array.offset + len(array) + 1)
    return memoryview(data)[bounds[array.offset] : bounds[-1]]


def hash_json(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode("ascii")).hexdigest()


def combine_hashes(by_municipality: Mapping[str, str]) -> str:
    """One hash for a frame or a run, whatever the order of its municipalities."""
    return hash_json(dict(by_municipality))
