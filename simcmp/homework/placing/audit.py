"""The work that may bear on an item that scored short, and that its verdict does not settle."""

import builtins
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from simcmp.homework import code
from simcmp.homework.assignment import Item
from simcmp.homework.outcomes import Outcome
from simcmp.homework.placing.names import is_definition, names_in, only_draws, values_in
from simcmp.homework.placing.pieces import Cell, Piece
from simcmp.homework.placing.schedule import Schedule


@dataclass
class Seen:
    """What a run showed: the pieces whose cells ``failed``, with why, or were ``cut`` by a limit.

    ``changed`` gives the givens that had been changed by the time of each item's test, and
    ``holders`` the other values that would have passed it.
    """

    outcomes: Mapping[str, Outcome]
    failed: dict[Piece, str]
    cut: set[Piece]
    changed: dict[str, set[str]]
    holders: dict[str, set[str]]


class Audit:
    """``work`` is all that the student contributed, and ``accounts`` what each verdict rests on."""

    def __init__(self, schedule: Schedule, foreign: str) -> None:
        self.layout, self.attempts, self.foreign = schedule.layout, schedule.attempts, foreign
        self.pieces, self.accounts = schedule.pieces, schedule.accounts
        self.work = [piece for piece in self.pieces if piece.role == "work"]

    def judged(self, items: Collection[Item]) -> set[Piece]:
        return {p for i in items if not self.accounts[i].borrowed for p in self.accounts[i].rests}

    def is_near(self, piece: Piece, item: Item) -> bool:
        """Whether it stands in the item's own part, or in none."""
        parts = {self.layout.parts[place] for place in self.layout.homes(item)}
        return bool({piece.part, *piece.cell.near} & {self.layout.part(item), *parts, ""})

    def in_an_answer_cell(self, piece: Piece) -> bool:
        return piece.cell.inside and self.layout.is_solution(piece.cell.place)

    def names(self, piece: Piece, item: Item) -> bool:
        """Whether it sets the item's answer, cites its problem, or works on its problem's data."""
        wants = set(self.layout.wants[item])
        if self.accounts[item].missing == set() and not self.is_near(piece, item):
            wants -= self.attempts.asked.get(piece.part, set())  # Each has an answer of its own.
        if piece.statement:
            data = set() if self.is_near(piece, item) else self.attempts.data(item.problem)
            quoted = re.search(rf"""["']{re.escape(item.problem)}["']""", piece.code)
            return bool(wants & piece.names.binds or data & piece.names.reads or quoted)
        number = re.sub(r"^q(\d+)$", r"(q|question|problem|exercise) ?\1", re.escape(item.problem))
        signs = [rf"(?i:(?<![\w.]){number}(?!\.?\w))"]
        signs += (rf"\b{n}[`*$ ]*(=|≈|:|is [\W]*\d)|def {n}\b" for n in wants)
        return bool(re.search("|".join(signs), piece.text))

    def unplaced(self, item: Item, seen: Seen, would_earn: bool) -> str:
        """The cells that a person must see, each under the reason why.

        ``would_earn`` says that another part's working passed the item's test.
        """
        reasons: dict[Cell, list[str]] = {}
        for piece in self.work if would_earn else ():
            if piece in self.accounts[item].rests and self.names(piece, item):
                reasons[piece.cell] = ["not in its place, but it passes this test"]
        for piece, why in self._doubts(item, seen):
            if why not in reasons.setdefault(piece.cell, []):
                reasons[piece.cell].append(why)
        if reasons and not self.accounts[item].borrowed:  # They need what was judged too.
            for piece in self.accounts[item].rests.intersection(self.work):
                reasons.setdefault(piece.cell, ["judged"])
        return "\n\n".join(
            f"[{self.where(cell)}: {'; '.join(reasons[cell])}]\n{cell.text.strip()}"
            for cell in sorted(reasons, key=lambda cell: cell.order)
        )

    def where(self, cell: Cell) -> str:
        if "" not in cell.near:
            return f"Under {self.layout.problem(cell.place)}"
        return "At the end" if any(self.layout.parts[: cell.place + 1]) else "At the top"

    def _doubts(self, item: Item, seen: Seen) -> Iterator[tuple[Piece, str]]:
        account, wants = self.accounts[item], self.layout.wants[item]
        rests = set() if account.borrowed else account.rests
        outcome = seen.outcomes[item.name]
        blank = outcome.state == "unanswered" or bool(account.missing)
        holders, judged = seen.holders.get(item.name, set()), self.judged(self.layout.items)
        changed = seen.changed.get(item.name, set()) & account.reads if rests else set()
        failed = {seen.failed[piece] for piece in rests if piece in seen.failed}
        tried = [
            p for n, home in wants.items() for p in self.attempts.at(n, self.layout.parts[home])
        ]
        for piece in self.work:
            if touched := changed & (piece.names.binds | piece.names.changes | piece.names.reads):
                yield piece, f"the given {', '.join(sorted(touched))} was changed"
            if holders and piece.part == item.problem and (blank or piece not in judged):
                for value in sorted(holders & values_in(piece.statement)):
                    yield piece, f"{value} holds the right value"
            if piece not in rests:
                if piece not in seen.cut and self._is_loose(piece, item, blank, seen):
                    yield piece, "not judged"
                elif piece in tried and piece in judged and piece.names.binds & set(wants):
                    yield piece, "one of several attempts"
                continue
            yield from ((piece, f"judged after {why}") for why in sorted(failed))
            if self.foreign:
                yield piece, f"this is {self.foreign}"
            if blank:
                yield piece, "no answer came of it"
            if item.answer and self._is_left_over(piece, item):
                yield piece, f"left over from {piece.part}"
            if piece in account.moved:
                yield piece, "judged out of its order"
            if piece in tried and any(_are_rivals(piece, other) for other in tried):
                yield piece, "one of several attempts"

    def _is_loose(self, piece: Piece, item: Item, blank: bool, seen: Seen) -> bool:
        """Whether a piece that the verdict does not rest on could have been the answer."""
        account, judged = self.accounts[item], self.judged(self.layout.items)
        names = self.names(piece, item)
        if not names and not self.is_near(piece, item):
            return False
        if piece in judged:
            return bool(piece.names.binds & account.missing) and not self._is_sure(
                piece, item, seen
            )
        if any(piece.code == p.code for p in judged if p.part == piece.part):
            return False  # A copy.
        is_beside = any(piece.cell == other.cell for other in account.rests)
        if not blank and is_beside and self.in_an_answer_cell(piece):
            return self._restates(piece, item)  # The rest is working, beside what was judged.
        if names:
            return True
        if not blank and (self._tries_out(piece, item) or self._is_aside(piece, item)):
            return False
        if self.in_an_answer_cell(piece) and piece.cell.place not in self.layout.homes(item):
            return blank and piece.part == self.layout.part(item)
        return piece.beside not in judged or bool(re.search(r"\d", piece.text))

    def _restates(self, piece: Piece, item: Item) -> bool:
        """Whether it sets the answer as well, or is a comment that gives it a value or code."""
        wants = self.layout.wants[item]
        if piece.statement:
            return bool(piece.names.binds & set(wants))
        plain = rf"""\b({"|".join(wants)}) *= *(["']|[-\d., ()\[\]]+$)"""
        body = code.statements(piece.text.lstrip("# "))
        is_new = not {p.code for p in self.accounts[item].rests} & set(map(code.text_of, body))
        off = names_in(*body)  # Code that was commented out, if all that it reads exists.
        exists = all(self.attempts.setters.get(n) or hasattr(builtins, n) for n in off.reads)
        is_attempt = is_new and exists and off.binds & set(wants)
        return bool(wants and (is_attempt or re.search(plain, piece.text)))

    def _is_left_over(self, piece: Piece, item: Item) -> bool:
        """Whether it is another problem's working, on that problem's numbers alone."""
        is_ours = piece.part == item.problem or piece.names.reads & self.attempts.data(item.problem)
        return not is_ours and bool(piece.names.reads & self.attempts.data(piece.part))

    def _is_aside(self, piece: Piece, item: Item) -> bool:
        """Whether it draws a plot, or is a title that is silent on the item."""
        signs = "|".join([r"\d\.\d", *self.layout.wants[item]])
        is_title = not piece.statement and self.where(piece.cell) == "At the top"
        return only_draws(piece.statement) or (is_title and not re.search(signs, piece.text, re.I))

    def _is_sure(self, piece: Piece, item: Item, seen: Seen) -> bool:
        """Whether it was surely meant for the part in which it stands, and not for ``item``."""
        items = [other for other in self.accounts if self.layout.part(other) == piece.part]
        right = [other for other in items if seen.outcomes[other.name].state == "right"]
        if piece in self.judged(right) and "" not in piece.cell.near:
            return True
        # A wrong answer in its own cell is sure too, unless its part has other signs of the item.
        judged, wanted = self.judged(items), self.attempts.asked[self.layout.part(item)]
        data = self.attempts.data(item.problem) if piece.part != item.problem else set()
        signs = (
            p.names.reads & data or (p not in judged and p.names.binds & wanted)
            for p in self.work
            if p.part == piece.part
        )
        return self.in_an_answer_cell(piece) and piece in judged and not any(signs)

    def _tries_out(self, piece: Piece, item: Item) -> bool:
        """Whether it calls a function that is the answer."""
        functions = (p for p in self.accounts[item].rests if is_definition(p.statement))
        asked = {name for p in functions for name in p.names.binds} & set(self.layout.wants[item])
        return bool(asked & piece.names.reads) and not is_definition(piece.statement)


def _are_rivals(one: Piece, other: Piece) -> bool:
    same = one.names.binds & other.names.binds
    apart = one.cell != other.cell or one.checks != other.checks
    return bool(same) and apart and one.code != other.code
