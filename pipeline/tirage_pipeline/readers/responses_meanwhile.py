"""Read the rows of the returns on a second core, while the caller loads the sample."""

from collections.abc import Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from tirage_pipeline.readers.responses import Responses, WantedResponses
from tirage_pipeline.readers.spool import Spool
from tirage_pipeline.tabular.sources import DatabaseSource, SourceLike, open_source
from tirage_schemas.design import ReadOptions


@contextmanager
def reading_responses(
    source: SourceLike, options: ReadOptions | None, wanted: WantedResponses, spool: Spool
) -> Iterator[Responses]:
    """Within the block, only their columns are known. After it, they have their rows."""
    if isinstance(source, DatabaseSource):
        # A query that takes its time must stay where Ctrl-C reaches it.
        with open_source(source, options) as raw:
            responses = Responses(raw, wanted, spool).read()
        yield responses
        return
    stop = Event()

    def steps() -> Generator[Responses, None, None]:
        with open_source(source, options) as raw:
            responses = Responses(raw, wanted, spool)
            yield responses
            responses.read(stop)

    # One thread opens, reads and closes, as some formats' libraries require.
    reading = steps()
    with ThreadPoolExecutor(1, "tirage-returns") as thread:
        try:
            responses = thread.submit(next, reading).result()
            rest = thread.submit(list, reading)
            yield responses
            rest.result()
        finally:
            stop.set()
            thread.submit(reading.close)
