"""Problems on screening and sequential selection."""

import math

import numpy as np
from scipy import special
from scipy.spatial.distance import squareform

import simcmp as sc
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
from simcmp.selection.screening import smallest_variance_pcs


@problem("19.1")
def gritters(draw: Draw) -> Posed:
    k, n, s = draw.integer(5, 7), draw.choice([6, 10]), draw.uniform(5, 8, 1)
    means = dict(zip("ABCDEFG", draw.normals(150, 7, k, 1), strict=False))
    se, df = s * math.sqrt(2 / n), k * (n - 1)
    w, low, high = sc.dunnett_d(k, df, sides=1) * se, min(means.values()), max(means.values())
    kept = tuple(name for name, mean in means.items() if mean - low <= w)
    longest = tuple(name for name, mean in means.items() if high - mean <= w)
    draw.require(1 < len(kept) < k and all(abs(m - low - w) > 0.3 for m in means.values()))
    return dict(n=n, pooled_sd=s, means=means), dict(
        allowance=Number(
            w,
            {
                sc.dunnett_d(k, df) * se: usual.TWO_SIDED,
                w / math.sqrt(2): "A difference has the errors of two means in it.",
                w * math.sqrt(n): usual.NO_ROOT_N,
                -special.stdtrit(df, 0.05) * se: "That allows for one rival. The best has k − 1.",
            },
        ),
        kept=Subset(kept, {longest: usual.WRONG_GOAL}).following(
            lambda allowance: [name for name, mean in means.items() if mean <= low + allowance]
        ),
    )


@problem("19.2")
def wind_farm(draw: Draw) -> Posed:
    k, n0, delta = draw.integer(3, 4), draw.choice([10, 15, 20]), draw.choice([0.4, 0.5, 0.6])
    pairs = [f"{a}-{b}" for i, a in enumerate("ABCD"[:k]) for b in "ABCD"[i + 1 : k]]
    variances = draw.uniforms(2, 5, len(pairs), 1)
    between = squareform(variances)
    covariances = between[0, 1:] + between[1:, :1] - between[1:, 1:]
    draw.require(np.linalg.eigvalsh(covariances).min() > 0.01)  # or no data could give them

    def size(tail: float, variance: float = variances.max(), digits: int = 12) -> int:
        return math.ceil(round(-special.stdtrit(n0 - 1, tail), digits) ** 2 * variance / delta**2)

    tail = 0.05 / (k - 1)
    n = size(tail)
    draw.require(n > n0 and size(tail, digits=3) == n and variances.max() > 1.1 * variances.mean())
    slips = {
        n - 1: usual.ROUNDED_DOWN,
        size(tail / 2): usual.TWO_SIDED,
        size(0.05): "That allows for one rival. The best has k − 1.",
        size(tail, variances.mean()): "You averaged the variances. Plan for the worst pair.",
        n - n0: "That is the second stage alone. Count the first stage too.",
        k * n: usual.TOTAL_FOR_EACH,
    }
    given = dict(k=k, n0=n0, delta=delta, variances=dict(zip(pairs, variances, strict=True)))
    return given, dict(size=Whole(n, slips))


@problem("19.3")
def airport(draw: Draw) -> Posed:
    runs, numbers, method, reason = draw.choice(
        [
            ("no more are possible", "independent", "a", "i"),
            ("no more are possible", "common", "b", "i"),
            ("one more batch, of any size", "independent", "c", "ii"),
            ("one more batch, of any size", "common", "d", "ii"),
            ("as many as needed, a few at a time", "independent", "e", "iii"),
            ("as many as needed, a few at a time", "common", "e", "iii"),
        ]
    )
    sds = draw.uniforms(2, 3, 2, 1) if numbers == "common" else draw.uniforms(1, 9, 2, 1)
    draw.require(numbers == "common" or sds.max() > 3 * sds.min())
    why = "Check what further runs are possible, and whether the designs share random numbers."
    given = dict(k=draw.integer(25, 60), further_runs=runs, numbers=numbers, sd_range=np.sort(sds))
    return given, dict(
        method=Choice(
            method,
            dict.fromkeys("abcde", why)
            | {"f": "That needs independent systems with a common variance. Do you have both?"},
        ),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii"], "That does not fit the runs that you can make.")
            | {"iv": "Spending least is no merit in a procedure whose assumptions fail."},
        ),
    )


def paulson_sizes(x: Floats, a: float, lam: float) -> list[int]:
    """Each system's sample size under Paulson's rule."""
    means = x.cumsum(axis=1) / np.arange(1, x.shape[1] + 1)
    alive, sizes = np.ones(len(x), dtype=bool), np.zeros(len(x), dtype=int)
    for r, now in enumerate(means.T, 1):
        sizes[alive] = r
        alive &= now[alive].max() - now <= max(0, a / r - lam)
        if alive.sum() == 1:
            break
    return sizes.tolist()


@problem("19.4")
def elimination(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, float, float]:
        means = draw.normals(20, 0.6, draw.integer(3, 5))
        x = np.array([draw.normals(mean, 1.5, 30, 6) for mean in means])
        return x, draw.uniform(8, 12, 3), draw.choice([0.45, 0.5, 0.55])

    slips = {
        lambda x, a, lam: paulson_sizes(x, a, 0): "You left λ out of the allowance.",
        lambda x, a, lam: paulson_sizes(x, a, -lam): "λ is subtracted, not added.",
        lambda x, a, lam: paulson_sizes(-x, a, lam): usual.WRONG_GOAL,
        lambda x, a, lam: [max(paulson_sizes(x, a, lam))] * len(x): "You kept counting for systems "
        "that had been dropped. They are observed no more.",
        lambda x, a, lam: [n - 1 for n in paulson_sizes(x, a, lam)]: "Each size is one too small. "
        "Rounds count from 1, and a system is observed in the round that drops it.",
    }
    return {}, dict(
        sample_sizes=Function(paulson_sizes, slips, inputs=inputs, without=("paulson",))
    )


@problem("19.5")
def printers(draw: Draw) -> Posed:
    k, n, ratio = draw.integer(3, 6), draw.integer(8, 16), draw.choice([1.2, 1.3, 1.4])
    best = draw.choice([20, 30, 40])
    truth = smallest_variance_pcs(k, n, ratio**2)
    slips = {
        smallest_variance_pcs(k, n, ratio): usual.VARIANCE_FOR_SD,
        smallest_variance_pcs(2, n, ratio**2): "The steadiest must beat every rival, not one.",
    }
    return dict(k=k, n=n, best_sd=best, other_sd=round(best * ratio)), dict(
        achieved=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000))
    )


@problem("19.6")
def shortlist(draw: Draw) -> Posed:
    return dict(k=draw.integer(30, 50), kept=draw.integer(5, 9)), dict(
        reply=Written(
            "One point: the promise is only that the best is on the list; a survivor may be poor "
            "but noisy, so the survivors are not shown to be equal or good. One point: screening "
            "repeatedly at the same level gives the best many chances to be dropped, so a "
            "sequential procedure, or a selection stage with its own share of the error, is needed."
        )
    )
