"""An explorer with no kernel: every position is computed now and stored in the page."""

import itertools
import json
from html import escape
from pathlib import Path
from typing import Any

import vl_convert

from simcmp.explorer.chart import VEGA_LITE, filled, legend_width, picture
from simcmp.explorer.explorer import Explorer
from simcmp.explorer.slider import Slider

STATIC = Path(__file__).with_name("static")


class _Pool:
    """Numbers the distinct items that it is given, so that each is stored once."""

    def __init__(self) -> None:
        self.items: list[Any] = []
        self._numbers: dict[str, int] = {}

    def add(self, item: Any) -> int:
        number = self._numbers.setdefault(repr(item), len(self.items))
        if number == len(self.items):
            self.items.append(item)
        return number


def payload(explorer: Explorer) -> dict[str, Any]:
    """Return all that the page's script needs.

    ``frames`` runs over the sliders' positions, the last slider fastest. Each holds the number
    of its read-out, then the number of a table for each source, or nothing more if the position
    is not allowed. A table maps its fields to the numbers of their columns.
    """
    names = [slider.name for slider in explorer.sliders]
    readouts, tables, columns = _Pool(), _Pool(), _Pool()
    frames = []
    for values in itertools.product(*(slider.values for slider in explorer.sliders)):
        position = dict(zip(names, values, strict=True))
        try:
            frame = explorer.frame(**position)
        except Exception as error:
            error.add_note(f"The sliders were at {position}.")
            raise
        entry = [readouts.add(frame.readout)]
        for source in explorer.sources if frame.allowed else ():
            table = {field: columns.add(column) for field, column in frame.columns(source).items()}
            entry.append(tables.add(table))
        frames.append(entry)
    return {
        "spec": explorer.spec,
        "legendWidth": legend_width(explorer.spec, [explorer.frame()]),
        "sliders": [slider.texts for slider in explorer.sliders],
        "sources": explorer.sources,
        "frames": frames,
        "readouts": readouts.items,
        "tables": tables.items,
        "columns": columns.items,
    }


def to_html(explorer: Explorer) -> str:
    """Return the explorer as HTML. Until the script runs, and in print, it is a still picture."""
    frame = explorer.frame()
    data = json.dumps(payload(explorer), separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    data = data.replace("<", "\\u003c")
    still = picture(filled(explorer.spec, frame))
    sliders = "".join(_slider(s, explorer.values[s.name]) for s in explorer.sliders)
    return (
        '<div class="explorer tex2jax_ignore mathjax_ignore" role="group" aria-label="Explorer">'
        f'<div class="explorer-sliders">{sliders}</div>'
        f'<output aria-live="polite">{escape(frame.readout)}</output>'
        f'<div class="explorer-chart" role="img" aria-label="{escape(explorer.alt)}">{still}</div>'
        "<noscript>The sliders need JavaScript.</noscript>"
        f'<script type="application/json">{data}</script></div>'
    )


def vega_script() -> str:
    """Return Vega and Vega-Lite as one script, which defines ``vegaEmbed``."""
    bundle = vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;", VEGA_LITE)
    return f"(() => {{{bundle}\n}})();"  # The function keeps one-letter names from being globals.


def standalone(explorer: Explorer) -> str:
    """Return the published form with its own style and scripts, for a notebook's output."""
    style, script = ((STATIC / f"explorer.{kind}").read_text("utf-8") for kind in ("css", "js"))
    code = f"{vega_script()}\n{script}".replace("</script", "<\\/script")
    return f"<style>{style}</style>{to_html(explorer)}<script>{code}</script>"


def _slider(slider: Slider, value: Any) -> str:
    position = slider.position(value)
    text, label = escape(slider.texts[position]), escape(slider.label)
    return (
        f'<label><span class="explorer-label">{label}</span>'
        f'<input type="range" name="{slider.name}" min="0" max="{len(slider.values) - 1}" step="1" '
        f'value="{position}" aria-label="{label}" aria-valuetext="{text}" autocomplete="off" '
        f'disabled><span class="explorer-value" aria-hidden="true" '
        f'style="--widest: {max(map(len, slider.texts))}ch">{text}</span></label>'
    )
