import json
import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from simcmp.cli import main
from simcmp.exercises.notebooks import solutions_path
from simcmp.exercises.problems import problem_numbers
from simcmp.homework import source
from simcmp.homework.assign import assign
from simcmp.homework.assignment import load
from simcmp.homework.grade import grade
from simcmp.homework.setting.labels import label
from tests.homework.made_up import Work, read_csv

pytestmark = pytest.mark.usefixtures("warm_kernels")

FIXTURES = Path(__file__).with_name("fixtures")


def run(path, student):
    namespace = {}
    for cell in Work(path, student).cells:
        if cell["cell_type"] == "code":
            exec(cell["source"], namespace)
    return namespace


def test_list_shows_each_problem_with_its_points(capsys):
    assert main(["homework", "list", "11"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1] == "11.1 Loading a car ferry 3 points"
    assert lines[5] == "11.5 The press release 2 points, 2 by hand"


def test_handout_holds_no_solution_and_the_key_suits_any_id(tmp_path):
    made = assign(tmp_path / "hw1", chapters=[11], problems=["11.2"])
    assert list(made.problems) == problem_numbers(11)
    handout = (made.folder / "handout.ipynb").read_text(encoding="utf-8")
    for hidden in "SOLUTION", "HIDDEN", made.secret, "argmax", "not a finding", "One point":
        assert hidden not in handout
    nbformat.validate(nbformat.reads(handout, 4))
    assert len(run(made.folder / "handout.ipynb", "")["ex"].outstanding) == len(made.items)
    assert run(made.folder / "key.ipynb", "anyone")["ex"].outstanding == []


def test_numbers_differ_between_assignments(tmp_path):
    folders = [assign(tmp_path / name, problems=["11.1"]).folder for name in ("hw1", "hw2")]
    first, second = (run(folder / "handout.ipynb", "ab1")["ferry"] for folder in folders)
    assert first.means != second.means


def test_checks_can_be_turned_off(tmp_path, capsys):
    folder = assign(tmp_path / "exam", problems=["11.1"], checks=False).folder
    run(folder / "key.ipynb", "ab1")
    assert "✓" not in capsys.readouterr().out


@pytest.mark.parametrize("flags", [[], ["--hints"]])
@pytest.mark.parametrize("what", [["--problems", "11.1"], ["--notebook", str(solutions_path(11))]])
def test_hints_are_the_instructors_choice_and_solutions_are_off(tmp_path, capsys, what, flags):
    assert main(["homework", "assign", str(tmp_path / "hw1"), *what, *flags]) == 0
    handout = tmp_path / "hw1" / "handout.ipynb"
    text = handout.read_text(encoding="utf-8")
    assert ("ex.hint" in text) == bool(flags) and "ex.solution" not in text
    ex = run(handout, "ab1")["ex"]
    capsys.readouterr()
    ex.hint("11.1")
    ex.solution("11.1")
    said = capsys.readouterr().out
    assert ("Hint 1" in said) == bool(flags) and said.endswith("off in homework.\n")


def test_asking_for_help_costs_nothing(tmp_path):
    folder = assign(tmp_path / "hw1", problems=["11.1"], hints=True).folder
    work = Work(folder / "key.ipynb", "a").add("ex.check(", 'ex.hint("11.1")\nex.solution("11.1")')
    (tmp_path / "a.ipynb").write_bytes(bytes(work))
    (tmp_path / "roster.csv").write_text("student_id,name\na,Ann\n")
    grade(folder, [tmp_path / "a.ipynb"], tmp_path / "roster.csv")
    (row,) = read_csv(folder / "grades.csv")
    assert (row["score"], row["status"]) == ("3", "graded")


def test_colab_is_told_where_simcmp_is(tmp_path):
    made = assign(tmp_path / "hw1", problems=["11.1"], install="git+https://example.org/book")
    assert "%pip install -q git+https://example.org/book" in made.handout.cells[1].source


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Say what to set"),
        ({"chapters": [99]}, "chapter must be one with exercises"),
        ({"problems": ["11.99"]}, "problem must be one of 11.1"),
        ({"problems": ["eleven"]}, "problem must be a number"),
        ({"notebook": Path(__file__)}, "not a Jupyter notebook"),
    ],
)
def test_a_bad_request_leaves_nothing_behind(tmp_path, options, words):
    with pytest.raises(ValueError, match=words):
        assign(tmp_path / "hw1", **options)
    assert not list(tmp_path.iterdir())


def test_an_assignment_is_never_replaced(hw):
    with pytest.raises(ValueError, match="exists already"):
        assign(hw.folder, chapters=[11])


def test_the_books_solutions_can_be_edited_and_set():
    notebook = source.from_file("mine", solutions_path(11), True)
    assert [item.name for item in label(notebook)][:2] == ["11.1 h", "11.1 n"]
    assert "assignment='mine'" in notebook.cells[3].source


def own_notebook(path, body="return 2 * x"):
    def hidden(tests):
        return f"### BEGIN HIDDEN TESTS\n{tests}\n### END HIDDEN TESTS"

    solution = f"def double(x):\n    ### BEGIN SOLUTION\n    {body}\n    ### END SOLUTION"
    cells = [
        new_code_cell("start = int(open('start.txt').read())"),
        new_code_cell(solution),
        new_code_cell("# points: 2\n" + hidden("assert double(start) == 82, 'secret'\ndouble(0)")),
        new_code_cell("# points: 2\n" + hidden("(double(2) == 4) + (double(-3) == -6)")),
        new_markdown_cell("### BEGIN SOLUTION\nBecause it is linear.\n### END SOLUTION"),
    ]
    nbformat.write(new_notebook(cells=cells), path / "own.ipynb")
    (path / "start.txt").write_text("41")
    return {"notebook": path / "own.ipynb", "files": [path / "start.txt"]}


def test_an_instructors_own_notebook_from_assigning_to_grading(tmp_path):
    folder = assign(tmp_path / "lab", **own_notebook(tmp_path)).folder
    handout = (folder / "handout.ipynb").read_text()
    assert not any(text in handout for text in ("2 * x", "secret", "double(-3)", "linear"))
    warns = "import warnings\ndef double(x):\n    warnings.warn(str(x))\n    return 2 * abs(x)"
    work = {
        "a": Work(folder / "handout.ipynb").write("def double", warns),
        "b": Work(folder / "handout.ipynb").write("def double", "double = lambda x: x * x"),
    }
    work["a"].write("YOUR ANSWER HERE", "My reason.").strip()
    work["b"].add("start = ", "import os; os._exit(1)")
    (tmp_path / "in").mkdir()
    for student, notebook in work.items():
        (tmp_path / "in" / f"{student}.ipynb").write_bytes(bytes(notebook))
    (tmp_path / "roster.csv").write_text("student_id,name\na,Ann\nb,Bo\n")
    grade(folder, [tmp_path / "in"], tmp_path / "roster.csv")
    assert [list(row.values())[2:] for row in read_csv(folder / "grades.csv")] == [
        ["3", "5", "unmarked (q3)", "2", "1", ""],
        ["1", "5", "crashed (q1); unmarked (q1)", "", "1", "0"],
    ]
    marks = [(row["answer"], row["rubric"]) for row in read_csv(folder / "marks.csv")]
    assert ("My reason.", "Because it is linear.") in marks
    assert "secret" not in (folder / "feedback" / "b.html").read_text(encoding="utf-8")


def test_a_notebook_whose_solution_fails_is_refused(tmp_path):
    with pytest.raises(ValueError, match="own solution fails q1"):
        assign(tmp_path / "lab", **own_notebook(tmp_path, "return x"))
    assert not (tmp_path / "lab").exists()


def test_a_folder_of_format_1_still_grades(tmp_path):
    """The submission's answers are typed numbers, so this pins the student's numbers too."""
    home = shutil.copytree(FIXTURES / "format1", tmp_path / "course")
    (home / "ab123.json").rename(home / "ab123.ipynb")
    grade(home / "hw1", [home / "ab123.ipynb"], home / "roster.csv")
    (row,) = read_csv(home / "hw1" / "grades.csv")
    assert list(row.values()) == ["ab123", "Ann Bell", "7.5", "8", "graded", "3", "3", "1.5"]


def test_a_later_format_is_refused(hw):
    (hw.folder / "assignment.json").write_text(json.dumps({"format": 3}))
    with pytest.raises(ValueError, match="has format 3.*Upgrade"):
        load(hw.folder)


def test_a_written_answer_that_does_not_run_is_not_taken_for_the_one_before(tmp_path):
    folder = assign(tmp_path / "hw1", problems=["3.5", "11.5"]).folder
    work = Work(folder / "handout.ipynb", "a").write("# Your answer to 3.5", "reply = 'First'")
    (tmp_path / "a.ipynb").write_bytes(bytes(work.write("# Your answer to 11.5", "It's second")))
    (tmp_path / "roster.csv").write_text("student_id,name\na,Ann\n")
    grade(folder, [tmp_path / "a.ipynb"], tmp_path / "roster.csv")
    assert [row["answer"] for row in read_csv(folder / "marks.csv")] == ["First", "It's second"]
