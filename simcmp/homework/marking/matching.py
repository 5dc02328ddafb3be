"""From the roster and all that was ever handed in, to the one file that counts for each student."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from simcmp.homework.assignment import Assignment
from simcmp.homework.marking.adjustments import NAME, Adjustment
from simcmp.homework.marking.groups import doubt_absences, find_groups, typed_id
from simcmp.homework.marking.history import Entry, Inherited
from simcmp.homework.marking.inherited import as_run
from simcmp.homework.marking.lateness import stale_claims
from simcmp.homework.outcomes import clean
from simcmp.homework.owners import Claim, Owners, claims
from simcmp.homework.placing.anchors import is_id_cell
from simcmp.homework.rebuild import rebuild
from simcmp.homework.records import Record
from simcmp.homework.roster import Roster, Student, id_key
from simcmp.homework.submissions import Submission


def _work(file: Submission) -> tuple[str | bytes, ...]:
    return tuple(cell.source for cell in file.cells) or (file.content,)


class Matcher:
    def __init__(
        self,
        assignment: Assignment,
        roster: Roster,
        files: Mapping[Submission, Entry],
        inherited: Sequence[Inherited],
        adjustments: Mapping[Student, Adjustment],
        notes: list[str],
    ) -> None:
        self.assignment, self.roster, self.owners = assignment, roster, Owners(roster)
        self.files, self.adjustments, self.notes = files, adjustments, notes
        self.inherited = [result for result in inherited if not result.withdrawn]
        self.claims = claims(roster, list(files))
        if roster.kind == "moodle-worksheet":
            self.claims |= stale_claims(self.claims, files)
        self._typed_by: dict[str, set[Student]] = {}
        for file, claim in self.claims.items():
            self._typed_by.setdefault(id_key(typed_id(file)), set()).update(claim.students)

    def records(self) -> list[Record]:
        """A record for each student, and after them one for each notebook that is nobody's."""
        found = {}
        for group in find_groups(self.roster, self.claims, self.adjustments):
            shared = self._record(group)
            for student in group:
                found[student] = replace(
                    shared,
                    student=student,
                    group=group if len(group) > 1 else (),
                    adjustment=self.adjustments.get(student, Adjustment()),
                    flags=dict(shared.flags),
                    advice=dict(shared.advice),
                    marks={},
                    comments={},
                    waiting={},
                )
        doubt_absences(found.values(), self.claims, self.notes)
        return [found[student] for student in self.roster.students] + self._strays()

    def _strays(self) -> list[Record]:
        """A stray is settled once the same work has come again under a student's name."""
        owned = {_work(f): self.files[f].batch for f in self.files if self._students(f)}
        paths = {entry.path for entry in self.files.values()}
        strays = {r.file: r.flags for r in self.inherited if not r.student and r.file not in paths}
        latest = {str(f.path): f for f in self.files if f in self.claims and not self._students(f)}
        for name, file in latest.items():
            if owned.get(_work(file), 0) <= self.files[file].batch:
                strays[name] = {"unmatched": self.claims[file].doubt}
        return [Record(Student("", n, frozenset(), ""), dict(f), n) for n, f in strays.items()]

    def _students(self, file: Submission) -> tuple[Student, ...]:
        return self.claims[file].students if file in self.claims else ()

    def _latest_first(self, group: tuple[Student, ...]) -> list[Submission]:
        """The course system says which is later. Where only a name would, the later run does."""

        def order(file: Submission) -> tuple[object, ...]:
            dated = [part for part in self.claims[file].order if not isinstance(part, str)]
            coarse = [part // 2 if isinstance(part, float) else part for part in dated]  # As a zip.
            return coarse, self.files[file].batch, self.claims[file].order

        files = sorted((f for f in self.claims if set(self._students(f)) & {*group}), key=order)
        notebooks = [f for f in files if not f.fault or f.path.suffix.lower() == ".ipynb"]
        # The same file in two downloads, or from two members, is no duplicate.
        distinct: dict[tuple[object, ...], Submission] = {}
        for file in reversed(notebooks or files):
            key = len(group) > 1 or file.path, *(cell.source for cell in file.cells)
            distinct.setdefault(key, file)
        return list(distinct.values())

    def _record(self, group: tuple[Student, ...]) -> Record:
        """Take the latest file that can be read, and that is this assignment's if any is."""
        files, faults = self._latest_first(group), []
        taken: tuple[Submission, Record] | None = None
        for file in files:
            try:
                record = self._read(group, file)
            except (ValueError, RecursionError) as error:
                faults.append(f"{file.path.name}: {error}")
                continue
            taken = taken if taken and "wrong-notebook" in record.flags else (file, record)
            if "wrong-notebook" not in record.flags:
                break
        results = [r for r in self.inherited if r.student and self.owners.by_id(r.student) in group]
        results.sort(key=lambda r: (not r.outcomes, r.student not in [s.id for s in group]))
        usable = taken and (
            "wrong-notebook" not in taken[1].flags
            or not results
            or taken[1].file == results[0].file
        )
        if results and not usable and (results[0].outcomes or not files):
            return self._inherit(group, results[0], len(files))
        if not taken:
            return Record(group[0], {"corrupt": faults[0]} if faults else {"missing": ""})
        file, record = taken
        if results and results[0].outcomes and results[0].file != record.file:
            self.notes.append(f"{record.file} replaces {results[0].file}, unless you withdraw it.")
        # A file replaces those of earlier runs. Any other that was passed over needs a look.
        batch, place = self.files[file].batch, files.index(file)
        timed = [s for s in group if self.adjustments.get(s, Adjustment()).days_late is not None]
        if timed and any(self.files[f].batch < batch for f in files):
            self.notes.append(
                f"{timed[0].id} has handed in again. See that their days_late in {NAME} is for "
                f"{file.path.name}."
            )
        rivals = [f for n, f in enumerate(files) if n <= place or self.files[f].batch >= batch]
        others = (f for f in self.claims if f.fault and set(self._students(f)) & {*group})
        rivals += [f for f in others if self.files[f].batch > batch and f not in rivals]
        if len(rivals) > 1:
            about = f"{len(rivals)} files, took {file.path.name}"
            record.flags = {"duplicate": about} | record.flags
            record.advice["duplicate"] = "To have another graded, withdraw that one."
        return record

    def _inherit(self, group: tuple[Student, ...], result: Inherited, unusable: int) -> Record:
        record = Record(group[0], dict(result.flags), result.file if result.outcomes else "")
        if result.outcomes:
            record.run = as_run(self.assignment, result)
            record.claim = Claim(late="late" in record.flags)
        if unusable:
            record.flags["duplicate"] = f"{unusable + 1} files, took {result.file}"
        return record

    def _read(self, group: tuple[Student, ...], file: Submission) -> Record:
        if file.fault:
            raise ValueError(file.fault)
        record = Record(group[0], file=str(file.path), claim=self.claims[file])
        record.stored = self.files[file].stored
        self._choose_numbers(record, group, file)
        record.rebuilt = rebuild(self.assignment, file.cells, record.numbers)
        if record.rebuilt.foreign:
            record.flags = {"wrong-notebook": record.rebuilt.foreign}
        if self.claims[file].draft:
            record.flags["draft"] = ""
        return record

    def _choose_numbers(self, record: Record, group: tuple[Student, ...], file: Submission) -> None:
        """The roster may give a student several ids, and they worked with the one they typed."""
        typed = typed_id(file)
        whose, shown = self.owners.by_id(typed), clean(typed, 40) or "nothing"
        allowed = [self.adjustments[s].grade_on_id for s in group if s in self.adjustments]
        record.numbers = typed
        if whose and whose in group and id_key(typed) in whose.aliases:
            return
        if typed and group[0].anonymous and self._typed_by[id_key(typed)] <= {*group}:
            return  # The roster hides their id, and nobody else has typed this one.
        if id_key(typed or shown) in map(id_key, filter(None, allowed)):
            record.flags["other-id"] = f"graded on {shown}"
            return
        record.numbers = next(s for s in self._students(file) if s in group).id
        if any(map(is_id_cell, self.assignment.handout.cells)):
            record.flags["id-mismatch"] = f"typed {shown}"
            record.advice["id-mismatch"] = (
                f"That is the id of a classmate, {whose.name or whose.id}: this may be a copy or "
                "group work. "
                if whose
                else ""
            ) + f"To grade on it, put {shown} under grade_on_id for {group[0].id} in {NAME}."
