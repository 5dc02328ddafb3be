"""The process that imports the libraries once, and from which each notebook's kernel is made.

It reads the name of a scratch folder from each line of its input. The kernel finds its job there,
and adds a line to the folder's report when it starts and after each cell. The server itself never
reads a student's code or results, so it has nothing to pass from one student to the next.
"""

import contextlib
import ctypes
import gc
import json
import os
import sys
import tempfile
import threading
import time
import traceback
from pathlib import Path
from typing import NoReturn

import numpy as np
import psutil

from simcmp.homework.running.processes import JOB, REPORT, Family, at_home
from simcmp.homework.running.shell import start_shell

FILE_MB = 100
_PR_SET_CHILD_SUBREAPER = 36


def serve(fork: bool, grader: int) -> None:
    """Fork a kernel for each job, or else become the kernel for the first."""
    if not fork:
        threading.Thread(target=_end_with, args=(grader,), daemon=True).start()
        _be_kernel(Path(json.loads(sys.stdin.readline())))
    # Adopt what a kernel leaves running, so that it can be found, and its memory counted.
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))
    gc.freeze()  # Or a kernel's first collection would copy every page that it shares.
    for line in sys.stdin:
        _reap()
        if os.fork() == 0:
            os.setsid()
            _be_kernel(Path(json.loads(line)))
    Family(psutil.Process()).kill()  # The grader has finished, or has been killed.
    _reap()
    os._exit(0)


def _reap() -> None:
    with contextlib.suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _end_with(grader: int) -> None:
    with contextlib.suppress(psutil.Error):
        psutil.Process(grader).wait()
    Family(psutil.Process()).kill()
    os._exit(1)


def _be_kernel(scratch: Path) -> NoReturn:
    # Bound now, since a student's code may replace what a module holds.
    getpid, encode, leave = os.getpid, json.JSONEncoder(default=str).encode, os._exit
    pid, file, wait = getpid(), (scratch / REPORT).open("ab"), time.sleep

    def report(**entry: object) -> None:
        if getpid() != pid:  # A cell has forked, and this is the copy.
            leave(0)
        file.write(f"{encode(entry)}\n".encode())
        file.flush()

    try:
        job = json.loads((scratch / JOB).read_bytes())
        _move_in(scratch / "work")
        shell = start_shell()
        _set_limits(job["memory"])
        report(pid=pid)
        for source in job["sources"]:
            report(outputs=shell.run_one(source))
        wait(60)  # The grader ends this process. Leaving first would hide its children from it.
    except BaseException as error:
        report(failure=traceback.format_exception_only(error)[-1].strip())
    finally:
        leave(0)


def _move_in(home: Path) -> None:
    """Leave behind all that a new process would not have had from the server."""
    os.chdir(home)
    os.environ.update(at_home(home))
    os.environ["IPYTHONDIR"] = str(home.with_name("ipython"))
    tempfile.tempdir = None
    np.random.seed()  # noqa: NPY002  Python reseeds its own generator at a fork.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in range(3):
        os.dup2(nowhere, descriptor)
    sys.stdin, sys.argv = open(os.devnull), [""]  # noqa: SIM115
    # As in Jupyter, the folder's own modules come after Python's and before those installed.
    installed = (n for n, path in enumerate(sys.path) if path.endswith("-packages"))
    sys.path.insert(next(installed, 0), "")


def _set_limits(memory_mb: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    # Twice the memory, since this counts what is reserved; the grader watches what is used.
    limits = {
        resource.RLIMIT_DATA: 2 * memory_mb,
        resource.RLIMIT_FSIZE: FILE_MB,
        resource.RLIMIT_CORE: 0,
    }
    for kind, megabytes in limits.items():
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (megabytes * 2**20, megabytes * 2**20))
