"""A register that has been validated, or the refusal of one."""

from collections.abc import Iterator
from typing import Self

import pyarrow as pa

from tirage_pipeline.tabular.ids import BUCKETS
from tirage_pipeline.tabular.spill import Spill
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Level,
    Words,
)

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


class RefusedRegisterError(InputError):
    """A register was read to its end, and makes no frame."""

    def __init__(self, message: Words, reason: Words = "") -> None:
        super().__init__(message)
        self.reason = reason

    @classmethod
    def of(cls, name: str, reason: Words) -> Self:
        return cls(f"{name} was not imported: " + reason, reason)


class InvalidRowsError(RefusedRegisterError):
    """A register is refused for rows that could be set aside."""

    # Whether they hold so much that doing so would harm the frame.
    is_heavy = True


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
        self.dwellings_by_municipality: dict[str, float] = {}
        self.findings: list[Finding] = []
        self.valid = Spill(ADDRESS_SCHEMA)
        self.invalid = Spill(SET_ASIDE_SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.valid.close()
        self.invalid.close()

    @property
    def notes(self) -> list[str]:
        """How the register was read, as a frame stores it."""
        return [finding.message for finding in self.findings if finding.level is Level.NOTE]

    @property
    def concerns(self) -> list[Finding]:
        """What a person should look at, and strict checks stop for."""
        return [finding for finding in self.findings if finding.level > Level.NOTE]

    def read(self, buckets: range) -> pa.Table:
        """The addresses whose `id_buckets` are in `buckets`, in no particular order."""
        return self.valid.read(buckets)

    def set_aside(self) -> Iterator[pa.Table]:
        """`line` holds the part's number too: see `tabular.raw`."""
        for buckets in self.invalid.key_ranges(BUCKETS, _BATCH_ROWS):
            rows = self.invalid.read(buckets)
            if len(rows):
                yield rows.sort_by("line")
