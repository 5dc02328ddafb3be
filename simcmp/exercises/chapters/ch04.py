"""Problems on the paired interval."""

import math

import numpy as np
from scipy import stats
from scipy.special import stdtrit

import simcmp as sc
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


@problem("4.1")
def orchard(draw: Draw) -> Posed:
    n = draw.integer(5, 7)
    timer = draw.normals(420, 70, n, 0)
    sensor = timer - draw.normals(draw.integer(15, 35), 12, n, 0)
    d = timer - sensor
    mean, variance = d.mean(), d.var(ddof=1)
    draw.require(variance > 30 and mean > 5 and timer.std() > 40)
    se, unpaired = math.sqrt(variance / n), sc.welch_ci(timer, sensor)
    total = timer.var(ddof=1) + sensor.var(ddof=1)
    slips = {
        (unpaired.low, unpaired.high): usual.PAIRING_IGNORED,
        t_ends(mean, se, math.inf, 0.95): usual.Z_FOR_T,
        t_ends(mean, se, n - 1, 0.9): usual.ONE_SIDED,
        t_ends(mean, se, 2 * n - 2, 0.95): "The degrees of freedom come from the number of pairs.",
    }
    return dict(timer=timer, sensor=sensor), dict(
        variance=Number(
            variance,
            {
                total: usual.PAIRING_IGNORED,
                d.var(): usual.DIVIDED_BY_N,
                math.sqrt(variance): usual.VARIANCE_FOR_SD,
            },
        ),
        interval=Bounds(t_ends(mean, se, n - 1, 0.95), slips).following(
            lambda variance: t_ends(mean, math.sqrt(variance / n), n - 1, 0.95)
        ),
    )


DESIGNS = [
    ("Twelve typists each used both keyboards, in random order. A row is a typist.", "i"),
    (
        "Twenty-four typists were matched in twos by last year's speed, and a coin gave one of "
        "each two the new keyboard. A row is such a two.",
        "i",
    ),
    (
        "Twenty-four typists were split at random into two groups of twelve, one for each "
        "keyboard. Each column lists its group from slowest to fastest in the trial.",
        "ii",
    ),
    (
        "Twenty-four typists were split at random into two groups of twelve, one for each "
        "keyboard. Each column lists its group by surname.",
        "ii",
    ),
]


@problem("4.2")
def keyboards(draw: Draw) -> Posed:
    design, reason = draw.choice(DESIGNS)
    old, new = draw.normals(60, 9, 12, 0), draw.normals(63, 9, 12, 0)
    if reason == "i":
        new = old + draw.normals(3, 3, 12, 0)
    elif "slowest" in design:
        old, new = np.sort(old), np.sort(new)
    paired, welch = ((i.low, i.high) for i in (sc.paired_ci(new, old), sc.welch_ci(new, old)))
    if reason == "i":
        method, right, slips = "paired", paired, {welch: usual.PAIRING_IGNORED}
    else:
        method, right, slips = "welch", welch, {paired: usual.FALSE_PAIRING}
    require_distinct(draw, right, slips)
    reasons = dict.fromkeys(["i", "ii"], "Read again how the two entries of a row came together.")
    reasons["iii"] = "Equal lengths make pairing possible. They do not make it right."
    reasons["iv"] = "The design settles the analysis. Sorting can fake a correlation."
    methods = {"paired": usual.FALSE_PAIRING, "welch": usual.PAIRING_IGNORED}
    return dict(design=design, new=new, old=old), dict(
        method=Choice(method, methods),
        reason=Choice(reason, reasons),
        interval=Bounds(right, slips).following(
            lambda method: paired if method == "paired" else welch
        ),
    )


def from_summary(gap: float, sd_x: float, sd_y: float, r: float, n: int) -> Ends:
    """The paired 95% interval, from a difference of means, two spreads and a correlation."""
    return t_ends(gap, math.sqrt((sd_x**2 + sd_y**2 - 2 * r * sd_x * sd_y) / n), n - 1, 0.95)


@problem("4.3")
def old_report(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[float, float, float, float, int]:
        sds = draw.uniform(2, 9, 1), draw.uniform(2, 9, 1)
        return draw.uniform(-5, 5, 1), *sds, draw.uniform(-0.6, 0.95), draw.integer(4, 20)

    def normal(gap: float, sd_x: float, sd_y: float, r: float, n: int) -> Ends:
        se = math.sqrt((sd_x**2 + sd_y**2 - 2 * r * sd_x * sd_y) / n)
        return t_ends(gap, se, math.inf, 0.95)

    slips = {
        lambda gap, a, b, r, n: from_summary(gap, a, b, 0, n): usual.PAIRING_IGNORED,
        lambda gap, a, b, r, n: from_summary(gap, a, b, -r, n): "You added the covariance term, "
        "as for a sum. This is a difference.",
        lambda gap, a, b, r, n: from_summary(gap, a, b, r / 2, n): "The covariance enters twice.",
        lambda gap, a, b, r, n: from_summary(gap, a, b, r / (a * b), n): "You used the "
        "correlation where the covariance belongs.",
        normal: usual.Z_FOR_T,
    }
    return {}, dict(from_summary=Function(from_summary, slips, inputs=inputs))


@problem("4.4")
def tyres(draw: Draw) -> Posed:
    n, sd_van, sd_test = draw.integer(5, 9), draw.uniform(1.5, 2.5, 1), draw.uniform(0.7, 1.1, 1)
    gain = round(sd_test * math.sqrt(2 / n) * draw.uniform(2.6, 3.6), 1)

    def power(sd: float, df: int) -> float:
        return float(stats.nct.sf(stdtrit(df, 0.975), df, gain / (sd * math.sqrt(2 / n))))

    same, separate = power(sd_test, n - 1), power(math.hypot(sd_van, sd_test), 2 * n - 2)
    unshared = "In this design the two stops of a pair share one van's effect. Draw it once."
    shared = "In this design each stop has a van of its own. Draw 2n van effects."
    return dict(n=n, gain=gain, sd_van=sd_van, sd_test=sd_test), dict(
        same_vans=fraction(same, {power(math.hypot(sd_van, sd_test), n - 1): unshared}),
        separate_vans=fraction(separate, {power(sd_test, 2 * n - 2): shared}),
    )


@problem("4.5")
def picking(draw: Draw) -> Posed:
    low = draw.uniform(2, 4, 1)
    given = dict(n=draw.integer(10, 16), low=low, high=round(low + draw.uniform(2, 3), 1))
    return given, dict(
        reply=Written(
            "One point: pairing removes differences between pickers, but the headset always came "
            "second on the same list, so its effect cannot be told from practice, however many "
            "pickers there are. One point: a design that stays paired and randomises or balances "
            "the order (fresh lists alone are not enough)."
        )
    )
