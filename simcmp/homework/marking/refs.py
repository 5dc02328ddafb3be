"""The ``ref`` of a row of marks: whose work it is about, in a form that no spreadsheet rewrites.

A ref is a letter, a digest of the student and the item, and the name of the work. The letter is
``r`` on a row that the grader wrote, and ``o`` on one that a person added.
"""

import hashlib
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import PurePosixPath

from simcmp.homework.outcomes import Outcome
from simcmp.homework.roster import id_key

REF = re.compile(r"[ro][0-9a-f]{10}(-[0-9a-f]{10}){1,2}")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{,6}"
_DATE = re.compile(rf"(?i)\d{{1,4}}([-/]\d{{1,4}}){{1,2}}|{_MONTH}-?\d{{1,4}}|\d\d?-?{_MONTH}")


def _hash(*texts: str) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:10]


NO_WORK = f"{_hash()}-{_hash('no file')}"


def who(student_id: str, item: str) -> str:
    return _hash(id_key(student_id), item)


def who_of(ref: str) -> str:
    return ref[1:11]


def work_of(ref: str) -> str:
    return ref[12:]


def name_work(outcome: Outcome, code: Sequence[str] = (), file: str = "") -> str:
    """A digest of the answer, and one of what else a marker judges.

    That is any unplaced work, and the code if there is no answer to show. Of an inherited result
    only the ``file``'s name is known.
    """
    answer = _hash(*(outcome.answer or outcome.message).split())
    shown = outcome.answer and not outcome.answer.startswith("(See the submitted")
    if file:
        return answer if shown else f"{answer}-{_hash(PurePosixPath(file).name)}"
    return f"{answer}-{_hash(*' '.join([outcome.unplaced, *(() if shown else code)]).split())}"


def same_work(one: str, other: str) -> bool:
    """A ref with only the answer's digest fits any work that has that answer."""
    return one.startswith(other) or other.startswith(one)


def is_rewriting(cell: str, student_id: str) -> bool:
    """Whether a spreadsheet could have made this cell of that id.

    >>> is_rewriting("1.2E+8", "123456789"), is_rewriting("123,456,789", "123456789")
    (True, True)
    >>> is_rewriting("1.3E+8", "123456789"), is_rewriting("123456780", "123456789")
    (False, False)
    """
    if _DATE.fullmatch(student_id):
        return not re.fullmatch(r"[A-Za-z]+\d*", cell)
    if not re.fullmatch(r"\+?\d+(\.\d+)?([eE]\d{1,3})?", student_id):
        return False
    true = Decimal(student_id)
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+?\d{1,3}", cell):
        shown = Decimal(cell.replace(",", "."))
        return 2 * abs(shown - true) <= Decimal(10) ** int(shown.as_tuple().exponent)
    digits = re.sub(r"[,.'’\s]", "", re.sub(r"[.,]0{1,2}$", "", cell))
    if not digits.isdecimal():
        return False
    zeros = len(digits) - len(digits.rstrip("0"))
    # A spreadsheet keeps 15 digits, and 1.23E+08 comes back from a second one as 123000000.
    lost = zeros if zeros > 2 or len(digits) > 15 else 0
    return abs(Decimal(digits) - true) < 10**lost
