"""`layoutlab check`: anyone's solution is priced, or every rule that it breaks is named."""

import copy
import json
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import layoutlab
from conftest import FIVE_PAPERS, ROOT, read
from layoutlab import CheckError, InputError, InputWarning, cells, dynamic, rank
from layoutlab.cli import main
from layoutlab.planner.api.kinds import KINDS
from released_sweeps import bare_matrix
from test_numbers import leaves

RELEASED = ROOT / "tests" / "released"


@cache
def problem(kind):
    return layoutlab.read(kind, RELEASED / "templates" / kind)


def stored(kind):
    return json.loads(read(RELEASED / "results" / f"{kind}.json"))


def tables(kind):
    return layoutlab.Answer(kind, problem(kind), stored(kind)).tables


def check(kind, solution, **options):
    return layoutlab.check(kind, problem(kind), solution, **options)


def rules(checked):
    return {rule for rule, _ in checked.violations}


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_a_result_passes_as_json_and_as_tables(kind):
    measures = KINDS[kind].package.to_measures(stored(kind))
    for solution in (
        RELEASED / "results" / f"{kind}.json",
        tables(kind),
        check(kind, stored(kind)).json,
    ):
        checked = check(kind, solution)
        assert checked.feasible
        assert checked.json["misstated"] == []
        both = set(checked.objectives) - {"chart_cost", "chart_fit"}  # the release lacked these
        assert [checked.objectives[k] for k in both] == pytest.approx([measures[k] for k in both])
    assert checked.figure().axes[0].get_title().startswith("Given")


@pytest.mark.parametrize("kind", FIVE_PAPERS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_edit_gives_a_verdict_or_an_input_error(kind, data):
    record = stored(kind)
    path, _ = data.draw(st.sampled_from(list(leaves(record))))
    *above, key = path[: data.draw(st.integers(1, len(path)))]
    holder = record
    for step in above:
        holder = holder[step]
    holder[key] = data.draw(st.sampled_from([None, "x", -1, 2.5, 1e300, [], {}, [[]], True, ...]))
    if holder[key] is ...:
        del holder[key]
    try:
        checked = check(kind, record)
    except InputError as error:
        assert str(error).startswith("the solution")
    else:
        assert checked.summary
        assert checked.objectives or checked.violations


def test_every_broken_rule_is_named_and_the_exit_code_is_1(tmp_path, capsys):
    layout = tables("workshop")["layout"].set_index("name").drop("transport").astype(float)
    layout.loc["cnc_1", ["x", "y"]] = layout.loc["cnc_2", ["x", "y"]]
    layout.loc["door", "y"], layout.loc["inspection", "x"], layout.loc["cnc_3", "width"] = (
        1,
        99,
        0.5,
    )
    layout.to_csv(tmp_path / "mine.csv")
    source = RELEASED / "templates" / "workshop"
    arguments = ["check", "workshop", str(source), str(tmp_path / "mine.csv")]
    assert main([*arguments, "--json", "--out", str(tmp_path)]) == 1
    found = json.loads(capsys.readouterr().out)["violations"]
    expected = {
        "every item is placed once",
        "overlap",
        "fixed place",
        "walls",
        "department",
        "size",
    }
    assert {violation["rule"] for violation in found} == expected
    assert {"rule": "overlap", "detail": "cnc_1 overlaps cnc_2"} in found
    assert (tmp_path / "check.png").exists()


def test_an_edited_result_is_priced_anew():
    record = stored("dynamic")
    record["front"] = record["front"][:1]
    record["front"][0]["plan"][2].reverse()
    checked, plan = check("dynamic", record), record["front"][0]["plan"]
    assert checked.objectives["cost"] == dynamic.objectives(problem("dynamic"), plan)[0] > 106419
    assert "Misstated: the cost of plan 1 is stated as 106419" in checked.summary
    assert "bound" in check("workshop", stored("workshop") | {"bound": 999}).json["misstated"][0]


def test_todays_plant_beside_the_best():
    plant = {
        "facilities": pd.DataFrame({"name": list("abc"), "length": 2, "width": 1}),
        "weights": pd.DataFrame({"a": ["a", "b"], "b": ["b", "c"], "weight": [1, 3]}),
    }
    today = pd.DataFrame({"name": list("abc"), "x": [0, 2, 4], "y": 0})
    checked = layoutlab.check("workshop", plant, today, compare=True, floor_length=6, floor_width=3)
    assert checked.tables["objectives"].to_numpy().tolist() == [["cost", 8, 4, -4]]
    assert "cost 4 (-50.0%)" in checked.summary
    upright = today.assign(x=[0, 1, 2], Rotated="yes")
    turned = layoutlab.check("workshop", checked.problem, upright)
    assert (turned.feasible, turned.objectives) == (True, {"cost": 4})
    assert [ax.get_title()[:4] for ax in checked.figure().axes] == ["Give", "Best"]


@pytest.mark.parametrize(
    "text",
    [
        "location_1,location_2,location_3,location_4,location_5,location_6|D2,D4,D5,D1,D3,D6",
        "Today|D2,D4,D5|D1,D3,D6",
        "department,location|D1,4|D2,1|D3,5|D4,2|D5,3|D6,6",
    ],
)
def test_one_floor_in_three_forms(tmp_path, text):
    (tmp_path / "today.csv").write_text(text.replace("|", "\n"))
    checked = check("dynamic", tmp_path / "today.csv")
    plan = [["D2", "D4", "D5", "D1", "D3", "D6"]] * 5
    assert tuple(checked.objectives.values()) == dynamic.objectives(problem("dynamic"), plan)


def test_a_plan_meets_the_cheapest_that_is_as_close():
    plan = pd.DataFrame({"name": problem("dynamic").names, "location": range(1, 7)})
    checked = check("dynamic", plan, compare=True)
    close = [
        p for p in stored("dynamic")["front"] if p["closeness"] >= checked.objectives["closeness"]
    ]
    assert checked.json["rival_objectives"]["cost"] == close[0]["cost"]
    crowded = check("dynamic", plan.assign(location=[1, 1, 3, 4, 5, 6]))
    assert ("locations", "D1 and D2 share location 1") in crowded.violations


def test_a_plan_in_an_unknown_shape_is_refused_and_not_judged():
    plans = tables("dynamic")["plans"].head(5)
    for frame in (
        pd.DataFrame({"name": problem("dynamic").names, "row": 1, "column": range(6)}),
        plans.assign(period=[1, 2, 3, 4, 9]),
    ):
        with pytest.raises(InputError, match=r"expected the columns|consecutive"):
            check("dynamic", frame)


def test_a_ranking_may_give_its_places_under_another_name():
    ranking = tables("rank")["ranking"][["name"]].assign(Position=range(8, 0, -1))
    assert len(check("rank", ranking).violations) == 7


@pytest.mark.filterwarnings("ignore:.*inverse")
@pytest.mark.parametrize("name", ["nug12", "nug15", "nug20", "nug30", "sko42", "tho30"])
def test_every_published_sln_has_its_stated_cost(catalogued, third_party, name):
    best_known = catalogued(name).best_known
    file = third_party(f"qaplib/{name}.sln")
    checked = layoutlab.check("dynamic", name, file)
    assert checked.objectives["cost"] == int(read(file).split()[1]) == best_known


def test_sln_files(tmp_path):
    data, solution = tmp_path / "four.dat", tmp_path / "four.sln"
    data.write_text("4 0 2 7 11 2 0 4 9 7 4 0 3 11 9 3 0  0 1 20 0 1 0 6 30 20 6 0 50 0 30 50 0")

    def checked(text):
        solution.write_text(text)
        return layoutlab.check("dynamic", data, solution)

    assert checked("4 746\n2 4 3 1").objectives == checked("4 746\n1,3,2,0").objectives
    assert checked("4 1\n4 1 3 2").objectives["cost"] == 1574
    with pytest.warns(InputWarning, match="inverse"):
        assert checked("4 746\n4 1 3 2").objectives["cost"] == 746
    assert len(checked("4 746\n2 2 3 9").violations) == 4
    with pytest.raises(InputError, match="expected the size 4"):
        checked("3 746\n1 2 3")


@pytest.mark.parametrize("labels", ["123", "312", "CAB", "012"])
def test_bare_cells_get_the_cheapest_remedies(labels):
    members = tables("cells")["cells"]
    checked = check("cells", members.assign(cell=[labels[k - 1] for k in members["cell"]]))
    assert checked.feasible
    assert checked.objectives == pytest.approx(stored("cells")["compromise"])


def without_one_key(value):
    """Copies of a record that each lack one key, at any depth. A list's first entry loses it."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield {other: value[other] for other in value if other != key}
            for shortened in without_one_key(inner):
                yield value | {key: shortened}
    elif isinstance(value, list) and value:
        for shortened in without_one_key(value[0]):
            yield [shortened, *value[1:]]


@pytest.mark.parametrize("kind", [*FIVE_PAPERS, "bare cells"])
def test_a_missing_key_raises_no_error_but_a_check_error(kind):
    if kind == "bare cells":
        answer = layoutlab.solve("cells", bare_matrix(), progress=False)
        checker = partial(cells.bare.check, answer.problem)
        record = answer.json
    else:
        checker = partial(KINDS[kind].package.check, problem(kind))
        record = stored(kind)
    with pytest.raises(CheckError, match="lacks the key"):
        checker({})
    for incomplete in without_one_key(record):
        with suppress(CheckError):  # some keys are optional
            checker(incomplete)


CELL_LABELS = [(10, 20, 30), (0, 1, 2), (-1, 0, 7), ("C", "A", "B"), (2, "north", 1.5)]


def relabelled(record, labels):
    """A copy of a cells result, with other labels in place of 1, 2 and 3."""
    record = copy.deepcopy(record)
    for design in (record, *record.get("payoff", [])):
        for key in ("machine_cell", "part_cell"):
            design[key] = {name: labels[cell - 1] for name, cell in design[key].items()}
        for purchase in design.get("purchases", []):
            purchase["cell"] = labels[purchase["cell"] - 1]
    return record


@pytest.mark.parametrize("labels", CELL_LABELS)
def test_cells_may_have_any_labels(labels, tmp_path):
    record = relabelled(stored("cells"), labels)
    assert record["purchases"]
    answer = layoutlab.Answer("cells", problem("cells"), record)
    for name, table in answer.tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    only_cells = {key: record[key] for key in ("machine_cell", "part_cell")}
    for solution in (record, only_cells, answer.tables, answer.tables["cells"], tmp_path):
        checked = check("cells", solution)
        assert checked.feasible
        assert checked.json["misstated"] == []
        assert checked.objectives == pytest.approx(record["compromise"])
        assert check("cells", checked.json).feasible
    assert checked.figure()


@pytest.mark.parametrize("labels", CELL_LABELS)
def test_the_cells_of_a_bare_matrix_may_have_any_labels(labels):
    matrix = layoutlab.read("cells", bare_matrix())
    numbered = {
        "machine_cell": {"M1": 1, "M2": 2, "M3": 3},
        "part_cell": {"P1": 2, "P2": 1, "P3": 3},
    }
    record = relabelled(numbered, labels)
    for solution in (record, cells.bare.to_tables(record)):
        assert layoutlab.check("cells", matrix, solution).objectives["efficacy"] == 0.75
        too_many = layoutlab.check("cells", replace(matrix, cells=2), solution)
        assert rules(too_many) == {"cells"}


def test_faults_of_cells_are_reported_with_the_users_labels():
    members = tables("cells")["cells"]
    members["cell"] *= 10
    members.loc[0, "cell"] = 45
    violations = check("cells", members).violations
    assert ("cells", "there are 4 cells (10, 20, 30, 45), not 3") in violations
    assert ("family size", "cell 45 has too few parts") in violations

    violations = check("cells", members.assign(cell="east")).violations
    assert ("cell size", "cell east has 9 machines") in violations
    assert ("cell size", "an unused cell has 0 machines") in violations

    record = relabelled(stored("cells"), "ABC")
    record["purchases"][0]["cell"] = "D"
    assert "purchases" in rules(check("cells", record))


def test_cells_of_the_wrong_size_are_still_priced():
    checked = check("cells", tables("cells")["cells"].assign(cell=2))
    assert rules(checked) == {"cell size", "family size"}
    assert checked.objectives["cost"] == 0
    assert "bought machines" in rules(check("cells", stored("cells") | {"purchases": []}))


def test_machines_need_only_a_corner_and_a_rotation():
    machines = {"name": ["a", "b"], "length": [4, 2], "width": [2, 1], "pickup_x": [4, 0]}
    machines |= {"pickup_y": [1, 0], "dropoff_x": 0, "dropoff_y": 0}
    links = pd.DataFrame({"from": ["a"], "to": ["b"], "material_flow": 2})
    plant = {"machines": pd.DataFrame(machines), "links": links}
    layout = pd.DataFrame({"name": ["a", "b"], "x": [0, 4], "y": 0, "rotation": [0, 90]})
    # Turned anticlockwise, b has its dropoff at (5, 0), two steps from a's pickup at (4, 1).
    expected = {"flow_cost": 4, "dead_space": 0, "total": 4, "chart_cost": 0}
    assert layoutlab.check("fuzzy", plant, layout).objectives == expected
    assert rules(layoutlab.check("fuzzy", plant, layout.assign(x=[0, 3], rotation=[0, 45]))) == {
        "overlap",
        "shape",
    }


def test_a_swap_deep_in_a_long_ranking_is_found():
    many = rank.stand_in(1000, 5, 0)
    order = layoutlab.solve("rank", many).json["ranking"]
    order[501], order[502] = order[502], order[501]
    assert rules(layoutlab.check("rank", many, pd.DataFrame({"name": order}))) == {
        "order by net flow"
    }


def test_rounded_values_are_not_misstated_but_wrong_ones_are():
    ranking = tables("rank")["ranking"].round(3)
    assert check("rank", ranking).json["misstated"] == []
    ranking.loc[0, "net"] += 0.002
    assert len(check("rank", ranking).json["misstated"]) == 1


def test_a_folder_whose_json_and_tables_differ_warns(tmp_path):
    record = stored("workshop")
    tables("workshop")["layout"].to_csv(tmp_path / "layout.csv", index=False)
    moved = copy.deepcopy(record)
    moved["layout"][0]["x"] += 100
    (tmp_path / "result.json").write_text(json.dumps(moved))
    with pytest.warns(InputWarning, match="result.json differs"):
        assert check("workshop", tmp_path).feasible
    with pytest.raises(InputError, match="a result for workshop, not for fuzzy"):
        check("fuzzy", record)
