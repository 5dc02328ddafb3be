"""Run the package's tests on other versions: ``python -m booktools.environments``."""

import argparse
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from booktools import ROOT
from booktools.pins import PINS, PYTHONS, pins, resolve, uv

VERSIONS = {"newest": PYTHONS[-1], "lowest": PYTHONS[0]}
TEST_TOOLS = ["beautifulsoup4", "hypothesis", "nbval", "pytest", "pytest-xdist", "pyyaml"]
# These are about the book's builder and the pins, and not about the package.
LEFT_OUT = ["tests/site", "tests/booktools", "tests/edition", "tests/test_pins.py"]


def floors(pyproject: str) -> list[str]:
    """Return each dependency, those of the extras too, at the lowest version that is claimed."""
    project = tomllib.loads(pyproject)["project"]
    found = set()
    for group in [project["dependencies"], *project["optional-dependencies"].values()]:
        for line in group:
            if match := re.fullmatch(r"([^<>=]+)>=([^,;]+)(,[^;]+)?", line):
                found.add(f"{match[1]}=={match[2]}")
            elif not line.startswith(f"{project['name']}["):
                raise ValueError(f"Write {line!r} in pyproject.toml as name>=floor.")
    return sorted(found)


def lowest_pins(folder: Path) -> Path:
    """Pin the floors. What they need keeps the project's pin wherever they allow it."""
    source, target = folder / "lowest.in", folder / "lowest.txt"
    wanted = ["-e .", *floors((ROOT / "pyproject.toml").read_text("utf-8")), *TEST_TOOLS]
    source.write_text("\n".join(wanted), encoding="utf-8")
    target.write_text("\n".join(pins(PINS.read_text("utf-8"))), encoding="utf-8")
    resolve(source, "--python-version", VERSIONS["lowest"], "-o", target)
    return target


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m booktools.environments",
        description="Build an environment and run the package's tests in it.",
        epilog="Other options go to pytest.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "name",
        choices=VERSIONS,
        help=f"newest: Python {VERSIONS['newest']} with the pins; "
        f"lowest: Python {VERSIONS['lowest']} with the floors of pyproject.toml",
    )
    parser.add_argument("--python", help="the interpreter, if it is not on PATH")
    parser.add_argument("--folder", type=Path, help="by default, _build/environments/NAME")
    arguments, for_pytest = parser.parse_known_args()
    version = VERSIONS[arguments.name]
    folder = (arguments.folder or ROOT / "_build" / "environments" / arguments.name).resolve()
    scripts = folder / ("Scripts" if os.name == "nt" else "bin")
    python = scripts / "python"

    uv("venv", "--clear", "--python", arguments.python or version, folder)
    made = (folder / "pyvenv.cfg").read_text("utf-8")
    if not re.search(rf"version_info = {re.escape(version)}\b", made):
        parser.error(f"{arguments.python} is not Python {version}")
    requirements = lowest_pins(folder) if arguments.name == "lowest" else PINS
    uv("pip", "install", "--python", folder, "-r", requirements)

    tests = ["--doctest-modules", "simcmp", "tests", *(f"--ignore={path}" for path in LEFT_OUT)]
    path = os.pathsep.join([str(scripts), os.environ["PATH"]])
    command = [str(python), "-m", "pytest", *tests, *for_pytest]
    return subprocess.run(command, cwd=ROOT, env=os.environ | {"PATH": path}).returncode


if __name__ == "__main__":
    sys.exit(main())
