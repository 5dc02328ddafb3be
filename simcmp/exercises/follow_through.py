"""Tracing a wrong answer to the student's own earlier ones."""

import contextlib
import inspect
import io
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from simcmp.exercises.answers import UNANSWERED, Answer, Verdict, wrong
from simcmp.exercises.draw import Draw


@dataclass(frozen=True)
class Attempt:
    """A student's latest answer, as `Answer.read` gives it, and what the check found."""

    value: Any = None
    verdict: Verdict = UNANSWERED


def sources(answer: Answer) -> list[str]:
    """The names of the earlier answers from which this one follows."""
    return list(inspect.signature(answer.rule).parameters) if answer.rule else []


def traced(answer: Answer, attempt: Attempt, attempts: Mapping[str, Attempt]) -> Verdict:
    """The verdict on ``attempt``, reworded to say whether a wrong one follows from earlier ones.

    An answer that follows is not blamed on a usual mistake, which it matches only by chance.
    """
    verdict, earlier = attempt.verdict, {n: attempts.get(n, Attempt()) for n in sources(answer)}
    given = (a.value is not None and a.verdict != UNANSWERED for a in (attempt, *earlier.values()))
    if verdict.state != "wrong" or answer.rule is None or not all(given):
        return verdict
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
            implied = answer.rule(**{name: a.value for name, a in earlier.items()})
            usable = answer.read(implied) is not None
            follows = usable and answer.is_like(attempt.value, implied, Draw())
    except Exception:  # Nothing follows from a negative variance, or from a function that fails.
        follows = False
    used = " and ".join(earlier)
    faulty = " and ".join(name for name, a in earlier.items() if a.verdict.state == "wrong")
    if follows and faulty:
        return wrong(f"That follows from your {used}, but is not right. Mend {faulty} first.")
    if follows:
        return wrong(
            f"That follows from your {used}: close enough to be accepted, but not for this "
            "step. Carry more digits."
        )
    if verdict.message in answer.mistakes.values():
        return verdict
    if faulty:
        note = f"Nor does it follow from your {used}, so check this step too."
    else:
        note = f"You have {used} right, but this does not follow, so the slip comes after that."
    return replace(verdict, detail=f"{verdict.detail} {note}".strip())
