"""Running one rebuilt submission, around any cells that break the limits."""

import dataclasses
import hashlib
import json
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from nbformat import NotebookNode

import simcmp
from simcmp.homework.assignment import Assignment
from simcmp.homework.files import replace_file
from simcmp.homework.kernel import Kernels, Limits
from simcmp.homework.outcomes import Outcome, Run, changes_in
from simcmp.homework.placing.steps import IMPORTS, Step
from simcmp.homework.placing.verdicts import read_run
from simcmp.homework.rebuild import Rebuilt, rebuild

ATTEMPTS = 3
Changes = dict[str, list[str]]
Ran = tuple[list[tuple[Step, NotebookNode]], list[tuple[Step, str]]]


class Runner:
    """Runs submissions, from any number of threads. Setting ``stop`` ends them all."""

    def __init__(
        self, assignment: Assignment, limits: Limits | None = None, files: Sequence[Path] = ()
    ) -> None:
        self.assignment, self.limits, self.files = assignment, limits or Limits(), files
        self.stop, self._lock = threading.Event(), threading.Lock()
        self._meant: Changes | None = None
        # Full credit is given after the run, so it alone may change without a new one.
        items = [dataclasses.replace(item, full_credit=False) for item in assignment.every_item]
        self._version = hashlib.sha256(f"{simcmp.__version__} {items}".encode())
        package = Path(simcmp.__file__).parent
        sources = *package.glob("exercises/**/*.py"), *package.glob("homework/**/*.py")
        for path in *sorted(sources), *files:
            self._version.update(path.read_bytes())
        self._version.update(json.dumps([c.source for c in assignment.source.cells]).encode())

    def __enter__(self) -> Self:
        self._kernels = Kernels(self.limits, self.files, self.stop)
        return self

    def __exit__(self, *error: object) -> None:
        self._kernels.close()

    def run_or_recall(self, rebuilt: Rebuilt, student_id: str, force: bool) -> Run:
        """Run a submission, unless its result is stored and the limits had no other say in it."""
        key = f"{self._version.hexdigest()} {student_id} {rebuilt.digest()}"
        path = self.assignment.folder / "runs" / f"{hashlib.sha256(key.encode()).hexdigest()}.json"
        limits = dataclasses.asdict(self.limits)
        try:
            stored = json.loads(path.read_bytes())
            if not force and (stored.pop("limits") == limits or not stored["troubles"]):
                outcomes = {name: Outcome(**o) for name, o in stored.pop("outcomes").items()}
                return Run(outcomes, **stored)
        except (OSError, ValueError, KeyError, TypeError):
            pass
        run = self.run(rebuilt)
        replace_file(path, json.dumps(dataclasses.asdict(run) | {"limits": limits}).encode())
        return run

    def run(self, rebuilt: Rebuilt) -> Run:
        """Givens that the student changed are put back, unless the key changes them too."""
        meant = self._meant or {}
        done, cut = self._run(rebuilt.steps, meant)
        is_own = any(item.is_own_test for item in self.assignment.every_item)
        if is_own and _changes(done) and self._changed_by_key() != meant:
            meant = self._changed_by_key()
            done, cut = self._run(rebuilt.steps, meant)
        run = read_run(rebuilt.audit, done, cut, meant)
        for problem, pictures in rebuilt.pictures.items():
            run.figures.setdefault(problem, []).extend(pictures)
        return run

    def _changed_by_key(self) -> Changes:
        """Found by running the key, once, and only if some student's givens have changed."""
        with self._lock:
            if self._meant is None:
                key = rebuild(self.assignment, self.assignment.source.cells, "key")
                self._meant = _changes(self._run(key.steps, None)[0])
            return self._meant

    def _run(self, steps: Sequence[Step], meant: Changes | None) -> Ran:
        """After a cell ends the kernel, start again without it, so that the rest is graded."""
        steps = [Step(f"{IMPORTS}\n_scope.allow(_globals(), {meant})", steps[0].problem), *steps]
        cut = []
        for _ in range(ATTEMPTS):
            ran, trouble = self._kernels.run([step.source for step in steps])
            done = list(zip(steps, ran, strict=False))
            if not trouble:
                break
            cut.append((culprit := steps.pop(len(ran)), trouble))
            steps = [step for step in steps if not set(step.pieces) & set(culprit.pieces)]
        return done, cut


def _changes(done: list[tuple[Step, NotebookNode]]) -> Changes:
    return {point: names for _, cell in done for point, names in changes_in(cell).items()}
