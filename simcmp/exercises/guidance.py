"""Each problem's hints and the words of its solution, read from ``chapters/chNN.md``."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).with_name("chapters")


@dataclass(frozen=True)
class Guidance:
    """``hints`` are Markdown. ``working`` is a template, which a student's numbers fill."""

    hints: tuple[str, ...]
    working: str


def guidance(problem: str) -> Guidance:
    """The guidance for a problem such as "11.1"."""
    return chapter_guidance(int(problem.partition(".")[0]))[problem]


@cache
def chapter_guidance(chapter: int) -> dict[str, Guidance]:
    """The guidance for each of a chapter's problems, by its number."""
    path = FOLDER / f"ch{chapter:02d}.md"
    found = {}
    for number, text in _sections(path.read_text(encoding="utf-8"), r"## (\d+\.\d+)"):
        parts = _sections(text, r"### (Hint|Solution)")
        if [kind for kind, _ in parts] != ["Hint"] * (len(parts) - 1) + ["Solution"]:
            raise ValueError(f"In {path.name}, {number} needs its hints and then one solution.")
        *hints, working = (words for _, words in parts)
        found[number] = Guidance(tuple(hints), working)
    return found


def _sections(text: str, heading: str) -> list[tuple[str, str]]:
    pieces = re.split(rf"(?m)^{heading}\b.*\n", text)
    return list(zip(pieces[1::2], map(str.strip, pieces[2::2]), strict=True))
