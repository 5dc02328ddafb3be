"""A graded submission as Gradescope's results.json.

A student may read all of it, sooner or later. No test is ``hidden``, since one such test would
hide the total for good; the rubrics go to standard output, which only the staff see.
"""

from typing import Any

from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.files import figure
from simcmp.homework.pages import MEANINGS
from simcmp.homework.records import Record

BY_HAND = "TO MARK BY HAND"
_AGAIN = "Submit again with just your own copy of the handout, saved as an .ipynb file."
# The statuses that concern the file and not the answers, which a student sees at once.
_ADVICE = {
    "missing": f"No notebook was found. {_AGAIN}",
    "corrupt": f"The file could not be read as this assignment's notebook. {_AGAIN}",
    "wrong-notebook": f"The file is not this assignment's handout. {_AGAIN}",
    "duplicate": f"Of several notebooks, the one with the most work in it was graded. {_AGAIN}",
    "id-mismatch": "STUDENT_ID is not your id, so the answers were checked against other numbers "
    "than you worked with. Type your own id, redo what depends on it, and submit again, or ask "
    "your instructor. If it is a partner's id, add them to the group and ask for a new run.",
    "other-id": MEANINGS["other-id"],
    "no-student": "Gradescope named no student, so the id in the notebook was taken on trust.",
}
_FOUND = {"right": "Right.", "wrong": "Wrong.", "unanswered": "Not answered."}
_PLAIN = {
    "output_format": "text",  # The default would read a student's text as HTML.
    "test_output_format": "text",
    "test_name_format": "text",
    "stdout_visibility": "hidden",
}


def is_automatic(item: Item) -> bool:
    """Whether an item's points are part of the autograder's, and not of a manual question."""
    return item.kind != "written" or item.full_credit


def failure(cause: str) -> dict[str, Any]:
    words = f"The autograder failed: {cause}. Tell your instructor, who can run it again."
    return _PLAIN | {
        "score": 0,
        "output": f"NOT GRADED. The 0 here is not a mark. {words}",
        "extra_data": {"status": "not-run", "final": False},
        "tests": [_check(f"{BY_HAND}: not graded", False, words, "visible")],
    }


def results(assignment: Assignment, record: Record, visibility: str) -> dict[str, Any]:
    """The format demands a number, so the words say when that is not yet the mark."""
    score = record.total(assignment.items)
    doubts = [flag for flag in record.flags if flag in _ADVICE and flag != "other-id"]
    about = _about_file(record)
    name = f"{BY_HAND}: the file ({', '.join(doubts)})" if doubts else "The file"
    tests = [_check(name, not doubts, about, "visible")]
    if record.run:
        lines = [_explain(record, flag) for flag in record.flags if flag not in _ADVICE]
        lines += [MEANINGS["unmarked"]] * _is_unmarked(record) + record.run.errors
        if lines:
            name = f"{BY_HAND}: {', '.join(record.waiting)}" if record.waiting else "The run"
            tests.append(_check(name, False, "\n".join(lines), visibility))
        tests += (_test(record, item) | {"visibility": visibility} for item in assignment.items)
    if score is None and (not record.run or "wrong-notebook" in record.flags):
        headline = "NOT GRADED. The 0 here is not a mark."
    elif score is None:
        headline = "NOT FINAL. The 0 here is not a mark: a person has yet to mark this work."
    elif record.waiting or doubts:
        headline = "NOT FINAL. A person has yet to mark or check some of this work."
    else:
        headline = "Graded."
    status = "; ".join([*record.flags, *["unmarked"] * _is_unmarked(record)]) or "graded"
    return _PLAIN | {
        "score": round(score or 0, 2),
        "output": f"{headline}\n{about}",
        "extra_data": {"status": status, "final": not (record.waiting or doubts)},
        "tests": tests,
    }


def for_staff(assignment: Assignment, record: Record) -> str:
    """Each item that waits, as its row of marks.csv would show it."""
    parts = [f"{assignment.name}: {record.file or 'no notebook'}", *record.flags]
    for item in assignment.items:
        if item.name in record.waiting:
            parts += [f"\n{BY_HAND}: {item.name}, out of {figure(item.points)}"]
            parts += [record.to_mark(item), *[f"Rubric: {item.rubric}"] * bool(item.rubric)]
    return "\n".join(parts)


def _is_unmarked(record: Record) -> bool:
    return any("unmarked" in flags for flags in record.waiting.values())


def _check(name: str, passed: bool, words: str, visibility: str) -> dict[str, Any]:
    status = "passed" if passed else "failed"
    return {"name": name, "status": status, "output": words, "visibility": visibility}


def _explain(record: Record, flag: str) -> str:
    words, about = (MEANINGS | _ADVICE).get(flag, flag), record.flags[flag]
    return f"{words} ({about})" if about else words


def _about_file(record: Record) -> str:
    lines = [f"Read {record.file}, for the id {record.numbers!r}."] * bool(record.file)
    return "\n".join([*lines, *(_explain(record, f) for f in record.flags if f in _ADVICE)])


def _test(record: Record, item: Item) -> dict[str, Any]:
    """An item that nobody has judged has no score, so that it does not show as a 0."""
    assert record.run
    outcome, points = record.run.outcomes[item.name], record.points(item)
    lines = [" ".join(filter(None, [_FOUND.get(outcome.state), outcome.message, outcome.detail]))]
    if outcome.answer and not item.is_own_test:  # What a hidden test printed could give it away.
        lines.append(f"Your answer: {outcome.answer}")
    test: dict[str, Any] = {"name": item.name}
    if item.full_credit:
        lines.append("Everybody gets these points.")
    elif item.name in record.waiting:
        test["name"] = f"{item.name}: {BY_HAND}, out of {figure(item.points)}"
        lines += [f"Work that was not placed:\n{outcome.unplaced}"] * bool(outcome.unplaced)
    if points is not None and is_automatic(item):
        test |= {"score": round(points, 2), "max_score": item.points}
    return test | {"output": "\n".join(filter(None, lines))}
