"""The code that is sent to a student's kernel."""

import ast
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache

from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.placing.layout import Layout
from simcmp.homework.placing.pieces import Piece
from simcmp.homework.running.own_tests import own_test_code

IMPORTS = (
    "from builtins import globals as _globals\n"
    "from simcmp.homework.running import hidden as _hidden, scope as _scope"
)


@dataclass
class Step:
    """Code to run. It tests ``item``, if there is one; ``problem`` says whereabouts it stands."""

    body: str
    problem: str
    item: Item | None = None
    pieces: list[Piece] = field(default_factory=list)

    @property
    def source(self) -> str:
        if self.pieces:
            return f"{IMPORTS}\n{self.body}\n_scope.finish(_globals())"
        return self.body


class Steps:
    """``other`` holds the id and the assignment's name of the notebook, if it is a foreign one."""

    def __init__(
        self, assignment: Assignment, layout: Layout, student_id: str, other: tuple[str, ...]
    ) -> None:
        self.assignment, self.layout = assignment, layout
        self.student_id, self.other = student_id, other
        self.all: list[Step] = []
        self.problem = ""
        own = [(n, p) for i in layout.items if not i.answer for n, p in layout.wants[i].items()]
        #: The names that a given may start, but that an instructor's solution then sets.
        self.answers = {name for name, place in own if name in layout.set_by([place])}

    def start(self, part: str, absent: Collection[str]) -> None:
        """Put the givens back, and clear away any answers that this part asks for."""
        call = f"_scope.renew(_globals(), {f'start {part}'!r}, None, {sorted(absent)})"
        self.all.append(Step(f"{IMPORTS}\n{call}", self.problem))

    def run(self, piece: Piece) -> None:
        """Add a statement, which may fail without stopping the others of its cell."""
        assert piece.statement
        if piece.code.startswith("from __future__"):
            return self.all.append(Step(piece.code, self.problem))
        names = sorted(piece.names.binds)
        kept = [name for name in names if piece.role == "given" and name not in self.answers]
        last = self.all[-1].pieces[-1] if self.all and self.all[-1].pieces else None
        if not last or last.cell != piece.cell or last.part != piece.part:
            self.all.append(Step("", self.problem))
        self.all[-1].body += _guarded(piece.statement, f"{names}, {kept}")
        self.all[-1].pieces.append(piece)

    def test(self, item: Item, reads: set[str], absent: set[str], working: set[str]) -> None:
        """The id goes into each test as a literal, so that no variable can change it."""
        assignment, layout, place = self.assignment, self.layout, self.layout.places[item]
        call = f"_scope.renew(_globals(), {item.name!r}, {sorted(reads)}, {sorted(absent)})"
        if item.answer:
            key = item.problem, item.answer, self.student_id, assignment.name, assignment.secret
            test = f"{IMPORTS}\n{call}\n_hidden.test{(*key, self.other, sorted(working))}"
            return self.all.append(Step(test, item.problem, item))
        test = own_test_code(layout.key[place].source, self.student_id, assignment.handout)
        self.all += Step(f"{IMPORTS}\n{call}", item.problem), Step(test, item.problem, item)
        later = (layout.reads(other) for other in layout.items if layout.places[other] > place)
        if left := sorted(layout.set_by([place]) & set().union(*later) - self.answers):
            keep = f"with _scope.attempt(_globals(), [], {left}): pass"  # For the tests below.
            self.all.append(Step(f"{IMPORTS}\n{keep}", item.problem))


@lru_cache(5000)
def _guarded(statement: ast.stmt, arguments: str) -> str:
    guard = ast.parse(f"with _scope.attempt(_globals(), {arguments}): pass").body[0]
    assert isinstance(guard, ast.With)
    guard.body = [statement]
    return f"{ast.unparse(guard)}\n"
