"""A piece of a notebook: one statement, or some words."""

import ast
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from simcmp.homework.code import text_of
from simcmp.homework.placing.names import Names, names_in


@dataclass(frozen=True)
class Cell:
    """Where pieces stand: in the handout's cell at ``place`` if ``inside``, and else after it.

    ``order`` is the position in the student's notebook, and ``count`` says when they last ran it.
    ``near`` holds the parts that it may be meant for, with "" for any.
    """

    text: str
    order: float
    place: int
    inside: bool
    near: frozenset[str]
    count: int | None = None


@dataclass(eq=False)
class Piece:
    """Only ``work`` is the student's contribution, and it has no ``statement`` if it is words.

    A ``given`` is the assignment's own code, and a ``stub`` its placeholder for an answer. The
    rest is ``plain``: it runs, and holds no answer. A ``spare`` statement, such as one in a raw
    cell, runs only if nothing else sets a name that is needed. ``beside`` is the statement that
    a comment stands on or above. ``checks`` counts the checks above it in its cell.
    """

    text: str
    cell: Cell
    part: str
    role: Literal["given", "stub", "plain", "work"] = "work"
    statement: ast.stmt | None = None
    spare: bool = False
    beside: "Piece | None" = None
    checks: int = 0

    @cached_property
    def names(self) -> Names:
        return names_in(self.statement) if self.statement else Names()

    @cached_property
    def code(self) -> str:
        return text_of(self.statement) if self.statement else ""
