"""Give the second core work: one batch is handled in a thread while the next is in this one.

Arrow, NumPy, the compiled kernels and the databases all release Python's lock while they work.
Only one batch is ever ahead, so memory stays that of two.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def prepared_ahead(
    prepare: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[Iterator[Result]]:
    """`map(prepare, items)`, each result being prepared while the one before is used."""
    with ThreadPoolExecutor(max_workers=1) as thread:

        def results() -> Iterator[Result]:
            waiting: list[Future[Result]] = []
            for item in items:
                waiting.append(thread.submit(prepare, item))
                if len(waiting) == 2:
                    yield waiting.pop(0).result()
            if waiting:
                yield waiting.pop().result()

        yield results()


@contextmanager
def in_background(consume: Callable[[Item], None]) -> Iterator[Callable[[Item], None]]:
    """A function that hands an item to `consume`, once that has done with the one before."""
    with ThreadPoolExecutor(max_workers=1) as thread:
        running = thread.submit(lambda: None)

        def hand_over(item: Item) -> None:
            nonlocal running
            running.result()
            running = thread.submit(consume, item)

        yield hand_over
        running.result()
