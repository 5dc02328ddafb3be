"""Running cells in a kernel that is watched for time and memory. This is no sandbox."""

import itertools
import json
import queue
import shutil
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from nbformat import NotebookNode, from_dict

from simcmp.checks import check_count, check_positive
from simcmp.homework.running.processes import JOB, REPORT, Family, Server, is_alive

START_SECONDS = 180
NOTEBOOK_FACTOR = 5
FORK = sys.platform == "linux"  # Windows has no fork, and macOS's own libraries do not survive one.
_TICK_SECONDS = 0.02


@dataclass(frozen=True)
class Limits:
    """Seconds for one cell, and megabytes for the kernel with its children."""

    timeout: float = 60
    memory: int = 1024


def check_limits(timeout: float, memory: int) -> Limits:
    """Return the limits that ``--timeout`` and ``--memory`` ask for."""
    why = "Python with simcmp takes about 200 megabytes"
    return Limits(check_positive("--timeout", timeout), check_count("--memory", memory, 300, why))


class Kernels:
    """Gives each notebook a kernel and a scratch folder of its own, from any number of threads."""

    def __init__(self, limits: Limits, files: Sequence[Path], stop: threading.Event) -> None:
        self.limits, self.files, self.stop = limits, files, stop
        self._folder = tempfile.TemporaryDirectory(prefix="simcmp-", ignore_cleanup_errors=True)
        self._idle: queue.SimpleQueue[Server] = queue.SimpleQueue()

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().close()
        self._folder.cleanup()

    def run(self, sources: Sequence[str]) -> tuple[list[NotebookNode], str]:
        """Return the cells that finished, and what ended the next one if they did not all."""
        with tempfile.TemporaryDirectory(prefix="simcmp-", ignore_cleanup_errors=True) as name:
            scratch = Path(name)
            (scratch / "work").mkdir()
            for path in self.files:
                shutil.copyfile(path, scratch / "work" / path.name)
            job = {"sources": list(sources), "memory": self.limits.memory}
            (scratch / JOB).write_text(json.dumps(job))
            (scratch / REPORT).touch()
            entries, trouble = self._run_in(scratch, len(sources))
        cells = (
            from_dict({"cell_type": "code", "source": source, "metadata": {}, **entry})
            for source, entry in zip(sources, entries, strict=False)
        )
        return list(cells), trouble

    def _server(self) -> Server:
        try:
            while not is_alive((server := self._idle.get_nowait()).process):
                server.close()
            return server
        except queue.Empty:
            home = Path(tempfile.mkdtemp(dir=self._folder.name))
            return Server(home, home.with_name("caches"), FORK)

    def _run_in(self, scratch: Path, count: int) -> tuple[list[Any], str]:
        server, reusable = self._server(), False
        family = Family(server.process)
        try:
            with (scratch / REPORT).open("rb") as report:
                server.start_kernel(scratch)
                self._await_start(report, server, family)
                reusable = FORK
                return self._watch(report, family, count)
        finally:
            family.kill()
            if reusable:
                self._idle.put(server)
            else:
                server.close(at_once=True)

    def _tick(self) -> None:
        if self.stop.wait(_TICK_SECONDS):
            raise InterruptedError("grading was stopped")

    def _await_start(self, report: BinaryIO, server: Server, family: Family) -> None:
        deadline = time.monotonic() + START_SECONDS
        while True:
            alive = is_alive(server.process)
            if "pid" in (entry := _next_entry(report)):
                return family.add_kernel(entry["pid"])
            if entry or not alive or time.monotonic() > deadline:
                cause = entry.get("failure") or ("timed-out" if alive else server.last_words())
                raise RuntimeError(f"Python could not be started with simcmp: {cause or 'crashed'}")
            self._tick()

    def _watch(self, report: BinaryIO, family: Family, count: int) -> tuple[list[Any], str]:
        entries: list[Any] = []
        start = cell_start = time.monotonic()
        for ticks in itertools.count(1):
            # Asked before reading, so that all that a dead kernel wrote is read.
            alive = family.kernel is not None and is_alive(family.kernel)
            while "outputs" in (entry := _next_entry(report)):
                entries.append(entry)
                cell_start = time.monotonic()
            if len(entries) >= count:
                break
            if entry or not alive:
                return entries, "crashed"
            if ticks % 25 == 0:
                family.look()
            if ticks % 5 == 0 and family.uses_more_than(self.limits.memory * 2**20):
                return entries, "out-of-memory"
            timeout = self.limits.timeout
            if time.monotonic() > min(cell_start + timeout, start + NOTEBOOK_FACTOR * timeout):
                return entries, "timed-out"
            self._tick()
        return entries, ""


def _next_entry(report: BinaryIO) -> dict[str, Any]:
    """The next line of a kernel's report, or nothing until it is whole."""
    line = report.readline()
    if not line.endswith(b"\n"):
        report.seek(-len(line), 1)
        return {}
    try:
        return dict(json.loads(line))
    except (ValueError, TypeError):
        return {"failure": "its report is damaged"}
