"""A submission, rebuilt from the assignment's cells and the student's own.

Nothing else of the submitted file is kept: not its tests, its id, its outputs or its metadata.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbgrader.utils import is_locked, is_solution

from simcmp.homework import code
from simcmp.homework.anchors import find_anchors, is_id_cell
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.own_tests import own_test_code


@dataclass(frozen=True)
class Step:
    """Code to run. It tests ``item``, if there is one; ``problem`` says whereabouts it stands."""

    source: str
    problem: str
    item: Item | None = None


@dataclass
class Rebuilt:
    """``texts`` holds what the student wrote at each written item, in case running loses it."""

    steps: list[Step] = field(default_factory=list)
    texts: dict[str, str] = field(default_factory=dict)
    foreign: str = ""

    def digest(self) -> str:
        content = json.dumps([[step.source for step in self.steps], self.texts])
        return hashlib.sha256(content.encode()).hexdigest()


def rebuild(assignment: Assignment, submitted: Sequence[NotebookNode], student_id: str) -> Rebuilt:
    """Lay out what to run for a student. A ValueError says that this is some other notebook."""
    handout = assignment.handout.cells
    anchors = find_anchors(handout, submitted)
    general = {"student-id", "colab", "setup", "closing", "summary"}
    if all(handout[p].id in general or is_id_cell(handout[p]) for p in anchors.values()):
        raise ValueError(f"it is not the handout of {assignment.name}")
    theirs = {place: submitted[position] for position, place in anchors.items()}
    added: dict[int, list[NotebookNode]] = {place: [] for place in (-1, *sorted(theirs))}
    known = {cell.source.strip() for cell in handout}
    place = -1
    for position, cell in enumerate(submitted):
        place = anchors.get(position, place)
        if position not in anchors and cell.source.strip() not in known:
            added[place].append(cell)

    builder = _Builder(assignment, student_id)
    starts = list(added)
    for start, end in zip(starts, [*starts[1:], len(handout)], strict=True):
        builder.add_stretch(start, end, theirs.get(start), added[start])
    return builder.rebuilt


class _Builder:
    def __init__(self, assignment: Assignment, student_id: str) -> None:
        self.assignment, self.student_id, self.rebuilt = assignment, student_id, Rebuilt()
        self.places = {cell.id: place for place, cell in enumerate(assignment.source.cells)}

    def add_stretch(
        self, start: int, end: int, theirs: NotebookNode | None, added: list[NotebookNode]
    ) -> None:
        """Add a recognised cell, the missing ones after it, the student's own, and then tests."""
        if theirs is not None:
            self._add_recognised(start, theirs)
        for place in range(start + 1, end):
            cell = self.assignment.handout.cells[place]
            if cell.cell_type == "code" and not self._tested_at(place):
                self._add_code(place, cell.source)
        own = [cell.source for cell in added if cell.cell_type == "code"]
        for source in own:
            self._add_code(start + 1, source)
        if own and start >= 0:  # An answer may stand below its check.
            rechecked = any(code.CHECK.search(source) for source in own)
            self._add_tests(start, again="always" if rechecked else "if unanswered")
        for place in range(start + 1, end):
            self._add_tests(place)
        for item in self.assignment.items:
            # A book problem's written answer stands one cell before its check.
            place = self.places[item.cell]
            holder = place - bool(item.answer)
            if item.kind == "written" and start <= place and holder <= end:
                lost = start < holder < end
                words = [c for c in added if lost or c.cell_type == "markdown"]
                if start == holder and theirs is not None and self._changed(start, theirs):
                    words.insert(0, theirs)
                parts = [self.rebuilt.texts.get(item.name, ""), *(cell.source for cell in words)]
                self.rebuilt.texts[item.name] = "\n\n".join(parts).strip()

    def _changed(self, place: int, theirs: NotebookNode) -> bool:
        return theirs.source.split() != self.assignment.handout.cells[place].source.split()

    def _tested_at(self, place: int) -> list[Item]:
        items = (item for item in self.assignment.items if self.places[item.cell] == place)
        return [item for item in items if item.answer or item.kind != "written"]

    def _add_recognised(self, place: int, theirs: NotebookNode) -> None:
        ours, tested = self.assignment.handout.cells[place], self._tested_at(place)
        edit = theirs.source if theirs.cell_type == "code" else ""
        if ours.cell_type != "code":
            self._add_code(place, edit if is_solution(ours) else "")
        elif tested:
            self._add_code(place, code.additions(edit, ours.source) if tested[0].answer else "")
            self._add_tests(place)
        elif is_locked(ours) or (is_id_cell(ours) and not is_solution(ours)):
            self._add_code(place, ours.source)
            self._add_code(place, code.additions(edit, ours.source))
        else:
            self._add_code(place, edit or ours.source)

    def _add_code(self, place: int, source: str) -> None:
        if source.strip() and source != "ex.summary()":
            later = (i for i in self.assignment.items if self.places[i.cell] >= place)
            problem = next(later, self.assignment.items[-1]).problem
            source = code.with_id(code.without_installs(source), self.student_id)
            self.rebuilt.steps.append(Step(source, problem))

    def _add_tests(self, place: int, again: str = "") -> None:
        """The id goes into each test as a literal, so that no variable can change it."""
        assignment = self.assignment
        for item in self._tested_at(place):
            if item.answer:
                key = item.problem, item.answer, self.student_id, assignment.name, assignment.secret
                test = f"from simcmp.homework import hidden as _hidden\n_hidden.test{(*key, again)}"
            elif again:
                continue
            else:
                test = own_test_code(assignment.source.cells[place].source, self.student_id)
            self.rebuilt.steps.append(Step(test, item.problem, item))
