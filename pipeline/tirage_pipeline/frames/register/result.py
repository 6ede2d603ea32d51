"""A register that has been validated."""

from collections.abc import Iterator
from typing import Self

import pyarrow as pa

from tirage_pipeline.tabular.ids import BUCKETS
from tirage_pipeline.tabular.spill import Spill
from tirage_schemas.findings import Finding

ADDRESS_SCHEMA = pa.schema(
    [
        ("address_id", pa.string()),
        ("municipality", pa.string()),
        ("dwellings", pa.int32()),
        ("address_type", pa.string()),
        ("rotation_group", pa.int16()),
        ("district", pa.string()),
        ("kept", pa.string()),
    ]
)
SET_ASIDE_SCHEMA = pa.schema(
    [
        ("line", pa.int64()),
        ("address_id", pa.string()),
        ("reason", pa.string()),
        ("cells", pa.string()),
        ("part", pa.string()),
    ]
)
_BATCH_ROWS = 250_000


class Register:
    """The addresses of a register and the rows set aside. Use it as a context manager.

    Every row that was read is an address, or was merged into one, filtered out or set aside.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows_read = 0
        # Left out by `[rows] where`.
        self.rows_filtered = 0
        # Added to another row of their address.
        self.rows_merged = 0
        self.rows_set_aside = 0
        # Addresses with a dwelling, and their dwellings.
        self.rows_in_scope = 0
        self.dwellings = 0
        # What the rows set aside hold, as far as their counts can be read.
        self.dwellings_set_aside = 0
        self.dwellings_set_aside_by_municipality: dict[str, int] = {}
        # Addresses by municipality, those without dwellings included.
        self.municipalities: dict[str, int] = {}
        self.notes: list[str] = []
        self.concerns: list[Finding] = []
        self.valid = Spill(ADDRESS_SCHEMA)
        self.invalid = Spill(SET_ASIDE_SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.valid.close()
        self.invalid.close()

    def read(self, buckets: range) -> pa.Table:
        """The addresses whose `id_buckets` are in `buckets`, in no particular order."""
        return self.valid.read(buckets)

    def set_aside(self) -> Iterator[pa.Table]:
        """`line` holds the part's number too: see `readers.places`."""
        for buckets in self.invalid.key_ranges(BUCKETS, _BATCH_ROWS):
            rows = self.invalid.read(buckets)
            if len(rows):
                yield rows.sort_by("line")
