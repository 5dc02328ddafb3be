"""Random mixes of untidiness, graded in real kernels. UNTIDY_NOTEBOOKS sets how many of each."""

import os

import pytest

from simcmp.homework.assign import assign
from simcmp.homework.notebook_files import parse_notebook
from simcmp.homework.rebuild import rebuild
from simcmp.homework.runner import Runner
from tests.homework.edits import make_student
from tests.homework.own_notebooks import write_notebook
from tests.homework.untidy import LAB

NOTEBOOKS = int(os.environ.get("UNTIDY_NOTEBOOKS", "16"))
# Within each set, problems share the names of their answers.
SETS = {
    "intervals": ["3.1", "4.1", "4.2", "4.3", "4.5", "11.2", "11.5"],
    "selection": ["11.1", "3.5", "12.1", "14.1", "15.1", "12.2", "19.1"],
    "lab": None,
}


@pytest.fixture(scope="module", params=SETS)
def runner(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("untidy") / request.param
    if problems := SETS[request.param]:
        hw = assign(folder, problems=problems, hints=True)
    else:
        hw = assign(folder, notebook=write_notebook(folder.with_suffix(".ipynb"), LAB))
    with Runner(hw) as running:
        yield running


@pytest.mark.parametrize("seed", range(NOTEBOOKS))
def test_work_earns_its_points_or_goes_before_a_person(runner, seed):
    hw = runner.assignment
    student = make_student(hw, seed)
    run = runner.run(rebuild(hw, parse_notebook(student.content()), f"s{seed}"))
    for item in hw.items:
        outcome, truth = run.outcomes[item.name], student.truth[item.problem]
        about = f"{item.name} among {student.edits}: {outcome}, {run.errors}"
        if truth == "written":
            assert outcome.state == "written", about
            assert student.shown[item.problem] in outcome.answer, about
        elif truth != "right":
            assert outcome.points == 0, about
        elif outcome.points < item.points:
            assert item.problem in student.may_wait, about
            assert student.shown[item.problem] in outcome.unplaced, about
        if student.clean:
            assert not outcome.unplaced and not run.errors, about
            assert (outcome.state == "unanswered") == (truth == "untouched"), about
