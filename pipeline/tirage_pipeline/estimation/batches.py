"""Put small batches together, for work whose cost is mostly in starting it."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Batch = TypeVar("Batch")


def gathered(
    batches: Iterable[Batch], size_of: Callable[[Batch], int], enough: int
) -> Iterator[list[Batch]]:
    """Runs of consecutive batches, each closed once their sizes add up to `enough`."""
    held: list[Batch] = []
    size = 0
    for batch in batches:
        held.append(batch)
        size += size_of(batch)
        if size >= enough:
            yield held
            held, size = [], 0
    if held:
        yield held
