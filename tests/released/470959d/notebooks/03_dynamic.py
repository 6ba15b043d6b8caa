# %% parameters
instances = "P1,P9,P17,P28"
iterations = 1000
seed = 0
reading = ""
as_printed = False
own_file = ""
# %%
import math
import random
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations

import numpy as np
import pandas as pd
from ipywidgets import IntSlider

import layoutlab
from layoutlab import dynamic, notebook

notebook.setup()
# %%
tables = layoutlab.example("dynamic")
shifting = dict(tables["departments"].to_numpy())
names = tuple(shifting)
flow = {(t - 1, i, j): amount for t, i, j, amount in tables["flows"].to_numpy()}
tables["flows"].pivot_table("flow", "from", ["period", "to"], "sum", fill_value=0)
# %%
chart = tables["closeness"].set_index("name")
score = {(i, j): "XUOIEA".index(chart.at[i, j]) - 1 for i, j in permutations(names, 2)}
chart.assign(**{"shifting cost": shifting})
# %%
def steps(layout, i, j):
    (row, column), (other_row, other_column) = (divmod(layout.index(k), 3) for k in (i, j))
    return abs(row - other_row) + abs(column - other_column)


@cache
def handling(t, layout):
    return sum(flow[t, i, j] * steps(layout, i, j) for i, j in permutations(names, 2))


@cache
def moving(before, after):
    return sum(shifting[new] for old, new in zip(before, after) if old != new)


def cost(plan):
    return sum(map(handling, range(5), plan)) + sum(map(moving, plan, plan[1:]))
# %%
@cache
def neighbourly(layout):
    return sum(score[i, j] for i, j in combinations(names, 2) if steps(layout, i, j) == 1)


def point(plan):
    return cost(plan), sum(map(neighbourly, plan))


point((names,) * 5)
# %%
def covers(one, other):
    return one[0] <= other[0] and one[1] >= other[1]


def offer(archive, plan):
    new = point(plan)
    if not any(covers(old, new) for old in archive):
        for old in [old for old in archive if covers(new, old)]:
            del archive[old]
        archive[new] = plan
# %%
def neighbours(plan):
    for t, layout in enumerate(plan):
        for a, b in combinations(range(6), 2):
            swapped = list(layout)
            swapped[a], swapped[b] = layout[b], layout[a]
            yield (*plan[:t], tuple(swapped), *plan[t + 1 :])
# %%
def chance(remoteness):
    return min(1, math.log(3.4365 * remoteness + 1))


def draw(archive, rng):
    costs, scores = zip(*archive)
    while True:
        f1, f2 = rng.choice(list(archive))
        if len(archive) == 1:
            return archive[f1, f2]
        dear = (f1 - min(costs)) / (max(costs) - min(costs))
        distant = (max(scores) - f2) / (max(scores) - min(scores))
        if rng.random() < chance((dear + distant) / 2):
            return archive[f1, f2]
# %%
def tabu_search(plan, loss, moves=60):
    seen = {plan: loss(plan)}
    for _ in range(moves):
        plan = min((near for near in neighbours(plan) if near not in seen), key=loss)
        seen[plan] = loss(plan)
    return min(seen, key=seen.get)


def search(iterations, rng):
    archive, layouts = {}, list(permutations(names))
    current = tuple(rng.choice(layouts) for _ in range(5))
    offer(archive, current)
    for loss in (cost, lambda plan: -point(plan)[1]):
        offer(archive, tabu_search((rng.choice(layouts),) * 5, loss))
    for _ in range(iterations):
        for plan in neighbours(current):
            offer(archive, plan)
        current = draw(archive, rng)
    return archive


archive = search(1000, random.Random(0))
# %%
p1 = dynamic.example("P1")
ours = {"front": [{"cost": f1, "closeness": f2} for f1, f2 in sorted(archive)]}
library = dynamic.to_record(p1, dynamic.solve(p1, method="paper"))
assert all(dynamic.objectives(p1, plan) == values for values, plan in archive.items())
assert all(abs(chance(cr) - dynamic.acceptance(cr)) < 1e-5 for cr in np.linspace(0, 1, 21))
areas = [dynamic.hypervolume(dynamic.points_of(one), (130_000, 0)) for one in (ours, library)]
assert abs(areas[0] / areas[1] - 1) < 0.03
dynamic.plot_fronts({"this notebook": ours, "the library": library}, "The paper's algorithm on P1")
notebook.show("dynamic-search")
# %%
static = ...
# %%
frozen = replace(p1, shift_costs=p1.shift_costs * 1000)
notebook.check(lambda: static == dynamic.solve(frozen).costs[0])
# %%
front = [tuple(pair) for pair in dynamic.points_of(library).tolist()]
prices = np.geomspace(1, 10_000, 500)
reachable = ...
# %%
sums = np.array(front) @ [np.ones(500), -prices]
notebook.check(lambda: reachable == {front[k] for k in sums.argmin(axis=0)})
# %%
def mirrored(plan):
    raise NotImplementedError
# %%
some = archive[max(archive)]
flipped = [np.reshape(layout, (2, 3))[:, ::-1].ravel().tolist() for layout in some]
notebook.check(lambda: [list(layout) for layout in mirrored(some)] == flipped)
# %%
ledger = notebook.Ledger(
    "dynamic",
    instances=instances,
    iterations=iterations,
    seed=seed,
    reading=reading,
    as_printed=as_printed,
)
ledger.replicate()
ledger.conclusions().drop(columns="other data")
# %%
ledger.show("size", "plans")
# %%
ledger.show("acceptance")
# %%
ledger.repairs("neighbours", "shifts", "grid", "tabu", "logarithm", "p17-file")
# %%
published = dynamic.to_record(
    p1, dynamic.solve(p1, method="paper", iterations=iterations, seed=seed)
)
exact = dynamic.to_record(p1, dynamic.solve(p1, method="exact"))
dynamic.check(p1, exact)
dynamic.plot_fronts(
    {"exact front": exact, "the paper's algorithm": published}, "P1: six departments, five periods"
)
notebook.show("dynamic-exact")
# %%
ledger.show("cost/P1")
# %%
true = [(point["cost"], point["closeness"]) for point in exact["front"]]
runs = [dynamic.solve(p1, method="paper", iterations=iterations, seed=seed + k) for k in range(30)]
hits = pd.DataFrame([[point in set(map(tuple, run.points)) for point in true] for run in runs])
returned = pd.Series(map(len, runs), name="points returned")
pd.crosstab(returned, hits.sum(axis=1).rename("on the exact front"))
# %%
corner = true[-1][0], true[0][1]
areas = [dynamic.hypervolume(run.points, corner) for run in runs]
print(f"The median run has {np.median(areas) / dynamic.hypervolume(np.array(true), corner):.1%}.")
ledger.show("points/P1", "conclusion")
# %%
missed = pd.DataFrame(true, columns=["cost", "closeness"]).assign(runs=hits.sum())
missed["rearranged before periods"] = [
    [t + 2 for t, (a, b) in enumerate(pairwise(point["plan"])) if a != b]
    for point in exact["front"]
]
missed[missed["runs"] < 15]
# %%
charts = {name: dynamic.example(name, flows=False) for name in ("P1", "P17")}
ceiling = {name: dynamic.best_closeness(charts[name]) for name in ("P1", "P17")}
ceiling
# %%
closest = {name: ledger.solutions[f"closest-{name}"]["solution"]["front"][0] for name in charts}
for name, chart in charts.items():
    assert dynamic.objectives(chart, closest[name]["plan"])[1] == 5 * ceiling[name]
ledger.show("closeness")
# %%
dynamic.plot_neighbours(charts["P17"], closest["P17"]["plan"][0])
notebook.show("dynamic-closeness")
# %%
one_period = replace(p1, flows=p1.flows[:1])
scores = pd.Series(
    [dynamic.objectives(one_period, [layout])[1] for layout in permutations(p1.names)]
)
scores.agg(["min", "mean", "max"]).round(1).to_dict()
# %%
sizes = pd.Series(
    [len(dynamic.solve(dynamic.example_stand_in("P9", seed + k))) for k in range(100)]
)
sizes.agg(["min", "median", "max"]).to_dict()
# %%
ledger.show(*(f"{what}/{name}" for name in ("P9", "P17", "P28") for what in ("cost", "points")))
# %%
others = pd.DataFrame.from_dict(ledger.study("instances"), orient="index")
others
# %%
for measure in ("convergence", "diversity"):
    for name, share in others[measure].items():
        found = f"the median run's {measure} is {share:.1%} of the best front's."
        ledger.trial(f"conclusion/{measure}", name, share >= 0.95, found)
# %%
p17 = {"our search": ledger.recorded("P17")}
p17["the paper's algorithm, rebuilt"] = ledger.recorded("P17-paper")
dynamic.plot_fronts(p17, "P17: fifteen departments, five periods")
notebook.show("dynamic-P17")
# %%
table = pd.DataFrame(map(dynamic.to_measures, p17.values()), list(p17)).drop(columns="exact")
table.assign(
    hypervolume=[
        round(dynamic.hypervolume(dynamic.points_of(r), (600_000, 100))) for r in p17.values()
    ]
)
# %%
ledger.show("figure", "seconds")
# %%
ledger.plot_readings()
notebook.show("dynamic-readings")
# %%
ledger.causes()
# %%
ledger.conclusions()[["statement", "other data"]]
# %%
ledger.close()
# %%
exact = dynamic.to_record(p1, dynamic.solve(p1, method="exact"))
print(dynamic.summarise(exact))
# %%
slider = IntSlider(11, min=1, max=len(exact["front"]))
notebook.explorer(lambda point: dynamic.draw(p1, exact, point - 1), point=slider)
# %%
for name in [name for name in ("P9", "P28") if name in instances]:
    problem, lacking = dynamic.example_or_stand_in(name)
    theirs = dynamic.solve(problem, method="paper", iterations=iterations, seed=seed)
    found = dynamic.solve(problem, seed=seed, iterations=6 if lacking else 24)
    fronts = {result.method: dynamic.to_record(problem, result) for result in (found, theirs)}
    dynamic.plot_fronts(fronts, f"Stand-in for {name}, with invented flows" if lacking else name)
    notebook.show(f"dynamic-{name}")
# %%
notebook.solve_own("dynamic", own_file)
