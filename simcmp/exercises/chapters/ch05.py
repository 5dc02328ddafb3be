"""Problems on intervals from simulation output."""

import functools
import math
from collections.abc import Callable

import numpy as np
from scipy import integrate
from scipy.special import ndtr, ndtri, stdtrit

import simcmp as sc
from simcmp.checks import Floats, Ints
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


@problem("5.1")
def bottling(draw: Draw) -> Posed:
    rhos = [draw.uniform(0.6, 0.72), draw.uniform(0.3, 0.42), draw.uniform(0.08, 0.16)]
    # Autocorrelations belong to some real process only if their spectrum is nowhere negative.
    spectrum = 1 + 2 * np.cos(np.outer(np.linspace(0, math.pi, 61), [1, 2, 3])) @ rhos
    draw.require(spectrum.min() > 0.01)
    n = 100 * draw.integer(20, 60)
    f, z = 1 + 2 * sum(r * (1 - lag / n) for lag, r in enumerate(rhos, 1)), ndtri(0.975)
    return dict(n=n, autocorrelations=rhos), dict(
        f=Number(
            f,
            {
                1 + sum(rhos): "Each covariance enters the variance of a sum twice.",
                1 + 2 * rhos[0]: "Every lag contributes, and not only the first.",
                2 * sum(rhos): "You left out the variances themselves.",
            },
        ),
        worth=Number(
            n / f,
            {
                n * f: "Positive correlation makes the data worth less, not more.",
                n / math.sqrt(f): usual.VARIANCE_FOR_SD,
            },
            within=0.008 * n / f,  # Three figures of a number over 1,000 are good to only 0.5%.
        ).following(lambda f: n / f),
        coverage=Number(
            2 * ndtr(z / math.sqrt(f)) - 1,
            {
                2 * ndtr(z / f) - 1: usual.VARIANCE_FOR_SD,
                ndtr(z / math.sqrt(f)): "You counted one tail. The interval can miss either way.",
            },
            within=0.005,
        ).following(lambda f: 2 * ndtr(z / math.sqrt(f)) - 1),
    )


DESIGNS = {
    "c": "Every one of the sixteen evenings had a seed of its own.",
    "d": "Evening j of both plans used seed j, and so had the same orders at the same times.",
}


@problem("5.2")
def kitchen(draw: Draw) -> Posed:
    method = draw.choice(list(DESIGNS))
    busy = draw.normals(0, 3, 8, 1)
    levels = busy, busy if method == "d" else draw.normals(0, 3, 8, 1)
    x, y = (
        np.array([draw.normals(mean + b + draw.uniform(-1.5, 1.5), 0.8, 4, 1) for b in level])
        for mean, level in zip((24, 22), levels, strict=True)
    )
    samples = [(x.ravel(), y.ravel()), (x.mean(axis=1), y.mean(axis=1))]
    found = [function(*pair) for pair in samples for function in (sc.welch_ci, sc.paired_ci)]
    ends = {letter: (i.low, i.high) for letter, i in zip("abcd", found, strict=True)}
    raw = "You treated the hours of one evening as independent. Take one number from each evening."
    methods = {"a": raw, "b": raw, "c": usual.PAIRING_IGNORED, "d": usual.FALSE_PAIRING}
    slips = {ends[letter]: why for letter, why in methods.items() if letter != method}
    require_distinct(draw, ends[method], slips)
    reasons = dict.fromkeys(["i", "ii"], "Read again how the seeds were assigned.")
    reasons["iii"] = "More numbers help only if they are independent."
    return dict(design=DESIGNS[method], one_oven=x, two_ovens=y), dict(
        method=Choice(method, methods),
        reason=Choice("i" if method == "c" else "ii", reasons),
        interval=Bounds(ends[method], slips).following(lambda method: ends[method]),
    )


def _kept(run: Ints, wait: Floats, warm_up: int) -> list[Floats]:
    return [wait[run == r][warm_up:] for r in np.unique(run)]


def log_ci(run: Ints, wait: Floats, warm_up: int, df: float | None = None) -> Ends:
    """The 95% interval on each run's mean after its warm-up. ``df`` makes a usual slip."""
    means = np.array([waits.mean() for waits in _kept(run, wait, warm_up)])
    se = means.std(ddof=1) / math.sqrt(means.size)
    return t_ends(means.mean(), se, df or means.size - 1, 0.95)


@problem("5.3")
def event_log(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Ints, Floats, int]:
        sizes = [draw.integer(7, 12) for _ in range(draw.integer(3, 6))]
        run = np.repeat(np.arange(1, len(sizes) + 1), sizes)
        return run, draw.exponentials(5, run.size), draw.integer(1, 4)

    def raw(run: Ints, wait: Floats, warm_up: int) -> Ends:
        found = sc.mean_ci(np.concatenate(_kept(run, wait, warm_up)))
        return found.low, found.high

    slips: dict[Callable[..., Ends], str] = {
        raw: "You treated every wait as an observation. Take one number from each replication.",
        lambda run, wait, warm_up: log_ci(run, wait, 0): "You kept the warm-up.",
        lambda run, wait, warm_up: log_ci(run[warm_up:], wait[warm_up:], 0): "You dropped a "
        "warm-up from the first replication only. Every one starts empty.",
        functools.partial(log_ci, df=math.inf): usual.Z_FOR_T,
    }
    return {}, dict(log_ci=Function(log_ci, slips, inputs=inputs))


@functools.cache
def batch_coverage(phi: float, n: int, batches: int) -> float:
    """The exact coverage of a 95% batch-means interval on a stationary normal autoregression.

    It covers when b × mean² − t² S² ≤ 0. That is a weighted sum of chi-square variables, whose
    distribution comes from inverting its characteristic function.
    """
    size, steps = n // batches, np.arange(n)
    correlations = phi ** abs(steps[:, None] - steps)
    root = np.linalg.cholesky(correlations.reshape(batches, size, batches, size).mean(axis=(1, 3)))
    averaging = np.full((batches, batches), 1 / batches)
    spread = (np.eye(batches) - averaging) / (batches - 1)
    weights = np.linalg.eigvalsh(
        root.T @ (averaging - stdtrit(batches - 1, 0.975) ** 2 * spread) @ root
    )

    def integrand(u: float) -> float:
        return float(np.exp(-np.log(1 - 2j * u * weights).sum() / 2).imag / u)

    return float(0.5 - integrate.quad(integrand, 0, np.inf, limit=200)[0] / math.pi)


@problem("5.4")
def cold_store(draw: Draw) -> Posed:
    phi, n = draw.choice([0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9]), draw.choice([100, 150, 200])
    raw, batched = batch_coverage(phi, n, n), batch_coverage(phi, n, 5)
    independent = "That is the coverage for independent readings. Each must follow from the last."
    strided = "Each batch must be consecutive readings. Check the shape of your array."
    return dict(phi=phi, n=n), dict(
        raw_coverage=fraction(raw, {0.95: independent, 1 - raw: "That is how often it misses."}),
        batch_coverage=fraction(batched, {raw: strided}),
    )


@problem("5.5")
def port(draw: Draw) -> Posed:
    given = dict(replications=100 * draw.integer(5, 20), mean=draw.uniform(2, 4, 1), half_width=0.1)
    return given, dict(
        reply=Written(
            "One point: the interval is valid for the first two days from empty, but the port "
            "never empties, so it is biased low for the long run, and more runs only narrow it "
            "around the wrong value. One point: longer runs with a warm-up discarded, or one long "
            "run with a warm-up and a few long batches."
        )
    )
