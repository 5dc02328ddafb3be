"""What ``run_autograder`` runs: one submission, from Gradescope's folders to results.json."""

import json
import sys
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from simcmp.homework.assignment import Assignment, load
from simcmp.homework.files import replace_file
from simcmp.homework.gradescope import report
from simcmp.homework.gradescope.people import Person, choose_numbers, identify
from simcmp.homework.gradescope.settings import Settings, read_settings
from simcmp.homework.kernel import Limits
from simcmp.homework.marking.groups import typed_id
from simcmp.homework.outcomes import clean
from simcmp.homework.placing.anchors import is_id_cell
from simcmp.homework.rebuild import rebuild
from simcmp.homework.records import Record
from simcmp.homework.roster import Student
from simcmp.homework.runner import Runner
from simcmp.homework.submissions import Submission, collect

_NOBODY = Student("", "", frozenset(), "")


def grade_submission(root: Path, runner: Runner, settings: Settings) -> dict[str, Any]:
    """The content of results.json. What only the staff may read goes to standard output."""
    assignment = runner.assignment
    users = json.loads((root / "submission_metadata.json").read_bytes()).get("users") or []
    members = [identify(user, settings.people) for user in users]
    record = _choose(assignment, root / "submission", members)
    if record.rebuilt:
        record.note_run(runner.run(record.rebuilt), assignment)
        for item in assignment.items:
            if not item.full_credit and (flags := record.waits(item)):
                record.waiting[item.name] = flags
    print(report.for_staff(assignment, record))
    return report.results(assignment, record, settings.visibility)


def _choose(assignment: Assignment, folder: Path, members: Sequence[Person]) -> Record:
    """Files that arrive together have no order, so take the one with the most work in it."""
    try:
        files = collect([folder], assignment.folder)
    except ValueError as error:
        return Record(_NOBODY, {"missing": str(error).replace(str(folder), "the submission")})
    notebooks = [file for file in files if not file.fault or ".ipynb" in file.path.name.lower()]
    if not notebooks:
        return Record(_NOBODY, {"missing": f"found only {_names(files)}"})
    notebooks = list({tuple(c.source for c in f.cells) or f.path: f for f in notebooks}.values())
    given = {cell.source.strip() for cell in assignment.handout.cells}
    notebooks.sort(
        key=lambda f: -sum(len(c.source) for c in f.cells if c.source.strip() not in given)
    )
    records = [_read(assignment, file, members) for file in notebooks]
    record = min(records, key=lambda r: ("corrupt" in r.flags, "wrong-notebook" in r.flags))
    if len(records) > 1 and record.rebuilt:
        record.flags["duplicate"] = _names(notebooks)
    return record


def _names(files: Sequence[Submission]) -> str:
    return clean(", ".join(sorted(str(file.path) for file in files)), 300)


def _read(assignment: Assignment, file: Submission, members: Sequence[Person]) -> Record:
    typed = typed_id(file)
    record = Record(_NOBODY, file=str(file.path))
    record.numbers, flag = choose_numbers(typed, members)
    try:
        if file.fault:
            raise ValueError(file.fault)
        record.rebuilt = rebuild(assignment, file.cells, record.numbers)
    except (ValueError, RecursionError) as error:
        return Record(_NOBODY, {"corrupt": f"{file.path}: {error}"})
    if record.rebuilt.foreign:
        record.flags["wrong-notebook"] = record.rebuilt.foreign
    elif flag and any(map(is_id_cell, assignment.handout.cells)):
        record.flags[flag] = f"typed {clean(typed, 40) or 'nothing'}"
    return record


def try_key(runner: Runner) -> int:
    """Grade the instructor's solutions, which fail if the image lacks something that they need."""
    assignment = runner.assignment
    run = runner.run(rebuild(assignment, assignment.source.cells, "rehearsal"))
    tested = (i for i in assignment.items if i.kind in ("automatic", "partial-credit"))
    if short := [
        i.name for i in tested if run.outcomes[i.name].state != "right" and not i.full_credit
    ]:
        print(f"The solutions fail {', '.join(short)} here.", *run.troubles, *run.errors, sep="\n")
        print("Write the zip again with --packages, --timeout or --memory, if one is the cause.")
        return 1
    print(f"The solutions of {assignment.name} earn all their automatic points here.")
    return 0


def main(root: Path, options: Sequence[str] = ()) -> int:
    assignment = load(root / "source" / "assignment")
    settings = read_settings(root / "source" / "settings.json")
    with Runner(assignment, Limits(settings.timeout, settings.memory), assignment.files) as runner:
        if "--try-key" in options:
            return try_key(runner)
        # Gradescope gives a bare 0 to a run that it has to stop, so stop a minute sooner.
        (alarm := threading.Timer(60 * (settings.minutes - 1), runner.stop.set)).start()
        try:
            results = grade_submission(root, runner, settings)
        except InterruptedError:
            results = report.failure(f"the notebook did not finish in {settings.minutes} minutes")
        except Exception:
            traceback.print_exc()
            results = report.failure("it met an error, which the staff can see in its output")
        finally:
            alarm.cancel()
    text = json.dumps(results, indent=1).replace(assignment.secret, "...")
    replace_file(root / "results" / "results.json", text.encode())
    return 0


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1]), sys.argv[2:]))
