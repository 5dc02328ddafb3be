"""Telling that a submission is some other notebook than the handout."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from simcmp.exercises import cells
from simcmp.homework import code
from simcmp.homework.assignment import Assignment

_SET_UP = re.compile(r"(?m)^ex = Exercises\((.*?)\)", re.DOTALL)
_NAME = re.compile(r"""assignment *= *(["'])(.*?)\1""")
# How the cells begin that another of the book's notebooks has, and a handout has not.
_FURNITURE = re.compile(
    r"# (@title )?Set-up: checks that simcmp|# Exercises \d+:|assert not ex\.outstanding|"
    + r"(# .*\n\n)?"
    + re.escape(cells.HOW_TO[:40])
)


@dataclass(frozen=True)
class Foreign:
    """``numbers`` is the id and the assignment's name from which its givens were drawn."""

    words: str = ""
    numbers: tuple[str, ...] = ()


def recognise(
    assignment: Assignment, submitted: Sequence[NotebookNode], anchors: dict[int, int]
) -> Foreign:
    """One of the book's notebooks is known by its set-up, and an instructor's by its text."""
    sources = [cell.source for cell in submitted if cell.cell_type == "code"]
    calls = [call for source in sources for call in _SET_UP.findall(source)]
    if calls and not any(calls[-1] in cell.source for cell in assignment.handout.cells):
        name = found[2] if (found := _NAME.search(calls[-1])) else ""
        if name != assignment.name:
            words = f"the handout of {name[:60]}" if name else "the book's practice notebook"
            return Foreign(words, (next(filter(None, map(code.typed_id, sources)), ""), name))
    if calls:
        return Foreign()
    # A notebook that was made from this one keeps its cells' ids, and has other text in them.
    handout = assignment.handout.cells
    pairs = [(handout[place], submitted[position]) for position, place in anchors.items()]
    same = [
        any(line.strip() in theirs.source for line in ours.source.splitlines() if line.strip())
        for ours, theirs in pairs
        if ours.metadata.get("nbgrader", {}).get("locked") or ours.cell_type == "markdown"
        if not ours.metadata.get("nbgrader", {}).get("solution") and ours.source.strip()
    ]
    differs = same.count(False) >= max(2, len(same) / 2)
    return Foreign("another notebook, with other questions" if differs else "")


def without_furniture(
    assignment: Assignment, submitted: Sequence[NotebookNode]
) -> list[NotebookNode]:
    """Leave out another notebook's opening, and its cell that installs simcmp."""
    ours = {cell.source for cell in assignment.handout.cells}
    return [cell for cell in submitted if cell.source in ours or not _FURNITURE.match(cell.source)]
