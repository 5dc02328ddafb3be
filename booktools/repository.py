"""Where the book's source is published, and the launch addresses that follow from that."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

#: The branch that holds the built site. Colab reads its copies of the notebooks there.
PAGES_BRANCH = "gh-pages"
_REMOTE = re.compile(
    r"(?:https://(?:[^/]*@)?(?P<web>[^/@]+)/|(?:ssh://)?git@(?P<ssh>[^/:]+)(?::\d+/|[:/]))"
    r"(?P<name>[\w.~-]+(?:/[\w.~-]+)+)/?"
)


@dataclass(frozen=True)
class Repository:
    """A repository on the web, such as ``Repository("github.com", "owner/name", "main")``."""

    host: str
    name: str
    branch: str

    @property
    def url(self) -> str:
        return f"https://{self.host}/{self.name}"

    def binder(self, notebook: str) -> str:
        """Return the address that opens a notebook of the reader's edition on mybinder.org."""
        source = f"gh/{self.name}" if self.on_github else f"git/{quote(self.url, safe='')}"
        page = quote(f"lab/tree/notebooks/{notebook}", safe="")
        return f"https://mybinder.org/v2/{source}/{quote(self.branch, safe='')}?urlpath={page}"

    def colab(self, notebook: str) -> str | None:
        """Return the address of the copy that installs simcmp. Colab reads only from GitHub."""
        path = f"{self.name}/blob/{PAGES_BRANCH}/colab/{notebook}"
        return f"https://colab.research.google.com/github/{path}" if self.on_github else None

    @property
    def site(self) -> str:
        """Where GitHub Pages serves the book. Empty for any other host."""
        owner, _, name = self.name.partition("/")
        host = f"{owner.lower()}.github.io"
        path = "" if name.lower() == host else f"{name}/"
        return f"https://{host}/{path}" if self.on_github else ""

    @property
    def for_pip(self) -> str:
        """Where pip gets the package. GitHub's archive spares a reader from installing git."""
        if self.on_github:
            return f"{self.url}/archive/{self.branch}.zip"
        return f"git+{self.url}@{self.branch}"

    @property
    def on_github(self) -> bool:
        return self.host == "github.com"


def find_repository(url: str, branch: str, folder: Path) -> Repository | None:
    """Read the setting, or else the git remote. A remote that is a local folder gives None."""
    match = _REMOTE.fullmatch(url.strip() or _origin(folder))
    if match:
        return Repository(match["web"] or match["ssh"], match["name"].removesuffix(".git"), branch)
    if url.strip():
        raise ValueError(
            "repository.url in _config.yml must look like https://github.com/owner/name; "
            f"got {url!r}."
        )
    return None


def _origin(folder: Path) -> str:
    command = ["git", "-C", str(folder), "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True, text=True).stdout.strip()
    except FileNotFoundError:
        return ""
