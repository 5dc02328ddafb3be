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
    graded_alone: set[Student],
    notes: list[str],
) -> list[tuple[Student, ...]]:
    """Put each student in one group, which may be of one. The instructor's table comes first.

    ``graded_alone`` are those with an inherited result, which a roster's group must not replace.
    """
    told = {student: given.group for student, given in adjustments.items() if given.group}
    labelled: dict[str, list[Student]] = {}
    for student in roster.students:
        if label := told.get(student, student.group):
            labelled.setdefault(id_key(label), []).append(student)
    links = [[s for s in claim.students if s not in told] for claim in claimed.values()]
    links += [members for members in labelled.values() if any(s in told for s in members)]
    listed = [members for members in labelled.values() if members not in links and members[1:]]
    links += _teams(listed, claimed, graded_alone, notes)
    groups = {student: {student} for student in roster.students}
    for link in links:
        joined = {member for student in link for member in groups[student]}
        groups |= dict.fromkeys(joined, joined)
    place = {student: n for n, student in enumerate(roster.students)}
    ordered = (tuple(sorted(group, key=place.__getitem__)) for group in groups.values())
    return list(dict.fromkeys(ordered))


def _teams(
    listed: list[list[Student]],
    claimed: Mapping[Submission, Claim],
    graded_alone: set[Student],
    notes: list[str],
) -> list[list[Student]]:
    """A roster's groups may be tutorials, whose members each hand in work on their own numbers."""
    handed_in = graded_alone | {student for claim in claimed.values() for student in claim.students}
    alone = graded_alone | {
        claim.students[0]
        for file, claim in claimed.items()
        if len(claim.students) == 1 and not file.fault
        if id_key(typed_id(file)) in {"", *claim.students[0].aliases}
    }
    active = [members for members in listed if handed_in.intersection(members)]
    apart = [members for members in active if len(alone.intersection(members)) > 1]
    apart += [m for m in active if m not in apart and graded_alone.intersection(m)]
    teams = [] if 2 * len(apart) > len(active) else [m for m in active if m not in apart]
    if others := [members[0].group for members in active if members not in teams]:
        notes.append(
            f"The members of the roster's groups {', '.join(others)} are graded one by one, since "
            f"students handed in work on their own ids. To make a team, give it a group in {NAME}."
        )
    if teams:
        notes.append(
            f"The roster's groups {', '.join(members[0].group for members in teams)} each share "
            "one file and its score. If they are not teams, delete that column of the roster."
        )
    return teams
