"""Changing an assignment after its release, so that the handouts given out still grade."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import nbformat

from simcmp.homework.assignment import Assignment, load
from simcmp.homework.files import keep_copy, replace_file
from simcmp.homework.setting import mending
from simcmp.homework.setting.handout import UNSEEN, make_handout
from simcmp.homework.setting.points import named, with_points
from simcmp.homework.setting.rehearsal import rehearse, rehearsed


def amend(
    folder: Path,
    *,
    drop: Sequence[str] = (),
    restore: Sequence[str] = (),
    full_credit: Sequence[str] = (),
    points: Sequence[str] = (),
    notebook: Path | None = None,
    from_book: bool = False,
) -> Assignment:
    """Amend ``folder``, keeping in ``earlier`` each file that changes. A refusal changes none."""
    if not (drop or restore or full_credit or points or notebook or from_book):
        raise ValueError(
            "Say what to amend: --drop, --restore, --full-credit, --points, --notebook or "
            "--from-book."
        )
    if notebook and from_book:
        raise ValueError("Give --notebook or --from-book, and not both.")
    before = after = load(folder)
    if notebook:
        after = mending.with_notebook(before, notebook)
    elif from_book:
        after = mending.with_book(before)
    after = _recount(after, {"--drop": drop, "--restore": restore, "--full-credit": full_credit})
    for name in (choice.rpartition("=")[0] for choice in points if "=" in choice):
        if all(item.name in after.dropped for item in named(after.every_item, name, "--points")):
            raise ValueError(f"{name} is dropped. To give it points, --restore it as well.")
    after = replace(after, items=with_points(after.items, points))
    if not after.max_score:
        raise ValueError("That would leave nothing that earns points.")
    after = rehearse(after, after.files) if notebook or from_book else rehearsed(after)
    if notebook or from_book or points:
        after = _reissue(after)
    if after != before:
        _save(before, after)
    return after


def _recount(assignment: Assignment, options: dict[str, Sequence[str]]) -> Assignment:
    """Drop items, give full credit for them, or restore them to ordinary grading."""
    fates: dict[str, str] = {}
    for option, names in options.items():
        for item in (i for name in names for i in named(assignment.every_item, name, option)):
            if fates.setdefault(item.name, option) != option:
                raise ValueError(f"{fates[item.name]} and {option} both name {item.name}.")
    items, dropped = [], {}
    for item in assignment.every_item:
        fate = fates.get(item.name)
        now = replace(item, full_credit=fate == "--full-credit") if fate else item
        if fate == "--drop" or (not fate and item.name in assignment.dropped):
            dropped[item.name] = now
        else:
            items.append(now)
    return replace(assignment, items=items, dropped=dropped)


def _reissue(assignment: Assignment) -> Assignment:
    """Add the handout as it would be written now, if that differs from the latest."""
    first, own = assignment.handout, {i.cell for i in assignment.every_item if i.is_own_test}
    # Without checks no test shows any line, and a mended one must not either.
    checks = any(cell.id in own and not cell.source.endswith(UNSEEN) for cell in first.cells)
    handout = make_handout(assignment.source, assignment.every_item, checks)
    if handout == [first, *assignment.reissued][-1]:
        return assignment
    return replace(assignment, reissued=[*assignment.reissued, handout])


def _save(before: Assignment, after: Assignment) -> None:
    notebooks = {}
    if after.source != before.source:
        notebooks["key.ipynb"] = after.source
    if after.reissued != before.reissued:
        notebooks["handout.ipynb"] = after.reissued[-1]
    for name in "assignment.json", *notebooks:
        if (after.folder / name).exists():
            keep_copy(after.folder / name)
    for name, notebook in notebooks.items():
        replace_file(after.folder / name, f"{nbformat.writes(notebook)}\n".encode())
    after.save()
