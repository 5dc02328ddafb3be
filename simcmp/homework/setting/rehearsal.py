"""Trying an instructor's tests on the solutions and on the blank handout."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode

from simcmp.homework import code
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.kernel import Kernels, Limits
from simcmp.homework.outcomes import clean, error_in
from simcmp.homework.rebuild import rebuild
from simcmp.homework.runner import Runner
from simcmp.homework.running.own_tests import is_full, own_test_code, read_own_test, report_in

_ID = "rehearsal"
_ADVICE = "Write each check as an assert, such as `assert f(2) == 4`."


def rehearse(assignment: Assignment, files: Sequence[Path]) -> Assignment:
    """Learn how each test reports right work, and refuse a notebook whose tests cannot be trusted.

    The solutions then run once more, just as a student's would.
    """
    assignment, faults = _learn(assignment, files)
    judged = [i for i in assignment.items if i.kind != "written" and not i.full_credit]
    if refusals := [faults[item.name] for item in judged if item.name in faults]:
        raise ValueError("\n".join(refusals))
    with Runner(assignment, files=files) as runner:
        run = runner.run(rebuild(assignment, assignment.source.cells, f"{_ID}2"))
    for item in judged:
        outcome = run.outcomes[item.name]
        if item.is_own_test and outcome.state == "unfinished" and outcome.answer:
            raise ValueError(
                f"{item.name} prints something else on each run, or for each student, so its "
                f"verdict cannot be read. {_ADVICE}\n{outcome.answer}"
            )
        if outcome.state != "right":
            raise ValueError(
                f"The notebook's own solution fails {item.name}. "
                + " ".join([outcome.message, *run.errors])
            )
    return assignment


def rehearsed(assignment: Assignment) -> Assignment:
    """An assignment ready to grade. Format 1 did not record how its own tests report, so they are
    tried now; one that would be refused today is left to a person."""
    if all(item.says is not None for item in assignment.items if item.is_own_test):
        return assignment
    return _learn(assignment, assignment.files)[0]


def _learn(assignment: Assignment, files: Sequence[Path]) -> tuple[Assignment, dict[str, str]]:
    """The assignment with each test's kind and report, and why any test is unreadable."""
    tests = [item for item in assignment.every_item if item.is_own_test]
    if not tests:
        return assignment, {}
    kernels = Kernels(Limits(), files, threading.Event())
    try:
        solved = _run(kernels, assignment, assignment.source, tests)
        blank = _run(kernels, assignment, assignment.handout, tests)
    finally:
        kernels.close()
    learnt, faults = {}, {}
    for item in tests:
        item, fault = _from_solution(item, *solved[item.cell])  # noqa: PLW2901
        if not fault and (cell := blank[item.cell][0]) and read_own_test(item, cell).points:
            fault = (
                f"The blank handout earns points on {item.name}, so doing nothing would too. Make "
                f"the test call the student's code and fail unless that is right. {_ADVICE}"
            )
        if fault:
            line = next(c.source for c in assignment.source.cells if c.id == item.cell)
            faults[item.name] = f"{fault}\n" + "\n".join(f"    {t}" for t in line.split("\n")[:6])
        learnt[item.name] = replace(item, kind="unreadable", says="") if fault else item
    items = [learnt.get(item.name, item) for item in assignment.items]
    dropped = {name: learnt.get(name, item) for name, item in assignment.dropped.items()}
    return replace(assignment, items=items, dropped=dropped), faults


def _run(
    kernels: Kernels, assignment: Assignment, notebook: NotebookNode, tests: list[Item]
) -> dict[str, tuple[NotebookNode | None, str]]:
    """Each test as it ran on ``notebook``, if it did, with what had gone wrong before it."""
    tested = {item.cell for item in tests}
    sources = {
        ours.id: own_test_code(ours.source, _ID, assignment.handout)
        if ours.id in tested
        else code.with_id(code.without_installs(cell.source), _ID)
        for ours, cell in zip(assignment.source.cells, notebook.cells, strict=True)
        if cell.cell_type == "code"
    }
    ran, trouble = kernels.run(list(sources.values()))
    found: dict[str, tuple[NotebookNode | None, str]] = dict.fromkeys(tested, (None, trouble))
    earlier = ""
    for cell_id, cell in zip(sources, ran, strict=False):
        if cell_id in tested:
            found[cell_id] = cell, earlier
        elif (error := error_in(cell)) and not earlier:
            earlier = clean(f" An earlier cell raised {error.ename}: {error.evalue}", 300)
    return found


def _from_solution(item: Item, cell: NotebookNode | None, earlier: str) -> tuple[Item, str]:
    """A last number is read as partial credit only where the solution's is the test's points."""
    fails = f"The notebook's own solution fails {item.name}"
    if cell is None:
        return item, f"{fails}: the run ended first ({earlier})."
    if not (report := report_in(cell)):
        error = error_in(cell)
        cause = clean(f"{error.ename}: {error.evalue}", 300) if error else "the test did not run"
        return item, f"{fails}: {cause}.{earlier}"
    if report.failed:
        return item, f"{fails}: {report.failed}.{earlier} {_ADVICE}"
    if report.fault:
        return item, f"{item.name} cannot be read, since {report.fault}. {_ADVICE}"
    if is_full(report.score, item):
        return replace(item, kind="partial-credit", says=""), ""
    if report.score is not None and report.keeps_score and item.weight:
        return item, (
            f"{item.name} is worth {item.weight:g}, but ends on {report.score:g} for the solution. "
            "For partial credit, make the two agree; otherwise end on an assert."
        )
    return replace(item, kind="automatic", says=report.gist), ""
