"""Link each chapter to its notebook and its exercises: as downloads, on Binder and on Colab."""

import re
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from booktools.contents import exercises_for
from booktools.edition import Book, Place, edition, write_edition
from booktools.repository import Repository, find_repository


def buttons(notebook: str, what: str, repository: Repository | None) -> str:
    """Return the ways to open a notebook. With no repository there is only the download."""
    saved = Path(notebook).stem + ("_exercises" if notebook.startswith("exercises/") else "")
    links = [
        f'<a href="../notebooks/{escape(notebook)}" download="{escape(saved)}.ipynb" '
        f'aria-label="Download {what}">Download</a>'
    ]
    if repository:
        services = {"Binder": repository.binder(notebook), "Colab": repository.colab(notebook)}
        links += [
            f'<a href="{escape(url)}" aria-label="Open {what} in {name}">{name}</a>'
            for name, url in services.items()
            if url
        ]
    return " ".join(links)


def read_repository(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    repository = find_repository(
        options.get("repository_url") or "", options["repository_branch"], Path(app.srcdir)
    )
    config.book_repository = repository
    if repository and repository.on_github:
        options.update(repository_url=repository.url, use_repository_button=True)


def add_links(app: Sphinx, doctree: nodes.document, page: str) -> None:
    source, repository = Path(app.srcdir), app.config.book_repository
    notebook, section = f"{page}.ipynb", doctree.next_node(nodes.section)
    if not re.match(r"chapters/\d\d", page) or not (source / notebook).exists() or not section:
        return
    bar = f"<span><b>Notebook</b> {buttons(notebook, 'this page’s notebook', repository)}</span>"
    if exercises := exercises_for(source, page):
        links = buttons(f"{exercises}.ipynb", "the exercises", repository)
        bar += f"<span><b>Exercises</b> {links}</span>"
        closing = (
            '<div class="practise"><p><b>Now practise.</b> This chapter’s exercises check each '
            "answer as you give it, and have hints and worked solutions.</p>"
            f'<div class="launch"><span>{links}</span></div></div>'
        )
        section.append(nodes.raw("", closing, format="html"))
    section.insert(1, nodes.raw("", f'<div class="launch">{bar}</div>', format="html"))


def publish(app: Sphinx, error: Exception | None) -> None:
    """Put the reader's edition into the site, to download and in the form that Colab needs."""
    if error:
        return
    book, repository = Book(Path(app.srcdir)), app.config.book_repository
    site = app.config.html_baseurl or (repository.site if repository else "")
    site = site and f"{site.rstrip('/')}/"
    places = {"notebooks": Place(repository, site)}
    if repository and repository.on_github:
        places["colab"] = Place(repository, site, colab=True)
    for folder, place in places.items():
        write_edition(edition(book, place), Path(app.outdir) / folder)


def setup(app: Sphinx) -> None:
    app.add_config_value("book_repository", None, "", types=(Repository, type(None)))
    app.connect("config-inited", read_repository)
    app.connect("doctree-resolved", add_links)
    app.connect("build-finished", publish)
