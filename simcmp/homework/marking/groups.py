"""Who works with whom: by the instructor's table, the course system's files, or the roster."""

from collections.abc import Collection, Mapping

from simcmp.homework import code
from simcmp.homework.marking.adjustments import NAME, Adjustment
from simcmp.homework.owners import Claim
from simcmp.homework.records import Record
from simcmp.homework.roster import Roster, Student, id_key
from simcmp.homework.submissions import Submission
from simcmp.homework.systems.cells import listed


def typed_id(file: Submission) -> str:
    ids = (code.typed_id(cell.source) for cell in file.cells if cell.cell_type == "code")
    return next(filter(None, ids), "").strip()


def find_groups(
    roster: Roster, claimed: Mapping[Submission, Claim], adjustments: Mapping[Student, Adjustment]
) -> list[tuple[Student, ...]]:
    """Put each student in one group, which may be of one. The instructor's table comes first.

    A roster's groups may be tutorials, so only those that are sure to be teams count.
    """
    told = {student: given.group for student, given in adjustments.items() if given.group}
    teams = _teams(roster, claimed)
    labelled: dict[str, list[Student]] = {}
    for student in roster.students:
        if label := told.get(student, student.group if student.group in teams else ""):
            labelled.setdefault(id_key(label), []).append(student)
    links = [[s for s in claim.students if s not in told] for claim in claimed.values()]
    groups = {student: {student} for student in roster.students}
    for link in *links, *labelled.values():
        joined = {member for student in link for member in groups[student]}
        groups |= dict.fromkeys(joined, joined)
    place = {student: n for n, student in enumerate(roster.students)}
    ordered = (tuple(sorted(group, key=place.__getitem__)) for group in groups.values())
    return list(dict.fromkeys(ordered))


def _teams(roster: Roster, claimed: Mapping[Submission, Claim]) -> set[str]:
    """The roster's groups all of whose members the course system gives one and the same file."""
    sent: dict[object, set[Student]] = {}
    for file, claim in claimed.items():
        # Canvas may name one upload for each member, and Moodle may put a copy in each folder.
        upload = roster.kind == "moodle-worksheet" or claim.upload or file
        sent.setdefault((upload, file.content), set()).update(claim.students)
    members: dict[str, set[Student]] = {}
    for student in (student for student in roster.students if student.group):
        members.setdefault(student.group, set()).add(student)
    return {label for label, team in members.items() if any(team <= s for s in sent.values())}


def doubt_absences(
    records: Collection[Record], claimed: Mapping[Submission, Claim], notes: list[str]
) -> None:
    """Give no score, but say what to do, where a student with no file may have worked on one."""
    alone = [record for record in records if not (record.group or record.adjustment.group)]
    senders: dict[str, list[str]] = {}
    for record in (record for record in alone if record.file and record.student.group):
        senders.setdefault(record.student.group, []).append(record.student.id)
    singles = {record.student for record in alone}
    named = {c.group for c in claimed.values() if c.group and singles.issuperset(c.students)}
    for record in (record for record in alone if "missing" in record.flags):
        group = record.student.group
        if named:
            about = "the download has group work: add a column Group to the export"
            advice = (
                f"Files seem to be named for the groups {listed(sorted(named))}, and Canvas names "
                "only one member. Give each student's group as Canvas calls it."
            )
        elif len(senders.get(group, ())) == 1:
            about = f"if the roster's group {group} is a team, put it in {NAME}"
            advice = (
                f"Of that group only {senders[group][0]} handed in. If it is no team, do nothing."
            )
        else:
            continue
        record.flags["group-unknown"], record.advice["group-unknown"] = about, advice
    if senders:
        notes.append(
            f"The members of the roster's groups {', '.join(senders)} are graded one by one, since "
            f"those may be tutorials. To make a team, give its members a group in {NAME}."
        )
