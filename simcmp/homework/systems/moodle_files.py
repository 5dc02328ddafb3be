"""Moodle's zip of submissions, and the zip of feedback that goes back."""

import re
from collections.abc import Mapping
from datetime import timedelta

from simcmp.homework.students import Owners, Roster, Student, only, squeezed, words
from simcmp.homework.systems.cells import label_in, listed, moment
from simcmp.homework.systems.senders import ask_for
from simcmp.homework.systems.system import Claim, Result

FILE = re.compile(r"(?P<name>.*?)(?:_(?P<number>\d+))?_assignsubmission_.*")
_SECONDS = {"year": 31_536_000, "day": 86_400, "hour": 3600, "min": 60, "sec": 1}


def claim(owners: Owners, label: re.Match[str]) -> Claim:
    """The number is a group's if the name is, and is otherwise a participant's, never an id."""
    name, number, roster = label["name"], label["number"] or "", owners.roster
    student = owners.by_number.get(number) if roster.kind == "moodle-worksheet" else None
    if not (students := owners.by_code(number) or owners.members(name)):
        if roster.kind != "moodle-worksheet":
            student = only(owners.named(name))
        elif student and not _fits(student, name):
            student = None
        students = (student,) if student else ()
    if not students:
        return Claim(
            doubt=f"the roster has no student or group {name} with the number {number or 'none'}: "
            f"use this assignment's own grading worksheet, or {ask_for(number)}"
        )
    status = roster.cell(students[0], "status")
    late = re.search(r"(?:^| - )((?:\d+ \w+ )+|now )late\b", status)
    spans = re.findall(rf"(\d+) ({'|'.join(_SECONDS)})", late[1] if late else "")
    extended = re.search(r"Extension granted until: (.+?)(?: - |$)", status)
    return Claim(
        students=students,
        late=bool(late),
        late_by=timedelta(seconds=sum(int(n) * _SECONDS[unit] for n, unit in spans)) or None,
        submitted=moment(roster.cell(students[0], "lastmodifiedsubmission")),
        draft=status.startswith("Draft"),
        stale=status.startswith("No submission"),
        extension=moment(extended[1]) if extended else None,
    )


def _fits(student: Student, name: str) -> bool:
    """A download may show more or fewer of a student's names, or their group's before them."""
    if re.fullmatch(r"(.*-)?Participant( \d+)?", name):
        return True
    theirs, shown = set(words(student.name)), set(words(name))
    same = squeezed(student.name) == squeezed(name)
    return bool(theirs and shown) and (same or theirs <= shown or shown <= theirs)


def feedback(roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
    """For group work some versions read the number as a group's, and others as a participant's.

    Both are written, but neither where the other reading could give the page to a stranger.
    """
    labels = {student: label_in(result.file, FILE) for student, result in results.items()}
    sent = {s: label["number"] for s, label in labels.items() if label and label["number"]}
    groups = {s.group: number for s, number in sent.items() if s.group and number != s.number}
    participants = {student.number: student for student in roster.students}
    all_known = not groups or {student.group for student in roster.students} - {""} <= groups.keys()
    files: dict[str, bytes] = {}
    for student, result in results.items():
        numbers = []
        if (number := sent.get(student)) and participants.get(
            number, student
        ).group == student.group:
            numbers.append(number)
        others = (number for group, number in groups.items() if group != student.group)
        if student.number and all_known and student.number not in others:
            numbers.append(student.number)
        for number in numbers:
            files.setdefault(
                f"Participant_{number}_assignsubmission_file_/feedback.html", result.page
            )
    return files


def warnings(roster: Roster, results: Mapping[Student, Result]) -> list[str]:
    """Name those whose page the zip lacks, under either reading of its numbers."""
    results = {student: result for student, result in results.items() if result.file}
    numbers = {name.split("_")[1] for name in feedback(roster, results)}
    left_out = []
    for student, result in results.items():
        label = label_in(result.file, FILE)
        wanted = {student.number, label["number"] if label else ""} - {"", None}
        if not wanted or wanted - numbers:
            left_out.append(student.id)
    if not left_out:
        return []
    return [
        f"feedback.zip may not reach {listed(left_out)}: Moodle's number for them is not known, or "
        "could be read as a stranger's. Send from feedback/ any page that does not arrive."
    ]
