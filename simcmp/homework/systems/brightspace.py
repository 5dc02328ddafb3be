"""D2L Brightspace: an assignment's download, the export of grades, and feedback files."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from simcmp.homework.students import Owners, Roster, Student, squeezed
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import cells
from simcmp.homework.systems.senders import ask_for, identify
from simcmp.homework.systems.system import Claim, Column, Entry, Result, Rows, System

# A folder's name or the start of a file's. The sender's number is on no export.
FILE = re.compile(
    r"(?P<prefix>(?P<sender>\d+)-\d+ - (?P<who>.+?) ?- "
    r"(?P<time>(?:[^-]*\b\d{4}|\d{4}-\d\d-\d\d)[^-\d]+\d\d?[:_.h]?\d\d[^-]*?))(?P<rest> - .*)?"
)
_COLUMN = re.compile(
    r"(?i)(?P<title>.*) (?P<kind>Points Grade|Weighted Grade|Scheme Symbol|Grade Symbol|Text Grade)"
    r"(?: <(?P<type>\w+)(?: Max ?Points: ?(?P<points>[\d.,]+))?.*>)?"
)
_IDS = {"orgdefinedid": "OrgDefinedId", "username": "Username"}


class Brightspace(System):
    kind, title = "brightspace", "Brightspace"
    ids = "orgdefinedid", "username", "email"
    id_mark = "#"

    def recognises(self, names: Sequence[str]) -> bool:
        return "orgdefinedid" in names or {"username", "endoflineindicator"} <= {*names}

    def claims(self, owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
        labels = {file: label for file in files if (label := cells.label_in(file.path, FILE))}
        who = {label["sender"]: label["who"] for label in labels.values()}
        sent = defaultdict(list)
        for file, label in labels.items():
            sent[label["sender"]].append(file)
        could_be = {sender: _candidates(owners, name) for sender, name in who.items()}
        rivals = Counter(student for students in could_be.values() for student in students)
        known = identify(owners, sent, could_be)
        for sender, name in who.items():
            found = tuple(could_be[sender])
            groups = filter(None, map(owners.members, [name, *name.split(" - ")]))
            alone = len(found) == 1 and rivals[found[0]] == 1 and not _is_anonymous(name)
            sure = owners.by_code(sender) or next(groups, found if alone else ())
            known[sender] = sure or known[sender]
        claims: dict[Submission, Claim | None] = {}
        for file, label in labels.items():
            sender = label["sender"]
            doubt = (
                f"the name {label['who']} does not tell whose it is"
                if could_be[sender]
                else f"the roster has no student or group {label['who']}: export it with First "
                "Name and Last Name; for a group, add a column Group that gives each student's"
            )
            claims[file] = Claim(
                students=known[sender],
                submitted=cells.moment(label["time"]),
                doubt="" if known[sender] else f"{doubt}; or {ask_for(sender)}",
            )
        return claims

    def columns(self, roster: Roster) -> list[Column]:
        found = []
        for place, cell in enumerate(cells.titles(roster)):
            if parts := _COLUMN.fullmatch(cell):
                kind = f"{parts['kind']} {parts['type'] or 'numeric'}".lower()
                takes = kind == "points grade numeric"
                fault = "" if takes else "it is not the Points grade of a numeric item. Export that"
                out_of = cells.number(parts["points"] or "") or 0
                found.append(Column(parts["title"], place, out_of, fault))
        return found

    def sheet(self, roster: Roster, column: Column, entries: Mapping[Student, Entry]) -> Rows:
        """The importer wants no names, and a # to end each line."""
        ids, mark = [name for name in _IDS if name in roster.names], cells.decimal_mark(roster)
        new = f"{column.title} Points Grade <Numeric MaxPoints:{column.out_of:g}>"
        title = new if column.place is None else cells.titles(roster)[column.place]
        rows = [[*map(_IDS.__getitem__, ids), cells.as_label(title), "End-of-Line Indicator"]]
        for student, entry in entries.items():
            keys = (key.removeprefix("#") for key in cells.id_cells(roster, student, ids))
            grade = cells.with_decimals(mark, entry.grade)
            rows.append([*(key and f"#{key}" for key in keys), grade, "#"])
        return rows

    def feedback(self, roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
        """A page takes the place of the student's file, under the name that Brightspace gave."""
        files: dict[str, bytes] = {}
        for result in results.values():
            if label := cells.label_in(result.file, FILE):
                joint = " - " if label["rest"] else "/"
                files.setdefault(f"{label['prefix']}{joint}feedback.html", result.page)
        return files


def _is_anonymous(who: str) -> bool:
    return bool(re.fullmatch(r"Anonymous User \d+", who))


def _candidates(owners: Owners, who: str) -> set[Student]:
    """Some institutions put a student's username or number before or after the name."""
    if _is_anonymous(who):
        return set(owners.roster.students)
    if named := owners.named(who):
        return named
    parts = [part.strip("(),") for part in who.split() if part != "-"] or [who]
    for key, rest in (parts[0], parts[1:]), (parts[-1], parts[:-1]):
        student, name = owners.by_id(key), " ".join(rest)
        # A stranger's first name may be somebody's username, so a word alone is not enough.
        if student and (student in owners.named(name) or not squeezed(name) or not key.isalpha()):
            return {student}
    return {student for piece in who.split(" - ") for student in owners.named(piece)}
