"""The class list: a course system's export, or a table of ids and names."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

from simcmp.data.tables import read_table
from simcmp.homework.files import heading
from simcmp.homework.students import Roster, Student, bare_id, id_key
from simcmp.homework.systems import SYSTEMS
from simcmp.homework.systems.system import System

# The columns that may hold a student's id, the likeliest first.
_IDS = "studentid", "id", "studentnumber", "idnumber", "username", "emailaddress", "email"


def read_roster(path: Path, id_column: str | None = None, encoding: str | None = None) -> Roster:
    table = read_table(path, encoding=encoding)
    rows = table.rows
    wanted = heading(id_column or "")
    for top, header in enumerate(rows[:20]):  # noqa: B007
        names = [heading(cell) for cell in header]
        system = next((system for system in SYSTEMS.values() if system.recognises(names)), None)
        ids = system.ids if system else _IDS
        if columns := [column for column in (wanted, *ids) if column and column in names]:
            break
    else:
        raise ValueError(
            f"{path} has no column called student_id, and is not an export in English from Canvas, "
            "Moodle, Blackboard or Brightspace. Give it the header student_id,name, or name the "
            "column of ids with --id-column."
        )
    if id_column and wanted not in names:
        raise ValueError(f"--id-column must be one of {', '.join(header)}; got {id_column!r}.")
    if names.count(columns[0]) > 1:
        raise ValueError(f"{path} has two columns called {header[names.index(columns[0])]}.")
    students: dict[str, Student] = {}
    places: dict[Student, int] = {}
    for index, row in enumerate(rows[top + 1 :], 1):
        cells = dict(
            zip(names[::-1], row[::-1], strict=True)
        )  # Of two namesakes, the first counts.
        where = f"{path}, row {table.numbers[top + index]}"
        named = names[0] == "lastname" and any(cells[column] for column in columns)
        closing = heading(row[0]) in ("total", "average") and not named
        if row == header or closing or not heading("".join(row)):
            continue
        if system and system.is_furniture(cells):
            continue
        student = _student(system, cells, columns, where)
        if (first := students.setdefault(id_key(student.id), student)) != student:
            raise ValueError(f"{where}: {student.id} is also the id of {first.name}.")
        places.setdefault(student, index)
    if not students:
        raise ValueError(f"{path} lists no students.")
    return Roster(system.kind if system else "plain", rows[top:], places, table.separator or ",")


def _first(cells: dict[str, str], *columns: str) -> str:
    return next(filter(None, map(cells.get, columns)), "")


def _student(
    system: System | None, cells: dict[str, str], columns: list[str], where: str
) -> Student:
    mark = system.id_mark if system else ""
    ids = [text for column in columns if (text := bare_id(cells[column]).removeprefix(mark))]
    if not ids or not (system or cells[columns[0]]):
        shown = next(filter(None, reversed(cells.values())))
        raise ValueError(f"{where}: {shown!r} has no id. Fill it in, or delete the row.")
    if re.fullmatch(
        r"\d([.,]\d+)?E\+\d+|\d{1,3}([,. \xa0\u202f]\d{3}){2,}|\d{1,3},\d{3}", ids[0], re.I
    ):
        raise ValueError(
            f"{where}: a spreadsheet has rewritten the id as {ids[0]}. "
            "Export the roster again, or format that column as text."
        )
    parts = filter(None, map(cells.get, ("firstname", "lastname", "surname")))
    student = Student(
        id=ids[0],
        name=_first(cells, "name", "fullname", "studentname", "student") or " ".join(parts),
        aliases=frozenset(map(id_key, {*ids, *(text.partition("@")[0] for text in ids)} - {""})),
        number="",
        group=_first(cells, "group", "team", "groupname"),
    )
    student = system.student(cells, student) if system else student
    return replace(student, name=unicodedata.normalize("NFC", " ".join(student.name.split())))
