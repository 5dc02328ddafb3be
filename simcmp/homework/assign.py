"""Setting an assignment: the handout, the key, and the record that grading reads."""

import json
import secrets
import shlex
import shutil
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from simcmp.exercises import cells
from simcmp.exercises.problems import check_problem, problem_numbers
from simcmp.homework import code, source
from simcmp.homework.assignment import Assignment
from simcmp.homework.setting.handout import make_handout
from simcmp.homework.setting.labels import label
from simcmp.homework.setting.points import with_points
from simcmp.homework.setting.rehearsal import rehearse


def assign(
    folder: Path,
    *,
    chapters: Sequence[int] = (),
    problems: Sequence[str] = (),
    notebook: Path | None = None,
    files: Sequence[Path] = (),
    points: Sequence[str] = (),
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
    items = with_points(label(solved), points)
    if not any(item.points for item in items):
        raise ValueError("--points leaves nothing that earns points.")
    handout = make_handout(solved, items, checks)
    assignment = Assignment(folder, name, secrets.token_hex(16), items, solved, handout)
    if notebook:
        assignment = rehearse(assignment, files)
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
