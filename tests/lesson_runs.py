"""Runs a lesson's cells in this process, and notes what each one shows.

No picture is rendered, which takes most of a notebook's time. What was drawn is noted instead.
"""

import ast
import io
import shutil
import warnings
from contextlib import redirect_stdout
from typing import NamedTuple
from unittest import mock

import numpy as np
from IPython.display import Markdown
from matplotlib import pyplot, rc_context
from matplotlib.collections import Collection
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Text

import layoutlab.notebook as helpers
from conftest import ROOT
from layoutlab.cli import main
from layoutlab.planner.api.kinds import PLANT
from layoutlab.review import reproduction
from layoutlab.review.notebook_runs import OVERVIEW
from layoutlab.review.papers import PAPERS, PLANT_NOTEBOOK
from notebook_tools import code_of, opened, part_of
from remembered_solves import each_solve_once

NOTEBOOKS = {name: kind.notebook for name, kind in PAPERS.items()} | {PLANT: PLANT_NOTEBOOK}


class Shown(NamedTuple):
    printed: str
    value: str
    pictures: list


class Explorer(NamedTuple):
    draw: object
    controls: dict

    def picture(self, **values):
        """Move some controls as a person would, and return what is drawn."""
        for name, value in values.items():
            self.controls[name].value = value
        return drawn_in(self.draw(**{name: one.value for name, one in self.controls.items()}))


def drawn_in(figure):
    """The texts, lines, boxes and images of a figure, which is then closed."""
    parts = [text.get_text() for text in figure.texts]
    for ax in figure.axes:
        parts.append(ax.get_title())
        parts += [_drawn_by(artist) for artist in ax.get_children()]
    pyplot.close(figure)
    return [part for part in parts if part]


def _drawn_by(artist):
    if isinstance(artist, Text):
        return artist.get_text() and (artist.get_text(), _rounded(artist.get_position()))
    if isinstance(artist, Line2D):
        return _rounded(artist.get_xydata())
    if isinstance(artist, Rectangle):
        return _rounded([*artist.get_xy(), artist.get_width(), artist.get_height()])
    if isinstance(artist, AxesImage):
        return _rounded(artist.get_array())
    if isinstance(artist, Collection):
        return [_rounded(path.vertices) for path in artist.get_paths()]
    return None


def _rounded(values):
    return str(np.round(np.asarray(values, float), 6).tolist())


class Lesson:
    """One run of a notebook. `settings` replace its parameters, as papermill would do it."""

    def __init__(self, notebook, **settings):
        self.notebook = opened(NOTEBOOKS[notebook]) if isinstance(notebook, str) else notebook
        self.settings = settings
        self.scope = {"__name__": "__main__"}
        self.explorer = None

    def run_parts(self, *numbers):
        """Run the cells before part 1, and then those of these parts. Returns all their words."""
        shown = [
            self.run(cell) for n in (0, *numbers) for cell in code_of(part_of(self.notebook, n))
        ]
        return "\n".join(one.printed + one.value for one in shown)

    def run(self, cell):
        tree = ast.parse(cell.source)
        last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
        printed, pictures = io.StringIO(), []

        def show(name=None):
            pictures.append(drawn_in(pyplot.gcf()))

        def explorer(draw, **controls):
            self.explorer = Explorer(draw, controls)
            pictures.append(self.explorer.picture())

        replacements = {"show": show, "explorer": explorer, "setup": mock.Mock(return_value=None)}
        with (
            rc_context(),
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(printed),
            mock.patch.multiple(helpers, display=print, **replacements),
        ):
            exec(compile(tree, "cell", "exec"), self.scope)
            value = last and eval(compile(ast.Expression(last.value), "cell", "eval"), self.scope)
        pyplot.close("all")
        if "parameters" in cell.metadata.get("tags", ()):
            self.scope |= self.settings
        text = value.data if isinstance(value, Markdown) else "" if value is None else repr(value)
        return Shown(printed.getvalue(), text, pictures)


def reproduce(*arguments):
    """`layoutlab reproduce`, with the lessons run in this process. Returns each lesson's words.

    Part 1 is left out, as it uses no parameter. The report gets the stored copy of each notebook.
    Where the plant's lesson only comes along with the papers, its search is a short one.
    """
    words = {}

    def execute(name, out, parameters=None):
        if name == PLANT_NOTEBOOK and not parameters:
            parameters = {"effort": 0.2}
        if name in NOTEBOOKS.values() or name == OVERVIEW:  # the others take no paper's parameter
            lesson = Lesson(opened(name), **(parameters or {}))
            has_three_parts = name in [kind.notebook for kind in PAPERS.values()]
            words[name] = lesson.run_parts(*((2, 3) if has_three_parts else range(1, 8)))
        for folder in ("notebooks/classics", "figures"):
            (out / folder).mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / f"notebooks/{name}.ipynb", out / f"notebooks/{name}.ipynb")

    with (
        each_solve_once(),
        mock.patch.multiple(reproduction, execute=execute, NOTEBOOKS_AT_A_TIME=1),
    ):
        assert main(["reproduce", *map(str, arguments)]) == 0
    return words
