"""Problems on antithetic variates."""

import math
from collections.abc import Callable

import numpy as np
from scipy import stats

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

Model = Callable[[Floats], float]
ALL_OUTPUTS = "You treated all the outputs as independent. The observations are the pair averages."


@problem("7.1")
def bearings(draw: Draw) -> Posed:
    n, scale = draw.integer(4, 5), draw.integer(20, 60)
    u = draw.uniforms(0.02, 0.98, n)
    x, mirrored = scale * np.sqrt(-np.log(1 - u)), scale * np.sqrt(-np.log(u))
    averages = (x + mirrored) / 2
    mean, se = averages.mean(), averages.std(ddof=1) / math.sqrt(n)
    draw.require(abs(x.mean() / mean - 1) > 0.05 and se > 0.02 * scale)

    def around(half: float) -> tuple[float, float]:
        return mean - half, mean + half

    t, t_all = stats.t.isf(0.05, [n - 1, 2 * n - 1])
    halves = dict.fromkeys([x.mean(), mirrored.mean()], "That uses only one half of each pair.")
    slips = {
        around(t_all * np.std([x, mirrored], ddof=1) / math.sqrt(2 * n)): ALL_OUTPUTS,
        around(t_all * se): "The degrees of freedom come from the number of pairs.",
        around(1.645 * se): usual.Z_FOR_T,
        around(stats.t.isf(0.1, n - 1) * se): usual.ONE_SIDED,
        around(stats.t.isf(0.025, n - 1) * se): "That is a 95% interval.",
    }
    return dict(scale=scale, u=u), dict(
        estimate=Number(mean, halves),
        interval=Bounds(around(t * se), slips).following(
            lambda estimate: (estimate - t * se, estimate + t * se)
        ),
    )


@problem("7.2")
def kiln(draw: Draw) -> Posed:
    c = draw.integer(3, 9)
    output, effect, reason = draw.choice(
        [
            (f"the fuel used, 500 + {c}Z", "a", "iii"),
            (f"the shrinkage, 12 - 0.{c}Z", "a", "iii"),
            (f"the wear on the lining, exp(0.0{c}Z)", "b", "i"),
            (f"the firing time, 600 / (4{c} + Z)", "b", "i"),
            (f"1 if the glaze runs, which it does when Z > 2.{c}, and otherwise 0", "c", "iv"),
            (f"the colour error, {c}|Z|", "d", "ii"),
            (f"1 if the batch is sound, which it is when |Z| < 1.{c}, and otherwise 0", "d", "ii"),
        ]
    )
    hint = "Work out the average of the outputs at Z and at -Z. How much does it vary with Z?"
    return dict(output=output), dict(
        effect=Choice(effect, dict.fromkeys("abcd", hint)),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii", "iii", "iv"], "Sketch your output for Z from -3 to 3."),
        ),
    )


def _pairs(model: Model, u: Floats) -> Floats:
    return np.array([[model(row), model(1 - row)] for row in u])


def _summary(values: Floats, ddof: int = 1) -> tuple[float, float]:
    return float(values.mean()), float(values.std(ddof=ddof)) / math.sqrt(values.size)


@problem("7.3")
def estimator(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Model, Floats]:
        n, m = draw.integer(4, 9), draw.integer(2, 4)
        weights = draw.uniforms(1, 5, m)

        def model(row: Floats) -> float:
            return float(np.max(-weights * np.log(1 - np.asarray(row))))

        return model, draw.uniforms(0.01, 0.99, n * m).reshape(n, m)

    def right(model: Model, u: Floats) -> tuple[float, float]:
        return _summary(_pairs(model, u).mean(axis=1))

    slips = {
        lambda model, u: _summary(_pairs(model, u)): ALL_OUTPUTS,
        lambda model, u: _summary(_pairs(model, u).mean(axis=1), 0): usual.DIVIDED_BY_N,
        lambda model, u: _summary(_pairs(model, u)[:, 0]): "You left out the mirrored runs.",
        lambda model, u: (right(model, u)[0], right(model, u)[1] / math.sqrt(2)): "You divided by "
        "the root of the number of runs. There is one observation for each pair.",
    }
    barred = ["antithetic_ci", "antithetic_pairs"]
    return {}, dict(antithetic=Function(right, slips, inputs=inputs, without=barred))


@problem("7.4")
def turnaround(draw: Draw) -> Posed:
    crews, shortest, spread = draw.integer(2, 6), draw.integer(12, 25), draw.integer(10, 24)
    sd = spread * math.sqrt(crews / (crews + 2)) / (crews + 1)
    middle = "That is the mean time of one crew. The aircraft waits for the slowest."
    rho_slips = {
        -1.0: "You mirrored the output, or averaged the crews. Mirror each crew's uniform, and "
        "take the slowest crew afresh.",
        0.0: "Your second runs use fresh numbers. They must use 1 - U for the same U.",
        1.0: "Your second runs repeat the first. They must use 1 - U.",
    }
    # The largest and smallest of m uniforms have correlation 1/m.
    return dict(crews=crews, shortest=shortest, longest=shortest + spread), dict(
        mean_time=Estimate(
            shortest + spread * crews / (crews + 1),
            {shortest + spread / 2: middle},
            se=sd / math.sqrt(20_000),
        ),
        rho=Estimate(-1 / crews, rho_slips, se=1 / math.sqrt(20_000)),
    )


@problem("7.5")
def report(draw: Draw) -> Posed:
    single = draw.integer(30, 90) * 2
    return dict(single=single, paired=round(single * draw.uniform(0.56, 0.7))), dict(
        reply=Written(
            "One point: a pair costs two runs, so its variance must be set against half of a "
            "single run's. One point: it is larger than that, so the correlation is positive, "
            "mirroring has hurt, and the team should go back to independent runs."
        )
    )
