"""Reading what the systems write, and writing cells that suit an importer and a spreadsheet.

An importer would store the apostrophe that guards a formula in our own tables, so none is used.
"""

import html
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from pathlib import PurePosixPath

from simcmp.homework.students import Roster, Student, bare_id

_FORMULA = r"[\s=+@-]"
_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"


def label_in(path: PurePosixPath | None, pattern: re.Pattern[str]) -> re.Match[str] | None:
    """The outermost part of a path that a system named, since the student named those inside."""
    return next(filter(None, map(pattern.fullmatch, path.parts if path else ())), None)


def titles(roster: Roster) -> list[str]:
    """The header, with ordinary brackets and digits for the wide ones of some keyboards."""
    return [unicodedata.normalize("NFKC", cell) for cell in roster.rows[0]]


def number(cell: str) -> float | None:
    """A figure, however the export's language marks its decimals and thousands.

    >>> number("7,50"), number("1,000.00"), number("EX")
    (7.5, 1000.0, None)
    """
    text = unicodedata.normalize("NFKC", cell).replace(",", ".")
    text = re.sub(r"[. ](?=\d{3}\.)", "", text)
    return float(text) if re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE]\+?\d{1,2})?", text) else None


def with_decimals(mark: str, grade: str) -> str:
    """A figure with the given decimal mark, and any other grade as it is."""
    value = number(grade)
    if value is None or re.fullmatch(rf"-?\d+({re.escape(mark)}\d+)?", grade, re.ASCII):
        return grade
    return f"{value:.10g}".replace(".", mark)


def decimal_mark(roster: Roster) -> str:
    cells = (cell for row in roster.rows for cell in row)
    return "," if any(re.fullmatch(r"\d+,(\d\d?|\d{4,})", cell) for cell in cells) else "."


def moment(text: str) -> datetime | None:
    """A date and time with its month in English or its year first.

    >>> str(moment("Sep 2, 2026 935 PM")), str(moment("Monday, 2 March 2026, 12:05 AM"))
    ('2026-09-02 21:35:00', '2026-03-02 00:05:00')
    """
    time = r"[\s,]+(?P<hour>\d\d?)[:_.]?(?P<minute>\d\d)(?:[:_]\d\d)?\s*(?:(?P<half>[ap])\.?m\.?)?$"
    month, day, year = rf"(?P<month>{'|'.join(_MONTHS)})\w*\.?", r"(?P<day>\d\d?)", r"(?P<y>\d{4})"
    iso = rf"{year}-(?P<month>\d\d)-{day}"
    for date in rf"{month} {day},? {year}", rf"{day} {month},? {year}", iso:
        if found := re.search(rf"\b{date}{time}", text.lower()):
            name, hour = found["month"], int(found["hour"])
            if found["half"]:
                hour = hour % 12 + 12 * (found["half"] == "p")
            place = int(name) if name.isdecimal() else _MONTHS.index(name) + 1
            try:
                return datetime(
                    int(found["y"]), place, int(found["day"]), hour, int(found["minute"])
                )
            except ValueError:
                return None
    return None


def as_label(cell: str) -> str:
    """Text that only a person reads, such as a name, without what would start a formula.

    >>> as_label("=1+1"), as_label("-"), as_label("'t Hart")
    ('1+1', '-', "'t Hart")
    """
    return cell if cell == "-" else re.sub(rf"^(?:'?{_FORMULA})+", "", cell)


def as_key(cell: str) -> str:
    """Text that the importer must match, unchanged unless it could call a function or a program.

    >>> as_key("-ab"), as_key("+/-"), as_key('=HYPERLINK("x")')
    ('-ab', '+/-', '')
    """
    return "" if re.match(rf"{_FORMULA}.*[(|!]", cell, re.DOTALL) else cell


def as_comment(markup: str) -> str:
    """A comment in HTML, inside a paragraph if it would start a formula.

    >>> as_comment("- good"), as_comment("'=1+1"), as_comment("Good")
    ('<p>- good</p>', '<p>=1+1</p>', 'Good')
    """
    return f"<p>{markup.removeprefix(chr(39))}</p>" if re.match(f"'?{_FORMULA}", markup) else markup


def comment_text(markup: str) -> str:
    """A comment as it is compared, since an export may drop or add tags."""
    return " ".join(html.unescape(re.sub(r"</?(p|br|div|span)\b[^>]*>", " ", markup)).split())


def id_cells(roster: Roster, student: Student, names: Iterable[str]) -> list[str]:
    return [as_key(bare_id(roster.cell(student, name))) for name in names]


def listed(texts: Iterable[str], most: int = 30) -> str:
    found = list(dict.fromkeys(texts))
    return ", ".join(found[:most]) + (f" and {len(found) - most} more" if found[most:] else "")
