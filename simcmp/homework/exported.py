"""exported.json: every grade and comment that we have put in an import file, by student.

Nobody tells us which files were imported, so any of them may be what the course system now holds.
"""

import hashlib
import json
from collections import defaultdict
from pathlib import Path

from simcmp.homework.files import replace_file
from simcmp.homework.students import Owners, Roster, Student
from simcmp.homework.systems.cells import comment_text, number

FORMAT = 1


def same_grade(one: str, other: str) -> bool:
    """Exports write 7.5 as 7.50 or 7,50."""
    first, second = number(one), number(other)
    return one == other if first is None or second is None else abs(first - second) < 0.004


def _digest(comment: str) -> str:
    return hashlib.sha256(comment_text(comment).encode(errors="replace")).hexdigest()[:12]


class Exported:
    def __init__(self, folder: Path, owners: Owners) -> None:
        self.path = folder / "exported.json"
        self._exports: dict[str, list[str]] = {}
        self._held: dict[str, dict[str, str]] = {}
        self._students = self._read() if self.path.exists() else {}
        # The roster's first column of ids may have changed since.
        self._keys: dict[Student | None, list[str]] = defaultdict(list)
        for key in self._students:
            self._keys[owners.by_id(key)].append(key)

    def _read(self) -> dict[str, dict[str, list[str]]]:
        try:
            stored = json.loads(self.path.read_bytes())
            if (version := stored["format"]) == FORMAT:
                self._exports = {c: list(seen) for c, seen in stored.get("exports", {}).items()}
                self._held = {c: dict(cells) for c, cells in stored.get("held", {}).items()}
                return {
                    key: {part: list(map(str, known[part])) for part in ("grades", "comments")}
                    for key, known in stored["students"].items()
                }
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise ValueError(
                f"{self.path} is damaged ({error!r}). Restore it from a copy, or delete it."
            ) from None
        raise ValueError(
            f"{self.path} has format {version}, and this simcmp reads {FORMAT}. Upgrade simcmp."
        )

    def _all(self, student: Student, part: str) -> list[str]:
        return [text for key in self._keys[student] for text in self._students[key][part]]

    def latest(
        self, roster: Roster, column: str, held: dict[str, str]
    ) -> tuple[dict[str, str], bool]:
        """What a column holds by id, as far as is known, and whether the export was used before.

        An export that first came before another is the older one.
        """
        digest = hashlib.sha256(json.dumps(roster.rows).encode()).hexdigest()[:12]
        seen, known = self._exports.setdefault(column, []), self._held.setdefault(column, {})
        if not (used := digest in seen):
            seen.append(digest)
            known |= held
        return held | known if digest != seen[-1] else held, used

    def has_grade(self, student: Student, grade: str) -> bool:
        return any(same_grade(grade, ours) for ours in self._all(student, "grades"))

    def has_comment(self, student: Student, comment: str) -> bool:
        return _digest(comment) in self._all(student, "comments")

    def has_others(self, student: Student, grade: str, comment: str) -> bool:
        """Whether we have ever exported anything but these for the student."""
        reworded = comment and set(self._all(student, "comments")) - {_digest(comment)}
        return bool(reworded) or any(not same_grade(grade, g) for g in self._all(student, "grades"))

    def add(self, student: Student, grade: str, comment: str = "") -> None:
        if student.id not in self._students:
            self._students[student.id] = {"grades": [], "comments": []}
        if student.id not in self._keys[student]:
            self._keys[student].append(student.id)
        if not self.has_grade(student, grade):
            self._students[student.id]["grades"].append(grade)
        if comment and not self.has_comment(student, comment):
            self._students[student.id]["comments"].append(_digest(comment))

    def save(self) -> None:
        stored = {"format": FORMAT, "students": self._students}
        stored |= {"exports": self._exports, "held": self._held}
        replace_file(self.path, (json.dumps(stored, indent=1) + "\n").encode())
