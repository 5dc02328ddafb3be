"""The works that the book cites, written out as Markdown."""

from dataclasses import dataclass
from pathlib import Path

from pybtex.backends import plaintext
from pybtex.database import Entry, parse_file
from pybtex.richtext import Text


@dataclass(frozen=True, order=True)
class Work:
    """``reference`` is the full entry, and ``authors`` the short form that a sentence uses."""

    reference: str
    authors: str
    year: str


def read_works(source: Path) -> dict[str, Work]:
    """Return each work of the book in the folder ``source``, by its key."""
    files = sorted(source.glob("chapters/bibliography/*.bib"))
    entries = (
        item for file in files for item in parse_file(file, encoding="utf-8").entries.items()
    )
    return {key: _work(entry) for key, entry in entries}


def _plain(latex: str) -> str:
    return Text.from_latex(latex).render(plaintext.Backend())


def _work(entry: Entry) -> Work:
    people = entry.persons["author"]
    surnames = [_plain(" ".join(person.prelast_names + person.last_names)) for person in people]
    authors = f"{surnames[0]} et al." if len(surnames) > 2 else " and ".join(surnames)
    *others, last = (_plain(str(person)) for person in people)
    names = f"{', '.join(others)} and {last}" if others else last
    field = {name.lower(): _plain(value) for name, value in entry.fields.items()}
    within = field.get("journal") or field.get("booktitle")
    forms = {"edition": "{} edition", "volume": "vol. {}", "number": "no. {}", "pages": "pp. {}"}
    details = [f"*{within}*"] if within else []
    details += [
        forms.get(name, "{}").format(field[name])
        for name in ("series", "edition", "volume", "number", "pages", "publisher", "note")
        if name in field
    ]
    title = field["title"] if within else f"*{field['title']}*"
    parts = [f"{names} ({field['year']})", title, ", ".join(details)]
    if doi := entry.fields.get("doi"):
        address = "https://doi.org/" + doi.translate({ord(c): f"%{ord(c):X}" for c in "()<>"})
        parts.append(f"[DOI]({address})")
    reference = " ".join(
        part if part.endswith((".", "?")) else f"{part}." for part in parts if part
    )
    return Work(reference, authors, field["year"])
