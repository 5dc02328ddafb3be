"""The command that writes an autograder for Gradescope."""

import argparse
from pathlib import Path
from typing import Any

from simcmp.cli.homework.shared import require


def add_parsers(commands: Any) -> None:
    parser = commands.add_parser("gradescope", help="write an autograder zip for Gradescope")
    add = parser.add_argument
    add("folder", type=Path, help="the assignment's folder")
    add("--roster", type=Path, help="so that students may type any id that it lists for them")
    add("--id-column", metavar="COLUMN", help="the roster's column of student ids")
    add("--encoding", help="of the roster, where it cannot be told")
    times = "after_published", "after_due_date", "visible"
    about = "when students see their results (default: after_published)"
    add("--visibility", choices=times, default=times[0], help=about)
    about = "other installed packages that the notebooks import"
    add("--packages", nargs="+", default=[], metavar="NAME", help=about)
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for a cell (default: 60)")
    add("--memory", type=int, default=1024, metavar="MB", help="for a notebook (default: 1024)")
    add("--minutes", type=int, default=10, metavar="N", help="Gradescope's timeout (default: 10)")
    parser.set_defaults(run=_gradescope)


def _gradescope(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.gradescope.bundle import NAME, write_bundle
    from simcmp.homework.gradescope.report import BY_HAND, is_automatic

    names = "roster", "id_column", "encoding", "visibility", "packages", "timeout", "memory"
    made = write_bundle(args.folder, minutes=args.minutes, **{n: getattr(args, n) for n in names})
    automatic = sum(item.points for item in made.items if is_automatic(item))
    print(
        f"Upload {args.folder / NAME} to a programming assignment. It holds the solutions.",
        f"Give the autograder {automatic:g} points, {args.memory + 500} MB of memory or more, "
        f"and {args.minutes} minutes.",
        "Enable manual grading, with these questions:",
        *(f"  {i.name} ({i.points:g} points)" for i in made.items if not is_automatic(i)),
        "  Review (0 points; in its rubric settings, positive scoring and no ceiling)",
        f"Under Review, add what is due for anything else that the results name {BY_HAND}.",
        sep="\n",
    )
    if not args.roster:
        print("Tell students to type the student id or the email address that Gradescope has.")
    if (args.folder / "marks.csv").exists():
        print("Marks, bonuses and late penalties in this folder do not go to Gradescope.")
    return 0
