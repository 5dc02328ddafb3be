"""Who works with whom: by the instructor's table, the course system's files, or the roster."""

from collections.abc import Mapping

from simcmp.homework import code
from simcmp.homework.adjustments import NAME, Adjustment
from simcmp.homework.owners import Claim
from simcmp.homework.roster import Roster, Student, id_key
from simcmp.homework.submissions import Submission


def typed_id(file: Submission) -> str:
    ids = (code.typed_id(cell.source) for cell in file.cells if cell.cell_type == "code")
    return next(filter(None, ids), "").strip()


def find_groups(
    roster: Roster,
    claimed: Mapping[Submission, Claim],
    adjustments: Mapping[Student, Adjustment],
    notes: list[str],
) -> list[tuple[Student, ...]]:
    """Put each student in one group, which may be of one. The instructor's table comes first."""
    told = {student: given.group for student, given in adjustments.items() if given.group}
    labelled: dict[str, list[Student]] = {}
    for student in roster.students:
        if label := told.get(student, student.group):
            labelled.setdefault(id_key(label), []).append(student)
    links = [[s for s in claim.students if s not in told] for claim in claimed.values()]
    for members in labelled.values():
        if not any(s in told for s in members) and _work_apart(members, claimed):
            notes.append(
                f"The roster's group {members[0].group} handed in work under several ids, so each "
                f"member is graded alone. If they are one team, give them a group in {NAME}."
            )
        else:
            links.append(members)
    groups = {student: {student} for student in roster.students}
    for link in links:
        joined = {member for student in link for member in groups[student]}
        groups |= dict.fromkeys(joined, joined)
    place = {student: n for n, student in enumerate(roster.students)}
    ordered = (tuple(sorted(group, key=place.__getitem__)) for group in groups.values())
    return list(dict.fromkeys(ordered))


def _work_apart(members: list[Student], claimed: Mapping[Submission, Claim]) -> bool:
    """A roster's groups may be tutorials, whose members each hand in work on their own numbers."""
    alone = {
        claim.students[0]
        for file, claim in claimed.items()
        if len(claim.students) == 1 and claim.students[0] in members and not file.fault
        if id_key(typed_id(file)) in {"", *claim.students[0].aliases}
    }
    return len(alone) > 1
