"""Problems on common random numbers."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

from simcmp.exercises import (
    Bounds,
    Choice,
    Draw,
    Estimate,
    Function,
    Number,
    Posed,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual


@problem("6.1")
def lifts(draw: Draw) -> Posed:
    n = draw.integer(6, 8)
    morning = draw.normals(55, 9, n, 1)
    nearest = np.round(morning + draw.normals(0, 2, n, 1), 1)
    zoned = np.round(morning + draw.normals(-5, 2, n, 1), 1)
    d, apart = nearest - zoned, nearest.var(ddof=1) + zoned.var(ddof=1)
    factor, se = apart / d.var(ddof=1), d.std(ddof=1) / math.sqrt(n)
    draw.require(3 < factor < 40 and d.mean() > 2)

    def around(half: float) -> tuple[float, float]:
        return d.mean() - half, d.mean() + half

    t = stats.t.isf(0.025, n - 1)
    unpaired = [stats.t.isf(0.025, df) * math.sqrt(apart / n) for df in (n - 1, 2 * n - 2)]
    slips = dict.fromkeys(map(around, unpaired), usual.PAIRING_IGNORED) | {
        around(1.96 * se): usual.Z_FOR_T,
        around(stats.t.isf(0.05, n - 1) * se): usual.ONE_SIDED,
        around(t * d.std() / math.sqrt(n)): usual.DIVIDED_BY_N,
        around(t * d.std(ddof=1)): usual.NO_ROOT_N,
    }
    factor_slips = {
        math.sqrt(factor): "That is a ratio of standard errors. The factor compares variances.",
        1 / factor: "That is upside down. The plain variance goes on top.",
        factor / 2: "An independent difference has the sum of the variances, not their average.",
    }
    return dict(nearest=nearest, zoned=zoned), dict(
        interval=Bounds(around(t * se), slips), factor=Number(factor, factor_slips)
    )


@problem("6.2")
def pilot(draw: Draw) -> Posed:
    case = draw.choice("abcd")
    trucks = draw.normals(120, 11, 10, 0)
    others = draw.normals(120, 11, 10, 0) if case == "b" else trucks
    slope = -6 if case == "c" else 6
    old = np.round(900 + 7 * (trucks - 120) + draw.normals(0, 15, 10, 0))
    new = np.round(850 + slope * (others - 120) + draw.normals(0, 15, 10, 0))
    rho = np.corrcoef(old, new)[0, 1]
    draw.require(abs(rho) < 0.25 if case == "b" else abs(rho) > 0.8)
    columns = dict(trucks_old=trucks, trucks_new=others, cost_old=old, cost_new=new)
    if case == "d":
        columns = {name: np.full(10, values[0]) for name, values in columns.items()}
    hint = (
        "Ask three things of the pilot. Do the days differ from one another? Do both layouts get "
        "the same trucks? Do their costs rise and fall together?"
    )
    remedies = dict(a="iv", b="iii", c="i", d="ii")
    return {name: values.astype(int) for name, values in columns.items()}, dict(
        diagnosis=Choice(case, dict.fromkeys("abcd", hint)),
        remedy=Choice(
            remedies[case],
            dict.fromkeys(["i", "ii", "iii", "iv"], "That does not fit what the pilot shows."),
        ).following(lambda diagnosis: remedies[diagnosis]),
    )


def turned_away(seed: int, chargers: int, cars: int, slip: str = "") -> int:
    """The cars that find every charger busy; ``slip`` names a way to lose synchronisation."""
    rng = np.random.default_rng(seed)
    arrivals, stays = (rng, rng) if slip == "one stream" else rng.spawn(2)
    free, clock, lost = [0.0] * chargers, 0.0, 0
    for _ in range(cars):
        clock += arrivals.exponential(10)
        full = min(free) > clock
        stay = 0.0 if full and slip == "skips" else stays.exponential(35)
        lost += full
        if not full:
            free[free.index(min(free))] = clock + stay
    return lost


@problem("6.3")
def charging(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[int, int, int]:
        return draw.integer(0, 10**6), draw.integer(1, 5), draw.integer(60, 120)

    slips: dict[Callable[..., int], str] = {
        partial(turned_away, slip="skips"): "You draw a stay only for cars that get "
        "a charger. Once one is turned away, two sites give the same stay to different cars.",
        partial(turned_away, slip="one stream"): "You draw both kinds of time from "
        "one generator. Give each purpose its own stream.",
        lambda seed, chargers, cars: cars - turned_away(seed, chargers, cars): "That is the number "
        "of cars that were charged.",
    }
    return {}, dict(turned_away=Function(turned_away, slips, inputs=inputs))


@problem("6.4")
def excess(draw: Draw) -> Posed:
    mean = draw.integer(16, 30) * 50
    low = draw.integer(2, 6) * 50
    high = low + draw.integer(3, 8) * 50
    over_low, over_high = math.exp(-low / mean), math.exp(-high / mean)
    apart = sum(mean**2 * p * (2 - p) for p in (over_low, over_high))
    covariance = over_high * mean * (2 * mean + high - low - mean * over_low)
    independent, common = math.sqrt(apart), math.sqrt(apart - 2 * covariance)

    def sd(value: float, other: float, why: str) -> Estimate:
        slips = {other: why, value**2: usual.VARIANCE_FOR_SD}
        # A sample standard deviation has the relative error √((kurtosis - 1) / 4n) < 0.008 here.
        return Estimate(value, slips, se=0.008 * value)

    return dict(mean_damage=mean, low_excess=low, high_excess=high), dict(
        sd_independent=sd(independent, common, "You gave both policies the same accidents."),
        sd_common=sd(common, independent, "You gave each policy accidents of its own."),
    )


@problem("6.5")
def referee(draw: Draw) -> Posed:
    return dict(days=draw.choice([25, 30, 40, 50])), dict(
        reply=Written(
            "One point: each timetable still sees ordinary random days, so neither mean nor their "
            "difference is biased. One point: the dependence is within a day only, so the daily "
            "differences are independent and the paired interval is valid; Welch's would not be."
        )
    )
