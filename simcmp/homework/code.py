"""Reading a cell's code without running it."""

import ast
import contextlib
import io
import re
import tokenize
import warnings
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager

ID_LINE = re.compile(r"^STUDENT_ID\s*(?::\s*\w+\s*)?=(?!=)(.*)$", re.MULTILINE)
CHECK = re.compile(r"""^ex\.check\(\s*["'](\d+\.\d+)["']""", re.MULTILINE)
_INSTALL = re.compile(
    r"^([ \t]*)([%!] *(python3? -m |uv )?(pip3?|conda|mamba|apt|reset|jupyter)|pip install)\b.*$"
    r"|^(from google\.colab import [\w, ]+|(drive\.mount|files\.download)\(.*\)) *(#.*)?$",
    re.MULTILINE,
)
_TIMED = re.compile(r"^([ \t]*)(%%time\b.*|%%capture[ \t]*$|%time +)", re.MULTILINE)


@lru_cache(2000)
def parse(source: str) -> list[ast.stmt]:
    """The statements of a cell, magics included, or else a SyntaxError.

    A class has most of its cells in common, so the result is shared, and must not be changed.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            plain = TransformerManager().transform_cell(_TIMED.sub(r"\1", source))
            compile(plain, "cell", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
            tree = ast.parse(plain)
            ast.unparse(tree)  # What is nested too deeply for this could not be run either.
            return tree.body
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(str(error)) from None


def statements(source: str) -> list[ast.stmt]:
    """The statements of a cell. None at all if it does not parse."""
    try:
        return parse.__wrapped__(source)
    except SyntaxError:
        return []


@lru_cache(5000)
def text_of(statement: ast.stmt) -> str:
    """A statement's code, in one form whatever its spacing and comments."""
    return ast.unparse(statement)


@lru_cache(2000)
def comments(source: str) -> list[tuple[int, str]]:
    """A cell's comments, with their line numbers.

    >>> comments("x = '# no'\\ny = 2  # yes")
    [(2, '# yes')]
    """
    found = []
    with contextlib.suppress(tokenize.TokenError, SyntaxError):
        for token in tokenize.generate_tokens(io.StringIO(source).readline):
            if token.type == tokenize.COMMENT:
                found.append((token.start[0], token.string.strip()))
    return found


def without_installs(source: str) -> str:
    """Leave out what looks after the student's own set-up: installs, ``%reset``, Colab's Drive."""
    return _INSTALL.sub(r"\1pass", source)


def typed_id(source: str) -> str | None:
    """The id on a cell's ``STUDENT_ID`` line, even if it lacks its quotes.

    >>> typed_id('STUDENT_ID = "ab1"  # mine'), typed_id("STUDENT_ID = 007"), typed_id("x = 1")
    ('ab1', '007', None)
    """
    found = ID_LINE.findall(source)
    return found[-1].partition("#")[0].strip().strip("\"'“”‘’") if found else None


def with_id(source: str, student_id: str) -> str:
    """Put an id on a cell's ``STUDENT_ID`` line."""
    return ID_LINE.sub(lambda _: f"STUDENT_ID = {student_id!r}", source)
