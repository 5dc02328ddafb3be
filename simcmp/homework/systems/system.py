"""What every course system answers, and the records in which it does."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import PurePosixPath

from simcmp.homework.files import figure
from simcmp.homework.students import Owners, Roster, Student
from simcmp.homework.submissions import Submission
from simcmp.homework.systems.cells import number

Rows = list[list[str]]


@dataclass(frozen=True)
class Claim:
    """Whose a file is: nobody's, for the reason in ``doubt``, one student's, or a group's.

    Of two files, the one with the larger ``order`` is the later attempt. ``submitted`` is by the
    system's clock, which names no time zone. ``upload`` is the system's number for the file, and
    ``group`` what seems to be the name of a group whose members are not known. The roster that
    tells of lateness is ``stale`` if it is older than the file, and may give an ``extension``.
    """

    students: tuple[Student, ...] = ()
    order: tuple = ()
    late: bool = False
    submitted: datetime | None = None
    late_by: timedelta | None = None
    draft: bool = False
    doubt: str = ""
    upload: int = 0
    group: str = ""
    stale: bool = False
    extension: datetime | None = None


@dataclass(frozen=True)
class Result:
    """A student's final score, a line about it, their feedback page, and the file graded."""

    score: float | None
    comment: str = ""
    page: bytes = b""
    file: PurePosixPath | None = None


@dataclass(frozen=True)
class Column:
    """A column of grades. A new one has no ``place``, and ``fault`` says why one takes no score."""

    title: str
    place: int | None = None
    out_of: float = 0
    fault: str = ""


@dataclass(frozen=True)
class Entry:
    """A student's cells in the import. ``corrects`` if they may replace something of ours."""

    grade: str
    comment: str
    corrects: bool = False


class System(ABC):
    kind: str
    title: str
    ids: tuple[str, ...]  # The columns that may hold a student's id, the likeliest first.
    id_mark = ""  # What the export puts before an id.

    @abstractmethod
    def recognises(self, names: Sequence[str]) -> bool:
        """Whether a header is that of this system's export."""

    def student(self, cells: Mapping[str, str], plain: Student) -> Student:
        """Add what only this system's export says of a student."""
        return plain

    def is_furniture(self, cells: Mapping[str, str]) -> bool:
        """Whether a row of the export is no student's."""
        return False

    @abstractmethod
    def claims(self, owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
        """Claims on the files named in this system's way, and None for its furniture."""

    @abstractmethod
    def columns(self, roster: Roster) -> list[Column]:
        """The export's columns of grades."""

    def comments(self, roster: Roster, column: Column) -> int | None:
        """The place of the comments that go with a column."""
        return None

    def held(self, roster: Roster, student: Student, column: Column) -> str:
        """The grade that the export holds, and nothing for its ways of saying that it has none."""
        cell = "" if column.place is None else roster.row(student)[column.place]
        return cell.strip("-") and cell

    def grade(self, roster: Roster, student: Student, points: float, share: float) -> str:
        """The cell for some points on the column's scale, which are that share of the whole."""
        return figure(points)

    def carries(self, grade: str) -> bool:
        """Whether the import may hold this for a student who gets no score from us."""
        return number(grade) is not None

    @abstractmethod
    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        """The import file: what names a student, and no grades but this column's."""

    def separator(self, roster: Roster) -> str:
        return ","

    def feedback(self, roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
        """The files of a zip for bulk upload, by the names that the importer wants."""
        return {}

    def warnings(
        self, roster: Roster, column: Column, results: Mapping[Student, Result]
    ) -> list[str]:
        """What the instructor must know before importing."""
        return []
