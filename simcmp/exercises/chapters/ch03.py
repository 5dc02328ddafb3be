"""Problems on the difference of two means."""

import functools
import math
from collections.abc import Callable

import numpy as np
from scipy import stats
from scipy.special import ndtr, stdtrit

from simcmp.checks import Floats
from simcmp.exercises import (
    Bounds,
    Choice,
    Draw,
    Function,
    Number,
    Posed,
    Whole,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_intervals import Ends, fraction, t_ends

POOLED = "You pooled the variances. Welch's interval keeps them apart."


def satterthwaite(v_x: float, v_y: float, n: int, m: int) -> float:
    """Degrees of freedom, from the estimated variances of two means."""
    return (v_x + v_y) ** 2 / (v_x**2 / (n - 1) + v_y**2 / (m - 1))


def _shorter(low: float, high: float) -> str:
    """Which controller an interval for new minus old shows to have the shorter wait."""
    return "new" if high < 0 else "old" if low > 0 else "cannot tell"


@problem("3.1")
def lifts(draw: Draw) -> Posed:
    n, m = draw.integer(5, 7), draw.integer(12, 18)
    mean_old = draw.uniform(45, 60, 1)
    mean_new = round(mean_old + draw.uniform(-16, 12), 1)
    sd_new, sd_old = draw.uniform(6, 9, 1), draw.uniform(3, 5, 1)
    gap, v_x, v_y = mean_new - mean_old, sd_new**2 / n, sd_old**2 / m
    se, nu = math.sqrt(v_x + v_y), satterthwaite(v_x, v_y, n, m)
    nu_1947 = satterthwaite(v_x, v_y, n + 2, m + 2) - 2
    pooled = math.sqrt(((n - 1) * sd_new**2 + (m - 1) * sd_old**2) / (n + m - 2) * (1 / n + 1 / m))
    low, high = t_ends(gap, se, nu, 0.95)
    # A table's whole degrees of freedom must lead to the same interval, and the same reading.
    draw.require(0.03 < nu % 1 < 0.15 and 0.05 < nu_1947 % 1 < 0.95 and nu_1947 > 1.04 * nu)
    draw.require(min(abs(low), abs(high)) > 0.7 and abs(gap) > 1)
    slips = {
        t_ends(gap, se, math.inf, 0.95): usual.Z_FOR_T,
        t_ends(gap, se, nu, 0.9): usual.ONE_SIDED,
        t_ends(gap, se, n + m - 2, 0.95): usual.WRONG_DF,
        t_ends(gap, pooled, n + m - 2, 0.95): POOLED,
    }
    readings = dict.fromkeys(
        ["new", "old", "cannot tell"], "See where zero lies, and recall that shorter is better."
    ) | {"equal": "No interval can show that two means are exactly equal."}
    given = dict(n=n, mean_new=mean_new, sd_new=sd_new, m=m, mean_old=mean_old, sd_old=sd_old)
    return given, dict(
        nu=Number(
            nu,
            {
                n + m - 2: "That is the pooled interval's count.",
                nu_1947: "That is the 1947 rule. Satterthwaite's divides by n − 1 and m − 1.",
            },
        ),
        nu_1947=Whole(
            math.floor(nu_1947),
            {
                math.ceil(nu_1947): "This rule rounds down.",
                math.floor(nu_1947) + 2: "You left out the last step of the formula.",
            },
        ),
        interval=Bounds((low, high), slips).following(lambda nu: t_ends(gap, se, nu, 0.95)),
        better=Choice(_shorter(low, high), readings).following(
            lambda interval: _shorter(*sorted(interval))
        ),
    )


@problem("3.2")
def kilns(draw: Draw) -> Posed:
    effect = draw.choice(["too narrow", "too wide", "about right"])
    few, many = draw.integer(6, 9), draw.integer(30, 45)
    noisy, quiet = draw.uniform(9, 14, 1), draw.uniform(2, 4, 1)
    sizes = {"too narrow": (few, many), "too wide": (many, few), "about right": (many, many)}
    kilns = draw.shuffled(list(zip(sizes[effect], (noisy, quiet), strict=True)))
    why = "Which sample dominates the pooled variance, and which the variance of the difference?"
    reasons = dict.fromkeys(["i", "ii", "iii"], "That does not describe your two samples.")
    reasons["iv"] = "The pooled interval is exact only when the variances are equal."
    return dict(sizes=[size for size, _ in kilns], sds=[sd for _, sd in kilns]), dict(
        pooled_is=Choice(effect, dict.fromkeys(sizes, why)),
        reason=Choice(dict(zip(sizes, ["i", "ii", "iii"], strict=True))[effect], reasons),
    )


def margin_ci(
    x: Floats, y: Floats, c: float, confidence: float, power: int = 2, df: float | None = None
) -> Ends:
    """Welch's interval for mean(x) − c mean(y). ``power`` and ``df`` make the usual slips."""
    v_x, v_y = x.var(ddof=1) / x.size, c**power * y.var(ddof=1) / y.size
    nu = df or satterthwaite(v_x, v_y, x.size, y.size)
    return t_ends(x.mean() - c * y.mean(), math.sqrt(v_x + v_y), nu, confidence)


@problem("3.3")
def contract(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, float, float]:
        x, y = draw.normals(40, 3, draw.integer(4, 9)), draw.normals(50, 6, draw.integer(4, 9))
        return x, y, draw.uniform(0.6, 0.9), draw.choice([0.9, 0.95, 0.99])

    squared = "Multiplying a variable by c multiplies its variance by c²."
    slips: dict[Callable[..., Ends], str] = {
        functools.partial(margin_ci, power=0): squared,
        functools.partial(margin_ci, power=1): squared,
        functools.partial(margin_ci, df=math.inf): usual.Z_FOR_T,
        lambda x, y, c, level: margin_ci(x, y, c, 2 * level - 1): usual.ONE_SIDED,
        lambda x, y, c, level: margin_ci(x, y, c, level, df=x.size + y.size - 2): usual.WRONG_DF,
    }
    barred = ["welch_ci", "ttest_ind", "ttest_ind_from_stats"]
    return {}, dict(margin_ci=Function(margin_ci, slips, inputs=inputs, without=barred))


@functools.cache
def _sd_sums(n: int) -> Floats:
    """Equally likely values of (S_X + S_Y)/σ, on a grid of the two samples' quantiles."""
    sds = np.sqrt(stats.chi2.ppf((np.arange(100) + 0.5) / 100, n - 1) / (n - 1))
    return np.add.outer(sds, sds).ravel()


@problem("3.4")
def error_bars(draw: Draw) -> Posed:
    n, sigma = draw.integer(8, 14), draw.uniform(3, 6, 1)
    lead = round(sigma * math.sqrt(2 / n) * draw.uniform(2.2, 3.2), 1)
    shift = lead / (sigma * math.sqrt(2 / n))
    apart = float(ndtr(shift - stdtrit(n - 1, 0.975) * _sd_sums(n) / math.sqrt(2)).mean())
    proper = float(stats.nct.sf(stdtrit(2 * n - 2, 0.975), 2 * n - 2, shift))
    other = "That is the other rule's rate."
    return dict(n=n, sigma=sigma, lead=lead), dict(
        by_overlap=fraction(apart, {proper: other}),
        by_difference=fraction(proper, {apart: other}),
    )


@problem("3.5")
def night_shift(draw: Draw) -> Posed:
    given = dict(n=draw.integer(4, 6), low=-draw.integer(3, 8), high=draw.integer(22, 35))
    return given | dict(tolerable=10), dict(
        reply=Written(
            "One point: an interval across zero does not show equality, and this one includes "
            "increases well beyond the tolerable one. One point: asks for more replications (or a "
            "less noisy design), and accepts only if the upper end is below the tolerable rise."
        )
    )
