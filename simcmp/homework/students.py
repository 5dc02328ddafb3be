"""Who is in the class, and finding one of them by an id, a name or a group."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from simcmp.exercises.problems import plain_id
from simcmp.homework.files import heading


@dataclass(frozen=True)
class Student:
    """``aliases`` are all the student's ids, and ``number`` is the one in the LMS's file names.

    The roster hides who an ``anonymous`` student is, and so lacks the id that they worked with.
    """

    id: str
    name: str
    aliases: frozenset[str]
    number: str
    group: str = ""
    anonymous: bool = False


@dataclass(frozen=True)
class Roster:
    """``rows`` is the table from its header on, and ``places`` says which is each student's."""

    kind: str
    rows: list[list[str]]
    places: dict[Student, int]
    separator: str

    @property
    def students(self) -> list[Student]:
        return list(self.places)

    @cached_property
    def names(self) -> list[str]:
        """The columns' names, as they are compared."""
        return [heading(cell) for cell in self.rows[0]]

    def row(self, student: Student) -> list[str]:
        return self.rows[self.places[student]]

    def cell(self, student: Student, name: str) -> str:
        """Nothing, if the roster has no such column."""
        return self.row(student)[self.names.index(name)] if name in self.names else ""


def id_key(text: str) -> str:
    """An id as it is compared: spreadsheets drop a number's leading zeros."""
    key = plain_id(text)
    return (key.lstrip("0") or "0") if key.isdecimal() else key


def bare_id(cell: str) -> str:
    """An id without what a spreadsheet has added to it.

    >>> bare_id("'007"), bare_id("501.0")
    ('007', '501')
    """
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.removeprefix("'"))


def words(name: str) -> list[str]:
    """A name's words, without their case and accents, or the apostrophes that file names lose."""
    letters = unicodedata.normalize("NFKD", re.sub("['’]", "", name.casefold()))
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def squeezed(name: str) -> str:
    return "".join(words(name))


def only(students: Iterable[Student]) -> Student | None:
    found = set(students)
    return found.pop() if len(found) == 1 else None


class Owners:
    def __init__(self, roster: Roster) -> None:
        self.roster = roster
        self._ids = {id_key(student.id): student for student in roster.students}
        self._aliases: dict[str, set[Student]] = defaultdict(set)
        self._names: dict[str, set[Student]] = defaultdict(set)
        self._codes: dict[str, set[Student]] = defaultdict(set)
        self._groups: dict[str, list[Student]] = defaultdict(list)
        self.by_number = {s.number: s for s in roster.students if s.number}
        for student in roster.students:
            for alias in student.aliases:
                self._aliases[alias].add(student)
            parts = words(student.name)
            for split in range(len(parts)):  # The family name may come first or last.
                self._names["".join(parts[split:] + parts[:split])].add(student)
            if code := bare_id(roster.cell(student, "downloadid")):
                self._codes[code].add(student)
            if student.group:
                self._groups[student.group].append(student)

    def by_id(self, text: str) -> Student | None:
        """The one student who has this among their ids."""
        return self._ids.get(id_key(text)) or only(self._aliases.get(id_key(text), ()))

    def named(self, name: str) -> set[Student]:
        return self._names.get(squeezed(name), set())

    def by_code(self, code: str) -> tuple[Student, ...]:
        """Those to whom the instructor gave a download's code, in the column Download ID."""
        return tuple(sorted(self._codes.get(code, ()), key=self.roster.places.__getitem__))

    def members(self, group: str) -> tuple[Student, ...]:
        """Nobody, if the name fits no group, or fits several once its punctuation is lost."""
        alike = [name for name in self._groups if squeezed(name) == squeezed(group)]
        found = [name for name in alike if words(name) == words(group)] or alike
        return tuple(self._groups[found[0]]) if len(found) == 1 else ()
