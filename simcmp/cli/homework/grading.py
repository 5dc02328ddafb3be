"""The command that grades a class."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from simcmp.cli.homework.shared import NO_SANDBOX, require


def add_parsers(commands: Any) -> None:
    grade = commands.add_parser("grade", help="grade what was handed in", epilog=NO_SANDBOX)
    add = grade.add_argument
    add("folder", type=Path, help="the assignment's folder")
    add("submissions", nargs="+", type=Path, help="zip archives, folders or notebooks")
    add("--roster", type=Path, required=True, help="the LMS's export, or student_id,name")
    add("--column", help="the export's column for the scores (default: the assignment's name)")
    add("--id-column", metavar="COLUMN", help="the roster's column of student ids")
    add("--encoding", help="of the roster and the marks, where it cannot be told")
    add("--timeout", type=float, default=60, metavar="SECONDS", help="for a cell (default: 60)")
    add("--memory", type=int, default=1024, metavar="MB", help="for a notebook (default: 1024)")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)")
    add("--force", action="store_true", help="run again the notebooks that were run before")
    grade.set_defaults(run=_grade)


def _grade(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.grade import grade

    print(NO_SANDBOX, file=sys.stderr)
    names = "timeout", "memory", "jobs", "force", "column", "id_column", "encoding"
    try:
        graded = grade(
            args.folder, args.submissions, args.roster, **{n: getattr(args, n) for n in names}
        )
    except KeyboardInterrupt:
        print("Stopped. Run the same command again to carry on from here.", file=sys.stderr)
        return 130
    counts = Counter(flag for record in graded.records for flag in record.flags or ["graded"])
    for record in graded.records:
        if record.flags.keys() - {"unmarked"}:
            line = f"  {record.student.id or record.file}: {record.status}"
            print("".join(c if c.isprintable() else "?" for c in line))
    print(", ".join(f"{count} {flag}" for flag, count in counts.most_common()) + ".")
    print(*graded.notes, f"See {', '.join(map(str, graded.written))}.", sep="\n")
    if counts["unmarked"] or counts["changed-since-marking"]:
        print(f"Fill in the marks in {args.folder / 'marks.csv'}, then run this command again.")
    return 1 if counts["not-run"] else 0
