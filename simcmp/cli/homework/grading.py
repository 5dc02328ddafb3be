"""The commands that grade a class, withdraw a file, and merge markers' files."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from simcmp.cli.homework.shared import NO_SANDBOX, require

_REMEMBERED = "column", "id_column", "encoding", "due", "late_penalty", "timeout", "memory"


def add_parsers(commands: Any) -> None:
    grade = commands.add_parser("grade", help="grade what was handed in", epilog=NO_SANDBOX)
    add = grade.add_argument
    add("folder", type=Path, help="the assignment's folder")
    about = "zip archives, folders or notebooks; those of earlier runs may be left out"
    # With nargs="*", argparse would refuse submissions that follow an option.
    add("submissions", nargs="+", default=[], type=Path, help=about).required = False
    add("--roster", type=Path, required=True, help="the LMS's export, or student_id,name")
    add("--jobs", type=int, metavar="N", help="notebooks at a time (default: one for each core)")
    add("--force", action="store_true", help="run again the notebooks that were run before")
    about = "replace grades that were entered or changed in the LMS"
    add("--overwrite-grades", action="store_true", help=about)
    add = grade.add_argument_group("remembered for later runs").add_argument
    add("--column", help="the export's column for the scores (default: the assignment's name)")
    add("--id-column", metavar="COLUMN", help="the roster's column of student ids")
    add("--encoding", help="of the roster and the marks, where it cannot be told")
    add("--due", metavar="TIME", help='as "2027-03-01 17:00", by the clock of the LMS')
    about = "for each day or part of one: 10%% of the full score, or 1.5pt"
    add("--late-penalty", metavar="COST", help=about)
    add("--timeout", type=float, metavar="SECONDS", help="for a cell (default: 60)")
    add("--memory", type=int, metavar="MB", help="for a notebook (default: 1024)")
    grade.set_defaults(run=_grade)

    withdraw = commands.add_parser("withdraw", help="take back a file that was graded by mistake")
    add = withdraw.add_argument
    add("folder", type=Path, help="the assignment's folder")
    add("files", nargs="+", metavar="FILE", help="its name, as the status or the feedback shows it")
    add("--undo", action="store_true", help="restore a file that was withdrawn")
    withdraw.set_defaults(run=_withdraw)

    merge = commands.add_parser("merge", help="merge markers' copies of marks.csv")
    add = merge.add_argument
    add("folder", type=Path, help="the assignment's folder")
    add("copies", nargs="+", type=Path, help="the markers' files, as CSV or xlsx")
    add("--encoding", help="of the files, where it cannot be told")
    merge.set_defaults(run=_merge)


def _say(*lines: str) -> None:
    """A line may hold a student's text, which must not control the terminal."""
    for line in lines:
        print("".join(c if c.isprintable() else "?" for c in line))


def _grade(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.grade import grade

    print(NO_SANDBOX, file=sys.stderr)
    names = *_REMEMBERED, "jobs", "force", "overwrite_grades"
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
            _say(f"  {record.student.id or record.file}: {record.status}")
            _say(*(f"    {advice}" for advice in record.advice.values()))
    print(", ".join(f"{count} {flag}" for flag, count in counts.most_common()) + ".")
    _say(*graded.notes, f"See {', '.join(map(str, graded.written))}.")
    if any(record.waiting for record in graded.records):
        print(f"Fill in the marks in {args.folder / 'marks.csv'}, then run this command again.")
    return 1 if counts["not-run"] else 0


def _withdraw(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.marking.received import withdraw

    _say(
        *withdraw(args.folder, args.files, args.undo),
        "Grade again to bring the results up to date.",
    )
    return 0


def _merge(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.marking.merging import merge

    merged, path = merge(args.folder, args.copies, args.encoding), args.folder / "marks.csv"
    _say(*merged.notes, f"New marks in {path}: {merged.taken}. Grade again to count them.")
    if merged.disagreements:
        _say(
            f"The markers disagree on {len(merged.disagreements)} of the answers:",
            *(f"  {line}" for line in merged.disagreements),
            f"Give each its mark in {path}. To keep one that is there, empty its disagreement.",
        )
    return 1 if merged.disagreements else 0
