"""Where a copy of the edition is opened, which decides its links and how it gets simcmp."""

import json
import posixpath
from dataclasses import dataclass

from booktools.repository import Repository

_INSTALL = """\
    print("Installing simcmp. If the next cell cannot import it, restart the kernel.")
    command = [sys.executable, "-m", "pip", "install", "{requirement}"]
    pip = subprocess.run(command, capture_output=True, text=True)
    if pip.returncode:
        raise ModuleNotFoundError(
            "simcmp could not be installed. With Python 3.11 or later, run "
            'pip install "{requirement}"\\n' + pip.stderr[-800:]
        )
    importlib.invalidate_caches()"""
_SAY_HOW = """\
    raise ModuleNotFoundError(
        f"This notebook needs {', '.join(missing)}. Open a terminal in a copy of the book's "
        f'repository, run\\n    "{sys.executable}" -m pip install ".[book]"\\n'
        "and then restart the kernel."
    )"""


@dataclass(frozen=True)
class Place:
    """With no ``site``, the notebooks link to one another in their folder.

    With the published book's address they link to that, so that each works alone.
    """

    repository: Repository | None = None
    site: str = ""
    colab: bool = False

    def link(self, target: str, here: str, anchor: str = "") -> str:
        """The address of ``target`` from ``here``. Both are named like ``chapters/tables``."""
        anchor = f"#{anchor}" if anchor else ""
        if target == here and anchor:
            return anchor
        is_lesson = posixpath.basename(target)[0].isdigit()
        if self.colab and self.repository and is_lesson:
            return f"{self.repository.colab(f'{target}.ipynb')}"
        if not self.site:
            return posixpath.relpath(f"/{target}.ipynb", posixpath.dirname(f"/{here}")) + anchor
        if target.startswith("exercises/"):
            return f"{self.site}notebooks/{target}.ipynb"
        return f"{self.site}{'index' if target == 'contents' else target}.html{anchor}"

    def set_up(self, modules: list[str]) -> str:
        """Code that installs simcmp, or else says how to, if any of ``modules`` is missing.

        It never asks PyPI for the name, under which a stranger might publish.
        """
        remedy, imports = _SAY_HOW, "import importlib.util\nimport sys"
        if self.repository:
            remedy = _INSTALL.format(requirement=f"simcmp[book] @ {self.repository.for_pip}")
            imports = "import importlib.util\nimport subprocess\nimport sys"
        return (
            f"{imports}\n\nneeded = {json.dumps(modules)}\n"
            "if missing := [name for name in needed if not importlib.util.find_spec(name)]:\n"
            f"{remedy}"
        )
