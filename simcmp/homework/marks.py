"""marks.csv: the one place where the instructor marks, and whose marks are never dropped."""

from collections.abc import Sequence

from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.files import figure, number
from simcmp.homework.marking.history import Inherited
from simcmp.homework.marking.refs import who, work_of
from simcmp.homework.marking.sheet import COLUMNS, DISAGREEMENT, Row, Sheet
from simcmp.homework.records import Record
from simcmp.homework.roster import id_key

Shown = dict[str, dict[str, str]]


class Marks(Sheet):
    def __init__(self, assignment: Assignment, encoding: str | None = None) -> None:
        super().__init__(assignment, assignment.folder / "marks.csv", encoding)

    def recall_out_of(self, inherited: Sequence[Inherited]) -> None:
        """The points may have been amended since an inherited result's row was added by hand."""
        earlier = {id_key(result.student): result.marked_out_of for result in inherited}
        for row in self.rows:
            if row["mark"] and not (row["ref"] or row["out_of"]):
                row["out_of"] = earlier.get(id_key(row["student_id"]), {}).get(row["item"], "")
        if any(row["out_of"] and not row["ref"] for row in self.rows):
            self.save()

    def check(self, records: Sequence[Record]) -> None:
        """The roster's first column of ids may have changed since the marks were given."""
        students = [record.student for record in records if record.student.id]
        people = {alias: student.id for student in students for alias in student.aliases}
        self.identify(people | {id_key(student.id): student.id for student in students})

    def apply(
        self, records: Sequence[Record], notes: list[str], shown: Shown | None = None
    ) -> None:
        """Give each record its marks, and add a row for each answer that waits for one.

        ``shown`` names the work in the last results, and is brought up to date.
        """
        self.check(records)
        shown = {} if shown is None else shown
        by_student: dict[tuple[str, str], list[Row]] = {}
        for row in self.rows:
            by_student.setdefault((row.student, row["item"]), []).append(row)
            if row["mark"] and row["item"] in self.items and not row.student:
                notes.append(
                    f"The mark for {row['student_id']} is kept, but the roster lacks them."
                )
        teams: dict[tuple[str, ...], list[Record]] = {}
        for record in records:
            if record.student.id and "not-run" not in record.flags:
                record.flags.pop("unplaced-work", None)
                teams.setdefault(tuple(s.id for s in record.members), []).append(record)
        for item in self.items.values():
            for ids, team in teams.items():
                rows = [row for id_ in ids for row in by_student.get((id_, item.name), ())]
                for row in rows:
                    self._pin(row, team[0], item, shown.get(row.student, {}).get(item.name))
                if not (item.full_credit and team[0].run):
                    self._apply(team, item, rows, notes)
        for record in (record for team in teams.values() for record in team):
            shown.pop(record.student.id, None)
            if record.run:
                shown[record.student.id] = {n: record.work(i) for n, i in self.items.items()}
        self.save()

    def _pin(self, row: Row, record: Record, item: Item, shown: str | None) -> None:
        """Tie a row to the work that its writer could see, which a new file may have replaced."""
        if not row["ref"]:
            work = shown or record.work(item)
            row["ref"] = f"o{who(row.student, item.name)}-{work}"
            row["name"] = next(s.name for s in record.members if s.id == row.student)
            row["out_of"], row["rubric"] = row["out_of"] or figure(item.points), item.rubric
            row["answer"] = record.to_mark(item) if record.is_about(item, work) else ""
        elif shown and shown.startswith(work_of(row["ref"])):
            row["ref"] = f"{row['ref'][:12]}{shown}"

    def _apply(self, team: list[Record], item: Item, rows: list[Row], notes: list[str]) -> None:
        record, work = team[0], team[0].work(item)
        current = [row for row in rows if record.is_about(item, work_of(row["ref"]))]
        earlier = [row for row in rows if not record.is_about(item, work_of(row["ref"]))]
        for row in current:
            row["ref"] = f"{row['ref'][:12]}{work}"
            row["out_of"] = row["out_of"] if row["mark"] else figure(item.points)
        marked = self._deciding(current, notes)
        outdated = next((row for row in reversed(earlier) if row["mark"]), None)
        if outdated and record.flags.keys() & {"missing", "corrupt"}:
            notes.append(
                f"The marks for {outdated.student} are kept, but there is no work to mark."
            )
            earlier, outdated = [row for row in earlier if not row["mark"]], None
        # A mark for an earlier written answer stands until the new one is marked. Others lapse.
        stands = item.kind == "written"
        flags = [] if marked else record.waits(item)
        if outdated and not marked:
            flags = [flag for flag in flags if not (stands and flag == "unmarked")]
            flags.append("changed-since-marking" if stands else "override-lapsed")
        if any(map(is_disputed, current)):
            flags.append("disputed")
        counted = marked or (outdated if stands else None)
        comments = [row["comment"] for row in earlier * stands + current if row["comment"]]
        for member in team:
            if counted:
                member.marks[item.name] = self.share(counted) * item.points
            if comments:
                member.comments[item.name] = comments[-1]
            for flag in flags:
                member.note(flag, item)
        if flags and not current:
            names = " + ".join(student.name for student in record.members)
            cells = [record.student.id, names, item.name, figure(item.points), "", ""]
            ref = f"r{who(record.student.id, item.name)}-{work}"
            cells += [record.to_mark(item), item.rubric, ref]
            self.add(self.new_row(dict(zip(COLUMNS, cells, strict=True))))
        # Clear away the grader's rows that nobody wrote in, if the work is gone or has another.
        theirs = [c for c in self.header if c in ("mark", "comment") or c not in COLUMNS]
        ours = sorted((r for r in current if r["ref"][0] == "r"), key=lambda r: not r["mark"])
        spare = {id(r) for r in earlier + ours[1:] if not any(r[column] for column in theirs)}
        if spare:
            self.rows = [row for row in self.rows if id(row) not in spare]

    def _deciding(self, current: list[Row], notes: list[str]) -> Row | None:
        """The row whose mark counts. One that a person added overrules the grader's."""
        marked = sorted((row for row in current if row["mark"]), key=lambda row: row["ref"][0])
        for row in marked[1:]:
            if abs(self.share(row) - self.share(marked[0])) > 1e-9:
                if row["ref"][0] == marked[0]["ref"][0]:
                    raise ValueError(
                        f"{row.where}: {marked[0].where.rpartition(', ')[2]} gives this answer "
                        "another mark. Delete one of the two."
                    )
                notes.append(
                    f"{row.student} has two marks for {row['item']}. The {marked[0]['mark']} in "
                    f"the row that was added counts, and not the {row['mark']}."
                )
        return marked[0] if marked else None


def is_disputed(row: Row) -> bool:
    """Markers disagreed, and since then nobody has given a mark or emptied the cell."""
    said = row.get(DISAGREEMENT, "")
    return bool(said) and (not row["mark"] or said.startswith(f"marks.csv: {_plain(row)} of"))


def _plain(row: Row) -> str:
    return figure(number(row["mark"]))
