"""How a frame's addresses are packed into the rows of `frame_blocks`.

A frame never changes, and is read by municipality and rotation group. So its municipalities are
cut, in the order of their codes, into *spans*, and each span has one *block* for each group, even
an empty one. A block is a Parquet file, sorted by municipality and id. A large town is a span by
itself. Villages share one, because a file costs about a kilobyte and half a millisecond whatever
it holds.

This is part of the store's format, and the migration that brought blocks in writes through it:
never change what it writes or reads. Another layout is another module, with a migration.
"""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

SCHEMA = pa.schema(
    [
        ("municipality", pa.string()),
        ("address_id", pa.string()),
        ("dwellings", pa.int64()),
        ("group_given", pa.bool_()),
        ("late_arrival", pa.bool_()),
        ("address_type", pa.string()),
        ("district", pa.string()),
        ("kept", pa.string()),
    ]
)
"""The rotation group is not among the columns: it is in the block's key."""

COUNTED = pa.field("counted", pa.bool_())
"""A last column, which only a block with a counted address has. In any other it reads as false."""

BLOCK_ROWS = 4_000
"""Enough to compress well, and few enough that one village is still read in a millisecond."""


class Block(NamedTuple):
    """A row of `frame_blocks`."""

    frame_id: int
    first_municipality: str
    rotation_group: int
    last_municipality: str
    checksum: int
    data: bytes

    def computed_checksum(self) -> int:
        """CRC-32 of the block's place and bytes, which shows damage before they are decoded.

        No hash or seal rests on it, since another PyArrow writes other bytes for the same cells.
        """
        place = json.dumps(self[:4], default=repr)
        return zlib.crc32(self.data, zlib.crc32(place.encode("ascii")))

    def addresses(self, columns: Sequence[str] = SCHEMA.names) -> pa.Table:
        """Some of its columns, among which "rotation_group" and "counted" may be."""
        file = pq.ParquetFile(pa.BufferReader(self.data))
        has_counted = file.metadata.num_columns > len(SCHEMA)
        fields = SCHEMA.append(COUNTED) if has_counted else SCHEMA
        implied = {"rotation_group"} if has_counted else {"rotation_group", COUNTED.name}
        stored = pa.schema(fields.field(name) for name in columns if name not in implied)
        rows = file.read(stored.names, use_threads=False)
        if rows.schema != stored:
            raise pa.ArrowInvalid("The file does not have the columns of a block.")
        if "rotation_group" in columns:
            rows = rows.append_column("rotation_group", pa.repeat(self.rotation_group, len(rows)))
        if COUNTED.name in columns and not has_counted:
            rows = rows.append_column(COUNTED, pa.repeat(False, len(rows)))
        return rows.select(columns)


def cut_spans(addresses: Mapping[str, int], groups: int) -> list[list[str]]:
    """Runs of neighbouring municipalities, whose blocks will have up to about BLOCK_ROWS rows."""
    spans: list[list[str]] = []
    held = 0
    for municipality, count in sorted(addresses.items()):
        if not spans or held + count > BLOCK_ROWS * groups:
            spans.append([])
            held = 0
        spans[-1].append(municipality)
        held += count
    return spans


def pack(frame_id: int, rows: pa.Table, groups: int) -> Iterator[Block]:
    """The blocks of whole municipalities, whose rows are sorted by municipality, group and id."""
    counts = pc.value_counts(rows["municipality"])
    sizes = dict(zip(counts.field(0).to_pylist(), counts.field(1).to_pylist(), strict=True))
    cells = rows.select(SCHEMA.names).cast(SCHEMA)
    if COUNTED.name in rows.column_names:
        cells = cells.append_column(COUNTED, rows[COUNTED.name])
    start = 0
    for span in cut_spans(sizes, groups):
        length = sum(sizes[municipality] for municipality in span)
        of_span = cells.slice(start, length)
        its_groups = rows["rotation_group"].slice(start, length).to_numpy()
        for group in range(1, groups + 1):
            data = _as_parquet(of_span.filter(its_groups == group))
            block = Block(frame_id, span[0], group, span[-1], 0, data)
            yield block._replace(checksum=block.computed_checksum())
        start += length


def _as_parquet(rows: pa.Table) -> bytes:
    if COUNTED.name in rows.column_names and not pc.any(rows[COUNTED.name]).as_py():
        rows = rows.drop_columns(COUNTED.name)
    file = pa.BufferOutputStream()
    pq.write_table(
        rows,
        file,
        # The other columns take a few bits a row already, so compressing them only costs time.
        compression=dict.fromkeys(["municipality", "address_id", "district", "kept"], "zstd"),
        use_dictionary=["municipality", "dwellings", "address_type", "district"],
        # Sorted ids share most of their characters with the one before.
        column_encoding={"address_id": "DELTA_BYTE_ARRAY"},
        write_statistics=False,
        store_schema=False,
    )
    return bytes(file.getvalue())
