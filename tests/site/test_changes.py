"""Each chapter, downloaded into an empty folder, runs to its end with other numbers.

``tests/edition/changes`` holds the edits for each page.
"""

import json
import os
import tomllib

import nbformat
import pytest
from nbclient import NotebookClient

from booktools import CACHE, HTML, ROOT
from booktools.cache import code_cells
from booktools.kernels import AsyncSocketKernel

EVERY_SLIDER = """\
from simcmp.explorer import Explorer

for _explorer in [value for value in globals().values() if isinstance(value, Explorer)]:
    for _control in _explorer.widget.controls.values():
        _control.index = 0 if _control.index else 1"""


def printed(outputs):
    texts = (o.get("text") or o.get("data", {}).get("text/plain", "") for o in outputs)
    return "".join(texts)


@pytest.mark.usefixtures("site")
@pytest.mark.parametrize("stem", [p.stem for p in sorted(ROOT.glob("chapters/[0-9]*.ipynb"))])
def test_a_changed_chapter_runs_to_its_end(stem, tmp_path):
    notebook = nbformat.read(HTML / "notebooks" / "chapters" / f"{stem}.ipynb", 4)
    visible = [cell for cell in code_cells(notebook) if "jupyter" not in cell.metadata]
    edits = ROOT / "tests" / "edition" / "changes" / f"{stem}.toml"
    for old, new in tomllib.loads(edits.read_text(encoding="utf-8"))["edits"]:
        (cell,) = (cell for cell in visible if old in cell.source)
        assert cell.source.count(old) == 1
        cell.source = cell.source.replace(old, new)
    notebook.cells.append(nbformat.v4.new_code_cell(EVERY_SLIDER))
    client = NotebookClient(notebook, kernel_manager_class=AsyncSocketKernel, timeout=300)
    client.execute(cwd=str(tmp_path), env=os.environ | {"TQDM_DISABLE": "1"})

    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert list(tmp_path.iterdir()) == []
    author = code_cells(nbformat.read(ROOT / "chapters" / f"{stem}.ipynb", 4))
    built = json.loads((CACHE / f"{stem}.json").read_text(encoding="utf-8"))["outputs"]
    before = {cell.id: printed(outputs) for cell, outputs in zip(author, built, strict=True)}
    assert sum(printed(cell.outputs) != before[cell.id] for cell in visible) >= 2
