"""Setting an assignment: the handout, the key, and the record that grading reads."""

import copy
import dataclasses
import json
import secrets
import shlex
import shutil
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.preprocessors import ClearHiddenTests, ClearMarkScheme, ClearSolutions, LockCells
from nbgrader.utils import is_solution

from simcmp.exercises import cells
from simcmp.exercises.problems import check_problem, pose, problem_numbers
from simcmp.homework import code, source
from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.rebuild import rebuild
from simcmp.homework.runner import Runner


def assign(
    folder: Path,
    *,
    chapters: Sequence[int] = (),
    problems: Sequence[str] = (),
    notebook: Path | None = None,
    files: Sequence[Path] = (),
    checks: bool = True,
    hints: bool = False,
    install: str | None = None,
) -> Assignment:
    """Make ``folder`` an assignment, from the book's problems or from the instructor's notebook."""
    if bool(chapters or problems) == bool(notebook):
        raise ValueError("Say what to set: --chapters, --problems or both, or else --notebook.")
    for taken in "assignment.json", "handout.ipynb", "key.ipynb", "marks.csv", "files":
        if (folder / taken).exists():
            raise ValueError(f"{folder / taken} exists already. Give the assignment a new name.")
    if absent := [path for path in files if not path.is_file()]:
        raise ValueError(f"--files names {absent[0]}, which is not a file.")
    name = folder.resolve().name
    if notebook:
        solved = source.from_file(name, notebook, checks, hints)
    else:
        numbers = [number for chapter in chapters for number in problem_numbers(chapter)]
        numbers += map(check_problem, problems)
        solved = source.from_book(name, list(dict.fromkeys(numbers)), checks, hints)
    if install := install or _origin():
        place = 1 if code.ID_LINE.search(solved.cells[0].source) else 0
        solved.cells.insert(place, _colab_cell(install))
    items = source.label(solved)
    handout = _handout(solved, items, checks)
    assignment = Assignment(folder, name, secrets.token_hex(16), items, solved, handout)
    if notebook:
        assignment = _rehearse(assignment, files)
    (folder / "files" if files else folder).mkdir(parents=True, exist_ok=True)
    for path in files:
        shutil.copyfile(path, folder / "files" / path.name)
    nbformat.write(handout, folder / "handout.ipynb")
    nbformat.write(solved, folder / "key.ipynb")
    assignment.save()
    return assignment


def _origin() -> str | None:
    """Where pip can get this very simcmp, if it was installed from a repository on the web."""
    try:
        origin = json.loads(metadata.distribution("simcmp").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        return None
    if "vcs_info" in origin and origin["url"].startswith("https://"):
        return f"git+{origin['url']}@{origin['vcs_info']['commit_id']}"
    return None


def _colab_cell(requirement: str) -> NotebookNode:
    install = f"    %pip install -q {shlex.quote(requirement)}"
    return cells.code("colab", f'import sys\n\nif "google.colab" in sys.modules:\n{install}')


def _handout(solved: NotebookNode, items: list[Item], checks: bool) -> NotebookNode:
    handout = copy.deepcopy(solved)
    checked = {item.cell: item for item in items}
    try:
        for position, cell in enumerate(handout.cells):
            later = (checked[c.id] for c in handout.cells[position:] if c.id in checked)
            item = next(later, None)
            if is_solution(cell) and cell.cell_type == "code" and item and item.answer:
                cell.source = cells.blank(cell.source, pose(item.problem)[1])
            else:
                ClearSolutions().preprocess_cell(cell, {"language": "python"}, position)
        for step in ClearHiddenTests(), ClearMarkScheme(), LockCells():
            step.preprocess(handout, {})
    except RuntimeError as error:
        raise ValueError(f"The notebook's markers are out of order: {error}.") from None
    for cell in handout.cells:
        item = checked.get(cell.id)
        own_test = item and not item.answer and item.kind != "written"
        if item and own_test and not (checks and code.statements(cell.source)):
            cell.source = f"# {item.problem} is tested after you hand in."
        if code.ID_LINE.search(cell.source):
            cell.metadata.pop("editable", None)
    return handout


def _rehearse(assignment: Assignment, files: Sequence[Path]) -> Assignment:
    """See that the instructor's solutions pass, and which tests give partial credit.

    nbgrader reads a test's last value as its score. We do so only where the solution's is the
    test's full points, so that a test that happens to end on a number is not misread.
    """
    with Runner(assignment, files=files) as runner:
        run = runner.run(rebuild(assignment, assignment.source.cells, "rehearsal"))
    items = []
    for item in assignment.items:
        if item.kind != "written" and run.outcomes[item.name].state != "right":
            raise ValueError(
                f"The notebook's own solution fails {item.name}. "
                + " ".join([run.outcomes[item.name].message, *run.errors])
            )
        partial = item.name in run.ends_on_its_points
        items.append(dataclasses.replace(item, kind="partial-credit") if partial else item)
    return dataclasses.replace(assignment, items=items)
