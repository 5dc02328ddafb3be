"""Reading the cells that ran, into an outcome for each item."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from nbformat import NotebookNode
from nbgrader.utils import is_task

from simcmp.homework.assignment import Item
from simcmp.homework.outcomes import (
    Outcome,
    Run,
    changes_in,
    clean,
    error_in,
    figures_in,
    holders_in,
    read_verdict,
)
from simcmp.homework.placing.audit import Audit, Seen
from simcmp.homework.placing.steps import Step
from simcmp.homework.placing.written import words_for
from simcmp.homework.running.hidden import RIGHT_ELSEWHERE
from simcmp.homework.running.own_tests import read_own_test

_CUT_SHORT = {
    "timed-out": "The code for this problem ran out of time.",
    "out-of-memory": "The code for this problem ran out of memory.",
    "crashed": "The code for this problem crashed Python.",
}


def read_run(
    audit: Audit,
    done: Sequence[tuple[Step, NotebookNode]],
    cut: Sequence[tuple[Step, str]],
    meant: Mapping[str, list[str]],
) -> Run:
    """``cut`` holds the steps that broke a limit, and ``meant`` the changes that the key makes."""
    run, changed = Run(), set[str]()
    seen = Seen(run.outcomes, {}, set(), {}, {})
    for step, trouble in cut:
        _note_cut(run, seen, step, trouble)
    for step, cell in done:
        for point, names in changes_in(cell).items():
            changed = changed | (set(names) - set(meant.get(point, ())))
        if step.item:
            seen.changed[step.item.name] = changed
            seen.holders[step.item.name] = holders_in(cell)
        _read(run, seen, step, cell)
    items, offers = audit.layout.items, {}
    for item in items:
        outcome = run.outcomes[item.name] = _settled(item, run, audit)
        if audit.accounts[item].borrowed and outcome.state in ("right", "wrong"):
            run.outcomes[item.name] = Outcome("unanswered")
            offers[item] = outcome.points
    for item in items:
        outcome = run.outcomes[item.name]
        if item.kind != "written" and outcome.state in ("wrong", "unanswered"):
            work = audit.unplaced(item, seen, would_earn=bool(offers.get(item)))
            if work and outcome.message == RIGHT_ELSEWHERE:
                work = f"{outcome.answer} is right for the numbers of {audit.foreign}.\n\n{work}"
            run.outcomes[item.name] = replace(outcome, unplaced=clean(work))
    return run


def _note_cut(run: Run, seen: Seen, step: Step, trouble: str) -> None:
    run.note_trouble(trouble, step.problem)
    seen.cut.update(step.pieces)
    seen.failed |= dict.fromkeys(step.pieces, f"a cell was stopped ({trouble})")


def _read(run: Run, seen: Seen, step: Step, cell: NotebookNode) -> None:
    error = error_in(cell)
    if step.pieces or (step.item and not step.item.answer):
        shown = run.figures.get(step.problem, [])
        if figures := [png for png in figures_in(cell) if png not in shown]:
            run.figures[step.problem] = shown + figures
    if error and error.ename.endswith("MemoryError"):
        _note_cut(run, seen, step, "out-of-memory")
    elif step.item:
        read = read_verdict if step.item.answer else read_own_test
        if outcome := read(step.item, cell):
            run.outcomes[step.item.name] = outcome
    elif error and error.ename != "NotImplementedError":
        seen.failed |= dict.fromkeys(step.pieces, clean(f"{error.ename}: {error.evalue}", 200))
        if (said := clean(f"{step.problem}: {error.ename}: {error.evalue}", 300)) not in run.errors:
            run.errors.append(said)


def _settled(item: Item, run: Run, audit: Audit) -> Outcome:
    """An item's outcome, given the limits that its problem met and the words that were written."""
    outcome = run.outcomes.get(item.name, Outcome("unanswered"))
    met = [trouble for trouble, where in run.troubles.items() if item.problem in where]
    if item.kind == "written":
        words = words_for(item, audit, outcome.answer if outcome.state == "written" else "")
        if not words and not item.answer and is_task(audit.layout.key[audit.layout.places[item]]):
            words = "(See the submitted notebook.)"
        return Outcome("written", answer=clean(words)) if words else outcome
    if met and outcome.state != "right":
        return Outcome("unfinished", _CUT_SHORT[met[0]])
    if item.name not in run.outcomes:
        return Outcome("unfinished", "The notebook did not get this far.")
    account = audit.accounts[item]
    failed = outcome.state == "wrong" and not outcome.points
    if failed and account.missing and account.rests.isdisjoint(audit.work):
        return Outcome("unanswered")  # Its test failed for want of the name.
    return outcome
