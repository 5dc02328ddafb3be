"""From an Altair chart to the Vega-Lite specification that both displays draw."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import altair as alt
import vl_convert

from simcmp.explorer.frame import Frame
from simcmp.plots.style import COLOURS, GREY, GRID, INK

Spec = dict[str, Any]
#: The Vega-Lite release that draws every form of the chart.
VEGA_LITE = "6.4"
WIDTH, HEIGHT = 620, 270
LEGEND_CHANNELS = ("color", "fill", "stroke", "strokeDash", "shape")

_TEXT = {
    "labelFontSize": 12,
    "titleFontSize": 13,
    "labelColor": INK,
    "titleColor": INK,
    "titleFontWeight": "normal",
}
CONFIG: Spec = {
    "font": "Helvetica, Arial, Liberation Sans, sans-serif",
    "view": {"stroke": None},
    "mark": {"color": COLOURS[0]},
    "line": {"strokeWidth": 2.5},
    "rule": {"color": GREY},
    "text": {"color": INK, "fontSize": 12},
    "range": {"category": COLOURS},
    "axis": {**_TEXT, "gridColor": GRID, "domainColor": GREY, "labelOverlap": True},
    "axisX": {"labelSeparation": 6},
    "axisDiscrete": {"labelOverlap": False},
    "legend": {**_TEXT, "orient": "bottom", "labelLimit": 290, "offset": 10},
    "title": {"color": INK, "fontSize": 13, "anchor": "start"},
}


def source(name: str) -> alt.NamedData:
    """Stand for the data set ``name`` of each `Frame`, as in ``alt.Chart(source("curve"))``."""
    return alt.NamedData(name=name)


def specification(chart: Any) -> Spec:
    """Return the chart in the book's style, at a width that the page may change."""
    spec = chart.to_dict()
    if "mark" not in spec and "layer" not in spec:
        raise ValueError("chart must be one view, layered or not, so that it fits a phone.")
    own = spec.get("config", {})
    spec["config"] = own | {
        key: value | own.get(key, {}) if isinstance(value, dict) else own.get(key, value)
        for key, value in CONFIG.items()
    }
    spec.setdefault("height", HEIGHT)
    for layer in _nested(spec.get("layer", [])):
        if "mark" in layer or "layer" in layer:
            layer.pop("width", None)
    return spec | {"width": WIDTH, "autosize": {"type": "fit-x", "contains": "padding"}}


def source_names(spec: Spec) -> list[str]:
    """Return the data sets that the chart expects from each frame."""
    data = (node["data"] for node in _nested(spec) if isinstance(node.get("data"), dict))
    named = {d["name"] for d in data if set(d) == {"name"}}
    return sorted(named - set(spec.get("datasets", {})))


def legend_width(spec: Spec, frames: Iterable[Frame]) -> int:
    """Estimate the widest legend entry in pixels, to decide how many fit side by side."""
    channels = [
        channel
        for node in _nested(spec)
        for name, channel in node.get("encoding", {}).items()
        if name in LEGEND_CHANNELS
    ]
    labels = [channel.get("datum", "") for channel in channels]
    for frame in frames:
        for name in frame.data:
            columns = frame.columns(name)
            labels += [v for channel in channels for v in columns.get(channel.get("field"), [])]
    return 45 + 6 * max((len(str(label)) for label in labels), default=0)


def filled(spec: Spec, frame: Frame) -> Spec:
    """Return the specification with one frame's data in it."""
    data = {name: frame.rows(name) for name in source_names(spec)}
    legend = {"columns": max(1, (WIDTH - 60) // legend_width(spec, [frame]))}
    return spec | {
        "datasets": spec.get("datasets", {}) | data,
        "config": spec["config"] | {"legend": legend | spec["config"]["legend"]},
    }


def picture(spec: Spec, prefix: str = "") -> str:
    """Draw a filled specification as SVG. ``prefix`` keeps its ids apart from other pictures'."""
    svg = vl_convert.vegalite_to_svg(spec, vl_version=VEGA_LITE)
    return re.sub(r'( id="|url\(#)(?=(clip|gradient_)\d)', rf"\g<1>{prefix}", svg)


def _nested(node: Any) -> Iterator[Spec]:
    """Yield every dictionary in a specification, but not the rows of its data."""
    if isinstance(node, dict):
        yield node
        node = [value for key, value in node.items() if key not in ("datasets", "values")]
    if isinstance(node, list):
        for child in node:
            yield from _nested(child)
