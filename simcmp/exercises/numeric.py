"""Answers that are numbers, and how much rounding each forgives."""

import math
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from simcmp.checks import Floats
from simcmp.exercises import mistakes as usual
from simcmp.exercises.answers import RIGHT, Answer, Verdict, wrong
from simcmp.exercises.draw import Draw


def as_floats(answer: Any) -> Floats | None:
    """Flatten Python, NumPy or pandas numbers, or an interval's ends. None for anything else."""
    if hasattr(answer, "low") and hasattr(answer, "high"):
        answer = (answer.low, answer.high)
    if isinstance(answer, Mapping):
        answer = list(answer.values())
    try:
        if np.asarray(answer).dtype.kind in "bc":
            return None
        return np.asarray(answer, dtype=float).ravel()
    except (TypeError, ValueError, OverflowError):
        return None


def _rounded_to(number: float, coarsest: float) -> float:
    """The largest unit, up to ``coarsest``, to which ``number`` may have been rounded, or else 0.

    That is 0.01 for 6.21, and 1, 10 or 100 for 600.
    """
    last = int(Decimal(f"{number:.12g}").normalize().as_tuple().exponent)
    units = (10.0**place for place in range(min(last, 0), last + 1))
    return max((unit for unit in units if unit <= coarsest), default=0)


class Number(Answer):
    """A number, right to 0.4% (a table's rounding) or to ``within``, and then sensibly rounded."""

    form = "one number"

    def __init__(
        self,
        value: Any,
        mistakes: Mapping[Any, str] | None = None,
        *,
        within: float | None = None,
        points: int = 1,
    ) -> None:
        super().__init__(value, mistakes, points=points)
        self.within = within

    def _tolerance(self, target: Floats) -> Floats | float:
        return 0.004 * abs(target) + 1e-12

    def _coarsest(self, target: Floats) -> Floats | float:
        """The largest unit to which it is sensible to round."""
        return abs(target) / 50

    def _near(self, numbers: Floats, value: Any, rounding: float = 0) -> bool:
        """Whether ``numbers`` match, if rounded by up to ``rounding`` times what is sensible."""
        target = np.asarray(value, dtype=float).ravel()
        if target.size != numbers.size:
            return False
        pairs = np.broadcast(numbers, rounding * self._coarsest(target))
        slack = np.array([_rounded_to(*pair) / 2 for pair in pairs])
        tolerance = self._tolerance(target) if self.within is None else self.within
        return bool(np.all(abs(numbers - target) <= tolerance + slack))

    def _named(self, numbers: Floats, rounding: float) -> str:
        """The words for the nearest mistake that matches, if one does."""
        found = [value for value in self.mistakes if self._near(numbers, value, rounding)]
        if not found:
            return ""
        return self.mistakes[min(found, key=lambda value: abs(numbers - value).sum())]

    def read(self, answer: Any) -> Any:
        numbers = as_floats(answer)
        if numbers is None or numbers.size != np.size(self.value) or not np.isfinite(numbers).all():
            return None
        return numbers.copy() if np.ndim(self.value) else float(numbers[0])

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        numbers = as_floats(answer)
        if numbers is None or numbers.size != np.size(self.value):
            return wrong(f"The answer should be {self.form}.")
        if not np.isfinite(numbers).all():
            return wrong("That is not a finite number. Look for a division by 0 or a bad root.")
        if self._near(numbers, self.value):
            return RIGHT
        if why := self._named(numbers, 0):
            return wrong(why)
        why = self._named(numbers, 1)
        if self._near(numbers, self.value, 1):
            return wrong(usual.MORE_DIGITS) if why else RIGHT
        return wrong(why or self._slip(numbers))

    def _slip(self, numbers: Floats) -> str:
        """Name a slip that can happen in any problem."""
        if self._near(numbers, self.value, 10):
            return usual.MORE_DIGITS
        if self._near(-numbers, self.value, 1):
            return usual.WRONG_SIGN
        if np.all(np.abs(self.value) <= 1) and self._near(numbers / 100, self.value, 1):
            return usual.PERCENTAGE
        return ""


class Numbers(Number):
    """Several numbers in a stated order. Write the wrong ones in ``mistakes`` as tuples."""

    form = "a list of numbers, one for each item in the order given"


class Bounds(Number):
    """An interval's (low, high), right to 1% of its half-width and then sensibly rounded."""

    form = "a pair of numbers, (low, high)"

    def _tolerance(self, target: Floats) -> float:
        return 0.01 * abs(target[1] - target[0]) / 2

    def _coarsest(self, target: Floats) -> float:
        return 0.1 * abs(target[1] - target[0]) / 2

    def _slip(self, numbers: Floats) -> str:
        if numbers[0] > numbers[1]:
            return "Give the lower end first."
        if self._near(-numbers[::-1], self.value, 1):
            return usual.WRONG_SIGN
        if why := super()._slip(numbers):
            return why
        low, high = self.value
        if abs(numbers.mean() - (low + high) / 2) <= 0.005 * (high - low):
            return "The centre is right, but the width is not."
        return ""


class Estimate(Number):
    """The outcome of a student's own simulation: within four standard errors of the truth."""

    def __init__(
        self, value: float, mistakes: Mapping[Any, str] | None = None, *, se: float, points: int = 2
    ) -> None:
        super().__init__(value, mistakes, within=4 * se, points=points)

    def _slip(self, numbers: Floats) -> str:
        return super()._slip(numbers) or (
            "That is further from the truth than sampling error explains. Check the model, and "
            "that you made as many runs as the problem asks for."
        )


class Whole(Number):
    """A whole number, or a tuple of them. ``also`` lists others that a rounded table leads to."""

    def __init__(
        self,
        value: Any,
        mistakes: Mapping[Any, str] | None = None,
        *,
        also: Collection[Any] = (),
        points: int = 1,
    ) -> None:
        super().__init__(value, mistakes, within=1e-9, points=points)
        self.also = also
        self.form = "one whole number" if np.ndim(value) == 0 else Numbers.form

    def _coarsest(self, target: Floats) -> float:
        return -math.inf

    def is_like(self, answer: Any, value: Any, draw: Draw) -> bool:
        return Whole(value).judge(answer, draw).state == "right"

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        numbers = as_floats(answer)
        if numbers is not None and any(np.array_equal(numbers, np.ravel(v)) for v in self.also):
            return RIGHT
        return super()._judge(answer, draw)

    def _slip(self, numbers: Floats) -> str:
        return usual.NOT_ROUNDED if np.any(numbers != np.round(numbers)) else ""
