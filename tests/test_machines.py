"""What machines differ in changes no stored file. A changed number or picture does."""

import json

import numpy as np
import pytest
from matplotlib import pyplot

from conftest import ROOT, read
from layoutlab import rank, workshop
from layoutlab.core import milp, style
from layoutlab.notebook import Ledger
from layoutlab.papers.workshop.problem import placed
from layoutlab.review.refresh import store_figures
from layoutlab.review.same_output import same_data


def drawn(folder, shift=0.0, cell=0.0, title="cost 100", colour=style.BLUE, size=10):
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(6, 3), layout="constrained")
    left.plot([0, 1, 2], [0, 0.3 + shift, 1], "o-", color=colour)
    left.set_title(title, size=size)
    figure.colorbar(right.imshow([[0, 0.5 + cell], [1, 0.25]], interpolation="none"))
    figure.get_layout_engine().set(w_pad=0.04 + shift * (abs(shift) < 1e-9))
    style.save(figure, folder / "figures" / "one.svg")
    pyplot.close(figure)
    return read(folder / "figures" / "one.svg")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "rewritten"),
    [
        ({"shift": 1e-13, "cell": -1e-16}, False),
        ({"shift": 0.0001}, True),
        ({"cell": 0.05}, True),
        ({"title": "cost 101"}, True),
        ({"colour": "#0072B3"}, True),
        ({"size": 10.5}, True),
    ],
)
def test_a_stored_figure_is_rewritten_only_for_another_picture(home, tmp_path, change, rewritten):
    stored, fresh = drawn(home), drawn(tmp_path / "run", **change)
    assert fresh != stored
    store_figures(tmp_path / "run")
    assert read(home / "figures" / "one.svg") == (fresh if rewritten else stored)


def test_a_saved_figure_grows_only_to_keep_what_sticks_out(tmp_path):
    heights = []
    for y in (0.9, 1.2):
        figure = pyplot.figure(figsize=(2, 2))
        figure.text(0.1, 0, "bottom", va="bottom")
        figure.text(0.1, y, "top")
        style.save(figure, tmp_path / "one.png")
        heights.append(len(pyplot.imread(tmp_path / "one.png")))
        pyplot.close(figure)
    assert heights[0] == 300 < 1.2 * 300 < heights[1]


def test_a_stored_result_tolerates_solver_noise_only():
    stored = {"cost": 436556.5, "layout": [{"x": 0, "name": "a"}]}
    assert same_data(stored, {"cost": 436556.500001, "layout": [{"x": 1e-9, "name": "a"}]})
    for change in ({"cost": 436556.6}, {"layout": []}, {"layout": [{"x": 0, "name": "b"}]}):
        assert not same_data(stored, stored | change)


def test_a_tie_gives_way_to_the_recorded_layout_and_a_better_layout_does_not(home):
    ledger, file = Ledger("workshop"), home / "data/recorded/workshop/workshop.json"
    recorded = ledger.recorded("workshop")
    twins = {"cnc_1": "cnc_2", "cnc_2": "cnc_1"}
    layout = [box | {"name": twins.get(box["name"], box["name"])} for box in recorded["layout"]]
    layout[0] = layout[0] | {"x": layout[0]["x"] + 1e-12}
    tie = recorded | {"layout": layout}
    assert ledger.canonical("workshop", tie) == recorded != tie
    problem = workshop.example()
    first = workshop.solve(problem.with_weight("inspection", "transport", 50))
    worse = workshop.to_record(problem, placed(problem, first.centres, first.sizes, 1e9))
    assert worse["cost"] > tie["cost"]
    file.write_text(json.dumps({"solution": worse}), encoding="utf-8")
    assert ledger.canonical("workshop", tie) == tie


@pytest.mark.slow
def test_broken_ties_do_not_depend_on_the_solvers_seed(monkeypatch):
    problem, new_model = workshop.stand_in(3, 0, seed=0), milp.new_model
    layouts = {False: set(), True: set()}
    for seed in range(6):
        monkeypatch.setattr(milp, "new_model", lambda s=seed: new_model({"random_seed": s}))
        for broken, seen in layouts.items():
            seen.add(
                workshop.solve_published(problem, break_ties=broken).centres.round(5).tobytes()
            )
    assert len(layouts[False]) > len(layouts[True]) == 1


def test_flows_need_no_extended_precision(monkeypatch):
    """Windows and Apple's processors have none."""
    problem = rank.stand_in(2000, 6, seed=0)
    expected = rank.solve(problem).net
    monkeypatch.setattr(np, "longdouble", np.float64)
    assert rank.solve(problem).net == pytest.approx(expected, abs=1e-12)


def test_the_workflow_runs_the_readmes_commands_on_three_systems():
    import yaml

    (job,) = yaml.safe_load(read(ROOT / ".github/workflows/readme.yml"))["jobs"].values()
    commands = read(ROOT / "README.md").split("```sh\n")[1].split("```")[0].splitlines()
    assert {line.split("#")[0].strip() for line in commands} <= {s.get("run") for s in job["steps"]}
    assert len({name.split("-")[0] for name in job["strategy"]["matrix"]["os"]}) == 3
