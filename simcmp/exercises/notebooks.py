"""A chapter's solutions notebook, read into problems and written out with or without answers."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from simcmp.exercises import cells
from simcmp.exercises.problems import pose, problem_numbers

_HEADING = re.compile(r"## (\d+\.\d+) +(.+)")
_LABEL = re.compile(r"\A# Your answer to .*\n")
_SUPPLIED = {"student-id", "how-to", "setup", "closing", "summary", "all-solved"}


def solutions_folder() -> Path:
    """Where the solutions are: inside an installed wheel, or else in the checkout."""
    here = Path(__file__).parent
    installed = here / "solutions"
    return installed if installed.is_dir() else here.parents[1] / "exercises" / "solutions"


def solutions_path(chapter: int) -> Path:
    found = sorted(solutions_folder().glob(f"{chapter:02d}_*.ipynb"))
    if len(found) != 1:
        raise ValueError(f"Chapter {chapter} needs one solutions notebook; found {len(found)}.")
    return found[0]


@dataclass
class Section:
    """One problem's cells. ``checked`` gives the answers that each check cell covers, by its id."""

    number: str
    title: str
    solved: list[NotebookNode] = field(default_factory=list)
    checked: dict[str, list[str]] = field(default_factory=dict)

    def add(self, kind: str, source: str) -> None:
        """Add a cell, and after an answer its check."""
        cell_id = f"p{self.number.replace('.', '-')}-{len(self.solved)}"
        if kind == "markdown":
            self.solved.append(cells.text(cell_id, source))
        elif cells.BEGIN not in source:
            self.solved.append(cells.code(cell_id, source))
        else:
            new = cells.assigned(source).difference(*self.checked.values())
            names = [name for name in pose(self.number)[1] if name in new]
            if not names:
                raise ValueError(f"This solution of {self.number} sets no new answer:\n{source}")
            label = f"# Your answer to {self.number}: {', '.join(names)}\n"
            self.solved.append(cells.code(cell_id, label + _LABEL.sub("", source)))
            arguments = [f'"{self.number}"', *(f"{name}={name}" for name in names)]
            call = f"ex.check({', '.join(arguments)})"
            if len(call) > 100:
                call = "ex.check(\n" + "".join(f"    {a},\n" for a in arguments) + ")"
            self.solved.append(cells.code(f"{cell_id}-check", call))
            self.checked[f"{cell_id}-check"] = names

    def blanked(self) -> list[NotebookNode]:
        """The cells as a student gets them."""
        asked = pose(self.number)[1]
        return [
            cells.code(cell.id, cells.blank(cell.source, asked))
            if cells.BEGIN in cell.source
            else cell
            for cell in self.solved
        ]


@dataclass
class Chapter:
    """A chapter's exercises: the opening text, then the problems."""

    number: int
    opening: str
    sections: list[Section]

    @property
    def title(self) -> str:
        return self.opening.partition("\n")[0].lstrip("# ")

    def notebook(self, *, solved: bool) -> NotebookNode:
        """The solutions notebook in its standard form, or the student's."""
        body = [c for s in self.sections for c in (s.solved if solved else s.blanked())]
        stuck = cells.HELP.format(problem=self.sections[0].number)
        start = [
            cells.code("student-id", cells.ID_CELL),
            cells.text("opening", self.opening),
            cells.text("how-to", f"{cells.HOW_TO}\n\n{stuck}"),
            cells.setup(f"chapter={self.number}"),
        ]
        end = [cells.code("all-solved", "assert not ex.outstanding")] if solved else []
        return cells.notebook(start + body + cells.closing() + end)


def read_chapter(chapter: int, source: NotebookNode | None = None) -> Chapter:
    """Read a chapter's solutions, or a draft of them that lacks the standard cells."""
    source = source or nbformat.read(solutions_path(chapter), 4)
    opening: list[str] = []
    sections: list[Section] = []
    for cell in source.cells:
        if cell.get("id") in _SUPPLIED or cell.source.startswith("ex.check("):
            continue
        pieces = [cell.source]
        if cell.cell_type == "markdown":
            pieces = re.split(r"^(?=## \d+\.\d+ )", cell.source, flags=re.MULTILINE)
        for piece in filter(None, map(str.strip, pieces)):
            if cell.cell_type == "markdown" and (heading := _HEADING.match(piece)):
                sections.append(Section(heading[1], heading[2]))
            if sections:
                sections[-1].add(cell.cell_type, piece)
            elif cell.cell_type == "markdown":
                opening.append(piece)
            else:
                raise ValueError(f"Code must stand inside a problem, to be set with it:\n{piece}")
    found, expected = [section.number for section in sections], problem_numbers(chapter)
    if found != expected:
        raise ValueError(f"Chapter {chapter} needs headings for {expected}; found {found}.")
    for section in sections:
        if missing := set(pose(section.number)[1]).difference(*section.checked.values()):
            raise ValueError(f"No solution of {section.number} sets {', '.join(sorted(missing))}.")
    return Chapter(chapter, "\n\n".join(opening), sections)
