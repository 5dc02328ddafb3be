"""What the built site holds, checked without a browser."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from bs4 import BeautifulSoup

from booktools import ROOT
from tests.site.pages import PAGES, SITE, SOURCE

pytestmark = [pytest.mark.xdist_group("files"), pytest.mark.usefixtures("site")]
CHAPTERS = {name: int(match[1]) for name in PAGES if (match := re.match(r"chapters/(\d\d)", name))}


@cache
def soup(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def article(name):
    return soup(SITE / f"{name}.html").find("article")


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_bears_its_files_number(name):
    numbers = article(name).select("h1 .section-number, figcaption .caption-number, .eqno")
    assert {int(re.search(r"\d+", number.text)[0]) for number in numbers} == {CHAPTERS[name]}


@pytest.mark.parametrize("number", sorted(set(CHAPTERS.values())))
def test_a_chapter_has_an_explorer_and_offers_its_exercises(number):
    pages = [article(name) for name in CHAPTERS if CHAPTERS[name] == number]
    assert any(page.select(".explorer") for page in pages)
    assert all(page.select(f"a[download][href*='/exercises/{number:02}_']") for page in pages)


@pytest.mark.parametrize("name", PAGES)
def test_local_links_lead_somewhere(name):
    here = SITE / f"{name}.html"
    for link in soup(here).select("a[href]"):
        address = urlsplit(link["href"])
        if not address.scheme:
            target = (here.parent / unquote(address.path)).resolve() if address.path else here
            assert target.is_file(), link["href"]
            if address.fragment and address.path:
                assert soup(target).find(id=unquote(address.fragment)), link["href"]


def test_no_solution_reaches_the_site(site):
    marker = re.compile(r"### BEGIN (SOLUTION|HIDDEN)")
    published = list(site.glob("*/exercises/**/*.ipynb"))
    assert published
    for path in published:
        assert not marker.search(path.read_text(encoding="utf-8")), path
    for path in site.glob("notebooks/exercises/*"):
        ours, theirs = (nbformat.read(p, 4).cells for p in (SOURCE / "exercises" / path.name, path))
        added = ("install", "opening")  # The edition's set-up, and its link to the chapter.
        assert [c for c in theirs if c.id not in added] == [c for c in ours if c.id not in added]
    assert not list(site.rglob("solutions"))


@pytest.mark.parametrize("name", [*CHAPTERS, "chapters/which_procedure"])
def test_the_download_has_the_pages_numbers_and_citations(name):
    if SOURCE != ROOT:
        pytest.skip("A preview numbers its pages from 1.")
    cells = nbformat.read(SITE / "notebooks" / f"{name}.ipynb", 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")

    def on_page(selector, pattern=r"[\d.]*\d"):
        found = (re.search(pattern, element.text) for element in article(name).select(selector))
        return [match[0] for match in found if match]

    assert re.findall(r"\\tag\{(.*?)\}", text) == on_page(".eqno")
    assert re.findall(r"(?m)^\*\*Figure (\S+)\.\*\*", text) == on_page("figure .caption-number")
    assert re.findall(r"\*\*Theorem (\S+)", text) == on_page(".theorem .caption-number")
    assert re.findall(r"(?m)^#+ ([\d.]+)\. ", text) == on_page(".section-number")
    # Each mention too, in its order: a notebook that cited the wrong equation would mislead.
    prose = re.sub(
        r"(?s)\$\$.*?\$\$|\$[^$]*\$|\*\*(Figure|Theorem) \S+", "", text.replace("\\$", "")
    )
    mention = r"(?:Figure|Theorem) [\d.]*\d|\(\d+\.\d+\)"
    remaining = iter(re.findall(mention, prose))
    assert all(found in remaining for found in on_page("a.reference.internal", f"^({mention})$"))
    for link in article(name).select("a[href*='bibliography.html#']"):
        assert " ".join(link.text.replace("’", "'").split()) in text
