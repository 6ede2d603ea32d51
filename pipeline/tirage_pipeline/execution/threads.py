"""Use a second core. Arrow, NumPy and the compiled loops let go of the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from typing import TypeVar

from tirage_pipeline.execution.progress import report_progress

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


def waited_for(work: Future[Result], stage: str, done: Callable[[], int] = lambda: 0) -> Result:
    """The result of another thread's work. Until it comes, the wait is reported as progress."""
    while not wait([work], timeout=0.25).done:
        report_progress(stage, done())
    return work.result()
