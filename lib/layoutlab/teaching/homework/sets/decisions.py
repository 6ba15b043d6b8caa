"""Homework on the size of a layout model, on ranking, and on planning for change."""

import math
from itertools import combinations, permutations, product
from random import Random

from layoutlab.review.verdict_tables import markdown_table
from layoutlab.teaching.exercises.checks import Number, SameMembers
from layoutlab.teaching.grids import handling_cost
from layoutlab.teaching.homework.tasks import (
    Homework,
    HomeworkTask,
    as_python,
    exactly,
    paragraphs,
    plain,
    question,
    sum_of_products,
)


def model_size(rng: Random) -> HomeworkTask | None:
    """How many pairs a mixed-integer model must keep apart."""
    machine_counts = [rng.randint(3, 12) for _ in range(4)]
    pairs_inside = [math.comb(count, 2) for count in machine_counts]
    pairs_of_rooms = math.comb(len(machine_counts), 2)
    pairs = question(
        "How many pairs of rectangles must the model keep apart?",
        points=2,
        check=exactly(
            sum(pairs_inside) + pairs_of_rooms,
            "Only rectangles in the same room need to be kept apart. The hall is a room too.",
            {
                sum(pairs_inside): "The departments must be kept apart from each other too.",
                math.comb(sum(machine_counts), 2): "That is the number without departments.",
            },
        ),
        working=f"{' + '.join(map(str, pairs_inside))} pairs of machines, "
        f"and {pairs_of_rooms} pairs of departments",
    )
    text = paragraphs(
        "A mixed-integer model places four departments in a hall, and each machine inside its "
        "department. All are rectangles. The model must keep two departments apart, and two "
        "machines too. But it leaves out each pair that its other constraints already separate.",
        markdown_table(["department", "1", "2", "3", "4"], [["machines", *machine_counts]]),
    )
    return HomeworkTask(
        "The size of a model", text, as_python(machine_counts=machine_counts), [pairs]
    )


def promethee(rng: Random) -> HomeworkTask | None:
    """An overall preference and a net flow."""
    plans = ["line", "loop", "islands"]
    cost = dict(zip(plans, rng.sample(range(40, 100), 3)))
    safety = {plan: rng.randint(1, 5) for plan in plans}
    flexibility = {plan: rng.randint(1, 5) for plan in plans}
    threshold = rng.choice([20, 25, 40, 50])
    cost_weight = rng.randrange(30, 65, 5)  # in per cent
    safety_weight = rng.randrange(10, 95 - cost_weight, 5)
    weights = [share / 100 for share in (cost_weight, safety_weight)]
    weights.append((100 - cost_weight - safety_weight) / 100)

    terms = {}
    preference = {}
    for one, other in permutations(plans, 2):
        in_cost = min(max(cost[other] - cost[one], 0) / threshold, 1)
        in_safety = int(safety[one] > safety[other])
        in_flexibility = int(flexibility[one] > flexibility[other])
        terms[one, other] = list(zip(weights, [in_cost, in_safety, in_flexibility]))
        preference[one, other] = sum(map(math.prod, terms[one, other]))
    wins = [preference["loop", rival] for rival in ("line", "islands")]
    losses = [preference[rival, "loop"] for rival in ("line", "islands")]
    net_flow = (sum(wins) - sum(losses)) / 2
    if not 0 < cost["loop"] - cost["line"] < threshold or abs(net_flow) < 0.1:
        return None

    overall = question(
        "What is the overall preference for the line over the loop? Give three decimals.",
        points=2,
        check=Number(
            preference["line", "loop"],
            "Turn each lead into a preference, multiply by its weight, and add up.",
            {preference["loop", "line"]: "That is the preference for the loop over the line."},
        ),
        working=sum_of_products(terms["line", "loop"]),
    )
    net = question(
        "What is the net flow of the loop? It is the mean of its overall preferences over its two "
        "rivals, minus the mean of theirs over it. Give three decimals.",
        points=3,
        check=Number(
            net_flow,
            "You need four overall preferences: the loop over each rival, and each rival over it.",
            {
                2 * net_flow: "Divide by the number of rivals.",
                -net_flow: "The sign is wrong. The net flow is strength minus weakness.",
            },
        ),
        working=f"({' + '.join(map(plain, wins))}) ÷ 2 − ({' + '.join(map(plain, losses))}) ÷ 2",
    )
    rows = [[plan, cost[plan], safety[plan], flexibility[plan]] for plan in plans]
    text = paragraphs(
        "Three layouts are compared by PROMETHEE. A lower cost is better, and so is a higher "
        "rating for safety or flexibility.",
        markdown_table(["", "cost", "safety", "flexibility"], [*rows, ["**weight**", *weights]]),
        "A layout's *lead* on a criterion is how much better it is than its rival. Without a lead, "
        "its *preference* is 0. For the two ratings, any lead gives a preference of 1. For the "
        f"cost, the preference is the lead divided by {threshold}, but at most 1. (That is the "
        "V-shape function.) The *overall preference* is the weighted sum of the three.",
    )
    data = as_python(
        cost=cost, safety=safety, flexibility=flexibility, weights=weights, threshold=threshold
    )
    return HomeworkTask("Choosing a layout", text, data, [overall, net])


def two_periods(rng: Random) -> HomeworkTask | None:
    """The cost of one plan over two periods, and the least cost of all."""
    names = "PQR"
    pairs = list(combinations(names, 2))
    summer_flows = {pair: rng.randint(2, 60) for pair in pairs}
    winter_flows = {pair: rng.randint(2, 60) for pair in pairs}
    shifting = {name: rng.randint(3, 15) for name in names}
    layouts = ["".join(order) for order in permutations(names)]

    def costs_of(summer: str, winter: str) -> list[float]:
        """The handling in summer, the moves, and the handling in winter."""
        moves = sum(shifting[name] for name in names if summer.index(name) != winter.index(name))
        return [handling_cost([summer], summer_flows), moves, handling_cost([winter], winter_flows)]

    def in_words(summer: str, winter: str) -> str:
        in_summer, moves, in_winter = map(plain, costs_of(summer, winter))
        return f"{in_summer} in summer + {moves} for the moves + {in_winter} in winter"

    totals = {plan: sum(costs_of(*plan)) for plan in product(layouts, repeat=2)}
    best = min(totals, key=totals.__getitem__)
    least_without_moves = min(totals[layout, layout] for layout in layouts)
    given = tuple(rng.sample(layouts, 2))
    if totals[best] in (least_without_moves, totals[given]):
        return None

    given_cost = question(
        "What does the manager's plan cost, with handling and moves together?",
        points=2,
        check=exactly(
            totals[given],
            "Add the handling of both seasons, and the price of each department that moves.",
            {totals[given] - costs_of(*given)[1]: "That is the handling alone. Add the moves."},
        ),
        working=in_words(*given),
    )
    least_cost = question(
        "What does the cheapest of all plans cost?",
        points=4,
        check=exactly(
            totals[best],
            "Try the six layouts for summer with each of the six for winter.",
            {least_without_moves: "That is the best plan without a move. A move can pay."},
        ),
        working=f"One best plan has {best[0]} and then {best[1]}: {in_words(*best)}.",
    )
    flow_rows = [["summer", *summer_flows.values()], ["winter", *winter_flows.values()]]
    text = paragraphs(
        "The departments P, Q and R stand on three locations in a row, which are one step apart. "
        "A plan has one layout for the summer, and one for the winter that follows. A season's "
        "handling cost is the flow times the steps, summed over the pairs. The flows are:",
        markdown_table(["", *map("–".join, pairs)], flow_rows),
        "A department that has another location in winter costs its price for a move. Nothing is "
        "paid before the summer or after the winter.",
        markdown_table(["department", *names], [["price of a move", *shifting.values()]]),
        f"The manager plans the order {', '.join(given[0])} for the summer, "
        f"and {', '.join(given[1])} for the winter.",
    )
    data = as_python(
        summer_flows=summer_flows,
        winter_flows=winter_flows,
        move_prices=shifting,
        managers_plan=[list(layout) for layout in given],
    )
    return HomeworkTask("A layout that changes", text, data, [given_cost, least_cost])


def pareto_front(rng: Random) -> HomeworkTask | None:
    """Which plans no other plan dominates."""
    points = {name: (rng.randrange(100, 200, 5), rng.randint(4, 16)) for name in "ABCDEFGH"}
    dominated_by = {}
    for name, other in permutations(points, 2):
        (cost, closeness), (other_cost, other_closeness) = points[name], points[other]
        if other_cost <= cost and other_closeness >= closeness:
            dominated_by[name] = other
    front = [name for name in points if name not in dominated_by]
    if len(set(points.values())) < len(points) or len(front) not in (3, 4, 5):
        return None

    members = question(
        "Which plans form the Pareto front? Those are the plans that no other plan dominates. "
        "Give a list of their letters, in quotes.",
        points=3,
        check=SameMembers(
            front, "Drop a plan if another is at least as good in both goals, and better in one."
        ),
        working="; ".join(f"{other} dominates {name}" for name, other in dominated_by.items()),
    )
    costs, closenesses = zip(*points.values())
    text = paragraphs(
        "Eight plans are scored on two goals. A lower cost is better, and so is more closeness.",
        markdown_table(["plan", *points], [["cost", *costs], ["closeness", *closenesses]]),
    )
    return HomeworkTask("Two goals", text, as_python(cost_and_closeness=points), [members])


def payback(rng: Random) -> HomeworkTask | None:
    """Whether a rearrangement pays."""
    loads = rng.randrange(2000, 9000, 100)
    metres_before = rng.randint(30, 60)
    metres_after = rng.randint(8, 24)
    cents = rng.choice([10, 20, 25, 30, 40])
    price = rng.randrange(20_000, 120_000, 1000)
    years = rng.choice([4, 5, 8])
    handling_after = loads * metres_after * cents / 100
    saving = loads * (metres_before - metres_after) * cents / 100
    if not 1 < price / saving < years:
        return None

    payback_time = question(
        "What is the payback time: after how many years have the savings repaid the moves? "
        "Give two decimals.",
        points=2,
        check=Number(
            price / saving,
            "Divide the cost of the moves by the yearly saving.",
            {saving / price: "The fraction is upside down."},
        ),
        working=f"The saving is {loads} × ({metres_before} − {metres_after}) × {cents / 100} = "
        f"{plain(saving)} euros a year. The moves take {price} ÷ {plain(saving)} years to repay.",
    )
    yearly_cost = question(
        "What is the yearly cost of the new layout, in euros? It is the handling cost, plus one "
        "year's share of the moves. Do not round.",
        points=2,
        check=exactly(
            handling_after + price / years,
            "Divide the cost of the moves by the years, and add the new handling cost.",
            {handling_after: "That is the handling alone. Add a year's share of the moves."},
        ),
        working=f"{loads} × {metres_after} × {cents / 100} + {price} ÷ {years}",
    )
    text = (
        f"A plant carries {loads} loads a year, and each travels {metres_before} m. Carrying one "
        f"load for one metre costs {cents / 100:.2f} euros. Moving some machines would cost "
        f"{price} euros, and would shorten the way to {metres_after} m. The company spreads such "
        f"a cost evenly over {years} years, without interest."
    )
    data = as_python(
        loads=loads,
        metres=[metres_before, metres_after],
        euros_a_metre=cents / 100,
        cost_of_moves=price,
        years=years,
    )
    return HomeworkTask("Does it pay?", text, data, [payback_time, yearly_cost])


HOMEWORK = Homework(
    "Models, choices and change", [model_size, promethee, two_periods, pareto_front, payback]
)
