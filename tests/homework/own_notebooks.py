"""Notebooks as instructors write them, for the tests."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

SOLUTION = '''\
def double(x):
    """Twice x.

    >>> double(3)
    6
    """
    ### BEGIN SOLUTION
    return 2 * x
    ### END SOLUTION'''


def hidden(tests, points=""):
    return f"{points}\n### BEGIN HIDDEN TESTS\n{tests}\n### END HIDDEN TESTS".strip()


def write_notebook(path, sources):
    """A source that starts with "md:" is Markdown."""
    cells = [
        new_markdown_cell(text[3:]) if text.startswith("md:") else new_code_cell(text)
        for text in sources
    ]
    nbformat.write(new_notebook(cells=cells), path)
    return path
