"""Running an instructor's test inside a student's kernel, and noting every way that it judges."""

import ast
import contextlib
import dataclasses
import hashlib
import numbers
import os
import re
import sys
import unittest
from collections.abc import Iterable, Iterator, Sequence
from traceback import walk_stack, walk_tb
from types import CodeType
from typing import Any

import numpy as np
from IPython.core.display import DisplayObject
from IPython.core.interactiveshell import InteractiveShell

from simcmp.homework.running import own_code
from simcmp.homework.running.hidden import MIME
from simcmp.homework.running.judgements import (
    STDERR,
    Report,
    gist,
    has_failure,
    is_run,
    sounds_failed,
)
from simcmp.homework.running.overhearing import Case, overheard

_FILE = "<test>"
_CELL_MAGIC = re.compile(r"(?m)^%%(time|capture)\b.*")
_RELAYS = ("simcmp.homework.", "traceback", "pprint", "IPython.core.display_functions")


class Watch:
    """``helpers`` names the notebook's functions that are the instructor's."""

    def __init__(self, tree: ast.Module, namespace: dict[str, Any], helpers: Sequence[str]) -> None:
        self.namespace, self.helpers, self.heed = namespace, helpers, own_code.heed(tree)
        self.report = Report(keeps_score=own_code.keeps_score(tree))
        self.names = set(re.findall(r"\w+", ast.unparse(tree)))
        self.cases: list[Case] = []

    def whose(self, code: CodeType, scope: dict[str, Any]) -> str:
        """The test's, a helper's, the student's or a library's."""
        if code.co_filename in (_FILE, "<timed eval>", "<timed exec>"):
            return "test"
        if scope is self.namespace:
            outermost = code.co_qualname.partition(".<locals>")[0]
            return "helper" if outermost in self.helpers else "student"
        beside = os.path.dirname(os.path.abspath(code.co_filename)) == os.getcwd()
        return "helper" if beside and code.co_filename.endswith(".py") else "library"

    def hear(self, text: str, channel: str) -> None:
        """Keep what the instructor's code says, and nothing from a student's or a library's."""
        owners = []
        for frame, _ in walk_stack(sys._getframe(1)):
            module = frame.f_globals.get("__name__", "")
            if frame.f_code is run.__code__:
                break
            if not module.startswith((*_RELAYS, *["logging"] * (channel == "log"))):
                owners.append(self.whose(frame.f_code, frame.f_globals))
        if owners and owners[0] != "library" and "student" not in owners and text.strip():
            aside = channel == "stdout" and owners[0] == "test"
            heed = "words" if self.heed == "verdicts" and not aside else self.heed
            self.say(text, heed)
            self.report.gist += f"{STDERR} " * (channel == "stderr")
            if heed != "verdicts" and sounds_failed(text):
                self.report.fault = f"it reports {text.strip()[:200]!r}"

    def say(self, text: str, heed: own_code.Heed) -> None:
        if len(self.report.said) < 5000:
            self.report.said += f"{text.strip()[:2000]}\n"
        self.report.gist += "".join(f"{token} " for token in gist(text, heed))

    def all_hold(self, values: Iterable[Any]) -> bool:
        return all(np.all(value) for value in values if not isinstance(value, str))

    def _is_students(self, called: str) -> bool:
        function: Any = self.namespace.get(called)
        function = getattr(function, "__wrapped__", function)
        code = getattr(function, "__code__", None)
        return code is not None and self.whose(code, function.__globals__) == "student"

    def dropped(self, value: Any, line: str, called: str) -> Any:
        """Note a value that the test computed and did not use."""
        if line.startswith("get_ipython().system(") and self.namespace.get("_exit_code"):
            self.report.failed = "a shell command failed"
        elif value is not None and has_failure(value):
            if self._is_students(called):  # False may be the right answer, as of is_prime(4).
                self.say(f"{line} gave False", "words")
            else:
                self.report.failed = f"`{line}` gives False"
        elif isinstance(value, np.ndarray) and value.dtype == bool and not value.size:
            self.say(f"{line} compared nothing", "words")
        return value

    def ended(self, value: Any, line: str, called: str) -> None:
        """Note the value that the cell would show."""
        self.dropped(value, line, called)
        theirs, truth = self._is_students(called), isinstance(value, bool | np.bool_)
        expression = ast.parse(line, mode="eval").body
        if truth and isinstance(getattr(expression, "op", None), ast.Add):
            self.report.fault = "NumPy's True + False is True, not 1: put int() round each term"
        if isinstance(value, numbers.Real) and not (truth or theirs or hasattr(value, "name")):
            self.report.score = float(value) if np.isfinite(float(value)) else -1
        if value is not None and not is_run(value) and not own_code.is_check(expression):
            if theirs and self.heed != "all":
                return
            self.say(
                str(value.data) if isinstance(value, DisplayObject) else repr(value), self.heed
            )
            if isinstance(value, str) and not theirs and sounds_failed(value):
                self.report.fault = f"it ends on {value[:200]!r}"

    def judge_cases(self) -> None:
        """doctest also finds the examples of other cells. Count this test's, if it names any."""
        counted = [case for case in self.cases if case.examples and case.name in self.names]
        counted = counted or [case for case in self.cases if case.examples]
        if examples := "".join(case.examples for case in counted):
            # They may stand in a docstring, where the student could change them.
            self.report.examples = hashlib.sha256(examples.encode()).hexdigest()
            self.report.gist += self.report.examples
            self.report.said += examples[:2000]
        for case in counted + [case for case in self.cases if not case.examples]:
            if case.failure:
                self.report.failed = f"{case.name} fails"
                self.report.unanswered |= "NotImplementedError" in case.failure


@contextlib.contextmanager
def _without_other_cases(tree: ast.Module, watch: Watch) -> Iterator[None]:
    """Keep ``unittest.main()`` from a student's own classes, and from those of earlier tests."""
    ours = watch.names | {helper.partition(".")[0] for helper in watch.helpers}
    others = {
        name: value
        for name, value in watch.namespace.items()
        if isinstance(value, type) and issubclass(value, unittest.TestCase) and name not in ours
    }
    for name in others if any(isinstance(node, ast.ClassDef) for node in tree.body) else ():
        del watch.namespace[name]
    try:
        yield
    finally:
        watch.namespace.update(others)


def run(source: str, helpers: Sequence[str]) -> None:
    """Run a test, and send its report to the grader. An error goes there as from any cell."""
    shell = InteractiveShell.instance()
    tree = ast.parse(shell.transform_cell(_CELL_MAGIC.sub("", source)))
    shell.user_ns["__name__"] = "__main__"  # Or a test under `if __name__ == ...` might not run.
    watch = shell.user_ns[own_code.WATCH] = Watch(tree, shell.user_ns, helpers)
    watched = ast.fix_missing_locations(own_code.Watched(tree).visit(tree))
    with overheard(watch, shell), _without_other_cases(tree, watch):
        try:
            exec(compile(watched, _FILE, "exec"), shell.user_ns)
        except SystemExit as stop:  # As unittest.main() ends, unless the student's code did it.
            frames = (frame for frame, _ in walk_tb(stop.__traceback__))
            if stop.code or any(watch.whose(f.f_code, f.f_globals) == "student" for f in frames):
                watch.report.failed = "it exits"
    watch.judge_cases()
    shell.display_pub.publish({MIME: dataclasses.asdict(watch.report)})
