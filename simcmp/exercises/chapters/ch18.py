"""Problems on multiple comparisons."""

import math
from functools import cache

import numpy as np
from scipy import special, stats

import simcmp as sc
from simcmp.checks import Floats
from simcmp.exercises import Choice, Draw, Estimate, Function, Number, Posed, Written, problem
from simcmp.exercises import mistakes as usual

UNADJUSTED = "You built each interval at the overall level. The error rate must be shared out."
PER_SYSTEM = "You shared the error among the systems. Share it among the intervals."


def upper(tail: float, df: float) -> float:
    """The upper ``tail`` point of Student's t."""
    return -float(special.stdtrit(df, tail))


@cache
def false_alarm(k: int, n: int) -> float:
    """The chance that an unadjusted 95% interval separates the extremes of k equal systems."""
    df = k * (n - 1)
    return float(stats.studentized_range.sf(math.sqrt(2) * upper(0.025, df), k, df))


@problem("18.1")
def signals(draw: Draw) -> Posed:
    k, n, alpha = draw.integer(4, 6), draw.choice([5, 8]), draw.choice([0.05, 0.1])
    sds = draw.uniforms(3, 6, k, 1)
    pooled, m, df = float(np.mean(sds**2)), k * (k - 1) // 2, k * (n - 1)
    draw.require(pooled > 1.03 * sds.mean() ** 2)
    se, t = math.sqrt(2 * pooled / n), upper(alpha / (2 * m), df)
    q = sc.tukey_q(k, df, confidence=1 - alpha)
    return dict(k=k, n=n, confidence=1 - alpha, sds=sds), dict(
        pooled=Number(
            pooled,
            {
                sds.mean() ** 2: "You averaged the standard deviations. Average the variances.",
                math.sqrt(pooled): usual.VARIANCE_FOR_SD,
            },
        ),
        bonferroni=Number(
            t * se,
            {
                upper(alpha / 2, df) * se: UNADJUSTED,
                upper(alpha / (2 * k), df) * se: PER_SYSTEM,
                upper(alpha / m, df) * se: usual.ONE_SIDED,
                upper(alpha / (2 * m), n - 1) * se: usual.WRONG_DF,
                t * se / math.sqrt(2): "A difference has the errors of two means in it.",
            },
        ).following(lambda pooled: t * math.sqrt(2 * pooled / n)),
        tukey=Number(
            q * se / math.sqrt(2),
            {q * se: "The studentised range is in units of one mean's standard error, not two's."},
        ).following(lambda pooled: q * math.sqrt(pooled / n)),
    )


@problem("18.2")
def triage(draw: Draw) -> Posed:
    aims = {
        "to know how every layout differs from every other": "a",
        "to know how each new layout differs from the present one": "b",
        "to know which layouts could be the quickest, and how much the others may lose": "c",
    }
    design = draw.choice(["alike", "alike", "unequal", "common"])
    aim = draw.choice(list(aims) if design == "alike" else list(aims)[:2])
    sds = draw.uniforms(4.0, 4.6, 5, 1)
    if design == "unequal":
        sds[draw.integer(0, 4)] = draw.uniform(15, 20, 1)
    method, reason = {
        "alike": (aims[aim], "i"),
        "unequal": ("d", "ii"),
        "common": ("e", "iii"),
    }[design]
    why = {
        "alike": "Your runs support the sharper methods. Match the family to what the board wants.",
        "unequal": "Compare the standard deviations, and look at how the runs were made.",
        "common": "Look at how the runs were made. Are the layouts' outputs independent?",
    }[design]
    patients = "the same" if design == "common" else "different"
    return dict(aim=aim, patients=f"{patients} for each layout", sds=sds), dict(
        method=Choice(method, dict.fromkeys("abcde", why)),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii"], "That does not describe your study.")
            | {"iv": "Equal sample sizes do not make variances equal, or systems independent."},
        ),
    )


@problem("18.3")
def against_first(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float]:
        k, n = draw.integer(3, 6), draw.integer(5, 12)
        day = draw.normals(60, 8, n)
        x = np.array([day + draw.normals(0, 2, n) for _ in range(k)])
        return x, draw.choice([0.9, 0.95, 0.99])

    def widths(x: Floats, level: float, shares: float, ddof: int = 1) -> Floats:
        n = x.shape[1]
        return upper((1 - level) / shares, n - 1) * (x[1:] - x[0]).std(axis=1, ddof=ddof) / n**0.5

    def right(x: Floats, level: float) -> Floats:
        return widths(x, level, 2 * (len(x) - 1))

    def unpaired(x: Floats, level: float) -> Floats:
        s2 = x.var(axis=1, ddof=1)
        return right(x, level) * np.sqrt((s2[1:] + s2[0]) / (x[1:] - x[0]).var(axis=1, ddof=1))

    slips = {
        lambda x, level: widths(x, level, 2): UNADJUSTED,
        lambda x, level: widths(x, level, 2 * len(x)): PER_SYSTEM,
        lambda x, level: widths(x, level, len(x) * (len(x) - 1)): "You allowed for all pairs. Only "
        "the comparisons with the control are in this family.",
        lambda x, level: widths(x, level, len(x) - 1): usual.ONE_SIDED,
        lambda x, level: widths(x, level, 2 * (len(x) - 1), ddof=0): usual.DIVIDED_BY_N,
        unpaired: usual.PAIRING_IGNORED,
    }
    barred = ("bonferroni_ci", "paired_ci", "compare")
    return {}, dict(half_widths=Function(right, slips, inputs=inputs, without=barred))


@problem("18.4")
def branches(draw: Draw) -> Posed:
    k, n = draw.integer(5, 12), draw.choice([6, 10])
    truth = false_alarm(k, n)
    slips = {
        0.05: "That is the rate for a pair chosen in advance. Choose the pair after each study.",
        1 - truth: "That is how often the interval contains 0. Count the times that it does not.",
    }
    draw.require(abs(truth - 0.5) > 0.04)
    return dict(k=k, n=n), dict(
        alarm_rate=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000))
    )


@problem("18.5")
def memo(draw: Draw) -> Posed:
    return dict(alternatives=draw.choice([18, 20, 24, 30])), dict(
        reply=Written(
            "One point: with so many separate 95% intervals, one that excludes 0 is to be expected "
            "even if nothing differs, so the 95% does not apply to the one picked out. One point: "
            "a valid remedy, such as Dunnett or Bonferroni intervals for the whole family, or a "
            "fresh experiment on the chosen rule alone."
        )
    )
