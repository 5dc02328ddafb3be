"""Check that every pin has a wheel wherever we promise one: ``python -m booktools.wheels``."""

import argparse
import itertools
import sys
import tempfile
import tomllib
from pathlib import Path

from booktools.pins import PINS, PYTHONS, pins, resolve

MACOS = "12.0"
PLATFORMS = {
    "Linux x86-64": "x86_64-manylinux_2_28",
    "Linux aarch64": "aarch64-manylinux_2_28",
    "Windows x86-64": "x86_64-pc-windows-msvc",
    "macOS Intel": "x86_64-apple-darwin",
    "macOS Apple silicon": "aarch64-apple-darwin",
}


def without_wheels(requirements: Path, platform: str, python: str) -> list[str]:
    """Return the pins that apply to a platform and have no wheel there."""
    target = ["--python-platform", platform, "--python-version", python]
    # A pylock file lists the wheels that suit the target, so one call finds every gap.
    lock = resolve(
        requirements, *target, "--no-deps", "--format=pylock.toml", MACOSX_DEPLOYMENT_TARGET=MACOS
    )
    packages = tomllib.loads(lock)["packages"]
    return [f"{p['name']}=={p['version']}" for p in packages if not p.get("wheels")]


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m booktools.wheels", description="Check that every pin has a wheel."
    )
    parser.add_argument("file", nargs="?", type=Path, default=PINS, help="the pins to check")
    lines = pins(parser.parse_args().file.read_text("utf-8"))
    if not lines:
        parser.error("the file holds no pins")
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        requirements = Path(folder, "pins.txt")
        requirements.write_text("\n".join(lines), encoding="utf-8")
        for (name, platform), python in itertools.product(PLATFORMS.items(), PYTHONS):
            missing = without_wheels(requirements, platform, python)
            failed |= bool(missing)
            verdict = f"no wheel of {', '.join(missing)}" if missing else "every pin has a wheel"
            print(f"{name}, Python {python}: {verdict}", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
