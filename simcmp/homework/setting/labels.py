"""Finding what earns points in a solved notebook, and giving its cells nbgrader's metadata."""

import ast
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution, is_task

from simcmp.exercises import Written
from simcmp.exercises.problems import pose
from simcmp.homework import code
from simcmp.homework.assignment import Item
from simcmp.homework.setting.stated_points import mentions_points, stated_points

_MARKER = re.compile(r"(?m)^.*\b(BEGIN|END) (SOLUTION|MARK SCHEME)\b.*\n?")


def asserts(cell: NotebookNode) -> bool:
    """Whether a cell asserts something as it runs, and not only in the functions it defines."""
    run = (s for s in code.statements(cell.source) if not isinstance(s, ast.FunctionDef))
    return cell.cell_type == "code" and any("assert" in ast.unparse(s) for s in run)


def _roles(cell: NotebookNode, above: Sequence[NotebookNode]) -> dict[str, Any]:
    """Work out nbgrader's metadata from a cell's markers. ``above`` is the rest of its question."""
    solution = "BEGIN SOLUTION" in cell.source
    test = "BEGIN HIDDEN TESTS" in cell.source
    if solution and test:
        raise ValueError(f"Put the solution and its hidden tests in separate cells:\n{cell.source}")
    if cell.cell_type == "code" and not (solution or test or code.CHECK.search(cell.source)):
        # A test with no hidden part is known by its points.
        test = bool(mentions_points(cell)) or (asserts(cell) and stated_points(cell) is not None)
    graded = test or (solution and cell.cell_type == "markdown")
    roles = {"solution": solution, "grade": graded, "task": False}
    roles["locked"] = not solution and not code.ID_LINE.search(cell.source)
    extra = {"points": _points(cell, above)} if graded else {}
    return {"schema_version": 3, "grade_id": cell.id, **roles, **extra}


def _points(cell: NotebookNode, above: Sequence[NotebookNode]) -> float:
    if (points := stated_points(cell)) is not None:
        return points
    for other in above:
        if (line := mentions_points(other)) and stated_points(other) != 1:
            raise ValueError(
                f'"{line}" stands above a graded cell that would be worth 1 point. Give that cell '
                f'its points on a line of its own, as "# points: 2":\n{cell.source}'
            )
    return 1.0


def label(notebook: NotebookNode) -> list[Item]:
    """Give nbgrader's metadata to the cells that lack it, and list what earns points."""
    items: list[Item] = []
    uses_metadata = any("nbgrader" in cell.metadata for cell in notebook.cells)
    for place, cell in enumerate(notebook.cells):
        inferred = "nbgrader" not in cell.metadata
        if inferred:
            above = takewhile(lambda c: not is_grade(c), notebook.cells[:place][:-3:-1])
            cell.metadata["nbgrader"] = _roles(cell, list(above))
            if uses_metadata:  # In a notebook made with nbgrader's toolbar, plain cells are free.
                cell.metadata.nbgrader.locked = False
        roles = cell.metadata.nbgrader
        if cell.cell_type == "code" and not is_solution(cell) and code.CHECK.search(cell.source):
            items += _book_items(cell)
        elif is_grade(cell) or is_task(cell):
            if not isinstance(roles.get("points"), int | float) or roles.points < 0:
                raise ValueError(f"This graded cell needs its points:\n{cell.source}")
            if not inferred and (line := mentions_points(cell)):
                _check_agrees(cell, line)
            problem = f"q{len(items) + 1}" if inferred else roles.get("grade_id") or cell.id
            if is_solution(cell) or is_task(cell):
                rubric = _MARKER.sub("", cell.source).strip()
                items.append(Item(problem, "", cell.id, roles.points, "written", rubric))
            else:
                items.append(Item(problem, "", cell.id, roles.points, "automatic"))
    names = [item.name for item in items]
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise ValueError(f"The notebook grades {repeated[0]} twice. Give each test its own id.")
    if not sum(item.points for item in items):
        raise ValueError(
            "Nothing in the notebook earns points. Put tests between ### BEGIN HIDDEN TESTS and "
            "### END HIDDEN TESTS, or mark the graded cells with nbgrader's toolbar."
        )
    return items


def _check_agrees(cell: NotebookNode, line: str) -> None:
    try:
        stated = stated_points(cell)
    except ValueError:
        return  # The parts' points, perhaps. The toolbar's are beyond doubt.
    if stated != (points := cell.metadata.nbgrader.points):
        raise ValueError(
            f'A cell says "{line}", but its nbgrader metadata gives it {points:g}. Make them agree.'
        )


def _book_items(cell: NotebookNode) -> list[Item]:
    items = []
    for statement in code.statements(cell.source):
        if call := code.CHECK.match(ast.unparse(statement)):
            asked = pose(call[1])[1]
            for name in (str(k.arg) for k in ast.walk(statement) if isinstance(k, ast.keyword)):
                if name not in asked:
                    raise ValueError(f"Problem {call[1]} asks for {', '.join(asked)}; got {name}.")
                answer = asked[name]
                if isinstance(answer, Written):
                    items.append(
                        Item(call[1], name, cell.id, answer.points, "written", answer.value)
                    )
                else:
                    items.append(Item(call[1], name, cell.id, answer.points, "automatic"))
    return items
