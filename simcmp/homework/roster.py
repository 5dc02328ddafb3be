"""The class list: a Canvas or Moodle export, or a table of ids and names."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from simcmp.data.tables import read_table
from simcmp.exercises.problems import plain_id
from simcmp.homework.files import heading

Kind = Literal["plain", "canvas", "moodle-worksheet", "moodle-gradebook"]

# The columns that may hold a student's id, the likeliest first.
_IDS: dict[Kind, tuple[str, ...]] = {
    "plain": ("studentid", "id", "studentnumber", "idnumber", "username", "emailaddress", "email"),
    "canvas": ("sisuserid", "sisloginid", "id"),
    "moodle-worksheet": ("idnumber", "username", "emailaddress", "identifier"),
    "moodle-gradebook": ("idnumber", "username", "emailaddress"),
}


@dataclass(frozen=True)
class Student:
    """``aliases`` are all the student's ids, and ``number`` is the one in the LMS's file names."""

    id: str
    name: str
    aliases: frozenset[str]
    number: str
    group: str = ""


@dataclass(frozen=True)
class Roster:
    """``rows`` is the table from its header on, and ``owners`` the student on each row of it."""

    kind: Kind
    students: list[Student]
    rows: list[list[str]]
    owners: dict[int, Student]
    separator: str


def id_key(text: str) -> str:
    """An id as it is compared: spreadsheets drop a number's leading zeros."""
    key = plain_id(text)
    return (key.lstrip("0") or "0") if key.isdecimal() else key


def _kind(names: set[str]) -> Kind | None:
    if {"student", "id"} <= names and names & {"section", "sisloginid", "sisuserid"}:
        return "canvas"
    if {"identifier", "grade"} <= names:
        return "moodle-worksheet"
    if "lastdownloadedfromthiscourse" in names:
        return "moodle-gradebook"
    return "plain" if names.intersection(_IDS["plain"]) else None


def _name(cells: dict[str, str]) -> str:
    for column in "name", "fullname", "studentname", "student":
        if cells.get(column):
            return cells[column]
    return " ".join(filter(None, map(cells.get, ("firstname", "lastname", "surname"))))


def read_roster(path: Path, id_column: str | None = None, encoding: str | None = None) -> Roster:
    table = read_table(path, encoding=encoding)
    rows = table.rows
    wanted = heading(id_column or "")
    for top, header in enumerate(rows[:20]):  # noqa: B007
        names = [heading(cell) for cell in header]
        if (kind := _kind(set(names))) or (wanted and wanted in names):
            break
    else:
        raise ValueError(
            f"{path} has no column called student_id, and is not an export from Canvas or Moodle. "
            "Give it the header student_id,name, or name the column of ids with --id-column."
        )
    kind = kind or "plain"
    if id_column and wanted not in names:
        raise ValueError(f"--id-column must be one of {', '.join(header)}; got {id_column!r}.")
    columns = [column for column in (wanted, *_IDS[kind]) if column and column in names]
    if names.count(columns[0]) > 1:
        raise ValueError(f"{path} has two columns called {header[names.index(columns[0])]}.")
    students: dict[str, Student] = {}
    owners = {}
    for index, row in enumerate(rows[top + 1 :], 1):
        cells, where = (
            dict(zip(names, row, strict=True)),
            f"{path}, row {table.numbers[top + index]}",
        )
        closing = heading(row[0]) in ("total", "average") or not heading("".join(row))
        if row == header or closing or (kind == "canvas" and _is_canvas_furniture(cells)):
            continue
        student = _student(kind, cells, columns, where)
        owners[index] = students.setdefault(id_key(student.id), student)
        if owners[index] != student:
            raise ValueError(f"{where}: {student.id} is also the id of {owners[index].name}.")
    if not students:
        raise ValueError(f"{path} lists no students.")
    return Roster(kind, list(students.values()), rows[top:], owners, table.separator or ",")


def _is_canvas_furniture(cells: dict[str, str]) -> bool:
    """The rows of posting policies and possible points, and the account for trying things out."""
    if not cells["id"]:
        return heading(cells["student"]) in ("", "pointspossible")
    return cells["student"] in ("Student, Test", "Test Student") and not cells.get("sisuserid")


def _student(kind: Kind, cells: dict[str, str], columns: list[str], where: str) -> Student:
    ids = [cells[column].removeprefix("'") for column in columns if cells[column]]
    ids = [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in ids]
    if not ids or (kind == "plain" and not cells[columns[0]]):
        shown = next(filter(None, cells.values()))
        raise ValueError(f"{where}: {shown!r} has no id. Fill it in, or delete the row.")
    if re.fullmatch(
        r"\d([.,]\d+)?E\+\d+|\d{1,3}([,. \xa0\u202f]\d{3}){2,}|\d{1,3},\d{3}", ids[0], re.I
    ):
        raise ValueError(
            f"{where}: a spreadsheet has rewritten the id as {ids[0]}. "
            "Export the roster again, or format that column as text."
        )
    aliases = {*ids, *(text.partition("@")[0] for text in ids)} - {""}
    number = {"canvas": cells.get("id"), "moodle-worksheet": cells.get("identifier")}.get(kind)
    digits = re.sub(r"\D", "", re.sub(r"[.,]0+$", "", number or ""))
    name = unicodedata.normalize("NFC", " ".join(_name(cells).split()))
    return Student(ids[0], name, frozenset(map(id_key, aliases)), digits)
