"""Whose a file is, from its name and the roster alone."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import PurePosixPath

from simcmp.homework.roster import Roster, Student, id_key
from simcmp.homework.submissions import Submission

CANVAS = re.compile(r"(?P<name>.*?)_(?P<late>(?i:late)_)?(?P<number>\d+)_(?P<upload>\d+)_.+")
MOODLE = re.compile(r"(?P<name>.*?)_(?P<number>\d+)_assignsubmission_")


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _only(students: Iterable[Student]) -> Student | None:
    found = set(students)
    return found.pop() if len(found) == 1 else None


class Owners:
    def __init__(self, roster: Roster) -> None:
        self.kind = roster.kind
        self._ids = {id_key(student.id): student for student in roster.students}
        self._numbers = {student.number: student for student in roster.students}
        self._aliases: dict[str, set[Student]] = defaultdict(set)
        self._names: dict[str, set[Student]] = defaultdict(set)
        for student in roster.students:
            for alias in student.aliases:
                self._aliases[alias].add(student)
            words = _words(student.name)
            for split in range(len(words)):  # The family name may come first or last.
                self._names["".join(words[split:] + words[:split])].add(student)

    def by_id(self, text: str) -> Student | None:
        """The one student who has this among their ids."""
        return self._ids.get(id_key(text)) or _only(self._aliases.get(id_key(text), ()))

    def _by_name(self, name: str) -> Student | None:
        return _only(self._names.get("".join(_words(name)), ()))

    def of(self, path: PurePosixPath) -> Student | None:
        """In an LMS's download, the part of the name that the student chose does not count."""
        for part in path.parts:
            if found := MOODLE.match(part):
                if self.kind == "moodle-worksheet":
                    return self._numbers.get(found["number"])
                return self._by_name(found["name"])  # A participant's number is not their id.
        stem = (
            re.sub(r"(?i)\.ipynb.*", "", path.name) if ".ipynb" in path.name.lower() else path.stem
        )
        if found := CANVAS.fullmatch(path.name):
            if self.kind == "canvas":
                return self._numbers.get(found["number"]) or self.by_id(stem)
            if student := self.by_id(stem) or self._by_name(found["name"]):
                return student
            return self.by_id(found["number"])
        whole = [self.by_id(text) for text in (stem, *reversed(path.parts[:-1]))]
        if any(whole):
            return _only(filter(None, whole))
        stem = re.sub(r"(?i)( ?\(\d+\)|[ -]+copy ?\d*)$", "", stem)
        pieces = [stem, *(p for p in re.split(r"[\s_-]+", stem) if not re.fullmatch(r"\d{,2}", p))]
        return _only(filter(None, map(self.by_id, pieces)))


@dataclass(frozen=True)
class Claim:
    students: tuple[Student, ...] = ()
    order: tuple = ()
    late: bool = False
    submitted: datetime | None = None
    late_by: timedelta | None = None
    draft: bool = False
    doubt: str = ""


def claims(roster: Roster, files: Sequence[Submission]) -> dict[Submission, Claim]:
    owners, found = Owners(roster), {}
    for file in files:
        name = str(file.path)
        student = None if file.escapes else owners.of(file.path)
        canvas = CANVAS.fullmatch(file.path.name)
        if student or not file.fault or ".ipynb" in name or canvas or MOODLE.search(name):
            found[file] = Claim(
                students=(student,) if student else (),
                order=(int(canvas["upload"]) if canvas else 0, file.saved, name),
                late=bool(canvas and canvas["late"]),
                doubt="its path leaves the archive" if file.escapes else "",
            )
    return found
