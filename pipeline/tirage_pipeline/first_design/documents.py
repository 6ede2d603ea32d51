"""What `init` returns."""

from typing import Any, TypedDict


class Guess(TypedDict):
    """A key of the design that was guessed, and that nobody has confirmed."""

    key: str
    """Such as "columns.dwellings"."""
    value: Any
    """What the design file says."""
    reason: str
    """What the guess rests on."""


class FirstDesign(TypedDict):
    """The design file that was written, and what the register gives when it is read that way."""

    output: str
    """The path of the design file."""
    source: str
    """The register's name."""
    design: dict[str, dict[str, Any]]
    """The file's keys, by section."""
    guesses: list[Guess]
    """The keys to check."""
    rows_read: int
    """The register's rows, without those that are empty or give a total."""
    rows_merged: int
    """Rows that were added to another row of their address."""
    rows_filtered: int
    """Rows that `[rows] where` leaves out."""
    rows_invalid: int | None
    """Rows that an import would refuse. None, as the next three, if there would be no frame."""
    addresses: int | None
    """Valid addresses with a dwelling."""
    dwellings: int | None
    """The dwellings of those addresses."""
    municipalities: int | None
    """The municipalities of the valid rows."""
    refusal: str | None
    """What a plain import would be refused with. It may quote the register's cells."""
    notes: list[str]
    """How the register was read. They may quote its cells."""
    attention: list[str]
    """What a person should look at before importing."""
    next_commands: list[str]
    """What to run next. Empty for a table in memory, which only Python can import."""
