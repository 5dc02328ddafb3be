"""Problems on control variates."""

import math

import numpy as np
from scipy import stats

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
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_normal import NODES, WEIGHTS

SHORTCUT = (
    "You treated the corrected outputs as an ordinary sample. The coefficients were estimated from "
    "the same data, so use the regression's standard error and degrees of freedom."
)


@problem("8.1")
def buses(draw: Draw) -> Posed:
    n, known = draw.integer(6, 7), draw.integer(14, 24) * 5
    y = draw.normals(known, 12, n, 0)
    x = np.round(48 + draw.uniform(0.2, 0.4) * (y - known) + draw.normals(0, 1.2, n, 1), 1)
    error = y.mean() - known
    draw.require(abs(error) > 5 and y.std() > 6)
    result = sc.control_variate_ci(x, y, known)
    (beta,), c, se = result.beta, result.estimate, result.standard_error
    draw.require(0.8 < result.correlation < 0.99 and beta > 0.15)

    def around(half: float) -> tuple[float, float]:
        return c - half, c + half

    t, t_plain = stats.t.isf(0.025, [n - 2, n - 1])

    def from_line(beta: float, estimate: float) -> tuple[float, float]:
        half = t * np.std(x - beta * y, ddof=2) * math.sqrt((1 + error**2 / y.var()) / n)
        return estimate - half, estimate + half

    beta_slips = {
        result.correlation**2 / beta: "That is the slope of the control on the output. Divide "
        "the covariance by the variance of the control.",
        result.correlation: "That is the correlation. β also carries the units.",
        beta * n / (n - 1): "Your covariance divides by n - 1 and your variance by n.",
    }
    estimate_slips = {
        x.mean(): "That is the plain mean, with no correction.",
        x.mean() + beta * error: "You added the correction. It is subtracted.",
    }
    interval_slips = {
        around(t_plain * stats.sem(x - beta * y)): SHORTCUT,
        around(t * np.std(x - beta * y, ddof=2) / math.sqrt(n)): "Your standard error leaves out "
        "the term for the error in the slope.",
        around(t_plain * se): usual.WRONG_DF,
        around(1.96 * se): usual.Z_FOR_T,
    }
    return dict(minutes=x, passengers=y.astype(int), mean_passengers=known), dict(
        beta=Number(beta, beta_slips),
        estimate=Number(c, estimate_slips, within=0.06).following(
            lambda beta: x.mean() - beta * error
        ),
        interval=Bounds(around(result.half_width), interval_slips).following(from_line),
    )


@problem("8.2")
def reservoir(draw: Draw) -> Posed:
    n, sign = draw.integer(8, 12), draw.choice([-1, 1])
    best, second, weak, unknown = draw.shuffled("ABCD")
    rho = {
        best: sign * draw.uniform(0.72, 0.86),
        second: -sign * draw.uniform(0.5, 0.65),
        weak: draw.uniform(0.1, 0.3),
        unknown: draw.uniform(0.92, 0.97),
    }
    left, loss = 1 - rho[best] ** 2, (n - 2) / (n - 3)
    weaker = "Another usable control removes more variance. The sign of ρ does not matter."
    choices = {second: weaker, weak: weaker, unknown: "A control's mean must be known exactly."}
    slips = {
        left: "That is what a known β would leave. Allow for estimating it.",
        loss * (1 - abs(rho[best])): "The correlation must be squared.",
        left / loss: "The loss factor is upside down. Estimating β adds variance.",
    }
    given = dict(
        n=n, correlation=dict(sorted(rho.items())), mean_known=sorted([best, second, weak])
    )
    return given, dict(
        control=Choice(best, choices),
        share_left=Number(left * loss, slips).following(
            lambda control: (1 - rho[control] ** 2) * loss
        ),
    )


@problem("8.3")
def several(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, Floats]:
        n, q = draw.integer(8, 12), draw.integer(1, 3)
        means = draw.uniforms(2, 9, q, 1)
        controls = means + draw.normals(0, 1, n * q).reshape(n, q)
        return controls @ draw.uniforms(1, 3, q) + draw.normals(5, 1, n), controls, means

    def right(x: Floats, controls: Floats, means: Floats) -> tuple[float, float]:
        result = sc.control_variate_ci(x, controls, means)
        return result.estimate, result.standard_error

    def shortcut(x: Floats, controls: Floats, means: Floats) -> tuple[float, float]:
        result = sc.control_variate_ci(x, controls, means)
        return result.estimate, float(stats.sem(x - controls @ result.beta))

    def wrong_df(x: Floats, controls: Floats, means: Floats) -> tuple[float, float]:
        estimate, se = right(x, controls, means)
        return estimate, se * math.sqrt((x.size - means.size - 1) / (x.size - 1))

    slips = {
        shortcut: SHORTCUT,
        wrong_df: usual.WRONG_DF,
        lambda x, y, means: right(x, y, 0 * means): "Subtract each control's known mean first.",
        lambda x, y, means: right(x, y, y.mean(axis=0)): "You centred the controls on their "
        "sample means, which cancels the correction. Use the known means.",
    }
    return {}, dict(
        controlled=Function(right, slips, inputs=inputs, without=["control_variate_ci"])
    )


@problem("8.4")
def milk(draw: Draw) -> Posed:
    start, growth = draw.integer(4, 12) * 50, draw.uniform(0.25, 0.4)
    sd = draw.uniform(1.5, 2.2, 1)
    count = start * np.exp(growth * sd * NODES)
    spread = count - WEIGHTS @ count
    slope = WEIGHTS @ (spread * NODES)
    residual, variance = spread - slope * NODES, WEIGHTS @ spread**2
    left = WEIGHTS @ residual**2 / variance

    def se(influence: Floats) -> float:
        return math.sqrt(WEIGHTS @ influence**2 / 200_000)

    tangent = "That is the curve's slope at 4 degrees. β is the slope of the least-squares line."
    left_slips = {
        1 - left: "That is the share that the control removes.",
        1 - math.sqrt(1 - left): "The correlation must be squared.",
    }
    return dict(start=start, growth=growth, sd=sd), dict(
        best_beta=Estimate(slope / sd, {start * growth: tangent}, se=se(residual * NODES) / sd),
        share=Estimate(
            left, left_slips, se=se(residual**2 - left * spread**2) / variance
        ).following(lambda best_beta: left + (best_beta * sd - slope) ** 2 / variance),
    )


@problem("8.5")
def borrowed_mean(draw: Draw) -> Posed:
    return dict(old_runs=draw.integer(8, 15), new_runs=draw.choice([2000, 5000, 10_000])), dict(
        reply=Written(
            "One point: the control's mean is only an estimate, and its error times β passes into "
            "the result, does not shrink with the new runs, and is left out of the interval. One "
            "point: a sound remedy, such as a control with an exactly known mean, far more runs of "
            "the old model, or the plain interval."
        )
    )
