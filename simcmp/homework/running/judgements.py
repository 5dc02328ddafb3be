"""Reading the values and the words by which an instructor's test gives its judgement."""

import doctest
import re
import subprocess
import sys
import unittest
from collections.abc import Mapping, ValuesView
from dataclasses import dataclass
from typing import Any

import numpy as np

from simcmp.homework.running.own_code import Heed

STDERR = "[stderr]"
_VERDICT = (
    r"\d+ *(?:/|(?:out )?of) *\d+|\d+ (?:\w+ )?(?:pass|fail|correct|wrong)\w*|[✓✔✅✗✘❌]"
    r"|\b(?:pass(?:ed)?|fail(?:ed)?|(?:in)?correct|wrong|ok|true|false)\b"
)
_WORD, _NUMBER = r"[^\W\d_]+|[^\0-\x7f]", r"-?\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_TOKENS = {"verdicts": _VERDICT, "words": f"{_VERDICT}|{_WORD}"}
_TOKENS["all"] = f"{_VERDICT}|{_NUMBER}|{_WORD}"
# What tells one right answer from another: its type, and where it lies in memory.
_INCIDENTAL = re.compile(r"\b(np\.(?=True|False)|np\.\w+|array(?=\()|dtype[=:] ?\w+|0x[0-9a-f]+)")
_FAILURE = re.compile(
    r"(?<!\b0 )(?<!\b0 tests )(?<!\b[Nn]o )(?<!\b[Nn]one )"
    r"(\bFAIL(ED)?\b|(?i:\b(failed|wrong|incorrect)\b)|[✗✘❌]|\bFalse\b)(?![:=] ?0\b| to\b)"
)


@dataclass
class Report:
    """What a test made of some work, short of raising an error.

    ``failed`` says what failed, ``said`` is what the test printed and ``gist`` the part that
    matters. ``score`` is the number that it ended on. ``fault`` is why it cannot be relied on,
    if the work was right. ``examples`` is a digest of the doctests that it ran.
    """

    failed: str = ""
    unanswered: bool = False
    said: str = ""
    gist: str = ""
    score: float | None = None
    keeps_score: bool = False
    fault: str = ""
    examples: str = ""


def has_failure(value: Any, depth: int = 4) -> bool:
    """Whether a value is or holds a False, or is the result of a run that failed.

    >>> [has_failure(v) for v in (np.False_, {"a": [True, False]}, np.zeros(2), 0, None, [])]
    [True, True, False, False, False, False]
    """
    if isinstance(value, bool | np.bool_):
        return not value
    if isinstance(value, doctest.TestResults):
        return False  # The runner is watched itself, to tell this test's examples from others.
    if isinstance(value, subprocess.CompletedProcess):
        return value.returncode != 0
    if type(value).__name__ == "ExitCode":
        return bool(value)
    if (pandas := sys.modules.get("pandas")) and isinstance(
        value, pandas.Series | pandas.DataFrame
    ):
        value = value.to_numpy(dtype=object)
    if isinstance(value, np.ndarray):
        if value.dtype != object:
            return value.dtype == bool and not value.all()
        value = list(value.flat)
    if isinstance(value, Mapping):
        value = value.values()
    if depth and isinstance(value, list | tuple | set | ValuesView):
        return any(has_failure(part, depth - 1) for part in value)
    return False


def is_run(value: Any) -> bool:
    """Whether a value is a test framework's record, which says nothing that was not seen."""
    return isinstance(value, unittest.TestProgram | unittest.TestResult | doctest.TestResults)


def gist(text: str, heed: Heed) -> list[str]:
    """What must be the same in a test's report of any right answer.

    >>> [gist("Got np.float64(0.30000000004): 2/3 ok", heed) for heed in ("verdicts", "all")]
    [['2/3', 'ok'], ['Got', '0.3', '2/3', 'ok']]
    """
    tokens = re.findall(_TOKENS[heed], _INCIDENTAL.sub("", text), re.IGNORECASE)
    return [f"{float(t):.6g}" if re.fullmatch(_NUMBER, t) else t for t in tokens]


def sounds_failed(text: str) -> bool:
    """Whether a report says that something failed.

    >>> [sounds_failed(t) for t in ("Case 2 FAILED", "3 passed, 0 failed", "failed to reject")]
    [True, False, False]
    """
    return bool(_FAILURE.search(text))
