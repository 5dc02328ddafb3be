"""adjustments.csv: what the instructor says of one student."""

import re
from dataclasses import dataclass, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from simcmp.data.tables import read_table
from simcmp.homework.files import (
    as_csv,
    encoding_for,
    heading,
    moment,
    number,
    replace_file,
    unguarded,
)
from simcmp.homework.owners import Owners
from simcmp.homework.roster import Roster, Student

NAME = "adjustments.csv"


@dataclass(frozen=True)
class Adjustment:
    """``extension`` is days or a new due date, and ``days_late`` counts from the class's."""

    extension: float | datetime | None = None
    days_late: float | None = None
    bonus: float = 0
    group: str = ""
    grade_on_id: str = ""


_FIELDS = [field.name for field in fields(Adjustment)]
COLUMNS = ["student_id", *_FIELDS, "note"]
_WANTED = {
    "extension": "a number of days, or a date written as 2027-03-08 17:00",
    "days_late": "a number of days, which is 0 for work that was on time",
    "bonus": "a number of points",
}


def start_table(folder: Path) -> None:
    """The table is written once, with only its header, and is the instructor's from then on."""
    if not (folder / NAME).exists():
        replace_file(folder / NAME, as_csv([COLUMNS]))


def read_adjustments(
    folder: Path, roster: Roster, encoding: str | None = None
) -> dict[Student, Adjustment]:
    """A slip here would cost a student points in silence, so whatever is not clear is refused."""
    path, owners = folder / NAME, Owners(roster)
    if not path.exists():
        return {}
    table = read_table(path, encoding=encoding_for(path, encoding))
    rows, known = table.rows, {heading(column): column for column in (*COLUMNS, "name")}
    top = next((n for n, row in enumerate(rows) if "studentid" in map(heading, row)), None)
    if top is None:
        raise ValueError(f"{path} has lost its header: {','.join(COLUMNS)}.")
    names = [known.get(heading(cell), "") for cell in rows[top]]
    if repeated := [name for name in names if name and names.count(name) > 1]:
        raise ValueError(f"{path} has two columns called {repeated[0]}. Delete one.")
    given: dict[Student, dict[str, Any]] = {}
    for place, row in zip(table.numbers[top + 1 :], rows[top + 1 :], strict=True):
        where, cells = f"{path}, row {place}", dict(zip(names, map(unguarded, row), strict=True))
        if row == rows[top]:
            continue
        for name, title, cell in zip(names, rows[top], row, strict=True):
            if cell and not name:
                raise ValueError(
                    f"{where}: {cell!r} is in the column {title!r}, which is not read. "
                    f"The columns are {', '.join(COLUMNS)} and name."
                )
        values = {name: _value(name, cells[name], where) for name in _FIELDS if cells.get(name)}
        if not values:
            continue
        if not (student := owners.by_id(cells["student_id"].removeprefix("'"))):
            raise ValueError(
                f"{where}: {cells['student_id']!r} is nobody's id on the roster. "
                "Type it in full, as text, or delete the row."
            )
        for name, value in values.items():
            if given.setdefault(student, {}).setdefault(name, value) != value:
                raise ValueError(f"{where}: an earlier row gives {student.id} another {name}.")
    return {student: replace(Adjustment(), **values) for student, values in given.items()}


def _value(name: str, cell: str, where: str) -> str | float | datetime:
    if name not in _WANTED:
        return cell.removeprefix("'")
    value = number(cell if name == "bonus" else cell.lower().removesuffix("s").removesuffix("day"))
    if value is not None and (name == "bonus" or 0 <= value <= 1000):
        return value
    # A spreadsheet adds midnight to a bare date.
    if name == "extension" and (date := moment(re.sub(r"[ T]0?0:00(:00)?$", "", cell))):
        return date
    raise ValueError(f"{where}: {name} must be {_WANTED[name]}; got {cell!r}.")
