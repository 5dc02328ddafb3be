"""Remake the project's pins, and Binder's from them: ``python -m booktools.pins``."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from booktools import ROOT

PINS = ROOT / "requirements.txt"
BINDER_PINS = ROOT / "binder" / "requirements.txt"
PYTHONS = ("3.11", "3.12", "3.13")


def pins(text: str) -> list[str]:
    """Return the lines of a requirements file that read ``name==version``, with their markers."""
    return [line for line in text.splitlines() if "==" in line and not line.startswith("#")]


def uv(*arguments: str | Path, **variables: str) -> str:
    """Run the pinned uv and return what it prints. If it fails, it has said why, and we exit."""
    command = [sys.executable, "-m", "uv", "--no-python-downloads", *map(str, arguments)]
    run = subprocess.run(
        command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True
    )
    if run.returncode:
        raise SystemExit(run.stderr.strip())
    return run.stdout


def resolve(*arguments: str | Path, **variables: str) -> str:
    """Run ``uv pip compile``, and return the bare requirements."""
    plain = ["--no-header", "--no-annotate", "--python", sys.executable]
    return uv("pip", "compile", *plain, *arguments, **variables)


def remake(target: Path, *options: str | Path) -> None:
    source = target.with_suffix(".in").relative_to(ROOT).as_posix()
    text = resolve(source, "--universal", "--python-version", PYTHONS[0], "-o", target, *options)
    header = f"# Every package, pinned. Made from {source}: see docs/environments.md.\n"
    target.write_text(header + text, encoding="utf-8", newline="\n")
    print(f"Wrote {target.relative_to(ROOT)}, with {len(pins(text))} pins.")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m booktools.pins", description="Remake the pins."
    )
    parser.add_argument("upgrade", nargs="*", help="packages to move to their newest versions")
    remake(PINS, *(f"--upgrade-package={name}" for name in parser.parse_args().upgrade))
    with tempfile.TemporaryDirectory() as folder:
        constraints = Path(folder, "constraints.txt")
        constraints.write_text("\n".join(pins(PINS.read_text("utf-8"))), encoding="utf-8")
        remake(BINDER_PINS, "--constraints", constraints)


if __name__ == "__main__":
    main()
