"""Drive a real JupyterLab in Chromium, as a reader would."""

import json
import os
import secrets
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Page

PATIENCE = 300_000  # milliseconds
_OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--port=0",
    "--expose-app-in-browser",
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]


@dataclass(frozen=True)
class Lab:
    """A running server, whose address ``home`` ends in a slash."""

    home: str
    token: str

    def open(self, page: Page, notebook: str = "") -> None:
        """Open a notebook alone, or else whatever the server starts on, and wait for its kernel."""
        path = f"lab/workspaces/{secrets.token_hex(4)}/tree/{notebook}" if notebook else ""
        page.goto(f"{self.home}{path}?token={self.token}", timeout=PATIENCE)
        wait_for_kernel(page)


def wait_for_kernel(page: Page) -> None:
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'",
        timeout=PATIENCE,
    )


def command(page: Page, name: str) -> None:
    """Do what a menu item does, such as ``notebook:run-all-cells``, and wait until it is done."""
    page.evaluate("name => jupyterapp.commands.execute(name).then(() => null)", name)


@contextmanager
def jupyterlab(programs: Path, folder: Path) -> Iterator[Lab]:
    """Serve ``folder`` from the environment whose programs these are, with no user's settings."""
    token = secrets.token_hex()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as private:
        names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        environment = activated(programs) | dict.fromkeys(names, private) | {"JUPYTER_TOKEN": token}
        start = [programs / "jupyter-lab", *_OPTIONS]
        with subprocess.Popen(start, cwd=folder, env=environment) as server:
            try:
                yield Lab(f"http://127.0.0.1:{_port(Path(private), server)}/", token)
            finally:
                server.terminate()


def activated(programs: Path) -> dict[str, str]:
    """The environment's variables, with these programs first on the path."""
    return os.environ | {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}


def _port(folder: Path, server: subprocess.Popen[bytes]) -> int:
    deadline = time.monotonic() + PATIENCE / 1000
    while server.poll() is None and time.monotonic() < deadline:
        time.sleep(0.5)
        # The server writes the page that opens it last, once it is listening.
        if any(folder.glob("jpserver-*-open.html")):
            return json.loads(next(folder.glob("jpserver-*.json")).read_text())["port"]
    raise RuntimeError("JupyterLab did not start.")
