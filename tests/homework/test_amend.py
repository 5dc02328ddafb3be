import json
import shutil
from pathlib import Path

import nbformat
import pytest

from simcmp.cli import main
from simcmp.homework.assign import assign
from simcmp.homework.assignment import load
from simcmp.homework.setting.amend import amend
from tests.homework.made_up import Work, read_csv
from tests.homework.own_notebooks import SOLUTION, hidden, write_notebook

pytestmark = pytest.mark.usefixtures("warm_kernels")

FIXTURES = Path(__file__).with_name("fixtures")
TRIPLE = "def triple(x):\n    ### BEGIN SOLUTION\n    return double(x) + x\n    ### END SOLUTION"
CELLS = [
    "md:Write dubble.",
    "start = 3",
    SOLUTION,
    hidden("assert double(2) == 4", "# 2 points"),
    TRIPLE,
    hidden("assert triple(start) == 9", "# 3 points"),
]


def changed(place, text):
    return [*CELLS[:place], text, *CELLS[place + 1 :]]


def command(*words):
    assert main(["homework", *map(str, words)]) == 0


def graded(folder, **work):
    """Each student's score, what it is out of, and their status."""
    (inbox := folder.parent / "in").mkdir(exist_ok=True)
    for student, notebook in work.items():
        (inbox / f"{student}.ipynb").write_bytes(bytes(notebook))
    roster = folder.parent / "class.csv"
    roster.write_text("student_id,name\n" + "".join(f"{s},{s.upper()}\n" for s in work))
    command("grade", folder, inbox, "--roster", roster, "--jobs", 1)
    return [(r["score"], r["max_score"], r["status"]) for r in read_csv(folder / "grades.csv")]


@pytest.fixture(scope="module")
def released(tmp_path_factory, warm_kernels):
    home = tmp_path_factory.mktemp("released")
    return assign(home / "lab", notebook=write_notebook(home / "own.ipynb", CELLS)).folder


@pytest.fixture
def lab(released, tmp_path):
    return shutil.copytree(released, tmp_path / "lab")


def answers(lab, double):
    work = Work(lab / "handout.ipynb").write("def double", f"def double(x):\n    return {double}")
    return work.write("def triple", "def triple(x):\n    return double(x) + x")


def test_a_mended_test_grades_the_handouts_that_students_hold(lab):
    work = {"a": answers(lab, "2 * x"), "b": answers(lab, "x * x")}
    assert graded(lab, **work) == [("5", "5", "graded"), ("2", "5", "graded")]
    before, stored = load(lab), (lab / "assignment.json").read_bytes()
    mended = ["md:Write double.", *changed(3, hidden("assert double(3) == 6", "# 4 points"))[1:]]
    command("amend", lab, "--notebook", write_notebook(lab.parent / "fixed.ipynb", mended))
    after = load(lab)
    assert (after.name, after.secret, after.handout) == (before.name, before.secret, before.handout)
    assert (lab / "earlier" / "assignment-1.json").read_bytes() == stored
    assert "Write double." in (lab / "handout.ipynb").read_text()
    assert graded(lab, **work, c=answers(lab, "x * x")) == [
        ("7", "7", "graded"),
        ("0", "7", "graded"),
        ("0", "7", "graded"),
    ]


def test_the_key_can_be_mended_and_chosen_points_stay(lab):
    amend(lab, points=["q2=10"])
    key = Work(lab / "key.ipynb").write("double(2)", hidden("assert double(3) == 6", "# 1 point"))
    (lab.parent / "fixed.ipynb").write_bytes(bytes(key))
    items = amend(lab, notebook=lab.parent / "fixed.ipynb").items
    assert [(item.name, item.points) for item in items] == [("q1", 1), ("q2", 10)]


def test_dropping_full_credit_and_restoring(lab):
    """triple calls double, so the dropped problem's code must still run."""
    work = {"a": answers(lab, "2 * x"), "b": answers(lab, "x + 3")}
    command("amend", lab, "--drop", "q1")
    assert graded(lab, **work) == [("3", "3", "graded")] * 2
    command("amend", lab, "--full-credit", "q1", "--points", "q1=1.5")
    assert graded(lab, **work) == [("4.5", "4.5", "graded")] * 2
    command("amend", lab, "--restore", "q1")
    assert graded(lab, **work) == [("4.5", "4.5", "graded"), ("3", "4.5", "graded")]
    assert len(list(lab.glob("earlier/assignment-*.json"))) == 3


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (CELLS[:4], "it has 4 cells, and they have 6"),
        ([CELLS[1], CELLS[0], *CELLS[2:]], "cell 1 has moved"),
        (changed(1, "start = 4"), "cell 2 gives students other code"),
        (changed(4, TRIPLE.replace("triple(x)", "triple(x, y)")), "cell 5 gives students other"),
        (changed(3, "double(2)"), "does not grade q1"),
        (changed(3, hidden("assert double(2) == 5")), "solution fails q1"),
        (changed(3, hidden("assert double")), "blank handout earns points on q1"),
    ],
)
def test_a_notebook_that_does_not_fit_changes_nothing(lab, cells, words):
    before = {path: path.read_bytes() for path in lab.iterdir()}
    with pytest.raises(ValueError, match=words):
        amend(lab, notebook=write_notebook(lab.parent / "fixed.ipynb", cells))
    assert {path: path.read_bytes() for path in lab.iterdir()} == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "Say what to amend"),
        ({"drop": ["q9"]}, "The items are q1, q2"),
        ({"drop": ["q1", "q2"]}, "nothing that earns points"),
        ({"drop": ["q1"], "full_credit": ["q1"]}, "both name q1"),
        ({"drop": ["q1"], "points": ["q1=3"]}, "q1 is dropped"),
        ({"from_book": True}, "set from a notebook"),
    ],
)
def test_a_bad_amendment_is_refused(lab, options, words):
    with pytest.raises(ValueError, match=words):
        amend(lab, **options)


def test_an_answer_is_restored_to_its_place(hw):
    amend(hw.folder, drop=["11.1 n", "11.2"])
    assert load(hw.folder).max_score == 4
    assert amend(hw.folder, restore=["11.1", "11.2"]).items == hw.items


def test_format_1_takes_up_the_books_wording_and_keeps_numbers_and_marks(tmp_path):
    home = shutil.copytree(FIXTURES / "format1", tmp_path / "course")
    path = home / "hw1" / "assignment.json"
    for held in path, home / "ab123.json":
        held.write_bytes(held.read_bytes().replace(b"The press release", b"The press relaese"))
    command("amend", path.parent, "--from-book", "--points", "11.5=4")
    assert json.loads(path.read_text())["format"] == 2
    assert "The press release" in (home / "hw1" / "handout.ipynb").read_text(encoding="utf-8")
    # 3 and 3 as before, and the mark of 1.5 out of 2 is now 3 out of 4.
    assert graded(path.parent, ab123=(home / "ab123.json").read_bytes()) == [("9", "10", "graded")]


def test_a_folder_of_format_2_still_grades(tmp_path):
    folder = shutil.copytree(FIXTURES / "format2", tmp_path / "hw1")
    made = load(folder)
    assert [(item.name, item.points, item.kind, item.full_credit) for item in made.items] == [
        ("11.1 h", 1.67, "automatic", False),
        ("11.1 n", 1.67, "automatic", True),
        ("q4", 6, "partial-credit", False),
        ("q5", 1, "automatic", False),
    ]
    assert list(made.dropped) == ["11.1 plan"]
    nbformat.write(made.source, tmp_path / "key.ipynb")
    right, square = Work(tmp_path / "key.ipynb", "a"), Work(tmp_path / "key.ipynb", "b")
    square.write("def double", "def double(x):\n    return x * x")
    # x * x is right in two of q4's three cases, and q5 prints something else for it.
    assert graded(folder, a=right, b=square) == [
        ("10.34", "10.34", "graded"),
        ("7.34", "10.34", "unmarked (q5)"),
    ]


def test_format_1_is_graded_by_what_its_tests_mean(lab):
    """q1 ends on NumPy's False, and q2 is never called, which format 1 let pass."""
    stored = json.loads((lab / "assignment.json").read_text())
    cells, fields = stored["source"]["cells"], ("problem", "answer", "cell", "points", "kind")
    cells[3]["source"] = "import numpy as np\nnp.isclose(double(3), 6)"
    cells[5]["source"] = "def test_triple():\n    assert triple(3) == 9"
    old = {key: stored[key] for key in ("name", "secret", "source", "handout")}
    old |= {"format": 1, "items": [{f: item[f] for f in fields} for item in stored["items"]]}
    (lab / "assignment.json").write_text(json.dumps(old))
    rows = graded(lab, a=answers(lab, "2 * x"), b=answers(lab, "x * x"))
    assert rows == [("2", "5", "unmarked (q2)"), ("", "5", "unmarked (q2)")]
