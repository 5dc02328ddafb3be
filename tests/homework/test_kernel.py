"""Students are kept apart, whether a kernel is forked or is a new process."""

import ast
import base64
import io
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from PIL import Image

from simcmp.homework import kernel
from simcmp.homework.kernel import Kernels, Limits
from simcmp.homework.running.hidden import MIME
from simcmp.homework.running.processes import is_alive

forked = pytest.mark.skipif(not kernel.FORK, reason="a new process for each of these is slow")
PLT = "import matplotlib.pyplot as plt"
SLEEPER = "import subprocess; subprocess.Popen(['sleep', '600'], start_new_session=True).pid"


@pytest.fixture
def kernels(_kernels, tmp_path):
    (data := tmp_path / "given.py").write_text("x = 5")
    _kernels.limits, _kernels.files, _kernels.stop = Limits(memory=500), [data], threading.Event()
    return _kernels


def outputs(cell, kind):
    return [output for output in cell.outputs if output.output_type == kind]


def value(cell):
    """What a cell ended on, or the name of its error."""
    for error in outputs(cell, "error"):
        return error.ename
    for result in outputs(cell, "execute_result"):
        return ast.literal_eval(result.data["text/plain"])


def values(kernels, *sources):
    cells, trouble = kernels.run(sources)
    assert (len(cells), trouble) == (len(sources), "")
    return [value(cell) for cell in cells]


def figures(cell):
    found = (o.data.get("image/png") for o in outputs(cell, "display_data"))
    return [Image.open(io.BytesIO(base64.b64decode(png))) for png in found if png]


def runs(pid):
    return psutil.pid_exists(pid) and is_alive(psutil.Process(pid))


@pytest.mark.parametrize("fork", [pytest.param(True, marks=forked), False])
def test_nothing_passes_from_one_student_to_the_next(kernels, fork, monkeypatch):
    assert "PYTEST_CURRENT_TEST" in os.environ  # It stands for the instructor's variables.
    monkeypatch.setattr(kernel, "FORK", fork)
    kernels = kernels if fork else Kernels(Limits(), kernels.files, threading.Event())
    start = "import builtins, math, os, random, sys, tempfile, numpy as np, given\n" + PLT
    own = "os.getcwd(), np.random.rand(), random.random(), os.getpid()"
    spoil = """mine = builtins.ours = math.pi = np.mean = 3
os.environ['LEFT'] = '1'; plt.rcParams['lines.linewidth'] = 9; np.seterr(all='raise')
for folder in '.', os.path.expanduser('~'), tempfile.gettempdir():
    open(os.path.join(folder, 'litter'), 'w').close()
open('given.py', 'w').write('x = 6'); random.seed(1); np.random.seed(1)
import json; json.dumps = None"""
    _, first, spoilt, child = values(kernels, start, own, spoil, SLEEPER)
    assert spoilt is None and not runs(child) and not runs(first[3])
    assert not Path(first[0]).exists()
    expected = {
        "mine": "NameError",
        "ours": "NameError",
        "round(math.pi, 2), float(np.mean([1, 2])), given.x": (3.14, 1.5, 5),
        "plt.rcParams['lines.linewidth'], np.geterr()['under']": (1.5, "ignore"),
        "{'LEFT', 'PYTEST_CURRENT_TEST'}.isdisjoint(os.environ)": True,
        "import psutil; 'PYTEST_CURRENT_TEST' in psutil.Process().environ()": False,
        "[name for name in os.listdir() if name != '__pycache__']": ["given.py"],
        "os.path.samefile('.', tempfile.gettempdir())": True,
        "os.path.samefile('.', os.path.expanduser('~'))": True,
        "%%time\n1 + 1": 2,
        "input()": "EOFError",
        "sys.stdin.read()": "",
    }
    cells, trouble = kernels.run([start, own, *expected, "plt.plot([1]);", "os._exit(0)", "1"])
    assert dict(zip(expected, map(value, cells[2:-1]), strict=True)) == expected
    assert all(a != b for a, b in zip(first, value(cells[1]), strict=True))
    assert (len(figures(cells[-1])), trouble) == (1, "crashed")
    if not fork:
        kernels.close()


@forked
def test_cells_behave_as_in_jupyter(kernels):
    expected = {
        "%matplotlib inline\n%config InlineBackend.figure_format = 'retina'": None,
        "%matplotlib widget": None,
        "said = !echo hello\nsaid[0]": "hello",
        "_ * 2": "hellohello",
        "3;": None,
        "%%capture\n1 / 0": "ZeroDivisionError",
        "%no_such_magic": "UsageError",
        "def f(:": "SyntaxError",
        "import asyncio\nawait asyncio.sleep(0, 7)": 7,
        "from IPython.display import clear_output\ndisplay(1); clear_output(); 8": 8,
        "exit(1)": "SystemExit",
        "raise KeyboardInterrupt": "KeyboardInterrupt",
        "breakpoint()\n9": 9,
        "import pdb; pdb.set_trace()\nassert False": "BdbQuit",
        "import sys; sys.stdout.close(); print(1); 10": 10,
        "import os; os.write(1, b'{}\\n')": 3,
        "os.fork() > 0": True,
        "open('big', 'wb').truncate(101 * 2**20)": "OSError",
        "len(bytearray(2**31))": "MemoryError",
    }
    assert dict(zip(expected, values(kernels, *expected), strict=True)) == expected


@forked
def test_a_pool_of_workers_runs_and_its_shared_pages_count_once(kernels):
    pool = """import multiprocessing, time
def square(x):
    time.sleep(1.2)
    return x * x
with multiprocessing.get_context('fork').Pool(6) as pool:
    squares = pool.map(square, range(6))
squares"""
    assert values(kernels, pool) == [[0, 1, 4, 9, 16, 25]]


@forked
@pytest.mark.parametrize(
    ("source", "trouble"),
    [
        ("import ctypes; ctypes.string_at(0)", "crashed"),
        ("os.killpg(0, 9)", "crashed"),
        ("big = b'x' * 450 * 2**20; time.sleep(50)", "out-of-memory"),
        ("os.fork(); big = b'x' * 230 * 2**20; time.sleep(50)", "out-of-memory"),
        ("while True: print('x'); time.sleep(0.01)", "timed-out"),
    ],
)
def test_a_limit_ends_the_kernel_with_its_children_and_the_next_is_well(kernels, source, trouble):
    kernels.limits = Limits(2 if trouble == "timed-out" else 40, 500)
    orphan = "import os, time; int(os.popen('setsid sleep 600 >/dev/null & echo $!').read())"
    cells, met = kernels.run([orphan, source, "1"])
    assert (len(cells), met) == (1, trouble)
    assert not runs(value(cells[0]))
    kernels.limits = Limits()
    assert values(kernels, "1 + 1") == [2]


@forked
def test_a_notebook_has_five_times_a_cells_time(kernels):
    kernels.limits = Limits(0.6)
    cells, trouble = kernels.run(["import time; time.sleep(0.1)"] * 40)
    assert trouble == "timed-out" and len(cells) <= 30


@forked
def test_streams_keep_both_ends_and_crowd_out_nothing(kernels):
    chatter = f"""import sys, warnings
for n in range(20_000):
    print(n); display(n)  if n < 50 else None
warnings.warn('careful'); print('FAILED', file=sys.stderr)
display({{{MIME!r}: ['right']}}, raw=True)
1 / 0"""
    (cell, after), _ = kernels.run([chatter, "pass"])
    streams = {output.name: output.text for output in outputs(cell, "stream")}
    assert streams["stdout"].startswith("0\n1\n") and streams["stdout"].endswith("\n19999\n")
    assert len(streams["stdout"]) < 10_100
    assert "careful" in streams["stderr"] and streams["stderr"].endswith("FAILED\n")
    assert [output.data for output in outputs(cell, "display_data")] == [{MIME: ["right"]}]
    assert (value(cell), after.outputs) == ("ZeroDivisionError", [])


@forked
def test_each_figure_is_kept_once_with_the_cell_that_drew_it(kernels):
    small = "plt.figure(figsize=(1, 1)).text(0.5, 0.5, n)"
    expected = {
        PLT: 0,
        "plt.plot([1, 2]); plt.show(); plt.plot([2, 1])": 2,
        "pass": 0,
        "figure = plt.figure(figsize=(60, 40)); plt.plot([1]); figure.show(); figure": 1,
        "plt.title('$\\\\nonsense$');": 0,
        f"for n in range(9): {small}": 6,
        "display({'image/png': '\"><script>'}, raw=True)": 0,
    }
    cells, _ = kernels.run([*expected, *[f"for n in range(6): {small}"] * 4])
    assert [len(figures(cell)) for cell in cells] == [*expected.values(), 6, 6, 6, 3]
    assert 800 < max(figures(cells[3])[0].size) < 1000
    assert not any(outputs(cell, "error") for cell in cells)
    assert outputs(cells[5], "stream")[0].text.count("left out") == 3


def test_a_python_that_cannot_start_says_why(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('a broken NumPy')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    kernels = Kernels(Limits(), [], threading.Event())
    with pytest.raises(RuntimeError, match="could not be started.*a broken NumPy"):
        kernels.run(["1"])
    kernels.close()


@forked
@pytest.mark.parametrize(
    ("fork", "ending"), [(True, "SIGINT"), (True, "SIGKILL"), (False, "SIGKILL")]
)
def test_no_process_outlives_the_grader(tmp_path, fork, ending):
    """The grader here is kernel.py alone, without the time that importing simcmp takes."""
    sources = [SLEEPER, f"open({str(tmp_path / 'up')!r}, 'w'); import time; time.sleep(600)"]
    program = f"""import sys, threading, types
sys.modules['simcmp'] = package = types.ModuleType('simcmp')
package.__path__ = [{str(Path(kernel.__file__).parents[1])!r}]
from simcmp.homework import kernel
import signal; signal.signal(signal.SIGINT, signal.default_int_handler)
kernel.FORK = {fork}
kernels = kernel.Kernels(kernel.Limits(), [], threading.Event())
try:
    kernels.run({sources!r})
finally:
    kernels.close()"""
    variables = os.environ | {"TMPDIR": str(tmp_path)}
    grader = psutil.Popen(
        [sys.executable, "-c", program], env=variables, stderr=subprocess.DEVNULL, process_group=0
    )
    while not (tmp_path / "up").exists():
        assert grader.poll() is None
        time.sleep(0.05)
    family = grader.children(recursive=True)
    assert len(family) == 2 + fork
    os.killpg(grader.pid, getattr(signal, ending))
    grader.wait(60)
    if ending == "SIGINT":  # Not even as a zombie.
        assert not any(process.is_running() for process in family)
    deadline = time.monotonic() + 30
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(map(is_alive, family))
