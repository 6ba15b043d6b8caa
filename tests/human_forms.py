"""Writes one random problem in the many ways in which people lay it out.

Each `random_*` function returns tables as lists of rows, the facts that they state, and whether the
layout is so plain that a refusal would be a fault.
"""

import csv
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import openpyxl

WORDS = ["Saw", "Lathe", "Mill", "Paint shop", "Store", "Parts", "Dock"]
NAME_STYLES = {
    "words": lambda count, rng: [str(word) for word in rng.permutation(WORDS)[:count]],
    "letters": lambda count, rng: list("ABCDEFG"[:count]),
    "codes": lambda count, rng: [f"D{number + 1}" for number in range(count)],
    "counting": lambda count, rng: [str(number + 1) for number in range(count)],
    "tens": lambda count, rng: [str(10 * number + 10) for number in range(count)],
    "shuffled": lambda count, rng: [str(number + 1) for number in rng.permutation(count)],
}
TEXT_NAMES = ("words", "letters", "codes")


class Case(NamedTuple):
    tables: dict
    truth: dict
    is_plain: bool


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def sometimes(rng, chance=0.25):
    return rng.random() < chance


def turned(rows):
    width = max(map(len, rows))
    return [list(line) for line in zip(*(row + [""] * (width - len(row)) for row in rows))]


def with_column(rows, header, cells):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells])]


def titled(rng, rows):
    return [["Plant 2, March"], [], *rows] if sometimes(rng) else rows


def write(tables, folder, rng):
    """As a folder of CSV files, or as one workbook with numbers typed as numbers."""
    folder.mkdir()
    if sometimes(rng, 0.85):
        delimiter = pick(rng, ",", ";", "\t")
        for name, rows in tables.items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, delimiter=delimiter).writerows(rows)
        return folder
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([int(cell) if str(cell).isdigit() else cell or None for cell in row])
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def as_chart(rng, names, matrix, where):
    """A chart with names on "both" sides, on "top", at the "side", "last" or "nowhere"."""
    diagonal = pick(rng, 0, 0, "", "-")
    empty = pick(rng, 0, "") if where in ("both", "last") else 0
    rows = [[int(value) or empty for value in row] for row in matrix]
    for index, row in enumerate(rows):
        row[index] = diagonal
    if where == "nowhere":
        return rows
    if where == "top":
        return [list(names), *rows]
    if where == "last":
        return [[*names, "from"], *([*row, name] for name, row in zip(names, rows))]
    rows = [[name, *row] for name, row in zip(names, rows)]
    if where == "side":
        return rows

    rows = [[pick(rng, "", "", "From\\To", "from", "Department"), *names], *rows]
    if sometimes(rng):
        rows = turned(rows)
        rows[0][0] = "To\\From"
        matrix = matrix.T
    if sometimes(rng):
        rows = with_column(rows, pick(rng, "Total", "Sum", "Out"), matrix.sum(axis=1).tolist())
        rows.append([rows[0][-1], *matrix.sum(axis=0).tolist(), ""])
    if sometimes(rng):
        remarks = ["by crane", *[""] * len(rows)]
        rows = with_column(rows, pick(rng, "Remarks", "What we saw"), remarks)
    if sometimes(rng, 0.15):
        rows = with_column(rows, "area (m2)", rng.integers(20, 90, len(rows)).tolist())
    return rows


def as_list(rng, names, matrix, header, costs=None):
    pairs = rng.permutation(np.argwhere(matrix)).tolist()
    rows = [list(header), *([names[a], names[b], int(matrix[a, b])] for a, b in pairs)]
    if costs is not None:
        sign = pick(rng, "", "$")
        label = pick(rng, "unit_cost", "Unit cost ($)", "cost per load")
        rows = with_column(rows, label, [f"{sign}{costs[a, b]}" for a, b in pairs])
    if sometimes(rng):
        rows = with_column(rows, "Notes", ["seen in May", *[""] * len(pairs)])
    if sometimes(rng):
        rows = with_column(rows, "No.", range(1, len(pairs) + 1))
    order = rng.permutation(len(rows[0]))
    return [[row[position] for position in order] for row in rows]


def random_routes(rng, count):
    """Routes that visit every machine, and never the same one twice running."""
    routes = [rng.permutation(count).tolist()]
    for _ in range(rng.integers(2, 5)):
        route = rng.permutation(count)[: rng.integers(2, count + 1)].tolist()
        routes.append(route + route[:1] if sometimes(rng) else route)
    return routes


def as_routing_sheet(rng, names, routes, demand):
    """With the column of demand, unless `demand` is None."""
    parts = [f"P{number + 1}" for number in range(len(routes))]
    visits = [[names[machine] for machine in route] for route in routes]
    form = pick(rng, "rows", "columns", "cells")
    if form == "rows":
        rows = [["Part", pick(rng, "Step", "Sequence", "Op"), pick(rng, "Machine", "Work centre")]]
        owners = []
        for owner, machines in enumerate(visits):
            rows += [[parts[owner], 10 * (step + 1), name] for step, name in enumerate(machines)]
            owners += [owner] * len(machines)
    elif form == "columns":
        longest = max(map(len, visits))
        label = pick(rng, "Step {}", "op{}", "Operation {}")
        rows = [["Product", *(label.format(step + 1) for step in range(longest))]]
        for part, machines in zip(parts, visits):
            rows.append([part, *machines, *[""] * (longest - len(machines))])
        owners = range(len(parts))
    else:
        joint = pick(rng, " > ", ", ", " - ", "→", "-" if not names[0].isdigit() else ">")
        rows = [["part", pick(rng, "Routing", "sequence", "route")]]
        rows += [[part, joint.join(machines)] for part, machines in zip(parts, visits)]
        owners = range(len(parts))
    if demand is not None:
        label = pick(rng, "demand", "Volume", "Quantity (per year)")
        rows = with_column(rows, label, [int(demand[owner]) for owner in owners])
    if form == "rows" and sometimes(rng):
        rows = [rows[0], *(rows[1 + index] for index in rng.permutation(len(rows) - 1))]
    return rows


def random_flows(rng, names, style, names_are_listed):
    """The tables that give flows, and the flows times their unit costs."""
    count = len(names)
    if sometimes(rng):
        routes = random_routes(rng, count)
        demand = rng.integers(1, 50, len(routes))
        flows = np.zeros((count, count), int)
        for route, amount in zip(routes, demand):
            for source, target in pairwise(route):
                flows[source, target] += amount
        is_apart = sometimes(rng)
        sheet = as_routing_sheet(rng, names, routes, None if is_apart else demand)
        tables = {pick(rng, "routings", "flows"): titled(rng, sheet)}
        if is_apart:
            rows = [[f"P{part + 1}", int(amount)] for part, amount in enumerate(demand)]
            tables["demand"] = [["part", "loads"], *reversed(rows)]
        return Case(tables, {"flows": flows, "has names": True}, is_plain=True)

    flows = rng.integers(1, pick(rng, 5, 40), (count, count)) * (rng.random((count, count)) < 0.8)
    flows[np.arange(count - 1), np.arange(1, count)] += 1  # so that a list names everyone
    np.fill_diagonal(flows, 0)
    flows = pick(rng, flows, flows, np.triu(flows), np.triu(flows) + np.triu(flows).T)
    costs = rng.integers(1, 9, (count, count)) * (1 - np.eye(count, dtype=int))
    has_costs = sometimes(rng, 0.3)
    form = pick(rng, "list", "list", "bare list", "both", "both", "top", "side", "last", "nowhere")
    tables = {}
    if form == "list":
        header = pick(
            rng, ["from", "to", "flow"], ["Source", "Dest", "amount"], ["From", "To", "kg"]
        )
        rows = as_list(rng, names, flows, header, costs if has_costs else None)
    elif form == "bare list":
        rows = [[names[a], names[b], int(flows[a, b])] for a, b in np.argwhere(flows)]
    else:
        rows = as_chart(rng, names, flows, form)
    if has_costs and form != "list":
        tables["costs"] = as_chart(rng, names, costs, "nowhere" if form == "nowhere" else "both")
    tables["flows"] = titled(rng, rows)

    has_unknown_totals = any("Out" in row for table in tables.values() for row in table)
    is_plain = (style in TEXT_NAMES or form == "list") and not has_unknown_totals
    is_plain &= form != "nowhere" or (not (flows[0] == flows[:, 0]).all() and not has_costs)
    truth = {
        "flows": flows * costs if has_costs else flows,
        "has names": form != "nowhere" or names_are_listed,
    }
    return Case(tables, truth, is_plain)


def random_names(rng):
    style = pick(rng, *NAME_STYLES)
    return style, NAME_STYLES[style](rng.integers(3, 7), rng)


def random_dynamic(rng):
    style, names = random_names(rng)
    names_are_listed = sometimes(rng, 0.4)
    tables, truth, is_plain = random_flows(rng, names, style, names_are_listed)
    if names_are_listed:
        tables["departments"] = [["name"], *([name] for name in names)]
    if not truth.pop("has names"):
        names = NAME_STYLES["counting"](len(names), rng)
    tables["settings"] = [["key", "value"], ["rows", 1], ["columns", len(names)]]
    flows = truth["flows"]
    by_name = {(names[a], names[b]): flows[a, b] for a, b in np.argwhere(flows)}
    return Case(tables, {"names": set(names), "flows": by_name}, is_plain)


def facts_of_dynamic(problem):
    (flows,) = problem.flows
    names = problem.names
    by_name = {(names[a], names[b]): flows[a, b] for a, b in np.argwhere(flows)}
    return {"names": set(names), "flows": by_name}


def random_workshop(rng):
    style, names = random_names(rng)
    tables, truth, is_plain = random_flows(rng, names, style, names_are_listed=True)
    sizes = rng.integers(1, 9, (len(names), 2)) / 2
    label = pick(rng, "{} ({})", "{} [{}]", "{}_{}", "{} in {}")
    unit, per_metre = pick(rng, ("m", 1), ("cm", 100), ("mm", 1000))
    rows = [["name", label.format("Length", "m"), label.format("Width", unit)]]
    for name, (length, width) in zip(names, sizes):
        rows.append([name, f"{length:g}", f"{width * per_metre:g}"])
    if sometimes(rng):
        rows = [[*row[1:], row[0]] for row in rows]
    tables["facilities"] = titled(rng, rows)
    tables["settings"] = [["key", "value"], ["floor_length (m)", 40]]
    tables["settings"].append([f"floor_width ({unit})", 30 * per_metre])
    both_ways = truth["flows"] + truth["flows"].T
    facts = {
        "floor": (40, 30),
        "sizes": dict(zip(names, map(tuple, sizes))),
        "weights": {(a, b): both_ways[a, b] for a, b in np.argwhere(np.triu(both_ways))},
    }
    return Case(tables, facts, is_plain)


def facts_of_workshop(problem):
    sizes = {item.name: (item.length, item.width) for item in problem.items}
    return {"floor": problem.floor, "sizes": sizes, "weights": dict(problem.weights)}


def random_cells(rng):
    style, machines = random_names(rng)
    machines = ["Press" if name == "Parts" else name for name in machines]
    routes = random_routes(rng, len(machines))
    parts = [f"P{number + 1}" for number in range(len(routes))]
    visits = {(machines[at], part) for part, route in zip(parts, routes) for at in route}
    demand = rng.integers(2, 500, len(routes)).tolist()
    if sometimes(rng, 0.4):
        rows = as_routing_sheet(rng, machines, routes, pick(rng, demand, None))
        return Case({"plant": titled(rng, rows)}, {"visits": visits}, is_plain=True)

    yes, no = pick(rng, (1, 0), (1, ""), ("x", ""))
    rows = [["Part", *machines]]
    rows += [
        [part, *(yes if (name, part) in visits else no for name in machines)] for part in parts
    ]
    if sometimes(rng):
        rows = with_column(rows, pick(rng, "demand", "Volume", "pcs a year"), demand)
    if sometimes(rng):
        rows = with_column(rows, "Total", [len(set(route)) for route in routes])
    if sometimes(rng, 0.5):
        rows = turned(rows)
        rows[0][0] = "Machine"
    if sometimes(rng):
        rows = with_column(rows, "Remarks", ["new", *[""] * len(rows)])
    elif sometimes(rng):
        rows = [[*row[1:], row[0]] for row in rows]
    return Case({"plant": titled(rng, rows)}, {"visits": visits}, style in TEXT_NAMES)


def facts_of_cells(problem):
    pairs = zip(problem.machine, problem.part)
    return {"visits": {(problem.machines[machine], problem.parts[part]) for machine, part in pairs}}


def random_rank(rng):
    style, names = random_names(rng)
    criteria = ["price", "output", "yield"]
    values = rng.integers(11, 99, (len(names), 3))
    directions = [pick(rng, "max", "min") for _ in criteria]
    weights = rng.integers(1, 9, 3).tolist()
    money = pick(rng, "{}", "${}", "{} €")
    share, divisor = pick(rng, ("{}", 1), ("{}%", 100))

    short = sometimes(rng)
    data = [
        [name, money.format(a), int(b), share.format(c)] for name, (a, b, c) in zip(names, values)
    ]
    properties = [
        [pick(rng, "direction", "Min/Max", "Objective"), *directions],
        ["w" if short else "Weight", *weights],
        ["f" if short else "Function", *["v-shape"] * 3],
        ["p" if short else "Preference threshold", money.format(5), 6, share.format(7)],
    ]
    header = [pick(rng, "", "Layout", "name"), *criteria]
    if sometimes(rng, 0.3):
        rows = [["criterion", *criteria], *properties]
        tables = {"criteria": pick(rng, rows, turned(rows)), "alternatives": [header, *data]}
    else:
        rows = pick(rng, [header, *data, *properties], [header, *properties, *data])
        if sometimes(rng, 0.4):
            rows = turned(rows)
        if sometimes(rng):
            remarks = [pick(rng, "ask the foreman", "") for _ in rows]
            rows = with_column(rows, pick(rng, "Remarks", "Why"), ["see drawing 4", *remarks])
        elif sometimes(rng):
            rows = [[*row[1:], row[0]] for row in rows]
        tables = {"choice": titled(rng, rows)}
    facts = {
        "values": dict(zip(names, (values / [1, 1, divisor]).tolist())),
        "criteria": list(zip(criteria, directions, [5, 6, 7 / divisor])),
        "weights": (np.array(weights) / sum(weights)).round(9).tolist(),
    }
    return Case(tables, facts, style in TEXT_NAMES)


def facts_of_rank(problem):
    weights = problem.weights
    return {
        "values": dict(zip(problem.names, problem.values.tolist())),
        "criteria": [(c.name, "max" if c.maximise else "min", c.p) for c in problem.criteria],
        "weights": None if weights is None else (weights / weights.sum()).round(9).tolist(),
    }


PAPERS = {
    "dynamic": (random_dynamic, facts_of_dynamic),
    "workshop": (random_workshop, facts_of_workshop),
    "cells": (random_cells, facts_of_cells),
    "rank": (random_rank, facts_of_rank),
}
