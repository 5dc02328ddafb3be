"""A worked solution: the book's code, run on a student's numbers, and the words that explain it."""

import builtins
import contextlib
import io
import re
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import jinja2
import numpy as np

from simcmp.exercises import cells
from simcmp.exercises.answers import Answer, Written
from simcmp.exercises.functions import Function
from simcmp.exercises.guidance import guidance
from simcmp.exercises.notebooks import read_chapter
from simcmp.exercises.problems import pose

_MARKERS = re.compile(rf"(?m)^ *({cells.BEGIN}|{cells.END}|# Your answer to .*)(\n+|\Z)")


def worked_solution(problem: str, ex: Any) -> str:
    """Return the solution as Markdown, for the student whose `Exercises` is ``ex``."""
    chapter = read_chapter(int(problem.partition(".")[0]))
    section = next(section for section in chapter.sections if section.number == problem)
    asked = pose(problem, ex.student_id)[1]
    code = [
        c.source for c in section.solved if c.cell_type == "code" and c.id not in section.checked
    ]
    # A namespace of its own, so that none of the student's variables is read or changed.
    names: dict[str, Any] = {"__name__": "solution", "ex": ex}
    with contextlib.redirect_stdout(io.StringIO()):
        for source in cells.IMPORTS, *code:
            exec(source, names)
        words = _TEMPLATES.from_string(guidance(problem).working).render(names)
    parts = [f"**Worked solution to {problem}. {section.title}**", words.strip()]
    answers = [
        _MARKERS.sub("", source).strip()
        for source in code
        if cells.BEGIN in source and not _is_only_words(source, asked)
    ]
    if answers:
        parts += ["**In code**", *(f"```python\n{source}\n```" for source in answers)]
    values = [
        f"`{name} = {_literal(names[name])}`"
        for name, answer in asked.items()
        if not isinstance(answer, Function | Written)
    ]
    if values:
        parts.append(f"With your numbers, that gives {', '.join(values)}.")
    for name, answer in asked.items():
        if isinstance(answer, Written):
            model = " ".join(names[name].split())
            parts += [f"**A model `{name}`**", f"> {model}"]
            parts.append(f"**What a marker looks for.** {answer.value}")
    return "\n\n".join(parts)


def _is_only_words(source: str, asked: Mapping[str, Answer]) -> bool:
    return all(isinstance(asked[name], Written) for name in cells.assigned(source) & set(asked))


def figures(value: Any, digits: int = 4) -> str:
    """Write a value for a sentence: numbers to ``digits`` significant figures, lists with commas.

    >>> figures([2.91623, 0.95, 12345.6, 7]), figures(-1 / 3, 2)
    ('2.916, 0.95, 12346, 7', '-0.33')
    """
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        digits = max(digits, len(f"{abs(value):.0f}"))
        return np.format_float_positional(value + 0.0, digits, fractional=False, trim="-")
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {figures(item, digits)}" for key, item in value.items())
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ", ".join(figures(item, digits) for item in value)
    return str(value)


def _literal(value: Any) -> str:
    """Write an answer as a student could type it, with digits enough for a narrow interval."""
    if hasattr(value, "low") and hasattr(value, "high"):
        value = (value.low, value.high)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, Real):
        return figures(value, 6)
    items = ", ".join(map(_literal, value.values() if isinstance(value, Mapping) else value))
    return f"({items})" if isinstance(value, tuple) and len(value) > 1 else f"[{items}]"


def _bracketed(value: float, digits: int = 4) -> str:
    """Write a number that follows an operator or is squared, in brackets if it is negative."""
    return f"({figures(value, digits)})" if value < 0 else figures(value, digits)


# LaTeX is full of braces, so the templates use << value >> and <% statement %>.
_TEMPLATES = jinja2.Environment(
    variable_start_string="<<",
    variable_end_string=">>",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    comment_end_string="#>",
    undefined=jinja2.StrictUndefined,
    finalize=figures,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals |= vars(builtins)
_TEMPLATES.filters |= {"figures": figures, "bracketed": _bracketed}
