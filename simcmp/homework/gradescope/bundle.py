"""The autograder zip. It carries this very simcmp, so nothing there asks an index for it."""

import dataclasses
import io
import json
import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

import simcmp
from simcmp.checks import check_count
from simcmp.exercises.notebooks import solutions_folder
from simcmp.homework.assignment import Assignment, load
from simcmp.homework.files import replace_file
from simcmp.homework.gradescope.people import list_people
from simcmp.homework.gradescope.report import failure
from simcmp.homework.gradescope.settings import Settings
from simcmp.homework.kernel import Limits, check_limits
from simcmp.homework.setting.rehearsal import rehearsed

NAME = "autograder.zip"
# All that simcmp[teach] needs, and the two that it brings in which bear on a score.
LIBRARIES = (
    *("numpy", "scipy", "pandas", "matplotlib", "openpyxl", "tqdm", "cloudpickle"),
    *("charset-normalizer", "jinja2", "nbgrader", "ipykernel", "psutil", "statsmodels", "simpy"),
    *("ipython", "nbformat"),
)
_SCRIPTS = "setup.sh", "run_autograder"


def write_bundle(
    folder: Path,
    *,
    roster: Path | None = None,
    id_column: str | None = None,
    encoding: str | None = None,
    visibility: str = Settings.visibility,
    timeout: float = Limits.timeout,
    memory: int = Limits.memory,
    minutes: int = Settings.minutes,
    packages: Sequence[str] = (),
) -> Assignment:
    """Write the zip into the assignment's folder, and return the assignment that it holds."""
    assignment = load(folder)
    if not roster and (id_column or encoding):
        raise ValueError("--id-column and --encoding describe a roster, so give --roster too.")
    limits = check_limits(timeout, memory)
    settings = Settings(
        timeout=limits.timeout,
        memory=limits.memory,
        minutes=check_count("--minutes", minutes, 2),
        visibility=visibility,
        people=list_people(folder, roster, id_column, encoding) if roster else [],
    )
    texts = {
        **{name: Path(__file__).with_name(name).read_text("utf-8") for name in _SCRIPTS},
        "requirements.txt": "".join(map(_requirement, dict.fromkeys([*LIBRARIES, *packages]))),
        "python-version.txt": f"{sys.version_info.major}.{sys.version_info.minor}\n",
        "settings.json": json.dumps(dataclasses.asdict(settings)),
        "failed.json": json.dumps(failure("it ended before it had finished")),
    }
    assignment = rehearsed(assignment)
    contents = {name: text.encode() for name, text in texts.items()}
    with tempfile.TemporaryDirectory() as scratch:
        dataclasses.replace(assignment, folder=Path(scratch)).save()
        contents |= _read(Path(scratch), "assignment")
    contents |= {f"assignment/files/{path.name}": path.read_bytes() for path in assignment.files}
    contents |= _read(Path(simcmp.__file__).parent, "lib/simcmp")
    contents |= _read(solutions_folder(), "lib/simcmp/exercises/solutions")
    replace_file(folder / NAME, _zipped(contents))
    return assignment


def _requirement(name: str) -> str:
    """A line that asks for the version installed here, so that the scores are the same there."""
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]*", name):
        raise ValueError(f"--packages takes names alone, such as scikit-learn; got {name!r}.")
    if name.lower() == "simcmp":
        raise ValueError("Leave simcmp out of --packages: the zip holds a copy of it.")
    try:
        return f"{name}=={metadata.version(name).partition('+')[0]}\n"
    except metadata.PackageNotFoundError:
        if name in LIBRARIES:
            return f"{name}\n"
        raise ValueError(
            f"--packages names {name}, which is not installed here. Install it, or give the name "
            "that pip knows it by, such as scikit-learn for sklearn."
        ) from None


def _read(folder: Path, under: str) -> Iterator[tuple[str, bytes]]:
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and not any(p == "__pycache__" or p[0] == "." for p in name.parts):
            yield f"{under}/{name.as_posix()}", path.read_bytes()


def _zipped(contents: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or unzip would ignore the mode of one made on Windows.
            entry.external_attr = (0o100755 if name in _SCRIPTS else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
