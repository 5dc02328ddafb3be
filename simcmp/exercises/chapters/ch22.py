"""Problems on metamodels."""

import math
from functools import cache

import numpy as np
from scipy import special

from simcmp.checks import Floats, Ints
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


def _misfit(x: Floats | Ints, y: Floats) -> Floats:
    """The residuals from the least-squares line."""
    return y - np.polyval(np.polyfit(x, y, 1), x)


@problem("22.1")
def warehouse(draw: Draw) -> Posed:
    x = np.repeat(draw.integer(3, 6) + 2 * np.arange(4), 2)
    y = np.round(draw.integer(70, 90) - draw.uniform(2, 3.5) * x + draw.normals(0, 3, 8, 1), 1)
    slope, intercept = np.polyfit(x, y, 1)
    sxx, sse = np.sum((x - x.mean()) ** 2), np.sum(_misfit(x, y) ** 2)
    t = slope / math.sqrt(sse / 6 / sxx)
    draw.require(-15 < t < -3)
    return dict(robots=x, minutes=y), dict(
        slope=Number(
            slope,
            {
                np.polyfit(y, x, 1)[0]: "You fitted x to Y. The output is the one to predict.",
                2 * slope: "Sxx is a sum over all the runs, not over the design points.",
            },
        ),
        intercept=Number(
            intercept, {y.mean(): "That is the height at the average x, and not at x = 0."}
        ).following(lambda slope: y.mean() - slope * x.mean()),
        t=Number(
            t,
            {
                t * math.sqrt(7 / 6): "Two coefficients were fitted, so S² divides by N − 2.",
                t / math.sqrt(sxx): "You divided by S. The slope's standard error is S/√Sxx.",
            },
        ).following(
            lambda slope, intercept: (
                slope / math.sqrt(np.sum((y - intercept - slope * x) ** 2) / 6 / sxx)
            )
        ),
    )


def _rejects(df: Floats, f: float) -> bool | None:
    """Whether ``f`` is beyond the upper 5% point, or None if ``df`` has no such point."""
    point = special.fdtri(*df, 0.95)
    return bool(f > point) if np.isfinite(point) else None


@problem("22.2")
def kiln(draw: Draw) -> Posed:
    m, n = draw.integer(5, 6), draw.integer(4, 8)
    x = 20 + 5 * np.arange(m)
    curve = 40 + 1.2 * x + draw.choice([0, 0.03]) * (x - x.mean()) ** 2
    means, sds = (
        np.round(curve + draw.normals(0, 2.5 / math.sqrt(n), m), 1),
        draw.uniforms(2, 3, m, 1),
    )
    lack, pure = n * np.sum(_misfit(x, means) ** 2), (n - 1) * np.sum(sds**2)
    df = m - 2, m * (n - 1)
    f = lack / df[0] / (pure / df[1])
    p_value = special.fdtrc(*df, f)
    draw.require(f > 0.4 and not 0.02 < p_value < 0.12)
    return dict(loads=x, n=n, means=means, sds=sds), dict(
        df=Whole(
            df,
            {
                (m - 1, df[1]): "A line has two coefficients, and each costs a degree of freedom.",
                (m - 2, m * n - 2): "Pure error is measured about each point's own mean.",
                df[::-1]: "Give the lack of fit's degrees of freedom first.",
            },
        ),
        f=Number(
            f,
            {
                f / n: "Each squared misfit counts once for every replication at its point.",
                lack / pure: "Divide each sum of squares by its degrees of freedom.",
            },
        ).following(lambda df: lack / df[0] / (pure / df[1])),
        reject=Choice(
            bool(p_value < 0.05),
            dict.fromkeys([True, False], "Compare F with the upper 5% point of its distribution."),
        ).following(_rejects),
    )


@problem("22.3")
def diagnosis(draw: Draw) -> Posed:
    fault = draw.choice(["a", "b", "c", "d"])
    n, sd = draw.choice([25, 36, 49]), draw.uniform(2, 4, 1)
    sds = sd * draw.uniforms(0.9, 1.1, 5) * (np.geomspace(0.35, 2.8, 5) if fault == "b" else 1)
    noise = draw.normals(0, 1, 5) * sds / math.sqrt(n)
    bend = draw.choice([-1, 1]) * 0.5 * sd * np.array([2, -1, -2, -1, 2])
    means = _misfit(np.arange(5.0), noise * (0.2 if fault == "c" else 1) + bend * (fault == "a"))
    draw.require(fault == "a" or np.all(abs(means) < 1.5 * sds / math.sqrt(n)))
    given = dict(
        n=n,
        residual_means=means.round(2) + 0.0,
        residual_sds=sds.round(1),
        seeds="replication j has seed j at every point" if fault == "c" else "all different",
    )
    return given, dict(
        step=Choice(
            fault,
            {
                "a": "Compare each mean residual with its standard error, sd/√n. Is there a bend?",
                "b": "Sample standard deviations always differ a little. Is there a fan?",
                "c": "Look again at how the seeds were assigned.",
                "d": "One assumption fails. Check the means, the spreads and the seeds in turn.",
            },
        )
    )


@cache
def level_coverage(m: int, n: int, rho: float) -> float:
    """The coverage of the usual 95% interval for the level, under a common correlation."""
    # The residual sum of squares has n − 1 degrees of freedom between the replications'
    # averages, and the rest within replications. Neither part depends on the grand mean.
    between, df = 1 + (m - 1) * rho, m * n - 2
    tails = np.arange(0.5, 200) / 200
    squares = np.add.outer(
        between * special.chdtri(n - 1, tails), (1 - rho) * special.chdtri(df - n + 1, tails)
    )
    reach = special.stdtrit(df, 0.975) * np.sqrt(squares / df / between)
    return float(2 * special.ndtr(reach).mean() - 1)


@problem("22.4")
def reservoir(draw: Draw) -> Posed:
    m, n, rho = draw.integer(4, 7), draw.choice([5, 8, 10]), draw.choice([0.5, 0.6, 0.7, 0.8, 0.9])
    truth, factor = level_coverage(m, n, rho), 1 + (m - 1) * rho
    return dict(m=m, n=n, rho=rho), dict(
        factor=Number(
            factor,
            {
                1 - rho: "That is the factor for the slope, whose weights sum to zero.",
                1 + m * rho: "Each output is correlated with the m − 1 others in its replication.",
            },
        ),
        coverage=Estimate(
            truth,
            {
                0.95: "Your runs are independent. A replication shares one A among its points.",
                1 - truth: "That is how often the interval misses.",
            },
            se=math.sqrt(truth * (1 - truth) / 10_000),
        ),
    )


@problem("22.5")
def microgrid(draw: Draw) -> Posed:
    b0, b1 = draw.uniform(3, 5, 1), -draw.uniform(0.06, 0.1, 3)
    size, target = draw.choice([60, 70, 80]), draw.choice([0.02, 0.05, 0.1])
    eta = b0 + b1 * size
    draw.require(-2.2 < eta < -0.4)
    return dict(b0=b0, b1=b1, size=size, target=target), dict(
        probability=Number(
            special.expit(eta),
            {
                eta: "Those are the log odds. Turn them into a probability.",
                math.exp(eta): "Those are the odds. Turn them into a probability.",
                special.expit(-eta): "That is the probability of getting through the week.",
            },
        ),
        needed=Number(
            (special.logit(target) - b0) / b1,
            {(target - b0) / b1: "The line gives log odds, so turn the target into log odds."},
        ),
    )


def _pool(x: Floats, y: Floats, weights: Floats) -> tuple[float, float]:
    """A weighted slope and its standard error, if the weights are reciprocal variances."""
    centred = x - np.average(x, weights=weights)
    sxx = float(weights @ centred**2)
    return float(weights @ (centred * y)) / sxx, sxx**-0.5


@problem("22.6")
def pooled_reports(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, Floats, float]:
        m = draw.integer(5, 9)
        x = np.arange(m) + draw.uniforms(1, 1.9, m, 1)
        y = np.round(3 * x + draw.normals(10, 2, m), 2)
        return x, y, draw.uniforms(0.2, 2.5, m), draw.choice([0.0, 0.5, 1.5, 2.0])

    def right(x: Floats, y: Floats, se: Floats, tau: float) -> tuple[float, float]:
        return _pool(x, y, 1 / (se**2 + tau**2))

    slips = {
        lambda x, y, se, tau: right(x, y, se, 0): "Those are fixed effects. You left out τ.",
        lambda x, y, se, tau: right(x, y, se + tau, 0): "Variances add. Standard deviations don't.",
        lambda x, y, se, tau: _pool(x, y, 1 / (se + tau)): usual.VARIANCE_FOR_SD,
        lambda x, y, se, tau: _pool(x, y, se**2 + tau**2): "Your weights favour the noisy reports.",
    }
    return {}, dict(meta_slope=Function(right, slips, inputs=inputs, without=["WLS", "wls"]))


@problem("22.7")
def motorway(draw: Draw) -> Posed:
    high = draw.choice([2400, 2600, 2800])
    given = dict(
        tested=[high - 1200, high],
        forecast=high + draw.choice([900, 1200]),
        p=draw.uniform(0.3, 0.7),
    )
    return given, dict(
        reply=Written(
            "One point: the test speaks only of the range that was run (and passing it does not "
            "prove the form); a queue bends sharply upwards near capacity, so the line is likely "
            "to be too low. One point: simulate at and around the forecast, then refit and recheck."
        )
    )
