"""The reader's edition as text, in each of the places where it is opened."""

import ast
import functools
import posixpath
import re

import nbformat
import pytest

from booktools import ROOT
from booktools.contents import contents
from booktools.edition import Book, Place, edition
from booktools.edition.prose import Prose
from booktools.repository import Repository

GITHUB = Repository("github.com", "ada/book", "main")
SITE = "https://ada.github.io/book/"
COLAB = "https://colab.research.google.com/github/ada/book/blob/gh-pages/colab/"
PLACES = {"folder": Place(), "download": Place(GITHUB, SITE), "colab": Place(GITHUB, SITE, True)}
LESSONS = [f"chapters/{path.stem}" for path in sorted(ROOT.glob("chapters/[0-9]*.ipynb"))]


@functools.cache
def book():
    return Book(ROOT)


@functools.cache
def notebooks(place="folder"):
    return edition(book(), PLACES[place])


def text_of(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def plain(myst):
    return Prose(book(), "chapters/11_bechhofer", Place()).plain(myst)


def test_it_holds_every_page_and_every_set_of_exercises_and_lists_them():
    pages = [entry.name for entry in contents()[1:]]
    exercises = [f"exercises/{path.stem}" for path in ROOT.glob("exercises/*.ipynb")]
    assert sorted(notebooks()) == sorted(["contents", *pages, *exercises])
    listed = re.findall(r"\]\((.*?)\.ipynb\)", text_of(notebooks()["contents"]))
    assert sorted(listed) == sorted(pages + exercises)


@pytest.mark.parametrize("place", PLACES)
def test_no_myst_and_no_assert_is_left(place):
    myst = r"\{[a-z:]+\}`|[`:]{3}\{|\$\$ *\(eq-|^[> ]*:\w*:? |^\(.*\)=|\(\?\)|(?:Figure|Theorem) \?"
    for name, notebook in notebooks(place).items():
        nbformat.validate(notebook)
        assert len({cell.id for cell in notebook.cells}) == len(notebook.cells), name
        assert not re.findall(myst, text_of(notebook), re.MULTILINE), name
        for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
            nodes = ast.walk(ast.parse(cell.source))
            assert not any(isinstance(node, ast.Assert) for node in nodes), (name, cell.source)


@pytest.mark.parametrize("place", PLACES)
def test_links_lead_somewhere(place):
    found = notebooks(place)
    published = {f"{SITE}{entry.name}.html": entry.name for entry in contents()}
    published |= {f"{start}{n}.ipynb": n for n in found for start in (f"{SITE}notebooks/", COLAB)}
    for name, notebook in found.items():
        for address, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(notebook)):
            if address.startswith((SITE, COLAB)):
                target = published[address]
            elif address.startswith("https://"):
                continue
            elif address:
                assert place == "folder", f"{address} is dead in a notebook that stands alone."
                path = posixpath.normpath(posixpath.join(posixpath.dirname(name), address))
                target = path.removesuffix(".ipynb")
                assert target in found, (name, address)
            else:
                target = name
            assert not anchor or f'<a id="{anchor}"' in text_of(found[target]), (name, anchor)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_opens_on_what_to_try_and_folds_what_the_page_folds(name):
    notebook, source = notebooks()[name], nbformat.read(ROOT / f"{name}.ipynb", 4)
    opening = notebook.cells[0].source
    assert re.search(r"\*\*Try this\.\*\* .*`", opening, re.DOTALL)
    assert f"](../exercises/{name[9:11]}_" in opening
    assert text_of(notebook).count("describe the original numbers") == 1
    ours = {cell.id: cell for cell in notebook.cells if cell.cell_type == "code"}
    in_colab = {cell.id: cell for cell in notebooks("colab")[name].cells}
    for cell in (cell for cell in source.cells if cell.cell_type == "code"):
        tags = cell.metadata.get("tags", [])
        assert (cell.id in ours) == ("remove-cell" not in tags)
        if cell.id in ours:
            assert ours[cell.id].source.endswith(cell.source)
            folded = ours[cell.id].metadata.get("jupyter", {}).get("source_hidden", False)
            assert folded == bool(tags) == (in_colab[cell.id].metadata.get("cellView") == "form")
            assert folded or "Explorer(" not in cell.source


@pytest.mark.parametrize(
    ("myst", "expected"),
    [
        ("{cite:t}`rinott1978` and {cite:p}`kim2001`", "Rinott (1978) and (Kim and Nelson, 2001)"),
        ("{eq}`eq-11-general`, {numref}`fig-11-growth`", "(11.2), Figure 11.2"),
        ("{prf:ref}`thm-10-good`", "[Theorem 10.2](10_indifference_zone.ipynb)"),
        ("$$\na\n= b\n$$ (eq-11-general)", r"$$a = b \tag{11.2}$$"),
        (r"\$5 or $x\$$ or `$a$b`", r"<span>\$</span>5 or $x\$$ or `$a$b`"),
        ("the $i$th", "the $i$&NoBreak;th"),
        ("Term\n: Meaning.", "**Term**<br>\nMeaning."),
        ("```{warning}\nMind\n\n$$\nx\n$$\n```", "> **Warning**\n>\n> Mind\n>\n> $$x$$"),
        (
            "````{admonition} Answer\n:class: dropdown\n\nRun\n```python\nf('$a$b')\n```\n````",
            '<details style="margin-bottom: 1.5em"><summary><b>Answer</b></summary>\n\n'
            "Run\n```python\nf('$a$b')\n```\n\n</details>",
        ),
    ],
)
def test_markup_becomes_plain_markdown(myst, expected):
    assert plain(myst) == expected


@pytest.mark.parametrize("myst", ["{term}`CRN`", "```{figure} a.png\nA caption.\n```"])
def test_markup_that_the_edition_cannot_show_is_refused(myst):
    with pytest.raises(ValueError, match="chapters/11_bechhofer: the reader's edition cannot"):
        plain(myst)


def test_the_works_cited_are_written_out():
    assert (
        "- Bechhofer, R. E. (1954). A single-sample multiple decision procedure for ranking means "
        "of normal populations with known variances. *The Annals of Mathematical Statistics*, "
        "vol. 25, no. 1, pp. 16–39. [DOI](https://doi.org/10.1214/aoms/1177728845)."
    ) in text_of(notebooks()["chapters/11_bechhofer"])
