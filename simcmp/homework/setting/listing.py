"""What an assignment grades, in words, so that the instructor can see a misreading."""

from nbformat import NotebookNode
from nbgrader.utils import is_solution

from simcmp.homework.assignment import Assignment, Item
from simcmp.homework.setting.labels import asserts
from simcmp.homework.setting.points import worth

_KINDS = {"written": "by hand", "partial-credit": "partial credit", "unreadable": "by hand"}


def _opening(cell: NotebookNode) -> str:
    """A cell's first line of substance."""
    lines = [line.strip() for line in cell.source.split("\n") if line.strip()]
    line = next((line for line in lines if not line.startswith(("#", "import "))), "")
    return line if len(line) <= 50 else f"{line[:47]}..."


def _how(assignment: Assignment, item: Item) -> str:
    if item.name in assignment.dropped:
        return "dropped"
    return "full credit" if item.full_credit else _KINDS.get(item.kind, "automatic")


def describe(assignment: Assignment) -> str:
    """A line for each item, any remarks, and the total."""
    items = assignment.every_item
    # Cells are counted as in the instructor's notebook, which has none for Colab.
    cells = [cell for cell in assignment.source.cells if cell.id != "colab"]
    places = {cell.id: f"cell {n}: {_opening(cell)}" for n, cell in enumerate(cells, 1)}
    width = max(len(item.name) for item in items)
    lines = [
        f"  {item.name:<{width}}  {worth(item.points):<12} {_how(assignment, item):<15}"
        f"{'' if item.answer else places[item.cell]}".rstrip()
        for item in items
    ]
    for item in assignment.items:
        if item.kind == "unreadable":
            lines.append(f"The test of {item.name} cannot be trusted. Mend it with --notebook.")
        elif item.says and not asserts(next(cell for cell in cells if cell.id == item.cell)):
            lines.append(f"{item.name} judges by printing: you mark any other report than yours.")
    graded = {item.cell for item in items}
    lines += [
        f"Not graded, since it states no points: {places[cell.id]}"
        for cell in cells
        if cell.id not in graded and not is_solution(cell) and asserts(cell)
    ]
    by_hand = sum(i.points for i in assignment.items if _how(assignment, i) == "by hand")
    total, automatic = assignment.max_score, assignment.max_score - by_hand
    lines.append(f"{assignment.name}: {total:g} points, {round(automatic, 9):g} of them automatic.")
    return "\n".join(lines)
