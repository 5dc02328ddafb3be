"""Every way of writing a test, in one notebook, tried on right and wrong work."""

import dataclasses
import json

import nbformat
import pytest

from simcmp.homework.assign import assign
from simcmp.homework.assignment import load
from simcmp.homework.notebook_files import parse_notebook
from simcmp.homework.rebuild import rebuild
from simcmp.homework.runner import Runner
from simcmp.homework.setting.rehearsal import rehearsed
from tests.homework.made_up import Work
from tests.homework.own_notebooks import SOLUTION, hidden, write_notebook

pytestmark = pytest.mark.usefixtures("warm_kernels")

SETUP = """\
import doctest, logging, sys, traceback, unittest, warnings
import numpy as np
import pandas as pd
from IPython.display import HTML, display

def close(got, want):
    return abs(got - want) < 1e-9

def report(got, want):
    print("richtig" if got == want else "falsch")"""
CASE = "class {0}(unittest.TestCase):\n    def test_it(self):\n        {1}\n"
SIX = "self.assertEqual(double(3), 6)"

# The wrong function is x * x, which is right at 0 and 2.
FAILS = [
    "assert double(3) == 6",
    "double(3) == 6",
    "np.isclose(double(3), 6)",
    "np.isclose(double(3), 6);",
    "double(np.array([2, 3])) == [4, 6]",
    "double(pd.Series([2, 3])) == pd.Series([4, 6])",
    "pd.DataFrame({'x': [2, 3], 'ok': [double(2) == 4, double(3) == 6]})",
    "[double(x) == x + x for x in range(4)]",
    "{'two': double(2) == 4, 'three': double(3) == 6}",
    "double(3) == 6, 'three'",
    "double(3) == 6\ndouble(2) == 4",
    "for x in range(4):\n    np.allclose(double(x), x + x)",
    "ok = double(3) == 6\nok",
    "same = double(3) == 6",
    "close(double(3), 6)\nclose(double(2), 4)",
    "assert (double(3) == 6, 'three')",
    "assert [double(x) == x + x for x in range(4)]",
    "assert double(2) == 4\ndouble(3) == 6",
    "%%time\nassert double(3) == 6",
    "if double(3) != 6:\n    print('Bitte nochmal', file=sys.stderr)",
    "if double(3) != 6:\n    sys.stderr.write('no')",
    "try:\n    assert double(3) == 6\nexcept AssertionError:\n    traceback.print_exc()",
    "sys.exit(double(3) != 6)",
    CASE.format("A", SIX) + "unittest.main(exit=False)",
    CASE.format("B", SIX) + "unittest.main(argv=[''], exit=False, verbosity=2);",
    CASE.format("C", SIX) + "if __name__ == '__main__':\n    unittest.main()",
    CASE.format("D", SIX) + "result = unittest.TestResult()\nD('test_it').run(result)",
    CASE.format("E", f"with self.subTest(): {SIX}")
    + "r = unittest.TextTestRunner().run(unittest.defaultTestLoader.loadTestsFromTestCase(E))",
    "doctest.testmod()",
    "doctest.run_docstring_examples(double, globals(), name='double')",
    "import pytest\nopen('test_it.py', 'w').write("
    "'from __main__ import double\\ndef test_it(): assert double(3) == 6')\n"
    "code = pytest.main(['-q', '--disable-plugin-autoload', 'test_it.py'])",
]
FOR_A_PERSON = [
    "print('PASS' if double(3) == 6 else 'FAIL')",
    "print(double(3) == 6)",
    "print(double(3))  # should be 6",
    "double(3)",
    "'good' if double(3) == 6 else 'bad'",
    "report(double(3), 6)",
    "assert double(2) == 4\nreport(double(3), 6)",
    "assert double(2) == 4\nprint(close(double(3), 6))",
    "try:\n    assert double(3) == 6\nexcept Exception as e:\n    print('Oh dear', e)",
    "n = sum(double(x) == x + x for x in range(4))\nprint(f'{n} of 4')",
    "if double(3) != 6:\n    warnings.warn('Check your formula')",
    "if double(3) != 6:\n    logging.error('Check your formula')",
    "display(HTML('<b>✅</b>' if double(3) == 6 else '<b>❌</b>'))",
    "HTML('<b>yes</b>' if double(3) == 6 else '<b>no</b>')",
    "bad = [x for x in range(4) if double(x) != x + x]\nbad",
]
PASSES = [
    "assert double(2) == 4\ndouble(1)",
    "assert double(2) == 4\nprint('You got', double(5), np.random.rand())",
    "assert double(2) == 4\nnp.log(np.float64(double(1) - 1))",
    CASE.format("F", "self.assertEqual(double(2), 4)") + "unittest.main(exit=False)",
]
PARTIAL = {
    "# points: 0.3\nscore = 0\nfor x in 0, 2, 3:\n    if double(x) == x + x:\n"
    "        score += 0.1\n    else:\n        print('Failed', file=sys.stderr)\nscore": (0.3, 0.2),
    "# 3 points\nnp.sum(double(np.arange(3)) == [0, 2, 4])": (3, 2),
}
TESTS = [*FAILS, *FOR_A_PERSON, *PASSES, *PARTIAL]
NOISY = """\
    print("FAILED to think, so doubling", x)
    print("debug", x, file=sys.stderr)
    warnings.warn("wrong?", stacklevel=2)
    logging.warning("False")
    report(1, 2)
    return np.multiply(x, 2) if np.ndim(x) else x + x

class Mine(unittest.TestCase):
    def test_later(self):
        self.fail()"""


def outcomes(runner, body):
    work = Work(runner.assignment.folder / "handout.ipynb")
    cell = work.cells[work.place("def double")]
    cell["source"] = cell["source"].replace("    raise NotImplementedError()", body)
    run = runner.run(rebuild(runner.assignment, parse_notebook(bytes(work)), "ab1"))
    return {test: run.outcomes[f"q{number}"] for number, test in enumerate(TESTS, 1)}


@pytest.fixture(scope="module")
def lab(tmp_path_factory, warm_kernels):
    home = tmp_path_factory.mktemp("own")
    sources = [SETUP, SOLUTION, *map(hidden, TESTS)]
    return assign(home / "lab", notebook=write_notebook(home / "own.ipynb", sources))


@pytest.fixture
def runner(lab):
    with Runner(load(lab.folder)) as runner:
        yield runner


def test_a_wrong_function_gains_nothing_however_the_test_is_written(runner):
    got = outcomes(runner, "    return x * x")
    assert {test: (o.state, o.points) for test, o in got.items()} == {
        **dict.fromkeys(FAILS, ("wrong", 0)),
        **dict.fromkeys(FOR_A_PERSON, ("unfinished", 0)),
        **dict.fromkeys(PASSES, ("right", 1)),
        **{test: ("wrong", part) for test, (_, part) in PARTIAL.items()},
    }
    assert "falsch" in got["report(double(3), 6)"].answer
    assert not any("double" in outcome.message for outcome in got.values())


def test_a_right_function_that_warns_and_prints_keeps_its_marks(runner):
    short = {test for test, o in outcomes(runner, NOISY).items() if o.state != "right"}
    assert short == {test for test in TESTS if "doctest" in test}  # To which printing matters.
    full = [PARTIAL.get(test, [1])[0] for test in TESTS]
    assert [o.points for o in outcomes(runner, "    return x + x").values()] == full


@pytest.mark.parametrize(
    "body", ["    raise NotImplementedError()", "    sys.exit(0)", "    return []"]
)
def test_no_answer_earns_nothing(runner, body):
    assert not {test for test, outcome in outcomes(runner, body).items() if outcome.points}


def test_doctests_that_a_student_has_changed_go_to_a_person(runner, lab):
    work = Work(lab.folder / "handout.ipynb").write("def double", "def double(x): return x * x")
    run = runner.run(rebuild(lab, parse_notebook(bytes(work)), "ab1"))
    assert run.outcomes[f"q{TESTS.index('doctest.testmod()') + 1}"].state == "unfinished"


def test_format_1_learns_what_assign_would_have_and_leaves_the_rest_to_a_person(lab, tmp_path):
    stored = json.loads((lab.folder / "assignment.json").read_text())
    fields = "problem", "answer", "cell", "points", "rubric"
    items = [{f: item[f] for f in fields} | {"kind": "automatic"} for item in stored["items"]]
    stored["source"]["cells"][2]["source"] = "def test_double():\n    assert double(3) == 6"
    old = {key: stored[key] for key in ("name", "secret", "source", "handout")}
    (tmp_path / "assignment.json").write_text(json.dumps(old | {"format": 1, "items": items}))
    nbformat.write(lab.handout, tmp_path / "handout.ipynb")
    learnt = rehearsed(load(tmp_path))
    assert learnt.items == [dataclasses.replace(lab.items[0], kind="unreadable"), *lab.items[1:]]
    with Runner(learnt) as runner:
        assert outcomes(runner, "    return x * x")[TESTS[0]].state == "unfinished"
    assert json.loads((tmp_path / "assignment.json").read_text())["format"] == 1


REFUSED = {
    "assert callable(double)": "The blank handout earns points on {}",
    "def test_double():\n    assert double(3) == 6": "The blank handout earns points on {}",
    "try:\n    assert double(3) == 6\nexcept Exception:\n    pass": "earns points on {}",
    "# points: 2\nn = 1\ntry:\n    n += double(3) == 6\nexcept Exception:\n    pass\nn": (
        "The blank handout earns points on {}"
    ),
    "np.isclose(double(3), 7)": "solution fails {}: `np.isclose(double(3), 7)` gives False",
    "print('ok' if double(3) == 7 else 'FAILED')": "{} cannot be read, since it reports 'FAILED'",
    "# points: 5\n(double(2) == 4) + (double(3) == 6)": "{} is worth 5, but ends on 2",
    "# points: 2\nnp.isclose(double(2), 4) + np.isclose(double(3), 6)": "{} cannot be read",
    "%nonsense\nassert double(3) == 6": "solution fails {}",
}


def test_tests_that_cannot_be_trusted_are_refused_by_name(tmp_path):
    sources = ["import numpy as np", SOLUTION, *map(hidden, [*REFUSED, "assert double(3) == 6"])]
    with pytest.raises(ValueError, match="blank handout") as refusal:
        assign(tmp_path / "lab", notebook=write_notebook(tmp_path / "own.ipynb", sources))
    for number, words in enumerate(REFUSED.values(), 1):
        assert words.format(f"q{number}") in str(refusal.value)
    assert f"q{len(REFUSED) + 1}" not in str(refusal.value)
    assert not (tmp_path / "lab").exists()
