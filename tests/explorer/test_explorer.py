import itertools
import json
import math
import sys

import altair as alt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from simcmp.checks import check_p_star
from simcmp.explorer import Explorer, Frame, Slider, source
from simcmp.explorer.published import payload

WIDGET = "application/vnd.jupyter.widget-view+json"
CHART = alt.Chart(source("curve")).mark_line().encode(x="x:Q", y="y:Q")
SLIDERS = [Slider("k", "k", [2, 3, 4], 4), Slider("p_star", "P*", [0.4, 0.9])]


def view(k, p_star):
    check_p_star(p_star, k)
    return Frame(f"{k} and {p_star}", curve={"x": [1, 2, 3], "y": [k, k**2, k**3]})


def make(function=view, chart=CHART, sliders=SLIDERS, alt="Powers of k."):
    return Explorer(function, chart, sliders, alt=alt)


def test_the_page_holds_every_position_and_each_column_once():
    data = payload(make())
    for (k, p_star), (readout, *tables) in zip(
        itertools.product([2, 3, 4], [0.4, 0.9]), data["frames"], strict=True
    ):
        if (k, p_star) == (2, 0.4):
            assert "blind guess" in data["readouts"][readout]
            assert tables == []
        else:
            assert data["readouts"][readout] == f"{k} and {p_star}"
            assert data["columns"][data["tables"][tables[0]]["y"]] == [k, k**2, k**3]
    assert (len(data["tables"]), len(data["columns"])) == (3, 4)


def test_the_published_form_keeps_text_as_text():
    text = '</script><b>"x" & y</b>'
    sliders = [Slider("shape", text, [text, "plain"])]
    explorer = make(lambda shape: Frame(shape, curve=[{"x": 1, "y": 2}]), CHART, sliders, text)
    page = BeautifulSoup(explorer.to_html(), "html.parser")
    assert page.find("b") is None
    assert page.output.text == page.input["aria-valuetext"] == text
    assert (page.input["type"], page.input["name"]) == ("range", "shape")
    assert json.loads(page.script.string)["readouts"] == [text, "plain"]
    assert page.select(".explorer .explorer-chart svg .mark-line")


def test_live_sliders_run_the_view_and_python_reads_them():
    explorer = make()
    live = explorer.widget
    live.controls["k"].value = 3
    assert explorer.values == {"k": 3, "p_star": 0.4}
    assert "3 and 0.4" in live.readout.value
    assert [row["y"] for row in live.chart.spec["datasets"]["curve"]] == [3, 9, 27]
    live.controls["k"].value = 2
    assert "blind guess" in live.readout.value
    assert live.chart.layout.visibility == "hidden"
    live.controls["k"].value = 3
    assert live.chart.layout.visibility == "visible"


def shown(explorer, monkeypatch):
    forms = {}
    monkeypatch.setattr("IPython.display.display", lambda *all, raw: list(map(forms.update, all)))
    explorer._ipython_display_()
    return forms


def test_the_live_form_needs_only_core_widgets_and_carries_a_still_picture(monkeypatch):
    explorer = make(chart=CHART.mark_line(clip=True), alt='"k" <b>')
    forms, live = shown(explorer, monkeypatch), explorer.widget
    assert forms[WIDGET]["model_id"] == live.model_id
    assert {w._model_module for w in (live, *live.children)} == {"@jupyter-widgets/controls"}
    still = BeautifulSoup(forms["text/html"], "html.parser")
    assert still.img["alt"] == '"k" <b>' and "4 and 0.4" in still.text
    chart = BeautifulSoup(live.chart.value, "html.parser")
    assert chart.div["aria-label"] == '"k" <b>'
    assert live.chart.model_id in chart.clippath["id"]
    assert chart.find(attrs={"clip-path": f"url(#{chart.clippath['id']})"})


@pytest.mark.parametrize(
    ("colab", "version", "live"),
    [(True, "7.7.1", True), (True, "8.1.5", False), (False, "8.1.5", True), (False, None, False)],
)
def test_the_published_form_stands_in_where_a_widget_would_be_dead(
    monkeypatch, colab, version, live
):
    monkeypatch.setattr("simcmp.explorer.published.vega_script", lambda: "")
    if colab:
        monkeypatch.setitem(sys.modules, "google.colab", object())
    if version:
        monkeypatch.setattr("ipywidgets.__version__", version)
    else:
        monkeypatch.setitem(sys.modules, "ipywidgets", None)
    forms = shown(make(), monkeypatch)
    assert (WIDGET in forms) == live == ('type="range"' not in forms["text/html"])


def buggy(k, p_star):
    return view(4, 0.9) if k == 4 else np.ones(2) + np.ones(3)


def test_a_bug_is_not_taken_for_a_position_that_is_not_allowed():
    with pytest.raises(ValueError, match="broadcast") as caught:
        make(buggy).to_html()
    assert "'k': 2" in caught.value.__notes__[0]


def test_a_bug_in_a_live_move_is_raised_and_shown():
    live = make(buggy).widget
    with pytest.raises(ValueError, match="broadcast"):
        live.controls["k"].value = 3
    assert "broadcast" in live.readout.value


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sliders": [Slider("k", "k", [2, 3]), SLIDERS[1]]}, "start at an allowed position"),
        ({"sliders": [SLIDERS[0], SLIDERS[0]]}, "different names"),
        ({"chart": CHART | CHART}, "one view"),
        ({"chart": alt.Chart(source("curv")).mark_point()}, "draws the sources"),
        ({"alt": " "}, "alt must say"),
    ],
)
def test_a_faulty_definition_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        make(**options)


@pytest.mark.parametrize(
    ("values", "default", "message"),
    [([1, 2], 3, "k must be one of 1, 2"), ([1], 1, "two or more"), ([1, 1], 1, "all different")],
)
def test_a_faulty_slider_is_refused(values, default, message):
    with pytest.raises(ValueError, match=message):
        Slider("k", "k", values, default)


@pytest.mark.parametrize(
    ("values", "stored"),
    [
        ([math.pi, 1e-7 / 3], [3.1416, 3.3333e-8]),
        ([1e9 + 0.25, 1e9 + 0.75], [1e9 + 0.25, 1e9 + 0.75]),
        ([1234567.0, math.nan, math.inf], [1234567, None, None]),
        (np.array([True, False]), [True, False]),
    ],
)
def test_data_are_rounded_no_further_than_a_chart_can_show(values, stored):
    for table in (pd.DataFrame({"x": values}), {"x": values}, [{"x": value} for value in values]):
        assert Frame("text", table=table).columns("table") == {"x": stored}
