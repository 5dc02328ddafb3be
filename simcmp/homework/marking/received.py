"""The folder's own copy of every file that was handed in."""

import hashlib
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from simcmp.homework.assignment import load
from simcmp.homework.files import replace_file
from simcmp.homework.marking.history import Entry, History, Inherited, load_history
from simcmp.homework.submissions import Submission

FOLDER = "received"


def stored_name(file: Submission) -> str:
    """A name that comes from the content, so that nothing a student chose reaches the disk."""
    if not file.content:
        return ""
    return hashlib.sha256(file.content).hexdigest()[:24] + (".bin" if file.fault else ".ipynb")


def take_in(
    history: History, new: Sequence[Submission], notes: list[str]
) -> dict[Submission, Entry]:
    """Add the files that have not been seen before, and return all that are not withdrawn."""
    batch = 1 + max((entry.batch for entry in history.files), default=0)
    entries = {(entry.path, entry.stored): entry for entry in history.files}
    at_hand: dict[tuple[str, str], Submission] = {}
    for file in new:
        key = path, stored = str(file.path), stored_name(file)
        if key not in entries:
            entries[key] = Entry(path, file.saved, batch, stored, "" if stored else file.fault)
            history.files.append(entries[key])
        elif entries[key].withdrawn:
            notes.append(f"{path} was withdrawn, and is not graded. `withdraw --undo` restores it.")
        elif any(e.path == path and e.batch > entries[key].batch for e in _in_force(history)):
            notes.append(f"{path} came before, and so did a later version. `withdraw` removes one.")
        at_hand[key] = file
    return {
        _submission(history, entry, at_hand.get((entry.path, entry.stored))): entry
        for entry in _in_force(history)
    }


def _in_force(history: History) -> list[Entry]:
    return [entry for entry in history.files if not entry.withdrawn]


def _submission(history: History, entry: Entry, at_hand: Submission | None) -> Submission:
    """A file keeps the date that it first came with, so that copying it changes nothing."""
    path, copy = PurePosixPath(entry.path), history.folder / FOLDER / entry.stored
    if not entry.stored:
        return Submission(path, entry.saved, fault=entry.fault)
    if at_hand:
        return Submission.read(path, entry.saved, at_hand.content)
    file = Submission.read(path, entry.saved, copy.read_bytes() if copy.is_file() else b"")
    if stored_name(file)[:24] != entry.stored[:24]:
        raise ValueError(
            f"{copy}, the folder's copy of {entry.path}, is lost or has been changed. "
            "Name the download that held it again, or withdraw it."
        )
    return file


def store(history: History, files: dict[Submission, Entry]) -> None:
    """Write the files before the list of them, so that an interruption loses nothing."""
    for file, entry in files.items():
        copy = history.folder / FOLDER / entry.stored
        if entry.stored and not (copy.is_file() and copy.read_bytes() == file.content):
            replace_file(copy, file.content)
    history.save()


def withdraw(folder: Path, names: Sequence[str], undo: bool = False) -> list[str]:
    """Take each file's latest version out of grading, or put it back, and say what was done."""
    load(folder)
    if not (history := load_history(folder)):
        raise ValueError(f"{folder} holds no submissions yet. Grade it first.")
    done = [_withdraw(history, name, undo) for name in dict.fromkeys(names)]
    history.save()
    return done


def _withdraw(history: History, name: str, undo: bool) -> str:
    known: list[tuple[str, Entry | Inherited]] = [(r.file, r) for r in history.inherited if r.file]
    known += [(entry.path, entry) for entry in history.files]
    known = [(path, entry) for path, entry in known if entry.withdrawn == undo]
    name = name.replace("\\", "/")
    found = [(path, entry) for path, entry in known if path == name] or [
        (path, entry)
        for path, entry in known
        if path.endswith(f"/{name}") or name.endswith(f"/{path}")
    ]
    paths = list(dict.fromkeys(path for path, _ in found))
    if len(paths) > 1:
        raise ValueError(f"{name} could be any of {'; '.join(paths)}. Give the whole name.")
    if not found:
        raise ValueError(
            f"{history.folder} has no {'withdrawn ' * undo}file called {name}. "
            "Give its name as the status or the feedback page shows it."
        )
    found[-1][1].withdrawn = not undo
    if undo:
        return f"{paths[0]} is restored."
    return f"{paths[0]} is withdrawn" + (", and its earlier version counts." if found[1:] else ".")
