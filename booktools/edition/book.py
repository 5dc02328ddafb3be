"""The book's pages, with the numbers that the site gives their sections, equations and figures."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode, v4

from booktools.contents import Entry, contents, exercises_for
from booktools.edition.citations import read_works

#: The tag of the Markdown cell that says what to try changing. The site leaves that cell out.
TRY_THIS = "try-this"
#: Fenced code must name its language, since a bare fence may be the end of a directive.
CODE_BLOCK = r"^```\w+\n(?s:.*?)^```$"
_HEADING = re.compile(rf"{CODE_BLOCK}|^(#+) (.+)", re.MULTILINE)
_LABEL = re.compile(
    r"\$\$ *\((?P<equation>[\w-]+)\)"
    r"|\{prf:theorem\}.*\n:label: *(?P<theorem>[\w-]+)"
    r"|^:name: *(?P<box>[\w-]+)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Label:
    """Something that the text refers to: the page that it is on, and its number, if any."""

    page: str
    number: str = ""


@dataclass
class Page:
    """A page's cells as the site shows them, and its advice on what to try."""

    entry: Entry
    cells: list[NotebookNode]
    try_this: str
    exercises: str | None

    @property
    def chapter(self) -> int:
        """The chapter's number, or 0 for the preface and the appendices."""
        number = re.match(r"chapters/(\d\d)", self.entry.name)
        return int(number[1]) if number else 0

    @property
    def title(self) -> str:
        return self.cells[0].source.partition("\n")[0].removeprefix("# ")


def figure_of(cell: NotebookNode) -> dict[str, str]:
    """The caption and the name of the figure that a cell draws, or nothing."""
    return cell.metadata.get("mystnb", {}).get("figure", {})


class Book:
    """The ``pages`` in a folder, their ``labels``, and the ``works`` that they may cite."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self.works = read_works(source)
        self.pages = {entry.name: self._read(entry) for entry in contents(source)[1:]}
        self.labels: dict[str, Label] = {}
        self._counts: Counter[tuple[int, str]] = Counter()
        for page in self.pages.values():
            for cell in page.cells:
                self._number(page, cell)
        prose = (c.source for p in self.pages.values() for c in p.cells if c.cell_type != "code")
        #: The headings and boxes that a link leads to, and which therefore need an anchor.
        self.anchors = set(re.findall(r"(?:\]\([\w.]*#|\{ref\}`[^`]*<)([\w-]+)", "".join(prose)))

    def _read(self, entry: Entry) -> Page:
        path = self.source / f"{entry.name}.ipynb"
        if path.exists():
            cells = nbformat.read(path, as_version=4).cells
        else:
            parts = re.split(r"(?m)^(?=## )", path.with_suffix(".md").read_text(encoding="utf-8"))
            cells = [v4.new_markdown_cell(p.strip(), id=f"part-{n}") for n, p in enumerate(parts)]
        advice = [cell.source for cell in cells if TRY_THIS in cell.metadata.get("tags", [])]
        shown = [cell for cell in cells if "remove-cell" not in cell.metadata.get("tags", [])]
        return Page(entry, shown, " ".join(advice), exercises_for(self.source, entry.name))

    def _next(self, page: Page, kind: str) -> str:
        """Each kind is counted through a chapter, and through the unnumbered pages together."""
        self._counts[page.chapter, kind] += 1
        count = self._counts[page.chapter, kind]
        return f"{page.chapter}.{count}" if page.chapter else str(count)

    def _number(self, page: Page, cell: NotebookNode) -> None:
        def heading(match: re.Match[str]) -> str:
            if not (match[1] and page.chapter):
                return match[0]
            depth = len(match[1]) + page.entry.continues  # A continuation is one section.
            if depth > 2:
                return match[0]
            number = page.chapter if depth == 1 else self._next(page, "section")
            return f"{match[1]} {number}. {match[2]}"

        if figure := figure_of(cell):
            self.labels[figure["name"]] = Label(page.entry.name, self._next(page, "figure"))
        if cell.cell_type == "markdown":
            cell.source = _HEADING.sub(heading, cell.source)
            for match in _LABEL.finditer(cell.source):
                kind = str(match.lastgroup)
                number = "" if kind == "box" else self._next(page, kind)
                self.labels[match[kind]] = Label(page.entry.name, number)
