"""What the notebooks use besides a paper's package: the ledger, figures, explorers and checks."""

import ast
import io
import warnings
from collections.abc import Callable, MutableMapping
from typing import Any

import ipywidgets
import pandas as pd
from IPython import get_ipython
from IPython.display import Image, display
from matplotlib import pyplot
from matplotlib.figure import Figure

from layoutlab.compat.plant_frames import read_plant
from layoutlab.core import style
from layoutlab.core.errors import InputError, InputWarning, suggest
from layoutlab.core.files import output_folder, recorded
from layoutlab.planner.api.solve import solve
from layoutlab.review.conclusions import findings
from layoutlab.review.ledger import Ledger
from layoutlab.review.outcomes import outcomes
from layoutlab.review.plots import plot_verdicts
from layoutlab.review.run_parameters import checked, parameters_of
from layoutlab.review.verdicts import load_claims, scoreboard
from layoutlab.teaching.exercises import feedback_on

__all__ = [
    "Ledger",
    "check",
    "check_answer",
    "check_settings",
    "default_claims",
    "explorer",
    "findings",
    "load_claims",
    "outcomes",
    "plot_verdicts",
    "read_plant",
    "scoreboard",
    "setup",
    "show",
    "solve_own",
]

PAPERMILL_HEADING = "# Parameters\n"  # it begins the cell that papermill adds to a notebook


def setup() -> None:
    """Prepare a notebook: our plot style, tables shown whole, and warnings without file paths."""
    pyplot.close(pyplot.figure())  # starting the inline backend resets some settings
    pyplot.style.use(["default", style.settings()])  # whatever the user's matplotlibrc says
    for option in ("max_rows", "max_columns", "max_colwidth"):
        pd.set_option(f"display.{option}", None)
    pd.set_option("display.width", 200)
    pd.set_option("display.html.use_mathjax", False)
    warnings.showwarning = _print_warning


def _print_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"Warning: {message}")


def check_settings(kind: str, variables: MutableMapping[str, Any]) -> None:
    """Check the parameters in a notebook's first cell, and give each its proper type.

    So "false" from papermill becomes False, and a relative path becomes an absolute one. The
    parameters that differ from their defaults are printed.

    Args:
        kind: The notebook's kind of problem, such as "rank".
        variables: The notebook's `globals()`, in which the values are replaced.

    Raises:
        InputError: A value is not allowed, or papermill was given an unknown name.
    """
    known = parameters_of(kind)
    _refuse_unknown_papermill_parameters(variables.get("In", []))
    given = {name: variables[name] for name in known if name in variables}
    # The cell that uses a user's file gives the warnings about it.
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        values = checked(kind, given)
    variables.update(values)

    changed = [
        f"{name} = {value!r}" for name, value in values.items() if value != known[name].default
    ]
    if changed:
        print(f"Changed settings: {', '.join(changed)}")


def _refuse_unknown_papermill_parameters(cells_run: list[str]) -> None:
    """Papermill only warns of a misspelt name, and then runs the notebook with its defaults."""
    for number, source in enumerate(cells_run):
        if source.startswith(PAPERMILL_HEADING) and not _is_run_by_a_person():
            declared = [name for earlier in cells_run[:number] for name in _assigned_in(earlier)]
            for name in _assigned_in(source):
                if declared and name not in declared:
                    raise InputError(f"unknown parameter {name!r}; {suggest(name, declared)}")
            return


def _assigned_in(source: str) -> list[str]:
    """The names that a cell assigns outside any function."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:
        return []
    assignments = [statement for statement in statements if isinstance(statement, ast.Assign)]
    return [ast.unparse(assignment.targets[0]) for assignment in assignments]


def default_claims() -> pd.DataFrame:
    """Load the verdicts of the default run, which comes with layoutlab.

    Returns:
        The table of `load_claims`. No parameter of the run in progress changes it.
    """
    return load_claims(results=recorded())


def show(name: str | None = None) -> None:
    """Show the current matplotlib figure.

    Args:
        name: Under `layoutlab reproduce`, the figure is also saved as figures/NAME.svg.
    """
    folder = output_folder()
    if name and folder:
        style.save(pyplot.gcf(), folder / "figures" / f"{name}.svg")
    pyplot.show()


def explorer(draw: Callable[..., Figure], **controls: ipywidgets.ValueWidget) -> None:
    """Show a picture that is drawn again whenever one of its controls is moved.

    The picture is an ordinary output, so it stays in a stored notebook. The controls appear only
    when a person runs the notebook.

    Args:
        draw: Takes each control's value as a keyword argument, and returns a figure.
        **controls: Sliders, menus and other widgets, by the name of that argument.
    """

    def picture() -> Image:
        values = {name: control.value for name, control in controls.items()}
        figure = draw(**values)
        png = io.BytesIO()
        figure.savefig(png, format="png")
        pyplot.close(figure)
        return Image(png.getvalue())

    for name, control in controls.items():
        control.description = control.description or name
        control.style.description_width = "initial"
        if control.has_trait("continuous_update"):  # else a drag queues up stale pictures
            control.set_trait("continuous_update", False)
    if _is_run_by_a_person():
        display(ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"}))
    shown = display(picture(), display_id=True)
    for control in controls.values():
        control.observe(lambda _: shown.update(picture()), "value")


def _is_run_by_a_person() -> bool:
    """JupyterLab allows a cell to ask for input. Papermill and nbval do not."""
    shell: Any = get_ipython()
    request = shell.kernel.get_parent()["content"]
    return bool(request.get("allow_stdin"))


def check_answer(exercise: str, answer: Any) -> None:
    """Say whether an answer to one of our exercises is right. If it is not, give a hint.

    Args:
        exercise: The lesson and the name of the check, such as "rank linear_preference".
        answer: The value or function that the exercise asks for.
    """
    print(feedback_on(exercise, answer))


def check(is_right: Callable[[], Any]) -> None:
    """Print "Right." or "Not yet." for an exercise of your own.

    Args:
        is_right: Tests the student's answer. An error in it is printed, and stops nothing.
    """
    try:
        print("Right." if is_right() else "Not yet.")
    except Exception as error:
        is_left_blank = isinstance(error, NotImplementedError) or "ellipsis" in str(error)
        if is_left_blank:
            print("Not yet.")
        else:
            print(f"Not yet: {type(error).__name__}: {error}")


def solve_own(kind: str, path: str) -> None:
    """Solve the reader's own problem and display the answer, as each notebook's last step.

    Args:
        kind: The notebook's kind of problem.
        path: A workbook or a folder of CSV files. If it is empty, a hint is printed instead.
    """
    if path:
        display(solve(kind, path, progress=False))
    else:
        print(f"No file is given. Start one with: layoutlab template {kind} my-plant.xlsx")
