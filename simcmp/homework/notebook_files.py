"""Reading a notebook file, trusting nothing in it."""

import contextlib
import json
from typing import Any

from nbformat import NotebookNode, from_dict, v4


def parse_notebook(content: bytes) -> list[NotebookNode]:
    """Return the cells with their ids, execution counts, pictures and nbgrader metadata.

    nbformat's own reader refuses notebooks that editors have left slightly out of form, and
    replaces repeated ids.
    """
    if not content.strip():
        raise ValueError("the file is empty")
    try:
        found = json.loads(content)["cells"]
        return [_cell(cell) for cell in found]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not a Jupyter notebook, or is cut short") from None


def _cell(found: dict[str, Any]) -> NotebookNode:
    source = "".join(found.get("source") or "").replace("\r\n", "\n")
    source = source.encode(errors="replace").decode()
    cell = (
        v4.new_code_cell(source) if found["cell_type"] == "code" else v4.new_markdown_cell(source)
    )
    if cell.cell_type == "code" and isinstance(found.get("execution_count"), int):
        cell.execution_count = found["execution_count"]
    metadata = found.get("metadata") or {}
    cell.id = str(found.get("id") or metadata.get("id") or "")  # Colab keeps it in the metadata.
    if isinstance(metadata.get("nbgrader"), dict):
        cell.metadata["nbgrader"] = from_dict(metadata["nbgrader"])
    with contextlib.suppress(AttributeError, TypeError, StopIteration):
        if attached := found.get("attachments"):
            cell.metadata["pictures"] = {
                name: "".join("".join(next(iter(kinds.values()))).split())
                for name, kinds in attached.items()
            }
    return cell
