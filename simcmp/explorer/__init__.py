"""Charts with sliders, defined once and shown both with a kernel and without one.

These need the ``book`` extra (Altair, ipywidgets and vl-convert).
"""

from simcmp.explorer.chart import source
from simcmp.explorer.explorer import Explorer
from simcmp.explorer.frame import Frame
from simcmp.explorer.slider import Slider

__all__ = ["Explorer", "Frame", "Slider", "source"]
