"""What the notebooks use besides a paper's package: the ledger, figures, explorers and checks."""

import io
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets
import pandas as pd
from IPython import get_ipython
from IPython.display import Image, display
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.api.solve import solve
from layoutlab.core import style
from layoutlab.core.files import output_folder
from layoutlab.plant.reader import read_plant
from layoutlab.review.conclusions import findings
from layoutlab.review.ledger import Ledger
from layoutlab.review.plots import plot_verdicts
from layoutlab.review.verdicts import load_claims, scoreboard
from layoutlab.teaching.exercises import feedback_on

__all__ = [
    "Ledger",
    "check",
    "check_answer",
    "explorer",
    "findings",
    "load_claims",
    "plot_verdicts",
    "read_plant",
    "scoreboard",
    "setup",
    "show",
    "solve_own",
]


def setup() -> None:
    """Our plot style, whole tables, and warnings without file paths."""
    pyplot.close(pyplot.figure())  # starting the inline backend resets some settings
    pyplot.style.use(["default", style.settings()])  # whatever the user's matplotlibrc says
    for option in ("max_rows", "max_columns", "max_colwidth"):
        pd.set_option(f"display.{option}", None)
    pd.set_option("display.width", 200)
    pd.set_option("display.html.use_mathjax", False)
    warnings.showwarning = lambda message, *_, **__: print(f"Warning: {message}")


def show(name: str | None = None) -> None:
    """Show the current figure. Under `layoutlab reproduce`, a named one is also saved."""
    folder = output_folder()
    if name and folder:
        style.save(pyplot.gcf(), folder / "figures" / f"{name}.svg")
    pyplot.show()


def explorer(draw: Callable[..., Figure], **controls: ipywidgets.ValueWidget) -> None:
    """A picture that follows its controls.

    The picture is an ordinary output, so it stays where there is no kernel. The controls appear
    only in front of a person, which a kernel can tell from being allowed to ask for input.
    """

    def picture() -> Image:
        figure, png = (
            draw(**{name: control.value for name, control in controls.items()}),
            io.BytesIO(),
        )
        figure.savefig(png, format="png")
        pyplot.close(figure)
        return Image(png.getvalue())

    for name, control in controls.items():
        control.description = control.description or name
        control.style.description_width = "initial"
        if control.has_trait("continuous_update"):  # else a drag queues up stale pictures
            control.set_trait("continuous_update", False)
    shell: Any = get_ipython()
    if shell.kernel.get_parent()["content"].get("allow_stdin"):
        display(ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"}))
    shown = display(picture(), display_id=True)
    for control in controls.values():
        control.observe(lambda _: shown.update(picture()), "value")


def check_answer(exercise: str, answer: Any) -> None:
    """Say whether an answer to one of our exercises, such as "rank 3", is right. If not, hint."""
    print(feedback_on(exercise, answer))


def check(is_right: Callable[[], Any]) -> None:
    """A plain check for an exercise of your own. An error in the student's code stops nothing."""
    try:
        print("Right." if is_right() else "Not yet.")
    except Exception as error:
        is_blank = isinstance(error, NotImplementedError) or "ellipsis" in str(error)
        print("Not yet." if is_blank else f"Not yet: {type(error).__name__}: {error}")


def solve_own(kind: str, path: str) -> None:
    """The last section of each notebook."""
    if path:
        display(solve(kind, path, progress=False))
    else:
        print(f"No file is given. Start one with: layoutlab template {kind} my-plant.xlsx")
