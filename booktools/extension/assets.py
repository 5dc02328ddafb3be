"""Give each page the scripts that it needs and no others, all from the book's own host."""

import shutil
from importlib import metadata
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from booktools import CACHE, ROOT
from booktools.cache import write_whole


def vega_bundle() -> Path:
    """Return Vega and Vega-Lite as one script. Bundling takes seconds, so the result is kept."""
    path = CACHE / f"vega-{metadata.version('vl-convert-python')}.js"
    if not path.exists():
        from simcmp.explorer.published import vega_script

        write_whole(path, vega_script())
    return path


def configure(app: Sphinx, config: Config) -> None:
    config.nb_ipywidgets_js = {}


def copy_scripts(app: Sphinx) -> None:
    # Not by way of _static in the source, whose scripts Jupyter Book adds to every page.
    folder = Path(app.outdir) / "_static" / "explorer"
    shutil.copytree(ROOT / "simcmp" / "explorer" / "static", folder, dirs_exist_ok=True)
    shutil.copyfile(vega_bundle(), folder / "vega.js")


def choose_scripts(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    for kind in ("script_files", "css_files"):
        context[kind][:] = [asset for asset in context[kind] if not _is_thebe(asset)]
    if '<div class="explorer ' in context.get("body", ""):
        app.add_css_file("explorer/explorer.css")
        app.add_js_file("explorer/vega.js", loading_method="defer")
        app.add_js_file("explorer/explorer.js", loading_method="defer")


def _is_thebe(asset: Any) -> bool:
    """Jupyter Book always loads Thebe, which this book does not use."""
    return "thebe" in f"{asset.filename} {asset.attributes.get('body', '')}".lower()


def drop_icon_script(app: Sphinx, error: Exception | None) -> None:
    """Save half a megabyte a page: the theme loads its icons as a script and again as a font."""
    if error is None:
        (Path(app.outdir) / "_static" / "scripts" / "fontawesome.js").write_text("")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", configure)
    app.connect("builder-inited", copy_scripts)
    app.connect("html-page-context", choose_scripts)
    app.connect("build-finished", drop_icon_script)
