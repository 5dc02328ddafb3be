"""What running a submission showed, item by item."""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from simcmp.homework.assignment import Item
from simcmp.homework.running.hidden import MIME

LONGEST_TEXT = 20_000  # A spreadsheet's cell holds 32,767 characters.
INLINE_PICTURE = re.compile(r"data:image/[\w+]+;base64,([A-Za-z0-9+/=]+)")


@dataclass(frozen=True)
class Outcome:
    """``state`` is right, wrong, unanswered, written, or unfinished if a limit cut it short.

    ``unplaced`` is work that may bear on an item that scored short, and which a person must see.
    """

    state: str
    message: str = ""
    detail: str = ""
    answer: str = ""
    points: float = 0
    unplaced: str = ""


@dataclass
class Run:
    """``troubles`` gives the problems that met each limit, and ``errors`` what cells raised.

    ``figures`` gives what each problem's code drew, and what was pasted under it, in base 64.
    """

    outcomes: dict[str, Outcome] = field(default_factory=dict)
    troubles: dict[str, list[str]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    figures: dict[str, list[str]] = field(default_factory=dict)

    def note_trouble(self, trouble: str, problem: str) -> None:
        if problem not in self.troubles.setdefault(trouble, []):
            self.troubles[trouble].append(problem)


def clean(text: object, length: int = LONGEST_TEXT) -> str:
    """Make a student's text safe to store."""
    text = re.sub(r"[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "", str(text))
    text = INLINE_PICTURE.sub("a picture", text)
    return text if len(text) <= length else f"{text[:length]} [cut short]"


def error_in(cell: NotebookNode) -> NotebookNode | None:
    return next((output for output in cell.outputs if output.output_type == "error"), None)


def read_verdict(item: Item, cell: NotebookNode) -> Outcome | None:
    """Score the test of a book's answer. None if it sent no verdict."""
    error = error_in(cell)
    if error:
        return Outcome("unfinished", f"Checking this answer raised {clean(error.ename, 80)}.")
    for output in cell.outputs:
        match output.get("data", {}).get(MIME):
            case [
                "right" | "wrong" | "unanswered" | "written" as state,
                message,
                detail,
                shown,
            ]:
                points = item.points if state == "right" else 0
                return Outcome(state, clean(message), clean(detail, 600), clean(shown), points)
    return None


def changes_in(cell: NotebookNode) -> dict[str, list[str]]:
    """The givens that were found to have changed, by the point in the notebook."""
    for output in cell.outputs:
        match output.get("data", {}).get(MIME):
            case ["changed", str(point), list(names)]:
                return {point: list(map(str, names))}
    return {}


def holders_in(cell: NotebookNode) -> set[str]:
    """The student's other variables and expressions that would have passed a test."""
    for output in cell.outputs:
        match output.get("data", {}).get(MIME):
            case ["holders", list(holders)]:
                return set(map(str, holders))
    return set()


def figures_in(cell: NotebookNode) -> list[str]:
    return [png for output in cell.outputs if (png := output.get("data", {}).get("image/png"))]
