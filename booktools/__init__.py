"""A maintainer's tools for building, checking and publishing the book: ``python -m booktools``."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HTML = ROOT / "_build" / "html"
#: Where `make lab` and Binder put the reader's edition. Readers work here, so nothing empties it.
EDITION = ROOT / "notebooks"
CACHE = ROOT / "_build" / "cache"
