"""An assignment's folder, and what is stored in it."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Literal

import nbformat
from nbformat import NotebookNode

from simcmp.homework.files import replace_file

FORMAT = 2


@dataclass(frozen=True)
class Item:
    """One thing that earns points.

    ``cell`` is the id of the cell that checks it, or that holds it if a person marks it.
    ``answer`` is the variable that holds it in a problem from the book, and otherwise empty.
    ``full_credit`` gives the points to everybody who handed in. ``declared`` is what the book or
    the notebook made it worth, where ``points`` has been changed. ``says`` is what an instructor's
    test reports of the solution, and None until that has been tried.
    """

    problem: str
    answer: str
    cell: str
    points: float
    kind: Literal["automatic", "partial-credit", "unreadable", "written"]
    rubric: str = ""
    full_credit: bool = False
    declared: float | None = None
    says: str | None = None

    @property
    def name(self) -> str:
        return f"{self.problem} {self.answer}".strip()

    @property
    def weight(self) -> float:
        """The points before any change, on which a test for partial credit ends."""
        return self.points if self.declared is None else self.declared

    @property
    def is_own_test(self) -> bool:
        return not self.answer and self.kind != "written"


@dataclass(frozen=True)
class Assignment:
    """``name`` keys the students' numbers, and ``secret`` the inputs that try their functions.

    ``source`` is the solved notebook with its hidden tests, and ``handout`` the same cells without.
    ``items`` holds what counts, and ``dropped`` the rest by name. ``reissued`` holds each later
    wording of the handout.
    """

    folder: Path
    name: str
    secret: str
    items: list[Item]
    source: NotebookNode
    handout: NotebookNode
    dropped: dict[str, Item] = field(default_factory=dict)
    reissued: list[NotebookNode] = field(default_factory=list)

    @property
    def max_score(self) -> float:
        return round(sum(item.points for item in self.items), 9)

    @property
    def problems(self) -> dict[str, list[Item]]:
        grouped: dict[str, list[Item]] = {}
        for item in self.items:
            grouped.setdefault(item.problem, []).append(item)
        return grouped

    @property
    def files(self) -> list[Path]:
        """The data that the notebook reads."""
        return sorted(path for path in (self.folder / "files").glob("*") if path.is_file())

    @property
    def every_item(self) -> list[Item]:
        """The items with the dropped ones among them, in the notebook's order."""
        cells = {cell.id: (place, cell.source) for place, cell in enumerate(self.source.cells)}

        def place(item: Item) -> tuple[int, int]:
            position, text = cells[item.cell]
            return position, text.find(f" {item.answer}=")

        return sorted([*self.items, *self.dropped.values()], key=place)

    def as_held(self, submitted: Sequence[NotebookNode]) -> "Assignment":
        """The assignment as a student knew it: nothing dropped, and in their handout's wording."""
        texts = {cell.source for cell in submitted}
        handout = max(
            [self.handout, *self.reissued], key=lambda h: sum(c.source in texts for c in h.cells)
        )
        return replace(self, items=self.every_item, dropped={}, handout=handout, reissued=[])

    def save(self) -> None:
        """Store all that grading needs in one file, so that the notebooks may be moved."""
        stored = {
            "format": FORMAT,
            "name": self.name,
            "secret": self.secret,
            "items": [asdict(item) for item in self.items],
            "dropped": [asdict(item) for item in self.dropped.values()],
            "source": self.source,
            "handout": self.handout,
            "reissued": self.reissued,
        }
        replace_file(self.folder / "assignment.json", f"{json.dumps(stored, indent=1)}\n".encode())


def load(folder: Path) -> Assignment:
    path = folder / "assignment.json"
    if not path.is_file():
        raise ValueError(
            f"{folder} is not an assignment, since it has no assignment.json. "
            "Make one with: simcmp homework assign"
        )
    try:
        stored = json.loads(path.read_bytes())
        if (version := stored["format"]) == 1:
            stored |= {"dropped": [], "reissued": []}
        if version in (1, FORMAT):
            return Assignment(
                folder=folder,
                name=stored["name"],
                secret=stored["secret"],
                items=[Item(**item) for item in stored["items"]],
                source=nbformat.from_dict(stored["source"]),
                handout=nbformat.from_dict(stored["handout"]),
                dropped={i.name: i for i in (Item(**item) for item in stored["dropped"])},
                reissued=[nbformat.from_dict(handout) for handout in stored["reissued"]],
            )
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error!r}). Restore it from a copy.") from None
    raise ValueError(
        f"{path} has format {version}, and this simcmp reads up to {FORMAT}. Upgrade simcmp."
    )
