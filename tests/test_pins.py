"""Binder's pins are the project's own, hold all that a reader needs, and hold nothing else."""

import re
import sys
import tomllib
from importlib import metadata

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from booktools import ROOT
from booktools.environments import floors
from booktools.pins import BINDER_PINS, PINS, PYTHONS, pins

PYPROJECT = (ROOT / "pyproject.toml").read_text("utf-8")
BARRED = r"nbgrader|.*playwright.*|mypy.*|.*sphinx.*|jupyter-book|.*myst.*|pytest.*|anywidget"
PLATFORMS = [
    {"sys_platform": "linux", "os_name": "posix", "platform_machine": "x86_64"},
    {"sys_platform": "win32", "os_name": "nt", "platform_machine": "AMD64"},
    {"sys_platform": "darwin", "os_name": "posix", "platform_machine": "x86_64"},
    {"sys_platform": "darwin", "os_name": "posix", "platform_machine": "arm64"},
]


def pinned(path, **where):
    """Return the pins that apply here, or on the platform described, by name."""
    found = map(Requirement, pins(path.read_text("utf-8")))
    return {
        pin.name: pin.specifier for pin in found if not pin.marker or pin.marker.evaluate(where)
    }


def wanted(path):
    """Return the requirements that a .in file lists."""
    lines = path.read_text("utf-8").replace("-e .", "simcmp").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def declared(name, extra):
    """Return what a library needs. For simcmp, the installed record may be out of date."""
    if name != "simcmp":
        return metadata.requires(name) or []
    project = tomllib.loads(PYPROJECT)["project"]
    return project["optional-dependencies"][extra] if extra else project["dependencies"]


def needed(lines):
    """Return these requirements and all that they need in turn, but for simcmp itself."""
    found, seen, waiting = [], set(), [(line, "") for line in lines]
    while waiting:
        line, asked_by = waiting.pop()
        need = Requirement(line)
        if need.marker and not need.marker.evaluate({"extra": asked_by}):
            continue
        name = canonicalize_name(need.name)
        found.append((name, need.specifier))
        for extra in {"", *need.extras}:
            if (name, extra) not in seen:
                seen.add((name, extra))
                waiting += [(further, extra) for further in declared(name, extra)]
    return [(name, allowed) for name, allowed in found if name != "simcmp"]


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("where", PLATFORMS, ids=lambda p: "-".join(p.values()))
def test_binder_has_the_projects_versions(where, python):
    where = where | {"python_version": python, "python_full_version": f"{python}.9"}
    binder, project = pinned(BINDER_PINS, **where), pinned(PINS, **where)
    assert "jupyterlab" in binder
    assert binder == {name: project.get(name) for name in binder}


@pytest.mark.parametrize("path", [PINS, BINDER_PINS], ids=["project", "binder"])
def test_there_is_nothing_but_the_package_and_exact_pins(path):
    _header, package, *rest = path.read_text("utf-8").splitlines()
    assert package == "-e ."
    assert [line for line in rest if not re.fullmatch(r"[\w-]+==[\w.]+( ; .*)?", line)] == []


def test_binder_has_none_of_the_authors_tools():
    names = [Requirement(line).name for line in pins(BINDER_PINS.read_text("utf-8"))]
    assert [name for name in names if re.fullmatch(BARRED, name)] == []


def test_the_projects_jupyterlab_renders_plain_markdown():
    assert "jupyterlab-myst" not in pinned(PINS)


def test_binders_pins_are_exactly_what_its_list_needs():
    binder, needs = pinned(BINDER_PINS), needed(wanted(BINDER_PINS.with_suffix(".in")))
    assert {name for name, _ in needs} == set(binder)
    versions = {name: str(pin).removeprefix("==") for name, pin in binder.items()}
    assert [(name, allowed) for name, allowed in needs if versions[name] not in allowed] == []


def test_the_book_extra_and_so_binder_cover_what_the_notebooks_import():
    imported = set()
    for path in [*ROOT.glob("chapters/*.ipynb"), *ROOT.glob("exercises/**/*.ipynb")]:
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                imported.update(re.findall(r"(?m)^ *(?:import|from) (\w+)", cell.source))
    imported -= {"simcmp", *sys.stdlib_module_names}
    assert {"numpy", "distributed"} <= imported
    book = {name for name, _ in needed(["simcmp[book]"])}
    owners = metadata.packages_distributions()
    covered = {m for m in imported if book & set(map(canonicalize_name, owners.get(m, [])))}
    assert imported == covered
    assert book <= set(pinned(BINDER_PINS))


def test_binder_uses_a_python_that_the_pins_are_made_for():
    runtime = (ROOT / "binder" / "runtime.txt").read_text("utf-8")
    assert runtime.strip().removeprefix("python-") in PYTHONS


def test_every_dependency_has_one_floor():
    names = [Requirement(line).name for line in floors(PYPROJECT)]
    assert "numpy" in names and len(names) == len(set(names))


def test_floors_come_from_the_dependencies_and_every_extra():
    text = """
        [project]
        name = "own"
        dependencies = ["a>=1.2"]
        optional-dependencies = { x = ["b>=0.9,<1", "own[y]"], y = ["c[more]>=3", "a>=1.2"] }
    """
    assert floors(text) == ["a==1.2", "b==0.9", "c[more]==3"]
    with pytest.raises(ValueError, match="'b<1'"):
        floors(text.replace(">=0.9,", ""))
