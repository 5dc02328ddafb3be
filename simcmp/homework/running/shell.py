"""The IPython shell that runs a student's cells, and keeps some of what each puts out."""

import base64
import builtins
import contextlib
import io
import sys
import warnings
from bdb import BdbQuit
from typing import Any, NoReturn

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from matplotlib import pyplot
from matplotlib.figure import Figure
from traitlets.config import Config

from simcmp.homework.running.cell_outputs import Outputs, Stream

FIGURE_PIXELS = 900


class _LastValue(DisplayHook):
    def write_output_prompt(self) -> None:
        pass

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        shell: Any = self.shell
        shell.kept.add_value(format_dict)

    def finish_displayhook(self) -> None:
        self._is_active = False


class _Displays(DisplayPublisher):
    def publish(self, data: Any, *args: Any, **options: Any) -> None:
        shell: Any = self.shell
        shell.kept.add_display(data)

    def clear_output(self, wait: bool = False) -> None:
        pass


class Shell(InteractiveShell):
    """Behaves as Jupyter's kernel does, with nobody at the keyboard."""

    kept: Outputs

    def run_one(self, source: str) -> list[dict[str, Any]]:
        """Run a cell, and return its outputs."""
        result = self.run_cell(source, store_history=True)
        if isinstance(result.error_in_exec, BdbQuit):  # The one error that IPython does not show.
            self.kept.add_error(result.error_in_exec)
        self.show_figures()
        return self.kept.take()

    def show_figures(self) -> None:
        """Keep the open figures and close them, as Jupyter does."""
        with contextlib.suppress(Exception):
            for number in pyplot.get_fignums():
                self.kept.add_figure(self.draw(pyplot.figure(number)))
            pyplot.close("all")

    def draw(self, figure: Figure) -> str | None:
        """A figure as PNG in base 64. One that cannot be drawn costs the student nothing."""
        if self.kept.has_room_for_a_figure():
            with contextlib.suppress(Exception), warnings.catch_warnings(action="ignore"):
                dpi = min(100, FIGURE_PIXELS / max(figure.get_tightbbox().size))
                figure.savefig(png := io.BytesIO(), format="png", dpi=dpi, bbox_inches="tight")
                return base64.b64encode(png.getvalue()).decode()
        return None

    def showtraceback(self, exc_tuple: Any = None, *args: Any, **options: Any) -> None:
        if error := (exc_tuple or sys.exc_info())[1]:
            self.kept.add_error(error)

    def showsyntaxerror(self, *args: Any, **options: Any) -> None:
        self.showtraceback()

    def enable_gui(self, gui: Any = None) -> None:
        pass

    def enable_matplotlib(self, gui: Any = None) -> tuple[None, str]:
        return None, "agg"

    def ask_exit(self) -> NoReturn:
        sys.exit()

    def _tee(self, channel: Any) -> Any:
        """IPython would keep all that is printed, without limit."""
        return contextlib.nullcontext()


def _no_input(prompt: object = "") -> NoReturn:
    raise EOFError("input() has nobody to ask while a notebook is graded")


def start_shell() -> Shell:
    """Make the process a notebook's kernel. This cannot be undone."""
    config = Config()
    config.HistoryManager.enabled = False
    config.DisplayFormatter.active_types = ["text/plain", "image/png"]
    shell = Shell.instance(
        config=config, displayhook_class=_LastValue, display_pub_class=_Displays, display_page=True
    )
    shell.kept = Outputs()
    shell.push({"exit": sys.exit, "quit": sys.exit}, interactive=False)
    formatter: Any = shell.display_formatter
    formatter.formatters["image/png"].for_type(Figure, shell.draw)
    sys.stdout, sys.stderr = Stream(shell.kept, "stdout"), Stream(shell.kept, "stderr")
    replaced = [
        (builtins, "input", _no_input),
        (sys, "breakpointhook", lambda *args, **options: None),
        (pyplot, "show", lambda *args, **options: shell.show_figures()),
        (Figure, "show", lambda *args, **options: None),  # It is still open at the cell's end.
    ]
    for owner, name, function in replaced:
        setattr(owner, name, function)
    return shell
