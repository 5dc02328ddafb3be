"""Which piece a name comes from: the attempt that counts, and what each statement draws on."""

import ast
import builtins
from collections import defaultdict
from collections.abc import Sequence

from simcmp.homework.placing.layout import Layout
from simcmp.homework.placing.names import is_definition, is_import
from simcmp.homework.placing.pieces import Piece


def last_run(pieces: Sequence[Piece]) -> Piece:
    """The last of some pieces as the student ran them, if that is known, and else the lowest."""
    known = all(piece.cell.count is not None for piece in pieces)
    return max(reversed(pieces), key=lambda piece: (piece.cell.count or 0) if known else 0)


def _live(pieces: Sequence[Piece]) -> list[Piece]:
    return [piece for piece in pieces if not piece.spare] or list(pieces)


class Attempts:
    """``setters`` holds, for each name, the pieces that bind it or may change its value."""

    def __init__(self, layout: Layout, pieces: Sequence[Piece]) -> None:
        self.layout, self.position = layout, {piece: n for n, piece in enumerate(pieces)}
        self.asked = {part: layout.asked(part) for part in layout.parts}
        answers = set().union(*self.asked.values())
        self.givens = {name for p in pieces if p.role == "given" for name in p.names.binds}
        made = (p for p in pieces if p.role != "given" and not is_import(p.statement))
        self.changeable = answers.union(*(piece.names.binds for piece in made))
        self.setters: dict[str, list[Piece]] = defaultdict(list)
        for piece in pieces:
            for name in self.sets(piece):
                self.setters[name].append(piece)

    def sets(self, piece: Piece) -> frozenset[str]:
        return piece.names.binds | (piece.names.changes & self.changeable)

    def at(self, name: str, part: str) -> list[Piece]:
        """A part's attempts at a name. A loop's counter is one only if there is no other."""
        found = [p for p in self.setters[name] if p.part == part and p.role in ("work", "plain")]
        found = _live([p for p in found if p.role == "work"]) or _live(found)
        cells = {p.cell for p in found if not _counts_with(p, name)}
        kept = [p for p in self.setters[name] if p.cell in cells and p.role in ("work", "plain")]
        return _live([piece for piece in kept if piece.part == part]) or found

    def chosen(self, name: str, part: str) -> Piece | None:
        """The attempt that counts. It never depends on which of them is right."""
        return last_run(found) if (found := self.at(name, part)) else None

    def stray(self, name: str, part: str) -> tuple[Piece | None, bool]:
        """What sets an answer outside its part, and whether it can only have been meant as that."""
        found = [p for p in self.setters[name] if p.role == "work" and name in p.names.binds]
        found = [p for p in found if name not in self.asked.get(p.part, ())]
        found = _live([piece for piece in found if not _counts_with(piece, name)])
        data = self.data(part)
        on_its_data = {piece.cell for piece in self.position if piece.names.reads & data}
        if meant := [piece for piece in found if piece.cell in on_its_data]:
            return last_run(meant), True
        if not found:
            return None, False
        piece = last_run(found)
        shared = sum(name in names for names in self.asked.values()) > 1
        others = (p for p in self.position if p.part == piece.part and p.role == "work")
        is_read = any(name in p.names.reads | p.names.later for p in others if p is not piece)
        is_working = piece.part and is_read and not is_definition(piece.statement)
        return piece, not shared and not is_working

    def data(self, part: str) -> set[str]:
        """The names under which a problem of the book's has its numbers."""
        drawn = (p for p in self.position if p.role == "given" and p.part == part)
        return {name for p in drawn if "ex.given(" in p.code for name in p.names.binds}

    def source(self, name: str, reader: Piece) -> Piece | None:
        """Where a statement gets a name: from above as a rule, and its own part first."""
        here, part = self.position[reader], reader.part
        setters = [
            p for p in self.setters[name] if p is not reader and self._reaches(p, name, part)
        ]
        above = [piece for piece in setters if self.position[piece] < here]
        real = [p for p in above if p.role != "stub" and (p.cell == reader.cell or not p.spare)]
        if own := [piece for piece in real if piece.part == part]:
            if own[-1].cell == reader.cell or name not in self.asked.get(part, ()):
                return own[-1]
            if reader.role != "given":
                return last_run(own)
        if name in self.asked.get(part, ()):
            chosen = self.chosen(name, part)
            if chosen and chosen.cell != reader.cell and name not in reader.names.binds:
                # The handout itself may use a name's older value above the cell that sets it.
                is_laid_out = reader.cell.inside and self.layout.is_solution(chosen.cell.place)
                return real[-1] if real and is_laid_out and chosen.cell.inside else chosen
        if nearest := [piece for piece in above if piece.part == part] or real:
            return nearest[-1]
        if hasattr(builtins, name):
            return None
        below = [
            piece
            for piece in setters
            if name in piece.names.binds
            and (_is_tool(piece) or (piece.cell != reader.cell and piece.part in (part, "")))
        ]
        below.sort(key=lambda piece: (piece.role == "stub", piece.part != part, piece.spare))
        return next(iter(below or above[::-1]), None)

    def _reaches(self, piece: Piece, name: str, part: str) -> bool:
        """One part's use of a given's name does not carry into another."""
        is_answer = name in self.asked.get(piece.part, ())
        is_local = name in self.givens and not is_answer and piece.role != "given"
        return not is_local or piece.part in (part, "") or is_import(piece.statement)


def _is_tool(piece: Piece) -> bool:
    return piece.role == "given" or is_import(piece.statement) or is_definition(piece.statement)


def _counts_with(piece: Piece, name: str) -> bool:
    loops = (n for n in ast.walk(piece.statement or ast.Pass()) if isinstance(n, ast.For))
    return any(getattr(n, "id", "") == name for loop in loops for n in ast.walk(loop.target))
