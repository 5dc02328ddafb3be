"""What every kind of answer shares, and the kinds that are words."""

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np

from simcmp.exercises.draw import Draw

NOT_YET = "That is not it, and it is none of the usual slips."


@dataclass(frozen=True)
class Verdict:
    """What a check found. ``detail`` is particular to one student, and ``message`` is not."""

    state: Literal["right", "wrong", "unanswered", "written"]
    message: str = ""
    detail: str = ""


RIGHT, UNANSWERED = Verdict("right"), Verdict("unanswered")


def wrong(message: str = "", detail: str = "") -> Verdict:
    return Verdict("wrong", message or NOT_YET, detail)


def is_blank(answer: Any) -> bool:
    """Whether a placeholder is still in place."""
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip())


class Answer:
    """One thing that a problem asks for.

    ``mistakes`` maps each usual wrong answer to words that name the slip, not the answer.
    """

    #: How this answer follows from earlier ones of the same problem, if it does.
    rule: Callable[..., Any] | None = None

    def __init__(
        self, value: Any, mistakes: Mapping[Any, str] | None = None, *, points: int = 1
    ) -> None:
        self.value, self.mistakes, self.points = value, dict(mistakes or {}), points

    def following(self, rule: Callable[..., Any]) -> Self:
        """Say how to get this answer from earlier ones, which ``rule`` takes by their names."""
        self.rule = rule
        return self

    def read(self, answer: Any) -> Any:
        """A student's answer in the form of ``value``, or None if it has no such form."""
        return None

    def is_like(self, answer: Any, value: Any, draw: Draw) -> bool:
        """Whether ``answer`` would be accepted, if ``value`` were the right one."""
        other = copy.copy(self)
        other.value, other.mistakes = value, {}
        return other.judge(answer, draw).state == "right"

    def judge(self, answer: Any, draw: Draw) -> Verdict:
        """Judge a student's answer. ``draw`` supplies fresh inputs, where some are needed."""
        return UNANSWERED if is_blank(answer) else self._judge(answer, draw)

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        raise NotImplementedError


def _word(answer: Any) -> str:
    """Spell an option so that "B", " (b) " and "b." agree, as do True and "yes", or 2 and 2.0."""
    if isinstance(answer, bool | np.bool_):
        return "yes" if answer else "no"
    if isinstance(answer, float | np.floating) and float(answer).is_integer():
        answer = int(answer)
    word = " ".join(str(answer).replace("–", "-").casefold().split()).strip("().")
    return {"true": "yes", "false": "no"}.get(word, word)


class Choice(Answer):
    """One of a few options. ``mistakes`` holds every other option, with what is wrong with it.

    The right option may stand in ``mistakes`` too, and is ignored there, so that one table
    serves a problem whose answer differs between students.
    """

    def __init__(self, value: Any, mistakes: Mapping[Any, str], *, points: int = 1) -> None:
        others = {option: why for option, why in mistakes.items() if _word(option) != _word(value)}
        super().__init__(value, others, points=points)

    def read(self, answer: Any) -> Any:
        return next((o for o in (self.value, *self.mistakes) if _word(o) == _word(answer)), None)

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        if _word(answer) == _word(self.value):
            return RIGHT
        for option, why in self.mistakes.items():
            if _word(answer) == _word(option):
                return wrong(why)
        options = sorted([self.value, *self.mistakes], key=_word)
        listed = ", ".join(f'"{o}"' if isinstance(o, str) else str(o) for o in options)
        return wrong("That is not one of the options.", f"They are {listed}.")


class Names(frozenset[str]):
    """The names in a student's subset. ``"A" in names`` holds however they spelt it."""

    def __contains__(self, name: object) -> bool:
        return super().__contains__(_word(name))


class Subset(Answer):
    """Some names, in any order. Write the wrong subsets in ``mistakes`` as tuples."""

    def __init__(
        self, value: Collection[Any], mistakes: Mapping[Any, str] | None = None, *, points: int = 1
    ) -> None:
        super().__init__(tuple(value), mistakes, points=points)

    def read(self, answer: Any) -> Names:
        if isinstance(answer, str):
            answer = answer.split(",")
        return Names(map(_word, answer if isinstance(answer, Iterable) else [answer]))

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        names = self.read(answer)
        if names == set(map(_word, self.value)):
            return RIGHT
        for subset, why in self.mistakes.items():
            if names == set(map(_word, subset)):
                return wrong(why)
        return wrong()


class Written(Answer):
    """A few sentences, which a person marks. ``rubric`` tells the marker what earns the points."""

    def __init__(self, rubric: str, *, points: int = 2) -> None:
        super().__init__(rubric, points=points)

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        if not isinstance(answer, str):
            return Verdict("unanswered", "Write your answer in words, between the triple quotes.")
        return Verdict("written", detail=answer.strip())
