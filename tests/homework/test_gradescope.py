"""The autograder zip, unpacked and run in the folders that Gradescope's specification gives."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat import v4

import simcmp as sc
from simcmp.cli import main
from simcmp.exercises import Exercises
from simcmp.homework.assignment import load
from simcmp.homework.gradescope import autograder
from simcmp.homework.gradescope.bundle import LIBRARIES
from simcmp.homework.gradescope.people import Person, choose_numbers, identify
from simcmp.homework.runner import Runner
from tests.homework.made_up import Work, read_csv

pytestmark = pytest.mark.usefixtures("warm_kernels")
bash = pytest.mark.skipif(sys.platform == "win32", reason="Gradescope runs Linux")
ANSWER = "# Your answer to 11.1"
ROSTER = "student_id,name,username\n0101,Ann Bell,abell\n0102,Cy Dee,cdee\n0103,Eve Fox,efox\n"
ANN = {"email": "ann@example.com", "id": 1234, "name": "Ann Bell", "sid": "0101"}
CY = {"email": "cy@example.com", "id": 1235, "name": "Cy Dee", "sid": "0102"}
EVE = {"email": "efox@example.com", "id": 1236, "name": "Eve Fox"}


def simcmp(*arguments):
    return main(["homework", *map(str, arguments)])


def unpack(folder, root):
    with zipfile.ZipFile(folder / "autograder.zip") as archive:
        archive.extractall(root / "source")
        mode = archive.getinfo("run_autograder").external_attr >> 16
    Path(shutil.copy(root / "source" / "run_autograder", root)).chmod(mode)
    (root / "results").mkdir()
    return root


@pytest.fixture(scope="module")
def home(tmp_path_factory, warm_kernels):
    """Three points for 11.1, two for 11.2, and two by hand for 11.5."""
    home = tmp_path_factory.mktemp("course")
    (home / "roster.csv").write_text(ROSTER)
    assert simcmp("assign", home / "hw1", "--problems", "11.1", "11.2", "11.5") == 0
    assert simcmp("gradescope", home / "hw1", "--roster", home / "roster.csv") == 0
    unpack(home / "hw1", home / "autograder")
    return home


def hand_in(root, files, users):
    shutil.rmtree(root / "submission", ignore_errors=True)
    (root / "submission").mkdir()
    for name, content in files.items():
        (root / "submission" / name).parent.mkdir(exist_ok=True)
        (root / "submission" / name).write_bytes(bytes(content))
    (root / "submission_metadata.json").write_text(json.dumps({"id": 1, "users": users}))


def results_in(root):
    return json.loads((root / "results" / "results.json").read_bytes())


def submit(home, files, users=(ANN,)):
    hand_in(root := home / "autograder", files, users)
    assert autograder.main(root) == 0
    return results_in(root)


def named(results, start):
    return next(test for test in results["tests"] if test["name"].startswith(start))


def figures_for(home, student, typed=None):
    """The key with 11.1's answers typed in, so that they are right for one id alone."""
    ferry = Exercises(student, assignment="hw1").given("11.1")
    h = sc.bechhofer_h(ferry.k, ferry.p_star)
    n = sc.bechhofer_n(ferry.k, ferry.p_star, ferry.delta, ferry.sigma)
    answer = f"h = {h:.3f}\nn = {n}\nplan = {min(ferry.means, key=ferry.means.get)!r}"
    return Work(home / "hw1" / "key.ipynb", typed or student).write(ANSWER, answer)


@bash
def test_run_autograder_needs_only_the_zip_and_the_libraries(home):
    hand_in(root := home / "autograder", {"hw1 (1).ipynb": figures_for(home, "abell")}, [ANN])
    path = os.pathsep.join([os.path.dirname(sys.executable), os.defpath])
    run = subprocess.run(
        ["./run_autograder"], cwd=root, env={"PATH": path}, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    assert list((root / "source/lib/simcmp/homework/running/__pycache__").glob("server.*"))
    results, assignment = results_in(root), load(home / "hw1")
    assert results["score"] == sum(test.get("score", 0) for test in results["tests"]) == 5
    assert sum(test.get("max_score", 0) for test in results["tests"]) == 5
    assert results["output"].startswith("NOT FINAL")
    written = named(results, "11.5 reply: TO MARK BY HAND, out of 2")
    assert "score" not in written and "Your answer: " in written["output"]
    assert [t["name"] for t in results["tests"] if t["visibility"] == "visible"] == ["The file"]
    rubric = assignment.items[-1].rubric[:30]
    assert rubric and rubric in run.stdout and results["stdout_visibility"] == "hidden"
    assert not any(text in json.dumps(results) for text in (rubric, assignment.secret, "_hidden"))


@bash
def test_a_python_that_cannot_start_is_not_read_as_a_zero(home, tmp_path):
    root = unpack(home / "hw1", tmp_path)
    (root / "source/lib/simcmp/__init__.py").write_text("raise MemoryError")
    assert subprocess.run([root / "run_autograder"], capture_output=True).returncode
    assert results_in(root)["output"].startswith("NOT GRADED")


def test_the_scores_are_those_of_grade(home, tmp_path):
    lost = Work(home / "hw1" / "key.ipynb", "efox").write(ANSWER, "import os; os._exit(1)")
    work = {"0101": figures_for(home, "abell"), "0102": figures_for(home, "abell"), "0103": lost}
    (tmp_path / "in").mkdir()
    for student, notebook in work.items():
        (tmp_path / "in" / f"{student}.ipynb").write_bytes(bytes(notebook))
    folder = shutil.copytree(home / "hw1", tmp_path / "hw1")
    assert (
        simcmp("grade", folder, tmp_path / "in", "--roster", home / "roster.csv", "--jobs", 1) == 0
    )
    scores = []
    for user, row in zip((ANN, CY, EVE), read_csv(folder / "grades.csv"), strict=True):
        results = submit(home, {"hw1.ipynb": work[row["student_id"]]}, [user])
        flags = re.sub(r" \(.*?\)", "", row["status"]).split("; ")
        assert sorted(results["extra_data"]["status"].split("; ")) == sorted(flags)
        assert results["score"] == float(row["score"])
        scores.append(results["score"])
    assert scores[0] == 5 and scores[1] < 5 and scores[2] == 2
    assert "score" not in named(results, "11.1 h: TO MARK BY HAND")


def test_a_group_may_work_on_any_members_numbers(home):
    results = submit(home, {"ours.ipynb": figures_for(home, "cdee")}, [ANN, CY])
    assert (results["score"], results["extra_data"]["status"]) == (5, "unmarked")


def test_unplaced_work_is_shown_to_a_person(home):
    work = Work(home / "hw1" / "handout.ipynb", "0101")
    results = submit(home, {"hw1.ipynb": work.add(ANSWER, "I make h about 2.9", "markdown")})
    assert results["output"].startswith("NOT FINAL") and not results["extra_data"]["final"]
    assert "I make h about 2.9" in named(results, "11.1 h: TO MARK BY HAND")["output"]


def test_a_blank_handout_is_a_real_zero(home):
    results = submit(home, {"hw1.ipynb": Work(home / "hw1" / "handout.ipynb", "0101")})
    assert (results["score"], results["extra_data"]) == (0, {"status": "blank", "final": True})
    assert "BY HAND" not in json.dumps(results)


def test_of_several_notebooks_the_one_with_the_work_is_graded_and_a_person_is_told(home):
    files = {
        "a blank.ipynb": Work(home / "hw1" / "handout.ipynb", "0101"),
        "a broken.ipynb": b"{",
        "hw/mine.ipynb": figures_for(home, "0101"),
        "z blank.ipynb": Work(home / "hw1" / "handout.ipynb"),
    }
    results = submit(home, files)
    assert results["score"] == 5 and "Read hw/mine.ipynb" in results["output"]
    assert named(results, "TO MARK BY HAND: the file (duplicate)")["visibility"] == "visible"


@pytest.mark.parametrize(
    ("files", "status", "words"),
    [
        ({}, "missing", "No notebook was found"),
        ({"hw1.pdf": b"%PDF"}, "missing", "found only hw1.pdf"),
        ({"<b>.ipynb": b'{"cells": [', "x.pdf": b"%PDF"}, "corrupt", "<b>.ipynb: it is not a"),
    ],
)
def test_a_file_that_cannot_be_graded_says_so_at_once(home, files, status, words):
    results = submit(home, files)
    assert results["output"].startswith("NOT GRADED") and words in results["output"]
    assert (results["extra_data"]["status"], results["output_format"]) == (status, "text")
    assert [(t["status"], t["visibility"]) for t in results["tests"]] == [("failed", "visible")]


@pytest.mark.parametrize(("error", "words"), [(InterruptedError, "10 minutes"), (OSError, "error")])
def test_a_failure_of_the_grader_is_not_read_as_a_zero(home, monkeypatch, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(Runner, "run", fail)
    results = submit(home, {"hw1.ipynb": figures_for(home, "0101")})
    assert results["output"].startswith("NOT GRADED") and words in results["output"]


def test_an_own_notebook_takes_its_files_and_keeps_its_tests_hidden(tmp_path, capsys):
    (tmp_path / "data.txt").write_text("21")
    solution = "def f(x):\n    ### BEGIN SOLUTION\n    return 2 * x\n    ### END SOLUTION"
    hidden = "assert f(int(open('data.txt').read())) == 42, 'sesame'"
    test = f"# points: 3\n### BEGIN HIDDEN TESTS\n{hidden}\n### END HIDDEN TESTS"
    notebook = v4.new_notebook(cells=[v4.new_code_cell(solution), v4.new_code_cell(test)])
    nbformat.write(notebook, tmp_path / "mine.ipynb")
    lab, options = tmp_path / "lab", ("--files", tmp_path / "data.txt")
    assert simcmp("assign", lab, "--notebook", tmp_path / "mine.ipynb", *options) == 0
    assert simcmp("gradescope", lab, "--visibility", "visible") == 0
    assert "Give the autograder 3 points" in capsys.readouterr().out
    root = unpack(lab, tmp_path / "autograder")
    for body, score in ("x + x", 3), ("x", 0):
        work = Work(lab / "handout.ipynb").write("def f", f"def f(x):\n    return {body}")
        results = submit(tmp_path, {"lab.ipynb": work})
        assert (results["score"], results["extra_data"]["status"]) == (score, "graded")
        assert not re.search("sesame|42|data.txt", json.dumps(results))
    assert autograder.main(root, ["--try-key"]) == 0
    (root / "source/assignment/files/data.txt").unlink()
    assert autograder.main(root, ["--try-key"]) == 1


@pytest.mark.parametrize(
    ("typed", "user", "expected"),
    [
        ("101", ANN, ("101", "")),
        ("ANN", ANN, ("ANN", "")),
        ("Ann@example.com", ANN, ("Ann@example.com", "")),
        ("1234", ANN, ("0101", "id-mismatch")),
        ("", ANN | {"sid": None}, ("ann@example.com", "id-mismatch")),
        ("0120", CY, ("0120", "other-id")),
        ("cy", CY, ("0102", "id-mismatch")),
    ],
)
def test_which_id_counts(typed, user, expected):
    roster = [Person("0102", ["102", "cdee"], grade_on_id="0120")]
    assert choose_numbers(typed, [identify(user, roster)]) == expected


def test_the_zip_asks_for_what_simcmp_needs_and_never_for_simcmp(home):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["teach"]
    assert {re.match(r"[\w-]+", line)[0] for line in needed} <= set(LIBRARIES)
    source = home / "autograder" / "source"
    lines = (source / "requirements.txt").read_text().split()
    assert [line.partition("==")[0] for line in lines] == list(LIBRARIES)
    assert "simcmp" not in LIBRARIES and "Ann Bell" not in (source / "settings.json").read_text()
    assert len(list(source.glob("lib/simcmp/exercises/solutions/*.ipynb"))) >= 24


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--packages", "SimCmp"], "Leave simcmp out"),
        (["--packages", "simcmp[teach]"], "names alone"),
        (["--packages", "not-installed-here"], "not installed"),
        (["--id-column", "email"], "give --roster"),
        (["--memory", "10"], "--memory"),
    ],
)
def test_bad_options_are_refused(home, capsys, options, words):
    assert simcmp("gradescope", home / "hw1", *options) == 2
    assert words in capsys.readouterr().err
