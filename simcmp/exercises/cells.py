"""The cells that every exercise notebook shares, and the blanking of a solution."""

import ast
import re
from collections.abc import Mapping

from nbformat import NotebookNode, v4

from simcmp.exercises.answers import Answer, Written
from simcmp.exercises.functions import Function

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"
_REGION = re.compile(rf"^( *){BEGIN}\n(.*?)^ *{END}$", re.DOTALL | re.MULTILINE)

ID_CELL = '''\
# Type your student id between the quotes to get your own numbers, then run every cell.
STUDENT_ID = ""'''

HOW_TO = """\
Your numbers follow from `STUDENT_ID` in the first cell; left empty, it gives a practice set. \
Each problem shows its numbers under a name, and if that name is `data` you can write `data.k` \
for the one called `k`. Replace each `...` with your answer, as a number or as code, and run the \
check below it. Keep at least three significant figures, and more for the ends of a narrow \
interval. Add as many cells of your own as you like."""

HINTS = """\
**If you are stuck,** run `ex.hint("{problem}")` in a new cell, with your problem's number. Each \
run gives one more hint."""

HELP = f"""\
{HINTS} When those are used up, `ex.solution("{{problem}}")` works the problem through with your \
own numbers."""

IMPORTS = """\
import math

import numpy as np
from scipy import stats

import simcmp as sc
from simcmp.exercises import Exercises"""

CLOSING = """\
## Where you stand

Restart the kernel and run all the cells, so that this summary covers your latest answers."""


def code(cell_id: str, source: str) -> NotebookNode:
    return v4.new_code_cell(source, id=cell_id)


def text(cell_id: str, source: str) -> NotebookNode:
    return v4.new_markdown_cell(source, id=cell_id)


def setup(arguments: str) -> NotebookNode:
    """The cell whose imports every problem may rely on."""
    return code("setup", f"{IMPORTS}\n\nex = Exercises(STUDENT_ID, {arguments})\nex")


def closing() -> list[NotebookNode]:
    return [text("closing", CLOSING), code("summary", "ex.summary()")]


def notebook(cells: list[NotebookNode]) -> NotebookNode:
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return v4.new_notebook(cells=cells, metadata=metadata)


def assigned(source: str) -> set[str]:
    """The names that code binds outside its functions and comprehensions."""
    names, nodes = set(), list[ast.AST](ast.parse(source).body)
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.FunctionDef):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, ast.comprehension):
            nodes.extend(ast.iter_child_nodes(node))
    return names


def blank(source: str, asked: Mapping[str, Answer]) -> str:
    """Put a placeholder for each answer in place of the solution."""

    def placeholder(region: re.Match[str]) -> str:
        indent, solution = region.groups()
        if indent:
            return f"{indent}return ...  # Replace this line with your code."
        lines = []
        for name, answer in asked.items():
            if name not in assigned(solution):
                continue
            if isinstance(answer, Function):
                raise ValueError(f"Put {BEGIN} inside {name}, so that students see its def line.")
            lines.append(
                f'{name} = r"""\n\n"""' if isinstance(answer, Written) else f"{name} = ..."
            )
        return "\n".join(lines)

    if len(_REGION.findall(source)) != source.count(BEGIN):
        raise ValueError(f"Each {BEGIN} needs its {END}, each on a line of its own:\n{source}")
    return _REGION.sub(placeholder, source).strip()
