"""What is kept of a cell's outputs, in the form that a notebook has them."""

import base64
import io
import re
from typing import Any

from simcmp.homework.running.hidden import MIME

LONGEST_STREAM, MOST_OF_A_KIND = 10_000, 10
FIGURES_IN_A_CELL, FIGURES_IN_ALL, FIGURE_BYTES = 6, 30, 500_000
_PNG = re.compile(r"iVBORw0KGg[A-Za-z0-9+/]*={0,2}")


class Outputs:
    """Each kind has a cap of its own, so that no amount of one crowds out an error or a verdict."""

    def __init__(self) -> None:
        self._figures_left = FIGURES_IN_ALL
        self._start_cell()

    def _start_cell(self) -> None:
        self._outputs: dict[str, list[dict[str, Any]]] = {}
        self._streams: dict[str, str] = {}
        self._figures: list[str] = []

    def take(self) -> list[dict[str, Any]]:
        """The outputs since the last call."""
        outputs = [
            {"output_type": "stream", "name": name, "text": _ends(text)}
            for name, text in self._streams.items()
        ]
        outputs += (_display({"image/png": png}) for png in self._figures)
        outputs += (output for kind in self._outputs.values() for output in kind)
        self._start_cell()
        return outputs

    def _add(self, output: dict[str, Any]) -> None:
        if len(kind := self._outputs.setdefault(output["output_type"], [])) < MOST_OF_A_KIND:
            kind.append(output)

    def add_text(self, name: str, text: str) -> None:
        if text:
            text = self._streams.get(name, "") + text
            self._streams[name] = _ends(text) if len(text) > 2 * LONGEST_STREAM else text

    def add_error(self, error: BaseException) -> None:
        try:
            words = _ends(str(error))
        except Exception:
            words = ""
        name = type(error).__name__
        self._add({"output_type": "error", "ename": name, "evalue": words, "traceback": []})

    def add_value(self, data: dict[str, Any]) -> None:
        self.add_display(data)
        shown = _display({"text/plain": _ends(str(data.get("text/plain", "")))})
        self._add(shown | {"output_type": "execute_result", "execution_count": None})

    def add_display(self, data: dict[str, Any]) -> None:
        if MIME in data:
            self._add(_display({MIME: data[MIME]}))
        if png := data.get("image/png"):
            self.add_figure(base64.b64encode(png).decode() if isinstance(png, bytes) else png)

    def has_room_for_a_figure(self) -> bool:
        return self._figures_left > 0 and len(self._figures) < FIGURES_IN_A_CELL

    def add_figure(self, png: str | None) -> None:
        """Keep a PNG in base 64, or say that it was left out."""
        png = str(png).replace("\n", "")
        if png in self._figures:  # A cell that ends on its figure shows it twice.
            return
        fits = self.has_room_for_a_figure() and len(png) * 3 / 4 <= FIGURE_BYTES
        if fits and _PNG.fullmatch(png):
            self._figures.append(png)
            self._figures_left -= 1
        else:
            self.add_text("stdout", "[a figure was left out]\n")


class Stream(io.TextIOBase):
    """Stands in for ``sys.stdout`` or ``sys.stderr``."""

    encoding = "utf-8"

    def __init__(self, outputs: Outputs, name: str) -> None:
        self._outputs, self.name = outputs, name

    def write(self, text: str) -> int:
        self._outputs.add_text(self.name, text)
        return len(text)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1 if self.name == "stdout" else 2

    def close(self) -> None:
        pass


def _display(data: dict[str, Any]) -> dict[str, Any]:
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _ends(text: str) -> str:
    """Long text without its middle, since a report of tests has its verdict at the end."""
    half = LONGEST_STREAM // 2
    return text if len(text) <= LONGEST_STREAM else f"{text[:half]}\n[...]\n{text[-half:]}"
