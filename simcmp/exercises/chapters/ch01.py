"""Problems on why one run decides nothing."""

import math

import numpy as np
from scipy import stats
from scipy.special import ndtr, ndtri

from simcmp.checks import Floats
from simcmp.exercises import (
    Choice,
    Draw,
    Function,
    Number,
    Posed,
    Whole,
    Written,
    problem,
)
from simcmp.exercises import mistakes as usual
from simcmp.exercises.chapters.shared_intervals import fraction


@problem("1.1")
def turbines(draw: Draw) -> Posed:
    lead, n = draw.uniform(2, 4, 1), draw.integer(3, 6)
    sd_boat, sd_helicopter = draw.uniform(7, 10, 1), draw.uniform(4, 6, 1)
    variance = sd_boat**2 + sd_helicopter**2
    sd = math.sqrt(variance / n)
    size = variance * (ndtri(0.95) / lead) ** 2
    needed = math.ceil(size)
    draw.require(math.ceil(variance * (1.645 / lead) ** 2) == needed)
    added = "You added standard deviations. It is variances that add."
    return dict(lead=lead, sd_boat=sd_boat, sd_helicopter=sd_helicopter, n=n), dict(
        sd_difference=Number(
            sd,
            {
                (sd_boat + sd_helicopter) / math.sqrt(n): added,
                math.sqrt((sd_boat**2 - sd_helicopter**2) / n): "You subtracted the variances. "
                "Noise in either average disturbs the difference.",
                math.sqrt(variance): usual.NO_ROOT_N,
                sd**2: usual.VARIANCE_FOR_SD,
            },
        ),
        p_wrong=Number(
            ndtr(-lead / sd),
            {
                ndtr(lead / sd): "That is the chance of picking the better plan.",
                ndtr(-lead / math.sqrt(variance)): usual.NO_ROOT_N,
                2 * ndtr(-lead / sd): "You counted both tails. Only one favours the wrong plan.",
            },
            within=0.003,
        ).following(lambda sd_difference: ndtr(-lead / sd_difference)),
        needed=Whole(
            needed,
            {
                needed - 1: usual.ROUNDED_DOWN,
                math.ceil(variance * (ndtri(0.975) / lead) ** 2): usual.TWO_SIDED,
                2 * needed: usual.TOTAL_FOR_EACH,
            },
            also={math.ceil(variance * (z / lead) ** 2) for z in (1.645, 1.65)},
        ).following(lambda sd_difference: math.ceil(n * (1.645 * sd_difference / lead) ** 2)),
    )


REQUESTS = {
    "mean": "We pay for every van-hour. What should we budget for a year of rounds?",
    "variance": "Never mind how long a round is. How consistent is it from day to day?",
    "quantile": "How long must a shift be, for the round to fit into it on 19 days in 20?",
    "probability": "The samples spoil if a round takes over five hours. How often will it?",
}
FEATURES = {
    "mean": "A mean answers questions about a total over many days. Is this one?",
    "variance": "A variance measures spread, and says nothing of the level. Is that the request?",
    "quantile": "A quantile starts from a fraction of days and gives a time. Does the request?",
    "probability": "A probability starts from a time and gives a fraction. Does the request?",
}


@problem("1.2")
def couriers(draw: Draw) -> Posed:
    feature = draw.choice(list(REQUESTS))
    days, stops = draw.integer(30, 60), draw.integer(12, 25)
    return dict(request=REQUESTS[feature], days=days, stops=stops), dict(
        feature=Choice(feature, FEATURES),
        observations=Whole(
            days,
            {
                days * stops: "You counted every stop. A delay at one stop carries on to the "
                "next, and the request is about whole rounds.",
                stops: "That is the number of stops within one replication.",
            },
        ),
    )


def upsets(better: Floats, worse: Floats, n: int) -> float:
    """The fraction of studies of ``n`` runs in which the worse design has the lower mean."""
    return float(np.mean((worse - better).reshape(-1, n).mean(axis=1) < 0))


@problem("1.3")
def replay(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[Floats, Floats, int]:
        n, studies = draw.integer(2, 5), draw.integer(8, 15)
        return draw.normals(20, 4, n * studies, 6), draw.normals(21, 4, n * studies, 6), n

    def strided(better: Floats, worse: Floats, n: int) -> float:
        return float(np.mean((worse - better).reshape(n, -1).mean(axis=0) < 0))

    slips = {
        lambda better, worse, n: upsets(worse, better, n): usual.WRONG_GOAL,
        lambda better, worse, n: upsets(better, worse, 1): "You compared single runs. Each study "
        "compares two averages of n.",
        strided: "Each study should be n consecutive runs. Check the shape of your array.",
    }
    return {}, dict(upsets=Function(upsets, slips, inputs=inputs))


@problem("1.4")
def pumps(draw: Draw) -> Posed:
    cheap, n = 10 * draw.integer(30, 50), draw.integer(3, 8)
    sturdy = cheap + 10 * draw.integer(10, 20)

    def wrong(n: int) -> float:
        # The ratio of two averages of n unit exponentials has the F(2n, 2n) distribution.
        return float(stats.f.sf(sturdy / cheap, 2 * n, 2 * n))

    slips = {
        wrong(1): "You compared single pumps. Each study compares two averages of n.",
        1 - wrong(n): "That is how often the sturdy pump wins. Or you gave NumPy a rate, where "
        "it expects the mean.",
    }
    given = dict(mean_sturdy=sturdy, mean_cheap=cheap, n=n)
    return given, dict(misled=fraction(wrong(n), slips))


@problem("1.5")
def junction(draw: Draw) -> Posed:
    lights = draw.uniform(44, 58, 1)
    given = dict(lights=lights, roundabout=round(lights - draw.uniform(3, 7), 1))
    return given | dict(vehicles=100 * draw.integer(30, 60)), dict(
        reply=Written(
            "One point: one run of each says nothing of run-to-run variation, and the vehicles "
            "within a run are correlated, so their number does not supply it. One point: asks for "
            "several replications of each with different random numbers, one average from each, "
            "and the gap judged against their spread."
        )
    )
