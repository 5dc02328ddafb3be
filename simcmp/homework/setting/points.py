"""Points of the instructor's choosing."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from simcmp.homework.assignment import Item


def named(items: Sequence[Item], name: str, option: str) -> list[Item]:
    """The item of that name, or all the items of that problem."""
    name = " ".join(name.split())
    if found := [item for item in items if name in (item.name, item.problem)]:
        return found
    known = ", ".join(item.name for item in items)
    raise ValueError(
        f"{option} names {name!r}, which is no problem or item here. The items are {known}. "
        "Put quotes round a name that holds a space."
    )


def _hundredths(choice: str) -> tuple[str, int]:
    name, _, number = choice.rpartition("=")
    if not name.strip() or not re.fullmatch(r"\d{1,6}([.,]\d\d?)?|[.,]\d\d?", number.strip(), re.A):
        raise ValueError(
            '--points takes a name and a number with at most two decimals, as in 11.1=5 or "11.2 '
            f'method"=2.5; got {choice!r}.'
        )
    return " ".join(name.split()), int(100 * Fraction(number.replace(",", ".")))


def share(total: int, weights: Sequence[float]) -> list[int]:
    """Whole shares in proportion that add up to ``total``: the largest remainders are rounded up.

    >>> share(500, [1, 1, 1]), share(100, [0, 0])
    ([167, 167, 166], [50, 50])
    """
    parts = [Fraction(weight if any(weights) else 1) for weight in weights]
    exact = [total * part / sum(parts) for part in parts]
    shares = [math.floor(part) for part in exact]
    by_remainder = sorted(range(len(shares)), key=lambda n: shares[n] - exact[n])
    for n in by_remainder[: total - sum(shares)]:
        shares[n] += 1
    return shares


def with_points(items: Sequence[Item], choices: Sequence[str]) -> list[Item]:
    """Apply choices such as "11.1=5". A problem's points go to those of its answers not named."""
    asked: dict[str, int] = {}
    for name, amount in map(_hundredths, choices):
        if asked.setdefault(name, amount) != amount:
            raise ValueError(f"--points gives {name} two different values.")
    chosen = {item.name: asked[item.name] for item in items if item.name in asked}
    for name, amount in asked.items():
        answers = named(items, name, "--points")
        rest = [item for item in answers if item.name not in chosen]
        left = amount - sum(chosen.get(item.name, 0) for item in answers)
        if left < 0 or (left and not rest):
            raise ValueError(
                f"--points gives {name} {amount / 100:g} in all, but its answers "
                f"{(amount - left) / 100:g}."
            )
        shares = share(left, [item.weight for item in rest])
        chosen |= dict(zip((item.name for item in rest), shares, strict=True))
    return [
        replace(item, points=chosen[item.name] / 100, declared=item.weight)
        if item.name in chosen
        else item
        for item in items
    ]


def worth(points: float) -> str:
    """
    >>> worth(1.0), worth(0.1 + 0.2)
    ('1 point', '0.3 points')
    """
    return f"{points:g} point{'s' * (round(points, 9) != 1)}"
