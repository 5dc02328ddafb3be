"""The class's copy of a solved notebook."""

import copy
import re
from collections.abc import Sequence

from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearMarkScheme, ClearSolutions, LockCells
from nbgrader.utils import is_solution

from simcmp.exercises import cells
from simcmp.exercises.problems import pose
from simcmp.homework import code
from simcmp.homework.assignment import Item
from simcmp.homework.setting.points import worth
from simcmp.homework.setting.stated_points import without_points

UNSEEN = "is tested after you hand in."


def make_handout(solved: NotebookNode, items: Sequence[Item], checks: bool) -> NotebookNode:
    """Take out the solutions and the hidden tests, and show any points that were chosen."""
    handout = copy.deepcopy(solved)
    checked = {item.cell: item for item in items}
    try:
        for position, cell in enumerate(handout.cells):
            later = (checked[c.id] for c in handout.cells[position:] if c.id in checked)
            item = next(later, None)
            if is_solution(cell) and cell.cell_type == "code" and item and item.answer:
                cell.source = cells.blank(cell.source, pose(item.problem)[1])
            else:
                ClearSolutions().preprocess_cell(cell, {"language": "python"}, position)
        for step in ClearHiddenTests(), ClearMarkScheme(), LockCells():
            step.preprocess(handout, {})
    except RuntimeError as error:
        raise ValueError(f"The notebook's markers are out of order: {error}.") from None
    for cell in handout.cells:
        item = checked.get(cell.id)
        if item and item.is_own_test and not (checks and code.statements(cell.source)):
            cell.source = f"# {item.problem} {UNSEEN}"
        if code.ID_LINE.search(cell.source):
            cell.metadata.pop("editable", None)
    if any(item.declared is not None for item in items):
        _show_points(handout, items)
    return handout


def _show_points(handout: NotebookNode, items: Sequence[Item]) -> None:
    """Under a book problem's heading, and at the top of the cell of any other item."""
    by_id = {cell.id: cell for cell in handout.cells}
    for problem in dict.fromkeys(item.problem for item in items):
        answers = [item for item in items if item.problem == problem]
        line = worth(sum(item.points for item in answers))
        if len(answers) > 1:
            line += ": " + ", ".join(f"{item.points:g} for `{item.answer}`" for item in answers)
        cell, heading = by_id[answers[0].cell], re.compile(rf"(?m)^## {re.escape(problem)} .*$")
        headed = (c for c in handout.cells if c.cell_type != "code" and heading.search(c.source))
        if answers[0].answer and (head := next(headed, None)):
            head.source = heading.sub(rf"\g<0>\n\n*{line}.*", head.source, count=1)
        elif cell.cell_type == "code":
            cell.source = f"# {line}\n{without_points(cell)}"
        else:
            cell.source = f"*{line}*\n\n{without_points(cell).strip()}"
        if not answers[0].answer:
            cell.metadata.nbgrader.points = answers[0].points
