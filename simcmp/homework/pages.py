"""The feedback pages, the class summary, and the page for markers."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from statistics import mean

import jinja2

from simcmp.homework.assignment import Assignment
from simcmp.homework.files import figure, replace_file
from simcmp.homework.marking.received import FOLDER
from simcmp.homework.marking.results import adjustments_in_words
from simcmp.homework.records import Record
from simcmp.homework.roster import Student

MEANINGS = {
    "missing": "No file was handed in.",
    "group-unknown": "The student may be in a group that handed in a file, and the instructor has "
    "yet to say.",
    "unmatched": "The file's name matches nobody on the roster, so it was not run.",
    "duplicate": "Several notebooks were handed in, and the latest that can be read was graded.",
    "corrupt": "The file could not be read as this assignment's notebook.",
    "id-mismatch": "The id typed in the notebook is not the student's own. The answers were "
    "checked against the numbers for the id on the roster.",
    "other-id": "At the instructor's word, the answers were checked against the numbers for the "
    "id typed in the notebook.",
    "wrong-notebook": "The file is not this assignment's handout.",
    "draft": "The course system holds the file as a draft that was never submitted.",
    "late": "The work was late.",
    "late-unknown": "The work may be late, and the instructor has yet to say by how many days.",
    "timed-out": "Some code ran out of time, and the rest was graded without it.",
    "out-of-memory": "Some code ran out of memory, and the rest was graded without it.",
    "crashed": "Some code ended Python, and the rest was graded without it.",
    "errors": "Some cells raised errors when the notebook was run from the top.",
    "blank": "Nothing was answered.",
    "not-run": "The grader failed, through no fault of the student's.",
    "unmarked": "Some answers wait for the instructor's mark, and are not yet in the score.",
    "changed-since-marking": "An answer has changed since it was marked. The earlier mark stands.",
    "unplaced-work": "The notebook holds work that the checks could not place. The automatic "
    "points stand until the instructor has looked at it.",
    "override-lapsed": "A mark given by hand was for work that has since changed. It no longer "
    "counts, and the instructor has yet to look again.",
    "disputed": "The markers gave different marks, and the instructor has yet to choose.",
}

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("simcmp.homework"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters["figure"] = figure


def page_name(student_id: str) -> str:
    """A file name that is safe on any system, and differs between students."""
    safe = re.sub(r"[^\w@.-]|^\.", "_", student_id)[:60]
    if safe != student_id or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", safe):
        safe += "-" + hashlib.sha256(student_id.encode()).hexdigest()[:8]
    return f"{safe}.html"


def commonest_mistakes(records: Sequence[Record]) -> list[tuple[str, str, int]]:
    """Each item's mistakes with the number of students who made them, the commonest first."""
    counts = Counter(
        (name, outcome.message)
        for record in records
        for name, outcome in (record.run.outcomes.items() if record.run else ())
        if outcome.state == "wrong"
    )
    return [(name, message, count) for (name, message), count in counts.most_common()]


def _titles(assignment: Assignment) -> dict[str, str]:
    """The titles that follow the problems' numbers in the handout's headings."""
    text = "\n".join(c.source for c in assignment.handout.cells if c.cell_type == "markdown")
    return dict(re.findall(r"(?m)^## (\d+\.\d+) (.+)$", text))


def write_pages(assignment: Assignment, records: Sequence[Record]) -> dict[Student, bytes]:
    """Write all the pages, and return each student's."""

    def write(template: str, name: str, **values: object) -> bytes:
        page = _TEMPLATES.get_template(template).render(
            assignment=assignment, meanings=MEANINGS, page_name=page_name, **values
        )
        replace_file(assignment.folder / name, content := page.encode(errors="replace"))
        return content

    titles, pages = _titles(assignment), {}
    for record in records:
        if record.student.id:
            name = f"feedback/{page_name(record.student.id)}"
            adjusted = adjustments_in_words(assignment, record)
            pages[record.student] = write(
                "feedback.html", name, record=record, titles=titles, adjusted=adjusted
            )
    leaders = [record for record in records if record.student == record.members[0]]
    waiting = [(i, [r for r in leaders if i.name in r.waiting]) for i in assignment.items]
    waiting = [(item, queue) for item, queue in waiting if queue]
    write("marking.html", "marking.html", waiting=waiting, titles=titles, received=FOLDER)
    items = []
    for item in assignment.items:
        known = [points for record in records if (points := record.points(item)) is not None]
        states = Counter(record.run.outcomes[item.name].state for record in records if record.run)
        items.append((item, mean(known) if known else None, states))
    write(
        "summary.html",
        "summary.html",
        records=records,
        items=items,
        waiting=sum(len(queue) for _, queue in waiting),
        mistakes=[m for m in commonest_mistakes(leaders) if m[0] not in assignment.dropped],
        scores=[s for record in records if (s := record.score(assignment)) is not None],
        flags=Counter(flag for record in records for flag in record.flags),
    )
    return pages
