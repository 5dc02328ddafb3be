"""Problems on curtailed and sequential Bernoulli selection."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from simcmp.checks import Ints
from simcmp.exercises import (
    Choice,
    Draw,
    Estimate,
    Function,
    Number,
    Posed,
    Whole,
    Written,
    problem,
)

TIE_IS_ENOUGH = (
    "You waited until a tie was impossible. The rule stops once a tie is the worst case."
)


def z_answer(counts: list[int], theta: float) -> Number:
    """Ask for Z, the odds against the leader."""
    terms = theta ** (np.sort(counts)[:-1] - max(counts))
    z = float(terms.sum())
    return Number(
        z,
        {
            z + 1: "You included the leader's own term. The sum is over its rivals.",
            float(terms.max()): "That is the runner-up's term alone. Every rival has one.",
            float(np.sum(1 / terms)): "A deficit should shrink a term: the base is 1/θ*, not θ*.",
        },
    )


def stop_answer(counts: list[int], theta: float, p_star: float, draw: Draw) -> Choice:
    """Ask whether Z has reached its bound, where rounding cannot decide that."""
    ratio = z_answer(counts, theta).value * p_star / (1 - p_star)
    draw.require(abs(ratio - 1) > 0.03)
    why = "Compare Z with (1 − P*)/P*. The rule stops when Z is at or below that."
    return Choice(bool(ratio < 1), dict.fromkeys([True, False], why)).following(
        lambda z: z <= (1 - p_star) / p_star
    )


@problem("14.1")
def grafts(draw: Draw) -> Posed:
    n, lead = draw.integer(55, 90), draw.integer(4, 9)
    gap = 2 * draw.integer(2, 6)
    m = n - lead - gap
    top = round(m * draw.uniform(0.6, 0.8))
    counts = draw.shuffled([top, top - lead, top - lead - draw.integer(3, 8)])
    return dict(n=n, m=m, taken=dict(zip("ABC", counts, strict=True))), dict(
        earliest=Whole(
            m + gap // 2,
            {
                m + gap // 2 + 1: TIE_IS_ENOUGH,
                m + gap: "The lead can grow while the rounds that remain shrink.",
                gap // 2: "That is how many more rounds. Give the number of the round.",
            },
        ),
        steady=Whole(m + gap, {m + gap + 1: TIE_IS_ENOUGH, n: "It need not run to the end."}),
    )


@problem("14.2")
def subject_lines(draw: Draw) -> Posed:
    theta, p_star = draw.choice([1.5, 1.6, 1.8, 2.0]), draw.choice([0.8, 0.9])
    top, lead = draw.integer(25, 40), draw.integer(3, 7)
    behind = [0, lead, lead + draw.integer(1, 2), lead + draw.integer(2, 6)]
    counts = draw.shuffled([top - d for d in behind])
    return dict(theta=theta, p_star=p_star, opened=counts), dict(
        z=z_answer(counts, theta), stop=stop_answer(counts, theta, p_star, draw)
    )


@problem("14.3")
def laboratory(draw: Draw) -> Posed:
    situation, method, reason = draw.choice(
        [
            ("Each result takes a year to show, and the report is due in 14 months.", "a", "i"),
            (
                "Samples are tested one at a time and about nine in ten pass. The budget is "
                "fixed at the single-stage total, and each test that is saved is money returned.",
                "b",
                "ii",
            ),
            (
                "Tests are quick and there is no limit on their number. Failures are rare, and "
                "any coating with half the odds of failure of the rest must be found.",
                "c",
                "iii",
            ),
        ]
    )
    why = "Ask how soon results are known, whether there is a hard limit, and which zone is meant."
    return dict(situation=situation), dict(
        method=Choice(method, dict.fromkeys("abc", why)),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii"], "That does not describe your situation.")
            | {"iv": "For the same n, the adaptive rule has exactly the single stage's P(CS)."},
        ),
    )


def _next_trial(
    successes: Ints, failures: Ints, n: int, margin: int = 0, by_successes: bool = False
) -> int:
    k = len(successes)
    for i in range(k):
        if all(successes[i] + failures[j] >= n + margin for j in range(k) if j != i):
            return -1
    unfinished = [i for i in range(k) if successes[i] + failures[i] < n]
    return min(unfinished, key=lambda i: (0 if by_successes else failures[i], -successes[i]))


@problem("14.4")
def adaptive(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Ints, Ints, int]:
        k, n, fewest = draw.integer(3, 4), draw.integer(8, 12), draw.integer(1, 3)
        failures = np.array([fewest + draw.integer(0, 1) for _ in range(k)])
        successes = np.array([n - f - draw.integer(0, 4) for f in failures])
        draw.require(len(set(zip(successes, failures, strict=True))) == k)
        draw.require(bool((successes + failures < n).any()))
        return successes, failures, n

    slips: dict[Any, str] = {
        partial(_next_trial, margin=1): TIE_IS_ENOUGH,
        partial(_next_trial, by_successes=True): "Fewest failures comes first. Successes only "
        "break a tie.",
    }
    banned = ["bechhofer_kulkarni"]
    return {}, dict(
        next_trial=Function(_next_trial, slips, inputs=inputs, without=banned, trials=60)
    )


@cache
def _duration(p: float, q: float, lead: int) -> tuple[float, float]:
    """The mean and standard deviation of the rounds until either of two systems has this lead."""
    up, down, size = p * (1 - q), q * (1 - p), 2 * lead - 1
    leaves = (up + down) * np.eye(size) - up * np.eye(size, k=1) - down * np.eye(size, k=-1)
    mean = np.linalg.solve(leaves, np.ones(size))
    square = np.linalg.solve(leaves, 2 * mean - 1)
    return float(mean[lead - 1]), math.sqrt(square[lead - 1] - mean[lead - 1] ** 2)


@problem("14.5")
def grippers(draw: Draw) -> Posed:
    theta, p_star = draw.choice([1.8, 2.0, 2.5]), draw.choice([0.9, 0.95])
    q = draw.uniform(0.55, 0.75)
    p = round(q + draw.uniform(0.1, 0.18), 2)
    lead = math.ceil(math.log(p_star / (1 - p_star), theta))
    mean, sd = _duration(p, q, lead)
    slips = {
        2 * mean: "That counts both grippers' trials. The question asks for rounds.",
        _duration(p, q, lead - 1)[0]: "Your runs stop one step early. Check the bound on Z.",
    }
    return dict(theta=theta, p_star=p_star, chances=[p, q]), dict(
        mean_rounds=Estimate(mean, slips, se=sd / math.sqrt(2000))
    )


@problem("14.6")
def dashboard(draw: Draw) -> Posed:
    return dict(n=draw.integer(150, 400), streak=draw.integer(4, 8)), dict(
        reply=Written(
            "One point: curtailment stops only when the remaining rounds cannot put another "
            "system ahead, whereas an early streak in the lead is often luck, so the guarantee "
            "is lost. One point: a valid alternative, named with what it promises or costs."
        )
    )
