"""The tests in an instructor's own notebook: how they are run, and what they score."""

import math

from nbformat import NotebookNode, v4
from nbgrader.utils import determine_grade

from simcmp.homework.assignment import Item
from simcmp.homework.outcomes import Outcome, clean, error_in


def own_test_code(source: str, student_id: str, handout: NotebookNode | None = None) -> str:
    """The code that runs a test cell. The id is a literal, so that no variable can change it."""
    return f"STUDENT_ID = {student_id!r}\n{source}"


def last_value(cell: NotebookNode) -> float:
    """The number that a cell ends on, or NaN."""
    for output in cell.outputs:
        if output.output_type == "execute_result":
            text = output.data.get("text/plain", "")
            try:
                return float(text.partition("(")[2].rstrip(")") if text.startswith("np.") else text)
            except ValueError:
                break
    return math.nan


def read_own_test(item: Item, cell: NotebookNode) -> Outcome:
    """Score a test that has run."""
    error = error_in(cell)
    if error and error.ename == "NotImplementedError":
        return Outcome("unanswered")
    # nbgrader gets the errors alone, since it would take any last number for the score.
    graded = v4.new_code_cell(outputs=[error] if error else [])
    graded.metadata["nbgrader"] = {"grade": True, "points": item.points}
    points = determine_grade(graded)[0] or 0
    if error:  # The error's own words could give the hidden test away.
        return Outcome("wrong", f"A test failed with {clean(error.ename, 80)}.", points=points)
    if item.kind == "partial-credit":
        value = last_value(cell)
        if not 0 <= value <= item.points:
            return Outcome("unfinished", "The test did not end on a score.")
        if value < item.points:
            return Outcome("wrong", "Some of the tests failed.", points=value)
    return Outcome("right", points=points)
