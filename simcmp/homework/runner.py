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
from simcmp.homework.outcomes import Outcome, Run, clean, error_in, read_verdict
from simcmp.homework.own_tests import last_value, read_own_test
from simcmp.homework.rebuild import Rebuilt, Step

ATTEMPTS = 3
_CUT_SHORT = {
    "timed-out": "The code for this problem ran out of time.",
    "out-of-memory": "The code for this problem ran out of memory.",
    "crashed": "The code for this problem crashed Python.",
}


class Runner:
    """Runs submissions, from any number of threads. Setting ``stop`` ends them all."""

    def __init__(
        self, assignment: Assignment, limits: Limits | None = None, files: Sequence[Path] = ()
    ) -> None:
        self.assignment, self.limits, self.files = assignment, limits or Limits(), files
        self.stop = threading.Event()
        self._version = hashlib.sha256(simcmp.__version__.encode())
        for path in *sorted(Path(simcmp.__file__).parent.glob("exercises/**/*.py")), *files:
            self._version.update(path.read_bytes())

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
        """After a cell ends the kernel, start again without it, so that the rest is graded."""
        run, steps = Run(), list(rebuilt.steps)
        for _ in range(ATTEMPTS):
            ran, trouble = self._kernels.run([step.source for step in steps])
            done = list(zip(steps, ran, strict=False))
            if not trouble:
                break
            culprit = steps.pop(len(ran))
            run.note_trouble(trouble, culprit.problem)
            steps = [step for step in steps if not step.item or step.item != culprit.item]
        for step, cell in done:
            self._read(run, step, cell)
        for item in self.assignment.items:
            outcome = run.outcomes.get(item.name, Outcome("unanswered"))
            met = [trouble for trouble, where in run.troubles.items() if item.problem in where]
            if item.kind == "written":
                if outcome.state != "written" and (text := rebuilt.texts.get(item.name)):
                    outcome = Outcome("written", answer=clean(text))
                elif not item.answer and "task" in self._roles(item.cell):
                    outcome = Outcome("written", answer="(See the submitted notebook.)")
            elif met and outcome.state != "right":
                outcome = Outcome("unfinished", _CUT_SHORT[met[0]])
            elif item.name not in run.outcomes:
                outcome = Outcome("unfinished", "The notebook did not get this far.")
            run.outcomes[item.name] = outcome
        return run

    def _roles(self, cell_id: str) -> list[str]:
        cell = next(cell for cell in self.assignment.source.cells if cell.id == cell_id)
        return [role for role, value in cell.metadata.nbgrader.items() if value is True]

    def _read(self, run: Run, step: Step, cell: NotebookNode) -> None:
        error = error_in(cell)
        if error and error.ename.endswith("MemoryError"):
            run.note_trouble("out-of-memory", step.problem)
        elif step.item:
            read = read_verdict if step.item.answer else read_own_test
            if outcome := read(step.item, cell):
                run.outcomes[step.item.name] = outcome
            if not step.item.answer and last_value(cell) == step.item.points:
                run.ends_on_its_points.append(step.item.name)
        elif error and error.ename != "NotImplementedError":
            run.errors.append(clean(f"{step.problem}: {error.ename}: {error.evalue}", 300))
