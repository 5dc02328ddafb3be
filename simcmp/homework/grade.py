"""Grading a class, from its roster and files to the gradebook."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from tqdm import tqdm

from simcmp.checks import check_count
from simcmp.homework import gradebook
from simcmp.homework.assignment import Assignment, load
from simcmp.homework.files import as_csv, encoding_for, write_result
from simcmp.homework.kernel import Limits, check_limits
from simcmp.homework.marking import adjustments, lateness, received, results
from simcmp.homework.marking.history import load_history
from simcmp.homework.marking.inherited import inherit
from simcmp.homework.marking.matching import Matcher
from simcmp.homework.marks import Marks
from simcmp.homework.outcomes import clean
from simcmp.homework.owners import Owners
from simcmp.homework.pages import write_pages
from simcmp.homework.records import Record
from simcmp.homework.roster import Roster, read_roster
from simcmp.homework.runner import Runner
from simcmp.homework.setting.rehearsal import rehearsed
from simcmp.homework.submissions import collect

_TABLES = "grades.csv", "lms_import.csv", "marks.csv", adjustments.NAME


@dataclass(frozen=True)
class Graded:
    """``notes`` are things that the instructor should know, and ``written`` the results' paths."""

    records: list[Record]
    notes: list[str]
    written: list[Path]


def grade(
    folder: Path,
    submissions: Sequence[Path],
    roster: Path,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    force: bool = False,
    column: str | None = None,
    id_column: str | None = None,
    encoding: str | None = None,
    due: str | None = None,
    late_penalty: str | None = None,
    overwrite_grades: bool = False,
    progress: bool = True,
) -> Graded:
    """Add any new submissions to those that the folder holds, and write all the results afresh.

    An option that bears on the results is remembered until it is given again. "" forgets it.
    """
    assignment, notes = load(folder), list[str]()
    if roster.resolve() in [(folder / name).resolve() for name in _TABLES]:
        raise ValueError(f"--roster must not be {roster}, which grading writes. Rename the roster.")
    history, lost = (known, []) if (known := load_history(folder)) else inherit(assignment)
    given = {"timeout": timeout, "memory": memory, "column": column, "id_column": id_column}
    given |= {"encoding": encoding, "due": due, "late_penalty": late_penalty}
    options = history.options | {name: value for name, value in given.items() if value is not None}
    options = history.options = {name: value for name, value in options.items() if value != ""}
    kept = [f"--{n.replace('_', '-')} {v!r}" for n, v in options.items() if given.get(n) is None]
    remembered = [f"Remembered from an earlier run: {', '.join(kept)}."] * bool(kept)
    notes += remembered

    # Report whatever is wrong with the input now, and not after the long part.
    limits = check_limits(
        options.get("timeout", Limits.timeout), options.get("memory", Limits.memory)
    )
    jobs = _cores() if jobs is None else check_count("--jobs", jobs)
    policy = lateness.read_policy(
        options.get("due"), options.get("late_penalty"), assignment.max_score
    )
    column, code_page = options.get("column"), options.get("encoding")
    try:
        encoding = encoding or encoding_for(roster, code_page)
        class_list = read_roster(roster, options.get("id_column"), encoding)
        gradebook.check(class_list, assignment.name, column)
    except ValueError as error:
        forget = ['Give one as "" to forget it.'] * bool(kept)
        raise ValueError(" ".join([str(error), *remembered, *forget])) from None
    if not (submissions or history.files or history.inherited or lost):
        raise ValueError(f"{folder} holds no submissions yet. Name a zip archive or a folder.")
    files = received.take_in(history, collect(submissions, folder) if submissions else [], notes)
    told = adjustments.read_adjustments(folder, class_list, code_page)
    assignment = rehearsed(assignment)
    records = Matcher(assignment, class_list, files, history.inherited, told, notes).records()
    _check_none_lost(folder, class_list, records, lost)
    lateness.charge(records, policy, notes)
    marks = Marks(assignment, code_page)
    if not known:
        marks.recall_out_of(history.inherited)
    marks.check(records)
    received.store(history, files)

    _run_all(assignment, records, limits, jobs, force, progress)

    # Read again: marking may have gone on.
    Marks(assignment, code_page).apply(records, notes, history.shown)
    history.save()
    adjustments.start_table(folder)
    rows = results.table(assignment, records, bool(policy.per_day))
    write_result(folder / "grades.csv", as_csv(rows), notes)
    pages = write_pages(assignment, records)
    scores = {
        r.student: results.result(assignment, r, pages[r.student]) for r in records if r.student.id
    }
    exported = gradebook.write_import(
        assignment, class_list, scores, column, notes, overwrite=overwrite_grades
    )
    notes += results.reminders(assignment, records, bool(exported))
    others = ("marks.csv", "marking.html", "summary.html", "feedback")
    written = [folder / "grades.csv", *exported, *(folder / name for name in others)]
    return Graded(records, list(dict.fromkeys(notes)), written)


def _check_none_lost(folder: Path, roster: Roster, records: list[Record], lost: list[str]) -> None:
    missing = {record.student for record in records if not record.file}
    owners = Owners(roster)
    if names := [name for name in lost if owners.by_id(name) in missing]:
        raise ValueError(
            f"{folder / 'grades.csv'} has scores for {', '.join(names)}, but the folder has "
            "neither their files nor their feedback pages, so those scores would be lost. Name "
            "the first download too, or put the pages back. To start afresh, rename grades.csv."
        )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_all(
    assignment: Assignment,
    records: list[Record],
    limits: Limits,
    jobs: int,
    force: bool,
    progress: bool,
) -> None:
    """Each thread only waits on a kernel, a process of its own. A group's file runs once."""
    files = sorted(path for path in (assignment.folder / "files").glob("*") if path.is_file())
    with Runner(assignment, limits, files) as runner, ThreadPoolExecutor(jobs) as pool:
        try:
            pending = {
                pool.submit(runner.run_or_recall, r.rebuilt, r.student.id, force): r.members
                for r in records
                if r.rebuilt and r.student == r.members[0]
            }
            done = as_completed(pending)
            for future in tqdm(
                done, "Grading", len(pending), unit="notebook", disable=not progress
            ):
                for record in (r for r in records if r.student in pending[future]):
                    try:
                        record.note_run(future.result(), assignment)
                    except Exception as error:  # One failure must not cost others their grades.
                        record.flags["not-run"] = clean(error, 200) or type(error).__name__
        finally:
            runner.stop.set()
            pool.shutdown(cancel_futures=True)
