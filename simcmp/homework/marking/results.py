"""The scores as they leave the folder: grades.csv, and what goes to the course system."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from simcmp.homework.assignment import Assignment
from simcmp.homework.files import figure
from simcmp.homework.gradebook import Result
from simcmp.homework.records import Record


def table(assignment: Assignment, records: Sequence[Record], penalties: bool) -> list[list[str]]:
    """The adjustments follow the problems' columns, in a class that has any."""
    adjusted = penalties or any(
        r.group or r.adjustment.bonus or r.adjustment.extension for r in records
    )
    rows = [["student_id", "name", "score", "max_score", "status", *assignment.problems]]
    rows[0] += ["earned", "extension", "days_late", "late_penalty", "bonus", "group"] * adjusted
    for record in records:
        score, out_of = figure(record.score(assignment)), figure(assignment.max_score)
        parts = (figure(record.total(items)) for items in assignment.problems.values())
        rows.append([record.student.id, record.student.name, score, out_of, record.status, *parts])
        if adjusted:
            amounts = record.days_late, record.penalty(assignment), record.adjustment.bonus
            rows[-1] += [figure(record.total(assignment.items)), _extension(record)]
            rows[-1] += [figure(amount or None) for amount in amounts]
            rows[-1].append(" + ".join(student.id for student in record.group))
    return rows


def _extension(record: Record) -> str:
    if not (extension := record.adjustment.extension):
        return ""
    if isinstance(extension, int | float):
        return f"{extension:g} day{'s' * (extension != 1)}"
    return f"to {extension:%Y-%m-%d %H:%M}"


def adjustments_in_words(assignment: Assignment, record: Record) -> list[str]:
    """How a student's score comes from the points that the work earned."""
    said = []
    if record.group:
        said.append(f"Group work by {'; '.join(s.name or s.id for s in record.group)}.")
    if extension := _extension(record):
        said.append(f"Extension: {extension}.")
    earned, penalty = record.total(assignment.items), record.penalty(assignment)
    if earned is not None and (penalty or record.adjustment.bonus):
        said.append(f"Points earned: {figure(earned)}.")
        if penalty:
            said.append(f"Penalty for being {record.flags['late']} late: {figure(penalty)}.")
        if bonus := record.adjustment.bonus:
            said.append(f"{'Bonus' if bonus > 0 else 'Deduction'}: {figure(abs(bonus))}.")
    return said


def result(assignment: Assignment, record: Record, page: bytes) -> Result:
    comment = []
    if (score := record.score(assignment)) is not None:
        comment.append(f"Score: {figure(score)} of {figure(assignment.max_score)}.")
        comment += adjustments_in_words(assignment, record)
        comment += [f"On {name}: {text}" for name, text in record.comments.items()]
    file = PurePosixPath(record.file) if record.file else None
    return Result(score=score, comment=" ".join(" ".join(comment).split()), page=page, file=file)


def reminders(assignment: Assignment, records: Sequence[Record], exported: bool) -> list[str]:
    """What stands between these results and the gradebook, or may surprise the instructor."""
    notes = []
    for name in "marks", "adjustments":
        if (assignment.folder / f"{name}.xlsx").exists():
            how = "Merge it" if name == "marks" else f"Save it as {name}.csv"
            notes.append(f"{name}.xlsx is not read. {how}, or its {name} do not count.")
    if inherited := sum(bool(record.run and not record.rebuilt) for record in records):
        notes.append(
            f"{inherited} of the results are from before the folder kept its files. They stand, "
            "but cannot be checked again, on another id or by a mended test, unless you name "
            "the download that held them."
        )
    scored = [record for record in records if record.score(assignment) is not None]
    for record in records:
        if record.adjustment.bonus and record.score(assignment) is None:
            notes.append(f"{record.student.id} has a bonus, but no score to add it to.")
    stop = "Do not import lms_import.csv yet" if exported else "The scores are not final"
    if waiting := sum(bool(record.waiting) for record in scored):
        notes.append(
            f"{stop}: marks are missing from {waiting} of {'its scores' if exported else 'them'}."
        )
    if unknown := sum("late-unknown" in record.flags for record in scored):
        notes.append(f"{stop}: adjustments.csv must give days_late for {unknown} of the students.")
    return notes
