"""Time a whole command, and take its peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    """By the clock, from the start of the process to its end."""
    processor_seconds: float
    """Over all its threads, and the processes that it waited for."""
    peak_bytes: int
    """Of its largest process."""
    output: str = ""

    def then(self, other: "Cost") -> "Cost":
        """The cost of this command and then `other`."""
        return Cost(
            self.seconds + other.seconds,
            self.processor_seconds + other.processor_seconds,
            max(self.peak_bytes, other.peak_bytes),
        )


def measure(
    words: Sequence[object], folder: Path, environment: Mapping[str, str] | None = None
) -> Cost:
    """Run a command in `folder`, with `environment` added to ours. It must succeed."""
    command = [str(word) for word in words]
    with tempfile.NamedTemporaryFile("r") as figures:
        # Linux starts a process's peak at its parent's, so a small process stands in between.
        done = subprocess.run(
            [sys.executable, "-I", "-S", __file__, figures.name, *command],
            cwd=folder,
            env={**os.environ, **(environment or {})},
            capture_output=True,
            text=True,
        )
        if done.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
        return Cost(**json.load(figures), output=done.stdout)


def _run_and_record(figures: str, command: list[str]) -> int:
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
    cost = {
        "seconds": time.perf_counter() - start,
        "processor_seconds": usage.ru_utime + usage.ru_stime,
        "peak_bytes": usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024),
    }
    Path(figures).write_text(json.dumps(cost))
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(_run_and_record(sys.argv[1], sys.argv[2:]))
