"""Jobs in real processes of their own, which can be killed at a chosen point."""

import multiprocessing
import os
import resource
import signal
import sys

import sqlalchemy as sa

import tirage

# A fork server has done the imports once, so each process starts in a moment.
processes = multiprocessing.get_context("forkserver")
processes.set_forkserver_preload(["tirage_pipeline.jobs.drawing", "tests.runs.warm_up"])


def start(job, arguments, *, die_at=None, barrier=None, file_bytes=None):
    process = processes.Process(target=_run, args=(job, arguments, die_at, barrier, file_bytes))
    process.start()
    return process


def finish(process):
    process.join(600)
    return process.exitcode


def _run(job, arguments, die_at, barrier, file_bytes):
    if die_at is not None:
        _die_at(die_at)
    if barrier is not None:
        barrier.wait(120)
    if file_bytes is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (file_bytes, file_bytes))
    try:
        getattr(tirage, job)(**arguments)
    except tirage.TirageError as error:
        sys.exit(3 if "disk is probably full" in str(error) else 2)


def _die_at(point):
    """Count the moments before each change, and before and after each commit of changes."""
    left, writing = point, False

    def tick():
        nonlocal left
        left -= 1
        if left < 0:
            os.kill(os.getpid(), signal.SIGKILL)

    @sa.event.listens_for(sa.Engine, "before_cursor_execute")
    def before_statement(_connection, _cursor, statement, *_):
        nonlocal writing
        if statement.lstrip().startswith(("INSERT", "UPDATE", "DELETE", "CREATE INDEX")):
            writing = True
            tick()

    @sa.event.listens_for(sa.Engine, "commit")
    def before_commit(_connection):
        if writing:
            tick()

    @sa.event.listens_for(sa.Pool, "checkin")
    def after_commit(*_):
        nonlocal writing
        if writing:
            writing = False
            tick()
