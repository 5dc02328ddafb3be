"""Problems on spending a budget: OCBA, the posterior, the knowledge gradient and regret."""

import math
from typing import Any

import numpy as np
from scipy.special import ndtr

from simcmp.checks import Floats
from simcmp.exercises import (
    Choice,
    Draw,
    Estimate,
    Function,
    Number,
    Numbers,
    Posed,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_winners import smallest


def psi(z: Any) -> Any:
    """E max(Z - z, 0), for a standard normal Z."""
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z)


@problem("20.1")
def gritting(draw: Draw) -> Posed:
    low = draw.uniform(180, 240, 1)
    gaps = [0, draw.uniform(3, 5, 1), draw.uniform(5.5, 8, 1), draw.uniform(9, 12, 1)]
    means = (low + np.array(draw.shuffled(gaps))).round(1)
    sds, budget = draw.uniforms(12, 24, 4, 1), draw.choice([600, 800, 1000, 1200])

    def split(b: int, sds: Floats = sds, power: int = 2, summed: bool = False) -> tuple[float, ...]:
        rival, w = np.arange(4) != b, np.zeros(4)
        w[rival] = (sds[rival] / abs(means[rival] - means[b])) ** power
        w[b] = w.sum() if summed else sds[b] * math.sqrt(np.sum((w / sds) ** 2))
        return tuple((budget * w / w.sum()).tolist())

    b = int(means.argmin())
    sizes = split(b)
    slips = {
        split(int(means.argmax())): usual.WRONG_GOAL,
        split(b, power=1): "A rival's weight is the square of its noise over its gap.",
        split(b, sds=sds**2): usual.VARIANCE_FOR_SD,
        split(b, summed=True): "The leader's weight is not the sum of the others'. It has a "
        "formula of its own.",
        tuple(size / budget for size in sizes): "Those are shares. Turn them into runs.",
    }
    draw.require(all(np.abs(np.subtract(slip, sizes)).max() > 5 for slip in slips))
    return dict(means=means, sds=sds, budget=budget), dict(
        sizes=Numbers(sizes, slips, within=1.5, points=2)
    )


@problem("20.2")
def kilns(draw: Draw) -> Posed:
    sigma, n_old, n_new = draw.uniform(8, 14, 1), draw.integer(25, 40), draw.integer(8, 14)
    old, lead = draw.uniform(410, 450, 1), draw.uniform(1.5, 4, 1)
    s = sigma * math.sqrt(1 / n_old + 1 / n_new)
    firings, cost = draw.choice([200, 250, 300]), float(s * psi(lead / s))
    fee = 10 * round(firings * cost * draw.choice([0.5, 0.7, 1.4, 1.8]) / 10)
    single, added = sigma * math.sqrt(2), sigma / math.sqrt(n_old) + sigma / math.sqrt(n_new)
    add_variances = "You added the two standard errors. Add their squares, and take the root."
    draw.require(ndtr(lead / s) - ndtr(lead / added) > 0.025)
    given = dict(sigma=sigma, n_old=n_old, n_new=n_new, mean_old=old, mean_new=round(old + lead, 1))
    return given | dict(firings=firings, fee=fee), dict(
        pcs=Number(
            float(ndtr(lead / s)),
            {
                float(ndtr(lead / single)): usual.NO_ROOT_N,
                float(ndtr(lead / added)): add_variances,
                float(ndtr(-lead / s)): "That is the probability that the leader is the worse.",
            },
        ),
        eoc=Number(
            cost,
            {
                float(s * psi(-lead / s)): "That is what choosing the trailing schedule would "
                "cost. Check the sign of z.",
                float(psi(lead / s)): "That is in standard errors. Turn it into dollars.",
                float(added * psi(lead / added)): add_variances,
            },
            within=0.01 * cost,
        ),
        worth_it=Choice(
            firings * cost > fee,
            dict.fromkeys(
                [True, False],
                "Perfect information is worth the expected opportunity cost, on every firing.",
            ),
        ).following(lambda eoc: firings * eoc > fee),
    )


_CASES = {
    "a": "The computer is free until Monday, which is time for 900 runs. The outputs are close "
    "to normal, the layouts cannot share random numbers, and several are probably poor.",
    "b": "There is time for 900 runs. With the same passengers in each layout, the outputs "
    "have a correlation of 0.99, and the layouts are all thought to be close.",
    "c": "Runs are bought one by one at a known price, with no limit. The airport knows what a "
    "minute of queueing costs it, and wants the lowest bill for runs and queues together.",
    "d": "There is no model. Each day of this summer, real passengers go through one layout, "
    "and their waits are all that matters, since the hall is demolished in the autumn.",
    "e": "The regulator demands a method that finds the best layout 95% of the time whenever "
    "it leads by a minute, however many runs that takes.",
}
_METHODS = {
    "a": "OCBA shares out a fixed budget among independent systems, for a final choice.",
    "b": "An equal split is right when common random numbers cancel most of the noise.",
    "c": "The cost-based stop needs a price for a run and for a mistake, and promises nothing.",
    "d": "A bandit rule is for trials that themselves earn or lose something.",
    "e": "Kim and Nelson's procedure keeps a promise, and decides for itself how long to run.",
}


@problem("20.3")
def airport(draw: Draw) -> Posed:
    first, second = draw.shuffled(list(_CASES))[:2]
    why = {method: f"{use} Is that the case here?" for method, use in _METHODS.items()}
    return dict(north=_CASES[first], south=_CASES[second]), dict(
        north=Choice(first, why), south=Choice(second, why)
    )


def _values(gaps: Floats, moves: Floats) -> Floats:
    return moves * psi(gaps / moves)


def _gaps(means: Floats) -> Floats:
    return np.array([abs(mean - np.delete(means, i).max()) for i, mean in enumerate(means)])


@problem("20.4")
def gradients(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, Any, int]:
        k = draw.integer(3, 6)
        means, n = draw.normals(-20, 0.6, k), np.array([draw.integer(4, 15) for _ in range(k)])
        draw.require(np.unique(means).size == k)
        return means, draw.uniforms(4, 9, k, 1), n, draw.integer(3, 20)

    def moves(sigmas: Floats, n: Any, m: int) -> Floats:
        return sigmas * np.sqrt(1 / n - 1 / (n + m))

    def values(means: Floats, sigmas: Floats, n: Any, m: int) -> Floats:
        return _values(_gaps(means), moves(sigmas, n, m))

    slips = {
        lambda x, s, n, m: _values(x.max() - x, moves(s, n, m)): "You gave the leader a gap of "
        "zero. Each system's gap is to the best of the others.",
        lambda x, s, n, m: _values(_gaps(x), s / np.sqrt(n)): "That is the value of learning a "
        "mean exactly. A batch removes only part of the posterior variance.",
        lambda x, s, n, m: _values(_gaps(x), s / math.sqrt(m)): "You used the spread of the new "
        "runs' average. The sample mean moves less, since it keeps the old runs too.",
        lambda x, s, n, m: values(x, s, n, 1): "You valued one run, and the batch has m.",
        lambda x, s, n, m: _values(_gaps(x), moves(s, n, m) ** 2): usual.VARIANCE_FOR_SD,
    }
    return {}, dict(run_values=Function(values, slips, inputs=inputs, without=["log_gradients"]))


@problem("20.5")
def food_van(draw: Draw) -> Posed:
    best, gaps = draw.integer(60, 80) * 10, [0, *(draw.integer(2, 12) * 10 for _ in range(3))]
    means = best - np.array(draw.shuffled(gaps), dtype=float)
    sigma, trial, days = draw.integer(12, 18) * 10, draw.integer(4, 8), draw.choice([200, 250, 300])
    behind, rest = best - means, days - 4 * trial
    chances = smallest(behind, sigma / math.sqrt(trial))[0]
    loss, right = float(chances @ behind), float(chances[behind.argmin()])
    regret = trial * behind.sum() + rest * loss
    se = rest * math.sqrt((chances @ behind**2 - loss**2) / 10_000)
    one_day = smallest(behind, sigma)[0]
    slips = {
        rest * loss: "You left out what the trial itself loses.",
        trial * behind.sum(): "That is the trial alone. A wrong choice goes on losing afterwards.",
        trial * behind.sum() + rest * float(one_day @ behind): usual.NO_ROOT_N,
    }
    draw.require(all(abs(slip - regret) > 9 * se for slip in slips))
    return dict(means=means, sigma=sigma, trial=trial, days=days), dict(
        correct=Estimate(
            right,
            {float(one_day[behind.argmin()]): usual.NO_ROOT_N},
            se=math.sqrt(right * (1 - right) / 10_000),
            points=1,
        ),
        regret=Estimate(regret, slips, se=se),
    )


@problem("20.6")
def flood_gates(draw: Draw) -> Posed:
    given = dict(k=draw.integer(5, 8), n0=draw.integer(4, 6), budget=draw.choice([2000, 3000]))
    return given | dict(rate=draw.choice([0.04, 0.05, 0.08])), dict(
        reply=Written(
            "One point: with rare events and so small a first stage, a design often shows no "
            "overflow at all, so its sample variance is 0, OCBA stops sampling it, and the "
            "posterior takes its 0 as certain; OCBA guarantees nothing. One point: a remedy, such "
            "as a first stage long enough to show several overflows, equal allocation, or a "
            "Bernoulli procedure with a guarantee."
        )
    )
