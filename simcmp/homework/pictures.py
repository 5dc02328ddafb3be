"""The pictures that a student pasted into their text, as of working done on paper."""

import re
from collections.abc import Sequence
from urllib.parse import unquote

from nbformat import NotebookNode

from simcmp.homework.outcomes import INLINE_PICTURE
from simcmp.homework.placing.audit import Audit

MOST, LARGEST = 10, 4_000_000


def pasted(audit: Audit, submitted: Sequence[NotebookNode]) -> dict[str, list[str]]:
    """By problem, in base 64. Jupyter attaches a picture to its cell, and Colab writes it in."""
    found: list[tuple[str, str]] = []
    for piece in audit.work:
        pictures = INLINE_PICTURE.findall(piece.text)
        for name in re.findall(r"""attachment:([^)"'\n]+)""", piece.text):
            attached = submitted[int(piece.cell.order)].metadata.get("pictures", {})
            pictures.append(attached.get(name) or attached.get(unquote(name.strip()), ""))
        problem = audit.layout.problem(piece.cell.place)
        found += ((problem, p) for p in pictures if re.fullmatch(r"[A-Za-z0-9+/=]+", p))
    by_problem: dict[str, list[str]] = {}
    for problem, picture in [pair for pair in found if len(pair[1]) < LARGEST][:MOST]:
        by_problem.setdefault(problem, []).append(picture)
    return by_problem
