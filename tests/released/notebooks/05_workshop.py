# %% parameters
floor_length = 24
floor_width = 16
departments = True
as_printed = False
own_file = ""

# %%
import matplotlib.pyplot as plt
import pandas as pd
from ipywidgets import IntSlider

from layoutlab import Budget, notebook, workshop
from layoutlab.workshop import Item

notebook.setup()
floor = {"floor_length": floor_length, "floor_width": floor_width}
ledger = notebook.Ledger("workshop", **floor, departments=departments, as_printed=as_printed)

# %%
items = (
    Item("saw", 4, 2),
    Item("lathe", 3, 3),
    Item("bench", 2, 1),
    Item("door", 0, 0, corner=(0, 5)),
)
small = workshop.Problem((8, 6), items, {(0, 1): 3, (1, 2): 2, (0, 3): 4})
solved = workshop.to_record(small, workshop.solve_published(small))
workshop.plot_layout(small, solved, "An invented floor", plt.subplots(figsize=(6, 4.6))[1])
notebook.show()

# %%
ledger.repairs("halves", "distance", "separation", "containment")

# %%
def outcome(problem, misprint):
    result = workshop.solve_published(problem, [misprint])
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
broken = workshop.to_record(small, workshop.solve_published(small, ["distance"]))
workshop.plot_layout(small, solved, "Repaired", panels[0])
workshop.plot_layout(small, broken, "With yᵢ + yⱼ, as printed", panels[1])
notebook.show("workshop-misprints")

# %%
misprints = [name for name in cases if not ledger.paper.applies(name)]
model = workshop.published_model(small, misprints)
ledger.judge(
    "table1", {f"{p}{q}": workshop.active_separation(model, p, q) for p in (0, 1) for q in (0, 1)}
)

# %%
eight = workshop.counting_example()
versions = {"without": eight.without_departments(), "with": eight}
counts = {
    name: workshop.count(workshop.published_model(p, misprints)) for name, p in versions.items()
}
ledger.judge("formulas", counts["without"])

# %%
ledger.judge("table2", counts)

# %%
example = {"departments": departments, **floor}
problem = workshop.example(**example)
pd.DataFrame(
    [(item.name, item.length, item.width) for item in problem.items],
    columns=["assumed", "length", "width"],
).set_index("assumed").T

# %%
groups = [workshop.solve_published(problem.only(group)) for group in workshop.parts(problem)]
bound = sum(group.bound for group in groups)
whole = workshop.solve_published(problem, budget=Budget(120), at_least=bound - 1e-6)
print(f"groups alone: {[round(group.cost, 3) for group in groups]}")
print(workshop.summarise(workshop.to_record(problem, whole)) if whole else "No layout was found.")

# %%
best = ledger.canonical(
    "workshop", workshop.to_record(problem, workshop.solve(problem, Budget(120))), **example
)
ledger.judge(
    "layout",
    f"cost {best['cost']:g} on assumed dimensions",
    lacking="the dimensions and the layout (Figures 1, 5 and 6)",
)

# %%
free = workshop.example(departments=False, **floor)
record = workshop.to_record(free, workshop.solve(free, Budget(120)))
loose = ledger.canonical("no-departments", record, departments=False, **floor)
figure, panels = plt.subplots(2, figsize=(8, 12))
workshop.plot_layout(
    problem, best, "With departments" if departments else "Departments off", panels[0]
)
workshop.plot_layout(free, loose, "Without departments", panels[1])
figure.suptitle("The workshop, on assumed dimensions")
notebook.show("workshop-layouts")

# %%
plants = {f"stand-in {seed}": workshop.stand_in(6, 2, seed) for seed in range(4)}
costs = {
    name: [workshop.solve(p).cost for p in (plant, plant.without_departments())]
    for name, plant in plants.items()
}
costs = pd.DataFrame(costs, ["with", "without"]).T
costs.assign(extra=(costs["with"] / costs["without"] - 1).map("{:.1%}".format)).round(1)

# %%
ledger.judge("faster", lacking="the workshop's dimensions")

# %%
def explored(weight):
    changed = problem.with_weight("inspection", "transport", weight)
    record = workshop.to_record(changed, workshop.solve(changed, Budget(5)))
    return workshop.plot_layout(changed, record, "Assumed dimensions").figure


notebook.explorer(explored, weight=IntSlider(1, max=12, description="inspection–transport"))

# %%
ledger.close()

# %%
notebook.solve_own("workshop", own_file)
