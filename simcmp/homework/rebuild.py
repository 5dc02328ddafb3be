"""A submission, rebuilt from the assignment's cells and the student's own.

Nothing else of the submitted file is kept: not its tests, its id, its outputs or its metadata.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field

from nbformat import NotebookNode

from simcmp.homework import code
from simcmp.homework.assignment import Assignment
from simcmp.homework.pictures import pasted
from simcmp.homework.placing.anchors import fill_gaps, find_anchors, is_id_cell
from simcmp.homework.placing.audit import Audit
from simcmp.homework.placing.contributions import read_pieces
from simcmp.homework.placing.foreign import recognise, without_furniture
from simcmp.homework.placing.layout import Layout
from simcmp.homework.placing.schedule import Schedule
from simcmp.homework.placing.steps import Step, Steps
from simcmp.homework.placing.written import words_for

_GENERAL = {"student-id", "colab", "opening", "setup", "closing", "summary"}


@dataclass
class Rebuilt:
    """``foreign`` says what other notebook this is, if it is one."""

    steps: list[Step]
    audit: Audit
    foreign: str = ""
    pictures: dict[str, list[str]] = field(default_factory=dict)

    @property
    def texts(self) -> dict[str, str]:
        """What the student wrote that could answer each written item, read without running it."""
        items = (item for item in self.audit.layout.items if item.kind == "written")
        return {item.name: words_for(item, self.audit) for item in items}

    def digest(self) -> str:
        """Covers all that a run's result depends on, and not when the cells were last run."""
        audit = self.audit
        work = [[p.cell.text, p.part, p.cell.place, p.cell.inside] for p in audit.work]
        moved = [sorted(p.code for p in account.moved) for account in audit.accounts.values()]
        sources = [step.source for step in self.steps]
        content = json.dumps([sources, work, moved, self.foreign, self.pictures])
        return hashlib.sha256(content.encode()).hexdigest()


def rebuild(assignment: Assignment, submitted: Sequence[NotebookNode], student_id: str) -> Rebuilt:
    """Lay out what to run for a student. A ValueError says that it has none of the problems."""
    assignment = assignment.as_held(submitted)
    handout, layout = assignment.handout.cells, Layout(assignment)
    anchors = find_anchors(handout, submitted)
    foreign = recognise(assignment, submitted, anchors)
    checked = {problem for cell in submitted for problem in code.CHECK.findall(cell.source)}
    found = [p for p in anchors.values() if handout[p].id not in _GENERAL]
    if all(is_id_cell(handout[p]) for p in found) and checked.isdisjoint(assignment.problems):
        what = f"{foreign.words}, " if foreign.words else ""
        raise ValueError(f"it is {what}not the handout of {assignment.name}")
    if foreign.numbers:
        submitted = without_furniture(assignment, submitted)
        anchors = find_anchors(handout, submitted)
    fill_gaps(anchors, handout, submitted)
    pieces = read_pieces(layout, submitted, anchors, student_id)
    steps = Steps(assignment, layout, student_id, foreign.numbers)
    audit = Audit(Schedule(layout, pieces, steps), foreign.words)
    return Rebuilt(steps.all, audit, foreign.words, pasted(audit, submitted))
