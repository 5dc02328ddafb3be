"""The processes that run students' code: their environment, their memory, and their end."""

import contextlib
import json
import os
import signal
import site
import subprocess
import sys
import time
from pathlib import Path

import psutil

JOB, REPORT = "job.json", "report.jsonl"
_PATIENCE_SECONDS = 5


def at_home(home: Path) -> dict[str, str]:
    return dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), str(home))


def environment(home: Path, caches: Path) -> dict[str, str]:
    """What Python needs in order to start, and none of the instructor's other variables."""
    kept = ("PATH", "SYSTEMROOT", "LD_LIBRARY_PATH")
    paths = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    return {
        **{name: os.environ[name] for name in kept if name in os.environ},
        **at_home(home),
        **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths)),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "PIP_NO_INDEX": "1",
        "MPLBACKEND": "agg",
        "MPLCONFIGDIR": str(caches),
    }


class Server:
    """The grader's end of a process that runs ``server.serve``, for one notebook at a time."""

    def __init__(self, home: Path, caches: Path, fork: bool) -> None:
        self._log = home / "errors.txt"
        program = f"from simcmp.homework.running.server import serve; serve({fork}, {os.getpid()})"
        with self._log.open("wb") as log:
            self.process = psutil.Popen(
                [sys.executable, "-P", "-c", program],
                cwd=home,
                env=environment(home, caches),
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=log,
                start_new_session=True,  # Ctrl-C is for the grader, which then ends the rest.
            )

    def start_kernel(self, scratch: Path) -> None:
        with contextlib.suppress(OSError):  # If it has died, its last words will say why.
            self.process.stdin.write(f"{json.dumps(str(scratch))}\n".encode())

    def last_words(self) -> str:
        return self._log.read_text("utf-8", "replace").strip().rpartition("\n")[2]

    def close(self, at_once: bool = False) -> None:
        self.process.stdin.close()
        if not at_once:
            with contextlib.suppress(psutil.TimeoutExpired):
                self.process.wait(_PATIENCE_SECONDS)
        with contextlib.suppress(psutil.Error):
            self.process.kill()
        self.process.wait()


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.Error:
        return False


class Family:
    """A server's descendants, with its ``kernel`` once that is known, even if they are orphaned."""

    def __init__(self, server: psutil.Process) -> None:
        self.server = server
        self.kernel: psutil.Process | None = None
        self._members: set[psutil.Process] = set()

    def add_kernel(self, pid: int) -> None:
        with contextlib.suppress(psutil.Error):
            self.kernel = psutil.Process(pid)
            self._members.add(self.kernel)

    def look(self) -> None:
        """Find new members, which is the costly part of watching."""
        if elder := self.server if is_alive(self.server) else self.kernel:
            with contextlib.suppress(psutil.Error):
                self._members.update(elder.children(recursive=True))
        self._members = set(filter(is_alive, self._members))

    def uses_more_than(self, size: float) -> bool:
        """Pages that members share count once, or a pool of idle workers would break the limit."""
        resident = {}
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                resident[member] = member.memory_info().rss
        if sum(resident.values()) <= size:
            return False
        return max(resident.values()) > size or sum(map(_share, resident)) > size

    def kill(self) -> None:
        self.look()
        if self.kernel and sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self.kernel.pid, signal.SIGKILL)
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self._members and time.monotonic() < deadline:
            for member in self._members:
                with contextlib.suppress(psutil.Error):
                    member.kill()
            time.sleep(0.01)
            self.look()


def _share(process: psutil.Process) -> int:
    """A process's own memory, with its part of what it shares where the system can tell."""
    with contextlib.suppress(psutil.Error):
        try:
            memory = process.memory_full_info()
        except psutil.AccessDenied:
            return int(process.memory_info().rss)
        return int(getattr(memory, "pss", memory.uss))
    return 0
