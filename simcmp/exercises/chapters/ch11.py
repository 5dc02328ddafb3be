"""Problems on Bechhofer's single-stage procedure."""

import math

import numpy as np
from scipy.special import ndtr

import simcmp as sc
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

_X, _WEIGHTS = np.polynomial.hermite_e.hermegauss(96)


def pcs(means: Floats, sigma: float, n: float) -> float:
    """The chance that the largest of these means gives the largest sample mean."""
    *others, best = np.sort(means)
    leads = math.sqrt(n) * (best - np.array(others)) / sigma
    return float(_WEIGHTS @ ndtr(_X[:, None] + leads).prod(axis=1) / _WEIGHTS.sum())


@problem("11.1")
def ferries(draw: Draw) -> Posed:
    k, p_star = draw.integer(3, 6), draw.choice([0.9, 0.95, 0.99])
    sigma, delta = draw.uniform(2.5, 4.5, 1), draw.choice([1.0, 1.25, 1.5])
    means = dict(zip("ABCDEF", draw.normals(21, 1.5, k, 1), strict=False))
    h = sc.bechhofer_h(k, p_star)
    size = (h * sigma / delta) ** 2
    n = math.ceil(size)
    with_rounded_h = {math.ceil((round(h, digits) * sigma / delta) ** 2) for digits in (2, 3)}
    draw.require(len(set(means.values())) == k and min(with_rounded_h) == n)

    given = dict(k=k, p_star=p_star, delta=delta, sigma=sigma, means=means)
    order = sorted(means, key=means.__getitem__)
    return given, dict(
        h=Number(
            h,
            {
                h / math.sqrt(2): usual.OTHER_H,
                sc.bechhofer_h(k - 1, p_star): "That is h for k − 1 systems. Count them all.",
            },
        ),
        n=Whole(
            n,
            {
                n - 1: usual.ROUNDED_DOWN,
                math.ceil(size / 2): usual.OTHER_H,
                math.ceil(math.sqrt(size)): "That is √n, rounded up. Solve for n itself.",
                k * n: usual.TOTAL_FOR_EACH,
            },
            also=with_rounded_h,
        ).following(lambda h: math.ceil((h * sigma / delta) ** 2)),
        plan=Choice(
            order[0],
            dict.fromkeys(means, "The procedure selects by the sample means alone.")
            | {order[-1]: usual.WRONG_GOAL},
        ),
    )


@problem("11.2")
def scales(draw: Draw) -> Posed:
    known, equal = draw.choice([(True, True), (True, False), (False, False)])
    sds = np.full(4, draw.uniform(0.6, 1.2, 1)) if equal else draw.uniforms(0.4, 2.0, 4, 1)
    draw.require(equal or sds.max() > 2 * sds.min())
    readings = draw.choice([20_000, 50_000]) if known else draw.integer(4, 6)
    if not known:
        method, reason = "c", "iii"
        why = "Ask how far off a standard deviation from that many sacks could be."
    elif equal:
        method, reason = "a", "i"
        why = "Look again at how well the standard deviations are known, and whether they differ."
    else:
        method, reason = "b", "ii"
        why = "With that many sacks behind them, are the differences in spread in any doubt?"
    return dict(sds=sds, sacks=readings), dict(
        method=Choice(method, dict.fromkeys("abc", why)),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii"], "That does not describe your records.")
            | {"iv": "The central limit theorem makes a mean normal. It does not make σ known."},
        ),
    )


@problem("11.3")
def exact(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float, int]:
        return draw.normals(50, 1, draw.integer(2, 6)), draw.uniform(1.5, 4, 1), draw.integer(4, 30)

    def slippage(means: Floats, sigma: float, n: int) -> float:
        return pcs(np.maximum(means, np.sort(means)[-2]), sigma, n)

    def separately(means: Floats, sigma: float, n: int) -> float:
        return math.prod(pcs(np.array([m, max(means)]), sigma, n) for m in np.sort(means)[:-1])

    slips = {
        slippage: "You put every rival at the runner-up's mean. Each has a gap of its own.",
        separately: "You multiplied the chances of beating each rival. Those events all involve "
        "the best system's sample mean, so they are not independent.",
        lambda means, sigma, n: pcs(means, sigma, 1): usual.NO_ROOT_N,
        lambda means, sigma, n: pcs(means, sigma, n / 2): "You have a √2 too many. Given the best "
        "system's sample mean, only the rival's is still random.",
    }
    return {}, dict(exact_pcs=Function(pcs, slips, inputs=inputs, without=["normal_pcs"]))


@problem("11.4")
def seedlings(draw: Draw) -> Posed:
    k, delta = draw.integer(4, 7), draw.choice([2.0, 2.5, 3.0])
    assumed = draw.uniform(4, 6, 1)
    actual = round(assumed * draw.uniform(1.4, 1.8), 1)
    n = sc.bechhofer_n(k, 0.95, delta, assumed)
    means = np.array([0.0] * (k - 1) + [delta])
    truth = pcs(means, actual, n)
    slips = {
        pcs(means, assumed, n): "You simulated with the assumed σ, or planned with the actual one.",
        pcs(means, actual, 1): "You compared single seedlings. The procedure compares means of n.",
    }
    return dict(k=k, delta=delta, assumed_sigma=assumed, actual_sigma=actual), dict(
        achieved=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000))
    )


@problem("11.5")
def press_release(draw: Draw) -> Posed:
    given = dict(k=draw.integer(4, 8), delta=draw.choice([10, 15, 20]))
    return given, dict(
        reply=Written(
            "One point: the promise of the very best holds only if it truly leads by δ*, and "
            "nothing is promised about the size of the winner's lead. One point: a correct "
            "replacement, such as within δ* of the best, by a method that succeeds 95% of the time."
        )
    )
