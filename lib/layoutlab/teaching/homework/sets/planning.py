"""Homework on systematic layout planning."""

import math
from itertools import chain, combinations, pairwise
from random import Random

from layoutlab.review.verdict_tables import markdown_table
from layoutlab.teaching.exercises.checks import Number, SameMembers
from layoutlab.teaching.homework.tasks import (
    Homework,
    HomeworkTask,
    as_python,
    exactly,
    pair_table,
    paragraphs,
    plain,
    question,
    sum_of_products,
)

DEPARTMENTS = ["store", "cutting", "bending", "welding", "painting"]  # in the order of the work
FLOW_LIMITS = {"A": 120, "E": 80, "I": 40, "O": 1, "U": 0}


def product_quantity(rng: Random) -> HomeworkTask | None:
    """A P–Q analysis."""
    names = ["bench", "cabinet", "desk", "ladder", "rack", "stand"]
    quantities = [*rng.sample(range(600, 2000, 10), 3), *rng.sample(range(40, 400, 10), 3)]
    rng.shuffle(quantities)
    sales = dict(zip(names, quantities))
    largest, second, *_ = sorted(quantities, reverse=True)
    total = sum(quantities)
    share = question(
        "What share of all units do the two best-selling products make together? "
        "Give a number between 0 and 1, with three decimals.",
        points=1,
        check=Number(
            (largest + second) / total,
            "Sort the products by quantity. Divide the sum of the first two by the sum of all.",
            is_share=True,
        ),
        working=f"({largest} + {second}) ÷ {total}",
    )
    text = paragraphs(
        "A company sells these numbers of units in a week.",
        markdown_table(["product", *names], [["units", *quantities]]),
    )
    return HomeworkTask("Products and quantities", text, as_python(sales=sales), [share])


def from_to_chart(rng: Random) -> HomeworkTask | None:
    """From routings and demands to the entries of a from–to chart."""
    products = ["gate", "hatch", "post", "rail"]
    first, *in_between, last = DEPARTMENTS
    routings = {name: [first, *rng.choices(in_between, k=3), last] for name in products}
    arrows = [(name, arrow) for name in products for arrow in pairwise(routings[name])]
    if any(source == target for _, (source, target) in arrows):
        return None
    demand = {name: rng.randrange(110, 900, 10) for name in products}
    units_per_load = dict(zip(products, rng.sample([8, 12, 15, 16, 24, 25], 4)))
    loads = {name: math.ceil(demand[name] / units_per_load[name]) for name in products}

    there = [loads[name] for name, arrow in arrows if arrow == ("cutting", "welding")]
    back = [loads[name] for name, arrow in arrows if arrow == ("welding", "cutting")]
    backwards = [
        loads[name]
        for name, (source, target) in arrows
        if DEPARTMENTS.index(source) > DEPARTMENTS.index(target)
    ]
    has_part_load = demand["gate"] % units_per_load["gate"] > 0
    if len(there) < 2 or not back or len(backwards) < 3 or not has_part_load:
        return None

    gate_loads = question(
        "How many loads of gates leave the store in a week?",
        points=1,
        check=exactly(
            loads["gate"],
            "Divide the demand by the units in a load.",
            {loads["gate"] - 1: "Round up. A load that is only partly full still needs a trip."},
        ),
        working=f"{demand['gate']} ÷ {units_per_load['gate']}, rounded up",
    )
    all_loads = ", ".join(f"{name} {count}" for name, count in loads.items())
    entry = question(
        "Make the from–to chart. How many loads a week go straight from cutting to welding?",
        points=2,
        check=exactly(
            sum(there),
            "Add a product's loads at every arrow from cutting to welding.",
            {sum(there) + sum(back): "Count one direction only: from cutting to welding."},
        ),
        working=f"The loads are: {all_loads}. This arrow carries {_sum_of(there)}.",
    )
    backtracking = question(
        "A load *backtracks* if it goes to a department that comes earlier in the order of the "
        "work. What is the sum of all backtracking entries in the chart, in loads a week?",
        points=2,
        check=exactly(sum(backwards), "Add up the entries below the diagonal of the chart."),
        working=f"The arrows that point backwards carry {_sum_of(backwards)}.",
    )
    rows = [
        [name, " → ".join(routings[name]), demand[name], units_per_load[name]] for name in products
    ]
    text = paragraphs(
        f"A maker of fences has five departments. In the order of the work, they are "
        f"{', '.join(DEPARTMENTS)}. A load that is only partly full counts as a whole load.",
        markdown_table(["product", "routing", "units a week", "units in a load"], rows),
    )
    data = as_python(
        departments=DEPARTMENTS, routings=routings, demand=demand, units_per_load=units_per_load
    )
    return HomeworkTask("The from–to chart", text, data, [gate_loads, entry, backtracking])


def _sum_of(numbers: list[int]) -> str:
    return " + ".join(map(str, numbers))


def relationship_chart(rng: Random) -> HomeworkTask | None:
    """Flows and interviews are combined into a REL chart."""
    pairs = list(combinations(DEPARTMENTS, 2))
    flows = {pair: rng.choice([0, rng.randrange(10, 155, 5)]) for pair in pairs}
    by_flow = {
        pair: next(letter for letter, limit in FLOW_LIMITS.items() if flow >= limit)
        for pair, flow in flows.items()
    }
    strong = [pair for pair in pairs if by_flow[pair] in "AE"]
    if len(strong) != 4:
        return None
    dangerous, underrated = rng.sample(strong, 2)
    wanted = rng.choice([pair for pair in pairs if pair not in strong])
    found = {dangerous: "X", underrated: "O", wanted: "E"}
    interviews = {pair: found[pair] for pair in pairs if pair in found}
    right = [pair for pair in pairs if pair in (*strong, wanted) and pair != dangerous]

    close_pairs = question(
        "Which pairs have an A or an E in the combined chart? Give a list in the form "
        '`[("one name", "another name"), ...]`.',
        points=2,
        check=SameMembers(
            right,
            "First give each pair a letter from its flow. Then apply the interviews.",
            mistakes=[
                (strong, "Those are the letters from the flows alone."),
                ([*strong, wanted], "An X wins against every other letter."),
            ],
        ),
        working=f"The flows give an A or an E to {'; '.join(map(' and '.join, strong))}. "
        f"The X takes away {' and '.join(dangerous)}. The interviews add {' and '.join(wanted)}.",
    )
    text = paragraphs(
        "Another factory has these flows between its departments, in loads a week.",
        pair_table(DEPARTMENTS, flows),
        "An A needs a flow of at least 120, an E at least 80, an I at least 40, and an O at least "
        "1. "
        "Interviews have given three pairs a second letter:",
        markdown_table(
            ["pair", "letter"], [[" and ".join(pair), one] for pair, one in interviews.items()]
        ),
        "If a pair has two letters, an X always wins. Otherwise the more important letter does.",
    )
    data = as_python(flows=flows, interviews=interviews)
    return HomeworkTask("The relationship chart", text, data, [close_pairs])


def space_requirements(rng: Random) -> HomeworkTask | None:
    """Scrap, workstations and area."""
    good_units = rng.randrange(800, 3000, 10)
    scrap_per_cent = rng.sample(range(2, 13), 2)
    first_kept, second_kept = (1 - rate / 100 for rate in scrap_per_cent)
    to_start = good_units / first_kept / second_kept

    units = rng.sample(range(400, 2000, 10), 2)
    minutes = rng.sample(range(3, 10), 2)
    available_per_cent = rng.choice([75, 80, 85, 90])
    station_area = rng.randrange(12, 40, 2)
    work = units[0] * minutes[0] + units[1] * minutes[1]
    available = 24 * available_per_cent
    stations = math.ceil(work / available)
    rounds_clearly = 0.05 < to_start % 1 < 0.95 and 0.05 < work / available % 1 < 0.5
    if not rounds_clearly:
        return None

    with_scrap = question(
        "How many units must enter pressing each week? Round up to a whole number, and round "
        "only at the end.",
        points=2,
        check=exactly(
            math.ceil(to_start),
            "Work backwards, and divide by the share that each step keeps.",
            {math.floor(to_start): "Round up, or too few good units will be left."},
        ),
        working=f"{good_units} ÷ {plain(second_kept)} ÷ {plain(first_kept)} = {plain(to_start)}",
    )
    station_count = question(
        "How many stations does the drilling department need?",
        points=1,
        check=exactly(
            stations,
            "Divide the minutes of work by the minutes for which a station is available.",
            {stations - 1: "Round up, and use only the available minutes."},
        ),
        working=f"({sum_of_products(zip(units, minutes))}) ÷ {available} = "
        f"{plain(work / available)}, rounded up",
    )
    area = question(
        "How many m² do those whole stations need, with their aisles? Do not round the area.",
        points=2,
        check=exactly(
            1.25 * stations * station_area,
            "Multiply the whole stations by their area, and add the aisles.",
            {stations * station_area: "Add the allowance for the aisles."},
        ),
        working=f"{stations} × {station_area} × 1.25",
    )
    text = paragraphs(
        f"A lid is first pressed and then coated. Pressing spoils {scrap_per_cent[0]} % of the "
        f"units that enter it, and coating spoils {scrap_per_cent[1]} % of those that enter it. "
        f"The company needs {good_units} good lids a week.",
        "The drilling department has nothing to do with the lids. It makes two other products, "
        "without any scrap:",
        markdown_table(
            ["product", "units a week", "minutes for a unit"],
            zip(["flange", "plate"], units, minutes),
        ),
        f"A week has 2,400 working minutes, and a station is available for {available_per_cent} % "
        f"of them. One station takes {station_area} m². The aisles add 25 % to that.",
    )
    data = as_python(
        good_lids=good_units,
        scrap_per_cent=scrap_per_cent,
        drilled_units=units,
        drilling_minutes=minutes,
        available_per_cent=available_per_cent,
        station_area=station_area,
    )
    return HomeworkTask("Space requirements", text, data, [with_scrap, station_count, area])


def block_layout(rng: Random) -> HomeworkTask | None:
    """The size of a block in a bay, and the handling cost of a layout in two bays."""
    hall_length = 24
    names = sorted(["goods", "lathes", "mills", "ovens", "packing"])
    order = rng.sample(names, len(names))
    bays = [order[:2], order[2:]]
    widths = rng.sample(range(6, 16, 2), 2)
    areas = {}
    lengths = {}
    centres = {}
    for bay, width, bottom in zip(bays, widths, [0, widths[0]]):
        walls = [0, *sorted(rng.sample(range(4, hall_length - 2, 2), len(bay) - 1)), hall_length]
        for name, (left, right) in zip(bay, pairwise(walls)):
            lengths[name] = right - left
            areas[name] = lengths[name] * width
            centres[name] = ((left + right) // 2, bottom + width // 2)
    pairs = sorted(rng.sample(list(combinations(names, 2)), 5))
    flows = {pair: rng.randrange(10, 100, 5) for pair in pairs}
    if min(lengths.values()) < 4 or len(set(chain(*pairs))) < len(names):
        return None

    terms = []
    for (one, other), flow in flows.items():
        (x, y), (other_x, other_y) = centres[one], centres[other]
        terms.append((flow, abs(x - other_x) + abs(y - other_y)))
    mills_width = areas["mills"] // lengths["mills"]
    mills_length = question(
        "How long is the department *mills*, along its bay? Give a number of metres.",
        points=2,
        check=exactly(
            lengths["mills"],
            "A bay's width is its area divided by the hall's length. That width gives the lengths.",
            {mills_width: "That is the width of the bay. We ask for the other side."},
        ),
        working=f"Its bay is {mills_width * hall_length} ÷ {hall_length} = {mills_width} m wide. "
        f"So it is {areas['mills']} ÷ {mills_width} m long.",
    )
    all_centres = ", ".join(f"{name} {centres[name]}" for name in names)
    cost = question(
        "What is the handling cost, in metres a week? Use the rectilinear distances between "
        "the centres.",
        points=5,
        check=exactly(
            sum(flow * distance for flow, distance in terms),
            "Find the five centres first. Then add up each flow times its distance.",
        ),
        working=f"From the lower-left corner, the centres are: {all_centres}. "
        f"Flow times distance is {sum_of_products(terms)}.",
    )
    areas = dict(sorted(areas.items()))
    text = paragraphs(
        f"A hall is {hall_length} m long. It is cut into two bays, which both run along its whole "
        "length. Each bay is just wide enough for its departments, and each department takes the "
        f"whole width of its bay. From left to right, the lower bay holds {' and '.join(bays[0])}. "
        f"The upper bay holds {', '.join(bays[1])}.",
        markdown_table(["department", *names], [["area, m²", *areas.values()]]),
        "These are the flows between the departments, in loads a week:",
        pair_table(names, flows),
    )
    data = as_python(lower_bay=bays[0], upper_bay=bays[1], areas=areas, hall_flows=flows)
    return HomeworkTask("A block layout", text, data, [mills_length, cost])


HOMEWORK = Homework(
    "From routings to a first plan",
    [product_quantity, from_to_chart, relationship_chart, space_requirements, block_layout],
)
