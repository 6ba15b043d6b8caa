"""A fuzzy or a workshop problem that exists is valid, however it was made."""

import copy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import layoutlab
from layoutlab import Budget, CheckError, InputError, fuzzy, workshop
from layoutlab.planner.workshop.solvers.part_bounds import bound_parts
from layoutlab.workshop import Item

NAN = float("nan")
FIVE = fuzzy.example()
FIVE_TOTAL = 5943  # by the paper's method

# Three unit squares and a door. In a row from the door, they cost 0.5 + 3 + 2.
DOOR = Item("door", 0, 0, corner=(0, 0.5))
SQUARES = Item("saw", 1, 1), Item("lathe", 1, 1), Item("bench", 1, 1)
ROW = workshop.Problem((9, 5), (DOOR, *SQUARES), {(0, 1): 1, (1, 2): 3, (2, 3): 2})
ROW_COST = 5.5

SHOP = Item("shop", 4, 3, is_department=True)
IN_SHOP = Item("saw", 2, 1, parent=0), Item("lathe", 1, 1, parent=0)


def five(**changes):
    return replace(FIVE, **changes)


def row(**changes):
    return replace(ROW, **changes)


def shop(*items, weights):
    return workshop.Problem((9, 5), items, weights)


def edited(array, value):
    """A copy with another value in the second entry of its first row."""
    changed = array.astype(type(value))
    changed[0, 1] = value
    return changed


def with_rule(value):
    return five(rules={**FIVE.rules, "information": edited(FIVE.rules["information"], value)})


def total(problem, method="paper"):
    record = fuzzy.to_record(problem, fuzzy.solve(problem, method=method, effort=0.05))
    return fuzzy.check(problem, record)["total"]


def cost(problem, method="auto"):
    result = workshop.solve(problem, method=method)
    assert result.optimal
    return workshop.check(problem, workshop.to_record(problem, result))["cost"]


def counts(misprints):
    plant = workshop.stand_in(4, 2, seed=0)
    return workshop.count(workshop.published_model(plant, misprints))["separation binaries"]


CHART = fuzzy.closeness_chart(FIVE)

REFUSED = [
    (lambda: five(names=("M1", "M1", "M3", "M4", "M5")), "names: 'M1' is there 2 times"),
    (lambda: five(names=set(FIVE.names)), "names: a set has no order"),
    (lambda: five(names=FIVE.names[:4]), r"sizes: must have the shape \(4, 2\)"),
    (lambda: five(sizes=edited(FIVE.sizes, -6.0)), r"sizes\[0, 1\]: .* not -6"),
    (lambda: five(pickups=edited(FIVE.pickups, NAN)), r"pickups\[0, 1\]: .* not nan"),
    (lambda: five(dropoffs=FIVE.dropoffs[0]), "dropoffs: must have the shape"),
    (lambda: five(factors=("flow", *FIVE.factors[1:])), "factors: unknown name 'flow'"),
    (lambda: five(factors=("information",) * 4), "factors: 'information' is there 4 times"),
    (lambda: five(factors=FIVE.factors[:2]), r"links: must have the shape \(5, 5, 2\)"),
    (lambda: five(links=edited(FIVE.links, -0.5)), r"links\[0, 1, 0\]: .* not -0.5"),
    (lambda: five(links=edited(FIVE.links, NAN)), r"links\[0, 1, 0\]: .* not nan"),
    (lambda: five(weights=100 * FIVE.weights), "weights: must be shares"),
    (lambda: five(weights=FIVE.weights[0, 1]), "weights: must have the shape"),
    (lambda: with_rule(-1), r"rules\['information'\]: .* from 0 to 5"),
    (lambda: with_rule(6), r"rules\['information'\]: .* from 0 to 5"),
    (lambda: five(rules=None), "rules: must be a dict"),
    (lambda: five(flow_weight=-1), "flow_weight: .* not -1"),
    (lambda: five(space_weight=NAN), "space_weight: .* not nan"),
    (lambda: five(closeness_weight="2"), "closeness_weight: .* not '2'"),
    (lambda: five(clearance=-3), "clearance: .* not -3"),
    (lambda: five(apart={(0, 5): 3}), r"apart: \(0, 5\) is no pair"),
    (lambda: five(apart={(-1, 0): 3}), r"apart: \(-1, 0\) is no pair"),
    (lambda: five(apart={("M1", "M2"): 3}), "apart: .* is no pair"),
    (lambda: five(apart={(1, 0): NAN}), "apart.* not nan"),
    (lambda: fuzzy.Setting("yager", "2"), "r: .* not '2'"),
    (lambda: fuzzy.Setting("jager"), "operator: .*did you mean 'yager'"),
    (lambda: fuzzy.solve(FIVE, method="papre"), "method: .*did you mean 'paper'"),
    (lambda: fuzzy.solve(FIVE, effort=-1), "effort: .* not -1"),
    (lambda: fuzzy.example(as_printed="no"), "as_printed: must be True or False"),
    (lambda: fuzzy.example_tables(as_printed="no"), "as_printed: must be True or False"),
    (lambda: fuzzy.paper_rules(as_printed="no"), "as_printed: must be True or False"),
    (lambda: fuzzy.paper_rules(fitted="no"), "fitted: must be True or False"),
    (lambda: fuzzy.example_judgements(("information", "supervison")), "mean 'supervision'"),
    (lambda: fuzzy.example_judgements(("information",) * 2), "factors: .* 2 times"),
    (lambda: fuzzy.stand_in(1, 0), "machines: .* from 2 up"),
    (lambda: fuzzy.place(FIVE, [0, 1, 1]), "order: 1 is there 2 times"),
    (lambda: fuzzy.place(FIVE, [4, -1]), "order: .* from 0 to 4"),
    (lambda: fuzzy.tie_outcomes(FIVE, ["M1", "M2"]), "order: .* from 0 to 4"),
    (lambda: fuzzy.selection_order(CHART + np.diag([NAN] * 5)), r"chart\[0, 0\]: .* not nan"),
    (lambda: fuzzy.selection_order(pd.DataFrame(CHART, FIVE.names)), "chart: .*labels"),
    (lambda: fuzzy.plot_inference(FIVE, fuzzy.Setting(), (0, 1), "flow"), "factor: unknown"),
    (lambda: fuzzy.plot_inference(FIVE, fuzzy.Setting(), (0, 5), "information"), "link: "),
    (lambda: fuzzy.advantage(fuzzy.experiment(1, [3]), against="Karay"), "mean 'Karray'"),
    (lambda: fuzzy.advantage(fuzzy.experiment(1, [3]), measure="totl"), "mean 'total'"),
    (lambda: Item("saw", -1, 1), "length of 'saw': .* not -1"),
    (lambda: Item("saw", 1, NAN), "width of 'saw': .* not nan"),
    (lambda: Item("saw", 1, 1, parent="shop"), "parent of 'saw': must be a whole number"),
    (lambda: Item("saw", 1, 1, parent=-2), "parent of 'saw': .* from -1 up"),
    (lambda: Item("saw", 1, 1, corner=()), "corner of 'saw': must have the shape"),
    (lambda: Item("saw", 1, 1, corner=(-1, 0)), "corner of 'saw'.* not -1"),
    (lambda: Item("saw", 1, 1, corner=pd.Series({"y": 1, "x": 2})), "corner of 'saw': its labels"),
    (lambda: Item("saw", 1, 1, is_department="no"), "is_department of 'saw': must be True or"),
    (lambda: row(floor=(9, NAN)), r"floor\[1\]: .* not nan"),
    (lambda: row(floor=(9, 5, 3)), "floor: must have the shape"),
    (lambda: row(items=(), weights={}), "items: needs at least 1"),
    (lambda: row(items=(DOOR, DOOR, *SQUARES)), "items: 'door' is there 2 times"),
    (lambda: row(items=(("saw", 1, 1),) * 4), "items: must be a tuple of Item"),
    (lambda: shop(SHOP, Item("saw", 1, 1, 7), weights={}), "parent of 'saw': 7 is not the index"),
    (lambda: shop(DOOR, *IN_SHOP, weights={}), "parent of 'saw': 0 is not the index"),
    (
        lambda: shop(replace(SHOP, parent=3), *IN_SHOP, replace(SHOP, name="hall"), weights={}),
        "parent of 'saw': 'shop' lies in a department itself",
    ),
    (lambda: row(weights={(0, 4): 1}), r"weights: \(0, 4\) is no pair"),
    (lambda: row(weights={(0, -1): 1}), "weights: .* is no pair"),
    (lambda: row(weights={(0, "saw"): 1}), "weights: .* is no pair"),
    (lambda: row(weights={(1, 2): -1}), "weights.* not -1"),
    (lambda: row(weights={(1, 2): NAN}), "weights.* not nan"),
    (lambda: row(weights=ROW.weight_matrix), "weights: must be a dict"),
    (lambda: row(apart={(1, 1): 1}), r"apart: \(1, 1\) is no pair"),
    (lambda: row(clearance=-0.5), "clearance: .* not -0.5"),
    (lambda: row(apart={(1, 2): NAN}), "apart.* not nan"),
    (lambda: ROW.only([-1, 1]), "kept: .* from 0 to 3"),
    (lambda: ROW.only([1, 4]), "kept: .* from 0 to 3"),
    (lambda: ROW.only([True, False, True, True]), "kept: .* from 0 to 3"),
    (lambda: ROW.with_weight("saw", "lahte", 1), "b: unknown name 'lahte'; did you mean 'lathe'"),
    (lambda: ROW.with_weight("saw", "lathe", None), "weight: .* not None"),
    (lambda: workshop.example(departments="no"), "departments: must be True or False"),
    (lambda: workshop.stand_in(2, 0, 0), "facilities: .* from 3 up"),
    (lambda: workshop.stand_in(4, -1, 0), "departments: .* from 0 up"),
    (lambda: workshop.solve(ROW, method="papre"), "method: .*did you mean 'paper'"),
    (lambda: workshop.solve(ROW, effort=NAN), "effort: .* not nan"),
    (lambda: workshop.published_model(ROW, ["halfs"]), "misprints: .*did you mean 'halves'"),
    (lambda: workshop.solve_published(ROW, at_least=NAN), "at_least: .* not nan"),
    (lambda: workshop.solve_published(ROW, break_ties="no"), "break_ties: must be True or False"),
    (lambda: workshop.active_separation(workshop.published_model(ROW), 0, 2), "p and q: "),
]

FIXED_SHOP = replace(SHOP, corner=(1, 1))
FIXED_SAW = Item("saw", 2, 1, parent=0, corner=(1, 1))
TO_OWN_SHOP = {(0, 1): 5, (0, 2): 1, (1, 2): 1}  # the saw in the middle, and the lathe beside it
RENAMED = {"factors": ("material_flow", "noise", *FIVE.factors[2:])}
RENAMED["rules"] = {**FIVE.rules, "noise": FIVE.rules["information"]}
RULES_AS_LISTS = {factor: table.tolist() for factor, table in FIVE.rules.items()}

ACCEPTED = [
    (lambda: total(five(names="ABCDE")), FIVE_TOTAL),
    (lambda: total(five(names=list(FIVE.names))), FIVE_TOTAL),
    (lambda: total(five(names=pd.Series(FIVE.names, [4, 3, 2, 1, 0]))), FIVE_TOTAL),
    (lambda: total(five(sizes=FIVE.sizes.tolist(), links=FIVE.links.tolist())), FIVE_TOTAL),
    (lambda: total(five(sizes=FIVE.sizes.astype(int))), FIVE_TOTAL),
    (lambda: total(five(rules=RULES_AS_LISTS)), FIVE_TOTAL),
    (lambda: total(five(**RENAMED)), FIVE_TOTAL),
    (lambda: total(five(pickups=FIVE.pickups - 1), "auto") > 0, True),
    (lambda: total(five(sizes=edited(FIVE.sizes, 0.0)), "auto") > 0, True),
    (lambda: total(five(apart={(3, 0): 9})) - total(five(apart={(0, 3): 9})), 0),
    (lambda: five(apart={(0, 3): 9, (3, 0): 2}).gaps[0, 3], 9),
    (lambda: total(FIVE, "Paper"), FIVE_TOTAL),
    (lambda: fuzzy.Setting("Yager", 2, "COA") == fuzzy.Setting("yager", 2, "coa"), True),
    (lambda: cost(row(floor=[9, 5], items=list(ROW.items))), ROW_COST),
    (lambda: cost(row(floor=np.array([9, 5]))), ROW_COST),
    (lambda: cost(row(items=(replace(DOOR, corner=np.array([0, 0.5])), *SQUARES))), ROW_COST),
    (lambda: cost(row(weights={(1, 0): 1, (2, 1): 3, (3, 2): 2})), ROW_COST),
    (lambda: cost(row(weights={(0, 1): 1, (1, 2): 1, (2, 1): 2, (2, 3): 2})), ROW_COST),
    (lambda: cost(row(weights={(1, 2): 3}, apart={(1, 2): 2, (2, 1): 1})), 9),
    (lambda: cost(row(weights={(1, 2): 3, (2, 3): 2, (1, 3): 0})), 5),
    (lambda: cost(row(weights={(1, 2): 3, (2, 3): 2, (1, 3): 1, (0, 1): 0})), 7),
    (lambda: cost(row(weights={(1, 2): 0})), 0),
    (lambda: workshop.solve_published(row(weights={(1, 2): 0}), at_least=1).cost, 0),
    (lambda: cost(row(weights={(2, 1): 3}).with_weight("saw", "lathe", 2)), 2),
    (lambda: cost(ROW.with_weight("saw", "saw", 9)), ROW_COST),
    (lambda: cost(ROW.only([1, 1, 2])), 3),
    (lambda: cost(ROW, "Paper"), ROW_COST),
    (lambda: cost(shop(FIXED_SHOP, *IN_SHOP, weights={(1, 2): 1})), 1),
    (lambda: cost(shop(FIXED_SHOP, FIXED_SAW, IN_SHOP[1], weights={(1, 2): 1})), 1),
    (lambda: cost(shop(SHOP, *IN_SHOP, weights=TO_OWN_SHOP), "auto"), 2),
    (lambda: cost(shop(SHOP, *IN_SHOP, weights=TO_OWN_SHOP), "strong"), 2),
    (lambda: cost(shop(SHOP, *IN_SHOP, weights=TO_OWN_SHOP), "paper"), 2),
    (lambda: counts("departments-apart") - counts(()), -2),
]


@pytest.mark.parametrize(("make", "complaint"), REFUSED, ids=[words for _, words in REFUSED])
def test_a_fault_is_refused_with_its_field_and_cause(make, complaint):
    with pytest.raises(InputError, match=complaint):
        make()


@pytest.mark.parametrize(("compute", "right"), ACCEPTED)
def test_an_unusual_problem_gets_the_right_answer(compute, right):
    assert compute() == pytest.approx(right)


def test_a_weight_of_zero_is_no_link():
    plant = workshop.stand_in(6, 2, seed=5)
    links = list(plant.weights)
    zeros = dict.fromkeys([links[0], links[2], links[-1]], 0)
    assert cost(replace(plant, weights=plant.weights | zeros)) == pytest.approx(68)


def test_a_link_to_a_department_counts_once_in_the_bound():
    """Both pairs in the shop have traffic with the door, and so has the shop itself."""
    members = [Item(name, 1, 1, parent=0) for name in "abcd"]
    weights = {(1, 2): 1, (3, 4): 1, (1, 5): 1, (3, 5): 1, (0, 5): 50}
    plant = shop(SHOP, *members, replace(DOOR, corner=(0, 0)), weights=weights)
    best = workshop.solve(plant, method="paper")
    assert bound_parts(plant, best, Budget()).total <= best.cost + 1e-6


def test_the_checkers_hold_a_gap_whose_pair_is_given_backwards():
    backwards = {(2, 1): 700}
    with pytest.raises(CheckError, match="apart"):
        fuzzy.check(five(apart=backwards), fuzzy.to_record(FIVE, fuzzy.solve(FIVE, method="paper")))
    with pytest.raises(CheckError, match="apart"):
        workshop.check(row(apart=backwards), workshop.to_record(ROW, workshop.solve(ROW)))


@pytest.mark.parametrize(("kind", "problem"), [("fuzzy", FIVE), ("workshop", ROW)])
def test_reading_a_problem_copies_nothing_and_notices_an_edit_in_place(kind, problem):
    problem = copy.deepcopy(problem)
    fields = dict(vars(problem))
    layoutlab.read(kind, problem)
    assert all(getattr(problem, name) is value for name, value in fields.items())
    problem.weights[0, 1] = NAN
    with pytest.raises(InputError, match="weights"):
        layoutlab.read(kind, problem)
