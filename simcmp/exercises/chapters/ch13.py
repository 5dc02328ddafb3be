"""Problems on Bernoulli selection."""

import math

import numpy as np
from scipy.special import comb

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

TIES_LOST = "You left out the ties. The best wins its share of them when lots are drawn."
TIES_WON = "You counted every tie as a win. When lots are drawn, the best wins only its share."


def chance(n: int, p: Floats, shares: tuple[float, float] = (1 / 2, 1 / 3)) -> float:
    """P(CS) for three systems, if the best gets these shares of two-way and three-way ties."""
    y, ordered = np.arange(n + 1), np.sort(p)[:, None]
    f, g, best = comb(n, y) * ordered**y * (1 - ordered) ** (n - y)
    below_f, below_g = f.cumsum() - f, g.cumsum() - g
    ties = shares[0] * (f * below_g + g * below_f) + shares[1] * f * g
    return float(best @ (below_f * below_g + ties))


@problem("13.1")
def kilns(draw: Draw) -> Posed:
    p = draw.uniform(0.6, 0.9)
    q = round(p - draw.uniform(0.15, 0.35), 2)
    tie = (p * q) ** 2 + 4 * p * (1 - p) * q * (1 - q) + ((1 - p) * (1 - q)) ** 2
    pcs = sc.bernoulli_pcs(2, [p, q])
    outright = pcs - tie / 2
    k, p_star = draw.choice([3, 4, 10]), draw.choice([0.75, 0.9, 0.95, 0.99])
    delta = draw.choice([0.1, 0.2, 0.3])
    n, rough = sc.sobel_huyett_n(k, p_star, delta), sc.bechhofer_n(k, p_star, delta, 0.5)
    slips = {n: usual.EACH_FOR_TOTAL}
    if rough != n:
        slips[k * rough] = "That comes from the normal approximation. Use the exact sample size."
    return dict(p=p, q=q, k=k, p_star=p_star, delta=delta), dict(
        tie=Number(tie, {tie / 2: "That is the better glaze's share of the ties. Give them all."}),
        pcs=Number(pcs, {outright: TIES_LOST, pcs + tie / 2: TIES_WON}).following(
            lambda tie: outright + tie / 2
        ),
        tiles=Whole(k * n, slips),
    )


@problem("13.2")
def harbour(draw: Draw) -> Posed:
    contract, method, reason = draw.choice(
        [
            ("a fixed fine for each day on which any ship waits over two hours", "a", "i"),
            ("a fixed bonus for each day on which every ship is served by dusk", "a", "i"),
            ("a charge for every minute that any ship waits", "c", "ii"),
            ("a charge for every litre of fuel that ships burn while waiting", "c", "ii"),
        ]
    )
    line = "Does the harbour's bill depend on whether a line is crossed, or on an amount?"
    return dict(contract=contract), dict(
        method=Choice(
            method,
            dict.fromkeys("ac", line)
            | {"b": "One ship's delay passes to the next, so ships are not independent."},
        ),
        reason=Choice(
            reason,
            dict.fromkeys(["i", "ii"], line)
            | {"iii": "More observations do not help the proof if they are dependent."},
        ),
    )


@problem("13.3")
def three_systems(draw: Draw) -> Posed:
    def inputs(draw: Draw) -> tuple[int, Floats]:
        p = draw.uniforms(0.3, 0.8, 3)
        draw.require(len(set(p)) == 3)
        return draw.integer(2, 12), p

    slips = {
        lambda n, p: chance(n, p, (0, 0)): TIES_LOST,
        lambda n, p: chance(n, p, (1, 1)): TIES_WON,
        lambda n, p: chance(n, p, (1 / 2, 1 / 2)): "A three-way tie is not won half the time.",
        lambda n, p: chance(n, p, (1 / 2, 0)): "You left out the case in which all three tie.",
        lambda n, p: chance(n, np.maximum(p, np.sort(p)[1])): "You gave both rivals the "
        "runner-up's probability. Each has its own.",
    }
    banned = ["bernoulli_pcs"]
    return {}, dict(pcs_of_three=Function(chance, slips, inputs=inputs, without=banned))


@problem("13.4")
def camera(draw: Draw) -> Posed:
    k, delta = draw.integer(3, 5), draw.choice([0.1, 0.15, 0.2])
    best, error = draw.uniform(0.55, 0.7), draw.uniform(0.12, 0.22)
    n, p = sc.sobel_huyett_n(k, 0.95, delta), np.array([best] + [best - delta] * (k - 1))
    truth = sc.bernoulli_pcs(n, p * (1 - error) + (1 - p) * error)
    slips = {sc.bernoulli_pcs(n, p): "You counted the true outcomes, not the camera's verdicts."}
    return dict(k=k, delta=delta, best=best, error=error), dict(
        achieved=Estimate(truth, slips, se=math.sqrt(truth * (1 - truth) / 10_000))
    )


@problem("13.5")
def flood_gates(draw: Draw) -> Posed:
    k = draw.integer(3, 5)
    n = sc.sobel_huyett_n(k, 0.95, 0.1)
    return dict(k=k, n=n, held=[n] * (k - 1) + [n - draw.integer(1, 2)]), dict(
        reply=Written(
            "One point: the guarantee is only of a design within 0.10 of the best, which here "
            "allows one that fails many times as often; a tie does not show equality. One point: "
            "a remedy, such as a zone on the scale of the failure rates (a far smaller Δ* or an "
            "odds ratio) with many more storms, or comparing a measured safety margin."
        )
    )
