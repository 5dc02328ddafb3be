"""Problems on the multinomial distribution and the most probable winner."""

import itertools
import math
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.special import factorial, ndtr

import simcmp as sc
from simcmp.checks import Floats, Ints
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
from simcmp.exercises.chapters.ch13 import TIES_LOST, TIES_WON

INDEPENDENT = "You treated the counts as independent binomials. Cells compete for the same trials."
_X, _WEIGHTS = np.polynomial.hermite_e.hermegauss(200)


@problem("15.1")
def breakdowns(draw: Draw) -> Posed:
    first, second = draw.integer(44, 58), draw.integer(24, 32)
    p = np.array([first, second, 100 - first - second]) / 100
    counts = draw.choice([(3, 2, 1), (4, 1, 1), (2, 3, 1), (3, 1, 2), (2, 2, 2), (4, 2, 1)])
    one_order = float(np.prod(p**counts))
    orders = math.factorial(sum(counts)) / factorial(counts).prod()
    pcs, tie = sc.multinomial_pcs(3, p), 6 * p.prod()
    return dict(chances=p, counts=list(counts)), dict(
        probability=Number(
            orders * one_order,
            {
                one_order: "That is the probability of one order. Count the possible orders.",
                math.factorial(sum(counts)) * one_order: "Exchanging two stoppages with the same "
                "cause gives no new order. Divide by the factorials of the counts.",
            },
        ),
        pcs=Number(
            pcs,
            {
                pcs - tie / 3: TIES_LOST,
                pcs + 2 * tie / 3: TIES_WON,
                pcs + tie / 6: "A three-way tie is not won half the time.",
            },
        ),
    )


@problem("15.2")
def yachts(draw: Draw) -> Posed:
    hours = {
        "north": np.round(draw.exponentials(9, 9) + 40, 1),
        "direct": draw.normals(47, 1, 9, 1),
        "south": draw.normals(50, 3, 9, 1),
    }
    table, names = np.array(list(hours.values())), list(hours)
    wins, means = np.bincount(table.argmin(axis=0), minlength=3), table.mean(axis=1)
    draw.require(bool((np.diff(np.sort(table, axis=0), axis=0) > 0).all()))
    draw.require(np.sum(wins == wins.max()) == 1 and np.diff(np.sort(means))[0] > 0.1)
    draw.require(wins.argmax() != means.argmin())
    likeliest, steadiest = names[wins.argmax()], names[means.argmin()]
    return dict(hours=hours), dict(
        likeliest=Choice(
            likeliest,
            dict.fromkeys(names, "In each forecast, the vote goes to the shortest time.")
            | {steadiest: "That route has the best mean. Count the forecasts that each wins."},
        ),
        votes=Whole(
            int(wins.max()), {9: "That is the number of forecasts. Count only its wins."}
        ).following(lambda likeliest: int(wins[names.index(likeliest)])),
        best_mean=Choice(
            steadiest,
            dict.fromkeys(names, "Average each route's times, and take the smallest.")
            | {likeliest: "That route wins most often. Now average the times."},
        ),
    )


@problem("15.3")
def solvers(draw: Draw) -> Posed:
    aim, method, reason = draw.choice(
        [
            ("to be first to finish, in a contest where all get the same puzzle", "a", "i"),
            ("to finish within a minute as often as possible, whatever others do", "b", "ii"),
            ("to pay the least for computer time over a million puzzles", "c", "iii"),
        ]
    )
    why = "Ask what is rewarded: beating the others, beating a fixed line, or the sum of the times."
    return dict(aim=aim), dict(
        method=Choice(method, dict.fromkeys("abc", why)),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii"], why)
            | {"iv": "They can disagree, however many data there are."},
        ),
    )


@cache
def _outcomes(n: int, k: int) -> Ints:
    return np.array([y for y in itertools.product(range(n + 1), repeat=k) if sum(y) == n])


def _listed(n: int, p: Floats, share: float | None = None) -> float:
    """P(CS) by listing; ``share`` replaces the best's fair share of a tie."""
    y = _outcomes(n, len(p))
    on_top = y == y.max(axis=1, keepdims=True)
    tied = on_top.sum(axis=1)
    credit = on_top[:, np.argmax(p)] * np.where(tied > 1, 1 / tied if share is None else share, 1)
    return float(math.factorial(n) * (p**y / factorial(y)).prod(axis=1) @ credit)


@problem("15.4")
def listing(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[int, Floats]:
        weights = np.array(draw.shuffled(range(2, 10))[: draw.integer(3, 4)])
        return draw.integer(3, 6), weights / weights.sum()

    slips: dict[Any, str] = {
        partial(_listed, share=0): TIES_LOST,
        partial(_listed, share=1): TIES_WON,
        partial(_listed, share=0.5): "Only a tie between two is won half the time.",
        sc.bernoulli_pcs: INDEPENDENT,
    }
    banned = ["multinomial_pcs"]
    return {}, dict(listed_pcs=Function(_listed, slips, inputs=inputs, without=banned))


@problem("15.5")
def javelin(draw: Draw) -> Posed:
    means = np.array([draw.uniform(60.5, 61, 1), 60.0, draw.uniform(59, 59.6, 1)])
    sds = np.array([draw.uniform(1.5, 2, 1), draw.uniform(2, 3, 1), draw.uniform(6, 8, 1)])
    below = ndtr(((means[:, None] + sds[:, None] * _X)[..., None] - means) / sds)
    p = np.array([np.delete(below[i], i, axis=1).prod(axis=1) @ _WEIGHTS for i in range(3)])
    p /= p.sum()
    draw.require(p[2] > p[:2].max() + 0.03)
    n = draw.integer(20, 50)
    truth = sc.multinomial_pcs(n, p)
    slips = {p[2]: "That is the chance of winning one round, not of winning the most rounds."}
    return dict(means=means, sds=sds, n=n), dict(
        win_chance=Estimate(
            p[2],
            {p[0]: "That is the chance for the style with the best mean. Another wins more often."},
            se=math.sqrt(p[2] * (1 - p[2]) / 100_000),
        ),
        pcs=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000)),
    )


@problem("15.6")
def maintenance(draw: Draw) -> Posed:
    return dict(wins=draw.integer(88, 96)), dict(
        reply=Written(
            "One point: a vote ignores the size of wins and losses, so a few very costly years "
            "can outweigh many small savings. One point: costs add up over years and pumps, so "
            "compare mean costs (or the risk of a large loss), with enough runs to see rare "
            "failures."
        )
    )
