"""What goes back to the course system: the import file, and the zip of feedback."""

import csv
import hashlib
import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

from simcmp.homework.assignment import Assignment
from simcmp.homework.entries import decide
from simcmp.homework.exported import Exported
from simcmp.homework.files import figure, heading, replace_file, write_result
from simcmp.homework.roster import read_roster
from simcmp.homework.students import Owners, Roster, Student
from simcmp.homework.systems import SYSTEMS
from simcmp.homework.systems.cells import number
from simcmp.homework.systems.system import Column, Result, Rows


def check(roster: Roster, name: str, column: str | None) -> None:
    """Refuse a column that cannot take the scores."""
    if roster.kind in SYSTEMS:
        _find(roster, name, column)


def _find(roster: Roster, name: str, wanted: str | None) -> Column | None:
    """The column for an assignment's scores, or None if one has to be added."""
    columns, header = SYSTEMS[roster.kind].columns(roster), roster.rows[0]
    if [column.title for column in columns] == [""]:  # The export is of this assignment alone.
        return columns[0]
    cells = {column: header[column.place or 0] for column in columns}
    named = [column for column in columns if cells[column] == wanted]
    named = named or [c for c in columns if heading(c.title) == heading(wanted or name)]
    found = [column for column in named if not column.fault]
    if named and not found:
        raise ValueError(
            f"The scores cannot go into the column {cells[named[0]]}: {named[0].fault}. "
            "--column picks another."
        )
    if len(found) > 1 or (wanted and not found):
        choices = [cells[column] for column in found or columns if not column.fault]
        raise ValueError(f"--column must name one column of the roster: {'; '.join(choices)}.")
    return found[0] if found else None


def write_import(
    assignment: Assignment,
    roster: Roster,
    results: Mapping[Student, Result],
    column: str | None,
    notes: list[str],
    *,
    overwrite: bool = False,
) -> list[Path]:
    """Write nothing for a plain roster, and no zip for a system that takes none."""
    if (system := SYSTEMS.get(roster.kind)) is None:
        return []
    name, whole = assignment.name, assignment.max_score
    target = _find(roster, name, column) or Column(name, None, whole)
    if target.place is None:
        notes.append(
            f"The export has no column for {name}, so one is added. --column picks another."
        )
    path, archive = assignment.folder / "lms_import.csv", assignment.folder / "feedback.zip"
    exported = Exported(assignment.folder, Owners(roster))
    if not exported.path.exists():
        _recall(exported, path, roster, name, column)
    entries = decide(roster, target, results, whole, exported, overwrite, notes)
    notes += system.warnings(roster, target, results)
    exported.save()
    rows = system.sheet(roster, target, entries)
    write_result(path, _as_csv(rows, system.separator(roster)), notes)
    pages = {s: result for s, result in results.items() if result.file and result.page}
    if not (files := system.feedback(roster, pages)):
        return [path]
    replace_file(archive, _as_zip(files))
    return [path, archive]


def _recall(exported: Exported, path: Path, roster: Roster, name: str, column: str | None) -> None:
    """A folder from before exported.json has only its last import file to go by.

    That also carried the export's own grades, as 5.00 where we write 5. If it has been edited
    there is no telling which grades were ours, and none is taken to be.
    """
    if not path.exists():
        return
    written = path.parent / "runs" / f"{path.name}.sha256"
    if written.exists() and written.read_text() != hashlib.sha256(path.read_bytes()).hexdigest():
        return
    try:
        earlier = read_roster(path)
        found = _find(earlier, name, column) if earlier.kind in SYSTEMS else None
    except ValueError:
        found = None
    if found is None:
        return
    owners = Owners(roster)
    for student in earlier.students:
        grade = SYSTEMS[earlier.kind].held(earlier, student, found).replace(",", ".")
        if grade and grade == figure(number(grade)) and (now := owners.by_id(student.id)):
            exported.add(now, grade)


def _as_csv(rows: Rows, separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def _as_zip(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, page in files.items():
            archive.writestr(name, page)
    return content.getvalue()
