"""The repository's address, and the buttons that follow from it."""

import subprocess

import pytest
from bs4 import BeautifulSoup

from booktools.extension.launch import buttons
from booktools.repository import Repository, find_repository

GITHUB = Repository("github.com", "ada/book", "main")


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        ("https://github.com/ada/book", GITHUB),
        ("https://github.com/ada/book.git/", GITHUB),
        ("https://ada:password@github.com/ada/book.git", GITHUB),
        ("git@github.com:ada/book.git", GITHUB),
        ("ssh://git@github.com:22/ada/book.git", GITHUB),
        ("https://gitlab.com/a/b/c.git", Repository("gitlab.com", "a/b/c", "main")),
        ("/home/ada/book", None),
        ("file:///home/ada/book", None),
        (None, None),
    ],
)
def test_the_remote_gives_the_repository(tmp_path, remote, expected):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    if remote:
        subprocess.run(["git", "-C", tmp_path, "remote", "add", "origin", remote], check=True)
    assert find_repository("", "main", tmp_path) == expected
    assert find_repository("https://github.com/bob/fork", "main", tmp_path).name == "bob/fork"


def test_a_malformed_setting_is_refused(tmp_path):
    with pytest.raises(ValueError, match=r"repository\.url"):
        find_repository("ada/book", "main", tmp_path)


def links(repository):
    html = BeautifulSoup(buttons("chapters/01_a.ipynb", "it", repository), "html.parser")
    return {link.text: link["href"] for link in html("a")}


def test_there_is_never_a_dead_button():
    assert list(links(None)) == ["Download"]
    assert list(links(Repository("gitlab.com", "a/b", "main"))) == ["Download", "Binder"]
    assert links(GITHUB) == {
        "Download": "../notebooks/chapters/01_a.ipynb",
        "Binder": "https://mybinder.org/v2/gh/ada/book/main"
        "?urlpath=lab%2Ftree%2Fnotebooks%2Fchapters%2F01_a.ipynb",
        "Colab": "https://colab.research.google.com/github/ada/book/blob/gh-pages"
        "/colab/chapters/01_a.ipynb",
    }


@pytest.mark.parametrize(
    ("name", "site"),
    [("Ada/book", "https://ada.github.io/book/"), ("ada/ada.github.io", "https://ada.github.io/")],
)
def test_github_pages_gives_the_sites_address(name, site):
    assert Repository("github.com", name, "main").site == site
    assert Repository("gitlab.com", name, "main").site == ""
