"""What a stuck student is told: hints, solutions, and where a wrong answer comes from."""

import math

import pytest

from simcmp.exercises import Bounds, Choice, Draw, Exercises, Function, Number, Subset
from simcmp.exercises.follow_through import Attempt, traced
from simcmp.exercises.guidance import guidance
from simcmp.exercises.worked import figures


@pytest.fixture
def said(capsys):
    return lambda: " ".join(capsys.readouterr().out.split())


@pytest.fixture
def ex():
    return Exercises("ab1", chapter=11)


def size(h):
    """Student ab1 has k = 4, P* = 0.99, σ = 2.7 and δ* = 1, for which the table has h = 3.797."""
    return math.ceil((h * 2.7) ** 2)


def test_each_call_gives_one_more_hint_and_the_last_points_to_the_solution(ex, said):
    hints = guidance("11.1").hints
    for count in 1, 2, 3, 3:
        ex.hint("11.1")
        text = said()
        assert [hint in text for hint in hints] == [n < count for n in range(3)]
        assert ('ex.solution("11.1")' in text) == (count == 3)
    ex.hint("11.2")
    assert "Hint 2" not in said()


def test_a_solution_has_the_students_numbers_and_answers_nothing_for_them(ex, said):
    before = ex.outstanding
    ex.solution("11.1")
    text = said()
    assert r"\frac{3.797 \times 2.7}{1}" in text and f"`n = {size(3.797)}`" in text
    assert "h = sc.bechhofer_h(ferry.k, ferry.p_star)" in text and "SOLUTION" not in text
    assert ex.outstanding == before


@pytest.mark.parametrize("method", ["hint", "solution"])
def test_a_problem_that_does_not_exist_is_named(ex, method):
    with pytest.raises(ValueError, match="in quotes"):
        getattr(ex, method)(11.1)
    with pytest.raises(ValueError, match="one of 11.1"):
        getattr(ex, method)("11.9")


@pytest.mark.parametrize("hints", [None, False, True])
def test_homework_has_no_solutions_and_has_hints_only_if_allowed(hints, said):
    ex = Exercises("ab1", problems=["11.1"], assignment="hw1", hints=hints)
    ex.solution("11.1")
    assert said() == "Worked solutions are off in homework."
    for _ in range(3):
        ex.hint("11.1")
    text = said()
    assert ("Bechhofer" in text) == bool(hints) and "ex.solution" not in text
    ex.check("11.1", h=9)
    assert ("ex.hint" in said()) == bool(hints)


@pytest.mark.parametrize(
    ("h", "n", "words"),
    [
        (2, size(2), "n: That follows from your h, but is not right. Mend h first."),
        (2, 999, "Nor does it follow from your h"),
        (3.797, 999, "You have h right, but this does not follow"),
        (3.797, size(3.797) - 1, "n: You rounded down."),
        # This lands on n − 1, but the student did round up.
        (3.79, size(3.79), "n: That follows from your h: close enough to be accepted"),
    ],
)
def test_a_wrong_answer_is_traced_to_the_earlier_one(ex, said, h, n, words):
    ex.check("11.1", h=h)
    ex.check("11.1", n=n)
    text = said()
    assert words in text and text.endswith('run ex.hint("11.1") in a cell of its own.')
    assert "11.1 n" in ex.outstanding


@pytest.mark.parametrize("h", [..., "three", [1, 2], math.nan])
def test_nothing_is_traced_to_what_is_not_an_answer(ex, said, h):
    ex.check("11.1", n=999, h=h)
    assert "follow" not in said()


def test_right_answers_draw_no_offer_and_checks_that_are_off_trace_nothing(ex, said):
    ex.check("11.1", h=3.797, n=size(3.797))
    assert "hint" not in said()
    Exercises("ab1", chapter=11, checks=False).check("11.1", h=2, n=size(2))
    assert not {"follows", "hint,"} & set(said().split())


def double(x):
    return 2 * x


@pytest.mark.parametrize(
    ("first", "theirs", "rule", "second", "follows"),
    [
        (Bounds((1, 3)), [-1, 5], lambda a: a[1] - a[0], 6, True),
        (Choice("paired", {"welch": ""}), " Welch", lambda a: len(a), 5, True),
        (Subset(["A"]), "a, b", lambda a: ("A" in a) + ("B" in a) + ("C" in a), 2, True),
        (Function(double, inputs=lambda _: (3,)), abs, lambda a: a(-4), 4, True),
        (Number(4), -9, lambda a: math.sqrt(a), 3, False),
    ],
)
def test_every_kind_of_answer_can_be_followed(first, theirs, rule, second, follows):
    answer = Number(100).following(rule)
    earlier = {"a": Attempt(first.read(theirs), first.judge(theirs, Draw()))}
    verdict = traced(answer, Attempt(second, answer.judge(second, Draw())), earlier)
    assert verdict.state == "wrong"
    assert verdict.message.startswith("That follows") == follows


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.99996, "1"), (1234567.8, "1234568"), (-0.0, "0"), (1.5e-7, "0.00000015"), (120.0, "120")],
)
def test_figures_are_written_out_in_full(value, text):
    assert figures(value) == text
