"""Any cell can be run again, and every slider does what its text says."""

from contextlib import nullcontext
from itertools import pairwise, product

import highspy
import nbformat
import numpy as np
import pytest

import layoutlab
from conftest import edit, shares_solves
from layoutlab import cells, dynamic, workshop
from layoutlab.review.papers import CLASSICS
from layoutlab.teaching.course import for_the_instructor
from lesson_runs import NOTEBOOKS, Lesson
from notebook_tools import code_of, opened, part_of, tagged
from remembered_solves import each_model_once, each_solve_once

pytestmark = [pytest.mark.slow, shares_solves]
QUICKER = {"fuzzy": {"replicates": 2}, "dynamic": {"iterations": 30}, "plant": {"effort": 0.2}}


def cells_that_change(notebook, **settings):
    """The cells that show something else when they are run twice, or again after Run All.

    A cell that is run twice may spoil only a later one, so a clean run gives what to expect.
    """
    code = code_of(notebook.cells)
    clean, repeating = Lesson(notebook, **settings), Lesson(notebook, **settings)
    expected = {cell.id: clean.run(cell) for cell in code}
    twice = [cell for cell in code for _ in range(2) if repeating.run(cell) != expected[cell.id]]
    # Backwards, each cell finds whatever the later ones have left behind.
    again = [cell for cell in reversed(code) if clean.run(cell) != expected[cell.id]]
    return [cell.source for cell in twice], [cell.source for cell in again]


@pytest.mark.long
@pytest.mark.parametrize("name", [*NOTEBOOKS, "00_overview", *CLASSICS.values()])
def test_every_cell_can_be_run_twice_and_again_after_run_all(name):
    with_solutions = for_the_instructor(opened(NOTEBOOKS.get(name, name)))
    with each_solve_once(), each_model_once() if name == "cells" else nullcontext():
        assert cells_that_change(with_solutions, **QUICKER.get(name, {})) == ([], [])


def test_a_cell_that_spoils_another_is_found():
    drawing = "plt.plot([size]); notebook.show()"
    sources = [
        "import matplotlib.pyplot as plt; from layoutlab import notebook; costs = []; size = 1",
        "costs.append(100)",
        "sum(costs)",
        drawing,
        "size = 2",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    assert cells_that_change(notebook) == (["sum(costs)"] * 2, [drawing])


def explorer_of(kind, **settings):
    """The lesson after its explorer has run, as in a copy that has only the cells it needs."""
    lesson = Lesson(kind, **settings)
    with each_solve_once():
        for cell in [*code_of(part_of(lesson.notebook, 0)), *tagged(lesson.notebook, "explorer")]:
            lesson.run(cell)
    return lesson


def test_the_offices_stay_until_another_layout_is_better_and_then_become_neighbours():
    lesson = explorer_of("workshop")
    slider = lesson.explorer.controls["trips"]
    steps = [lesson.scope["pictures"][trips] for trips in range(slider.min, slider.max + 1)]
    jumps = 0
    for (_, before), (problem, after) in pairwise(steps):
        best = workshop.solve(problem, method="strong").cost  # another solver
        assert workshop.check(problem, after)["cost"] == pytest.approx(best)
        if after["layout"] != before["layout"]:
            jumps += 1
            old = layoutlab.check("workshop", problem, {"layout": before["layout"]})
            assert old.objectives["cost"] > best + 0.01
    assert 1 <= jumps <= 3

    def gap(record):
        inspection, _, transport, _ = record["layout"]
        return max(
            max(
                one[axis] - other[axis] - other[side]
                for axis, side in (("x", "length"), ("y", "width"))
            )
            for one, other in ((inspection, transport), (transport, inspection))
        )

    assert gap(steps[0][1]) > 0
    assert gap(steps[-1][1]) == 0
    assert lesson.explorer.picture(trips=1) != lesson.explorer.picture(trips=12)


@pytest.mark.parametrize("defuzzifier", ["coa", "fom", "lom", "centroid"])
def test_without_softness_both_operators_act_alike(defuzzifier):
    explorer = explorer_of("fuzzy").explorer
    werners, yager = (
        explorer.picture(operator=operator, softness=0, defuzzifier=defuzzifier)
        for operator in ("werners", "yager")
    )
    assert werners == yager


def test_some_softness_changes_the_order_of_placement():
    explorer = explorer_of("fuzzy").explorer
    orders = set()
    for operator, softness in product(("werners", "yager"), (0, 1)):
        picture = explorer.picture(operator=operator, softness=softness, defuzzifier="fom")
        orders |= {part.split(":")[0] for part in picture if str(part).startswith("Order ")}
    assert len(orders) > 1


def test_choice_reaches_every_efficient_design_for_every_mu_and_no_further():
    lesson = explorer_of("cells")
    choice, mu = lesson.explorer.controls.values()
    for tenths in range(11):
        mu.value = tenths / 10
        front = cells.Enumeration(cells.example(mu.value)).front()
        assert choice.max == len(front)
        for design in front:
            cost, work_inside, _ = design.objectives
            assert 250_000 < cost < 600_000 and 1_300_000 < work_inside < 2_400_000  # the axes
            # Cells are numbered in one way only, so one grouping always gives one picture.
            assert list(dict.fromkeys(design.machine_cell.tolist())) == [0, 1, 2]
    assert lesson.explorer.picture(mu=0, choice=19) != lesson.explorer.picture(choice=18)
    lesson.explorer.picture(mu=0.8)
    assert choice.value == choice.max == 10


def test_the_plans_along_the_front_are_right_and_none_is_a_needless_mirror_image():
    lesson = explorer_of("dynamic")
    entries = lesson.scope["steady_entries"]
    assert lesson.explorer.controls["point"].max == len(entries) == 22
    assert len({tuple(layout) for layout in entries[0]["plan"]}) == 1  # "nothing moves"
    for entry in entries:
        point = dynamic.objectives(dynamic.example(), entry["plan"])
        assert point == (entry["cost"], entry["closeness"])
    for before, after in pairwise(np.reshape(entry["plan"], (5, 2, 3)) for entry in entries):
        mirrored = [np.flip(after, axes) for axes in (1, 2, (1, 2))]
        assert (after != before).sum() <= min((image != before).sum() for image in mirrored)


@pytest.mark.parametrize("threshold", [0, 50, 1e6])
def test_the_weights_can_make_a5_win(threshold):
    explorer = explorer_of("rank", threshold=threshold).explorer
    nothing = dict.fromkeys(explorer.controls, 0)
    for weights, winner in [(nothing, "A1"), (nothing | {"handling_cost": 1}, "A5")]:
        figure = explorer.draw(**weights)
        assert figure.axes[0].get_yticklabels()[0].get_text().endswith(winner)


def test_a_remembered_model_is_solved_anew_if_any_part_of_it_differs():
    def solved(price=1, weight=2, need=3, lowest=0, kind=highspy.HighsVarType.kInteger):
        model = highspy.Highs()
        model.silent()
        amount = model.addVariable(lowest, 9, type=kind)
        model.addConstr(weight * amount >= need)
        model.minimize(price * amount)
        return model.val(amount)

    changes = [{"price": -1}, {"weight": 1}, {"need": 7}, {"lowest": 5}]
    changes.append({"kind": highspy.HighsVarType.kContinuous})
    with each_model_once():
        assert [solved(**change) for change in [{}, *changes, {}]] == [2, 9, 3, 4, 5, 1.5, 2]


def test_a_remembered_solve_notices_a_changed_table_or_file(plant):
    tables, folder = layoutlab.example("rank"), plant("rank")
    with each_solve_once():
        before = [layoutlab.solve("rank", source).summary for source in (tables, folder)]
        tables["alternatives"] = tables["alternatives"].replace("A1", "Mine")
        edit(folder / "alternatives.csv", "A1", "Mine")
        after = [layoutlab.solve("rank", source).summary for source in (tables, folder)]
    assert ["Mine" in summary for summary in before + after] == [False, False, True, True]
