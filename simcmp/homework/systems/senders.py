"""Telling who sent a file whose name says too little: it is anonymous, or has a namesake."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from simcmp.homework import code
from simcmp.homework.students import Owners, Student, only
from simcmp.homework.submissions import Submission


def ask_for(sender: str) -> str:
    """What the instructor can do about a sender who is not known."""
    return f"add a column Download ID to the roster, with {sender} in the row of whoever sent it"


def _typed(owners: Owners, files: Sequence[Submission]) -> Student | None:
    cells = (cell for file in files for cell in file.cells if cell.cell_type == "code")
    ids = filter(None, (code.typed_id(cell.source) for cell in cells))
    return only(filter(None, map(owners.by_id, ids)))


def identify(
    owners: Owners,
    sent: Mapping[str, Sequence[Submission]],
    candidates: Mapping[str, Collection[Student]],
) -> dict[str, tuple[Student, ...]]:
    """Give each sender the student whom the roster names, or else whose id they alone typed.

    ``sent`` holds each sender's files, and ``candidates`` the students whom they could be.
    """
    told = {sender: owners.by_code(sender) for sender in sent}
    typed = {sender: _typed(owners, files) for sender, files in sent.items() if not told[sender]}
    typed = {sender: student for sender, student in typed.items() if student in candidates[sender]}
    counts = Counter([*typed.values(), *(student for found in told.values() for student in found)])
    return told | {sender: (s,) for sender, s in typed.items() if s and counts[s] == 1}
