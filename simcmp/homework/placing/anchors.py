"""Finding the handout's cells in a submission, whatever has happened to their metadata."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from simcmp.homework import code
from simcmp.homework.placing.names import holds_no_answer


def _first_line(cell: NotebookNode) -> str:
    return cell.source.strip().partition("\n")[0]


def _label(cell: NotebookNode) -> str:
    return line if (line := _first_line(cell)).startswith("# Your answer to ") else ""


def is_id_cell(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(code.ID_LINE.search(cell.source))


# From the surest sign to the least sure. A cell's copy has its grade_id, but not its id.
_SIGNS: list[Callable[[NotebookNode], object]] = [
    lambda cell: cell.id,
    lambda cell: cell.metadata.get("nbgrader", {}).get("grade_id"),
    _label,
    lambda cell: " ".join(cell.source.split()),
    is_id_cell,
    lambda cell: code.CHECK.findall(cell.source),
    _first_line,
]


def find_anchors(
    handout: Sequence[NotebookNode], submitted: Sequence[NotebookNode]
) -> dict[int, int]:
    """Map positions in the submission to positions in the handout, one to one."""
    anchors: dict[int, int] = {}
    for sign in _SIGNS:
        signs = [sign(cell) for cell in handout]
        free = set(range(len(handout))) - set(anchors.values())
        last = -1
        for position, cell in enumerate(submitted):
            if position not in anchors and (mine := sign(cell)):
                same = [place for place, other in enumerate(signs) if other == mine]
                if len(same) > 1:  # Stubs look alike, and only their place tells them apart.
                    same = [place for place in same if place == last + 1]
                if same and same[0] in free:
                    anchors[position] = same[0]
                    free.remove(same[0])
            last = anchors.get(position, last)
    return anchors


def fill_gaps(
    anchors: dict[int, int], handout: Sequence[NotebookNode], submitted: Sequence[NotebookNode]
) -> None:
    """Take an unknown cell for an answer's if it stands just where that one is missing."""
    found = [(-1, -1), *sorted(anchors.items()), (len(submitted), len(handout))]
    taken = set(anchors.values())
    for (first, start), (last, end) in pairwise(found):
        for kind in "code", "markdown":
            theirs = [p for p in range(first + 1, last) if _may_answer(submitted[p], kind)]
            ours = [p for p in range(start + 1, end) if handout[p].cell_type == kind]
            if len(theirs) == len(ours):
                for position, place in zip(theirs, ours, strict=True):
                    if is_solution(handout[place]) and place not in taken:
                        anchors[position] = place
                        taken.add(place)


def _may_answer(cell: NotebookNode, kind: str) -> bool:
    body = code.statements(cell.source) if kind == "code" else []
    return cell.cell_type == kind and not (body and all(map(holds_no_answer, body)))
