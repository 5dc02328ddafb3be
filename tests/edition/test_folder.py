"""`make lab` brings the edition up to date, and never loses a reader's work."""

import shutil
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from booktools.edition import write_edition


@pytest.fixture
def path(tmp_path):
    """A notebook as the first format wrote it, which holds ``delta = 3.0``."""
    return shutil.copy(Path(__file__).parent / "fixtures" / "format1.json", tmp_path / "a.ipynb")


def write(path, source):
    return write_edition({"a": new_notebook(cells=[new_code_cell(source)])}, path.parent)


def edit(path, *sources):
    notebook = nbformat.read(path, 4)
    notebook.cells = [new_code_cell(source, execution_count=1) for source in sources]
    nbformat.write(notebook, path)
    return path.read_bytes()


def test_a_notebook_that_was_only_run_is_brought_up_to_date(path):
    edit(path, "delta = 3.0", "")
    assert write(path, "delta = 4.0") == []
    assert [cell.source for cell in nbformat.read(path, 4).cells] == ["delta = 4.0"]


@pytest.mark.parametrize("sources", [["delta = 2.5"], ["delta = 3.0", "mine = 1"]])
def test_a_readers_changes_are_kept_and_reported_once_the_book_moves_on(path, sources):
    theirs = edit(path, *sources)
    assert write(path, "delta = 3.0") == []
    assert write(path, "delta = 4.0") == [path]
    assert path.read_bytes() == theirs


@pytest.mark.parametrize("content", ["{cut short", nbformat.writes(new_notebook())])
def test_a_file_that_is_not_ours_is_kept(path, content):
    path.write_text(content)
    assert write(path, "delta = 3.0") == [path]
    assert path.read_text() == content
