"""Problems on tournaments, many workers, constraints, two objectives and uncertain inputs."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import bdtr, ndtri

from simcmp.checks import Floats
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
from simcmp.exercises import mistakes as usual


@problem("21.1")
def timetables(draw: Draw) -> Posed:
    k, group = draw.integer(60, 400) * 10, draw.integer(5, 12)
    p_star = draw.choice([0.8, 0.9, 0.95])
    entrants = [k]
    while entrants[-1] > 1:
        entrants.append(-(-entrants[-1] // group))
    rounds, matches, alpha = len(entrants) - 1, sum(entrants[1:]), 1 - p_star
    return dict(k=k, group=group, p_star=p_star), dict(
        rounds=Whole(
            rounds,
            {
                rounds - 1: "More than one system is left after that many rounds.",
                math.ceil(math.log2(k)): "That is for matches between pairs.",
            },
        ),
        matches=Whole(
            matches,
            {
                entrants[1]: "That is the first round alone.",
                matches - 1: "You are one short. Did you count the final, and every small group?",
                k - 1: "That is for matches between pairs.",
            },
        ),
        last_error=Number(
            alpha / 2**rounds,
            {
                alpha / rounds: "You divided the error equally. This procedure does not.",
                alpha / 2 ** (rounds - 1): "The first round already gets only half of the error.",
                alpha / matches: "The error is divided among the rounds, since the best system "
                "plays only one match in each.",
            },
        ).following(lambda rounds: alpha / 2**rounds),
    )


@problem("21.2")
def boilers(draw: Draw) -> Posed:
    k, p_star = draw.integer(4, 6), draw.choice([0.9, 0.95])
    sigma, delta = draw.uniform(0.8, 1.6, 1), draw.choice([0.4, 0.5])
    tau, epsilon = draw.integer(5, 12), draw.choice([1.5, 2.0, 2.5])
    efficiency, emissions = draw.normals(88, 1.5, k, 1), draw.normals(50, 5, k, 1)
    terms = (tau / epsilon) ** 2, 2 * (sigma / delta) ** 2

    def point(beta: float) -> float:
        return -float(ndtri(beta))

    z = point((1 - p_star) / k)
    n = math.ceil(z**2 * max(terms))
    rounded = {math.ceil(round(z, digits) ** 2 * max(terms)) for digits in (2, 3)}
    slips = {
        n - 1: usual.ROUNDED_DOWN,
        math.ceil(z**2 * min(terms)): "That is enough for only one of the two outputs.",
        math.ceil(point(1 - p_star) ** 2 * max(terms)): "You gave the whole error to each of the "
        "things that can go wrong. It must be shared among them.",
        math.ceil(point((1 - p_star) / (2 * k)) ** 2 * max(terms)): usual.TWO_SIDED,
    }
    draw.require(len(slips) == 4 and not {n, *rounded} & set(slips))

    names, allowed = list("ABCDEF"[:k]), emissions < 50
    draw.require(np.unique(efficiency).size == k and np.abs(emissions - 50).min() > 0.05)
    draw.require(allowed.sum() >= 2 and not allowed[efficiency.argmax()])
    why = {
        name: "Another burner that passes the limit is more efficient."
        if passes
        else "That burner's average emissions are over the limit."
        for name, passes in zip(names, allowed, strict=True)
    }
    given = dict(k=k, p_star=p_star, sigma=sigma, delta=delta, tau=tau, epsilon=epsilon)
    results = dict(
        efficiency=dict(zip(names, efficiency, strict=True)),
        emissions=dict(zip(names, emissions, strict=True)),
    )
    return given | results, dict(
        n=Whole(n, slips, also=rounded),
        burner=Choice(names[np.where(allowed, efficiency, 0).argmax()], why),
    )


_SYMPTOMS = {
    "a": "On 40 workers, each output turns up about 40 times in the results, to the last digit.",
    "b": "Mean delays are far lower than on a laptop while the study is young, and creep up "
    "towards the laptop's as the last results come in.",
    "c": "The outputs are all different and their means agree with a laptop's, but the same "
    "seeds give slightly different results every night.",
    "d": "The results are exactly the laptop's. But near the end, with three designs left, most "
    "of the workers are idle.",
}
_CAUSES = {
    "a": "Copies of one generator make workers repeat each other's outputs.",
    "b": "Taking results as they arrive biases the early averages towards quick runs.",
    "c": "A generator for each worker is unbiased, but ties each output to who ran it.",
    "d": "Too few tasks in a step wastes time, and changes no result.",
}


@problem("21.3")
def cloud(draw: Draw) -> Posed:
    t, c = draw.integer(8, 40) * 5, draw.uniform(1.5, 4, 1)
    workers, target = draw.choice([64, 96, 128, 200]), draw.choice([0.75, 0.8, 0.9])
    size = c * workers * target / (t * (1 - target))
    draw.require(size > 3 and 0.1 < size % 1 < 0.9)
    cause = draw.choice(list(_SYMPTOMS))
    given = dict(t=t, c=c, workers=workers, target=target, symptom=_SYMPTOMS[cause])
    return given, dict(
        speed_up=Number(
            1 / (1 / workers + c / t),
            {
                t / c: "That is the limit with endless workers. The simulating takes time too.",
                workers / (1 + c / t): "You shared the coordinator's time among the workers. It "
                "has to deal with every task itself.",
            },
        ),
        batch=Whole(math.ceil(size), {math.floor(size): "That falls just short of the target."}),
        cause=Choice(
            cause, {key: f"{what} Is that what is seen?" for key, what in _CAUSES.items()}
        ),
    )


def _keep(
    means: Floats, ses: Floats, z: float, across: Callable[..., Any] = np.all, power: int = 2
) -> set[int]:
    margins = z * (ses[:, None] ** power + ses**power) ** (1 / power)
    beaten = across(means[:, None] - means > margins, axis=2).any(axis=1)
    return set(np.flatnonzero(~beaten).tolist())


@problem("21.4")
def pareto(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, float]:
        k, outputs = draw.integer(6, 10), draw.integer(2, 3)
        means = draw.normals(30, 4, k * outputs, 3).reshape(k, outputs)
        ses = draw.uniforms(0.3, 1.2, k * outputs).reshape(k, outputs)
        return means, ses, draw.uniform(2, 3.2)

    def keep(means: Floats, ses: Floats, z: float) -> set[int]:
        return _keep(means, ses, z)

    def by_different_rivals(means: Floats, ses: Floats, z: float) -> set[int]:
        worse = means[:, None] - means > z * np.hypot(ses[:, None], ses)
        return {i for i, rivals in enumerate(worse) if not np.all(rivals.any(axis=0))}

    slips = {
        lambda m, s, z: _keep(m, s, z, across=np.any): "You dropped systems that lose on one "
        "output. A rival must be clearly better on all of them.",
        by_different_rivals: "It must be one and the same rival that is better on every output.",
        lambda m, s, z: _keep(m, s, 0): "You compared the sample means with no margin for noise.",
        lambda m, s, z: _keep(m, s, z, power=1): "You added the standard errors. Add their "
        "squares, and take the root.",
        lambda m, s, z: _keep(-m, s, z): usual.WRONG_GOAL,
    }
    return {}, dict(keep=Function(keep, slips, inputs=inputs, trials=40))


@problem("21.5")
def glassware(draw: Draw) -> Posed:
    m, loss, crates = draw.integer(50, 90), draw.choice([150, 200, 250]), draw.choice([800, 1000])
    records = draw.bernoullis(0.15, m)
    broken = int(records.sum())
    draw.require(6 <= broken <= 18)
    p, limit = broken / m, broken + draw.integer(1, 2)
    premium = round(crates * loss * (limit + 0.5) / m, -2)  # between two possible resamples
    spread, wins = crates * loss * math.sqrt(p * (1 - p) / m), float(bdtr(limit, m, p))
    year = loss * math.sqrt(crates * p * (1 - p))
    return dict(records=records, crates=crates, loss=loss, premium=premium), dict(
        spread=Estimate(
            spread,
            {
                year: "Each resample must be as large as the real records, and no larger.",
                0: "Your resamples are all alike. Draw with replacement.",
                spread / 100: "That is the standard error of the resamples' average. The question "
                "asks how much they vary.",
            },
            se=1.05 * spread / math.sqrt(20_000),
            points=1,
        ),
        wins=Estimate(
            wins,
            {
                1 - wins: "That is how often the insurance wins.",
                1: "Your resamples hardly vary. Draw with replacement, as many as were recorded.",
            },
            se=math.sqrt(wins * (1 - wins) / 10_000),
        ),
    )


@problem("21.6")
def shortcut(draw: Draw) -> Posed:
    given = dict(k=draw.integer(20, 60) * 100, group=draw.choice([8, 10, 16]))
    return given, dict(
        reply=Written(
            "One point: winners' old observations are biased upwards by having won, so a later "
            "match would not start fair, and the proof, which needs fresh observations in each "
            "round, no longer applies. One point: little would be saved, since only about one "
            "system in g plays a second round and most of the cost is in the first; or a sound "
            "alternative, such as larger groups or Kim and Nelson's procedure on the whole field."
        )
    )
