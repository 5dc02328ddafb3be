"""An assignment's solved notebook, with nbgrader's metadata on every cell."""

import ast
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader.utils import is_grade, is_solution, is_task

from simcmp.exercises import Written, cells
from simcmp.exercises.notebooks import read_chapter
from simcmp.exercises.problems import pose
from simcmp.homework import code
from simcmp.homework.assignment import Item
from simcmp.homework.notebook_files import parse_notebook

HAND_IN = """\
When you have finished, restart the kernel, run all the cells, save the notebook, and hand in \
this `.ipynb` file. It will be run again from the top, on the numbers that belong to your id."""
_HELP = re.compile(r"\n\n" + re.escape(cells.HELP).replace(re.escape("{problem}"), r"[\d.]+"))
_MARKER = re.compile(r"(?m)^.*\b(BEGIN|END) (SOLUTION|MARK SCHEME)\b.*\n?")


def _arguments(name: str, problems: Sequence[str], checks: bool, hints: bool) -> str:
    text = f"problems={json.dumps(list(problems))}, assignment={name!r}"
    return text + ", checks=False" * (not checks) + ", hints=True" * hints


def _on_hints(problems: Sequence[str], hints: bool) -> str:
    """The paragraph that tells students of the hints, if they have any."""
    return f"\n\n{cells.HINTS.format(problem=problems[0])}" if hints else ""


def from_book(
    name: str, problems: Sequence[str], checks: bool, hints: bool = False
) -> NotebookNode:
    """Gather problems from the book's solutions."""
    chapters = {int(number.partition(".")[0]) for number in problems}
    sections = {s.number: s for chapter in chapters for s in read_chapter(chapter).sections}
    how_to = cells.HOW_TO.replace(
        "; left empty, it gives a practice set", ", so fill that in first"
    )
    if not checks:
        how_to += " In this assignment a check only notes that you have answered."
    return cells.notebook(
        [
            cells.code("student-id", cells.ID_CELL),
            cells.text("opening", f"# {name}\n\n{how_to}{_on_hints(problems, hints)}\n\n{HAND_IN}"),
            cells.setup(_arguments(name, problems, checks, hints)),
            *(cell for number in problems for cell in sections[number].solved),
            *cells.closing(),
        ]
    )


def from_file(name: str, path: Path, checks: bool, hints: bool = False) -> NotebookNode:
    """Read an instructor's notebook, which may be an edited copy of the book's solutions."""
    try:
        found = parse_notebook(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path} cannot be read: {error}.") from None
    problems = list(dict.fromkeys(n for cell in found for n in code.CHECK.findall(cell.source)))
    if hints and not problems:
        raise ValueError(f"--hints is for the book's problems, and {path} has none of them.")
    call = f"ex = Exercises(STUDENT_ID, {_arguments(name, problems, checks, hints)})"
    kept: list[NotebookNode] = []
    for position, cell in enumerate(c for c in found if c.id != "all-solved"):
        if not re.fullmatch(r"[\w-]{1,64}", cell.id, re.ASCII) or cell.id in (c.id for c in kept):
            cell.id = f"cell-{position}"
        cell.source = re.sub(r"(?m)^ex = Exercises\([^)]*\)", lambda _: call, cell.source)
        cell.source = _HELP.sub(lambda _: _on_hints(problems, hints), cell.source)
        cell.source = code.ID_LINE.sub('STUDENT_ID = ""', cell.source)
        kept.append(cell)
    return cells.notebook(kept)


def _roles(cell: NotebookNode) -> dict[str, Any]:
    """Work out nbgrader's metadata from a cell's markers."""
    solution = "BEGIN SOLUTION" in cell.source
    test = "BEGIN HIDDEN TESTS" in cell.source
    if solution and test:
        raise ValueError(f"Put the solution and its hidden tests in separate cells:\n{cell.source}")
    graded = test or (solution and cell.cell_type == "markdown")
    roles = {"solution": solution, "grade": graded, "task": False}
    roles["locked"] = not solution and not code.ID_LINE.search(cell.source)
    points = re.search(r"(?i)\bpoints: *(\d+(?:\.\d+)?)", cell.source)
    extra = {"points": float(points[1]) if points else 1.0} if graded else {}
    return {"schema_version": 3, "grade_id": cell.id, **roles, **extra}


def label(notebook: NotebookNode) -> list[Item]:
    """Give nbgrader's metadata to the cells that lack it, and list what earns points."""
    items: list[Item] = []
    uses_metadata = any("nbgrader" in cell.metadata for cell in notebook.cells)
    for cell in notebook.cells:
        inferred = "nbgrader" not in cell.metadata
        if inferred:
            cell.metadata["nbgrader"] = _roles(cell)
            if uses_metadata:  # In a notebook made with nbgrader's toolbar, plain cells are free.
                cell.metadata.nbgrader.locked = False
        roles = cell.metadata.nbgrader
        if cell.cell_type == "code" and not is_solution(cell) and code.CHECK.search(cell.source):
            items += _book_items(cell)
        elif is_grade(cell) or is_task(cell):
            if not isinstance(roles.get("points"), int | float) or roles.points < 0:
                raise ValueError(f"This graded cell needs its points:\n{cell.source}")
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
