# %% parameters
# For part 3:
mu = 0.5  # which point of each uncertain range to use, from 0 to 1
own_file = ""  # a spreadsheet with your own plant

# For part 2, which also uses the settings above:
reading = ""  # another way to read the paper, such as "u-v=printed,time-m4-p8=2.5"
as_printed = False  # True keeps the misprints that we correct
# %%
from dataclasses import dataclass, field, replace  # noqa: F401 (the exercises use replace)

import highspy
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import FloatSlider, IntSlider

import layoutlab
from layoutlab import cells, notebook

notebook.setup()
# %%
@dataclass
class Plant:
    """Machines, parts and costs. Times are in minutes, and costs are in euros."""

    machines: list
    parts: list
    times: dict  # the minutes for one unit, for each operation (machine, part)
    demand: dict  # the units to make, for each part
    cell_count: int
    min_machines: int  # in one cell
    max_machines: int
    min_parts: int
    transfer_cost: dict  # for one unit, for each part
    subcontract_cost: dict
    price: dict  # of one more machine, for each machine
    capacity: float  # the minutes that one machine can work
    budget: float  # the most that we may spend on more machines of one type


shop_machines = ["saw", "lathe", "drill", "grinder"]
shop_parts = ["shelf", "shaft", "bracket", "hinge"]
shop = Plant(
    machines=shop_machines,
    parts=shop_parts,
    times={
        ("saw", "shelf"): 3,
        ("drill", "shelf"): 4,
        ("lathe", "shaft"): 7,
        ("grinder", "shaft"): 4,
        ("saw", "bracket"): 1,
        ("drill", "bracket"): 1,
        ("lathe", "bracket"): 10,
        ("drill", "hinge"): 5,
        ("lathe", "hinge"): 1,
        ("grinder", "hinge"): 1,
    },
    demand={"shelf": 100, "shaft": 100, "bracket": 100, "hinge": 80},
    cell_count=2,
    min_machines=2,
    max_machines=2,
    min_parts=1,
    transfer_cost=dict.fromkeys(shop_parts, 2),  # the same value for every part
    subcontract_cost=dict.fromkeys(shop_parts, 5),
    price={"saw": 500, "lathe": 300, "drill": 500, "grinder": 600},
    capacity=1000,
    budget=600,
)
# %%
def draw_matrix(plant, grouping, title, ax=None):
    """Draw the operations, sorted into cells. Without a grouping, they stay unsorted."""
    ax = (
        ax or plt.subplots(figsize=(2.5 + 0.4 * len(plant.parts), 1.6 + 0.33 * len(plant.parts)))[1]
    )
    cell_of = dict.fromkeys(plant.machines + plant.parts, 0)
    if grouping:  # draw the cells in the order of their first machines
        first_seen = [grouping[name] for name in cell_of]
        cell_of = {name: first_seen.index(grouping[name]) for name in cell_of}
    rows, columns = sorted(plant.machines, key=cell_of.get), sorted(plant.parts, key=cell_of.get)
    for cell in set(cell_of.values()) if grouping else []:
        ys = [k for k, name in enumerate(rows) if cell_of[name] == cell]
        xs = [k for k, name in enumerate(columns) if cell_of[name] == cell]
        if xs and ys:
            corner = xs[0] - 0.5, ys[0] - 0.5
            ax.add_patch(plt.Rectangle(corner, len(xs), len(ys), fc="#CCE8F8", ec="black"))
    for machine, part in plant.times:
        is_inside = cell_of[machine] == cell_of[part]
        marker, colour = ("s", "#0072B2") if is_inside else ("X", "#D55E00")
        ax.plot(columns.index(part), rows.index(machine), marker, color=colour, ms=11)
    ax.set_xticks(range(len(columns)), columns)
    ax.set_yticks(range(len(rows)), rows)
    ax.set(title=title, xlim=(-0.6, len(columns) - 0.4), ylim=(len(rows) - 0.4, -0.6))


def draw_workload(plant, design, title):
    """Draw a design's matrix, and the minutes that each original machine must work."""
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3))
    draw_matrix(plant, design.grouping, title, left)
    own, transferred = dict.fromkeys(plant.machines, 0), dict.fromkeys(plant.machines, 0)
    for (machine, part), minutes in plant.times.items():
        if design.grouping[machine] == design.grouping[part]:
            own[machine] += minutes * plant.demand[part]
        transferred[machine] += minutes * design.transferred.get((machine, part), 0)
    right.bar(own.keys(), own.values(), label="for its own cell")
    right.bar(own.keys(), transferred.values(), bottom=list(own.values()), label="transferred")
    right.axhline(plant.capacity, color="black", ls="--", label="capacity")
    right.set(ylabel="minutes a week", ylim=(0, 1.9 * plant.capacity))
    right.legend(loc="upper right")
# %%
by_hand = {"saw": 0, "drill": 0, "shelf": 0, "bracket": 0}
by_hand |= {"lathe": 1, "grinder": 1, "shaft": 1, "hinge": 1}  # |= adds these entries

_, (left, right) = plt.subplots(1, 2, figsize=(9, 3))
draw_matrix(shop, None, "The machine–part matrix", left)
draw_matrix(shop, by_hand, "The same, sorted into two cells", right)
notebook.show("cells-small")
# %%
def count_outside_units(plant, grouping):
    """The operations outside the cells, each counted once for every unit of demand."""
    total = 0
    for machine, part in plant.times:
        if grouping[machine] != grouping[part]:
            total += plant.demand[part]
    return total


count_outside_units(shop, by_hand)
# %%
@dataclass
class Model:
    """A plant, a solver, and the variables and goals that we have added so far."""

    plant: Plant
    solver: highspy.Highs
    is_in: dict = field(default_factory=dict)  # default_factory gives each model an empty dict
    is_outside: dict = field(default_factory=dict)
    transferred: dict = field(default_factory=dict)
    on_new: dict = field(default_factory=dict)
    bought: dict = field(default_factory=dict)
    goals: dict = field(default_factory=dict)


def start_model(plant):
    """A model in which every machine and every part is in exactly one cell."""
    model = Model(plant, highspy.Highs())
    model.solver.silent()
    model.solver.setOptionValue("mip_rel_gap", 0)  # do not stop before the very best answer
    for name in plant.machines + plant.parts:
        for cell in range(plant.cell_count):
            model.is_in[name, cell] = model.solver.addBinary()
        model.solver.addConstr(sum(model.is_in[name, k] for k in range(plant.cell_count)) == 1)
    model.solver.addConstr(model.is_in[plant.machines[0], 0] == 1)  # cell numbers are only labels
    return model


len(start_model(shop).is_in)
# %%
def mark_outside_operations(model):
    """Add the binaries U, and the goal "outside units"."""
    plant, solver = model.plant, model.solver
    outside_units = 0
    for machine, part in plant.times:
        for cell in range(plant.cell_count):
            outside = solver.addBinary()
            solver.addConstr(outside <= model.is_in[part, cell])
            solver.addConstr(outside <= 1 - model.is_in[machine, cell])
            solver.addConstr(outside >= model.is_in[part, cell] - model.is_in[machine, cell])
            model.is_outside[machine, part, cell] = outside
            outside_units += plant.demand[part] * outside
    model.goals["outside units"] = outside_units


model = start_model(shop)
mark_outside_operations(model)
print(model.solver.getNumCol(), "variables and", model.solver.getNumRow(), "constraints")
# %%
@dataclass
class Design:
    """A solution of the model, in plain numbers."""

    grouping: dict  # the cell of each machine and each part
    transferred: dict  # the units, for each operation that has any
    bought: dict  # the extra machines, for each (machine, cell) that has any
    goals: dict  # the value of each goal


def solve(model, formula):
    """The design that makes a formula of the model's variables as small as possible."""
    model.solver.minimize(formula)
    value = model.solver.val  # gives the value of a variable or a formula
    design = Design({}, {}, {}, {})
    for (name, cell), variable in model.is_in.items():
        if value(variable) > 0.5:
            design.grouping[name] = cell
    for (machine, part, _), variable in model.transferred.items():
        if value(variable) > 0.01:
            design.transferred[machine, part] = round(value(variable), 2)
    for key, variable in model.bought.items():
        if value(variable) > 0.5:
            design.bought[key] = round(value(variable))
    for name, goal in model.goals.items():
        design.goals[name] = abs(round(value(goal), 2))  # abs turns a rounded -0.0 into 0.0
    return design


design = solve(model, model.goals["outside units"])
draw_matrix(shop, design.grouping, f"Stage 1: {design.goals['outside units']:g} outside units")
notebook.show()
# %%
def limit_cell_sizes(model):
    """Add the limits on the number of machines and parts in each cell."""
    plant, solver = model.plant, model.solver
    for cell in range(plant.cell_count):
        machine_count = sum(model.is_in[machine, cell] for machine in plant.machines)
        part_count = sum(model.is_in[part, cell] for part in plant.parts)
        solver.addConstr(machine_count >= plant.min_machines)
        solver.addConstr(machine_count <= plant.max_machines)
        solver.addConstr(part_count >= plant.min_parts)


limit_cell_sizes(model)
design = solve(model, model.goals["outside units"])
draw_matrix(shop, design.grouping, f"Stage 2: {design.goals['outside units']:g} outside units")
notebook.show()
# %%
def add_remedies(model):
    """Add the three remedies for outside operations, and the goal "cost"."""
    plant, solver = model.plant, model.solver
    cost = 0
    for (machine, part, cell), outside in model.is_outside.items():
        transferred = solver.addVariable()
        subcontracted = solver.addVariable()
        on_new = solver.addVariable()
        solver.addConstr(transferred + subcontracted + on_new == plant.demand[part] * outside)
        model.transferred[machine, part, cell] = transferred
        model.on_new[machine, part, cell] = on_new
        cost += plant.transfer_cost[part] * transferred
        cost += plant.subcontract_cost[part] * subcontracted
    model.goals["cost"] = cost


add_remedies(model)
design = solve(model, model.goals["cost"])
print("Cost:", design.goals["cost"], " Transferred:", design.transferred)
# %%
def pay_for_new_machines(model):
    """Make the model buy the new machines that it uses, and add their price to the cost."""
    plant, solver = model.plant, model.solver
    for machine in plant.machines:
        its_parts = [part for part in plant.parts if (machine, part) in plant.times]
        spending = 0
        for cell in range(plant.cell_count):
            minutes = 0
            for part in its_parts:
                minutes += plant.times[machine, part] * model.on_new[machine, part, cell]
            bought = solver.addIntegral()  # a whole number
            solver.addConstr(minutes <= plant.capacity * bought)
            model.bought[machine, cell] = bought
            spending += plant.price[machine] * bought
        solver.addConstr(spending <= plant.budget)
        model.goals["cost"] += spending


pay_for_new_machines(model)
design = solve(model, model.goals["cost"])
print("Transferred:", design.transferred, " Bought:", design.bought)
draw_workload(shop, design, f"Stage 3: cost {design.goals['cost']:g}")
notebook.show()
# %%
def limit_transfers(model):
    """Let transfers use only a machine's spare time, and add the goal "work inside"."""
    plant, solver = model.plant, model.solver
    own_work = dict.fromkeys(plant.machines, 0)
    transferred_work = dict.fromkeys(plant.machines, 0)
    for (machine, part), minutes in plant.times.items():
        keys = [(machine, part, cell) for cell in range(plant.cell_count)]
        is_inside = 1 - sum(model.is_outside[key] for key in keys)
        own_work[machine] += minutes * plant.demand[part] * is_inside
        transferred_work[machine] += minutes * sum(model.transferred[key] for key in keys)

    for machine in plant.machines:
        owned = solver.addIntegral()
        solver.addConstr(owned <= own_work[machine] / plant.capacity + 1)
        solver.addConstr(own_work[machine] + transferred_work[machine] <= plant.capacity * owned)
    model.goals["work inside"] = sum(own_work.values())


limit_transfers(model)
design = solve(model, model.goals["cost"])
print("Transferred:", design.transferred, " Bought:", design.bought)
draw_workload(shop, design, f"Stage 4: cost {design.goals['cost']:g}")
notebook.show()
# %%
SIGNS = {"cost": 1, "work inside": -1, "outside units": 1}  # to maximise, we minimise the negative


def full_model(plant):
    """The model with everything from stages 1 to 4."""
    model = start_model(plant)
    mark_outside_operations(model)
    limit_cell_sizes(model)
    add_remedies(model)
    pay_for_new_machines(model)
    limit_transfers(model)
    return model


def best_for(plant, first_goal):
    """The best design for one goal. Among equally good designs, the other goals decide."""
    model = full_model(plant)
    other_goals = [goal for goal in SIGNS if goal != first_goal]
    for goal in [first_goal, *other_goals]:  # the first goal, and then each of the others
        formula = SIGNS[goal] * model.goals[goal]
        design = solve(model, formula)
        reached = model.solver.val(formula)  # a plain number
        # Hold the goal there. The tiny margin allows for the solver's rounding errors.
        model.solver.addConstr(formula <= reached + 0.0001)
    return design


shop_payoff = pd.DataFrame({f"best {goal}": best_for(shop, goal).goals for goal in SIGNS})
shop_payoff.round()
# %%
def compromise(plant, best, worst):
    """The design whose lowest rating is as high as possible, and that rating."""
    model = full_model(plant)
    satisfaction = model.solver.addVariable()
    for name, goal in model.goals.items():
        rating = (goal - worst[name]) / (best[name] - worst[name])
        model.solver.addConstr(satisfaction <= rating)
    solve(model, -satisfaction)
    level = model.solver.val(satisfaction)
    model.solver.addConstr(satisfaction >= level - 0.000001)
    cheapest = solve(model, model.goals["cost"])  # of the designs that reach this level
    return cheapest, level


shop_best = {"cost": 460, "work inside": 3200, "outside units": 180}
shop_worst = {"cost": 720, "work inside": 2160, "outside units": 360}
design, level = compromise(shop, shop_best, shop_worst)
print(design.goals)
draw_workload(shop, design, f"The compromise: satisfaction {level:.2f}")
notebook.show()
# %%
library_plant = cells.example()
machine_names = list(library_plant.machines)
part_names = list(library_plant.parts)
operation_times = {}
for i, j, minutes in zip(library_plant.machine, library_plant.part, library_plant.time):
    operation_times[machine_names[i], part_names[j]] = minutes

nine_machines = Plant(
    machines=machine_names,
    parts=part_names,
    times=operation_times,
    demand=dict(zip(part_names, library_plant.demand)),
    cell_count=3,
    min_machines=2,
    max_machines=6,
    min_parts=2,
    transfer_cost=dict(zip(part_names, library_plant.transfer)),
    subcontract_cost=dict(zip(part_names, library_plant.subcontract)),
    price=dict(zip(machine_names, library_plant.price)),
    capacity=150_000,
    budget=175_000,
)
draw_matrix(nine_machines, None, "Can you see three cells?")
notebook.show()
# %%
library_result = cells.solve(library_plant)
best_values, worst_values = library_result.bounds  # each in the order cost, work inside, outside
nine_best = dict(zip(SIGNS, best_values))
nine_worst = dict(zip(SIGNS, worst_values))

nine_design, nine_level = compromise(nine_machines, nine_best, nine_worst)
assert abs(nine_level - library_result.satisfaction) < 0.0001

draw_matrix(nine_machines, nine_design.grouping, f"The compromise: satisfaction {nine_level:.2f}")
notebook.show()
print("Machines bought:", sorted(machine for machine, _ in nine_design.bought))
pd.DataFrame({"worst": nine_worst, "compromise": nine_design.goals, "best": nine_best}).round()
# %%
units_by_hand = ...
# %%
notebook.check_answer("cells 1", units_by_hand)
# %%
def goal_rating(value, best, worst):
    """0 at the worst value, 1 at the best value, and a straight line in between."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("cells 2", goal_rating)
# %%
efficacy = ...
# %%
notebook.check_answer("cells 3", efficacy)
# %%
too_large = ...
# %%
notebook.check_answer("cells 4", too_large)
# %%
fewest_with_two_cells = ...
# %%
notebook.check_answer("cells 5", fewest_with_two_cells)
# %%
# Try other prices here.
# %%
ledger = notebook.Ledger("cells", mu=mu, reading=reading, as_printed=as_printed)
problem = ledger.replicate()
ledger.section("problem")
# %%
ledger.plot("summary")
notebook.show("cells-summary")
# %%
ledger.section("summary")
# %%
ledger.section("two_groupings")
# %%
ledger.plot("two_groupings")
notebook.show("cells-matrices")
# %%
displayed = cells.printed_design(problem)
is_outside = displayed.machine_cell[problem.machine] != displayed.part_cell[problem.part]
outside_operations = pd.DataFrame(
    {
        "machine": np.array(problem.machines)[problem.machine[is_outside]],
        "part": np.array(problem.parts)[problem.part[is_outside]],
        "units": problem.units[is_outside],
    }
)
print(f"In all: {outside_operations['units'].sum():,.0f}")
outside_operations
# %%
ledger.section("efficiency")
# %%
def efficiency_of_displayed_cells(mu, lost_times):
    """The modified grouping efficiency of the paper's Table 6, in per cent."""
    plant = cells.with_lost_times(cells.example(mu), *lost_times)
    return 100 * cells.grouping(plant, displayed.machine_cell, displayed.part_cell).efficiency


for lost_times in [(0.5, 0.5), (2.70, 4.04), (0.5, 5.5), (5.5, 5.5)]:
    scores = [f"{efficiency_of_displayed_cells(level, lost_times):.2f} %" for level in (0, 0.5, 1)]
    print(f"Lost times {lost_times}, at mu = 0, 0.5 and 1:", ", ".join(scores))
# %%
ledger.section("satisfaction")
# %%
printed_ends = ledger.printed("memberships")
printed_bounds = [
    [printed_ends[f"{goal}/{end}"] for goal in ("Z1", "Z2", "Z3")] for end in ("best", "worst")
]
models = {
    "One bought machine can serve several cells": cells.PublishedModel(problem, "words"),
    "Each cell buys its own": cells.PublishedModel(problem, "default"),
}
for description, papers_model in models.items():
    optimum = cells.max_min(papers_model, printed_bounds)
    print(f"{description}: {cells.memberships(optimum.objectives, printed_bounds).min():.4f}")
# %%
ledger.section("other_plants")
# %%
ledger.section("conclusions")
# %%
ledger.section("grade")
# %%
ledger.section("questions")
# %%
ledger.section("discrepancies")
# %%
ledger.tests()
# %%
ledger.section("repairs")
# %%
ledger.plot_readings()
notebook.show("cells-readings")
# %%
ledger.section("verdicts")
# %%
ledger.show("table4", "least-cost")
# %%
ledger.show("memberships")
# %%
ledger.show("conclusion/together", "lambda", "objectives", "owned")
# %%
ledger.show("effort", "sensitivity")
# %%
ledger.show("table6", "design")
# %%
ledger.show("plan")
# %%
ledger.show("fits")
# %%
ledger.show("table7")
# %%
ledger.show("rival", "rival-sums", "ahead")
# %%
ledger.show(
    "conclusion/efficacy",
    "conclusion/efficiency",
    "conclusion/both-methods",
    "conclusion/precision",
    "conclusion/practice",
)
# %%
ledger.checked("compromise", cells.to_record(problem, cells.solve(problem)), mu=mu)
ledger.close()
# %%
uncertain_plant = cells.example(mu)
uncertain_result = cells.solve(uncertain_plant)
print(f"With mu = {mu}, a new M1 costs {uncertain_plant.price[0]:,.0f}.")
print(f"The compromise has a satisfaction of {uncertain_result.satisfaction:.3f}.")
# %%
efficient_designs = cells.Enumeration(uncertain_plant).front()
cells.plot_trade_off(
    {
        "efficient designs": [one.objectives for one in efficient_designs],
        "the compromise": [uncertain_result.compromise.objectives],
    }
)
notebook.show("cells-trade-off")
print(len(efficient_designs), "designs are efficient.")
# %%
sweep = {}
for tenths in range(11):
    plant_at_mu = cells.example(tenths / 10)
    sweep[tenths / 10] = cells.to_record(plant_at_mu, cells.solve(plant_at_mu))
cells.plot_sweep(sweep)
notebook.show("cells-sweep")
# %%
operation_list = layoutlab.example("cells")["operations"][["machine", "part"]]
matrix_answer = layoutlab.solve("cells", operation_list, progress=False)
print(matrix_answer.summary.splitlines()[0])
cells.plot_matrix(matrix_answer.problem, matrix_answer.json, "The best grouping efficacy found")
notebook.show()
# %%
def draw_choice(choice, mu):
    """The efficient designs for one value of mu, and the matrix of one of them."""
    plant = cells.example(mu)
    designs = cells.Enumeration(plant).front()
    chosen = designs[min(choice, len(designs)) - 1]  # the number of designs depends on mu
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.4))
    for one in designs:
        left.plot(one.objectives.cost, one.objectives.utilisation, "o", color="grey")
    left.plot(chosen.objectives.cost, chosen.objectives.utilisation, "*", color="red", ms=16)
    left.set(xlabel="cost", ylabel="work inside (minutes)", title="The efficient designs")
    left.set(xlim=(250_000, 600_000), ylim=(1_300_000, 2_400_000))
    grouping = cells.design(plant, chosen.machine_cell, chosen.part_cell)
    cells.plot_matrix(plant, cells.design_record(plant, grouping), "Your choice", right)
    return figure


design_count = len(cells.Enumeration(cells.example()).front())
notebook.explorer(
    draw_choice,
    choice=IntSlider(1, min=1, max=design_count),
    mu=FloatSlider(0.5, max=1, step=0.1),
)
# %%
notebook.solve_own("cells", own_file)
