"""Quick looks at a column of Arrow text, for the checks and the readers."""

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

DASHES = ["-", "--", "\u2010", "\u2011", "\u2012", "\u2013", "\u2014", "\u2212"]


def text_offsets(text: pa.Array) -> NDArray[np.int32]:
    if not len(text):
        return np.zeros(1, np.int32)
    return np.frombuffer(text.buffers()[1], np.int32, len(text) + 1, 4 * text.offset)


def text_bytes(text: pa.Array) -> NDArray[np.uint8]:
    """All the cells end to end. A glance at them spares most columns any work cell by cell."""
    offsets = text_offsets(text)
    return np.frombuffer(text.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]


def holds(text: pa.Array, characters: bytes) -> bool:
    data = text_bytes(text)
    return any((data == character).any() for character in characters)


def mask_of(flags: pa.Array) -> NDArray[np.bool_]:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)
