"""Moodle: an assignment's grading worksheet, and the export of the whole gradebook."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from simcmp.homework.files import figure
from simcmp.homework.students import Owners, Roster, Student, bare_id, id_key
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import cells, moodle_files
from simcmp.homework.systems.system import Claim, Column, Entry, Result, Rows, System


class Moodle(System):
    title = "Moodle"

    def claims(self, owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
        labels = ((file, cells.label_in(file.path, moodle_files.FILE)) for file in files)
        return {file: moodle_files.claim(owners, label) for file, label in labels if label}

    def separator(self, roster: Roster) -> str:
        return roster.separator if roster.separator in ";\t" else ","

    def feedback(self, roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
        return moodle_files.feedback(roster, results)

    def warnings(
        self, roster: Roster, column: Column, results: Mapping[Student, Result]
    ) -> list[str]:
        return moodle_files.warnings(roster, results)


class MoodleWorksheet(Moodle):
    kind = "moodle-worksheet"
    ids = "idnumber", "username", "emailaddress", "identifier"

    def recognises(self, names: Sequence[str]) -> bool:
        return {"identifier", "grade"} <= {*names}

    def student(self, cells: Mapping[str, str], plain: Student) -> Student:
        grouped = not re.match("Not a member of any|Member of more than one", plain.group)
        return replace(
            plain,
            number=re.sub(r"\D", "", bare_id(cells["identifier"])),
            group=plain.group if grouped else "",
            anonymous=plain.aliases == {id_key(bare_id(cells["identifier"]))},
        )

    def columns(self, roster: Roster) -> list[Column]:
        maxima = (cells.number(roster.cell(student, "maximumgrade")) for student in roster.places)
        return [Column("", roster.names.index("grade"), next(filter(None, maxima), 0))]

    def comments(self, roster: Roster, column: Column) -> int | None:
        name = "feedbackcomments"
        return roster.names.index(name) if name in roster.names else None

    def held(self, roster: Roster, student: Student, column: Column) -> str:
        cell = roster.cell(student, "grade")
        return cell if cell in _scale(roster) else super().held(roster, student, column)

    def grade(self, roster: Roster, student: Student, points: float, share: float) -> str:
        """The importer skips a grade that is over the maximum, or is not on the scale."""
        if scale := _scale(roster):
            return scale[math.floor(min(share, 1) * (len(scale) - 1) + 0.5 + 1e-9)]
        return figure(min(points, self.columns(roster)[0].out_of or points))

    def carries(self, grade: str) -> bool:
        return True  # The importer passes over an empty grade.

    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        # The importer skips a grade that has changed since this time, as our own first import
        # changes it. The time is read in the server's zone, which is at most 14 hours ahead.
        later = datetime.now(UTC).replace(minute=0) + timedelta(hours=15)
        stamp = f"{later:%A}, {later.day} {later:%B %Y}, {later.hour % 12 or 12}:{later:%M %p}"
        comments, rows = self.comments(roster, column), [list(map(cells.as_label, roster.rows[0]))]
        for student, entry in entries.items():
            row = list(map(cells.as_label, roster.row(student)))
            grade = entry.grade if _scale(roster) else cells.with_decimals(".", entry.grade)
            row[roster.names.index("grade")] = grade
            if comments is not None:
                row[comments] = cells.as_comment(entry.comment)
            if entry.corrects and "lastmodifiedgrade" in roster.names:
                row[roster.names.index("lastmodifiedgrade")] = stamp
            rows.append(row)
        return rows

    def warnings(
        self, roster: Roster, column: Column, results: Mapping[Student, Result]
    ) -> list[str]:
        found = super().warnings(roster, column, results)
        scored = (student for student, result in results.items() if result.score is not None)
        if locked := [s.id for s in scored if roster.cell(s, "gradecanbechanged") == "No"]:
            found.append(
                f"Moodle will skip the grades of {cells.listed(locked)}, which are locked or "
                "overridden in its gradebook. Free them there first."
            )
        if scale := _scale(roster):
            found.append(
                f"Each score gets the nearest step of Moodle's scale, from {scale[0]} for no "
                f"points to {scale[-1]} for all of them."
            )
        if "lastmodifiedgrade" not in roster.names:
            found.append(
                'Moodle refuses a worksheet that lacks the column "Last modified (grade)". '
                "Download it again, and regrade."
            )
        return found


class MoodleGradebook(Moodle):
    kind = "moodle-gradebook"
    ids = "idnumber", "username", "emailaddress"

    def recognises(self, names: Sequence[str]) -> bool:
        return "lastdownloadedfromthiscourse" in names

    def columns(self, roster: Roster) -> list[Column]:
        found = []
        for place, cell in enumerate(cells.titles(roster)):
            title = re.sub(r"(?i)^Assignment: | \((Real|Percentage|Letter|Feedback)\)$", "", cell)
            other = re.search(r"(?i) \((Percentage|Letter|Feedback)\)$", cell)
            fault = "it does not hold points. Export with the display type Real" if other else ""
            found.append(Column(title, place, fault=fault))
        return found

    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        """An empty cell or a dash would erase a grade, so only students with one have a row."""
        kept = {"firstname", "lastname", "surname", "lastdownloadedfromthiscourse", *self.ids}
        places = [p for p, name in enumerate(roster.names) if name in kept or p == column.place]
        rows = [[cells.as_label(roster.rows[0][place]) for place in places]]
        rows[0] += [cells.as_label(column.title)] * (column.place is None)
        for student, entry in entries.items():
            row = dict(enumerate(map(cells.as_label, roster.row(student))))
            for name in {*self.ids}.intersection(roster.names):
                row[roster.names.index(name)] = cells.id_cells(roster, student, [name])[0]
            grade = cells.with_decimals(".", entry.grade)
            rows.append([grade if place == column.place else row[place] for place in places])
            rows[-1] += [grade] * (column.place is None)
        return rows


def _scale(roster: Roster) -> list[str]:
    """The labels of the assignment's scale, from the lowest."""
    labels = roster.cell(roster.students[0], "scale").splitlines()
    return [label.strip() for label in labels if label.strip()]
