"""A fixture that runs any command in the background."""

import subprocess
from contextlib import contextmanager, suppress

import psutil
import pytest


@contextmanager
def running(words, log, **options):
    """A process that is asked to stop at the end, and whose children do not outlive it."""
    with log.open("a") as output:
        process = subprocess.Popen(list(map(str, words)), stdout=output, stderr=output, **options)
    try:
        yield process
    finally:
        family = []
        if process.poll() is None:
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(120)
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()


@pytest.fixture(scope="session")
def background():
    return running
