"""Address ids: built from several columns, and hashed to find their repeats."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import NO_TEXT
from tirage_sampling.compiled import compiled
from tirage_schemas.text import holds, text_bytes, text_offsets

BUCKETS = 256
_NO_BYTE = -1


def join_id(parts: Sequence[pa.Array]) -> pa.Array:
    r"""Join by "|", with \| and \\ for those characters in a part. Null if every part is empty.

    Stored frames and samples depend on this form: never change it.
    """
    if len(parts) == 1:
        return parts[0]
    escaped = [
        pc.replace_substring_regex(part, r"([|\\])", r"\\\1") if holds(part, b"|\\") else part
        for part in parts
    ]
    joined = pc.binary_join_element_wise(*escaped, "|", null_handling="replace")
    empty = pc.equal(pc.binary_length(joined), len(parts) - 1)
    return pc.if_else(empty, NO_TEXT, joined) if empty.true_count else joined


def id_buckets(ids: pa.Array | pa.ChunkedArray | Sequence[str]) -> NDArray[np.uint8]:
    """A number below `BUCKETS` for each id. Ids that differ only by zeros get the same."""
    if isinstance(ids, pa.ChunkedArray):
        ids = ids.combine_chunks()
    text = ids.cast(pa.string()) if isinstance(ids, pa.Array) else pa.array(ids, pa.string())
    return (_hashes(text, ord("0")) >> np.uint64(56)).astype(np.uint8)


def hash_cells(text: pa.Array) -> NDArray[np.uint64]:
    """64 bits for each cell, of which the highest are the best mixed."""
    return _hashes(text, _NO_BYTE)


def may_repeat(ids: pa.Array) -> NDArray[np.bool_]:
    """True for every id that repeats, and for hardly any other."""
    hashes = (hash_cells(ids) >> np.uint64(32)).astype(np.uint32)  # Quicker to sort.
    ordered = np.sort(hashes)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    return pc.is_in(pa.array(hashes), pa.array(repeated)).to_numpy(zero_copy_only=False)


def _hashes(text: pa.Array, ignored: int) -> NDArray[np.uint64]:
    offsets = text_offsets(text)
    data = text_bytes(text)
    data.flags.writeable = False  # One compiled version then serves every array.
    return _hash_cells(data, offsets - offsets[0], ignored)


@compiled
def _hash_cells(
    data: NDArray[np.uint8], offsets: NDArray[np.int32], ignored: int
) -> NDArray[np.uint64]:
    """FNV-1a, then a multiplication that carries the last bytes into the top bits."""
    hashes = np.empty(len(offsets) - 1, np.uint64)
    for cell in range(len(hashes)):
        state = np.uint64(0xCBF29CE484222325)
        for index in range(np.uint64(offsets[cell]), np.uint64(offsets[cell + 1])):
            mixed = (state ^ np.uint64(data[index])) * np.uint64(0x100000001B3)
            state = state if data[index] == ignored else mixed
        hashes[cell] = (state ^ (state >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return hashes
