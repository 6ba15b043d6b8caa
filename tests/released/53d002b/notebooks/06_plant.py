# %% parameters
own_file = ""  # a spreadsheet with your own plant
effort = 4  # millions of steps in the search for a floor; use 25 for 20 machines or more
seed = 0  # starts the search's random numbers
# %%
from collections import deque

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from ipywidgets import FloatSlider

import layoutlab
from layoutlab import notebook, plant

notebook.setup()
# %%
hall = [
    ".........",
    "...##....",
    ".S.##..L.",
    "...##....",
    "...##....",
]
# %%
def square_of(letter, floor):
    """The row and the column of a letter."""
    for row, line in enumerate(floor):
        if letter in line:
            return row, line.index(letter)
    raise ValueError(f"the floor has no {letter}")


def metres_from(letter, floor):
    """For each square that a truck can reach, the length of the shortest route to it."""
    start = square_of(letter, floor)
    metres = {start: 0}
    waiting = deque([start])
    while waiting:
        row, column = waiting.popleft()
        for square in [(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)]:
            is_inside = 0 <= square[0] < len(floor) and 0 <= square[1] < len(floor[0])
            if is_inside and floor[square[0]][square[1]] != "#" and square not in metres:
                metres[square] = metres[row, column] + 1
                waiting.append(square)
    return metres


metres_from("S", hall)[square_of("L", hall)]
# %%
wave = np.full((len(hall), len(hall[0])), np.nan)
for square, distance in metres_from("S", hall).items():
    wave[square] = distance
_, ax = plt.subplots(figsize=(6, 3.4))
ax.imshow(wave, cmap=plt.get_cmap("Blues").with_extremes(bad="grey"), vmax=24)
for (row, column), distance in np.ndenumerate(wave):
    letter = hall[row][column]
    if letter != "#":
        name = {"S": "saw\n", "L": "lathe\n"}.get(letter, "")
        ax.text(column, row, f"{name}{distance:.0f}", ha="center", va="center")
ax.set(title="Metres from the saw, around the grey office", xticks=[], yticks=[])
notebook.show()
# %%
def handling_cost(floor, loads=1000, cost_per_metre=0.5):
    """What it costs a year to carry the loads from the saw to the lathe."""
    metres = metres_from("S", floor)[square_of("L", floor)]
    return loads * metres * cost_per_metre


rearranged = [*hall[:2], "...##S.L.", *hall[3:]]
yearly_saving = handling_cost(hall) - handling_cost(rearranged)
6000 / yearly_saving
# %%
tables = own_file or layoutlab.example("plant")
label = "Your plant" if own_file else "An invented plant"
answer = layoutlab.solve("plant", tables, seed=seed, effort=effort, progress=False)
factory = answer.problem
result = answer.json
findings = plant.findings(result)  # the results in words

machines = pd.DataFrame(factory.machines).set_index("name")
print(f"A load costs {factory.cost_per_metre:g} a metre, in the plant's own currency.")
print(f"The cost of the moves is spread over {factory.payback_years:g} years.")
machines.fillna("new")  # a machine that has no place yet
# %%
stops = list(factory.stops)  # the machines and the doors
yearly_flows = pd.DataFrame(factory.flows.sum(axis=0), index=stops, columns=stops).stack()
yearly_flows.nlargest(6).round().rename_axis(["from", "to"]).to_frame("loads a year")
# %%
if result["today"]:
    plant.plot_plan(factory, result["today"], f"{label} today")
    notebook.show("plant-today")
print(findings.get("today", "Today's floor is feasible: it breaks no constraint."))
# %%
cell_of = {}
for number, cell in enumerate(result["cells"]):
    print(f"{cell['name']}: {', '.join(cell['machines'])}")
    cell_of |= dict.fromkeys(cell["machines"], number)
if not cell_of:
    print("This plant has no cells.")
# %%
if cell_of:
    visited = {}
    for part, indices in factory.visits.items():
        visited[part] = [factory.names[index] for index in indices]
    family_of = {part: pd.Series(names).map(cell_of).mode()[0] for part, names in visited.items()}
    parts = sorted(visited, key=family_of.get)
    _, ax = plt.subplots(figsize=(2.5 + min(0.3 * len(parts), 12), 1.6 + 0.24 * len(cell_of)))
    for column, part in enumerate(parts):
        for name in visited[part]:
            is_in_block = cell_of[name] == family_of[part]
            look = {"marker": "s", "color": "C0"} if is_in_block else {"marker": "x", "color": "C3"}
            ax.plot(column, list(cell_of).index(name), markersize=9, **look)
    ax.set_yticks(range(len(cell_of)), cell_of)
    ax.set_xticks(range(len(parts)), parts if len(parts) <= 60 else [""] * len(parts), rotation=90)
    ax.invert_yaxis()
    ax.set_title("Visits inside (■) and outside (×) a part's cell")
    notebook.show("plant-cells")
# %%
chart = np.array(result["chart"])
np.fill_diagonal(chart, np.nan)
side = 2.5 + 0.2 * len(chart)
figure, ax = plt.subplots(figsize=(side + 1, side))
figure.colorbar(ax.imshow(chart, cmap="Blues", vmin=1, vmax=6), label="closeness", shrink=0.7)
ax.set_xticks(range(len(chart)), factory.names, rotation=90)
ax.set_yticks(range(len(chart)), factory.names)
ax.set_title("The closeness chart")
notebook.show("plant-chart")
# %%
for (one, other), distance in factory.apart.items():
    pair = f"{factory.names[one]} and {factory.names[other]}"
    print(f"{pair}: rated {result['chart'][one][other]:.1f}, at least {distance:g} m apart")
print(f"Any two machines keep a clearance of {factory.clearance:g} m.")
# %%
for candidate in result["candidates"]:
    print(f"{candidate['name']}: {candidate['description']}")
print(findings.get("left_out", "No candidate is left out."))

plant.plot_candidates(factory, result)
notebook.show("plant-candidates")
# %%
money = pd.DataFrame(result["candidates"]).set_index("name")[["handling_cost", "move_cost"]]


def yearly_costs(years):
    """Each candidate's handling cost, plus the cost of its moves spread over so many years."""
    return money["handling_cost"] + money["move_cost"] / years


scores = answer.tables["candidates"].set_index("candidate")
assert np.allclose(yearly_costs(factory.payback_years), scores["yearly cost"], atol=0.5)
scores
# %%
def draw_costs(years):
    """A bar for each candidate's yearly cost, split into handling and moves."""
    figure, ax = plt.subplots(figsize=(7, 1.4 + 0.4 * len(money)))
    ax.barh(money.index, money["handling_cost"], label="handling")
    ax.barh(money.index, money["move_cost"] / years, left=money["handling_cost"], label="moves")
    ax.invert_yaxis()
    ax.xaxis.set_major_formatter("{x:,.0f}")
    cheapest = yearly_costs(years).idxmin()
    ax.set(title=f"Over {years:g} years, the cheapest is '{cheapest}'", xlabel="yearly cost")
    figure.legend(loc="outside right center")
    return figure


notebook.explorer(draw_costs, years=FloatSlider(factory.payback_years, min=0.25, max=10, step=0.25))
# %%
decision = result["decision"]
print(findings.get("psi", "There is nothing to weigh."))
print(findings.get("close_call", "No other candidate is too close to call."))
pd.DataFrame({"used": decision["weights"], "PSI": decision["psi_weights"]}).T.round(2)
# %%
print(findings.get("seasons", "This plant has one season, or too few machines that could swap."))
# %%
print(findings["recommendation"])
for topic in ["close_call", "few_moves"]:
    if topic in findings:
        print(findings[topic])
plant.draw(factory, result).suptitle(label)
notebook.show("plant-floor")
# %%
answer.tables["moves"].set_index("step").round(2)
# %%
metres_to_corner = ...
# %%
notebook.check_answer("plant 1", metres_to_corner)
# %%
cheap_payback = ...
# %%
notebook.check_answer("plant 2", cheap_payback)
# %%
lower_yearly_cost = ...
# %%
notebook.check_answer("plant 3", lower_yearly_cost)
# %%
# Try your changes here.
