"""Particular things that students do, and what each earns or shows. All run in real kernels."""

import base64

import nbformat
import pytest

import simcmp as sc
from simcmp.exercises import Exercises
from simcmp.exercises.notebooks import read_chapter
from simcmp.homework.assign import assign
from simcmp.homework.notebook_files import parse_notebook
from simcmp.homework.rebuild import rebuild
from simcmp.homework.runner import Runner
from tests.homework.made_up import Work
from tests.homework.own_notebooks import hidden, write_notebook
from tests.homework.untidy import solution

ANSWER, CHECK, WRITTEN = "# Your answer to 11.1", 'ex.check("11.1"', "# Your answer to 11.5"
H = "h = sc.bechhofer_h(ferry.k, ferry.p_star)"
PLOT = "import matplotlib.pyplot as plt\nfig, ax = plt.subplots()\nax.bar([1], [ferry.k])"
BADGE = '<a href="hw1.ipynb"><img src="colab-badge.svg" alt="Open In Colab"/></a>'
LAB = [
    "import numpy as np\n\nrng = np.random.default_rng(1)\nx, y = [3, 1, 2], [1, 2, 3]\nlog = []",
    "md:Find the largest gap between x and y.",
    solution("gap = max(abs(a - b) for a, b in zip(x, y))"),
    hidden("assert gap == max(abs(a - b) for a, b in zip(x, y))"),
    "md:Add one draw to the log.",
    solution("log.append(rng.random())"),
    hidden("assert log == [np.random.default_rng(1).random()]"),
    "md:Draw again.",
    solution("second = rng.random()"),
    hidden("assert second == np.random.default_rng(1).random(2)[1] and len(log) == 1"),
    "md:Write a function that doubles.",
    "def double(v):\n" + solution("return 2 * v", "    "),
    hidden("assert double(4) == 8"),
]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("placing") / "hw1"
    with Runner(assign(folder, problems=["11.1", "11.2", "11.5"])) as runner:
        yield runner


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("placing") / "lab"
    with Runner(assign(folder, notebook=write_notebook(folder.with_suffix(".ipynb"), LAB))) as it:
        yield it


def blank(runner):
    return Work(runner.assignment.folder / "handout.ipynb", "ab1")


def rebuilt(runner, work):
    return rebuild(runner.assignment, parse_notebook(bytes(work)), "ab1")


def graded(runner, work):
    """The items that are right, and the work shown for each one that is flagged."""
    outcomes = runner.run(rebuilt(runner, work)).outcomes
    flagged = {name: outcome.unplaced for name, outcome in outcomes.items() if outcome.unplaced}
    return {name for name, outcome in outcomes.items() if outcome.state == "right"}, flagged


@pytest.mark.parametrize(
    "change",
    [
        lambda w: w,
        lambda w: w.write(ANSWER, f"# From the table\n{H}\nprint('h is', h)\nn = ...\nplan = ..."),
        lambda w: w.write(ANSWER, "z = 0.9  # A guess\nh = n = plan = z\nh = h / 9\nz * 2"),
        lambda w: w.write(ANSWER, "# 11.1: n = (h * sigma / delta)^2\nh = n = plan = 0.1"),
        lambda w: w.write(ANSWER, "h = 0.1").duplicate("h = 0.1"),
        lambda w: w.write(ANSWER, "h = 0.1").add("STUDENT_ID", "**Name:** Ann Bell", "markdown"),
        lambda w: w.add(
            ANSWER, "%matplotlib inline\nimport pandas as pd\nferry.means\nex.summary()"
        ),
        lambda w: w.write(ANSWER, f"method = 'x'\n{H} * len(method)").add(CHECK, ""),
        lambda w: w.write(ANSWER, f"my_{H}\nh = my_h / 9"),
        lambda w: w.write(
            ANSWER, "# h = 0.1 * ferry.k\nh = 0.1 * ferry.k\n# h = table\nn = plan = 0"
        ),
        lambda w: w.write(ANSWER, "h = n = plan = 0.1").add(CHECK, PLOT),
        lambda w: w.add("STUDENT_ID", f"{BADGE}\n# Homework 1", "markdown", after=False),
    ],
)
def test_clean_work_draws_no_flag(book, change):
    right, flagged = graded(book, change(blank(book)))
    assert right <= {"11.1 h"}
    assert set(flagged) == set()


@pytest.mark.parametrize(
    "change",
    [
        lambda w: w.write(ANSWER, f"plan = undefined\n{H}"),
        lambda w: w.write(ANSWER, f"%%time\n{H}"),
        lambda w: w.write(ANSWER, f"globals = print = list = 0\n{H}"),
        lambda w: w.write(ANSWER, H).add(CHECK, "for h in range(3):\n    print(h)"),
        lambda w: w.add("ex.summary()", H),
        lambda w: w.write("# Your answer to 11.2", f"{H}\nprint(h + 1)"),
        lambda w: w.write(ANSWER, "h = 0.1").add("ex.summary()", f"{ANSWER}: h\n{H}"),
    ],
)
def test_what_can_mean_only_one_thing_earns_its_points(book, change):
    assert graded(book, change(blank(book)))[0] == {"11.1 h"}


@pytest.mark.parametrize(
    ("change", "shown"),
    [
        (lambda w: w.write(ANSWER, "h = ...\nH = 3.617"), "H = 3.617"),
        (lambda w: w.write(ANSWER, "h = ...\nprint(3.617)"), "print(3.617)"),
        (lambda w: w.write(ANSWER, "h = ...  # 3.617"), "3.617"),
        (lambda w: w.write(ANSWER, f"{H}\nh = 0.1"), H),
        (lambda w: w.write(ANSWER, "# h = 3.617\nh = 0.1"), "3.617"),
        (lambda w: w.write(ANSWER, f"my_{H}\nn = -my_h"), "my_h holds the right value"),
        (lambda w: w.write(ANSWER, H).add(CHECK, "h = round(h, -1)"), H),
        (lambda w: w.write(ANSWER, f"{H}\nn = -h\nh = 0.1"), "one of several attempts"),
        (lambda w: w.write(ANSWER, f"{H}\n{CHECK}, h=h)\nh = h / 9"), "one of several attempts"),
        (lambda w: w.write(ANSWER, f"# {H}\nh = 0.1"), H),
        (lambda w: w.write(ANSWER, f"h = 0.1\nh{H}"), "hh holds the right value"),
        (lambda w: w.write(ANSWER, f"{H} / 2\nprint('So', h * 2)"), "h * 2 holds the right"),
        (lambda w: w.write(ANSWER, "h = from_a_deleted_cell"), "NameError"),
        (lambda w: w.write(CHECK, 'ex.check("11.1", 3.617)'), "3.617"),
        (lambda w: w.write(CHECK, 'for v in 2, 3:\n    ex.check("11.1", h=v)'), "for v in 2, 3"),
        (lambda w: w.add("## 11.2", "For 11.1, I get 3.617.", "markdown"), "I get 3.617"),
        (lambda w: w.write("Find the constant", "It is 3.617"), "It is 3.617"),
        (lambda w: w.write('ex.given("11.1")', "ferry = 3.617"), "ferry = 3.617"),
        (lambda w: w.write(ANSWER, f"ferry.k = 99\n{H}"), "the given ferry was changed"),
    ],
)
def test_what_was_not_judged_is_shown(book, change, shown):
    right, flagged = graded(book, change(blank(book)))
    assert not right
    assert shown in flagged["11.1 h"]


def test_another_problems_working_is_shown_when_an_answer_rests_on_it(book):
    work = blank(book).write(ANSWER, "k = ferry.k").write("# Your answer to 11.2", "method = k")
    assert "left over from 11.1" in graded(book, work)[1]["11.2 method"]


def test_a_title_is_no_rival_to_an_answer_unless_it_speaks_of_it(book):
    for title, is_shown in ("Bo Li, IE 4404", False), ("I meant 3.617", True):
        work = blank(book).write(ANSWER, "h = 0.1").add("STUDENT_ID", title, "markdown")
        assert ("11.1 h" in graded(book, work)[1]) == is_shown


def test_colabs_drive_is_no_error(book):
    mount = "from google.colab import drive\ndrive.mount('/content/drive')"
    run = book.run(rebuilt(book, blank(book).add("STUDENT_ID", mount)))
    assert not run.errors and not any(outcome.unplaced for outcome in run.outcomes.values())


def test_listing_the_options_earns_only_what_the_last_does(book):
    means = Exercises("ab1", assignment="hw1").given("11.1").means
    for options in sorted(means, key=means.get), sorted(means, key=means.get, reverse=True):
        work = blank(book)
        for option in reversed(options):
            work.add(CHECK, f'ex.check("11.1", plan="{option}")')
        right, flagged = graded(book, work)
        assert ("11.1 plan" in right) == (options[-1] == min(means, key=means.get))
        assert right or all(f'plan="{option}"' in flagged["11.1 plan"] for option in options)


def other_numbers(**which):
    ferry = Exercises("ab1", **which).given("11.1")
    return f"n = {sc.bechhofer_n(ferry.k, ferry.p_star, ferry.delta, ferry.sigma)}"


@pytest.mark.parametrize("edition", [False, True])
def test_the_practice_notebook_is_recognised(book, tmp_path, edition):
    nbformat.write(read_chapter(11).notebook(solved=False), tmp_path / "practice.ipynb")
    work = Work(tmp_path / "practice.ipynb", "ab1")
    if edition:
        install = "# Set-up: checks that simcmp is installed\nraise ModuleNotFoundError"
        work.add("import math", install, after=False).strip()
    assert other_numbers() != other_numbers(assignment="hw1")
    work.write(ANSWER, f"{ANSWER}: h, n, plan\n{H}\n{other_numbers()}")
    work.write("# Your answer to 11.4", "plan = 'A'\nwhile True:\n    pass")
    laid_out = rebuilt(book, work)
    run = book.run(laid_out)
    assert laid_out.foreign == "the book's practice notebook"
    assert (run.outcomes["11.1 h"].points, run.outcomes["11.1 n"].points) == (1, 0)
    assert "is right for the numbers of the book's practice" in run.outcomes["11.1 n"].unplaced
    assert not run.errors and not run.troubles and not run.outcomes["11.2 method"].unplaced
    assert run.outcomes["11.5 reply"].state == "unanswered"


def test_another_handout_is_recognised(book, tmp_path):
    hw2 = assign(tmp_path / "hw2", problems=["11.1", "4.3"])
    typed = other_numbers(assignment="hw2")
    work = Work(hw2.folder / "handout.ipynb", "ab1").write(ANSWER, f"h = 0.1\n{typed}")
    assert rebuilt(book, work).foreign == "the handout of hw2"
    flagged = graded(book, work)[1]
    assert "is right for" in flagged["11.1 n"] and "is right for" not in flagged["11.1 h"]
    with pytest.raises(ValueError, match="it is the handout of hw3, not the handout of hw1"):
        rebuilt(book, Work(assign(tmp_path / "hw3", problems=["4.3"]).folder / "handout.ipynb"))
    assert not rebuilt(book, blank(book)).foreign


def test_an_instructors_notebook_with_other_questions_is_recognised(lab):
    work = blank(lab)
    assert not rebuilt(lab, work).foreign
    for cell in work.cells:
        cell["source"] = "Last week's question" if cell["cell_type"] == "markdown" else "z = 1"
    assert "another notebook" in rebuilt(lab, work).foreign


def test_plots_are_kept_by_problem(book):
    work = blank(book).write(ANSWER, "import matplotlib.pyplot as plt\nplt.plot([1, 2])")
    work.add(WRITTEN, "plt.bar([1], [2])\nplt.show()\nplt.hist([3])")
    figures = book.run(rebuilt(book, work)).figures
    assert {problem: len(drawn) for problem, drawn in figures.items()} == {"11.1": 1, "11.5": 2}
    assert base64.b64decode(figures["11.1"][0]).startswith(b"\x89PNG")


def test_pasted_pictures_are_kept_and_crowd_out_no_words(book):
    photo = "AAAA" * 9000
    words = f"![](data:image/png;base64,{photo})\nSo the claim is false."
    work = blank(book).add(WRITTEN, words, "markdown")
    work.add(ANSWER, "![](attachment:my%20page.png)", "markdown")
    work.cells[work.place("attachment:")]["attachments"] = {"my page.png": {"image/png": "BB\nBB"}}
    run = book.run(rebuilt(book, work))
    assert run.figures == {"11.1": ["BBBB"], "11.5": [photo]}
    assert "So the claim is false." in run.outcomes["11.5 reply"].answer


def test_a_stored_run_is_not_recalled_for_other_words(book):
    for words in "It is 3", "It is 4":
        work = blank(book).add(ANSWER, words, "markdown")
        assert (
            words
            in book.run_or_recall(rebuilt(book, work), "ab1", False).outcomes["11.1 h"].unplaced
        )


def test_a_wrong_answer_gains_nothing_from_givens_that_it_changed(lab):
    work = blank(lab)
    work.cells[2]["source"] = "x.sort()\ngap = max(abs(a - b) for a, b in zip(x, y))"
    right, flagged = graded(lab, work)
    assert not right
    assert "the given x was changed" in flagged["q1"]


def test_givens_that_the_key_changes_may_be_changed(lab):
    assert graded(lab, Work(lab.assignment.folder / "key.ipynb")) == ({"q1", "q2", "q3", "q4"}, {})


@pytest.mark.parametrize(
    "change",
    [
        lambda w: w.write(
            "def double", "def double(v):\n    raise NotImplementedError()\n    return v + v"
        ),
        lambda w: w.write("raise NotImpl", "gap = 0\ndef double(v):\n    return v + v"),
        lambda w: w.add("import numpy", "def double(v):\n    return twice(v)").add(
            "q4 is tested", "twice = lambda v: 2 * v"
        ),
    ],
)
def test_a_function_is_found_whatever_became_of_its_stub(lab, change):
    assert graded(lab, change(blank(lab)))[0] == {"q4"}


def test_a_function_may_be_used_above_its_own_cell(lab):
    work = blank(lab).write("def double", "def double(v):\n    return v + v")
    work.cells[2]["source"] = "gap = double(1)"
    assert graded(lab, work) == ({"q1", "q4"}, {})
    work.cells.insert(0, work.cells.pop(11))
    assert graded(lab, work) == ({"q1", "q4"}, {})


def test_a_notebook_merged_into_one_cell_is_graded(book):
    work = Work(book.assignment.folder / "key.ipynb", "ab1")
    whole = "\n".join(cell["source"] for cell in work.cells if cell["cell_type"] == "code")
    work.cells[:] = [work.cells[0] | {"source": whole}]
    assert len(graded(book, work)[0]) == 5


def test_a_test_keeps_pythons_names_and_those_that_an_earlier_test_set(tmp_path):
    cells = [
        solution("size = 1"),
        "twice = 2 * size",
        solution("size = 3"),
        hidden("cases = [1, 2]\nassert (twice, size) == (2, 3)"),
        solution("total = 3"),
        hidden("assert total == sum(cases)"),
    ]
    hw = assign(tmp_path / "lab", notebook=write_notebook(tmp_path / "lab.ipynb", cells))
    with Runner(hw) as runner:
        work = Work(hw.folder / "key.ipynb").write("total = 3", "cases = sum = 3\ntotal = sum")
        assert graded(runner, work) == ({"q1", "q2"}, {})


def test_an_answer_that_was_taken_for_another_problems_is_shown_for_its_own(tmp_path):
    with Runner(assign(tmp_path / "hw1", problems=["3.1", "4.1"])) as runner:
        both = "variance = 1.5\ninterval = (-9876, 9876)"
        flagged = graded(runner, blank(runner).write("# Your answer to 3.1", both))[1]
        assert both in flagged["4.1 interval"]
