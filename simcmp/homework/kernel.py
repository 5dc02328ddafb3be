"""Running cells in a kernel that is watched for time and memory. This is no sandbox."""

import asyncio
import contextlib
import logging
import os
import shutil
import site
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, v4
from nbgrader.preprocessors import Execute

from simcmp.homework.hidden import MIME
from simcmp.homework.outcomes import error_in

START_SECONDS = 180
NOTEBOOK_FACTOR = 5
_QUIET = logging.Logger("simcmp.homework", logging.CRITICAL + 1)


@dataclass(frozen=True)
class Limits:
    """Seconds for one cell, and megabytes for the kernel with its children."""

    timeout: float = 60
    memory: int = 1024


def environment(home: Path, caches: Path) -> dict[str, str]:
    """What Python needs in order to start, and none of the instructor's other variables."""
    kept = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH")
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {
        **{name: os.environ[name] for name in kept if name in os.environ},
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), str(home)),
        **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths)),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "PIP_NO_INDEX": "1",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(caches),
    }


class Watched(Execute):
    """nbgrader's executor, which keeps only the outputs that grading reads.

    After ``run_in``, ``trouble`` says what ended the kernel early, and ``position`` at which cell.
    """

    def __init__(self, limits: Limits, stop: threading.Event) -> None:
        super().__init__(timeout=None, iopub_timeout=60, startup_timeout=START_SECONDS, log=_QUIET)
        self.limits, self.stop = limits, stop
        self.position, self.trouble = 0, ""
        self._deadline = self._last_deadline = time.monotonic() + START_SECONDS
        self._family: set[psutil.Process] = set()

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        # Printed text is dropped, since nbgrader would score a warning as a failure.
        kind = msg["msg_type"]
        wanted = kind in ("error", "execute_result") or MIME in msg["content"].get("data", ())
        if kind == "status" or (wanted and len(cell.outputs) < 10):
            return super().process_message(msg, cell, cell_index)
        return None

    def run_in(self, notebook: NotebookNode, scratch: Path, caches: Path) -> None:
        """Run ``notebook``, whose first cell is the grader's own and has longer to finish."""
        self.nb = notebook
        self.km = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # So that it is this Python.
            connection_file=str(scratch / "kernel.json"),
            log=_QUIET,
        )
        if sys.platform != "win32" and len(bytes(scratch)) < 90:  # A socket's path must be short.
            self.km.transport, self.km.ip = "ipc", str(scratch / "k")
        asyncio.run(self._run(scratch / "work", caches))

    async def _run(self, home: Path, caches: Path) -> None:
        self.reset_execution_trackers()
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await self.async_start_new_kernel(cwd=home, env=environment(home, caches), **silent)
        manager: Any = self.km
        kernel, done = psutil.Process(manager.provisioner.pid), threading.Event()
        watcher = threading.Thread(target=self._watch, args=(kernel, done), daemon=True)
        watcher.start()
        try:
            await self.async_start_new_kernel_client()
            for self.position, cell in enumerate(self.nb.cells):  # noqa: B020
                now = time.monotonic()
                if self.position == 1:
                    self._last_deadline = now + NOTEBOOK_FACTOR * self.limits.timeout
                if self.position:
                    self._deadline = min(now + self.limits.timeout, self._last_deadline)
                await self.async_execute_cell(cell, self.position)
            self.trouble = ""
        except DeadKernelError:
            self.trouble = self.trouble or "crashed"
        finally:
            done.set()
            watcher.join()
            self._kill(kernel)
            if self.km is not None:
                self.shutdown_kernel = "immediate"
                await self._async_cleanup_kernel()

    def _watch(self, kernel: psutil.Process, done: threading.Event) -> None:
        ticks = 0
        while not done.wait(0.1):
            if (ticks := ticks + 1) % 5 == 0:  # Looking for children is the costly part.
                with contextlib.suppress(psutil.Error):
                    self._family.update(kernel.children(recursive=True))
            used = 0
            for process in kernel, *self._family:
                with contextlib.suppress(psutil.Error):
                    used += process.memory_info().rss
            if used > self.limits.memory * 2**20:
                self.trouble = "out-of-memory"
            elif time.monotonic() > self._deadline or self.stop.is_set():
                self.trouble = "timed-out"
            if self.trouble:
                return self._kill(kernel)

    def _kill(self, kernel: psutil.Process) -> None:
        with contextlib.suppress(psutil.Error):
            self._family.update(kernel.children(recursive=True))
        for process in kernel, *self._family:
            with contextlib.suppress(psutil.Error):
                process.kill()


class Kernels:
    """Gives each notebook a kernel and a scratch folder of its own, from any number of threads."""

    def __init__(self, limits: Limits, files: Sequence[Path], stop: threading.Event) -> None:
        self.limits, self.files, self.stop = limits, files, stop
        self._caches = tempfile.TemporaryDirectory(prefix="simcmp-", ignore_cleanup_errors=True)

    def close(self) -> None:
        self._caches.cleanup()

    def run(self, sources: Sequence[str]) -> tuple[list[NotebookNode], str]:
        """Return the cells that finished, and what ended the next one if they did not all."""
        first = (
            f"from simcmp.homework import hidden as _hidden\n_hidden.prepare({self.limits.memory})"
        )
        sources = [first, *sources]
        notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in sources])
        executor = Watched(self.limits, self.stop)
        with tempfile.TemporaryDirectory(prefix="simcmp-", ignore_cleanup_errors=True) as scratch:
            (home := Path(scratch) / "work").mkdir()
            for path in self.files:
                shutil.copyfile(path, home / path.name)
            executor.run_in(notebook, Path(scratch), Path(self._caches.name))
        if self.stop.is_set():
            raise InterruptedError("grading was stopped")
        if (error := error_in(notebook.cells[0])) or executor.position == 0:
            cause = f"{error.ename}: {error.evalue}" if error else executor.trouble
            raise RuntimeError(f"Python could not be started with simcmp: {cause}")
        return notebook.cells[1 : executor.position if executor.trouble else None], executor.trouble
