"""Putting a mended notebook in place of an assignment's, if it fits the handouts given out."""

import ast
import copy
import itertools
from dataclasses import replace
from pathlib import Path

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from simcmp.exercises import cells
from simcmp.homework import code, source
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.setting.handout import make_handout
from simcmp.homework.setting.labels import label

_MISFIT = "The mended notebook no longer fits the handouts given out: "


def _options(assignment: Assignment) -> tuple[bool, bool]:
    """Whether the book's problems were set with checks, and with hints."""
    calls = [c.source for c in assignment.source.cells if "ex = Exercises(" in c.source]
    return not any("checks=False" in c for c in calls), any("hints=True" in c for c in calls)


def with_notebook(assignment: Assignment, path: Path) -> Assignment:
    """Take up a mended copy of the notebook that was set, or of the key."""
    return _fit(assignment, source.from_file(assignment.name, path, *_options(assignment)))


def with_book(assignment: Assignment) -> Assignment:
    """Take up the book's present wording and solutions."""
    items, old = assignment.every_item, {cell.id: cell for cell in assignment.source.cells}
    if "how-to" in old or not all(item.answer for item in items):
        raise ValueError(f"{assignment.name} was set from a notebook. Mend that, with --notebook.")
    problems = list(dict.fromkeys(item.problem for item in items))
    solved = source.from_book(assignment.name, problems, *_options(assignment))
    for cell in solved.cells:
        if cell.id in ("student-id", "setup") and cell.id in old:
            cell.source = old[cell.id].source
    return _fit(assignment, solved)


def _fit(assignment: Assignment, solved: NotebookNode) -> Assignment:
    old = assignment.source.cells
    new = [cell for cell in solved.cells if cell.id != "colab"]
    for place, cell in enumerate(old):
        if cell.id == "colab":
            new.insert(place, copy.deepcopy(cell))
    _align(old, new)
    if all(cell.metadata.nbgrader.get("grade_id") == cell.id for cell in old):
        for cell in new:  # A copy of the key has our labels, which know nothing of its edits.
            cell.metadata.pop("nbgrader", None)
    solved = cells.notebook(new)
    items = _carry_over(assignment.every_item, label(solved))
    tests = {item.cell for item in items if item.is_own_test}
    handout = make_handout(solved, items, checks=True)
    pairs = zip(assignment.handout.cells, handout.cells, strict=True)
    for number, (held, cell) in enumerate(pairs, 1):
        changed = cell.cell_type == "code" and _code(held) != _code(cell)
        if is_solution(held) != is_solution(cell) or (changed and cell.id not in tests):
            raise ValueError(
                f"{_MISFIT}cell {number} gives students other code, or asks for something else. "
                "Only solutions, tests and wording can change, so put new code in a hidden test. "
                f"Students hold:\n{held.source}"
            )
    return replace(
        assignment,
        source=solved,
        items=[item for item in items if item.name not in assignment.dropped],
        dropped={item.name: item for item in items if item.name in assignment.dropped},
    )


def _code(cell: NotebookNode) -> list[str]:
    """A cell's code without its comments, layout and docstrings."""
    tree = ast.Module(code.statements(cell.source), [])
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    return [ast.unparse(statement) for statement in tree.body]


def _align(old: list[NotebookNode], new: list[NotebookNode]) -> None:
    """Give the new cells the old ones' ids. They are matched by place, as ids may be made anew."""
    if len(old) != len(new):
        raise ValueError(
            f"{_MISFIT}it has {len(new)} cells, and they have {len(old)}. Add or remove none; "
            "to leave a problem out, use --drop."
        )
    ids = {cell.id for cell in old}
    for number, (before, cell) in enumerate(zip(old, new, strict=True), 1):
        if cell.cell_type != before.cell_type or (cell.id in ids and cell.id != before.id):
            raise ValueError(f"{_MISFIT}cell {number} has moved, or is of another type.")
        cell.id = before.id


def _carry_over(old: list[Item], new: list[Item]) -> list[Item]:
    """The new items, under the names and with any points and credit that the old ones had."""
    known = {(item.cell, item.answer, item.kind == "written"): item for item in old}
    taken = {item.name for item in old}
    spare = (name for number in itertools.count(1) if (name := f"q{number}") not in taken)
    items = []
    for item in new:
        if was := known.pop((item.cell, item.answer, item.kind == "written"), None):
            kept = replace(item, problem=was.problem, full_credit=was.full_credit)
            if was.declared is not None:
                kept = replace(kept, points=was.points, declared=item.points)
            items.append(kept)
        else:  # A cell that the students hold has become a test.
            items.append(item if item.answer else replace(item, problem=next(spare)))
    if known:
        lost = ", ".join(item.name for item in known.values())
        raise ValueError(f"{_MISFIT}it does not grade {lost}. To leave that out, use --drop.")
    return items
