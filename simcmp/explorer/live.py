"""An explorer with a kernel behind it: each move runs the view.

It uses only the core widgets, as ipywidgets 7 has them, since Colab and VS Code show those with
nothing added. So the kernel draws the chart too.
"""

import base64
from html import escape
from typing import Any

import ipywidgets as widgets

from simcmp.explorer.chart import Spec, filled, picture
from simcmp.explorer.explorer import Explorer

STILL = "This is a still picture. If there are no sliders, run all the cells to start them."
# A widget dies with its kernel, and a saved notebook then shows an error in its place. So a still
# picture follows it, and shows instead whenever the widget is not there and connected.
_WIDGET_OR_STILL = """\
body:has(.live-ID:not(.jupyter-widgets-disconnected)) .still-ID,
.live-ID.jupyter-widgets-disconnected,
.jp-OutputArea-child:has(+ * .still-ID):not(:has(.live-ID)) { display: none }"""


class Chart(widgets.HTML):
    """A picture of the Vega-Lite specification ``spec``."""

    def __init__(self, alt: str) -> None:
        super().__init__()
        self.alt, self.svg = alt, ""
        self.spec: Spec = {}

    def draw(self, spec: Spec) -> None:
        self.spec, self.svg = spec, picture(spec, f"chart-{self.model_id}-")
        svg = self.svg.replace("<svg ", '<svg style="max-width: 100%; height: auto" ', 1)
        self.value = f'<div role="img" aria-label="{escape(self.alt)}">{svg}</div>'


class LiveExplorer(widgets.VBox):
    """The sliders (``controls``, by name), the ``readout`` and the ``chart`` of an explorer."""

    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        label_width = 2 + 0.6 * max(len(slider.label) for slider in explorer.sliders)
        self.controls = {
            slider.name: widgets.SelectionSlider(
                options=list(zip(slider.texts, slider.values, strict=True)),
                value=explorer.values[slider.name],
                description=slider.label,
                style={"description_width": f"{label_width:.1f}em"},
                layout={"width": "min(100%, 46em)"},
            )
            for slider in explorer.sliders
        }
        self.readout = widgets.HTML()
        self.chart = Chart(explorer.alt)
        super().__init__([*self.controls.values(), self.readout, self.chart])
        self.add_class("explorer-live")
        self.add_class(f"live-{self.model_id}")
        for control in self.controls.values():
            control.observe(self._redraw, names="value")
        self._redraw()

    def outputs(self) -> list[dict[str, Any]]:
        """What a notebook displays: the widget, and the still picture that stands in for it."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        data = base64.b64encode(self.chart.svg.encode()).decode()
        still = (
            f"<style>{_WIDGET_OR_STILL.replace('ID', self.model_id)}</style>"
            f'<div class="still-{self.model_id}"><p><i>{STILL}</i></p>{self.readout.value}'
            f'<img alt="{escape(self.chart.alt)}" src="data:image/svg+xml;base64,{data}"></div>'
        )
        return [
            {"application/vnd.jupyter.widget-view+json": view, "text/plain": ""},
            {"text/html": still, "text/plain": self.chart.alt},
        ]

    def _redraw(self, change: Any = None) -> None:
        self.explorer.values = {name: control.value for name, control in self.controls.items()}
        try:
            frame = self.explorer.frame()
        except Exception as error:
            # Jupyter sends a callback's traceback to its log, where nobody looks.
            self._say(f"The view failed with {type(error).__name__}: {error}")
            self.chart.layout.visibility = "hidden"
            raise
        self._say(frame.readout)
        self.chart.layout.visibility = "visible" if frame.allowed else "hidden"
        if frame.allowed:  # Vega cannot lay out an empty legend
            self.chart.draw(filled(self.explorer.spec, frame))

    def _say(self, text: str) -> None:
        style = "display: block; white-space: pre-line; line-height: 1.5; max-width: 46em"
        self.readout.value = f'<output style="{style}">{escape(text)}</output>'
