"""What the instructor chose when the zip was written."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from simcmp.homework.gradescope.people import Person
from simcmp.homework.kernel import Limits


@dataclass(frozen=True)
class Settings:
    """``minutes`` is how long Gradescope lets a run take, and ``people`` the roster, if any.

    The zip holds the code that reads these, so they need no format number.
    """

    timeout: float = Limits.timeout
    memory: int = Limits.memory
    minutes: int = 10
    visibility: str = "after_published"
    people: list[Person] = field(default_factory=list)


def read_settings(path: Path) -> Settings:
    stored = json.loads(path.read_bytes())
    return Settings(**stored | {"people": [Person(**person) for person in stored["people"]]})
