"""An assignment's solved notebook, from the book or from an instructor's file."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from simcmp.exercises import cells
from simcmp.exercises.notebooks import read_chapter
from simcmp.homework import code
from simcmp.homework.notebook_files import parse_notebook

HAND_IN = """\
When you have finished, restart the kernel, run all the cells, save the notebook, and hand in \
this `.ipynb` file. It will be run again from the top, on the numbers that belong to your id."""
_HELP = re.compile(r"\n\n" + re.escape(cells.HELP).replace(re.escape("{problem}"), r"[\d.]+"))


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
        if cell.cell_type == "code":
            cell.execution_count = None
        kept.append(cell)
    return cells.notebook(kept)
