"""The LMS's own export, with the scores filled in."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from simcmp.homework.assignment import Assignment
from simcmp.homework.files import as_csv, figure, heading, write_result
from simcmp.homework.roster import Roster, Student


def find_column(roster: Roster, name: str, column: str | None) -> int | None:
    """The column for an assignment's scores, or None if one has to be added."""
    header = roster.rows[0]
    if roster.kind == "plain":
        return None
    if roster.kind == "moodle-worksheet" and not column:
        return [heading(cell) for cell in header].index("grade")
    plain = (unicodedata.normalize("NFKC", cell) for cell in header)
    titles = [re.sub(r"^Assignment: | \((\d+|Real)\)$", "", cell) for cell in plain]
    found = [place for place, cell in enumerate(header) if cell == column]
    found = found or [
        p for p, title in enumerate(titles) if heading(title) == heading(column or name)
    ]
    if len(found) > 1 or (column and not found):
        choices = [header[place] for place in found] or header
        raise ValueError(f"--column must name one column of the roster: {'; '.join(choices)}.")
    return found[0] if found else None


def _number(text: str) -> float:
    """The points that the LMS allows, or 0 if it does not say."""
    text = unicodedata.normalize("NFKC", text).replace(",", ".")
    return float(text) if re.fullmatch(r"\d+(\.\d+)?([eE]\+?\d{1,2})?", text) else 0


def fill_in(
    roster: Roster,
    scores: Mapping[Student, float | None],
    max_score: float,
    name: str,
    column: str | None,
    notes: list[str],
) -> list[list[str]]:
    """Return the export's rows. A student without a score keeps whatever the export had."""
    rows = [list(row) for row in roster.rows]
    names = [heading(cell) for cell in rows[0]]
    possible = next((row for row in rows[1:4] if "pointspossible" in map(heading, row)), None)
    place = find_column(roster, name, column)
    if place is None:
        # Canvas takes the columns from its first read-only one onwards for totals.
        totals = [p for p, cell in enumerate(possible or []) if cell == "(read only)"]
        place = min(totals, default=len(names))
        for row in rows:
            row.insert(place, "")
        rows[0][place] = name
        if possible:
            possible[place] = figure(max_score)
        notes.append(
            f"The export has no column for {name}, so one is added. --column picks another."
        )
    if possible:
        possible[names.index("student")] = "    Points Possible"
    comma = roster.separator == ";" or any(
        re.fullmatch(r"\d+,\d\d", cell) for row in rows for cell in row
    )
    scales = set()
    for index, student in roster.owners.items():
        if (score := scores[student]) is None:
            continue
        out_of = _number(possible[place]) if possible else 0
        if roster.kind == "moodle-worksheet" and "maximumgrade" in names:
            out_of = _number(rows[index][names.index("maximumgrade")])
        scales.add(out_of)
        text = figure(score * (out_of or max_score) / max_score)
        rows[index][place] = text.replace(".", ",") if comma else text
    for out_of in scales - {max_score}:
        scaled = f"scaled to {out_of:g}" if out_of else "not scaled, since it gives no maximum"
        notes.append(f"In the LMS's file, the scores out of {max_score:g} are {scaled}.")
    return rows


@dataclass(frozen=True)
class Result:
    score: float | None
    comment: str = ""
    page: bytes = b""
    file: PurePosixPath | None = None


def check(roster: Roster, name: str, column: str | None) -> None:
    find_column(roster, name, column)


def write_import(
    assignment: Assignment,
    roster: Roster,
    results: Mapping[Student, Result],
    column: str | None,
    notes: list[str],
    *,
    overwrite: bool = False,
) -> list[Path]:
    if roster.kind == "plain":
        return []
    scores = {student: result.score for student, result in results.items()}
    rows = fill_in(roster, scores, assignment.max_score, assignment.name, column, notes)
    path = assignment.folder / "lms_import.csv"
    write_result(path, as_csv(rows, roster.separator), notes)
    return [path]
