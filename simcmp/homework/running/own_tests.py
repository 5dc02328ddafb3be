"""The tests in an instructor's own notebook: how they are run, and what they score."""

import ast
import functools
import math

from nbformat import NotebookNode

from simcmp.homework import code
from simcmp.homework.assignment import Item
from simcmp.homework.outcomes import Outcome, clean, error_in
from simcmp.homework.running import own_code
from simcmp.homework.running.hidden import MIME
from simcmp.homework.running.judgements import STDERR, Report

_FOR_A_PERSON = "The test's result needs a person to read it."


def own_test_code(source: str, student_id: str, handout: NotebookNode | None = None) -> str:
    """The code that runs a test cell. The id is a literal, so that no variable can change it.

    What the functions that ``handout`` gives complete may print is taken as the test's own words.
    """
    cells = [cell for cell in handout.cells if cell.cell_type == "code"] if handout else []
    given = sorted(name for cell in cells for name in _helpers(cell.source))
    return (
        f"STUDENT_ID = {student_id!r}\n"
        "from simcmp.homework.running import watching as _watching\n"
        f"_watching.run({source!r}, {given!r})"
    )


@functools.cache
def _helpers(source: str) -> tuple[str, ...]:
    return tuple(own_code.helpers(ast.Module(code.statements(source), [])))


def report_in(cell: NotebookNode) -> Report | None:
    """The report of a test that ran to its end."""
    for output in reversed(cell.outputs):
        if isinstance(found := output.get("data", {}).get(MIME), dict):
            return Report(**found)
    return None


def is_full(score: float | None, item: Item) -> bool:
    """Whether a score is all of a test's points, as 0.1 + 0.1 + 0.1 is all of 0.3."""
    return score is not None and item.weight > 0 and math.isclose(score, item.weight, rel_tol=1e-6)


def read_own_test(item: Item, cell: NotebookNode) -> Outcome:
    """Score a test that has run. It is passed only if it reports what it did of the solution."""
    error, report = error_in(cell), report_in(cell)
    if (error and error.ename == "NotImplementedError") or (report and report.unanswered):
        return Outcome("unanswered")
    if item.kind == "unreadable" or not (error or report):
        seen = f"{error.ename}: {error.evalue}" if error else report and _seen(report)
        return Outcome("unfinished", _FOR_A_PERSON, answer=clean(seen or ""))
    if error or not report:  # The error's own words could give the hidden test away.
        return Outcome("wrong", f"A test failed with {clean(error and error.ename, 80)}.")
    doubt = Outcome("unfinished", _FOR_A_PERSON, answer=clean(_seen(report)))
    if item.kind == "partial-credit":
        if is_full(report.score, item):
            return doubt if report.failed else Outcome("right", points=item.points)
        if report.score is None or not 0 <= report.score < item.weight:
            return Outcome("unfinished", "The test did not end on a score.")
        share = round(report.score / item.weight * item.points, 9)
        return Outcome("wrong", "Some of the tests failed.", points=share)
    says = item.says or ""
    if report.examples not in says:
        return doubt
    if report.failed or (item.says is not None and STDERR in report.gist and STDERR not in says):
        return Outcome("wrong", "A test failed.")
    return Outcome("right", points=item.points) if report.gist == says else doubt


def _seen(report: Report) -> str:
    """What a marker needs to know of a test's run."""
    said = report.said.strip() and f"The test reported:\n{report.said.strip()}"
    return "\n".join(filter(None, [report.failed, said])) or "The test reported nothing."
