"""Canvas's zip of submissions, and the zip of feedback that goes back."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from nbformat import v4

from simcmp.homework.students import Owners, Roster, Student, only, squeezed, words
from simcmp.homework.submissions import Submission
from simcmp.homework.systems import cells
from simcmp.homework.systems.senders import ask_for, identify
from simcmp.homework.systems.system import Claim, Result

_FILE = (
    r"(?P<prefix>(?:(?P<hidden_late>LATE_)?anon_(?P<code>(?!LATE_)[^\W_]+)"
    r"|(?P<name>GROUPS.*?)_(?P<late>(?i:late)_)?(?P<number>\d+))"
    r"_(?:(?P<upload>\d+)_|(?=(?:text|link)\.html$))).+"
)


def claims(owners: Owners, files: Sequence[Submission]) -> dict[Submission, Claim | None]:
    pattern = _pattern(owners.roster)
    labels = {file: found for file in files if (found := pattern.fullmatch(file.path.name))}
    # An upload changes its name when an extension is granted, or anonymity is lifted.
    named = {(label["upload"], f.content) for f, label in labels.items() if label["number"]}
    uploads = {
        (label["number"] or label["code"], label["upload"], f.content): f
        for f, label in sorted(labels.items(), key=lambda pair: pair[0].saved)
        if label["number"] or (label["upload"], f.content) not in named
    }.values()
    hidden = defaultdict(list)
    for file in uploads:
        if labels[file]["code"]:
            hidden[labels[file]["code"]].append(file)
    known = identify(owners, hidden, dict.fromkeys(hidden, owners.roster.places))
    claims: dict[Submission, Claim | None] = dict.fromkeys(labels)
    for file in uploads:
        label = labels[file]
        if code := label["code"]:
            students = known[code]
            doubt = f"anonymous, and the id typed inside does not tell whose: {ask_for(code)}"
        else:
            students = _students(owners, label, file)
            doubt = (
                f"the roster has nobody with the Canvas ID {label['number']}: export it again, "
                "and for group work add a column Group that gives each student's"
            )
        claims[file] = Claim(
            students=students,
            upload=int(label["upload"] or 0),
            group=_unknown_group(owners, label, students[0]) if students else "",
            late=bool(label["late"] or label["hidden_late"]),
            doubt="" if students else doubt,
        )
    return claims


def _students(owners: Owners, label: re.Match[str], file: Submission) -> tuple[Student, ...]:
    """A group's file has the group's name, and the number of one of its members."""
    group, by_hand = owners.members(label["name"]), owners.by_id(file.stem)
    if owners.roster.kind == "canvas":
        student = owners.by_number.get(label["number"]) or by_hand
    elif group and not by_hand:
        return group
    else:
        student = by_hand or only(owners.named(label["name"])) or owners.by_id(label["number"])
    if student in group:
        return group
    return (student,) if student else ()


def _unknown_group(owners: Owners, label: re.Match[str], student: Student) -> str:
    """The name on a student's file, if it is neither theirs nor their group's on the roster."""
    name = label["name"] or ""
    known = student in (*owners.named(name), *owners.members(name), owners.by_id(name))
    known |= squeezed(name) in words(student.name) or owners.roster.kind != "canvas"
    return "" if known else name


def feedback(roster: Roster, results: Mapping[Student, Result]) -> dict[str, bytes]:
    """Canvas gives the file the name of the student's own notebook, so it must open as one."""
    files: dict[str, bytes] = {}
    for student, label in _labels(roster, results).items():
        if label["upload"]:
            name = f"{label['prefix']}feedback.ipynb"
            files.setdefault(name, _as_notebook(results[student].page))
    return files


def warnings(roster: Roster, results: Mapping[Student, Result]) -> list[str]:
    found, owners, labels = [], Owners(roster), _labels(roster, results)
    if any(label["code"] for label in labels.values()):
        found.append("Anonymous files were given to the students whose ids are typed inside.")
    groups = [name for s, label in labels.items() if (name := _unknown_group(owners, label, s))]
    if groups and len(labels) < len(roster.places):
        found.append(
            f"Some files seem to be named for groups ({cells.listed(groups)}), and Canvas "
            "names only one member. For the others, add a column Group to the export, with "
            "each student's group as Canvas calls it."
        )
    return found


def _pattern(roster: Roster) -> re.Pattern[str]:
    """A group's name may end in what looks like a student's number, as Team_2 does."""
    names = {re.sub(r"\W", "", student.group.lower()) for student in roster.students} - {""}
    groups = "".join(f"{name}|" for name in sorted(names, key=len, reverse=True))
    return re.compile(_FILE.replace("GROUPS", groups))


def _labels(roster: Roster, results: Mapping[Student, Result]) -> dict[Student, re.Match[str]]:
    pattern = _pattern(roster)
    names = {student: result.file.name for student, result in results.items() if result.file}
    return {student: found for student, name in names.items() if (found := pattern.fullmatch(name))}


def _as_notebook(page: bytes) -> bytes:
    shown = v4.new_output("display_data", {"text/html": page.decode(errors="replace")})
    cell = v4.new_code_cell("# Feedback on your work", id="feedback", outputs=[shown])
    return json.dumps(v4.new_notebook(cells=[cell]), ensure_ascii=False).encode()
