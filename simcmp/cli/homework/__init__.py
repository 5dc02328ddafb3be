"""``simcmp homework``: list the problems, set an assignment, and grade it."""

from typing import Any

from simcmp.cli.homework import gradescope, grading, setting
from simcmp.cli.homework.shared import NO_SANDBOX, PUBLIC


def add_parser(subparsers: Any) -> None:
    about = "set and grade homework"
    parser = subparsers.add_parser("homework", help=about, description=f"{NO_SANDBOX} {PUBLIC}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in setting, grading, gradescope:
        module.add_parsers(commands)
