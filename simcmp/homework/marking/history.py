"""grading.json: what earlier runs knew, so that a later one needs only what is new."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from simcmp.homework.files import replace_file

FORMAT, NAME = 1, "grading.json"


@dataclass
class Entry:
    """One version of a file that was handed in. Files that came together share a ``batch``.

    ``stored`` is its name in ``received``, and is empty if a ``fault`` left nothing to store.
    ``submitted`` is the time that Moodle's worksheet first gave for it.
    """

    path: str
    saved: float
    batch: int
    stored: str
    fault: str = ""
    withdrawn: bool = False
    submitted: str = ""


@dataclass
class Inherited:
    """A result from before the folder kept its files. A stray's ``student`` is empty.

    ``outcomes`` holds each item's, with its points as a share of the item's.
    ``marked_out_of`` holds what the items that a person marked were then worth.
    """

    student: str
    file: str
    flags: dict[str, str]
    outcomes: dict[str, dict[str, Any]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    marked_out_of: dict[str, str] = field(default_factory=dict)
    withdrawn: bool = False


@dataclass
class History:
    """``shown`` names, by student and item, the work that the last results were about."""

    folder: Path
    options: dict[str, Any] = field(default_factory=dict)
    files: list[Entry] = field(default_factory=list)
    inherited: list[Inherited] = field(default_factory=list)
    shown: dict[str, dict[str, str]] = field(default_factory=dict)

    def save(self) -> None:
        stored = {"format": FORMAT} | asdict(self)
        del stored["folder"]
        replace_file(self.folder / NAME, json.dumps(stored, indent=1).encode() + b"\n")


def load_history(folder: Path) -> History | None:
    """None if the folder has none yet."""
    path = folder / NAME
    if not path.exists():
        return None
    try:
        stored = json.loads(path.read_bytes())
        if (version := stored["format"]) == FORMAT:
            return History(
                folder,
                options=dict(stored["options"]),
                files=[Entry(**entry) for entry in stored["files"]],
                inherited=[Inherited(**result) for result in stored["inherited"]],
                shown=dict(stored["shown"]),
            )
    except (ValueError, KeyError, TypeError) as error:
        raise ValueError(f"{path} is damaged ({error!r}). Restore it from a copy.") from None
    raise ValueError(
        f"{path} has format {version}, and this simcmp reads {FORMAT}. Upgrade simcmp."
    )
