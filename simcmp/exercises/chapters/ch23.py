"""Problems on optimisation via simulation: searching, the winner's curse and the clean-up."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import stdtrit

from simcmp.checks import Floats, Ints
from simcmp.exercises import (
    Choice,
    Draw,
    Estimate,
    Function,
    Number,
    Posed,
    Subset,
    Whole,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_winners import smallest


@problem("23.1")
def ambulances(draw: Draw) -> Posed:
    top, chance = draw.choice([0.005, 0.01, 0.015, 0.03, 0.04]), draw.choice([0.9, 0.95, 0.99])
    p, relative = draw.uniform(0.02, 0.09, 3), draw.choice([0.1, 0.15, 0.2])
    visits, runs = math.log(1 - chance) / math.log(1 - top), (1 - p) / (p * relative**2)
    draw.require(0.05 < visits % 1 < 0.95 and 0.05 < runs % 1 < 0.95)
    return dict(top=top, chance=chance, p=p, relative=relative), dict(
        visits=Whole(
            math.ceil(visits),
            {
                math.floor(visits): usual.ROUNDED_DOWN,
                math.ceil(chance / top): "The visits' chances do not add, since more than one may "
                "succeed. Find the chance that all of them miss.",
            },
        ),
        runs=Whole(
            math.ceil(runs),
            {
                math.floor(runs): usual.ROUNDED_DOWN,
                math.ceil(p * (1 - p) / relative**2): "You made the standard error equal to "
                "`relative`. It should be that fraction of p.",
            },
        ),
    )


@problem("23.2")
def signals(draw: Draw) -> Posed:
    names, n, p_star = list("ABCDEF"), draw.integer(6, 12), draw.choice([0.9, 0.95])
    means, sds = draw.normals(48, 4, 6, 1), draw.uniforms(2, 5, 6, 1)
    alpha = 1 - p_star

    def point(error: float, rivals: int = 5) -> float:
        return float(stdtrit(n - 1, (1 - error) ** (1 / rivals)))

    def kept(t: float, means: Floats = means, power: int = 2) -> tuple[str, ...]:
        w = t * sds / math.sqrt(n)
        beaten = means[:, None] - means > (w[:, None] ** power + w**power) ** (1 / power)
        return tuple(name for name, row in zip(names, beaten, strict=True) if not row.any())

    t = point(alpha / 2)
    survivors = kept(t)
    draw.require(2 <= len(survivors) <= 4 and kept(0.98 * t) == survivors == kept(1.02 * t))
    slips = {
        kept(t, means=-means): usual.WRONG_GOAL,
        kept(t, power=1): "You kept too many. The two plans' terms go under one square root.",
        tuple(names): "You kept them all. Did you use the standard errors of the means?",
    }
    slips.pop(survivors, None)
    given = dict(
        n=n,
        p_star=p_star,
        means=dict(zip(names, means, strict=True)),
        sds=dict(zip(names, sds, strict=True)),
    )
    return given, dict(
        t=Number(
            t,
            {
                point(alpha): "You gave the screen the whole error. The selection needs its half.",
                point(alpha / 2, 1): "The best plan must survive against every one of its rivals.",
                point(alpha / 2, 6): "A plan has k − 1 rivals, not k.",
            },
            within=0.012,
        ),
        survivors=Subset(survivors, slips, points=2).following(lambda t: kept(t)),
    )


_STUDIES = {
    "a": "We drew 60 layouts at random and ran each ten times, on independent random numbers.",
    "b": "We ran a local search that gave extra runs to whichever layout was ahead and moved to "
    "that layout's neighbours. It met 60 layouts, and ran each at least twice.",
    "c": "We drew 60 layouts at random and ran each one once, on independent random numbers.",
}


@problem("23.3")
def warehouse(draw: Draw) -> Posed:
    step, method = draw.choice(list(_STUDIES)), draw.choice(["Rinott", "Kim and Nelson"])
    steps = {
        "a": "The screen needs a variance for each layout, from runs that did not steer the "
        "search. Do these runs meet both needs?",
        "b": "Did these runs decide where the search went, or how long it stayed?",
        "c": "Is there really too little here to estimate each layout's variance?",
        "d": "The lowest average of a search is partly luck, and comes with no guarantee.",
    }
    claims = {
        "i": "Only one of the two procedures is proved to make a good selection for any means.",
        "ii": "That is true, but this procedure is proved to do more.",
        "iii": "Nothing can be promised about layouts that were never simulated.",
        "iv": "The winner's sample mean is still the smallest of several.",
    }
    return dict(search=_STUDIES[step], finish=method), dict(
        step=Choice(step, steps), claim=Choice("i" if method == "Rinott" else "ii", claims)
    )


def _walk(costs: Floats, start: int, moves: Ints, thresholds: Floats, slip: str = "") -> int:
    here = best = start
    for move, threshold in zip(moves.tolist(), thresholds, strict=True):
        there = (here + move) % costs.size
        allowed = {"downhill": 0, "fixed": thresholds[0]}.get(slip, threshold)
        if costs[there] - costs[best if slip == "record" else here] < allowed:
            here = there
        if costs[here] < costs[best]:
            best = here
    return here if slip == "last" else best


@problem("23.4")
def carousel(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, int, Ints, Floats]:
        costs = draw.uniforms(10, 20, 40, 3)
        draw.require(np.unique(costs).size == costs.size)
        moves = np.array([draw.choice([-3, -1, 1, 2, 3, 4]) for _ in range(25)])
        # A fourth decimal keeps every threshold clear of every difference in cost.
        thresholds = np.linspace(draw.integer(4, 8), 0.5, 25).round(2) + 0.0005
        return costs, draw.integer(0, 39), moves, thresholds.round(4)

    slips = {
        "last": "You returned where the walk ended. It may have left a better place behind.",
        "downhill": "You accepted only improvements. The threshold allows some steps uphill.",
        "record": "You compared each proposal with the best so far, not with the current place.",
        "fixed": "You used the first threshold throughout. Each step has its own.",
    }
    wrong: dict[Callable[..., int], str] = {
        partial(_walk, slip=slip): why for slip, why in slips.items()
    }
    return {}, dict(walk=Function(_walk, wrong, inputs=inputs, trials=60))


@problem("23.5")
def data_centre(draw: Draw) -> Posed:
    k, n, sigma = draw.integer(12, 20), draw.integer(3, 6), draw.uniform(9, 14, 1)
    means = (draw.integer(300, 400) + draw.uniforms(0, 15, k, 1)).round(1)
    chances, reported, spread = smallest(means, sigma / math.sqrt(n))
    delivered = float(chances @ means)
    one_chances, one_reported, _ = smallest(means, sigma)
    se = math.sqrt(chances @ (means - delivered) ** 2 / 10_000)
    draw.require(one_chances @ means - delivered > 9 * se)
    low = float(means.min())
    return dict(means=means, sigma=sigma, n=n), dict(
        bias=Estimate(
            delivered - reported,
            {
                low - reported: "You compared the report with the best true mean. Compare it with "
                "the true mean of the setting that was chosen.",
                float(one_chances @ means) - one_reported: usual.NO_ROOT_N,
            },
            se=math.hypot(spread / 100, se),
        ),
        shortfall=Estimate(
            delivered - low,
            {
                reported - low: "You used the winner's reported average, and not its true mean.",
                float(one_chances @ means) - low: usual.NO_ROOT_N,
            },
            se=se,
            points=1,
        ),
    )


@problem("23.6")
def brochure(draw: Draw) -> Posed:
    given = dict(size=draw.choice([30, 40, 50]), iterations=draw.choice([100, 200]))
    return given | dict(saving=draw.integer(4, 9)), dict(
        reply=Written(
            "One point for two distinct faults among: unequal numbers of evaluations; one attempt "
            "of each random method; one method tuned and the other not; best observed values, "
            "which the winner's curse flatters, the more so for more evaluations. One point for a "
            "fair design: equal evaluations, many attempts, and each answer judged on fresh runs."
        )
    )
