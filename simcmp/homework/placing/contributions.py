"""Working out what a student contributed, by comparing their notebook with the handout."""

import re
from collections.abc import Sequence
from dataclasses import replace

from nbformat import NotebookNode

from simcmp.homework import code
from simcmp.homework.placing.layout import HEADING, Layout
from simcmp.homework.placing.names import names_in
from simcmp.homework.placing.pieces import Cell, Piece
from simcmp.homework.placing.splitting import Splitter

_SIGNATURE = re.compile(
    r"(?im)^[\W_]*((full |student |my )?(name|id|number|e-?mail)|student|author|date|course)"
    r"[*_ ]*(:|is\b).{0,80}$"
    r"|^[\W_]*(homework|hw|assignment|problem set|lab) *#?\d*[*_ ]*$"
    r"|^(<a href=|\[!\[).*colab-badge\.svg.*$"
)


def read_pieces(
    layout: Layout, submitted: Sequence[NotebookNode], anchors: dict[int, int], student_id: str
) -> list[Piece]:
    """Every piece, in the student's order, with the handout's own where its cells are gone."""
    splitter, found = Splitter(layout, student_id), {p: n for n, p in anchors.items()}
    last = max(layout.places.values())
    pieces: list[Piece] = []

    def near(start: int, end: int) -> frozenset[str]:
        """Past the last item, a cell may be meant for any."""
        parts = {layout.parts[p] if p >= 0 else "" for p in range(start, end)}
        return frozenset(parts | {""} if end > last else parts)

    def add_missing(place: int, order: float) -> int:
        while (place := place + 1) < len(layout.cells) and place not in found:
            ours = layout.cells[place]
            cell = Cell(ours.source, order + place / 1e6, place, True, near(place, place + 1))
            pieces.extend(_within(splitter, cell, ours))
        return place

    place, elsewhere = -1, ""
    end = add_missing(place, -1)
    for position, theirs in enumerate(submitted):
        count = theirs.get("execution_count")
        if position in anchors:
            place, elsewhere = anchors[position], ""
            own = frozenset([layout.parts[place]])
            cell = Cell(theirs.source, position, place, True, own, count)
            pieces += _within(splitter, cell, theirs)
            end = add_missing(place, position)
            continue
        heading = HEADING.match(theirs.source)
        if heading and re.fullmatch(r"p\d+-\d+-0|", theirs.id) and heading[1] not in layout.parts:
            elsewhere = heading[1]  # A problem of the book's that was not set.
        # Among cells that are gone, it takes the place of the last answer's, or of the first.
        lost = [p for p in range(place + 1, end) if layout.is_solution(p)]
        cell = Cell(theirs.source, position, (lost or [place])[0], False, near(place, end), count)
        part = layout.parts[cell.place] if cell.place >= 0 else ""
        if elsewhere:
            cell = replace(cell, near=frozenset([elsewhere]))
            apart = splitter.split(cell, theirs.cell_type, elsewhere)
            pieces += (replace(p, role="plain", spare=True) for p in apart if p.role != "stub")
        else:
            pieces += splitter.split(cell, theirs.cell_type, part)
    pieces.sort(key=lambda piece: piece.cell.order)
    return [piece for piece in pieces if not _is_signature(piece, layout)]


def _within(splitter: Splitter, cell: Cell, theirs: NotebookNode) -> list[Piece]:
    """The pieces of one of the handout's cells: the givens as they were set, and what is new."""
    layout, place = splitter.layout, cell.place
    part, ours = layout.parts[place], layout.cells[place]
    if ours.cell_type != "code" and theirs.source.split() == ours.source.split():
        return []
    if ours.cell_type != "code" and layout.is_solution(place):
        words = [Piece(theirs.source, cell, part)] if theirs.source.strip() else []
        ran = splitter.split(cell, "code", part) if theirs.cell_type == "code" else []
        return words + [replace(p, role="plain", spare=True) for p in ran if p.statement]
    pieces = splitter.split(cell, theirs.cell_type, part)
    if layout.is_test(place):
        pieces = [_unless_it_sets(p, {"ex"}) for p in pieces if p.role == "work"]
        is_own = not code.CHECK.search(ours.source)
        return [replace(p, spare=True) for p in pieces] if is_own else pieces
    if not layout.is_given(place):
        return pieces
    given = [splitter.given(statement, cell) for statement in layout.solved[place]]
    fixed = set(names_in(*layout.solved[place]).binds)
    known = {code.text_of(s) for s in (*layout.solved[place], *layout.blank[place])}
    added = [p for p in pieces if p.code not in known]
    if layout.is_free(place) and any(p.role == "work" and p.names.binds & fixed for p in added):
        return pieces
    given = [piece for piece in given if piece.code != "ex.summary()"]
    return given + [_unless_it_sets(piece, fixed) for piece in added]


def _unless_it_sets(piece: Piece, fixed: set[str]) -> Piece:
    """What would replace a given in its own cell is not run, and stays as words."""
    replaces = piece.role == "work" and (piece.names.binds - piece.names.reads) & fixed
    return replace(piece, statement=None) if replaces else piece


def _is_signature(piece: Piece, layout: Layout) -> bool:
    """Whether it only says whose notebook this is, above the first answer."""
    above = not any(map(layout.is_solution, range(piece.cell.place + 1)))
    return above and not piece.statement and not _SIGNATURE.sub("", piece.text).strip()
