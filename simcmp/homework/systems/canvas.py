"""Canvas: the export of its gradebook, and what its importer takes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from simcmp.homework.files import figure, heading
from simcmp.homework.students import Owners, Roster, Student, bare_id
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import canvas_files, cells
from simcmp.homework.systems.system import Claim, Column, Entry, Result, Rows, System

# The importer drops any column whose name has these words in it.
_TOTAL = re.compile(r"(Current|Final) (Score|Points|Grade)|Override (Score|Grade|Status)")
_IDS = {"id": "ID", "sisuserid": "SIS User ID", "sisloginid": "SIS Login ID"}


class Canvas(System):
    kind, title = "canvas", "Canvas"
    ids = "sisuserid", "sisloginid", "id"

    def recognises(self, names: Sequence[str]) -> bool:
        named = "student" in names or list(names[:3]) == ["lastname", "firstname", "id"]
        return named and "id" in names and bool({"section", *self.ids[:2]}.intersection(names))

    def is_furniture(self, cells: Mapping[str, str]) -> bool:
        """The rows of posting policies and possible points, and the account for trying things."""
        if not cells["id"]:
            return heading(_name(cells)) in ("", "pointspossible")
        return _name(cells) in ("Student, Test", "Test Student") and not cells.get("sisuserid")

    def student(self, cells: Mapping[str, str], plain: Student) -> Student:
        return replace(plain, name=_name(cells), number=re.sub(r"\D", "", bare_id(cells["id"])))

    def claims(self, owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
        return canvas_files.claims(owners, files)

    def columns(self, roster: Roster) -> list[Column]:
        rows = (row for row in roster.rows if "pointspossible" in map(heading, row))
        possible = next(rows, [""] * len(roster.names))
        found = []
        for place, cell in enumerate(cells.titles(roster)):
            title = re.sub(r" \(\d+\)$", "", cell)
            out_of = cells.number(possible[place])
            takes = title != cell or (out_of is not None and not _TOTAL.search(cell))
            fault = "" if takes else "it is not an assignment's column"
            found.append(Column(title, place, out_of or 0, fault))
        return found

    def held(self, roster: Roster, student: Student, column: Column) -> str:
        """While grading is anonymous, every cell is N/A, as for work that was not set."""
        cell = super().held(roster, student, column)
        return "" if cell == "N/A" and _hides_names(roster, column) else cell

    def carries(self, grade: str) -> bool:
        return bool(grade)

    def separator(self, roster: Roster) -> str:
        return ";" if roster.separator == ";" else ","

    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        """One column of names, since only some accounts may import LastName and FirstName."""
        ids = [name for name in _IDS if name in roster.names]
        ids = ids if "sisloginid" in ids else ["id"]
        title = column.title if column.place is None else cells.titles(roster)[column.place]
        title = _TOTAL.sub(lambda found: found[0].lower(), cells.as_label(title))
        mark = "," if roster.separator == ";" else cells.decimal_mark(roster)
        out_of = cells.with_decimals(mark, figure(column.out_of or None))
        rows = [["Student", *map(_IDS.__getitem__, ids), "Section", title]]
        rows.append(["    Points Possible", *[""] * len(ids), "", out_of])
        for student, entry in entries.items():
            name, section = map(cells.as_label, (student.name, roster.cell(student, "section")))
            grade = cells.with_decimals(mark, entry.grade)
            rows.append([name, *cells.id_cells(roster, student, ids), section, grade])
        return rows

    def feedback(self, roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
        return canvas_files.feedback(roster, results)

    def warnings(
        self, roster: Roster, column: Column, results: Mapping[Student, Result]
    ) -> list[str]:
        found = canvas_files.warnings(roster, results)
        if _hides_names(roster, column):
            found.append(
                "Canvas imports no grades while it hides the names. Post the assignment's grades, "
                "or turn anonymous grading off, before you import."
            )
        return found


def _name(row: Mapping[str, str]) -> str:
    parts = [row["student"]] if "student" in row else [row["lastname"], row["firstname"]]
    return ", ".join(re.sub(r'^="(.*)"$', r"\1", part) for part in parts if part)


def _hides_names(roster: Roster, column: Column) -> bool:
    return bool(re.match(r"Manual Posting \(", roster.rows[1][column.place or 0]))
