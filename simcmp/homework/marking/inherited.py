"""The results in a folder that was graded before it kept its files, read from its own pages."""

import contextlib
import html
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

from simcmp.data.tables import read_table
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.files import figure, unguarded
from simcmp.homework.marking.history import History, Inherited
from simcmp.homework.marking.refs import NO_WORK, name_work
from simcmp.homework.outcomes import Outcome, Run
from simcmp.homework.roster import id_key

_OF_THE_FILE = "duplicate|corrupt|id-mismatch|late|timed-out|out-of-memory|crashed|errors|blank"
_ANY = f"{_OF_THE_FILE}|unmarked|changed-since-marking"
_FLAG = re.compile(rf"(?:^|; )({_OF_THE_FILE})(?: \((.*?)\))?(?=$|; (?:{_ANY})\b)", re.S)
_WHOSE = re.compile(r"</strong>\nfor (.*?)(?:, from the file (.*?))?\.</p>", re.S)
_PROBLEM = re.compile(r"<h2>Problem (.*?)</h2>(.*?)</table>", re.S)
_ITEM = re.compile(
    r'"item">(.*?)</th>\s*<td class="points">(\S+) of (\S+)</td>\s*<td>(.*?)</td>', re.S
)
_ANSWER = re.compile(r"Your answer: </span>(.*?)</div>", re.S)
_STATES = {"✓ Right.": "right", "✗": "wrong", "Not answered.": "unanswered"}
_MARKED = "Marked by your instructor."
_Stored = dict[tuple[str, ...], list[Outcome]]


def inherit(assignment: Assignment) -> tuple[History, list[str]]:
    """Start a folder's history. Also name those who have a score, but no page to explain it."""
    folder, history = assignment.folder, History(assignment.folder)
    path = folder / "grades.csv"
    rows = [[*map(unguarded, row)] for row in read_table(path).rows] if path.exists() else []
    rows = [row for row in rows[1:] if len(row) > 4]
    statuses = {id_key(row[0]): row[4] for row in rows}
    stored = _stored_outcomes(folder)
    for page in sorted(folder.glob("feedback/*.html")):
        text = page.read_text(encoding="utf-8", errors="replace")
        if not (whose := _WHOSE.search(text)):
            continue
        student, file = (html.unescape(part or "") for part in whose.groups())
        result = Inherited(student, file, dict(_FLAG.findall(statuses.pop(id_key(student), ""))))
        if file and "The grader failed" not in text:
            outcomes = _outcomes(assignment, text, stored)
            result.outcomes = {name: asdict(outcome) for name, outcome in outcomes.items()}
            result.errors = [*map(html.unescape, re.findall(r"before problem (.*?)</li>", text))]
            history.shown[student] = {n: name_work(o, file=file) for n, o in outcomes.items()}
        elif _MARKED in text:
            history.shown[student] = {item.name: NO_WORK for item in assignment.items}
        marked = (found for found in _cells(assignment, text) if _MARKED in found[3])
        result.marked_out_of = {item.name: out_of for item, _, out_of, _ in marked}
        if "corrupt" in result.flags:
            result.file = result.flags["corrupt"].partition(": ")[0]
        if result.outcomes or result.flags:
            history.inherited.append(result)
    for row in rows:
        if row[4].startswith("unmatched"):
            history.inherited.append(Inherited("", row[1], {"unmatched": row[4][11:-1]}))
    lost = [r[0] for r in rows if r[2] and id_key(r[0]) in statuses and r[4] != "missing"]
    return history, lost


def _stored_outcomes(folder: Path) -> _Stored:
    """Runs do not say whose they are, but they hold exactly what a page rounds or joins."""
    found: _Stored = {}
    for path in folder.glob("runs/*.json"):
        with contextlib.suppress(ValueError, KeyError, TypeError):
            for name, fields in json.loads(path.read_bytes())["outcomes"].items():
                o = Outcome(**fields)
                key = name, o.state, f"{o.message} {o.detail}".strip(), o.answer
                found.setdefault(key, []).append(o)
    return found


def _cells(assignment: Assignment, page: str) -> Iterator[tuple[Item, str, str, str]]:
    """Each item on a page, with its points, what they were out of, and what was said of it."""
    for heading, table in _PROBLEM.findall(page):
        for label, points, out_of, cell in _ITEM.findall(table):
            for item in assignment.every_item:
                here = f"{html.unescape(heading)}: ".startswith(f"{item.problem}: ")
                if here and html.unescape(label) == (item.answer or item.problem):
                    yield item, points, out_of, cell


def _outcomes(assignment: Assignment, page: str, stored: _Stored) -> dict[str, Outcome]:
    found = {}
    for item, points, out_of, cell in _cells(assignment, page):
        outcome = _outcome(item.name, item.kind == "written", points, cell, stored)
        share = 1 if outcome.state == "right" else outcome.points / (float(out_of) or 1)
        found[item.name] = replace(outcome, points=share)
    return found


def _outcome(name: str, written: bool, points: str, cell: str, stored: _Stored) -> Outcome:
    answer = html.unescape("".join(_ANSWER.findall(cell)))
    said = html.unescape(re.split(rf"<div|{_MARKED}|Not marked yet\.", cell)[0]).strip()
    sign = next(filter(said.startswith, _STATES), "")
    state = _STATES.get(sign, "written" if written else "unfinished")
    said = said.removeprefix(sign).strip()
    automatic = state == "wrong" and _MARKED not in cell
    for outcome in stored.get((name, state, said, answer), ()):
        if not automatic or figure(outcome.points) == points:
            return outcome
    return Outcome(state, said, answer=answer, points=float(points) if automatic else 0)


def as_run(assignment: Assignment, result: Inherited) -> Run:
    """An inherited result, at the points that the items have now."""
    run = Run(errors=result.errors)
    for item in assignment.items:
        if fields := result.outcomes.get(item.name):
            run.outcomes[item.name] = Outcome(**fields | {"points": fields["points"] * item.points})
        else:
            run.outcomes[item.name] = Outcome("unfinished", "The notebook is not in the folder.")
    return run
