"""The order in which pieces run, and the account of what each test rests on.

Pieces run in the handout's order. A statement or a test that needs a name from a piece that has
not run yet, or whose value has been overwritten, has that piece run first.
"""

import builtins
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from simcmp.homework.assignment import Item
from simcmp.homework.placing.attempts import Attempts
from simcmp.homework.placing.layout import Layout
from simcmp.homework.placing.names import is_definition, is_import, names_in, values_in
from simcmp.homework.placing.pieces import Piece
from simcmp.homework.placing.steps import Steps

MOST_RUNS = 4


@dataclass
class Account:
    """``rests`` holds the pieces that an item's verdict rests on, and ``reads`` the names.

    ``moved`` are those of the pieces that did not run as the student ran them. ``missing`` are
    the answers that its own part does not set. It is ``borrowed`` if it is tried on what may be
    another part's working, which can earn nothing.
    """

    rests: set[Piece] = field(default_factory=set)
    reads: set[str] = field(default_factory=set)
    moved: set[Piece] = field(default_factory=set)
    missing: set[str] = field(default_factory=set)
    borrowed: bool = False

    def include(self, other: "Account") -> None:
        self.rests |= other.rests
        self.reads |= other.reads
        self.moved |= other.moved


class Schedule:
    """``current`` follows which piece last set each name, as the steps are laid out."""

    def __init__(self, layout: Layout, pieces: Sequence[Piece], steps: Steps) -> None:
        self.layout, self.pieces, self.steps = layout, pieces, steps
        self.attempts = Attempts(layout, pieces)
        self.current: dict[str, Piece] = {}
        self.given: dict[str, Piece] = {}
        self.behind: dict[Piece, Account] = {}
        self.runs: Counter[Piece] = Counter()
        self.done: set[Piece] = set()
        self.waiting: set[Piece] = set()
        self.accounts = {item: Account() for item in layout.items}
        self.part = ""
        for place in range(-1, len(layout.parts)):
            self._add_place(place)

    def _add_place(self, place: int) -> None:
        layout = self.layout
        self.steps.problem = layout.problem(place)
        if place >= 0 and layout.parts[place] != self.part:
            self.part = layout.parts[place]
            fresh = layout.fresh(self.part)
            self.steps.start(self.part, fresh)
            self.current = {n: p for n, p in (self.current | self.given).items() if n not in fresh}
        here = [p for p in self.pieces if p.cell.place == place and p.statement and not p.spare]
        self._add(piece for piece in here if piece.cell.inside)
        for item in layout.items:
            if layout.places[item] == place and (item.answer or item.kind != "written"):
                self._test(item)
        self._add(piece for piece in here if not piece.cell.inside)

    def _add(self, pieces: Iterable[Piece]) -> None:
        for piece in pieces:
            setters = [self.current.get(name) for name in piece.names.binds]
            answered = any(p and p.part == piece.part and p.role == "work" for p in setters)
            if piece not in self.done and not (piece.role == "stub" and answered):
                self._run(piece)

    def _run(self, piece: Piece, moved: bool = False) -> None:
        self.waiting.add(piece)
        account = Account({piece}, moved={piece} if moved else set())
        self._gather(piece.names.reads, piece, account)
        self.waiting.remove(piece)
        self.steps.run(piece)
        self.runs[piece] += 1
        self.behind[piece] = account
        if piece.part in (self.part, "") or is_import(piece.statement):
            self.done.add(piece)
        self.current |= dict.fromkeys(self.attempts.sets(piece), piece)
        if piece.role == "given":
            self.given |= dict.fromkeys(piece.names.binds - self.steps.answers, piece)

    def _gather(self, names: Iterable[str], reader: Piece | None, account: Account) -> None:
        """See that names are set, with those that their functions need, and note by what."""
        needed, seen = [(name, reader) for name in sorted(names)], set()
        for name, by in needed:
            if name in seen:
                continue
            seen.add(name)
            if by and (source := self.attempts.source(name, by)):
                self._need(name, source)
            if setter := self.current.get(name):
                account.include(self.behind[setter])
                account.reads |= {name} if not by or by.role != "given" else set()
                if by and setter.role == by.role == "work" and _ran_before(by, setter):
                    account.moved.add(by)
                if is_definition(setter.statement):
                    needed += ((n, reader or setter) for n in sorted(setter.names.later))

    def _need(self, name: str, piece: Piece) -> None:
        if self.current.get(name) is piece or piece in self.waiting:
            return
        if self.runs[piece]:
            before = self.attempts.source(name, piece) if name in piece.names.reads else piece
            # What changed a given in place would change it twice.
            repeats = piece.role == "given" or (name not in piece.names.binds and not before)
            if not repeats and self.runs[piece] < MOST_RUNS:
                self._run(piece, moved=not _is_tool(piece))
            return
        for other in () if _is_tool(piece) else self.pieces[: self.attempts.position[piece]]:
            is_next = other.cell == piece.cell and other.part == piece.part and other.statement
            is_due = not self.runs[other] and other not in self.waiting and other.role != "stub"
            if is_next and is_due:
                self._run(other, moved=True)
        self._run(piece, moved=not _is_tool(piece))

    def _test(self, item: Item) -> None:
        layout, account, absent = self.layout, self.accounts[item], set()
        for name, home in layout.wants[item].items():
            part = layout.parts[home]
            if not (piece := self.attempts.chosen(name, part)):
                account.missing.add(name)
                if item.kind != "written":
                    piece, is_meant = self.attempts.stray(name, part)
                    account.borrowed |= piece is not None and not is_meant
            if piece:
                self._need(name, piece)
            elif (setter := self.current.get(name)) and setter.part != part:
                absent |= {name} & layout.fresh(part)
        reads = layout.reads(item)
        for name in list(reads):  # The test's helpers need their givens too.
            reads |= self.given[name].names.later if name in self.given else set()
        absent |= (reads & set(dir(builtins))) - layout.set_by(range(layout.places[item]))
        self.current = {name: piece for name, piece in self.current.items() if name not in absent}
        self.current |= {name: piece for name, piece in self.given.items() if name in reads}
        self._gather(reads | set(layout.wants[item]), None, account)
        ours = (p for p in self.behind if p.role == "work" and p.part == self.part)
        unused = (p for p in ours if account.missing or p not in account.rests)
        working = {v for p in unused for v in values_in(p.statement)} - layout.asked(self.part)
        self.steps.test(item, reads, absent, working)
        if not item.answer:  # The student never saw what a hidden test sets.
            place = layout.places[item]
            for name in layout.set_by([place]) - names_in(*layout.blank[place]).binds:
                self.current.pop(name, None)


def _is_tool(piece: Piece) -> bool:
    return is_import(piece.statement) or is_definition(piece.statement)


def _ran_before(reader: Piece, setter: Piece) -> bool:
    """Whether the student last ran a statement before they last ran what it draws on."""
    counts = reader.cell.count, setter.cell.count
    return not _is_tool(reader) and 0 < (counts[0] or 0) < (counts[1] or 0)
