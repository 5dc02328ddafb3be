"""Gathering all the words that could be a written answer."""

import ast

from simcmp.homework.assignment import Item
from simcmp.homework.placing.audit import Audit
from simcmp.homework.placing.pieces import Piece

BRIEF = 15  # An answer of fewer words may only say where the real one is.


def words_for(item: Item, audit: Audit, judged: str = "") -> str:
    """``judged`` is the text that running the notebook gave, which comes first."""
    layout, account = audit.layout, audit.accounts[item]
    holder = None if item.answer else layout.places[item]
    settled = audit.judged([other for other in layout.items if other.kind != "written"])
    held = [p for p in audit.work if p.cell.inside and p.cell.place == holder]
    if judged:
        settled |= account.rests
    free = [piece for piece in audit.work if piece not in settled and piece not in held]
    own = [piece for piece in free if piece.part == layout.part(item)]
    found = [judged, *(piece.cell.text for piece in held[:1])]
    found += (text for piece in own if (text := _words(piece, item)))
    if not any(found) or (held and held[0].statement):  # Then code may be the answer.
        found += (piece.text for piece in own)
    is_brief = 0 < len(" ".join(found).split()) < BRIEF
    taken = audit.judged([other for other in layout.items if other != item])
    for piece in (piece for piece in free if piece not in own):
        around = (is_brief or audit.is_near(piece, item)) and not _is_anothers(piece, audit, taken)
        cites = not piece.statement or piece not in taken
        if (around or (cites and audit.names(piece, item))) and (text := _words(piece, item)):
            found.append(f"[{audit.where(piece.cell)}]\n{text}")
    kept: list[str] = []
    for text in filter(None, map(str.strip, found)):
        if not any(text.split() == other.split() for other in kept):
            kept.append(text)
    return "\n\n".join(kept)


def _is_anothers(piece: Piece, audit: Audit, taken: set[Piece]) -> bool:
    """Whether it is, or comments on, the answer in another question's own cell."""
    is_text = not piece.statement and not piece.text.startswith("#")
    return piece.beside in taken or (audit.in_an_answer_cell(piece) and (piece in taken or is_text))


def _words(piece: Piece, item: Item) -> str:
    """A piece's text, unless it is code that holds no sentence."""
    if not piece.statement:
        return piece.text
    values = (node.value for node in ast.walk(piece.statement) if isinstance(node, ast.Constant))
    texts = [value for value in values if isinstance(value, str)]
    sets_it = item.answer in piece.names.binds
    is_typed = isinstance(getattr(piece.statement, "value", None), ast.Constant)
    if sets_it and is_typed and texts:
        return texts[0]
    return piece.text if sets_it or piece.spare or any(len(t.split()) > 2 for t in texts) else ""
