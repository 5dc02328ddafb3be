"""The files that were handed in. They are only ever read, and an archive is never unpacked."""

import contextlib
import re
import time
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from nbformat import NotebookNode

from simcmp.homework.notebook_files import parse_notebook
from simcmp.homework.outcomes import clean

MAX_ARCHIVE_MB, MAX_FILE_MB, MAX_FILES = 500, 50, 20_000
_JUNK = {"__MACOSX", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True, eq=False)
class Submission:
    """A file's cells, or else the ``fault`` that kept them from being read."""

    path: PurePosixPath
    saved: float
    cells: list[NotebookNode] = field(default_factory=list)
    fault: str = ""
    content: bytes = field(default=b"", repr=False)

    @classmethod
    def read(cls, path: PurePosixPath, saved: float, content: bytes) -> "Submission":
        """Parse a file, whether it has just come or was stored by an earlier run."""
        if len(content) > MAX_FILE_MB * 2**20:
            return cls(path, saved, fault=f"it is over {MAX_FILE_MB} MB")
        try:
            return cls(path, saved, parse_notebook(content), content=content)
        except ValueError as error:
            return cls(path, saved, fault=str(error), content=content)

    @property
    def stem(self) -> str:
        """The name without its extension, or the two that a browser may give a notebook."""
        name = self.path.name
        return re.sub(r"(?i)\.ipynb.*", "", name) if ".ipynb" in name.lower() else self.path.stem

    @property
    def escapes(self) -> bool:
        """Whether unpacking it would have written outside the archive's folder."""
        return ".." in self.path.parts or bool(re.match(r"/|[A-Za-z]:/", str(self.path)))


def collect(places: Sequence[Path], assignment_folder: Path) -> list[Submission]:
    """Read folders, zip archives and single files."""
    found: list[Submission] = []
    for place in dict.fromkeys(places):
        if place.is_dir():
            own = assignment_folder.resolve()
            if place.resolve() == own or place.resolve() in own.parents:
                raise ValueError(f"Put the submissions in a folder of their own, not in {place}.")
            paths = sorted(path for path in place.rglob("*") if path.is_file())
            _check_count(place, len(paths))
            named = (
                (path, PurePosixPath(clean(path.relative_to(place).as_posix()))) for path in paths
            )
            found += (_from_file(path, name) for path, name in named if not _is_junk(name))
        elif not place.is_file():
            raise ValueError(f"submissions must be a zip archive or a folder; there is no {place}.")
        elif place.suffix.lower() == ".ipynb":
            found.append(_from_file(place, PurePosixPath(place.name)))
        else:
            found += _from_archive(place)
    if not found:
        raise ValueError(f"There are no files in {', '.join(map(str, places))}.")
    return found


def _is_junk(path: PurePosixPath) -> bool:
    return any(part in _JUNK or (part.startswith(".") and part != "..") for part in path.parts)


def _check_count(place: Path, count: int) -> None:
    if count > MAX_FILES:
        raise ValueError(f"{place} holds {count:,} files, over the limit of {MAX_FILES:,}.")


def _from_file(path: Path, name: PurePosixPath) -> Submission:
    try:
        with path.open("rb") as file:
            return Submission.read(name, path.stat().st_mtime, file.read(MAX_FILE_MB * 2**20 + 1))
    except OSError as error:
        return Submission(name, 0, fault=f"it cannot be opened: {error.strerror}")


def _from_archive(place: Path) -> Iterator[Submission]:
    try:
        archive = zipfile.ZipFile(place)
    except (zipfile.BadZipFile, NotImplementedError):
        raise ValueError(
            f"{place} is not a zip archive, or is cut short. Download it again."
        ) from None
    with archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        _check_count(place, len(entries))
        size = sum(entry.file_size for entry in entries) / 2**20
        if size > MAX_ARCHIVE_MB:
            raise ValueError(
                f"{place} is too large: it unpacks to {size:,.0f} MB, over the limit of "
                f"{MAX_ARCHIVE_MB} MB. If you trust it, unpack it and grade the folder."
            )
        for entry in entries:
            name = entry.filename
            if not entry.flag_bits & 0x800:  # Many tools write UTF-8 names without saying so.
                with contextlib.suppress(UnicodeError):
                    name = name.encode("cp437").decode()
            path = PurePosixPath(name.replace("\\", "/"))
            if _is_junk(path):
                continue
            saved = time.mktime((*entry.date_time, 0, 0, -1))
            try:
                with archive.open(entry) as file:
                    yield Submission.read(path, saved, file.read(MAX_FILE_MB * 2**20 + 1))
            except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
                yield Submission(path, saved, fault="it is damaged, or has a password")
