"""The edition's notebooks: one for each page and each set of exercises, and the contents."""

import re
import sys
from collections.abc import Iterable

import nbformat
from nbformat import NotebookNode, v4

from booktools.edition.book import Book, Page, figure_of
from booktools.edition.places import Place
from booktools.edition.prose import Prose, references
from simcmp.exercises import cells

HOW_TO = (
    "Run all the cells to see the results and to start any sliders, and again after a change. "
    "The text and the captions describe the original numbers."
)
CONTENTS = """\
# Comparing Simulated Systems

Open a chapter, and choose *Run → Run All Cells*. Each one starts by suggesting a number to \
change, and has exercises that check your answers and give hints.

On Binder your work is forgotten when you leave, so download any notebook that you want to keep."""


def edition(book: Book, place: Place) -> dict[str, NotebookNode]:
    """Return every notebook, by a name such as ``chapters/11_bechhofer``."""
    found = {"contents": [cells.text("contents", _contents(book, place))]}
    for name, page in book.pages.items():
        found[name] = _page(book, page, place)
        if page.exercises and not page.entry.continues:
            found[page.exercises] = _exercises(book, page, place)
    return {name: cells.notebook(content) for name, content in found.items()}


def _page(book: Book, page: Page, place: Place) -> list[NotebookNode]:
    name, body = page.entry.name, []
    prose = Prose(book, name, place)
    for cell in page.cells:
        if cell.cell_type == "markdown":
            body.append(cells.text(cell.id, prose.plain(cell.source)))
            continue
        figure = figure_of(cell)
        called = f"Figure {book.labels[figure['name']].number}" if figure else ""
        if {"hide-input", "hide-cell"} & set(cell.metadata.get("tags", [])):
            what = "the explorer" if "Explorer(" in cell.source else called or "this step"
            body.append(_folded(cell.id, f"The code for {what}", cell.source, place))
        else:
            body.append(cells.code(cell.id, cell.source))
        if figure:
            caption = f"**{called}.** {prose.plain(figure['caption'])}"
            body.append(cells.text(f"{cell.id}-caption", caption))
    title, _, body[0].source = body[0].source.partition("\n\n")
    opening = [cells.text("title", f"{title}\n\n{_opening(book, page, place, prose)}")]
    closing = []
    if prose.cited:
        closing.append(cells.text("references", f"## References\n\n{references(prose.cited)}"))
    if page.chapter:
        closing.append(cells.text("onward", f"---\n\n{_links(book, page, place)}"))
    return opening + _set_up(body, place) + body + closing


def _opening(book: Book, page: Page, place: Place, prose: Prose) -> str:
    lines = [f"**Try this.** {prose.plain(page.try_this)}"] if page.try_this else []
    if any(cell.cell_type == "code" for cell in page.cells):
        lines.append(HOW_TO if page.chapter else "Run all the cells to fill in this page.")
    return "\n>\n".join(f"> {line}" for line in [*lines, _links(book, page, place)])


def _links(book: Book, page: Page, place: Place) -> str:
    here = page.entry.name
    targets = {f"Exercises for chapter {page.chapter}": page.exercises} if page.exercises else {}
    names = list(book.pages)
    for name in names[names.index(here) + 1 :][:1]:
        targets[f"Next: {book.pages[name].title}"] = name
    targets["Contents"] = "contents"
    return " · ".join(f"[{words}]({place.link(name, here)})" for words, name in targets.items())


def _exercises(book: Book, page: Page, place: Place) -> list[NotebookNode]:
    name = str(page.exercises)
    content = nbformat.read(book.source / f"{name}.ipynb", as_version=4).cells
    chapter, contents = (place.link(target, name) for target in (page.entry.name, "contents"))
    opening = next(cell for cell in content if cell.id == "opening")
    opening.source += f"\n\n[Chapter {page.title}]({chapter}) · [Contents]({contents})"
    setup = next(position for position, cell in enumerate(content) if cell.id == "setup")
    return content[:setup] + _set_up(content, place) + content[setup:]


def _set_up(content: Iterable[NotebookNode], place: Place) -> list[NotebookNode]:
    """The cell that sees to what the others import, unless they import nothing."""
    code = "\n".join(cell.source for cell in content if cell.cell_type == "code")
    modules = set(re.findall(r"(?m)^(?:from|import) (\w+)", code)) - sys.stdlib_module_names
    if "simcmp.explorer" in code:
        modules |= {"altair", "vl_convert"}
    source = place.set_up(sorted(modules))
    return (
        [_folded("install", "Set-up: checks that simcmp is installed", source, place)]
        if modules
        else []
    )


def _folded(cell_id: str, title: str, source: str, place: Place) -> NotebookNode:
    """A folded cell shows its first line. Colab has its own way to fold, and to give a title."""
    metadata: dict[str, object] = {"jupyter": {"source_hidden": True}}
    if place.colab:
        title, metadata["cellView"] = f"@title {title}", "form"
    return v4.new_code_cell(f"# {title}\n{source}", id=cell_id, metadata=metadata)


def _contents(book: Book, place: Place) -> str:
    lines, part = [CONTENTS, ""], ""
    for name, page in book.pages.items():
        if page.entry.part != part:
            part = page.entry.part
            lines.append(f"\n## {part}\n")
        line = f"- [{page.title}]({place.link(name, 'contents')})"
        if page.entry.continues:
            line = f"  {line}"
        elif page.exercises:
            line += f" · [exercises]({place.link(page.exercises, 'contents')})"
        lines.append(line)
    return "\n".join(lines)
