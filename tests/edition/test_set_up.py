"""The first cell of a downloaded notebook, where simcmp is there and where it is not."""

import subprocess
import sys

import pytest

from booktools.edition import Place
from booktools.repository import Repository

GITHUB = Place(Repository("github.com", "ada/book", "main"))
ELSEWHERE = Place(Repository("example.org", "ada/book", "main"))


@pytest.fixture
def pip(monkeypatch):
    """Stands in for pip: it records its ``commands``, and ends with ``returncode``."""

    def run(command, **_):
        result.commands.append(command)
        return result

    result = subprocess.CompletedProcess([], 0, "", "no route to the repository")
    result.commands = []
    monkeypatch.setattr(subprocess, "run", run)
    return result


@pytest.mark.parametrize("place", [Place(), GITHUB])
def test_nothing_happens_where_all_is_installed(place, pip, capsys):
    exec(place.set_up(["numpy", "simcmp"]), {})
    assert (pip.commands, capsys.readouterr().out) == ([], "")


@pytest.mark.parametrize(
    ("place", "address"),
    [
        (GITHUB, "https://github.com/ada/book/archive/main.zip"),
        (ELSEWHERE, "git+https://example.org/ada/book@main"),
    ],
)
def test_what_is_missing_is_installed_from_the_repository(place, address, pip):
    exec(place.set_up(["numpy", "not_installed"]), {})
    assert pip.commands == [[sys.executable, "-m", "pip", "install", f"simcmp[book] @ {address}"]]


def test_a_failed_install_says_why_and_what_to_run(pip):
    pip.returncode = 1
    with pytest.raises(ModuleNotFoundError, match='(?s)pip install "simcmp.*no route'):
        exec(GITHUB.set_up(["not_installed"]), {})


def test_with_no_repository_it_says_how(pip):
    with pytest.raises(ModuleNotFoundError, match=r'(?s)needs not_installed\..*install "\.\[book'):
        exec(Place().set_up(["numpy", "not_installed"]), {})
    assert pip.commands == []
