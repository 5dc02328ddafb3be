"""One row of the gradebook: a student, their file, and how it fared."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.files import figure
from simcmp.homework.marking.adjustments import Adjustment
from simcmp.homework.marking.refs import NO_WORK, name_work, same_work
from simcmp.homework.outcomes import Run, clean
from simcmp.homework.owners import Claim
from simcmp.homework.rebuild import Rebuilt
from simcmp.homework.roster import Student

_FOUND = {"right": "Right.", "wrong": "Wrong.", "unanswered": "Not answered."}


@dataclass
class Record:
    """``flags`` maps each word of the status to its particulars. ``marks`` are the instructor's.

    ``advice`` adds to a flag what only the instructor should read. ``numbers`` is the id that the
    notebook is graded on, ``stored`` the folder's copy of it, and ``group`` all who share it.
    ``waiting`` has the flags of each item that waits for a person. A record with a run and
    nothing ``rebuilt`` is inherited.
    """

    student: Student
    flags: dict[str, str] = field(default_factory=dict)
    file: str = ""
    rebuilt: Rebuilt | None = None
    run: Run | None = None
    marks: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    advice: dict[str, str] = field(default_factory=dict)
    numbers: str = ""
    stored: str = ""
    group: tuple[Student, ...] = ()
    claim: Claim | None = None
    adjustment: Adjustment = field(default_factory=Adjustment)
    days_late: int = 0
    late_charge: float = 0
    waiting: dict[str, list[str]] = field(default_factory=dict)

    @property
    def members(self) -> tuple[Student, ...]:
        return self.group or (self.student,)

    def points(self, item: Item) -> float | None:
        """None while nobody has judged the item."""
        if item.full_credit and self.run:
            return item.points
        if item.name in self.marks:
            return self.marks[item.name]
        if self.run is None or self.run.outcomes[item.name].state in ("written", "unfinished"):
            return None
        return self.run.outcomes[item.name].points

    def total(self, items: Sequence[Item]) -> float | None:
        """The points so far. None, and not 0, if a limit or the wrong file may be to blame."""
        known = [points for item in items if (points := self.points(item)) is not None]
        cut_short = any(self.points(item) is None and item.kind != "written" for item in items)
        cut_short |= "wrong-notebook" in self.flags and not self.marks
        return round(sum(known), 9) if known and (sum(known) or not cut_short) else None

    def penalty(self, assignment: Assignment) -> float:
        """Lateness costs no more than the work earned."""
        return min(self.late_charge, self.total(assignment.items) or 0)

    def score(self, assignment: Assignment) -> float | None:
        """The final score, after any penalty and bonus."""
        if (earned := self.total(assignment.items)) is None:
            return None
        return max(earned - self.penalty(assignment) + self.adjustment.bonus, 0)

    @property
    def status(self) -> str:
        parts = (f"{flag} ({about})" if about else flag for flag, about in self.flags.items())
        return "; ".join(parts) or "graded"

    def note(self, flag: str, item: Item) -> None:
        """Say that an item waits for a person."""
        self.flags[flag] = ", ".join(filter(None, [self.flags.get(flag), item.name]))
        self.waiting.setdefault(item.name, []).append(flag)

    def note_run(self, run: Run, assignment: Assignment | None = None) -> None:
        """Given the assignment, say nothing of what it has dropped or gives to everybody."""
        self.run = run
        every = assignment.every_item if assignment else []
        judged = [item for item in assignment.items if not item.full_credit] if assignment else []
        idle = {item.name for item in every if item not in judged}
        idle_problems = {item.problem for item in every} - {item.problem for item in judged}
        errors = dict.fromkeys(error.partition(":")[0] for error in run.errors)
        for flag, where in (*run.troubles.items(), ("errors", errors)):
            if problems := [problem for problem in where if problem not in idle_problems]:
                self.flags[flag] = ", ".join(problems)
        if unplaced := [n for n, o in run.outcomes.items() if o.unplaced and n not in idle]:
            self.flags["unplaced-work"] = ", ".join(unplaced)
        elif all(outcome.state == "unanswered" for outcome in run.outcomes.values()):
            self.flags["blank"] = ""

    def waits(self, item: Item) -> list[str]:
        """The flags that an item has until it is marked."""
        if self.run is None:
            return []
        outcome = self.run.outcomes[item.name]
        unmarked = outcome.state in ("written", "unfinished")
        return ["unmarked"] * unmarked + ["unplaced-work"] * bool(outcome.unplaced)

    def to_mark(self, item: Item) -> str:
        """What a row of marks.csv shows of an item."""
        if self.run is None:
            return ""
        outcome = self.run.outcomes[item.name]
        text = outcome.answer or outcome.message
        if outcome.state in _FOUND:
            found = " ".join(filter(None, [_FOUND[outcome.state], outcome.message]))
            lines = [f"Answer: {outcome.answer}"] * bool(outcome.answer)
            lines.append(f"The check found: {found}")
            lines.append(f"Automatic points: {figure(outcome.points)} of {figure(item.points)}")
            text = "\n".join(lines)
        if outcome.unplaced:
            text = clean(f"{text}\n\nWork that was not placed:\n{outcome.unplaced}", 30_000)
        return text

    def code(self, item: Item) -> list[str]:
        """The student's cells that ran for an item's problem.

        One solution of an instructor's may have several tests, so each has the last cells to run.
        """
        cells: dict[str, list[str]] = {}
        problem = item.problem
        for step in self.rebuilt.steps if self.rebuilt else []:
            if step.item and step.item.name == item.name and item.is_own_test:
                return list(dict.fromkeys(cells.get(problem, [])))
            if work := [piece.cell.text for piece in step.pieces if piece.role == "work"]:
                problem = step.problem
                cells.setdefault(problem, []).extend(work)
        return list(dict.fromkeys(cells.get(item.problem, [])))

    def work(self, item: Item) -> str:
        """A name for the work on an item, which changes when that work does."""
        if self.run is None:
            return NO_WORK
        inherited = "" if self.rebuilt else self.file
        return name_work(self.run.outcomes[item.name], self.code(item), inherited)

    def is_about(self, item: Item, work: str) -> bool:
        """Whether a ref names the present work, or the inherited result of a file of this name."""
        if (
            self.run
            and self.file
            and work == name_work(self.run.outcomes[item.name], file=self.file)
        ):
            return True
        return same_work(work, self.work(item))
