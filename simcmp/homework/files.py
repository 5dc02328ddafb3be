"""Writing the folder's files without losing anything, and reading their cells back."""

import csv
import hashlib
import io
import itertools
import os
import re
import secrets
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path


def replace_file(path: Path, content: bytes) -> None:
    """Write all of a file or none of it."""
    path.parent.mkdir(exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        partial.write_bytes(content)
        os.replace(partial, path)
    except PermissionError:
        raise ValueError(
            f"{path} cannot be written. If it is open, close it and run again."
        ) from None
    finally:
        partial.unlink(missing_ok=True)


def keep_copy(path: Path) -> Path:
    """Copy a file into the folder ``earlier``, under a new name."""
    names = (f"{path.stem}-{number}{path.suffix}" for number in itertools.count(1))
    copy = next(c for name in names if not (c := path.parent / "earlier" / name).exists())
    replace_file(copy, path.read_bytes())
    return copy


def write_result(path: Path, content: bytes, notes: list[str]) -> None:
    """Write a table of results, keeping the one before if somebody has edited it."""
    record = path.parent / "runs" / f"{path.name}.sha256"
    if path.exists():
        written = record.read_text() if record.exists() else ""
        if (
            path.read_bytes() != content
            and hashlib.sha256(path.read_bytes()).hexdigest() != written
        ):
            notes.append(
                f"{path.name} had been edited, and is kept as {keep_copy(path)}. "
                "Only the marks in marks.csv count."
            )
    replace_file(path, content)
    replace_file(record, hashlib.sha256(content).hexdigest().encode())


def as_text(cell: str) -> str:
    """Keep a spreadsheet from reading a cell as a formula.

    >>> as_text("=1+1"), as_text("-2.5"), as_text("Ann")
    ("'=1+1", '-2.5', 'Ann')
    """
    formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if formula and not re.fullmatch(r"-([0-9]+([.,][0-9]+)?)?", cell) else cell


def unguarded(cell: str) -> str:
    """A cell without the apostrophe that ``as_text`` gave it."""
    return cell[1:] if as_text(cell[1:]) == cell else cell


def as_csv(rows: Iterable[Sequence[str]], separator: str = ",") -> bytes:
    """UTF-8, with the mark that Excel needs wherever there is more than ASCII."""
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(as_text, row) for row in rows)
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def figure(points: float | None) -> str:
    """Points as text, and nothing where there are none to give."""
    return "" if points is None else f"{round(points, 2):g}"


def heading(text: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text.casefold())


def number(cell: str) -> float | None:
    """A number as people type it, with either decimal mark, or in a keyboard's wide digits.

    >>> number("1,5"), number("-2"), number("1/2")
    (1.5, -2.0, None)
    """
    typed = unicodedata.normalize("NFKC", cell).strip().replace("\N{MINUS SIGN}", "-")
    if re.fullmatch(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)", typed):
        return float(typed.replace(",", "."))
    return None


def moment(cell: str) -> datetime | None:
    """A time with its year first, since 3/4 could be either of two. A bare date lasts all day.

    The minute that is named is included, so 23:59:30 is not after 23:59.
    """
    pattern = r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]+(\d\d?):(\d\d)(?::\d\d)?)?"
    if not (found := re.fullmatch(pattern, cell.strip())):
        return None
    year, month, day, hour, minute = (int(part or 0) for part in found.groups())
    try:
        return datetime(year, month, day, hour if found[4] else 23, minute if found[4] else 59, 59)
    except ValueError:
        return None


def encoding_for(path: Path, encoding: str | None) -> str | None:
    """An encoding named for another file is no reason to misread one that shows its own."""
    if not encoding or not path.is_file():
        return None
    content = path.read_bytes()
    is_utf8 = b"\0" not in content and content.decode(errors="ignore").encode() == content
    return None if is_utf8 or content[:2] in (b"\xff\xfe", b"\xfe\xff") else encoding
