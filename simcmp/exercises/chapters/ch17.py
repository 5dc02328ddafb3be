"""Problems on precision and practical significance."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import ndtri, stdtrit

import simcmp as sc
from simcmp.checks import Floats
from simcmp.exercises import (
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


def _one_sided(sd: float, epsilon: float) -> int:
    return sc.replications_for(sd, half_width=epsilon, confidence=0.9)


@problem("17.1")
def cranes(draw: Draw) -> Posed:
    pilot = draw.normals(draw.integer(28, 40), draw.uniform(2.5, 4), draw.integer(10, 12), 1)
    epsilon, s0 = draw.choice([0.6, 0.75, 0.8, 1.0]), float(pilot.std(ddof=1))
    total = sc.replications_for(s0, half_width=epsilon)
    normal = math.ceil((ndtri(0.975) * s0 / epsilon) ** 2)
    draw.require(30 <= total <= 120)
    draw.require(sc.replications_for(round(s0, 2), half_width=epsilon) == total)
    stein = math.ceil((stdtrit(pilot.size - 1, 0.975) * s0 / epsilon) ** 2)
    slips = {
        normal: "That is where the search starts. Count up from it, with the t point.",
        total - 1: usual.ROUNDED_DOWN,
        stein: "You kept the pilot's degrees of freedom, as in Stein's rule. Use R − 1.",
        _one_sided(s0, epsilon): usual.ONE_SIDED,
    }
    return dict(pilot=pilot, epsilon=epsilon), dict(
        s0=Number(s0, {pilot.std(): usual.DIVIDED_BY_N, s0**2: usual.VARIANCE_FOR_SD}),
        total=Whole(total, slips).following(lambda s0: sc.replications_for(s0, half_width=epsilon)),
        more=Whole(
            total - pilot.size, {total: "The pilot's replications count towards R."}
        ).following(lambda total: max(0, total - pilot.size)),
    )


@problem("17.2")
def call_centre(draw: Draw) -> Posed:
    delta = draw.choice([10, 12, 15, 20])
    # Each kind of interval, as ranges for its two ends in units of the threshold.
    kinds = {
        "real but small": ((0.1, 0.3), (0.5, 0.9)),
        "nothing": ((-0.7, -0.2), (0.2, 0.7)),
        "unknown": ((-0.8, -0.2), (1.5, 3.0)),
        "borderline": ((0.2, 0.8), (1.5, 2.2)),
        "better": ((1.2, 1.6), (2.0, 3.0)),
        "worse": ((-3.0, -2.0), (-1.6, -1.2)),
    }
    name = dict(zip(draw.shuffled(list(kinds)), "ABCDEF", strict=True))
    intervals = {
        name[kind]: [round(delta * draw.uniform(*ends), 1) for ends in kinds[kind]] for kind in name
    }

    def names(*chosen: str) -> tuple[str, ...]:
        return tuple(name[kind] for kind in chosen)

    significant = names("real but small", "borderline", "better", "worse")
    return dict(delta=delta, intervals=intervals), dict(
        significant=Subset(
            significant,
            {
                significant[:3]: "An interval wholly below 0 leaves it out too.",
                significant[2:]: "Those matter in practice. Statistical significance is about 0.",
            },
        ),
        adopt=Subset(
            names("better"),
            {
                significant[
                    :3
                ]: "Those are real savings, but not all are shown to be large enough.",
                names("better", "worse"): usual.WRONG_GOAL,
                names("better", "borderline"): "Judge by the whole interval, not by its centre.",
            },
        ),
        run_more=Subset(
            names("unknown", "borderline"),
            {
                names("unknown", "nothing"): "You chose the intervals that include 0. The "
                "decision turns on the threshold.",
                names("unknown"): "A significant result can still leave the decision open.",
                names("borderline"): "A result that is not significant may hide a large saving.",
            },
        ),
    )


@problem("17.3")
def ambulances(draw: Draw) -> Posed:
    sd_x, sd_y = draw.uniform(1.5, 2.5, 1), draw.uniform(1.5, 2.5, 1)
    rho, epsilon = draw.uniform(0.7, 0.9), draw.choice([0.25, 0.3, 0.4])
    apart = math.hypot(sd_x, sd_y)
    sd = math.sqrt(apart**2 - 2 * rho * sd_x * sd_y)
    total = sc.replications_for(sd, half_width=epsilon)
    draw.require(total >= 25 and sc.replications_for(round(sd, 2), half_width=epsilon) == total)
    slips = {
        apart: usual.PAIRING_IGNORED,
        math.sqrt(apart**2 - rho * sd_x * sd_y): "The covariance is subtracted twice, not once.",
    }
    return dict(sd_x=sd_x, sd_y=sd_y, rho=rho, epsilon=epsilon), dict(
        sd_difference=Number(sd, slips),
        weeks=Whole(
            total,
            {
                math.ceil((ndtri(0.975) * sd / epsilon) ** 2): usual.Z_FOR_T,
                total - 1: usual.ROUNDED_DOWN,
                2 * total: usual.TOTAL_FOR_EACH,
                _one_sided(sd, epsilon): usual.ONE_SIDED,
            },
        ).following(lambda sd_difference: sc.replications_for(sd_difference, half_width=epsilon)),
    )


def _stopping_rule(
    *, adjust: bool = True, student: bool = True, ddof: int = 1, wait: bool = True
) -> Callable[[Floats, int, float], int]:
    """The rule of 17.4, or with an option changed, a slip in it."""

    def stop_at(outputs: Floats, n0: int, gamma: float) -> int:
        r = np.arange(2, outputs.size + 1)
        means = outputs.cumsum()[1:] / r
        sds = np.sqrt(np.maximum((outputs**2).cumsum()[1:] - r * means**2, 0) / (r - ddof))
        point = stdtrit(r - 1, 0.975) if student else ndtri(0.975)
        met = point * sds / np.sqrt(r) <= gamma / (1 + gamma * adjust) * abs(means)
        return int(r[met & (r >= n0 * wait)].min(initial=outputs.size))

    return stop_at


@problem("17.4")
def until_precise(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, int, float]:
        mean, gamma = draw.choice([-40, 25, 60]), draw.choice([0.1, 0.15, 0.2])
        sd = abs(mean) * gamma * draw.uniform(1, 3.5)
        return draw.normals(mean, sd, 120), draw.integer(5, 12), gamma

    slips = {
        _stopping_rule(adjust=False): "You compared with γ times the sample mean. The error is to "
        "be a fraction of the true mean, which needs a slightly smaller target.",
        _stopping_rule(student=False): usual.Z_FOR_T,
        _stopping_rule(ddof=0): usual.DIVIDED_BY_N,
        _stopping_rule(wait=False): "Your rule can stop before it has n0 replications.",
    }
    return {}, dict(stop_at=Function(_stopping_rule(), slips, inputs=inputs, trials=40))


@cache
def false_alarms(looks: int, confidence: float) -> float:
    """The chance that a normal random walk is outside ±z√j at some step j ≤ ``looks``."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    where, mass = np.zeros(1), np.ones(1)
    for step in range(1, looks + 1):
        edge = ndtri((1 + confidence) / 2) * math.sqrt(step)
        density = np.exp(-((edge * nodes[:, None] - where) ** 2) / 2) @ mass
        where, mass = edge * nodes, edge * weights * density / math.sqrt(2 * math.pi)
    return float(1 - mass.sum())


@problem("17.5")
def overnight(draw: Draw) -> Posed:
    nights, confidence = draw.integer(6, 14), draw.choice([0.9, 0.95])
    given = dict(
        nights=nights, batch=draw.integer(4, 12), sigma=draw.integer(20, 60), confidence=confidence
    )
    truth = false_alarms(nights, confidence)
    slips = {
        1 - confidence: "That is the rate for one look. Count a study if any look leaves out 0.",
        1 - confidence**nights: "You treated the looks as independent. Each uses all the "
        "replications so far.",
    }
    return given, dict(
        false_alarms=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000)),
        safe_confidence=Number(
            1 - (1 - confidence) / nights,
            {
                confidence: "That is the level for one look. The looks must share α.",
                (1 - confidence) / nights: "That is each look's α. Give its confidence level.",
            },
            within=1e-4,
        ),
    )


@problem("17.6")
def airport(draw: Draw) -> Posed:
    saving = draw.uniform(3, 8, 1)
    given = dict(
        replications=draw.choice([20_000, 50_000]),
        interval=[round(saving - 0.6, 1), round(saving + 0.6, 1)],
        delta=draw.choice([45, 60, 90]),
    )
    return given, dict(
        reply=Written(
            "One point: the small p-value shows only that the saving is not 0, which so many "
            "replications would show of almost any change. One point: the whole interval is far "
            "below the threshold, so do not buy, and more replications would not change that."
        )
    )
