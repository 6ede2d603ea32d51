"""Use a second core. Arrow, NumPy and the compiled loops let go of the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def in_threads(
    work: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Iterator[Result]]:
    """The results in order. The caller's thread makes the items, and stays just ahead of the work.

    With one thread, `work` takes the items in order and may keep state. It hears the job's cancel,
    and no thread outlives the block.
    """

    def results() -> Iterator[Result]:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(copy_context().run, work, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    pool = ThreadPoolExecutor(threads, "tirage-reader")
    try:
        yield results()
    finally:
        pool.shutdown(cancel_futures=True)
