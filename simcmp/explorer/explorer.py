"""The definition of an explorer: sliders, a function of their values, and a chart."""

import dis
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

from simcmp.explorer.chart import source_names, specification
from simcmp.explorer.frame import Frame
from simcmp.explorer.slider import Slider

#: The book's builder sets this variable, to get the form that needs no kernel.
PUBLISH = "SIMCMP_PUBLISH"


class Explorer:
    """A chart and a read-out that follow some sliders.

    In a notebook the sliders are ipywidgets, and ``view`` runs at each move. For the published
    book, ``view`` runs beforehand at every position, and the page looks the results up.
    A notebook that cannot show widgets gets that form too.

    Parameters
    ----------
    view
        Takes the sliders' values by name and returns a `Frame`. To refuse a position, it raises
        a ValueError (or lets simcmp raise one), whose message becomes the read-out.
    chart
        An Altair chart of one view, which takes its data from `source`.
    sliders
        The sliders, from top to bottom. Their defaults must be an allowed position.
    alt
        What the chart shows, for a reader who cannot see it.

    Examples
    --------
    >>> import altair
    >>> from simcmp.explorer import source
    >>> def view(n):
    ...     return Frame(f"standard error {n**-0.5:.2f}", bar=[{"error": n**-0.5}])
    >>> chart = altair.Chart(source("bar")).mark_bar().encode(x="error:Q")
    >>> explorer = Explorer(view, chart, [Slider("n", "Runs, n", [1, 4, 25], 4)], alt="One bar.")
    >>> explorer.values
    {'n': 4}
    >>> explorer.frame(n=25).readout
    'standard error 0.20'
    """

    def __init__(
        self, view: Callable[..., Frame], chart: Any, sliders: Sequence[Slider], *, alt: str
    ) -> None:
        names = [slider.name for slider in sliders]
        if not names or len(set(names)) < len(names):
            raise ValueError(f"sliders must be one or more, with different names; got {names}.")
        if not alt.strip():
            raise ValueError("alt must say what the chart shows, for a reader who cannot see it.")
        self.view = view
        self.sliders = tuple(sliders)
        self.alt = alt
        self.spec = specification(chart)
        self.sources = source_names(self.spec)
        #: The sliders' current values, by name.
        self.values = {slider.name: slider.default for slider in sliders}
        self._widget: Any = None
        start = self.frame()
        if not start.allowed:
            raise ValueError(f"sliders must start at an allowed position, but: {start.readout}")
        if start.data and not set(start.data) & set(self.sources):
            raise ValueError(
                f"chart draws the sources {self.sources}, but view returns {sorted(start.data)}."
            )

    def frame(self, **values: Any) -> Frame:
        """Return what is shown now, or what would be with some of the values changed."""
        try:
            frame = self.view(**self.values | values)
        except ValueError as error:
            if not self._is_refusal(error):
                raise
            frame = Frame(str(error))
            frame.allowed = False
        if not isinstance(frame, Frame):
            raise TypeError(f"view must return a Frame; got {type(frame).__name__}.")
        return frame

    @property
    def widget(self) -> Any:
        """The live form, an ipywidgets box of sliders, read-out and chart."""
        from simcmp.explorer.live import LiveExplorer

        if self._widget is None:
            self._widget = LiveExplorer(self)
        return self._widget

    def to_html(self) -> str:
        """Return the published form, which ``static/explorer.js`` brings to life."""
        from simcmp.explorer.published import to_html

        return to_html(self)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if os.environ.get(PUBLISH):
            outputs = [{"text/html": self.to_html(), "text/plain": self.alt}]
        elif _widgets_work():
            outputs = self.widget.outputs()
        else:
            from simcmp.explorer.published import standalone

            outputs = [{"text/html": standalone(self), "text/plain": self.alt}]
        display(*outputs, raw=True)

    def _is_refusal(self, error: ValueError) -> bool:
        """Tell a ``raise`` in the view or in simcmp from a bug, such as mismatched array shapes."""
        trace = error.__traceback__
        assert trace is not None
        while trace.tb_next:
            trace = trace.tb_next
        module = trace.tb_frame.f_globals.get("__name__", "")
        ours = module.split(".")[0] in ("simcmp", "__main__") or module == self.view.__module__
        return ours and dis.opname[trace.tb_frame.f_code.co_code[trace.tb_lasti]] == "RAISE_VARARGS"


def _widgets_work() -> bool:
    """Whether ipywidgets is there, in a version that the notebook can show. Colab shows only 7."""
    try:
        import ipywidgets
    except ImportError:
        return False
    return "google.colab" not in sys.modules or ipywidgets.__version__.startswith("7.")
