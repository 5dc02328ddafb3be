"""Listening to the streams, and to unittest, doctest and pytest, while a test runs."""

import contextlib
import doctest
import logging
import sys
import unittest
import warnings
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import Any, NamedTuple, Protocol

import numpy as np

_TEXTS = "text/markdown", "text/html", "text/plain"


class Case(NamedTuple):
    """One case that a framework ran. ``failure`` is "" if it passed."""

    name: str
    failure: str
    examples: str = ""


class Listener(Protocol):
    """``names`` are the words of the test."""

    names: set[str]
    cases: list[Case]

    def hear(self, text: str, channel: str) -> None: ...


@contextlib.contextmanager
def _replaced(owner: Any, name: str, value: Any) -> Iterator[None]:
    before = getattr(owner, name)
    setattr(owner, name, value)
    try:
        yield
    finally:
        setattr(owner, name, before)


def _after(owner: Any, name: str, note: Callable[..., object]) -> Any:
    """While in force, pass the result and the arguments of each call to ``note``."""
    original = getattr(owner, name)

    def call(*args: Any, **options: Any) -> Any:
        result = original(*args, **options)
        note(result, *args, **options)
        return result

    return _replaced(owner, name, call)


@contextlib.contextmanager
def overheard(listener: Listener, shell: Any) -> Iterator[None]:
    """Tell ``listener`` what is said and tried. Everything still goes where it would have gone."""

    def shown(_: Any, data: dict[str, Any], *args: Any, **options: Any) -> None:
        if not any(kind.startswith("image/") for kind in data):
            listener.hear(next((str(data[kind]) for kind in _TEXTS if kind in data), ""), "stdout")

    def logged(_: Any, logger: Any, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            listener.hear(f"{record.levelname}: {record.getMessage()}", "log")

    def warned(_: Any, message: Any, *args: Any, **options: Any) -> None:
        listener.hear(f"Warning: {message}", "log")

    def compared(result: Any, *arrays: Any, **options: Any) -> None:
        if result and any(np.size(array) == 0 for array in arrays):  # As np.allclose([], 6) is.
            listener.hear("np.allclose compared nothing", "log")

    def unit_tested(_: Any, result: unittest.TestResult, test: unittest.TestCase) -> None:
        faults = (*result.failures, *result.errors)
        texts = [text for case, text in faults if getattr(case, "test_case", case) is test]
        listener.cases.append(Case(type(test).__name__, "".join(texts)))

    def not_set_up(_: Any, result: Any, test: Any, error: Any) -> None:
        if not isinstance(test, unittest.TestCase):  # Its id is "setUpClass (__main__.Name)".
            listener.cases.append(Case(test.id().rstrip(")").rpartition(".")[2], repr(error[1])))

    def doc_tested(result: Any, runner: Any, test: doctest.DocTest, *_: Any, **__: Any) -> None:
        if examples := "".join(f">>> {e.source}{e.want}" for e in test.examples):
            failure = "failed" * bool(result.failed)
            listener.cases.append(Case(test.name.rpartition(".")[2], failure, examples))

    def py_tested(code: Any, *_: Any, **__: Any) -> None:
        listener.cases.append(Case("pytest", "failed" * bool(code)))

    with contextlib.ExitStack() as stack:
        for patch in (
            _replaced(shell.display_formatter, "active_types", [*_TEXTS, "image/png"]),
            _after(sys.stdout, "write", lambda _, text: listener.hear(text, "stdout")),
            _after(sys.stderr, "write", lambda _, text: listener.hear(text, "stderr")),
            _after(shell.display_pub, "publish", shown),
            _after(logging.Logger, "handle", logged),
            _after(np, "allclose", compared),
            _after(warnings, "warn", warned),
            _after(unittest.TestResult, "stopTest", unit_tested),
            _after(unittest.TestResult, "addError", not_set_up),
            _after(doctest.DocTestRunner, "run", doc_tested),
        ):
            stack.enter_context(patch)
        if "pytest" in sys.modules or ("pytest" in listener.names and find_spec("pytest")):
            import pytest

            stack.enter_context(_after(pytest, "main", py_tested))
        yield
