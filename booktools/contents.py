"""The book's pages in reading order, from _toc.yml."""

import re
from pathlib import Path
from typing import NamedTuple

import yaml

from booktools import ROOT


class Entry(NamedTuple):
    """A page, the caption of its part, and whether it continues the chapter before it."""

    name: str
    part: str = ""
    continues: bool = False


def contents(source: Path = ROOT) -> list[Entry]:
    """Return every page, the landing page first."""
    toc = yaml.safe_load((source / "_toc.yml").read_text(encoding="utf-8"))
    entries = [Entry(toc["root"])]
    for part in toc["parts"]:
        caption = part.get("caption", "")
        for chapter in part["chapters"]:
            entries.append(Entry(chapter["file"], caption))
            entries += [Entry(page["file"], caption, True) for page in chapter.get("sections", [])]
    return entries


def exercises_for(source: Path, page: str) -> str | None:
    """Return the name of the exercise notebook that bears a page's chapter number, if any."""
    number = re.match(r"chapters/(\d\d)[a-z]?_", page)
    found = sorted(source.glob(f"exercises/{number[1]}_*.ipynb")) if number else []
    return f"exercises/{found[0].stem}" if found else None
