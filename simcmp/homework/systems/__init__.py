"""The course systems: how each names what it downloads, and what it takes back."""

from simcmp.homework.systems.blackboard import Blackboard
from simcmp.homework.systems.brightspace import Brightspace
from simcmp.homework.systems.canvas import Canvas
from simcmp.homework.systems.moodle import MoodleGradebook, MoodleWorksheet
from simcmp.homework.systems.system import System

# Canvas comes last, since the other systems' file names can pass for its own.
_ALL = MoodleWorksheet(), MoodleGradebook(), Brightspace(), Blackboard(), Canvas()
SYSTEMS: dict[str, System] = {system.kind: system for system in _ALL}
