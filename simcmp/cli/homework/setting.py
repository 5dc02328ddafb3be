"""The commands that list the problems, set an assignment and amend it."""

import argparse
from pathlib import Path
from typing import Any

from simcmp.cli.homework.shared import PUBLIC, require

_POINTS = 'points for a problem or an item: 11.1=5 "11.2 method"=2'


def add_parsers(commands: Any) -> None:
    listing = commands.add_parser("list", help="show the book's problems")
    listing.add_argument("chapters", nargs="*", type=int, help="only these chapters")
    listing.set_defaults(run=_list)

    many: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    assign = commands.add_parser("assign", help="write a handout and its key", epilog=PUBLIC)
    add = assign.add_argument
    add("folder", type=Path, help="the assignment's name, such as hw1")
    add("--chapters", nargs="+", type=int, default=[], metavar="N", help="whole chapters: 3 11")
    add("--problems", nargs="+", default=[], metavar="N.M", help="single problems: 3.1 11.2")
    add("--notebook", type=Path, help="your own solved notebook, with nbgrader's markers")
    add("--files", nargs="+", type=Path, default=[], metavar="FILE", help="data that it reads")
    add("--points", **many, metavar="NAME=N", help=_POINTS)
    add("--no-checks", action="store_true", help="turn the instant checks off")
    add("--hints", action="store_true", help="let students ask for the book's hints")
    add("--install", metavar="URL", help="where pip gets simcmp, for students on Colab")
    assign.set_defaults(run=_assign)

    amend = commands.add_parser("amend", help="mend or drop a problem after release")
    add = amend.add_argument
    add("folder", type=Path, help="the assignment's folder")
    add("--drop", **many, metavar="NAME", help='problems or items to leave out: 11.1 "11.2 n" q3')
    add("--full-credit", **many, metavar="NAME", help="give the points to all who handed in")
    add("--restore", **many, metavar="NAME", help="undo --drop or --full-credit")
    add("--points", **many, metavar="NAME=N", help=_POINTS)
    add("--notebook", type=Path, help="your notebook or the key, with tests or solutions mended")
    add("--from-book", action="store_true", help="take up the book's present wording and solutions")
    amend.set_defaults(run=_amend)


def _list(args: argparse.Namespace) -> int:
    require("nbformat")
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
    require("nbgrader")
    from simcmp.homework.assign import assign
    from simcmp.homework.setting.listing import describe

    made = assign(
        args.folder,
        chapters=args.chapters,
        problems=args.problems,
        notebook=args.notebook,
        files=args.files,
        points=args.points,
        checks=not args.no_checks,
        hints=args.hints,
        install=args.install,
    )
    print(describe(made))
    print(f"Give the class {args.folder / 'handout.ipynb'}, and keep the rest to yourself.")
    print(f"{args.folder / 'key.ipynb'} is solved for whichever STUDENT_ID you type into it.")
    if not args.notebook:
        print(PUBLIC)
    return 0


def _amend(args: argparse.Namespace) -> int:
    require("nbgrader")
    from simcmp.homework.assignment import load
    from simcmp.homework.setting.amend import amend
    from simcmp.homework.setting.listing import describe

    before = load(args.folder)
    names = "drop", "restore", "full_credit", "points", "notebook", "from_book"
    after = amend(args.folder, **{name: getattr(args, name) for name in names})
    print(describe(after))
    if after == before:
        print("It was so already, and nothing has changed.")
        return 0
    if after.reissued != before.reissued:
        print(f"{args.folder / 'handout.ipynb'} is rewritten. The earlier one still grades.")
    print(f"The files that changed are kept in {args.folder / 'earlier'}. Now run grade again.")
    return 0
