"""Problems on Rinott's two stages, and on Kim and Nelson's sequential procedure."""

import itertools
import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.special import chdtr, ndtr

import simcmp as sc
from simcmp.checks import Floats
from simcmp.exercises import (
    Choice,
    Draw,
    Estimate,
    Function,
    Number,
    Numbers,
    Posed,
    Subset,
    Whole,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual

KNOWN_VARIANCE_H = (
    "You used Bechhofer's h, which is for known variances. Estimated ones need a larger constant."
)
LEADER_ONLY = (
    "You compared each system with the leader alone. Any system still in the race can eliminate "
    "another, and each pair has a triangle of its own."
)
SLOPE = "Check how fast the triangle narrows. Each round takes δ*/2 off the allowed gap."


@problem("12.1")
def locks(draw: Draw) -> Posed:
    k, p_star, n0 = draw.choice([4, 5]), draw.choice([0.9, 0.95]), draw.choice([10, 20])
    delta = draw.choice([1.5, 2.0, 2.5])
    sds = [draw.uniform(0.4, 0.7), *draw.uniforms(1.7, 3.2, k - 1)]
    variances = np.round((delta * np.array(draw.shuffled(sds))) ** 2, 1)
    h, known = sc.rinott_h(k, p_star, n0), sc.bechhofer_h(k, p_star)

    def more(h: float, rounding: Callable = np.ceil, least: int = n0) -> tuple[int, ...]:
        sizes = np.maximum(least, rounding(h**2 * variances / delta**2))
        return tuple(int(size) - n0 for size in sizes)

    return dict(k=k, p_star=p_star, delta=delta, n0=n0, variances=variances), dict(
        h=Number(h, {known: KNOWN_VARIANCE_H, h / math.sqrt(2): usual.OTHER_H}),
        more=Whole(
            more(h),
            {
                more(known): KNOWN_VARIANCE_H,
                more(h, np.floor): usual.ROUNDED_DOWN,
                more(h, least=0): "Observations cannot be given back. No total is below n₀.",
                more(h, lambda sizes: np.ceil(sizes * variances)): usual.VARIANCE_FOR_SD,
                tuple(n + n0 for n in more(h)): "Those are the totals. The first stage counts "
                "towards them, and the question asks how many more.",
            },
            also={more(round(h, digits)) for digits in (2, 3)},
            points=2,
        ).following(lambda h: more(h)),
    )


@problem("12.2")
def mine(draw: Draw) -> Posed:
    case = draw.choice(["i", "ii", "iii", "iv"])
    given = dict(
        plans=draw.integer(6, 15),
        numbers="common" if case == "i" else "independent",
        visits="at most two" if case == "ii" else "any number",
        promise="good selection" if case == "iii" else "correct selection",
    )
    procedure = "rinott" if case in ("ii", "iii") else "kim-nelson"
    why = {
        "i": "Rinott's proof needs the systems to be independent. Are they?",
        "ii": "Count how often a sequential procedure goes back to each plan.",
        "iii": "Look at what each procedure promises when the lead is less than δ*.",
        "iv": "That would keep the promise. But which procedure can drop a poor plan early?",
    }[case]
    return given, dict(
        procedure=Choice(
            procedure,
            dict.fromkeys(["rinott", "kim-nelson"], why)
            | {"bechhofer": "Bechhofer's procedure needs variances that are known in advance."},
        ),
        reason=Choice(
            case,
            dict.fromkeys(["i", "ii", "iii", "iv"], "That does not describe your study.")
            | {"v": "Both procedures assume normal data, and both tolerate some skew."},
        ),
    )


def h_squared(k: int, p_star: float, nu: int) -> float:
    return nu * ((2 * (1 - p_star) / (k - 1)) ** (-2 / nu) - 1)


@problem("12.3")
def laundry(draw: Draw) -> Posed:
    p_star, n0, delta = draw.choice([0.9, 0.95]), draw.integer(10, 16), draw.choice([1.0, 1.5])
    noise = dict(zip("ABC", delta**2 * draw.uniforms(1, 9, 3), strict=True))
    variances = {i + j: round(noise[i] + noise[j], 1) for i, j in itertools.combinations("ABC", 2)}
    totals = dict(zip("ABC", draw.normals(40 * n0, 15 * delta, 3, 1), strict=True))
    h2 = h_squared(3, p_star, n0 - 1)
    s2 = np.array(list(variances.values()))
    heights = h2 * s2 / (2 * delta)
    allowed = heights - n0 * delta / 2
    gaps = np.array([totals[pair[0]] - totals[pair[1]] for pair in variances])
    draw.require(allowed.min() > 2 and np.all(abs(abs(gaps) - allowed) > 0.05 * allowed))

    def kept(sign: int, judges: str = "ABC", allowed: Floats = allowed) -> tuple[str, ...]:
        out = {
            pair[int(sign * gap < 0)]
            for pair, gap, most in zip(variances, gaps, allowed, strict=True)
            if abs(gap) > most and pair[int(sign * gap > 0)] in judges
        }
        return tuple(name for name in "ABC" if name not in out)

    draw.require(len(kept(1)) < 3 and len(set(totals.values())) == 3)
    leader = min(totals, key=totals.__getitem__)
    slips = {kept(-1): usual.WRONG_GOAL, kept(1, leader): LEADER_ONLY}
    return dict(p_star=p_star, delta=delta, n0=n0, totals=totals, variances=variances), dict(
        h2=Number(
            h2,
            {
                math.sqrt(h2): "That is h. The question asks for its square.",
                h_squared(3, p_star, n0): usual.WRONG_DF,
                h_squared(4, p_star, n0 - 1): "Share the error among the k − 1 rivals, not k.",
            },
        ),
        allowed=Numbers(
            allowed,
            {
                tuple(heights): "Those are the heights at round 0. The triangles have narrowed.",
                tuple(np.maximum(0, heights - n0 * delta)): SLOPE,
                tuple(allowed / n0): "Those are gaps between means. The procedure compares totals.",
            },
        ).following(lambda h2: np.maximum(0, h2 * s2 / (2 * delta) - n0 * delta / 2)),
        survivors=Subset(kept(1), {s: why for s, why in slips.items() if s != kept(1)}).following(
            lambda allowed: kept(1, allowed=allowed)
        ),
    )


def race(x: Floats, delta: float, p_star: float, n0: int, slip: str = "") -> tuple[int, list[int]]:
    """Kim and Nelson's winner and sample sizes on the rows of x, or those that a slip gives."""
    k, last = x.shape
    h2, sizes, alive = h_squared(k, p_star, n0 - 1), np.zeros(k, int), np.arange(k)
    for r in range(n0, last + 1):
        first = x[alive, : r if slip == "updated" else n0]
        variances = (first[:, None] - first).var(axis=2, ddof=int(slip != "divisor"))
        if slip == "unpaired":
            variances = np.add.outer(*[first.var(axis=1, ddof=1)] * 2)
        narrowing = r * delta / (1 if slip == "slope" else 2)
        sums, sizes[alive] = x[alive, :r].sum(axis=1), r
        beaten = sums - sums[:, None] > np.maximum(0, h2 * variances / (2 * delta) - narrowing)
        alive = alive[~(beaten[:, sums.argmax()] if slip == "leader" else beaten.any(axis=1))]
        if alive.size == 1:
            break
    return int(alive[0]), sizes.tolist()


@problem("12.4")
def referee(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float, float, int]:
        sds = draw.shuffled([0.6, 0.8, 2.2, 2.8, 1.5][: draw.integer(4, 5)])
        x = np.array([draw.normals(draw.uniform(10, 12), sd, 60, 4) for sd in sds])
        arguments = x, draw.choice([0.8, 1.0]), draw.choice([0.9, 0.95]), draw.integer(8, 12)
        draw.require(max(race(*arguments)[1]) < x.shape[1])
        return arguments

    slips = {
        "updated": "You recomputed the variances in every round. The first stage fixes them.",
        "unpaired": "You added two systems' variances. Use the variance of their differences.",
        "divisor": usual.DIVIDED_BY_N,
        "slope": SLOPE,
        "leader": LEADER_ONLY,
    }
    mistakes: dict[Callable, str] = {partial(race, slip=s): why for s, why in slips.items()}
    return {}, dict(race=Function(race, mistakes, inputs=inputs, without=["kim_nelson"]))


@cache
def borrowed_pilot_pcs(k: int, n0: int, h: float, old: float, new: float) -> float:
    """P(CS) when the old system's pilot sizes every sample, and a new one leads by δ* = 1.

    The size is independent of the sample means, so average the P(CS) of each size.
    """
    nu, sizes = n0 - 1, np.arange(n0, 12 * (h * old) ** 2)
    chances = np.diff(chdtr(nu, nu * sizes / (h * old) ** 2), prepend=0)
    z, weights = np.polynomial.hermite_e.hermegauss(96)
    lead = np.sqrt(sizes)[:, None] + new * z
    return float(
        chances @ (ndtr(lead / old) * ndtr(lead / new) ** (k - 2)) @ weights / weights.sum()
    )


@problem("12.5")
def kilns(draw: Draw) -> Posed:
    k, n0, delta = draw.integer(4, 6), 10, draw.choice([2.0, 4.0, 5.0])
    old = draw.uniform(1.2, 1.6, 1)
    new = round(old * draw.choice([1.8, 2.0, 2.2]), 1)
    h = sc.rinott_h(k, 0.95, n0)
    truth = borrowed_pilot_pcs(k, n0, h, old, new)
    slips = {
        0.96: "That is what the full procedure achieves, or the shortcut with equal variances. "
        "Size every sample from the present kiln's pilot, and give the new ones their own spread.",
        borrowed_pilot_pcs(k, n0, sc.bechhofer_h(k, 0.95), old, new): KNOWN_VARIANCE_H,
    }
    return dict(k=k, n0=n0, delta=delta, present_sd=old * delta, new_sd=new * delta), dict(
        achieved=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000))
    )


@problem("12.6")
def data_centre(draw: Draw) -> Posed:
    given = dict(k=draw.integer(4, 8), requests=draw.integer(23, 41))
    return given, dict(
        reply=Written(
            "One point: consecutive delays are positively correlated, so the first stage "
            "understates how much their sum varies, the triangles are too small, and the early "
            "stop is a symptom and carries no promise. One point: a remedy, either independent "
            "replications or the means of long batches after a warm-up, as the observations."
        )
    )
