"""Late penalties. A time comes from the course system or a person, never from a file's date."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from simcmp.homework.files import moment, number
from simcmp.homework.marking.adjustments import NAME
from simcmp.homework.marking.history import Entry
from simcmp.homework.owners import Claim
from simcmp.homework.records import Record
from simcmp.homework.submissions import Submission
from simcmp.homework.systems.cells import listed

_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Policy:
    """``per_day`` is in points."""

    due: datetime | None = None
    per_day: float = 0


def read_policy(due: str | None, penalty: str | None, max_score: float) -> Policy:
    """Read the options. A penalty needs its unit, since 10 and 0.1 could each mean two things.

    >>> read_policy(None, "10%", 20).per_day, read_policy(None, "1.5pt", 20).per_day
    (2.0, 1.5)
    """
    if due and not moment(due):
        raise ValueError(
            f'--due must be written as "2027-03-01 17:00", by the clock of the course system and '
            f"with no time zone; got {due!r}."
        )
    text, unit, *_ = *re.split(r"(%|p(?:oin)?ts?)$", (penalty or "0").strip().lower()), ""
    amount, most = number(text), 100 if unit == "%" else max_score
    if amount is None or not 0 <= amount <= most or (amount and not unit):
        raise ValueError(
            "--late-penalty must be what a day costs, as a share of the full score such as 10%, "
            f"or in points such as 1.5pt; got {penalty!r}."
        )
    return Policy(moment(due or ""), amount * max_score / 100 if unit == "%" else amount)


def stale_claims(
    claims: Mapping[Submission, Claim], files: Mapping[Submission, Entry]
) -> dict[Submission, Claim]:
    """A worksheet has one time for a student. If that was an earlier file's, it is too old.

    Each file's entry keeps the first time that it is given.
    """
    stale = {}
    for file, claim in claims.items():
        if claim.submitted:
            entry, time = files[file], claim.submitted.isoformat()
            theirs = (f for f, other in claims.items() if other.students == claim.students)
            earlier = (f for f in theirs if files[f].batch < entry.batch)
            taken = (files[f].submitted for f in earlier if f.content != file.content)
            if time < entry.submitted or any(time <= other for other in taken):
                stale[file] = replace(claim, stale=True, submitted=None)
            entry.submitted = entry.submitted or time
    return stale


def charge(records: Sequence[Record], policy: Policy, notes: list[str]) -> None:
    """Give each record its status, its days late and what they cost."""
    by_student, untimed = {record.student: record for record in records}, 0
    ask = f"Give its days_late in {NAME}."
    system_knows = any(record.claim and record.claim.late for record in records)
    for record in (record for record in records if record.claim):
        assert record.claim
        _share_with_group(record, [by_student[student] for student in record.members])
        if policy.due and record.adjustment.extension is None:
            record.adjustment = replace(record.adjustment, extension=record.claim.extension)
        late, extension = _late_by(record, policy), record.adjustment.extension
        if isinstance(extension, datetime):
            late = _after(extension, record, late, policy)
        elif late is not None:
            late -= (extension or 0) * _DAY
        if late is None and record.claim.stale:
            if policy.per_day:
                record.flags["late-unknown"] = ""
                record.advice["late-unknown"] = f"Download the worksheet again. Or {ask.lower()}"
            continue
        if late is None and not policy.per_day:
            record.flags["late"] = ""
        elif late is None:
            record.flags["late-unknown"] = ""
            record.advice["late-unknown"] = ask
        elif late > timedelta(0):
            record.days_late = math.ceil(late / _DAY)
            record.late_charge = record.days_late * policy.per_day
            record.flags["late"] = f"{record.days_late} day{'s' * (record.days_late > 1)}"
        elif record.claim.late and extension is None and record.adjustment.days_late is None:
            notes.append(f"{record.student.id} is late by the course system, but not by --due.")
        if late is not None and late <= timedelta(0) or "late-unknown" in record.flags:
            record.flags.pop("late", None)  # An inherited result may have come with it.
        elif system_knows and not record.claim.late and record.adjustment.days_late is None:
            notes.append(
                f"{record.student.id} is late by --due, but not by the course system. If it gave "
                f"them an extension, give it in {NAME} too."
            )
        known = record.claim.submitted or record.claim.late
        untimed += not known and record.adjustment.days_late is None
    if stale := [r.student.id for r in records if r.claim and r.claim.stale]:
        notes.append(
            f"The worksheet is older than the work of {listed(stale)}. Download it again to learn "
            "whether theirs is late or a draft."
        )
    if policy.due and untimed:
        notes.append(
            f"The course system gives no time for the work of {untimed} of the students, and does "
            f"not call it late, so it counts as on time. If it was not, give days_late in {NAME}."
        )
    elif policy.per_day and not policy.due and any(r.claim and r.claim.submitted for r in records):
        notes.append("There is no --due, so only work that the course system calls late is late.")


def _share_with_group(record: Record, group: Sequence[Record]) -> None:
    """One file came at one time: a member with no entry of their own has another member's."""
    for name in "extension", "days_late":
        given = (getattr(member.adjustment, name) for member in (record, *group))
        value = next((value for value in given if value is not None), None)
        record.adjustment = replace(record.adjustment, **{name: value})  # type: ignore[arg-type]


def _late_by(record: Record, policy: Policy) -> timedelta | None:
    """How long after the class's due date the work came. None if it may be late by any time."""
    assert record.claim
    if record.adjustment.days_late is not None:
        return record.adjustment.days_late * _DAY
    if record.claim.stale:
        return None
    if policy.due and record.claim.submitted:
        return record.claim.submitted - policy.due
    if record.claim.late_by is not None:
        return record.claim.late_by
    return None if record.claim.late else timedelta(0)


def _after(
    extended: datetime, record: Record, late: timedelta | None, policy: Policy
) -> timedelta | None:
    """How long after a student's own due date the work came."""
    if record.claim and record.claim.submitted and record.adjustment.days_late is None:
        return record.claim.submitted - extended
    if late is None or late <= timedelta(0):
        return late
    if not policy.due:
        raise ValueError(
            f"{NAME} extends {record.student.id}'s work to a date, which needs --due. "
            "Give that, or give the extension in days."
        )
    return policy.due + late - extended
