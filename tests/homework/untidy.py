"""Made-up students who answer well or badly, and then leave their notebooks in a mess."""

import contextlib
import io
import json
import random
import re
from dataclasses import dataclass, field

import numpy as np

from simcmp.exercises import Choice, Draw, Function, Subset, Written
from simcmp.exercises.numeric import as_floats
from simcmp.exercises.problems import pose
from tests.homework.made_up import Work
from tests.homework.own_notebooks import hidden


def solution(text, indent=""):
    return "\n".join(indent + t for t in ("### BEGIN SOLUTION", text, "### END SOLUTION"))


LAB = [
    "import numpy as np\n\ndata = [9.0, 2.0, 7.0, 4.0]\nweights = np.array([1, 2, 3, 4])",
    "md:Write a function for the range of some values.",
    "def spread(x):\n" + solution("return max(x) - min(x)", "    "),
    "assert spread([1, 1]) == 0\n" + hidden("assert spread(data) == 7"),
    "md:What is the first value less the last?",
    solution("answer = data[0] - data[-1]"),
    hidden("assert answer == data[0] - data[-1]"),
    "md:Why does the order matter?",
    "md:" + solution("It is a time series."),
    "md:Find the weighted sum of the data, over their range.",
    "scale = 10",
    solution("total = np.dot(data, weights)\nanswer = scale * total / 7"),
    hidden("assert np.isclose(answer, scale * np.dot(data, weights) / 7)"),
    "md:Write a function that halves.",
    "def halve(x):\n" + solution("return x / 2", "    "),
    hidden("assert halve(scale) == 5"),
]
# The places of each problem's givens, answer and test, a given's name, and ways to answer.
_LAB_PROBLEMS = {
    "q1": (0, 2, 3, "data", "def spread(x):\n    return np.ptp(x)", "spread = lambda x: 0"),
    "q2": (0, 5, 6, "data", "answer = data[0] - data[3]", "answer = 2.0 - 9.0"),
    "q4": (10, 11, 12, "weights", "s = sum(weights * data)\nanswer = scale * s / 7", "answer = 5"),
    "q5": (10, 14, 15, "scale", "def halve(x):\n    return 0.5 * x", "def halve(x):\n    return 1"),
}


@dataclass
class Problem:
    """``good`` and ``bad`` answer all of ``items``. ``typed`` holds the two as plain values."""

    name: str
    items: list
    given: dict
    answer: dict
    check: dict
    data: str
    good: str
    bad: str
    typed: tuple | None = None
    written: bool = False


def _values(asked, namespace):
    """A right value for each answer, from the book's solution, and a wrong one."""
    good, bad = {}, {}
    for name, answer in asked.items():
        if isinstance(answer, Choice):
            good[name], bad[name] = str(namespace[name]), str(next(iter(answer.mistakes)))
        elif isinstance(answer, Subset):
            good[name], bad[name] = list(map(str, namespace[name])), ["nobody"]
        else:
            numbers = as_floats(namespace[name])
            good[name] = np.squeeze(numbers).tolist()
            bad[name] = np.squeeze(3 * numbers + 7).tolist()
        assert answer.judge(bad[name], Draw()).state == "wrong"
    return good, bad


def _lines(values):
    return "\n".join(f"{name} = {value!r}" for name, value in values.items())


def book_problems(hw, work, student, rng):
    cells, found = {cell["id"]: cell for cell in work.cells}, []
    key = {cell["id"]: cell["source"] for cell in Work(hw.folder / "key.ipynb", student).cells}
    for number, items in hw.problems.items():
        check = cells[items[0].cell]
        answer = cells[check["id"].removesuffix("-check")]
        given = next((c for c in work.cells if f'ex.given("{number}")' in c["source"]), None)
        data = given["source"].split()[0] if given else "stats"
        good = re.sub(r"(?m)^ *### .*\n?", "", key[answer["id"]]).partition("\n")[2].strip()
        asked, names = pose(number, student, hw.name)[1], [item.name for item in items]
        problem = Problem(number, names, given or cells["setup"], answer, check, data, good, "")
        first, kind = next(iter(asked.items()))
        if isinstance(kind, Written):
            problem.written = True
        elif isinstance(kind, Function):
            problem.bad = f"def {first}(*values):\n    return -123.0"
        else:
            namespace = {}
            with contextlib.redirect_stdout(io.StringIO()):
                exec("\n".join([key["student-id"], key["setup"], given["source"], good]), namespace)
            problem.typed = right, wrong = _values(asked, namespace)
            problem.good = rng.choice([good, _lines(right)])
            problem.bad = f"# My working\nrough = len(vars({data}))\n{_lines(wrong)}"
        found.append(problem)
    return found


def lab_problems(hw, work, student, rng):
    cells = work.cells
    found = [
        Problem(name, [name], cells[given], cells[answer], cells[test], *rest)
        for name, (given, answer, test, *rest) in _LAB_PROBLEMS.items()
    ]
    return [*found, Problem("q3", ["q3"], cells[0], cells[8], cells[8], "", "", "", written=True)]


@dataclass
class Student:
    """``truth`` is right, wrong, untouched or written for each problem, and ``shown`` its text.

    ``may_wait`` holds the problems whose right work need only go before a person.
    """

    work: Work
    problems: list
    rng: random.Random
    truth: dict = field(default_factory=dict)
    shown: dict = field(default_factory=dict)
    may_wait: set = field(default_factory=set)
    edits: list = field(default_factory=list)
    late: list = field(default_factory=list)
    clean: bool = True

    def put(self, beside, source, kind="code", after=True):
        """Add a cell next to another, or at the end."""
        cells = self.work.cells
        cell = {"cell_type": kind, "metadata": {}, "source": source, "id": f"x{len(cells)}"}
        place = next((n + after for n, c in enumerate(cells) if c is beside), len(cells))
        cells.insert(place, cell)
        return cell

    def content(self):
        """The file, perhaps with execution counts, and perhaps without any metadata."""
        if self.late or self.rng.random() < 0.5:
            first = [cell for cell in self.work.cells if not any(cell is c for c in self.late)]
            for count, cell in enumerate(first + self.late, 1):
                cell["execution_count"] = count
        if self.rng.random() < 0.3:
            self.edits.append("stripped")
            self.work.strip()
        return json.dumps(self.work.notebook).encode()


def fill(problem, text):
    label = re.match(r"(# Your answer.*\n)?", problem.answer["source"])[0]
    problem.answer["source"] = label + text
