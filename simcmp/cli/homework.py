"""``simcmp homework``: list the problems, set an assignment, and grade it."""

import argparse
import sys
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from typing import Any

NO_SANDBOX = (
    "Grading runs your students' code with your permissions. It has a scratch folder and limits "
    "on time and memory, but it is no sandbox: use a spare account or a container."
)
PUBLIC = "The book's solutions are public, and are installed with simcmp."


def add_parser(subparsers: Any) -> None:
    about = "set and grade homework"
    parser = subparsers.add_parser("homework", help=about, description=f"{NO_SANDBOX} {PUBLIC}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    listing = commands.add_parser("list", help="show the book's problems")
    listing.add_argument("chapters", nargs="*", type=int, help="only these chapters")
    listing.set_defaults(run=_list)

    assign = commands.add_parser("assign", help="write a handout and its key", epilog=PUBLIC)
    add = assign.add_argument
    add("folder", type=Path, help="the assignment's name, such as hw1")
    add("--chapters", nargs="+", type=int, default=[], metavar="N", help="whole chapters: 3 11")
    add("--problems", nargs="+", default=[], metavar="N.M", help="single problems: 3.1 11.2")
    add("--notebook", type=Path, help="your own solved notebook, with nbgrader's markers")
    add("--files", nargs="+", type=Path, default=[], metavar="FILE", help="data that it reads")
    add("--no-checks", action="store_true", help="turn the instant checks off")
    add("--hints", action="store_true", help="let students ask for the book's hints")
    add("--install", metavar="URL", help="where pip gets simcmp, for students on Colab")
    assign.set_defaults(run=_assign)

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


def _require(package: str) -> None:
    if find_spec(package) is None:
        raise ValueError(
            f"simcmp homework needs {package}. Install simcmp again with its extra for "
            "instructors, simcmp[teach]."
        )


def _list(args: argparse.Namespace) -> int:
    _require("nbformat")
    from simcmp.exercises import Written
    from simcmp.exercises.notebooks import read_chapter
    from simcmp.exercises.problems import chapter_numbers, pose, problem_numbers

    for number in args.chapters:
        problem_numbers(number)
    for chapter in map(read_chapter, args.chapters or chapter_numbers()):
        print(chapter.title)
        for section in chapter.sections:
            asked = pose(section.number)[1].values()
            points = sum(answer.points for answer in asked)
            by_hand = sum(answer.points for answer in asked if isinstance(answer, Written))
            worth = f"{points} point{'s' * (points != 1)}" + f", {by_hand} by hand" * bool(by_hand)
            print(f"  {section.number:<6}{section.title:<50} {worth}")
    return 0


def _assign(args: argparse.Namespace) -> int:
    _require("nbgrader")
    from simcmp.homework.assign import assign

    made = assign(
        args.folder,
        chapters=args.chapters,
        problems=args.problems,
        notebook=args.notebook,
        files=args.files,
        checks=not args.no_checks,
        hints=args.hints,
        install=args.install,
    )
    automatic = sum(item.points for item in made.items if item.kind != "written")
    print(f"{made.name}: {made.max_score:g} points, {automatic:g} of them automatic.")
    print(f"Give the class {args.folder / 'handout.ipynb'}, and keep the rest to yourself.")
    print(f"{args.folder / 'key.ipynb'} is solved for whichever STUDENT_ID you type into it.")
    if not args.notebook:
        print(PUBLIC)
    return 0


def _grade(args: argparse.Namespace) -> int:
    _require("nbgrader")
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
