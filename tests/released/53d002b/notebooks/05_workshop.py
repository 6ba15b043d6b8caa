# %% parameters
# For part 3:
floor_length = 24  # metres
floor_width = 16
departments = True  # False lets every facility stand anywhere
own_file = ""  # a spreadsheet with your own workshop

# For part 2, which also uses the settings above:
reading = ""  # another way to read the paper, such as "sizes=manufacturing-9x7"
as_printed = False  # True keeps the misprints that we correct
# %%
from dataclasses import dataclass, replace
from itertools import combinations

import highspy
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import IntSlider

import layoutlab
from layoutlab import notebook, workshop

notebook.setup()
# %%
@dataclass
class Box:
    """A rectangle, given by its centre and its size. All values are in metres."""

    x: float
    y: float
    length: float
    width: float


FLOOR = Box(x=4, y=3, length=8, width=6)
DOOR = Box(x=0, y=3, length=0, width=0)
SIZES = {"saw": (4, 2), "lathe": (2, 3), "bench": (1, 4)}  # length and width
TRIPS = {("door", "saw"): 4, ("saw", "lathe"): 3, ("lathe", "bench"): 2, ("saw", "bench"): 1}

first_try = {
    "door": DOOR,
    "saw": Box(2, 5, 4, 2),
    "lathe": Box(7, 4, 2, 3),
    "bench": Box(4.5, 2, 1, 4),
}
# %%
def draw(layout, title, ax=None, floor=FLOOR, trips=TRIPS):
    """Draw a floor with its boxes. The thicker a line, the more trips it carries."""
    ax = ax or plt.subplots(figsize=(5, 3.6))[1]
    colours = iter(["#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442"])
    for name, box in {"floor": floor, **layout}.items():
        corner = box.x - box.length / 2, box.y - box.width / 2
        if name == "floor":
            ax.add_patch(plt.Rectangle(corner, box.length, box.width, fill=False, lw=2))
        elif name == "door":
            ax.plot(box.x, box.y, "D", color="#D55E00", zorder=3)
        elif name == "dust room":
            ax.add_patch(plt.Rectangle(corner, box.length, box.width, fill=False, ls="--", lw=2))
        else:
            look = {"fc": next(colours), "ec": "black", "alpha": 0.5}
            ax.add_patch(plt.Rectangle(corner, box.length, box.width, **look))
            top = box.y + box.width / 2 - 0.1
            ax.text(box.x, top, name, ha="center", va="top", size=9)
    for (a, b), count in trips.items():
        ax.plot([layout[a].x, layout[b].x], [layout[a].y, layout[b].y], "k", lw=count, alpha=0.3)
    ax.set(title=title, aspect="equal", xlabel="x (m)", ylabel="y (m)")


draw(first_try, "The carpenter's first try. The diamond is the door.")
notebook.show()
# %%
def walking_cost(layout, trips):
    """The metres walked in an hour: trips times rectilinear distance, summed over all pairs."""
    total = 0
    for (a, b), count in trips.items():
        distance = abs(layout[a].x - layout[b].x) + abs(layout[a].y - layout[b].y)
        total += count * distance
    return total


walking_cost(first_try, TRIPS)
# %%
def start_model(sizes):
    """A model with no constraints yet, and a box with an unknown centre for each facility."""
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)  # do not stop before the very best answer
    boxes = {}
    for name, (length, width) in sizes.items():
        boxes[name] = Box(model.addVariable(), model.addVariable(), length, width)
    return model, boxes


model, boxes = start_model(SIZES)
print(model.getNumCol(), "variables and", model.getNumRow(), "constraints")
# %%
def absolute(model, difference):
    """A variable that equals |difference|, provided that the model minimises it."""
    size = model.addVariable()
    model.addConstr(size >= difference)
    model.addConstr(size >= -difference)
    return size


model.minimize(absolute(model, 2 - 5))
model.getObjectiveValue()
# %%
def solve(model, boxes, trips):
    """The cheapest layout that the constraints allow, or None if they allow none."""
    cost = 0
    for (a, b), count in trips.items():
        along = absolute(model, boxes[a].x - boxes[b].x)
        across = absolute(model, boxes[a].y - boxes[b].y)
        cost += count * (along + across)
    for number, box in enumerate(boxes.values(), start=1):
        cost += (box.x + 1.3 * box.y) / (1000 * number)  # the tiny penalty
    model.minimize(cost)
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None

    def value(unknown):
        """The solver's value for a variable. A plain number stays as it is."""
        if isinstance(unknown, (int, float)):
            return unknown
        return round(model.val(unknown), 4)

    layout = {}
    for name, box in boxes.items():
        layout[name] = Box(value(box.x), value(box.y), value(box.length), value(box.width))
    return layout


model, boxes = start_model(SIZES)
layout = solve(model, boxes | {"door": DOOR}, TRIPS)  # the | joins two dicts
draw(layout, f"Stage 1: cost {walking_cost(layout, TRIPS):g}")  # :g drops needless decimals
notebook.show()
# %%
def keep_inside(model, box, room):
    """Add the constraints that keep a box inside a larger one."""
    model.addConstr(box.x - box.length / 2 >= room.x - room.length / 2)  # left wall
    model.addConstr(box.x + box.length / 2 <= room.x + room.length / 2)  # right wall
    model.addConstr(box.y - box.width / 2 >= room.y - room.width / 2)  # lower wall
    model.addConstr(box.y + box.width / 2 <= room.y + room.width / 2)  # upper wall


model, boxes = start_model(SIZES)
for box in boxes.values():
    keep_inside(model, box, FLOOR)
layout = solve(model, boxes | {"door": DOOR}, TRIPS)
draw(layout, f"Stage 2: cost {walking_cost(layout, TRIPS):g}")
notebook.show()
# %%
def keep_apart(model, a, b, big_m):
    """Add the constraints that put box a left of, right of, below or above box b."""
    left = model.addBinary()
    right = model.addBinary()
    below = model.addBinary()
    above = model.addBinary()
    model.addConstr(a.x + a.length / 2 <= b.x - b.length / 2 + big_m * (1 - left))
    model.addConstr(b.x + b.length / 2 <= a.x - a.length / 2 + big_m * (1 - right))
    model.addConstr(a.y + a.width / 2 <= b.y - b.width / 2 + big_m * (1 - below))
    model.addConstr(b.y + b.width / 2 <= a.y - a.width / 2 + big_m * (1 - above))
    model.addConstr(left + right + below + above >= 1)


model, boxes = start_model(SIZES)
for box in boxes.values():
    keep_inside(model, box, FLOOR)
keep_apart(model, boxes["saw"], boxes["lathe"], big_m=30)
layout = solve(model, boxes | {"door": DOOR}, TRIPS)
draw(layout, f"The saw and the lathe apart: cost {walking_cost(layout, TRIPS):g}")
notebook.show()
# %%
def arrange(model, boxes, room, big_m=30):
    """Keep all these boxes inside a room, and every pair of them apart."""
    for box in boxes:
        keep_inside(model, box, room)
    for a, b in combinations(boxes, 2):  # each pair once
        keep_apart(model, a, b, big_m)


model, boxes = start_model(SIZES)
arrange(model, boxes.values(), FLOOR)
layout = solve(model, boxes | {"door": DOOR}, TRIPS)
draw(layout, f"Stage 3: cost {walking_cost(layout, TRIPS):g}")
notebook.show()
# %%
def allowed_centres(fixed, length, width, big_m, x, y):
    """Whether the no-overlap constraints and the walls allow a box's centre at x and y."""
    excess = np.array(
        [
            fixed.x + fixed.length / 2 - (x - length / 2),
            x + length / 2 - (fixed.x - fixed.length / 2),
            fixed.y + fixed.width / 2 - (y - width / 2),
            y + width / 2 - (fixed.y - fixed.width / 2),
        ]
    )
    inside = (abs(x - FLOOR.x) <= (FLOOR.length - length) / 2) & (
        abs(y - FLOOR.y) <= (FLOOR.width - width) / 2
    )
    return inside & (excess.min(axis=0) <= 0) & (excess.max(axis=0) <= big_m)


corner_saw = Box(2, 1, 4, 2)
grid = np.meshgrid(np.arange(0.025, 8, 0.05), np.arange(0.025, 6, 0.05))
_, panels = plt.subplots(1, 3, figsize=(10, 2.9))
for ax, size in zip(panels, [5.5, 6.5, 8]):
    allowed = allowed_centres(corner_saw, *SIZES["lathe"], size, *grid)
    ax.contourf(*grid, allowed, levels=[0.5, 1.5], colors=["#E69F00"])
    draw({"saw": corner_saw}, f"Places for the lathe's centre, M = {size}", ax, trips={})
    ax.set(xlim=(-0.3, 8.3), ylim=(-0.3, 6.3))
notebook.show()
# %%
for big_m in [4, 5, 6, 7, 8, 30]:
    model, boxes = start_model(SIZES)
    arrange(model, boxes.values(), FLOOR, big_m)
    layout = solve(model, boxes | {"door": DOOR}, TRIPS)
    if layout is None:
        print(f"M = {big_m}: the solver says that there is no layout")
    else:
        print(f"M = {big_m}: cost {walking_cost(layout, TRIPS):g}")
# %%
def allow_turning(model, boxes):
    """Let the solver choose, for each box, whether to swap its length and width."""
    for box in boxes:
        turned = model.addBinary()
        length, width = box.length, box.width
        box.length = length * (1 - turned) + width * turned
        box.width = width * (1 - turned) + length * turned


model, boxes = start_model(SIZES)
allow_turning(model, boxes.values())
arrange(model, boxes.values(), FLOOR)
layout = solve(model, boxes | {"door": DOOR}, TRIPS)
draw(layout, f"Stage 4: cost {walking_cost(layout, TRIPS):g}")
notebook.show()
# %%
model, boxes = start_model(SIZES | {"dust room": (4, 3)})
allow_turning(model, boxes.values())
arrange(model, [boxes["dust room"], boxes["lathe"]], FLOOR)
arrange(model, [boxes["saw"], boxes["bench"]], boxes["dust room"])
layout = solve(model, boxes | {"door": DOOR}, TRIPS)
draw(layout, f"Stage 5: cost {walking_cost(layout, TRIPS):g}. The dust room is dashed.")
notebook.show()
# %%
OFFICE_ROOM = Box(x=6, y=4.5, length=12, width=9)
OFFICE_SIZES = {
    "inspection": (5, 4),
    "procurement": (6, 4),
    "transport": (4, 4),
    "administration": (5, 3),
}
OFFICE_TRIPS = {
    ("inspection", "procurement"): 6,
    ("inspection", "transport"): 1,
    ("inspection", "administration"): 2,
    ("procurement", "transport"): 4,
    ("procurement", "administration"): 3,
    ("transport", "administration"): 2,
}

model, boxes = start_model(OFFICE_SIZES)
allow_turning(model, boxes.values())
arrange(model, boxes.values(), OFFICE_ROOM)
office_layout = solve(model, boxes, OFFICE_TRIPS)
office_cost = walking_cost(office_layout, OFFICE_TRIPS)
draw(office_layout, f"The offices: cost {office_cost:g}", floor=OFFICE_ROOM, trips=OFFICE_TRIPS)
notebook.show()
# %%
whole_workshop = layoutlab.solve("workshop", layoutlab.example("workshop"), progress=False)
library_layout = {}
for found in whole_workshop.json["layout"]:  # the library gives corners, and we need centres
    centre_x = found["x"] + found["length"] / 2
    centre_y = found["y"] + found["width"] / 2
    library_layout[found["name"]] = Box(centre_x, centre_y, found["length"], found["width"])
assert walking_cost(library_layout, OFFICE_TRIPS) == office_cost

workshop.plot_layout(whole_workshop.problem, whole_workshop.json, "With assumed sizes")
notebook.show()
# %%
metres_an_hour = ...
# %%
notebook.check_answer("workshop 1", metres_an_hour)
# %%
def overlaps(a, b):
    """Whether two rectangles overlap. Each is a tuple (x, y, length, width)."""
    raise NotImplementedError  # replace this line with your code
# %%
notebook.check_answer("workshop 2", overlaps)
# %%
pairs_to_keep_apart = ...
# %%
notebook.check_answer("workshop 3", pairs_to_keep_apart)
# %%
smallest_safe_m = ...
# %%
notebook.check_answer("workshop 4", smallest_safe_m)
# %%
cost_with_aisles = ...
# %%
notebook.check_answer("workshop 5", cost_with_aisles)
# %%
# Build and solve your model here.
# %%
ledger = notebook.Ledger(
    "workshop",
    floor_length=floor_length,
    floor_width=floor_width,
    departments=departments,
    reading=reading,
    as_printed=as_printed,
)
problem = ledger.replicate()
ledger.section("problem")
# %%
ledger.plot("summary")
notebook.show("workshop-summary")
# %%
ledger.section("summary")
# %%
ledger.section("signs")
# %%
three_machines = workshop.Problem(
    floor=(8, 6),
    items=(
        workshop.Item("saw", 4, 2),
        workshop.Item("lathe", 3, 3),
        workshop.Item("bench", 2, 1),
        workshop.Item("door", 0, 0, corner=(0, 5)),
    ),
    weights={(0, 1): 3, (1, 2): 2, (0, 3): 4},  # traffic between items, by their positions above
)
one_department = workshop.Problem(
    floor=(8, 6),
    items=(workshop.Item("saw", 4, 2, parent=1), workshop.Item("shop", 5, 4, is_department=True)),
    weights={},
)


def outcome(plant, misprints):
    """What the paper's model gives with these signs as our copy has them."""
    result = workshop.solve_published(plant, misprints, break_ties=True)
    if result is None:
        return "there is no solution"
    try:
        cost = workshop.check(plant, workshop.to_record(plant, result))["cost"]
    except layoutlab.CheckError:
        return "the checker rejects the layout"
    return f"a feasible layout with cost {cost:g}"


print("All signs corrected:", outcome(three_machines, []))
print("Distance as a sum:", outcome(three_machines, ["distance"]))
print("Sizes subtracted:", outcome(three_machines, ["separation"]))
print("The near wall misplaced:", outcome(one_department, ["containment"]))
# %%
_, panels = plt.subplots(1, 2, figsize=(10, 4.8))
for ax, (title, misprints) in zip(
    panels, {"Corrected": [], "Distance as a sum": ["distance"]}.items()
):
    result = workshop.solve_published(three_machines, misprints, break_ties=True)
    workshop.plot_layout(three_machines, workshop.to_record(three_machines, result), title, ax)
notebook.show("workshop-misprints")
# %%
ledger.section("size")
# %%
for facility_count in (10, 20, 30):
    plant = workshop.stand_in(facility_count, departments=facility_count // 5, seed=0)
    before = workshop.count(workshop.published_model(plant.without_departments()))
    after = workshop.count(workshop.published_model(plant))
    print(
        f"{facility_count} facilities: {before['separation binaries']} yes/no variables",
        f"become {after['separation binaries']}.",
    )
# %%
ledger.section("speed")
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
notebook.show("workshop-readings")
# %%
ledger.section("verdicts")
# %%
ledger.show("table1", "conclusion/linear", "conclusion/departments")
# %%
ledger.show("formulas")
# %%
ledger.show("table2", "conclusion/fewer")
# %%
time_limit = None if problem == workshop.example() else 120
groups = [workshop.solve(problem.only(group)) for group in workshop.parts(problem)]
lower_bound = sum(group.bound for group in groups)
whole = workshop.solve_published(
    problem, budget=layoutlab.Budget(time_limit), at_least=lower_bound - 1e-6
)
print(workshop.summarise(workshop.to_record(problem, whole)) if whole else "No layout was found.")
# %%
ledger.show("layout", "first-department")
# %%
ledger.show("faster", "conclusion/others")
# %%
ledger.close()
# %%
company = workshop.example(departments, floor_length=floor_length, floor_width=floor_width)
company_answer = layoutlab.solve("workshop", company, progress=False)
print(f"A floor of {floor_length} m by {floor_width} m, with {len(company.items)} boxes.")
print(workshop.summarise(company_answer.json))  # .json is the answer as a plain dict
# %%
open_floor = company.without_departments()
open_answer = layoutlab.solve("workshop", open_floor, progress=False)

figure, (upper, lower) = plt.subplots(2, figsize=(8, 12))
workshop.plot_layout(company, company_answer.json, "With your settings", upper)
workshop.plot_layout(open_floor, open_answer.json, "Without departments", lower)
figure.suptitle("The workshop, on assumed dimensions")
notebook.show("workshop-layouts")
# %%
standard = workshop.example()
number_of = {item.name: number for number, item in enumerate(standard.items)}
gaps_to_the_door = {}
for machine in ["conveyor", "cnc_1", "cnc_2", "cnc_3", "cnc_4"]:
    gaps_to_the_door[number_of[machine], number_of["door"]] = 3

with_gaps = replace(standard, clearance=1, apart=gaps_to_the_door)
gaps_answer = layoutlab.solve("workshop", with_gaps, progress=False)
workshop.plot_layout(with_gaps, gaps_answer.json, "Assumed dimensions, with gaps")
notebook.show("workshop-gaps")
# %%
def draw_with_trips(trips):
    """The best layout if inspection and transport have this many trips between them."""
    changed = company.with_weight("inspection", "transport", trips)
    answer = layoutlab.solve("workshop", changed, time_limit=5, progress=False)
    return workshop.plot_layout(changed, answer.json, "Assumed dimensions").figure


notebook.explorer(draw_with_trips, trips=IntSlider(1, min=1, max=12))
# %%
notebook.solve_own("workshop", own_file)
