# %% parameters
floor_length = 24
floor_width = 16
departments = True
reading = ""
as_printed = False
own_file = ""
# %%
from dataclasses import replace
from itertools import combinations

import highspy
import matplotlib.pyplot as plt
import pandas as pd
from ipywidgets import IntSlider

import layoutlab
from layoutlab import Budget, notebook, workshop
from layoutlab.workshop import Item

notebook.setup()
floor = {"floor_length": floor_length, "floor_width": floor_width}
# %%
tables = layoutlab.example("workshop")
rectangles = pd.concat([tables["facilities"], tables["departments"]]).set_index("name")
rectangles = rectangles.astype(object).fillna("")
rectangles.rename_axis("assumed")
# %%
traffic = {(a, b): weight for a, b, weight in tables["weights"].to_numpy()}
tables["weights"].T
# %%
def fixed_box(x, y, length, width):
    return [(x + length / 2, length), (y + width / 2, width)]


def free_box(model, length, width):
    alpha = model.addBinary()
    sizes = alpha * length + (1 - alpha) * width, (1 - alpha) * length + alpha * width
    return [(model.addVariable(), size) for size in sizes]
# %%
def keep_inside(model, box, room):
    for (centre, size), (middle, extent) in zip(box, room):
        model.addConstr(centre - size / 2 >= middle - extent / 2)
        model.addConstr(centre + size / 2 <= middle + extent / 2)
# %%
def keep_apart(model, one, other, big=36):
    p, q = model.addBinary(), model.addBinary()
    switches = [(p + q, 1 + p - q), (1 - p + q, 2 - p - q)]
    for (a, size_a), (b, size_b), (forth, back) in zip(one, other, switches):
        model.addConstr(a - b + big * forth >= (size_a + size_b) / 2)
        model.addConstr(b - a + big * back >= (size_a + size_b) / 2)
# %%
def distance(model, one, other):
    total = 0
    for (a, _), (b, _) in zip(one, other):
        plus, minus = model.addVariable(), model.addVariable()
        model.addConstr(a - b == plus - minus)
        total += plus + minus
    return total
# %%
def least_cost(names, separate=keep_apart):
    model, boxes = highspy.Highs(), {"": fixed_box(0, 0, 24, 16)}  # the floor has no name
    model.silent()
    for name, (length, width, _, x, y) in rectangles.loc[names].iterrows():
        is_free = x == ""
        boxes[name] = free_box(model, length, width) if is_free else fixed_box(x, y, length, width)
    room = rectangles["department"]
    for name in names:
        if rectangles.at[name, "x"] == "":
            keep_inside(model, boxes[name], boxes[room[name]])
    for a, b in combinations(names, 2):
        if room[a] == room[b]:
            separate(model, boxes[a], boxes[b])
    trips = {pair: c for pair, c in traffic.items() if set(pair) <= set(names)}
    model.minimize(sum(c * distance(model, boxes[a], boxes[b]) for (a, b), c in trips.items()))
    return round(model.getObjectiveValue(), 3)
# %%
machines = ["manufacturing", "door", "conveyor", "cnc_1", "cnc_2", "cnc_3", "cnc_4"]
offices = ["staff", "inspection", "procurement", "transport", "administration"]
alone = least_cost(machines), least_cost(offices)
answer = layoutlab.solve("workshop", tables, progress=False)
assert sum(alone) == answer.json["cost"]
print(f"{alone[0]} + {alone[1]} = {answer.json['cost']}")
workshop.plot_layout(answer.problem, answer.json, "Assumed dimensions")
notebook.show()
# %%
binaries = ...  # a list of the two
# %%
large = workshop.stand_in(30, 5, seed=0)
models = [workshop.published_model(p) for p in (large.without_departments(), large)]
notebook.check(lambda: binaries == [workshop.count(m)["separation binaries"] for m in models])
# %%
by_hand = ...
# %%
notebook.check(lambda: by_hand == workshop.solve(answer.problem.only(range(5))).cost)
# %%
def with_aisle(model, one, other):
    raise NotImplementedError
# %%
spaced = replace(answer.problem, clearance=1).only([5, 6, 7, 8, 11])
notebook.check(lambda: least_cost(offices, with_aisle) == workshop.solve(spaced).cost)
# %%
ledger = notebook.Ledger(
    "workshop", **floor, departments=departments, reading=reading, as_printed=as_printed
)
problem = ledger.replicate()
ledger.conclusions().drop(columns="other data")
# %%
ledger.repairs("halves", "distance", "separation", "containment")
# %%
items = (
    Item("saw", 4, 2),
    Item("lathe", 3, 3),
    Item("bench", 2, 1),
    Item("door", 0, 0, corner=(0, 5)),
)
small = workshop.Problem((8, 6), items, {(0, 1): 3, (1, 2): 2, (0, 3): 4})
solved = workshop.to_record(small, workshop.solve_published(small, break_ties=True))
# %%
def outcome(problem, misprint):
    result = workshop.solve_published(problem, [misprint], break_ties=True)
    if result is None:
        return "there is no solution"
    try:
        cost = workshop.check(problem, workshop.to_record(problem, result))["cost"]
    except AssertionError:
        return "the checker rejects the layout"
    return (
        "the layout is optimal"
        if cost <= solved["cost"] + 1e-6
        else "the layout is valid but not optimal"
    )
# %%
grouped = workshop.Problem(
    (8, 6), (Item("saw", 4, 2, parent=1), Item("shop", 5, 4, is_department=True)), {}
)
cases = {"distance": small, "separation": small, "containment": grouped}
{misprint: outcome(problem, misprint) for misprint, problem in cases.items()}
# %%
_, panels = plt.subplots(1, 2, figsize=(10, 4.8))
broken = workshop.to_record(small, workshop.solve_published(small, ["distance"], break_ties=True))
workshop.plot_layout(small, solved, "Repaired", panels[0])
workshop.plot_layout(small, broken, "With (3) of our copy taken literally", panels[1])
notebook.show("workshop-misprints")
# %%
ledger.show("table1", "conclusion/linear", "conclusion/departments")
# %%
ledger.show("formulas")
# %%
ledger.show("table2", "conclusion/fewer")
# %%
seconds = None if problem == workshop.example() else 120
groups = [workshop.solve(problem.only(group)) for group in workshop.parts(problem)]
bound = sum(group.bound for group in groups)
whole = workshop.solve_published(problem, budget=Budget(seconds), at_least=bound - 1e-6)
print(workshop.summarise(workshop.to_record(problem, whole)) if whole else "No layout was found.")
# %%
ledger.show("layout")
# %%
runs = pd.DataFrame(ledger.study("effort")["runs"])
runs["departments"] = runs["departments"].map({True: "with", False: "without"})
runs = runs.pivot(index="plant", columns="departments").rename_axis("invented plant")
runs
# %%
fewer = runs["nodes", "with"] < runs["nodes", "without"]
saving = (runs["nodes", "without"] / runs["nodes", "with"]).median()
found = (
    f"with departments, HiGHS needs fewer nodes on {fewer.sum()}; the median ratio is {saving:.1f}."
)
ledger.trial("faster", "8 invented plants", fewer.mean() > 0.5, found)
# %%
larger = [workshop.stand_in(count, count // 5, seed=0) for count in (10, 20, 30)]
binaries = [
    [workshop.count(workshop.published_model(p))["separation binaries"] for p in pair]
    for pair in ((plant.without_departments(), plant) for plant in larger)
]
found = ", ".join(f"{before} binaries become {after}" for before, after in binaries) + "."
holds = all(after < before for before, after in binaries)
ledger.trial("conclusion/fewer", "invented plants of 10, 20 and 30 facilities", holds, found)
# %%
ledger.show("faster", "conclusion/others")
# %%
ledger.plot_readings()
notebook.show("workshop-readings")
# %%
ledger.causes()
# %%
ledger.conclusions()[["statement", "other data"]]
# %%
ledger.close()
# %%
problem = workshop.example(departments, **floor)
plants = {"With departments" if departments else "Departments off": problem}
plants["Without departments"] = problem.without_departments()
figure, panels = plt.subplots(2, figsize=(8, 12))
for ax, (title, plant) in zip(panels, plants.items()):
    workshop.plot_layout(plant, layoutlab.solve("workshop", plant, progress=False).json, title, ax)
figure.suptitle("The workshop, on assumed dimensions")
notebook.show("workshop-layouts")
# %%
names = [item.name for item in problem.items]
doorway = {(k, names.index("door")): 3 for k in range(5)}
roomy = replace(workshop.example(), clearance=1, apart=doorway)
record = workshop.to_record(roomy, workshop.solve(roomy))
workshop.plot_layout(roomy, record, "Assumed dimensions, with gaps")
notebook.show("workshop-gaps")
print(workshop.summarise(record))
# %%
def explored(weight):
    changed = problem.with_weight("inspection", "transport", weight)
    record = workshop.to_record(changed, workshop.solve(changed, Budget(5)))
    return workshop.plot_layout(changed, record, "Assumed dimensions").figure


notebook.explorer(explored, weight=IntSlider(1, max=12, description="inspection–transport"))
# %%
notebook.solve_own("workshop", own_file)
