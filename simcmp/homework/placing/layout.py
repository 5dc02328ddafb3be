"""The plan of a handout: its problems' cells, and the names in which each item is answered."""

import ast
import contextlib
import re
from collections.abc import Iterable

from nbgrader.utils import is_grade, is_locked, is_solution, is_task

from simcmp.homework import code
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.placing.names import is_import, names_in

HEADING = re.compile(r"## (\d+\.\d+) ")


class Layout:
    """A place is a cell's position in the handout.

    A part is a problem of the book's, or else a run of solution cells with the tests after them.
    ``parts`` names each place's part, and is "" before the first and after the last. ``wants``
    gives, for each item, the names that its test reads and the place where each is to be set.
    """

    def __init__(self, assignment: Assignment) -> None:
        self.items, self.key = assignment.items, assignment.source.cells
        self.cells = assignment.handout.cells
        ids = {cell.id: place for place, cell in enumerate(self.key)}
        self.places = {item: ids[item.cell] for item in self.items}
        self.solved = [self._statements(cell.cell_type, cell.source) for cell in self.key]
        self.blank = [self._statements(cell.cell_type, cell.source) for cell in self.cells]
        self.parts = self._parts()
        self.wants = {item: self._wants(item) for item in self.items}

    @staticmethod
    def _statements(kind: str, source: str) -> list[ast.stmt]:
        with contextlib.suppress(SyntaxError):
            return code.parse(code.without_installs(source)) if kind == "code" else []
        return []

    def is_solution(self, place: int) -> bool:
        return bool(is_solution(self.key[place]))

    def is_test(self, place: int) -> bool:
        cell = self.key[place]
        tests = is_grade(cell) or code.CHECK.search(cell.source)
        return cell.cell_type == "code" and bool(tests) and not self.is_solution(place)

    def is_given(self, place: int) -> bool:
        is_code = self.key[place].cell_type == "code"
        return is_code and not self.is_solution(place) and not self.is_test(place)

    def is_free(self, place: int) -> bool:
        """Whether it is a plain cell of a notebook made with nbgrader's toolbar."""
        cell = self.key[place]
        return self.is_given(place) and not is_locked(cell) and not code.ID_LINE.search(cell.source)

    def _parts(self) -> list[str]:
        answers = [p for p, cell in enumerate(self.key) if is_solution(cell) or is_task(cell)]
        first = min([*answers, *self.places.values()])
        texts = [p for p in range(first) if self.key[p].cell_type == "markdown"]
        start = ([0] + ([p for p in texts if HEADING.match(self.key[p].source)] or texts))[-1]
        parts, name = [""] * len(self.key), ""
        for item, end in sorted(self.places.items(), key=lambda pair: pair[1]):
            if item.answer or not name or any(start <= place <= end for place in answers):
                name = item.problem
            parts[start : end + 1] = [name] * (end + 1 - start)
            start = end + 1
        return parts

    def _wants(self, item: Item) -> dict[str, int]:
        end = self.places[item]
        if not item.answer and item.kind == "written":
            return {}
        needed = {item.answer} if item.answer else self.reads(item)
        bound: dict[str, int] = {}
        changed: dict[str, int] = {}
        for place in reversed(range(end)):
            if not needed:
                break
            for statement in reversed(self.solved[place]):
                names = names_in(statement)
                if self.is_solution(place) and not is_import(statement):
                    bound = dict.fromkeys(names.binds & needed, place) | bound
                    if self.parts[place] == self.part(item):
                        changed = dict.fromkeys(names.changes & needed, place) | changed
                if names.binds & needed:
                    needed -= names.binds
                    needed |= names.reads | names.later if self.is_given(place) else set()
        return dict(sorted((bound or changed).items()))

    def reads(self, item: Item) -> set[str]:
        """The names that an instructor's test takes from the cells above it."""
        names = names_in(*self.solved[self.places[item]])
        return set() if item.answer else set(names.reads | names.later)

    def part(self, item: Item) -> str:
        return self.parts[self.places[item]]

    def homes(self, item: Item) -> set[int]:
        """The places that are meant for an item's answer."""
        own = (p for p, part in enumerate(self.parts) if part == self.part(item))
        return {*self.wants[item].values(), *filter(self.is_solution, () if item.answer else own)}

    def asked(self, part: str) -> set[str]:
        wanted = (pair for wants in self.wants.values() for pair in wants.items())
        return {name for name, place in wanted if self.parts[place] == part}

    def set_by(self, places: Iterable[int]) -> set[str]:
        """The names that the key binds in these places."""
        return {name for p in places for name in names_in(*self.solved[p]).binds}

    def fresh(self, part: str) -> set[str]:
        """The answers that must not be left over when a part starts, as the key needs none."""
        places = [p for p, name in enumerate(self.parts) if name == part and self.is_solution(p)]
        return self.asked(part) - names_in(*(s for p in places for s in self.solved[p])).reads

    def problem(self, place: int) -> str:
        """The problem under which to report what happens at a place."""
        part = self.parts[place] if place >= 0 else ""
        items = [item for item in self.items if self.part(item) == part] or self.items
        return next((i for i in items if self.places[i] >= place), items[-1]).problem
