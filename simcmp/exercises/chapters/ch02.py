"""Problems on intervals for one system."""

import math

import numpy as np
from scipy import stats
from scipy.special import stdtrit

import simcmp as sc
from simcmp.checks import Floats
from simcmp.exercises import (
    Bounds,
    Choice,
    Draw,
    Function,
    Number,
    Posed,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_intervals import Ends, fraction, require_distinct, t_ends


@problem("2.1")
def heat_pump(draw: Draw) -> Posed:
    n, confidence = draw.integer(5, 7), draw.choice([0.9, 0.95, 0.99])
    x = draw.normals(draw.integer(30, 45), 3, n, 1)
    mean, sd = x.mean(), x.std(ddof=1)
    draw.require(sd > 1.5)
    se, short = sd / math.sqrt(n), x.std() / math.sqrt(n)
    slips = {
        t_ends(mean, se, math.inf, confidence): usual.Z_FOR_T,
        t_ends(mean, se, n - 1, 2 * confidence - 1): usual.ONE_SIDED,
        t_ends(mean, se, n, confidence): usual.WRONG_DF,
        t_ends(mean, short, n - 1, confidence): usual.DIVIDED_BY_N,
        t_ends(mean, sd, n - 1, confidence): usual.NO_ROOT_N,
    }
    return dict(energy=x, confidence=confidence), dict(
        standard_error=Number(se, {sd: usual.NO_ROOT_N, short: usual.DIVIDED_BY_N}),
        interval=Bounds(t_ends(mean, se, n - 1, confidence), slips).following(
            lambda standard_error: t_ends(mean, standard_error, n - 1, confidence)
        ),
    )


REQUESTS = {
    "a": "We pay the haulier by the minute. What will a lorry's wait cost us in the long run?",
    "c": "What wait can we tell drivers that four lorries in five will not exceed?",
    "d": "We pay a penalty whenever the wait is over 30 minutes. How often will that be?",
}


@problem("2.2")
def customs(draw: Draw) -> Posed:
    method = draw.choice(list(REQUESTS))
    waits = draw.exponentials(draw.integer(18, 26), 60, 1)
    draw.require(stats.skew(waits) > 1 and 8 <= np.sum(waits > 30) <= 24 and 30 not in waits)

    def ends(method: str, confidence: float = 0.9) -> Ends:
        if method == "a":
            found = sc.mean_ci(waits, confidence)
        elif method == "b":
            found = sc.variance_ci(waits, confidence)
        elif method == "c":
            found = sc.quantile_ci(waits, 0.8, confidence)
        else:
            found = sc.proportion_ci(int(np.sum(waits > 30)), 60, confidence)
        return found.low, found.high

    slips = {ends(method, 0.95): "That is the 95% interval. The problem asks for 90%."}
    require_distinct(draw, ends(method), slips)
    methods = {
        "a": "That interval is for a mean. Is the request about a long-run average?",
        "b": "That interval is for a variance, and needs normal data. Neither fits here.",
        "c": "That interval starts from a fraction and gives a time. Does the request?",
        "d": "That interval starts from a time and gives a fraction. Does the request?",
    }
    reasons = dict.fromkeys(["ii", "iii", "iv"], "That is the reasoning of another interval.")
    reasons["i"] = "Look at the data: they are far from normal."
    grounds = {"a": "ii", "c": "iii", "d": "iv"}
    return dict(request=REQUESTS[method], waits=waits), dict(
        method=Choice(method, methods),
        reason=Choice(grounds[method], reasons).following(lambda method: grounds.get(method)),
        interval=Bounds(ends(method), slips).following(lambda method: ends(method)),
    )


def upper_bound(x: Floats, q: float, confidence: float, shift: int = 0) -> float:
    """The lowest order statistic that exceeds the q quantile with the stated probability."""
    position = int(stats.binom.ppf(confidence, len(x), q)) + shift
    return float(np.sort(x)[min(position, len(x) - 1)])


@problem("2.3")
def flood_wall(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float, float]:
        x = 2 + draw.exponentials(1, draw.integer(70, 120), 4)
        return x, draw.choice([0.6, 0.75, 0.8, 0.9]), draw.choice([0.8, 0.9, 0.95])

    ranks = "You are one place out. Ranks count from 1 and Python from 0, and the event is B < u."
    slips = {
        lambda x, q, confidence: upper_bound(x, q, (1 + confidence) / 2): usual.TWO_SIDED,
        lambda x, q, confidence: upper_bound(x, q, confidence, 1): ranks,
        lambda x, q, confidence: upper_bound(x, q, confidence, -1): ranks,
        lambda x, q, confidence: float(np.quantile(x, q)): "That is the estimate of the quantile, "
        "which is too low about half the time.",
    }
    barred = ["quantile_ci", "quantile_test"]
    return {}, dict(upper_bound=Function(upper_bound, slips, inputs=inputs, without=barred))


@problem("2.4")
def spoilage(draw: Draw) -> Posed:
    n, p, loss = draw.integer(15, 30), draw.uniform(0.03, 0.07), 1000 * draw.integer(20, 60)
    # The interval depends only on the number of spoilt cargoes, which is binomial.
    spoilt = np.arange(n + 1)
    share = spoilt / n
    half_widths = stdtrit(n - 1, 0.975) * np.sqrt(share * (1 - share) / (n - 1))
    chances = stats.binom.pmf(spoilt, n, p)
    truth = float(chances[abs(share - p) <= half_widths].sum())
    slips = {
        0.95: "That is the promise. Measure what the interval delivers.",
        1 - truth: "That is how often the interval misses.",
        truth / (1 - chances[0]): "You left out the studies with no spoilt cargo. Their interval "
        "has no width, and it misses.",
    }
    return dict(n=n, p=p, loss=loss), dict(coverage=fraction(truth, slips))


@problem("2.5")
def brochure(draw: Draw) -> Posed:
    mean, half_width = draw.integer(280, 360), draw.integer(3, 6)
    return dict(low=mean - half_width, high=mean + half_width, n=100), dict(
        reply=Written(
            "One point: the interval is for the mean range, and single journeys vary about √n = 10 "
            "times as widely, so far fewer than 95% fall in it. One point: asks for a low quantile "
            "(such as 0.05), with an interval or lower bound from order statistics."
        )
    )
