"""The grader's code that runs inside a student's kernel."""

import contextlib
import functools
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from simcmp.exercises import Draw
from simcmp.exercises.answers import Verdict, is_blank
from simcmp.exercises.numeric import as_floats
from simcmp.exercises.problems import pose

MIME = "application/vnd.simcmp.verdict+json"
MISNAMED = "The right value is under another name:"
RIGHT_ELSEWHERE = "That is right for this notebook's numbers, but they are not the homework's."


def test(
    problem: str,
    name: str,
    student_id: str,
    assignment: str,
    secret: str,
    other: tuple[str, ...],
    working: list[str],
) -> None:
    """Judge a variable against the student's own numbers, and send the verdict to the grader.

    ``other`` is the id and the assignment behind the givens of a notebook that is not the handout.
    ``working`` holds the problem's other variables and what it shows, in case one is the answer.
    """
    shell = InteractiveShell.instance()
    value = shell.user_ns.get(name)

    posed = functools.cache(pose)

    def judge(value: Any, *whose: str) -> Verdict:
        return posed(problem, *whose)[1][name].judge(value, Draw(secret, student_id, problem, name))

    verdict = judge(value, student_id, assignment)
    if verdict.state == "wrong" and other and judge(value, *other).state == "right":
        verdict = Verdict("wrong", RIGHT_ELSEWHERE)
    holders = []
    for other_value in working if verdict.state in ("unanswered", "wrong") else ():
        with contextlib.suppress(Exception):
            if judge(eval(other_value, shell.user_ns), student_id, assignment).state == "right":
                holders.append(other_value)
    if holders:
        shell.display_pub.publish({MIME: ["holders", holders]})
    if verdict.state == "unanswered" and (alias := next(filter(str.isidentifier, holders), "")):
        verdict = Verdict("unanswered", MISNAMED, alias)
    shown, detail = _show(value), verdict.detail
    if verdict.state == "written":
        shown, detail = verdict.detail, ""
    shell.display_pub.publish({MIME: [verdict.state, verdict.message, detail, shown]})


def _show(value: Any) -> str:
    """A student's answer, briefly, for their feedback page."""
    if is_blank(value) or callable(value):
        return ""
    numbers = None if isinstance(value, str) else as_floats(value)
    if numbers is None:
        return str(value)[:200]
    return ", ".join(f"{number:.7g}" for number in numbers[:20])
