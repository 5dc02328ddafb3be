"""Problems on a whole study, from question to recommendation."""

import math
from collections.abc import Container
from functools import cache

import numpy as np
from scipy import linalg, special

import simcmp as sc
from simcmp.checks import Floats
from simcmp.exercises import (
    Bounds,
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

NO_LEAD = "That is an allowance. The leader's observed lead counts in its favour."


def upper(tail: float, df: float) -> float:
    """The upper ``tail`` point of Student's t."""
    return -float(special.stdtrit(df, tail))


@problem("24.1")
def cranes(draw: Draw) -> Posed:
    n, delta = draw.choice([12, 15, 20]), draw.choice([0.4, 0.5])
    top, sds = draw.uniform(30, 34, 1), draw.uniforms(1.5, 2.5, 4, 1)
    gaps = [0, draw.uniform(0.2, 0.6, 1), draw.uniform(0.9, 2.4, 1), draw.uniform(2.5, 4, 1)]
    means = np.round(top - np.array(draw.shuffled(gaps)), 1)
    names, tail = np.array(list("ABCD")), 1 - 0.95 ** (1 / 3)
    t, variances = upper(tail, n - 1), sds[:, None] ** 2 + sds**2
    room = t * np.sqrt(variances / n) + means[:, None] - means
    np.fill_diagonal(room, np.inf)
    kept, leader = (room >= 0).all(axis=1), int(means.argmax())
    rivals = kept & (np.arange(4) != leader)
    draw.require(np.abs(room).min() > 0.05 and 1 < kept.sum() < 4)

    def bound(point: float, sign: float = 1) -> float:
        allowances = point * np.sqrt(variances[leader] / n)
        return float((allowances - sign * (means[leader] - means))[rivals].max())

    def bound_among(contenders: Container[str]) -> float:
        others = (i for i, name in enumerate(names) if name in contenders and i != leader)
        return max([0.0, *(room[i, leader] for i in others)])

    def noisiest(contenders: Container[str]) -> float:
        *_, second, first = np.sort(sds[[name in contenders for name in names]] ** 2)
        return math.sqrt(first + second)

    def size_among(contenders: Container[str]) -> int:
        return sc.replications_for(noisiest(contenders), half_width=delta, confidence=1 - 2 * tail)

    draw.require(bound(t) > delta + 0.05)
    sd, total = noisiest(names[kept]), size_among(names[kept])
    wrong_sizes = {
        total - 1: usual.ROUNDED_DOWN,
        total - n: "That is how many more. The question asks for the number in all.",
        math.ceil((t * sd / delta) ** 2): "You kept the pilot's t point. It shrinks as n grows.",
    }
    given = dict(
        n=n,
        delta=delta,
        means=dict(zip(names.tolist(), means.tolist(), strict=True)),
        sds=dict(zip(names.tolist(), sds.tolist(), strict=True)),
    )
    return given, dict(
        contenders=Subset(
            names[kept].tolist(),
            {
                (str(names[leader]),): "That is only the leader. Who is within an allowance of it?",
                tuple(names[~kept].tolist()): "Those are the rules that are ruled out.",
            },
        ),
        bound=Number(
            bound(t),
            {
                bound(t, 0): NO_LEAD,
                bound(t, -1): "You added the lead. With larger better, check each sign.",
                bound(upper(tail / 2, n - 1)): usual.TWO_SIDED,
                bound(upper(0.05, n - 1)): "You allowed for one rival. The best faces k − 1.",
            },
            within=0.01,
        ).following(bound_among),
        replications=Whole(
            total, {size: why for size, why in wrong_sizes.items() if size != total}
        ).following(size_among),
    )


@problem("24.2")
def sorting_office(draw: Draw) -> Posed:
    n, shared = draw.integer(8, 11), draw.choice([True, False])
    nights = draw.normals(240, 14, n, 1)
    old = np.round(nights + draw.normals(0, 3, n, 1), 1)
    new = np.round((nights if shared else draw.normals(240, 14, n, 1)) + draw.normals(-8, 3, n), 1)
    order = draw.shuffled(list(range(n)))
    rows = [f"old;{r + 1};{old[r]:.1f}" for r in range(n)] + [f"old;Average;{old.mean():.1f}"]
    rows += [f"new;{r + 1};{new[r]:.1f}" for r in order] + [f"new;Average;{new.mean():.1f}"]
    text = "\n".join(["Sorting office", "", "Layout;Run;Minutes", *rows]).replace(".", ",")

    def ends(interval: sc.Interval) -> tuple[float, float]:
        return interval.low, interval.high

    method = sc.paired_ci if shared else sc.welch_ci
    right = method(old, new)
    slips = {
        ends(sc.welch_ci(old, new) if shared else sc.paired_ci(old, new)): (
            usual.PAIRING_IGNORED if shared else usual.FALSE_PAIRING
        ),
        ends(sc.paired_ci(old, new[order])): "You paired the rows in the order of the file. "
        "Pairs, if there are any, are runs of the same number.",
        ends(method(np.r_[old, old.mean()], np.r_[new, new.mean()])): "You counted the rows of "
        "averages as replications.",
    }
    draw.require(all(abs(high - right.high) > 0.07 * right.half_width for _, high in slips))
    draw.require(abs(right.estimate) > 2)
    seeds = "the same seed for both layouts" if shared else "a different seed for each layout"
    return dict(seeds=f"Run r used {seeds}.", text=text), dict(
        paired=Choice(shared, {not shared: "Run numbers alone make no pairs. Look at the seeds."}),
        saving=Bounds(ends(right), slips).following(
            lambda paired: ends((sc.paired_ci if paired else sc.welch_ci)(old, new))
        ),
    )


@problem("24.3")
def paired_bound(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float]:
        k, n = draw.integer(3, 6), draw.integer(6, 15)
        day = draw.normals(80, 10, n)
        rows = [draw.normals(draw.uniform(0, 2.5), draw.uniform(0.3, 3), n) for _ in range(k)]
        return day + np.array(rows), draw.choice([0.9, 0.95, 0.99])

    def bound(x: Floats, level: float, slip: str = "") -> float:
        (k, n), means, s2 = x.shape, x.mean(axis=1), x.var(axis=1, ddof=1)
        shares = {"one rival": 1, "two-sided": 2 * (k - 1)}.get(slip, k - 1)
        spread = s2[:, None] + s2 if slip == "unpaired" else (x[:, None] - x).var(axis=2, ddof=1)
        allowances = upper((1 - level) / shares, n - 1) * np.sqrt(spread / n)
        room = means - means[:, None] + allowances
        kept = (room >= 0).all(axis=1)
        return float((allowances if slip == "no lead" else room)[kept, means.argmin()].max())

    slips = {
        lambda x, level: bound(-x, level): usual.WRONG_GOAL,
        lambda x, level: bound(x, level, "one rival"): "You gave each rival the whole risk. Share "
        "it among the k − 1.",
        lambda x, level: bound(x, level, "two-sided"): usual.TWO_SIDED,
        lambda x, level: bound(x, level, "unpaired"): usual.PAIRING_IGNORED,
        lambda x, level: bound(x, level, "no lead"): NO_LEAD,
    }
    return {}, dict(leader_bound=Function(bound, slips, inputs=inputs, without=["compare"]))


@cache
def turned_away(machines: int, rate: float, minutes: float) -> tuple[float, float]:
    """The exact mean and variance of the customers lost in ten hours, from an empty start.

    The number of busy machines is a Markov chain. The blocks of one matrix exponential give
    the factorial moments of the arrivals that find it full.
    """
    size = machines + 1
    moves = np.diag(np.full(machines, rate), 1) + np.diag(np.arange(1, size) * 60 / minutes, -1)
    moves -= np.diag(moves.sum(axis=1))
    losses = np.diag([0] * machines + [rate])
    blocks = np.kron(np.eye(3), moves) + np.kron(np.eye(3, k=1), losses)
    _, mean, pairs = linalg.expm(10 * blocks)[0].reshape(3, size).sum(axis=1)
    return float(mean), float(2 * pairs + mean - mean**2)


@problem("24.4")
def launderette(draw: Draw) -> Posed:
    machines, minutes = draw.integer(3, 5), draw.choice([45, 50, 55, 60])
    rate = machines + draw.choice([-0.5, 0.0, 0.5, 1.0])
    truth, variance = turned_away(machines, rate, minutes)
    slips = {
        turned_away(machines + 1, rate, minutes)[0]: "You let one customer too many in. Check "
        "the test for a full shop.",
        10 * rate - truth: "That is the number served. Count those who leave.",
    }
    se = math.sqrt(variance / 500)
    draw.require(all(abs(slip - truth) > 8 * se for slip in slips))
    return dict(machines=machines, rate=rate, minutes=minutes), dict(
        lost=Estimate(truth, slips, se=se)
    )


@problem("24.5")
def memo(draw: Draw) -> Posed:
    saving, half = draw.integer(40, 60), draw.integer(12, 15)
    given = dict(
        delta=10,
        saving=[saving - half, saving + half],
        shortfall=draw.integer(4, 8),
    )
    return given, dict(
        memo=Written(
            "One point: it recommends the station site with the interval for its saving, and says "
            "that the market site may be quicker but not by enough to matter, calling neither the "
            "best nor the two equal. One point: it is free of jargon, and says that the confidence "
            "covers the simulation's randomness and not errors in the model, such as old traffic."
        )
    )
