"""Plain stand-ins for the four systems: what each downloads and exports, and what it imports.

They are written from Canvas's and Moodle's source and from descriptions of the other two, and
use nothing of simcmp's.
"""

import csv
import io
import re
import time
import zipfile
from collections import namedtuple
from datetime import UTC, datetime

Person = namedtuple("Person", "number first last login sis group")
ANN = Person(501, "Ann", "Bell", "a_bell", "S001", "Team 1")
JOSE = Person(502, "José", "Núñez-O'Hara", "bell", "00234", "Team 1")
CY = Person(503, "Cy", "Dee", "cdee", "S003", "Team_2")
DI = Person(504, "Di", "Eve", "deve", "S004", "Team_2")
CLASS = [ANN, JOSE, CY, DI]


def as_csv(rows, encoding="utf-8-sig", **form):
    text = io.StringIO()
    csv.writer(text, **form).writerows(rows)
    return text.getvalue().encode(encoding)


def rows_of(path, separator=","):
    text = io.StringIO(path.read_bytes().decode("utf-8-sig"), newline="")
    return list(csv.reader(text, delimiter=separator))


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def shown(grade, blank=""):
    return blank if grade is None else grade if isinstance(grade, str) else f"{grade:.2f}"


class Server:
    """``grades`` are this assignment's, out of 20, and ``quiz`` another's."""

    def __init__(self, people=CLASS, column=True):
        self.people, self.column = people, column
        self.grades = dict.fromkeys(people)
        self.quiz = dict.fromkeys(people, 4.0)
        self.comments = dict.fromkeys(people, "")

    def who(self, field, value):
        return next((p for p in self.people if str(getattr(p, field)) == value), None)


class Canvas(Server):
    split_names = anonymous = False
    separator = ","
    title = "HW 1"

    def file(self, person, name="hw.ipynb", late=False, upload=9000, group=False):
        who = person.group if group else f"{person.last}, {person.first}"
        parts = [None if self.anonymous else who.lower(), "LATE" if late else None]
        parts.append(f"anon_{self.code(person)}" if self.anonymous else str(person.number))
        prefix = re.sub(r"\W", "", "_".join(filter(None, parts)))
        return f"{prefix}_{upload + person.number}_{name}"

    def code(self, person):
        return f"xQ{person.number + 111}"

    def export(self):
        names = ["LastName", "FirstName"] if self.split_names else ["Student"]
        about = ["ID", "SIS User ID", "SIS Login ID", "Integration ID", "Section"]
        gap, ours = [""] * (len(names) + len(about) - 1), int(self.column)
        hidden = " (scores hidden from instructors)" * self.anonymous
        rows = [
            [*names, *about, "Advisor", "Quiz (7)", *[f"{self.title} (8)"] * ours, "Final Score"],
            ["", *gap, "", "", *[f"Manual Posting{hidden}"] * ours, ""],
            ["    Points Possible", *gap, "(read only)", "5.00", *["20.00"] * ours, "(read only)"],
        ]
        for p in [*self.people, Person(9, "Test", "Student", "f00d", "", "")]:
            name = [p.last, p.first] if self.split_names else [f"{p.last}, {p.first}"]
            name = [f'="{part}"' if part.startswith("=") else part for part in name]
            grade = ["N/A" if self.anonymous else shown(self.grades.get(p))] * ours
            ids = [p.number, p.sis, p.login, "", "S1"]
            rows.append([*name, *ids, "Dr No", shown(self.quiz.get(p)), *grade, "80.00"])
        if self.separator == ";":
            rows = [[re.sub(r"^(\d+)\.", r"\1,", str(cell)) for cell in row] for row in rows]
        return as_csv(rows, delimiter=self.separator)

    def take(self, path):
        """Columns are counted from the left: names, ids, Section, the custom ones, the grades."""
        header, *rows = rows_of(path, self.separator)
        assert len(header) > 3 and "Student" in header[0] and "ID" in header[1]
        count = 3
        if header[2] == "SIS Login ID":
            count = 4
        elif header[2:4] == ["SIS User ID", "SIS Login ID"]:
            count = 5 + (header[4] == "Integration ID")
        assert header[count - 1] == "Section"
        count += "Advisor" in header
        total = "(Current|Final) (Score|Points|Grade)|Override (Score|Grade)"
        for place, title in enumerate(header):
            if place < count or re.search(total, title):
                continue
            grades = self.quiz if title.endswith("(7)") else self.grades
            assert grades is self.quiz or title.endswith("(8)") == self.column
            for row in rows:
                cell = row[place].replace(",", ".")
                if "Points Possible" in row[0]:
                    self.out_of = float(cell)
                elif person := self.who("number", row[1]):
                    grades[person] = cell if cell == "EX" else float(cell) if cell else None

    def take_feedback(self, path):
        found = {}
        for name, content in unzipped(path).items():
            parts = [part for part in name.split("_") if part != "LATE"]
            if parts[0] == "anon":
                person = next(p for p in self.people if self.code(p) == parts[1])
                upload = parts[2]
            else:
                number, upload = [part for part in parts if part.isdigit()][:2]
                person = self.who("number", number)
            if int(upload) == 9000 + person.number and not parts[-1].startswith("link"):
                found[person] = content
        return found


class Moodle(Server):
    """``changed`` holds the time at which each grade was last changed."""

    teams = anonymous = False
    scale = ()

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.status = dict.fromkeys(self.people, "Submitted for grading")
        self.changed, self.locked = {}, set()
        self.group_ids = {"Team 1": 71, "Team_2": 72}

    def file(self, person, name="hw.ipynb", joint="/"):
        who = "Participant" if self.anonymous else f"{person.first} {person.last}"
        who = (person.group if self.teams else who).replace("_", " ").replace("'", "")
        number = self.group_ids[person.group] if self.teams else person.number
        return f"{who}_{number}_assignsubmission_file{joint}{name}"

    def export(self):
        rows = []
        for p in self.people:
            row = {"Identifier": f"Participant {p.number}"}
            if not self.anonymous:
                row |= {"Full name": f"{p.first} {p.last}", "ID number": p.sis}
                row["Email address"] = f"{p.login}@example.org"
            row["Status"] = self.status[p]
            row |= {"Group": p.group} if self.teams else {}
            row["Grade"] = shown(self.grades[p])
            row |= {"Scale": "\n".join(self.scale)} if self.scale else {"Maximum grade": "20.00"}
            row["Grade can be changed"] = "No" if p in self.locked else "Yes"
            row["Last modified (submission)"] = "Monday, 2 March 2026, 9:05 PM"
            stamp = time.strftime("%A, %d %B %Y, %I:%M %p", time.gmtime(self.changed.get(p, 0)))
            row["Last modified (grade)"] = stamp if p in self.changed else "-"
            rows.append(row | {"Feedback comments": re.sub("<.*?>", "", self.comments[p])})
        return as_csv([list(rows[0]), *(row.values() for row in rows)])

    def take(self, path):
        header, *rows = rows_of(path)
        for row in (dict(zip(header, row, strict=True)) for row in rows):
            person = self.who("number", row["Identifier"][len("Participant ") :])
            seen, stamp = 0, row["Last modified (grade)"]
            if stamp != "-":
                seen = datetime.strptime(stamp, "%A, %d %B %Y, %I:%M %p").replace(tzinfo=UTC)
                seen = seen.timestamp()
            if self.changed.get(person, 0) > seen + 60:
                continue
            grade = row["Grade"]
            if self.scale:
                grade = grade if grade in map(str.strip, self.scale) else None
            else:
                grade = float(grade) if grade and 0 <= float(grade) <= 20 else None
            if grade not in (None, self.grades[person]) and person not in self.locked:
                self.grades[person], self.changed[person] = grade, time.time()
            self.comments[person] = row["Feedback comments"]

    def take_feedback(self, path, by_group=False):
        """Later versions read the number in a team's assignment as the group's."""
        found = {}
        for name, content in unzipped(path).items():
            _, number, kind, plugin, *_ = name.split("/")[0].split("_")
            assert (kind, plugin) == ("assignsubmission", "file")
            for p in self.people:
                if int(number) == (self.group_ids[p.group] if by_group else p.number):
                    assert found.setdefault(p, content) == content
        return found


class MoodleGradebook(Moodle):
    def export(self):
        titles = ["Quiz: Quiz (Real)", "Assignment: hw1 (Percentage)", "Assignment: hw1 (Real)"]
        rows = [["First name", "Last name", "ID number", "Email address", *titles]]
        rows[0].append("Last downloaded from this course")
        for p in self.people:
            grades = [shown(self.quiz[p]), "-", shown(self.grades[p], "-")]
            rows.append([p.first, p.last, p.sis, f"{p.login}@example.org", *grades, 1700000000])
        return as_csv(rows)

    def take(self, path):
        header, *rows = rows_of(path)
        for row in (dict(zip(header, row, strict=True)) for row in rows):
            person = self.who("login", row["Email address"].partition("@")[0])
            for title, grades in ("Quiz: Quiz", self.quiz), ("Assignment: hw1", self.grades):
                if (cell := row.get(f"{title} (Real)")) is not None:
                    grades[person] = None if cell in ("", "-") else float(cell)


class Blackboard(Server):
    """Original's export is UTF-16 with tabs, and has the comments only for a single column."""

    ultra = False

    def file(self, person, name="hw.ipynb", time="2026-03-02-21-05-00", who=None):
        return f"HW_1_{who or person.login}_attempt_{time}" + (f"_{name}" if name else ".txt")

    def receipt(self, person, *stored):
        head = f"Name: {person.first} {person.last} ({person.login})\r\nAssignment: HW_1\r\n"
        files = "".join(f"\tOriginal filename: hw\r\n\tFilename: {name}\r\n\r\n" for name in stored)
        return {
            self.file(person, ""): f"{head}\r\nComments:\r\nNone.\r\n\r\nFiles:\r\n{files}".encode()
        }

    def export(self):
        about = ["Last Name", "First Name", "Username", "Student ID", "Last Access", "Availability"]
        titles = ["Total [Total Pts: up to 25 Score] |6", "Quiz [Total Pts: 5 Score] |7"]
        notes = ["Grading Notes", "Notes Format", "Feedback to Learner", "Feedback Format"]
        rows = [about + titles + ["HW 1 [Total Pts: 20 Score] |8", *notes] * self.column]
        for p in self.people:
            row = [p.last, p.first, p.login, p.sis, "2026-03-02 21:05:00", "Yes", "4.00"]
            ours = [shown(self.grades[p], "Needs Grading"), "", "", self.comments[p], ""]
            rows.append([*row, shown(self.quiz[p]), *ours * self.column])
        form = {} if self.ultra else {"encoding": "utf-16", "delimiter": "\t"}
        return as_csv(rows, quoting=csv.QUOTE_ALL, **form)

    def take(self, path):
        """A column is known by its number, and a student by their username."""
        header, *rows = rows_of(path)
        for row in (dict(zip(header, row, strict=True)) for row in rows):
            person = self.who("login", row.pop("Username"))
            self.comments[person] = row.get("Feedback to Learner", self.comments[person])
            for title, cell in row.items():
                ours = title.endswith("|8") if self.column else title == "hw1"
                if ours or title.endswith("|7"):
                    (self.grades if ours else self.quiz)[person] = float(cell) if cell else None


class Brightspace(Server):
    names = True

    def file(self, person, name="hw.ipynb", time="Mar 2, 2026 905 PM", joint="/", who=None):
        who = who or f"{person.first} {person.last}"
        return f"{person.number + 7000}-88 - {who} - {time}{joint}{name}"

    def export(self):
        ours = ["HW 1 Points Grade <Numeric MaxPoints:20 Weight:10 Category:Work>"] * self.column
        ours += ["HW 1 Scheme Symbol"] * self.column
        rows = [["OrgDefinedId", "Username", *["Last Name", "First Name"] * self.names]]
        rows[0] += ["Quiz Points Grade <Numeric MaxPoints:5>", *ours, "End-of-Line Indicator"]
        for p in self.people:
            ours = [shown(self.grades[p]).removesuffix(".00"), ""] * self.column
            names = [p.last, p.first] * self.names
            rows.append([f"#{p.sis}", f"#{p.login}", *names, shown(self.quiz[p]), *ours, "#"])
        return as_csv(rows)

    def take(self, path):
        header, *rows = rows_of(path)
        assert header[:2] == ["OrgDefinedId", "Username"] and header[-1] == "End-of-Line Indicator"
        for row in rows:
            person = self.who("sis", row[0].removeprefix("#"))
            assert row[-1] == "#" and person == self.who("login", row[1].removeprefix("#"))
            for title, cell in zip(header[2:-1], row[2:-1], strict=True):
                item, _ = title.split(" Points Grade")
                grades = {"Quiz": self.quiz, "HW 1" if self.column else "hw1": self.grades}[item]
                grades[person] = float(cell) if cell else None

    def take_feedback(self, path):
        files = unzipped(path).items()
        return {self.who("number", str(int(n.split("-88 - ")[0]) - 7000)): c for n, c in files}
