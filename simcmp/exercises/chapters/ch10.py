"""Problems on the indifference zone."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from simcmp.checks import Floats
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
from simcmp.exercises.chapters.shared_normal import WEIGHTS, chances_given_luck

ONE_VARIANCE = "Both sample means are random, so their difference has twice the variance of one."


@problem("10.1")
def trams(draw: Draw) -> Posed:
    delta, worth = draw.choice([1.5, 2.0, 2.5, 3.0]), draw.integer(4, 12) * 1000
    sigma, p_star = draw.uniform(6, 11, 1), draw.choice([0.9, 0.95, 0.99])
    lead = round(delta * draw.uniform(0.3, 0.5), 1)
    z = float(ndtri(p_star))

    def size(z: float, delta: float = delta) -> int:
        return math.ceil(2 * (z * sigma / delta) ** 2)

    n = size(z)
    draw.require(size(round(z, 3)) == n and size(round(z, 2)) >= n)
    n_slips = {
        n - 1: usual.ROUNDED_DOWN,
        size(ndtri((1 + p_star) / 2)): usual.TWO_SIDED,
        size(z / math.sqrt(2)): ONE_VARIANCE,
        2 * n: usual.TOTAL_FOR_EACH,
    }
    pcs_slips = {
        ndtr(lead * math.sqrt(n) / sigma): ONE_VARIANCE,
        ndtr(lead / sigma / math.sqrt(2)): usual.NO_ROOT_N,
        p_star: "P* is promised only when the true lead is at least δ*.",
    }
    given = dict(worth=worth, threshold=round(worth * delta), sigma=sigma, p_star=p_star, lead=lead)
    return given, dict(
        delta=Number(delta, {1 / delta: "That is upside down. δ* is in kilowatt-hours a day."}),
        n=Whole(n, n_slips, also=[size(1.65 if p_star == 0.95 else round(z, 2))]).following(
            lambda delta: size(z, delta)
        ),
        pcs=Number(ndtr(lead * math.sqrt(n / 2) / sigma), pcs_slips, within=0.006).following(
            lambda n: ndtr(lead * math.sqrt(n / 2) / sigma)
        ),
    )


@problem("10.2")
def pharmacy(draw: Draw) -> Posed:
    delta, best = draw.integer(4, 8), draw.integer(20, 40)
    preferred, sequential = draw.choice(
        [(True, True), (True, False), (False, True), (False, False)]
    )
    lead = delta + draw.integer(0, 2) if preferred else draw.integer(1, delta - 1)
    behind = [0, lead] + [lead + draw.integer(1, 2 * delta) for _ in range(3)]
    means = dict(zip("ABCDE", (best + gap for gap in draw.shuffled(behind)), strict=True))
    good = tuple(name for name, mean in means.items() if mean - best < delta)
    slips = {
        tuple(n for n, m in means.items() if max(means.values()) - m < delta): usual.WRONG_GOAL,
        tuple(n for n, m in means.items() if m - best <= delta): "A system exactly δ* behind the "
        "best is not good.",
    }
    procedure = "Kim and Nelson's sequential procedure" if sequential else "Rinott's two stages"
    zone = "Compare δ* with the gap between the two smallest means. A gap of exactly δ* is enough."
    promise = (
        "The zone decides whether a correct selection is promised. Whether a good one is promised "
        "in both zones depends on the kind of procedure."
    )
    strongest = {"preference": "a", "indifference": "c" if sequential else "b"}
    true_zone = "preference" if preferred else "indifference"
    return dict(means=means, delta=delta, procedure=procedure), dict(
        zone=Choice(true_zone, dict.fromkeys(strongest, zone)),
        good=Subset(good, {names: why for names, why in slips.items() if names != good}),
        promise=Choice(strongest[true_zone], dict.fromkeys("abc", promise)).following(
            lambda zone: strongest[zone]
        ),
    )


def _scores(behind: Floats, delta: float) -> tuple[float, float]:
    return float(np.mean(behind == 0)), float(np.mean(behind < delta))


@problem("10.3")
def scoring(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, int]:
        k = draw.integer(3, 6)
        means = np.array(draw.shuffled(range(50, 57))[:k], dtype=float)
        return means, means + draw.normals(0, 4, 30 * k, 6).reshape(30, k), draw.integer(2, 4)

    def right(means: Floats, samples: Floats, delta: float) -> tuple[float, float]:
        return _scores(means.max() - means[samples.argmax(axis=1)], delta)

    def by_samples(means: Floats, samples: Floats, delta: float) -> tuple[float, float]:
        return _scores(samples.max(axis=1) - samples[:, means.argmax()], delta)

    slips = {
        by_samples: "You judged a selection by its sample mean. Use its true mean.",
        lambda means, samples, delta: right(means, samples, delta + 0.5): "A system exactly δ* "
        "behind the best is not good.",
        lambda means, samples, delta: right(-means, -samples, delta): usual.WRONG_GOAL,
        lambda means, samples, delta: right(means, samples, delta)[::-1]: "Give P(CS) first.",
    }
    return {}, dict(score=Function(right, slips, inputs=inputs))


@problem("10.4")
def turbines(draw: Draw) -> Posed:
    k, n, sigma, delta = draw.integer(5, 7), draw.integer(20, 30), draw.integer(14, 18), 6
    behind = [0, draw.integer(1, 2), draw.integer(3, 4)] + [
        draw.integer(7, 9) for _ in range(k - 3)
    ]
    means = 200.0 - np.array(draw.shuffled(behind))
    se = sigma / math.sqrt(n)
    chances = WEIGHTS @ chances_given_luck(means, se)
    correct, good = chances[means.argmax()], chances[means > 200 - delta].sum()
    slippage = np.array([delta] + [0.0] * (k - 1))
    floor = float(WEIGHTS @ chances_given_luck(slippage, se)[:, 0])
    draw.require(good - floor > 0.05)

    def estimate(p: float, slips: dict[float, str]) -> Estimate:
        return Estimate(p, slips, se=math.sqrt(p * (1 - p) / 20_000))

    only_best = "You counted only the very best. Any system less than δ* behind it is good."
    one_rival = "That has only one rival δ* behind. In the slippage configuration they all are."
    return dict(true_means=means, sigma=sigma, days=n, delta=delta), dict(
        pgs=estimate(good, {correct: only_best}),
        floor=estimate(floor, {float(ndtr(delta / se / math.sqrt(2))): one_rival}),
    )


@problem("10.5")
def after_the_fact(draw: Draw) -> Posed:
    return dict(k=draw.integer(4, 8), observed_gap=draw.uniform(6, 12, 1)), dict(
        reply=Written(
            "One point: δ* must be fixed before the data, and the observed gap is a noisy estimate "
            "that says nothing sure about the true lead, so the claim of 95% does not follow from "
            "the indifference-zone promise (another method, such as Hsu's, might support it). One "
            "point: δ* should be the smallest difference that matters to the hospital."
        )
    )
