"""Blackboard Learn, Original and Ultra: its download of attempts, and its grades offline."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import takewhile

from simcmp.homework.students import Owners, Roster, Student
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import cells
from simcmp.homework.systems.senders import ask_for
from simcmp.homework.systems.system import Claim, Column, Entry, Result, Rows, System

# The head is the assignment's title and the username, and both may have underscores in them.
FILE = re.compile(r"(?P<attempt>(?P<head>.+?)_attempt_(?P<time>\d{4}(?:-\d\d){5}))(?P<rest>.*)")
_COLUMN = re.compile(r"(?i)(?P<title>.*?) *(?:\[Total Pts: *(?P<points>[^]]*)])? *(?:\| *\d+)?")
_WAITING = re.compile(r"(?i)(?:Needs (?:Grading|Marking)|In Progress) *(?:\((.*)\))?")
_ABOUT = "lastname", "firstname", "lastaccess", "availability"
_NOTES = "gradingnotes", "notesformat", "feedbacktolearner", "feedbacktouser", "feedbackformat"


class Blackboard(System):
    kind, title = "blackboard", "Blackboard"
    ids = "studentid", "username"

    def recognises(self, names: Sequence[str]) -> bool:
        graded = any("totalpts" in name for name in names)
        return "username" in names and (graded or {"lastaccess", "availability"} <= {*names})

    def claims(self, owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
        labels = {file: label for file in files if (label := cells.label_in(file.path, FILE))}
        receipts = {f: _text(f) for f, label in labels.items() if _is_receipt(f, label)}
        for receipt, text in receipts.items():  # A file with an awkward name is given another.
            names = re.findall(r"(?m)^\s+Filename: (.+)$", text.rpartition("\nFiles:")[2])
            renamed = (f for f in files if f not in labels and f.path.name in names)
            labels |= {f: labels[receipt] for f in renamed if f.path.parent == receipt.path.parent}
        senders = _senders(owners, {label["head"] for label in labels.values()})
        for receipt, text in receipts.items():
            head, found = labels[receipt]["head"], re.match(r"Name: .*\((.+)\) *\n", text)
            if found and head.endswith(f"_{found[1]}"):
                senders[head] = found[1]
        with_files = {label["attempt"] for file, label in labels.items() if file not in receipts}
        claims: dict[Submission, Claim | None] = {}
        for file, label in labels.items():
            sender = senders[label["head"]]
            students = _students(owners, sender)
            doubt = (
                f"{sender} is no username or group on the roster: export it again; for a group, "
                f"add a column Group that gives each student's; or {ask_for(sender)}"
            )
            claim = Claim(students, submitted=_time(label), doubt="" if students else doubt)
            claims[file] = None if file in receipts and label["attempt"] in with_files else claim
        return claims

    def columns(self, roster: Roster) -> list[Column]:
        found = []
        for place, cell in enumerate(cells.titles(roster)):
            if (parts := _COLUMN.fullmatch(cell)) is None:
                continue
            points, _, display = (parts["points"] or "").partition(" ")
            out_of, fault = cells.number(points) or 0, ""
            if points.lower() == "up" or roster.names[place] in (*_ABOUT, *self.ids, *_NOTES):
                fault = "it takes no grades"
            elif out_of and display.lower() not in ("", "score", "points"):
                fault = f"it is shown as {display}. Show it as Score or Points, and export again"
            found.append(Column(parts["title"], place, out_of, fault))
        return found

    def comments(self, roster: Roster, column: Column) -> int | None:
        places = _notes(roster, column)
        return next((p for p in places if roster.names[p].startswith("feedbackto")), None)

    def held(self, roster: Roster, student: Student, column: Column) -> str:
        """A new attempt hides the grade of the one before in brackets."""
        cell = super().held(roster, student, column)
        return (found[1] or "") if (found := _WAITING.fullmatch(cell)) else cell

    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        """The header keeps the number by which Blackboard knows the column."""
        title = column.title if column.place is None else cells.titles(roster)[column.place]
        notes, mark = _notes(roster, column), cells.decimal_mark(roster)
        rows = [["Last Name", "First Name", "Username", cells.as_label(title)]]
        rows[0] += [roster.rows[0][place] for place in notes]
        for student, entry in entries.items():
            row = [cells.as_label(roster.cell(student, n)) for n in ("lastname", "firstname")]
            row += cells.id_cells(roster, student, ["username"])
            row.append(cells.with_decimals(mark, entry.grade))
            for place in notes:
                text = roster.row(student)[place]
                text = entry.comment if place == self.comments(roster, column) else text
                formats = roster.names[place].endswith("format")
                row.append(cells.as_comment(text or "SMART_TEXT" * formats))
            rows.append(row)
        return rows

    def warnings(
        self, roster: Roster, column: Column, results: Mapping[Student, Result]
    ) -> list[str]:
        text = "Blackboard makes a new column a text column. Give it its points after the upload."
        return [text] if column.place is None else []


def _is_receipt(file: Submission, label: re.Match[str]) -> bool:
    return file.path.name == f"{label['attempt']}.txt"


def _text(receipt: Submission) -> str:
    return receipt.content.decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _time(label: re.Match[str]) -> datetime | None:
    try:
        return datetime.strptime(label["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None


def _students(owners: Owners, sender: str) -> tuple[Student, ...]:
    student = owners.by_id(sender)
    return owners.by_code(sender) or ((student,) if student else owners.members(sender))


def _senders(owners: Owners, heads: set[str]) -> dict[str, str]:
    """Split each head after the title that leaves most of the download with a known sender.

    A head that could be split in two ways stays whole, and so fits nobody.
    """
    splits = {h: {h[:n]: h[n + 1 :] for n, c in enumerate(h) if c == "_"} for h in heads}
    pairs = (pair for ways in splits.values() for pair in ways.items())
    votes = Counter(title for title, sender in pairs if _students(owners, sender))
    senders = {}
    for head, ways in splits.items():
        most = max((votes[title] for title in ways), default=0)
        best = [sender for title, sender in ways.items() if votes[title] == most]
        senders[head] = best[0] if len(best) == 1 else head
    return senders


def _notes(roster: Roster, column: Column) -> list[int]:
    """The columns of comments that follow a column of grades."""
    after = () if column.place is None else range(column.place + 1, len(roster.names))
    return list(takewhile(lambda place: roster.names[place] in _NOTES, after))
