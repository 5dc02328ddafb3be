"""Whose each file is, and which of a student's files came last."""

import re
from collections.abc import Sequence
from dataclasses import replace

from simcmp.homework.students import Owners, Roster, Student, only
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import SYSTEMS
from simcmp.homework.systems.system import Claim


def claims(roster: Roster, files: Sequence[Submission]) -> dict[Submission, Claim]:
    """Leave out a system's own furniture, and files that are neither notebooks nor anybody's.

    The roster's system reads the names first, so the part that a student chose does not count.
    """
    owners = Owners(roster)
    found: dict[Submission, Claim | None] = {
        file: Claim(doubt="its path leaves the archive") for file in files if file.escapes
    }
    for system in sorted(SYSTEMS.values(), key=lambda system: system.kind != roster.kind):
        found |= system.claims(owners, [file for file in files if file not in found])
    for file in files:
        if file not in found:
            student = _named_by_hand(owners, file)
            if student or not file.fault or ".ipynb" in file.path.name.lower():
                found[file] = Claim((student,) if student else ())
    return _in_order({file: claim for file in files if (claim := found.get(file))})


def _named_by_hand(owners: Owners, file: Submission) -> Student | None:
    whole = [owners.by_id(text) for text in (file.stem, *reversed(file.path.parts[:-1]))]
    if any(whole):
        return only(filter(None, whole))
    stem = re.sub(r"(?i)( ?\(\d+\)|[ -]+copy ?\d*)$", "", file.stem)
    pieces = [stem, *(p for p in re.split(r"[\s_-]+", stem) if not re.fullmatch(r"\d{,2}", p))]
    return only(filter(None, map(owners.by_id, pieces)))


def _in_order(found: dict[Submission, Claim]) -> dict[Submission, Claim]:
    """Go by the uploads' numbers where all of a student's notebooks have one, or else by dates."""
    undated = {s for f, c in found.items() if not (c.upload or f.fault) for s in c.students}
    ordered = {}
    for file, claim in found.items():
        when = claim.submitted.timestamp() if claim.submitted else file.saved
        first = 0 if undated.intersection(claim.students) else claim.upload
        ordered[file] = replace(
            claim, order=(first, when, file.saved, claim.upload, str(file.path))
        )
    return ordered
