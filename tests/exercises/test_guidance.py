"""Every problem's hints, worked solution and follow-through. Select a chapter with ``-k ch11``."""

import collections
import re

import pytest

from simcmp.exercises import Draw, Exercises, Function, Written, pins
from simcmp.exercises.follow_through import sources
from simcmp.exercises.guidance import FOLDER, chapter_guidance
from simcmp.exercises.problems import chapter_numbers, pose, problem_numbers
from simcmp.exercises.worked import worked_solution


@pytest.fixture(params=chapter_numbers(), ids="ch{:02d}".format)
def chapter(request):
    return request.param


def prose(markdown):
    return re.sub(r"(?s)```.*?```|`[^`]*`", "", markdown)


def test_every_problem_has_a_ladder_of_hints(chapter):
    found = chapter_guidance(chapter)
    assert list(found) == problem_numbers(chapter)
    for number, guidance in found.items():
        assert len(guidance.hints) >= 3, number
        for hint in guidance.hints:
            assert len(hint.split()) >= 12 and not re.search("<<|<%", hint), (number, hint)
            assert prose(hint).count("$") % 2 == 0, (number, hint)


def test_no_sentence_serves_as_a_hint_for_two_problems():
    users = collections.defaultdict(set)
    for path in FOLDER.glob("ch*.md"):
        for number, guidance in chapter_guidance(int(path.stem[2:])).items():
            for sentence in re.split(r"(?<=[.?]) ", " ".join(guidance.hints)):
                if len(sentence.split()) > 6:
                    users[sentence].add(number)
    assert users
    assert {sentence: found for sentence, found in users.items() if len(found) > 1} == {}


def test_a_solution_has_the_students_numbers_and_its_answers_pass(chapter):
    for number in problem_numbers(chapter):
        workings = {}
        for student in pins.IDS[4:7]:
            ex, (given, asked) = Exercises(student), pose(number, student)
            solution = worked_solution(number, ex)
            words = re.split(r"\*\*In code|\*\*A model", solution)[0]
            workings[pins.as_json(given)] = words
            assert not re.search(r"\bnan\b|\bNone\b|np\.|<[<%]|array\(", prose(words)), words
            assert prose(solution).count("$") % 2 == 0, solution
            typed = dict(re.findall(r"`(\w+) = ([^`]+)`", solution.rpartition("that gives")[2]))
            for name, answer in asked.items():
                if isinstance(answer, Function):
                    assert f"def {name}(" in solution
                elif isinstance(answer, Written):
                    assert answer.value in solution
                else:
                    verdict = answer.judge(eval(typed[name]), Draw())
                    assert verdict.state == "right", (number, student, name)
        assert len(set(workings.values())) > 1 or len(workings) == 1, f"{number} never varies"


def test_right_answers_follow_from_right_answers(chapter):
    for number in problem_numbers(chapter):
        for student in pins.IDS[:40]:
            asked = pose(number, student)[1]
            for place, (name, answer) in enumerate(asked.items()):
                if answer.rule:
                    assert set(sources(answer)) <= set(list(asked)[:place])
                    earlier = {n: asked[n].read(asked[n].value) for n in sources(answer)}
                    verdict = answer.judge(answer.rule(**earlier), Draw())
                    assert verdict.state == "right", (number, student, name)
