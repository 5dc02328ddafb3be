"""Each student's cells in the import: our score, or the grade that the instructor gave."""

import html
from collections.abc import Mapping

from simcmp.homework.exported import Exported, same_grade
from simcmp.homework.files import figure, heading
from simcmp.homework.students import Roster, Student
from simcmp.homework.systems import SYSTEMS
from simcmp.homework.systems.cells import as_key, listed, number
from simcmp.homework.systems.system import Column, Entry, Result


def decide(
    roster: Roster,
    column: Column,
    results: Mapping[Student, Result],
    whole: float,
    exported: Exported,
    overwrite: bool,
    notes: list[str],
) -> dict[Student, Entry]:
    """A grade or comment in the export that we did not put there is the instructor's, and stays."""
    system = SYSTEMS[roster.kind]
    comments = system.comments(roster, column)
    entries, kept, capped, in_points = {}, [], [], False
    shown = {student.id: system.held(roster, student, column) for student in roster.students}
    latest, used = exported.latest(roster, heading(column.title), shown)
    if any(latest[key] != cell for key, cell in shown.items()):
        notes.append("This export was used before a later one, whose grades count in its place.")
    elif used:
        notes.append(
            f"This export was used before. If you have changed a grade in {system.title} since, "
            "export again and regrade, or the import will undo that."
        )
    changed, orphaned = [], []
    for student in roster.students:
        result, held = results.get(student, Result(None)), latest[student.id]
        comment = "" if comments is None else roster.row(student)[comments]
        theirs = "" if exported.has_grade(student, held) else held
        if result.score is not None:
            share = max(result.score, 0) / whole if whole else 0
            points = share * (column.out_of or whole)
            grade = system.grade(roster, student, points, share)
            if overwrite or not theirs or same_grade(theirs, grade):
                in_points |= grade == figure(points)
                if column.out_of and grade != figure(points):
                    capped.append(student.id)
                if held and not same_grade(held, grade):
                    changed.append(f"{student.id} from {held} to {grade}")
                ours = ""
                if comments is not None and (not comment or exported.has_comment(student, comment)):
                    comment = ours = html.escape(result.comment, quote=False)
                corrects = overwrite or exported.has_others(student, grade, ours)
                entries[student] = Entry(grade, comment, corrects)
                exported.add(student, grade, ours)
                continue
            kept.append(f"{student.id} ({theirs}, not {grade})")
        elif theirs not in ("", "N/A") and number(theirs) is None:
            kept.append(f"{student.id} ({theirs})")
        elif not theirs and exported.has_others(student, "", ""):
            orphaned.append(student.id)
        if system.carries(as_key(theirs)):
            entries[student] = Entry(as_key(theirs), comment)
    if kept:
        notes.append(
            f"The export has grades that this folder did not give, and they are kept: "
            f"{', '.join(kept)}. --overwrite-grades puts the scores in their place."
        )
    if changed:  # A grade given by hand may happen to be one that we once exported.
        notes.append(f"The import changes the grades of {listed(changed)}.")
    if orphaned:
        notes.append(
            f"An earlier import file had grades for {listed(orphaned)}, who now have no score. "
            f"If {system.title} holds them, clear them there."
        )
    if capped:
        notes.append(f"{system.title} takes no grade over the maximum, which {listed(capped)} get.")
    if in_points and column.out_of != whole:
        out_of = column.out_of
        scaled = f"scaled to {out_of:g}" if out_of else "not scaled, since it gives no maximum"
        notes.append(f"In the LMS's file, the scores out of {whole:g} are {scaled}.")
    return entries
