"""Homework on the quadratic assignment problem, CORELAP, ALDEP and CRAFT."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise, permutations
from random import Random

from layoutlab.review.verdict_tables import markdown_table
from layoutlab.teaching.exercises.checks import Order, SameMembers
from layoutlab.teaching.grids import (
    POINTS,
    Pair,
    adjacency_score,
    centroid,
    handling_cost,
    share_a_wall,
)
from layoutlab.teaching.homework.tasks import (
    Homework,
    HomeworkTask,
    as_python,
    exactly,
    floor_table,
    pair_table,
    paragraphs,
    plain,
    question,
    sum_of_products,
)

CORELAP_VALUES = {"A": 6, "E": 5, "I": 4, "O": 3, "U": 2, "X": 1}
LETTERS_OF_TEN_PAIRS = "AEEIIOOUUX"  # as in a good REL chart, an A is rare


def _random_chart(names: Sequence[str], rng: Random) -> dict[Pair, str]:
    """A REL chart for five departments."""
    return dict(zip(combinations(names, 2), rng.sample(LETTERS_OF_TEN_PAIRS, 10)))


def _cost_in_words(layout: Sequence[str], flows: Mapping[Pair, int]) -> str:
    terms = [(flow, handling_cost(layout, {pair: 1})) for pair, flow in flows.items()]
    return sum_of_products(terms)


def assignment(rng: Random) -> HomeworkTask | None:
    """The cost of one assignment, and the least cost of all."""
    names = "KLMNPQ"
    pairs = sorted(rng.sample(list(combinations(names, 2)), 8))
    flows = {pair: rng.randint(3, 40) for pair in pairs}

    def cost_of(order: Sequence[str]) -> int:
        """As `handling_cost`, which would be too slow for all orders of a whole class."""
        places = {name: divmod(location, 3) for location, name in enumerate(order)}
        cost = 0
        for (one, other), flow in flows.items():
            (row, column), (other_row, other_column) = places[one], places[other]
            cost += flow * (abs(row - other_row) + abs(column - other_column))
        return cost

    order = "".join(rng.sample(names, len(names)))
    layout = [order[:3], order[3:]]
    best = "".join(min(permutations(names), key=cost_of))
    if not sum(flows.values()) < cost_of(best) < cost_of(order):
        return None

    cost = question(
        "What is the handling cost of this layout?",
        points=2,
        check=exactly(
            cost_of(order),
            "Multiply each flow by its steps along the rows and columns. A diagonal is 2 steps.",
            {2 * cost_of(order): "Count each pair once."},
        ),
        working=_cost_in_words(layout, flows),
    )
    least_cost = question(
        "What is the least handling cost of any layout on these six locations? "
        "There are 720 layouts, so let a computer try them.",
        points=3,
        check=exactly(cost_of(best), "Price every order from `itertools.permutations`."),
        working=f"One best layout has the rows {best[:3]} and {best[3:]}. "
        f"It costs {_cost_in_words([best[:3], best[3:]], flows)}.",
    )
    text = paragraphs(
        "Six departments of the same size stand on two rows of three locations:",
        floor_table(layout),
        "Neighbouring locations are one step apart, and distances are rectilinear. "
        "The flow of each pair, in both directions together, is:",
        pair_table(names, flows),
    )
    data = as_python(order=list(order), flows=flows)
    return HomeworkTask("The quadratic assignment problem", text, data, [cost, least_cost])


def corelap(rng: Random) -> HomeworkTask | None:
    """Total closeness ratings, and the order of placing."""
    names = ["desk", "kitchen", "lounge", "pool", "sauna"]
    chart = _random_chart(names, rng)
    value = {}
    for (one, other), letter in chart.items():
        value[one, other] = value[other, one] = CORELAP_VALUES[letter]
    ratings = {one: sum(value[one, other] for other in names if other != one) for one in names}
    if len(set(ratings.values())) < len(names):
        return None

    by_rating = sorted(names, key=ratings.__getitem__, reverse=True)
    order = by_rating[:1]
    while len(order) < len(names):
        waiting = [name for name in by_rating if name not in order]
        order.append(max(waiting, key=lambda name: max(value[name, placed] for placed in order)))
    if order == by_rating:
        return None

    rating = question(
        "What is the total closeness rating (TCR) of the lounge?",
        points=1,
        check=exactly(ratings["lounge"], "Add the values in the lounge's row and in its column."),
        working=" + ".join(str(value["lounge", other]) for other in names if other != "lounge"),
    )
    placing_order = question(
        "In which order does CORELAP place the rooms? Give a list of the five names, in quotes.",
        points=3,
        check=Order(
            order,
            "Start with the highest TCR. Then look for the best letter with any placed room.",
            [(by_rating, "That is the order of the TCRs. After the first room, letters go first.")],
        ),
        working=f"The TCRs are: {', '.join(f'{name} {ratings[name]}' for name in by_rating)}. "
        "After the first room, a TCR only decides between rooms with the same letter.",
    )
    text = paragraphs(
        "A hotel has five rooms to place, with this relationship chart:",
        pair_table(names, chart),
        "CORELAP takes A = 6, E = 5, I = 4, O = 3, U = 2 and X = 1. It first places the room with "
        "the highest total closeness rating (TCR). Each next room is the one that has the best "
        "letter with any room that is already placed. In a tie, the higher TCR wins.",
    )
    return HomeworkTask(
        "CORELAP", text, as_python(rooms=names, hotel_chart=chart), [rating, placing_order]
    )


def aldep(rng: Random) -> HomeworkTask | None:
    """The neighbours and the adjacency score of a swept layout."""
    names = "RSTVW"
    chart = _random_chart(names, rng)
    sizes = {name: rng.randint(3, 7) for name in names}
    if sum(sizes.values()) != 24:
        return None
    order = rng.sample(names, len(names))
    owners = "".join(name * sizes[name] for name in order)
    pieces = [owners[start : start + 2] for start in range(0, 24, 2)]  # each is a row of a strip
    strips = [pieces[0:4], pieces[4:8][::-1], pieces[8:12]]
    layout = ["".join(row) for row in zip(*strips)]
    touching = [pair for pair in chart if share_a_wall(layout, *pair)]
    neighbours = [name for name in names if name != "T" and share_a_wall(layout, name, "T")]
    if len(neighbours) not in (2, 3):
        return None

    neighbours_of_one = question(
        "Which departments share a wall with T? Give a list of names in quotes, in any order.",
        points=2,
        check=SameMembers(neighbours, "Draw the floor. Touching at a corner is not enough."),
        working=f"From the top, the rows of the floor are {', '.join(layout)}.",
    )
    score = adjacency_score(layout, chart)
    total_score = question(
        "What is the adjacency score of the layout? Count each pair once. It may be negative.",
        points=3,
        check=exactly(
            score,
            "List the pairs that share a wall, and add up the points of their letters.",
            {2 * score: "Count each pair once."},
        ),
        working="These pairs share a wall: "
        + ", ".join(f"{'–'.join(pair)} ({POINTS[chart[pair]]})" for pair in touching),
    )
    text = paragraphs(
        "ALDEP fills a floor of 4 rows and 6 columns, with a sweep width of 2. It starts in the "
        "top left corner, goes down the first strip, comes up the second, and goes down the third. "
        "Within a strip, it fills each row from left to right. The order is given:",
        markdown_table(["department", *order], [["squares", *(sizes[name] for name in order)]]),
        "A shared wall earns A = 64, E = 16, I = 4, O = 1, U = 0 and X = −1024 points. A corner "
        "is no wall. This is the relationship chart:",
        pair_table(names, chart),
    )
    data = as_python(sweep_order=order, sizes=sizes, rel_chart=chart)
    return HomeworkTask("ALDEP", text, data, [neighbours_of_one, total_score])


def craft(rng: Random) -> HomeworkTask | None:
    """One step of CRAFT in a single row, where an exchange has only one possible outcome."""
    names = "BCDF"
    sizes = dict(zip(names, rng.sample(range(1, 6), 4)))
    flows = {pair: rng.randint(2, 30) for pair in combinations(names, 2)}
    order = rng.sample(names, len(names))

    def row_of(departments: Sequence[str]) -> list[str]:
        return ["".join(name * sizes[name] for name in departments)]

    layout = row_of(order)
    estimates = {}
    for one, other in pairwise(order):
        traded = str.maketrans(one + other, other + one)  # trading names trades the centroids
        estimates[one, other] = handling_cost([layout[0].translate(traded)], flows)
    chosen, runner_up, _ = sorted(estimates, key=estimates.__getitem__)
    partner = {chosen[0]: chosen[1], chosen[1]: chosen[0]}
    after = row_of([partner.get(name, name) for name in order])
    cost = handling_cost(layout, flows)
    real_cost = handling_cost(after, flows)
    is_clear_choice = estimates[chosen] < min(cost, estimates[runner_up])
    if not is_clear_choice or real_cost >= cost or real_cost == estimates[chosen]:
        return None

    columns = ", ".join(f"{name} {plain(centroid(layout, name)[1])}" for name in order)
    cost_now = question(
        "What is the handling cost of this layout? Do not round.",
        points=2,
        check=exactly(cost, "A centroid lies in the mean of its department's columns."),
        working=f"The centroids are in the columns {columns}. "
        f"The cost is {_cost_in_words(layout, flows)}.",
    )
    all_estimates = ", ".join(f"{'–'.join(pair)} {plain(one)}" for pair, one in estimates.items())
    best_estimate = question(
        "CRAFT estimates the cost after each possible exchange, by trading the two centroids. "
        "What is the lowest of its estimates? Do not round.",
        points=2,
        check=exactly(
            estimates[chosen],
            "The areas all differ, so only neighbours can be exchanged. That leaves three pairs.",
            {
                real_cost: "That is the real cost. The estimate only trades the centroids.",
                cost - estimates[chosen]: "That is the saving. We ask for the estimated cost.",
            },
        ),
        working=f"Only neighbours can be exchanged. The estimates are {all_estimates}.",
    )
    cost_after = question(
        "CRAFT makes that exchange, so the two departments change their order in the row. "
        "What is the real handling cost afterwards? Do not round.",
        points=2,
        check=exactly(
            real_cost,
            "Draw the new row, and find the new centroids.",
            {estimates[chosen]: "That is the estimate. Unequal areas give other centroids."},
        ),
        working=f"The new row is {after[0]}. It costs {_cost_in_words(after, flows)}.",
    )
    text = paragraphs(
        "Four departments fill a single row of squares:",
        floor_table(layout),
        "Distances run between the centroids, and the side of a square is 1. CRAFT may exchange "
        "two departments if they are neighbours, or if they have equal areas. The flows are:",
        pair_table(names, flows),
    )
    row_plan = {(0, column): name for column, name in enumerate(layout[0])}
    data = as_python(row_plan=row_plan, row_flows=flows)
    return HomeworkTask("CRAFT", text, data, [cost_now, best_estimate, cost_after])


HOMEWORK = Homework("Building and improving a layout", [assignment, corelap, aldep, craft])
