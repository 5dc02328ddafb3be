"""What a student's notebook talks to."""

import secrets
import sys
import textwrap
from collections import Counter
from collections.abc import Sequence
from numbers import Integral
from typing import Any

from simcmp.exercises.answers import Verdict, Written
from simcmp.exercises.draw import Draw
from simcmp.exercises.follow_through import Attempt, traced
from simcmp.exercises.problems import Given, check_problem, plain_id, pose, problem_numbers


class Exercises:
    """One student's problems.

    Parameters
    ----------
    student_id
        The numbers follow from it, whatever its case and surrounding spaces. Empty for practice.
    chapter, problems
        A chapter's number, or else single problems such as ``["3.1", "11.2"]``.
    assignment
        A homework's name, on which the numbers depend too.
    checks
        False to note each answer without saying whether it is right.
    hints
        Whether `hint` gives any. Unless told, it does in practice and does not in homework.

    Examples
    --------
    >>> ex = Exercises("ab123", chapter=11)
    >>> ex.check("11.1", h=..., n=-3)
    · h: not answered yet.
    ✗ n: That is not it, and it is none of the usual slips.
    For a hint, run ex.hint("11.1") in a cell of its own.
    """

    def __init__(
        self,
        student_id: str | int = "",
        *,
        chapter: int | None = None,
        problems: Sequence[str] = (),
        assignment: str = "",
        checks: bool = True,
        hints: bool | None = None,
    ) -> None:
        if not isinstance(student_id, str | Integral):
            raise ValueError(f'student_id must be text, such as "ab123"; got {student_id!r}.')
        if chapter is not None and problems:
            raise ValueError("Give chapter or problems, not both.")
        self.student_id = plain_id(str(student_id))
        self.problems = [
            check_problem(number)
            for number in (problems if chapter is None else problem_numbers(chapter))
        ]
        self.assignment, self.checks = assignment, checks
        self.hints = not assignment if hints is None else hints
        self._attempts: dict[str, dict[str, Attempt]] = {}
        self._hints_given: Counter[str] = Counter()

    def __repr__(self) -> str:
        if self.student_id:
            return f"These are the numbers for {self.student_id}."
        if self.assignment:
            return "These are practice numbers. Type your id above, or your answers will be wrong."
        return "These are the practice numbers. Type your id above to get your own."

    def given(self, problem: str) -> Given:
        """This student's data and parameters for a problem."""
        return Given(**pose(problem, self.student_id, self.assignment)[0])

    def check(self, problem: str, /, **answers: Any) -> None:
        """Say which answers are right, and name the slip behind any that is not."""
        asked = pose(problem, self.student_id, self.assignment)[1]
        attempts = self._attempts.setdefault(problem, {})
        for name, answer in answers.items():
            if name not in asked:
                raise ValueError(f"Problem {problem} asks for {', '.join(asked)}; got {name}.")
            verdict = asked[name].judge(answer, Draw(secrets.token_hex()))
            if verdict.state == "wrong" and not self.checks:
                verdict = Verdict("right")  # Noted, like any other answer.
            attempts[name] = Attempt(asked[name].read(answer), verdict)
        for name in answers:
            _say(self._words(name, traced(asked[name], attempts[name], attempts)))
        if self.hints and any(attempts[name].verdict.state == "wrong" for name in answers):
            _say(f'For a hint, run ex.hint("{problem}") in a cell of its own.')

    def hint(self, problem: str) -> None:
        """Give one more hint at each call, from which idea applies to the first step."""
        from simcmp.exercises.guidance import guidance

        hints = guidance(check_problem(problem)).hints
        if not self.hints:
            return _say("Hints are off for this assignment.")
        self._hints_given[problem] += 1
        shown = hints[: self._hints_given[problem]]
        parts = [f"**Hint {n} of {len(hints)}.** {hint}" for n, hint in enumerate(shown, 1)]
        if len(shown) < len(hints):
            parts.append("*Run this again for the next hint.*")
        elif not self.assignment:
            parts.append(f'*That is the last hint.* `ex.solution("{problem}")` *works it through.*')
        _show("\n\n".join(parts))

    def solution(self, problem: str) -> None:
        """Work a problem in words and in code, with this student's numbers. Not in homework."""
        from simcmp.exercises.worked import worked_solution

        check_problem(problem)
        if self.assignment:
            return _say("Worked solutions are off in homework.")
        _show(worked_solution(problem, self))

    def _words(self, name: str, verdict: Verdict) -> str:
        if verdict.state == "unanswered":
            return f"· {name}: not answered yet. {verdict.message}"
        if verdict.state == "written":
            return f"✎ {name}: written. A person, not a check, judges this one."
        if not self.checks:
            return f"✎ {name}: answered. Instant checks are off for this assignment."
        if verdict.state == "right":
            return f"✓ {name}: right."
        return f"✗ {name}: {verdict.message} {verdict.detail}"

    def _in_state(self, *states: str) -> list[str]:
        return [
            f"{problem} {name}"
            for problem in self.problems
            for name in pose(problem, self.student_id, self.assignment)[1]
            if self._attempts.get(problem, {}).get(name, Attempt()).verdict.state in states
        ]

    @property
    def outstanding(self) -> list[str]:
        """The answers that are missing or wrong, as of their latest checks."""
        return self._in_state("unanswered", "wrong")

    def summary(self) -> None:
        """Say what is still unanswered or wrong, as of the latest checks."""
        if self.checks:
            checked = sum(
                not isinstance(answer, Written)
                for problem in self.problems
                for answer in pose(problem, self.student_id, self.assignment)[1].values()
            )
            _say(f"{len(self._in_state('right'))} of {checked} checked answers are right.")
        for label, state in (("Not right yet", "wrong"), ("Still unanswered", "unanswered")):
            if names := self._in_state(state):
                _say(f"{label}: {', '.join(names)}.")
        if not self._in_state("unanswered"):
            _say("Everything is answered.")
        if self.assignment and not self.student_id:
            _say(repr(self))


def _say(text: str) -> None:
    print(textwrap.fill(text, 92, subsequent_indent="  "))


def _show(markdown: str) -> None:
    """Set Markdown in a notebook, and print it anywhere else."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        from IPython.display import display

        display({"text/markdown": markdown, "text/plain": markdown}, raw=True)
    else:
        print(markdown)
