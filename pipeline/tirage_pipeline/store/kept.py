"""Unpack the columns that travel with an address, which the store holds as one JSON object."""

import io
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json


def kept_columns(kept: pa.Array | pa.ChunkedArray, names: Sequence[str]) -> pa.Table:
    """The named columns, as text; null where an address has no value."""
    schema = pa.schema((name, pa.string()) for name in names)
    if not len(kept) or not names:
        return schema.empty_table()
    flat = pa.chunked_array(kept.fill_null("{}")).combine_chunks().cast(pa.large_string())
    joined = pc.binary_join(
        pa.LargeListArray.from_arrays([0, len(flat)], flat), pa.scalar("\n", pa.large_string())
    )
    return pyarrow.json.read_json(
        io.BytesIO(joined[0].as_buffer()),
        pyarrow.json.ReadOptions(block_size=2**24),
        pyarrow.json.ParseOptions(explicit_schema=schema, unexpected_field_behavior="ignore"),
    ).combine_chunks()


def kept_column(kept: pa.Array | pa.ChunkedArray, name: str) -> pa.Array:
    return kept_columns(kept, [name])[name].combine_chunks()
