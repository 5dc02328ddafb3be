"""Writing the edition into a folder in which a reader may already have been working."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from booktools.cache import write_whole

#: The notebook's metadata keeps, under this key, a digest of its cells as they were written.
STAMP = "simcmp_edition"
FORMAT = 1


def write_edition(notebooks: Mapping[str, NotebookNode], folder: Path) -> list[Path]:
    """Write what is missing or out of date, but never over a reader's changes.

    Return the notebooks that were left out of date for that reason.
    """
    spared = []
    for name, notebook in notebooks.items():
        path, stamp = folder / f"{name}.ipynb", _stamp(notebook)
        written, now = _stamps(path) if path.exists() else (None, None)
        if written == stamp:
            continue
        if written != now:
            spared.append(path)
            continue
        notebook.metadata[STAMP] = stamp
        write_whole(path, nbformat.writes(notebook) + "\n")
    return spared


def _stamp(notebook: NotebookNode) -> dict[str, object]:
    # Running the last cell adds an empty one, which is no work of the reader's.
    sources = json.dumps([cell.source for cell in notebook.cells if cell.source.strip()])
    return {"format": FORMAT, "sha256": hashlib.sha256(sources.encode()).hexdigest()}


def _stamps(path: Path) -> tuple[object, object]:
    """A file's stamp as it was written, and as it would be now."""
    try:
        notebook = nbformat.read(path, as_version=4)
        return notebook.metadata.get(STAMP), _stamp(notebook)
    except Exception:  # Whatever the file is, it is not ours to replace.
        return None, "unreadable"
