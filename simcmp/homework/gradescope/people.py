"""Who handed a notebook in, and so whose numbers it is graded on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from simcmp.homework.marking.adjustments import read_adjustments
from simcmp.homework.owners import Owners
from simcmp.homework.roster import id_key, read_roster


@dataclass(frozen=True)
class Person:
    """``aliases`` are the ids that the student may type, and ``id`` stands for any other."""

    id: str
    aliases: list[str]
    grade_on_id: str = ""


def list_people(
    folder: Path, roster: Path, id_column: str | None, encoding: str | None
) -> list[Person]:
    """The roster's ids without its names or grades, and any mistyped id that is to be honoured."""
    class_list = read_roster(roster, id_column, encoding)
    owners, told = Owners(class_list), read_adjustments(folder, class_list, encoding)
    return [
        Person(
            id=student.id,
            aliases=sorted(alias for alias in student.aliases if owners.by_id(alias) == student),
            grade_on_id=told[student].grade_on_id if student in told else "",
        )
        for student in class_list.students
    ]


def identify(user: Mapping[str, Any], people: Sequence[Person]) -> Person:
    """One of the metadata's ``users``: as the roster has them, or else as Gradescope does."""
    sid, email = (str(user.get(key) or "").strip() for key in ("sid", "email"))
    ids = list(filter(None, (sid, email, email.partition("@")[0])))
    if not ids:
        raise ValueError("Gradescope gave neither a student id nor an email address")
    listed = (person for text in ids for person in people if id_key(text) in person.aliases)
    return next(listed, Person(ids[0], list(map(id_key, ids))))


def choose_numbers(typed: str, members: Sequence[Person]) -> tuple[str, str]:
    """The id to grade on, by the rule that ``grade`` follows, and the status that this draws.

    >>> ann = Person("123", ["123", "ann"])
    >>> choose_numbers("Ann", [ann]), choose_numbers("bob", [ann])
    (('Ann', ''), ('123', 'id-mismatch'))
    """
    if not members:
        return typed, "no-student"
    if any(id_key(typed) in person.aliases for person in members):
        return typed, ""
    if id_key(typed or "nothing") in (id_key(p.grade_on_id) for p in members if p.grade_on_id):
        return typed, "other-id"
    return members[0].id, "id-mismatch"
