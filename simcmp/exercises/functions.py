"""Answers that are functions, tried on fresh inputs."""

import contextlib
import io
import reprlib
from collections.abc import Callable, Collection, Mapping
from types import CodeType
from typing import Any

import numpy as np

from simcmp.exercises.answers import RIGHT, UNANSWERED, Answer, Verdict, wrong
from simcmp.exercises.draw import Draw, until_posed
from simcmp.exercises.numeric import as_floats


def agree(got: Any, expected: Any, rel: float) -> bool:
    """Compare results part by part: real numbers to within ``rel``, and the rest exactly."""
    if isinstance(got, np.ndarray | np.generic):
        got = got.tolist()
    if isinstance(expected, np.ndarray | np.generic):
        expected = expected.tolist()
    if isinstance(expected, Mapping):
        keys = set(got.keys()) if hasattr(got, "keys") else None
        return keys == set(expected) and all(agree(got[k], expected[k], rel) for k in expected)
    if isinstance(expected, set | frozenset):
        return isinstance(got, Collection) and sorted(map(str, got)) == sorted(map(str, expected))
    if isinstance(expected, list | tuple):
        if hasattr(got, "low") and hasattr(got, "high"):
            got = (got.low, got.high)
        if not isinstance(got, Collection) or isinstance(got, str) or len(got) != len(expected):
            return False
        return all(agree(a, b, rel) for a, b in zip(got, expected, strict=True))
    if expected is None or isinstance(expected, str | bool):
        return isinstance(got, str | int | None) and got == expected
    numbers = as_floats(got)
    if numbers is None or numbers.size != 1:
        return False
    return bool(np.isclose(numbers[0], expected, 0 if isinstance(expected, int) else rel, 1e-9))


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _show(arguments: tuple[Any, ...]) -> str:
    short = reprlib.Repr()
    short.maxlist = short.maxdict = 12
    short.maxother = 120
    plain = (a.tolist() if isinstance(a, np.ndarray | np.generic) else a for a in arguments)
    return f"The arguments were ({', '.join(map(short.repr, plain))})."


class Function(Answer):
    """A function that must agree with ``value`` on ``trials`` fresh inputs.

    ``inputs(draw)`` returns one tuple of arguments. It is called afresh for each function, so the
    arguments may be used up or changed. The keys of ``mistakes`` are functions that make the
    usual slips. ``without`` names the ready-made functions that would defeat the exercise.
    """

    def __init__(
        self,
        value: Callable[..., Any],
        mistakes: Mapping[Callable[..., Any], str] | None = None,
        *,
        inputs: Callable[[Draw], tuple[Any, ...]],
        without: Collection[str] = (),
        trials: int = 20,
        rel: float = 1e-3,
        points: int = 3,
    ) -> None:
        super().__init__(value, mistakes, points=points)
        self.inputs, self.without, self.trials, self.rel = inputs, without, trials, rel

    def read(self, answer: Any) -> Any:
        return answer if callable(answer) else None

    def _judge(self, answer: Any, draw: Draw) -> Verdict:
        if not callable(answer):
            return wrong("The answer should be a function, defined with def.")
        used = _names(answer.__code__) if hasattr(answer, "__code__") else set()
        if str(getattr(answer, "__module__", "")).startswith("simcmp."):
            used = {getattr(answer, "__name__", "")}
        if ready_made := sorted(used.intersection(self.without)):
            return wrong(f"Write the steps yourself, without {ready_made[0]}.")
        seeds = [draw.integer(0, 2**50) for _ in range(self.trials)]
        results = []
        for seed in seeds:
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    results.append(answer(*self._arguments(seed)))
            except (Exception, SystemExit) as error:
                if isinstance(error, MemoryError):
                    raise
                detail = f"It said: {error}. {_show(self._arguments(seed))}"
                return wrong(f"Your function raised {type(error).__name__}.", detail)
        if all(result is ... for result in results):
            return UNANSWERED
        failed = self._first_difference(self.value, seeds, results)
        if failed is None:
            return RIGHT
        if all(result is None for result in results):
            return wrong("Your function returns nothing. Does it end with return?")
        for slip, why in self.mistakes.items():
            if self._first_difference(slip, seeds, results) is None:
                return wrong(why)
        return wrong("Your function gives a wrong result.", _show(self._arguments(failed)))

    def _arguments(self, seed: int) -> tuple[Any, ...]:
        return until_posed(self.inputs, Draw("inputs", seed))

    def _first_difference(
        self, function: Callable[..., Any], seeds: list[int], results: list[Any]
    ) -> int | None:
        for seed, result in zip(seeds, results, strict=True):
            if not agree(result, function(*self._arguments(seed)), self.rel):
                return seed
        return None
