"""The paper's algorithm: a Pareto local search that prefers plans far from the ideal point.

With the paper's numbers for the steps:

1. Start a front with a random plan, a very cheap plan and a plan with a very high closeness. The
   last two come from tabu searches. The random plan is the first current plan.
2. Offer the front every swap of two departments in one period of the current plan.
3. Drop the plans that are dominated.
4. Draw a plan from the front. Steps 5 to 7 accept it as the current plan, with a chance that grows
   with its distance from the ideal point, or else draw again.
8. Go back to step 2, until the iterations are used up.

The authors' tabu search is in another paper, so ours is an assumption. It is the textbook form on
the same swaps, with a random tenure and with aspiration.

A plan is an array [period, department] of locations. Distances must be symmetric.

Source: Nahavandi, Maddahi and Masehian, "Solving multiobjective dynamic facility layout problem
using a hybrid local search-simulated annealing algorithm" (2013, in Persian).
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core import validation
from layoutlab.core.budget import Budget
from layoutlab.core.errors import InputError
from layoutlab.core.jit import compiled, inlined
from layoutlab.papers.dynamic.front import Result, as_front, evaluate, padded, random_plan
from layoutlab.papers.dynamic.problem import Problem, stand_in

TABU_STEPS = 10_000
NO_PERIOD = -1  # the period of a swap that does not exist

ALWAYS_ACCEPTED = 0.5  # a plan that is more remote than this is always accepted
ACCEPTANCE_SLOPE = 3.4365  # the paper's value, with which the chance reaches 1 at that remoteness
PAPER_ITERATIONS = 1000
MAX_PAPER_WORK = 300_000  # periods × locations³, the work of one iteration of the paper's algorithm


class Choices(NamedTuple):
    """Other ways to take what the paper leaves open. The defaults are our reading."""

    swap_throughout: bool = False  # also try each swap in all periods at once
    scale_on_all: bool = False  # scale the remoteness on all plans seen, not on the front alone
    keep_ties: bool = False  # keep different plans that have the same cost and closeness
    accept_any: bool = False  # leave out the acceptance rule, to measure what that rule adds


OUR_CHOICES = Choices()


class _Data(NamedTuple):
    """A padded problem for the kernels. Flows and chart hold the sum of both directions."""

    flows: np.ndarray
    distance: np.ndarray
    shift_costs: np.ndarray
    chart: np.ndarray
    adjacency: np.ndarray


class _Member(NamedTuple):
    """A plan with its objectives. The front is a list of these."""

    cost: float
    closeness: float
    plan: np.ndarray


class _Swap(NamedTuple):
    """Two departments that exchange their locations in one period."""

    period: int
    one: int
    other: int


# Swaps


@inlined
def _swap(plan: np.ndarray, period: int, one: int, other: int) -> None:
    plan[period, one], plan[period, other] = plan[period, other], plan[period, one]


@inlined
def _pair_sum_change(
    flow: np.ndarray, distance: np.ndarray, layout: np.ndarray, one: int, other: int
) -> float:
    """What a swap adds to a layout's sum of flow × distance."""
    total = 0.0
    for third in range(len(layout)):
        if third != one and third != other:
            further = distance[layout[other], layout[third]] - distance[layout[one], layout[third]]
            total += (flow[one, third] - flow[other, third]) * further
    return total


@inlined
def _cost_change(data: _Data, plan: np.ndarray, period: int, one: int, other: int) -> float:
    """What a swap adds to the handling cost, and to the shifting costs before and after it."""
    change = _pair_sum_change(data.flows[period], data.distance, plan[period], one, other)
    for next_to in (period - 1, period + 1):
        if 0 <= next_to < len(plan):
            for department, partner in ((one, other), (other, one)):
                stays_without_swap = plan[period, department] == plan[next_to, department]
                stays_with_swap = plan[period, partner] == plan[next_to, department]
                extra_shifts = int(stays_without_swap) - int(stays_with_swap)
                change += data.shift_costs[department] * extra_shifts
    return change


@inlined
def _closeness_change(data: _Data, plan: np.ndarray, period: int, one: int, other: int) -> float:
    """What a swap adds to the closeness."""
    return _pair_sum_change(data.chart, data.adjacency, plan[period], one, other)


# The tabu search of step 1


@inlined
def _price_swaps(
    data: _Data, plan: np.ndarray, period: int, for_cost: bool, changes: np.ndarray
) -> None:
    """Write to `changes` what each swap in one period adds to the cost, or takes from closeness."""
    for one in range(plan.shape[1]):
        for other in range(one):
            if for_cost:
                changes[period, one, other] = _cost_change(data, plan, period, one, other)
            else:
                changes[period, one, other] = -_closeness_change(data, plan, period, one, other)


@inlined
def _best_allowed_swap(
    plan: np.ndarray,
    changes: np.ndarray,
    tabu_until: np.ndarray,
    step: int,
    value: float,
    best_value: float,
) -> _Swap:
    """The best swap that is not tabu or that gives the best plan so far. There may be none.

    A swap is tabu if it takes both departments back to locations that they left a short time ago.
    """
    periods, count = plan.shape
    best_swap = _Swap(NO_PERIOD, 0, 0)
    least_change = np.inf
    for period in range(periods):
        for one in range(count):
            for other in range(one):
                change = changes[period, one, other]
                if change < least_change:
                    one_may_go = tabu_until[period, one, plan[period, other]] <= step
                    other_may_go = tabu_until[period, other, plan[period, one]] <= step
                    if one_may_go or other_may_go or value + change < best_value:
                        best_swap = _Swap(period, one, other)
                        least_change = change
    return best_swap


@compiled
def _tabu_search(
    data: _Data,
    plan: np.ndarray,
    for_cost: bool,
    steps: int,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> np.ndarray:
    """The best plan on a walk from `plan`, for the cost alone or else for the closeness alone."""
    periods, count = plan.shape
    tabu_until = np.zeros((periods, count, count), np.int64)  # [period, department, location]
    changes = np.empty((periods, count, count))  # [period, department, department]
    for period in range(periods):
        _price_swaps(data, plan, period, for_cost, changes)

    value = 0.0  # the cost, or minus the closeness, counted from that of the starting plan
    best_value = 0.0
    best_plan = plan.copy()
    for step in range(steps):
        if stop[0]:
            break
        period, one, other = _best_allowed_swap(plan, changes, tabu_until, step, value, best_value)
        if period == NO_PERIOD:
            continue

        for department in (one, other):
            tenure = int((0.5 + rng.random()) * count * periods)
            tabu_until[period, department, plan[period, department]] = step + tenure
        _swap(plan, period, one, other)
        value += changes[period, one, other]
        if value < best_value:
            best_value = value
            best_plan = plan.copy()

        # A swap changes the prices in its own period, and the shifting costs in those next to it.
        reach = 1 if for_cost else 0
        for affected in range(max(period - reach, 0), min(period + reach + 1, periods)):
            _price_swaps(data, plan, affected, for_cost, changes)
    return best_plan


# The Pareto local search of steps 2 to 8


@compiled
def acceptance(remoteness: float) -> float:
    """The paper's acceptance rule: the chance that a plan drawn from the front is worked on next.

    Args:
        remoteness: How far the plan is from the ideal point, which has the least cost and the
            highest closeness. It lies between 0 and 1, and is CR in the paper's equation 10.

    Returns:
        A probability. It rises from 0 at the ideal point to 1 at a remoteness of 0.5.
    """
    if remoteness > ALWAYS_ACCEPTED:
        return 1.0
    return np.log(ACCEPTANCE_SLOPE * remoteness + 1)


@compiled
def _offer(front: list, cost: float, closeness: float, plan: np.ndarray, keep_ties: bool) -> list:
    """Step 3: add the plan unless a member is as good, and drop the members that it dominates."""
    for member in front:
        if member.cost <= cost and member.closeness >= closeness:
            is_tie = member.cost == cost and member.closeness == closeness
            if not (keep_ties and is_tie) or (member.plan == plan).all():
                return front

    kept = []
    for member in front:
        is_tie = member.cost == cost and member.closeness == closeness
        if member.cost < cost or member.closeness > closeness or is_tie:
            kept.append(member)
    kept.append(_Member(cost, closeness, plan.copy()))
    return kept


@compiled
def _pick_next(
    front: list,
    worst_cost_seen: float,
    worst_closeness_seen: float,
    choices: Choices,
    rng: np.random.Generator,
) -> _Member:
    """Steps 4 to 7: draw members of the front until one is accepted."""
    costs = [member.cost for member in front]
    scores = [member.closeness for member in front]
    best_cost = min(costs)
    best_closeness = max(scores)
    if best_cost == max(costs):  # the front is a single point
        return front[0]
    worst_cost = worst_cost_seen if choices.scale_on_all else max(costs)
    worst_closeness = worst_closeness_seen if choices.scale_on_all else min(scores)

    while True:
        drawn = front[int(rng.random() * len(front))]
        cost_gap = (drawn.cost - best_cost) / (worst_cost - best_cost)
        closeness_gap = (best_closeness - drawn.closeness) / (best_closeness - worst_closeness)
        remoteness = cost_gap / 2 + closeness_gap / 2  # equation 10
        if choices.accept_any or rng.random() < acceptance(remoteness):
            return drawn


@compiled
def _offer_swaps_throughout(data: _Data, front: list, current: _Member, keep_ties: bool) -> list:
    """The front after it has been offered each swap of two departments in all periods at once."""
    periods, count = current.plan.shape
    for one in range(count):
        for other in range(one):
            cost = current.cost
            closeness = current.closeness
            plan = current.plan.copy()
            for period in range(periods):
                cost += _cost_change(data, plan, period, one, other)
                closeness += _closeness_change(data, plan, period, one, other)
                _swap(plan, period, one, other)
            front = _offer(front, cost, closeness, plan, keep_ties)
    return front


@compiled
def _local_search(
    data: _Data,
    starts: np.ndarray,
    start_costs: np.ndarray,
    start_closeness: np.ndarray,
    iterations: int,
    choices: Choices,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> list:
    """The final front of a search from the plans `starts`, of which the first is the current."""
    keep_ties = choices.keep_ties
    current = _Member(start_costs[0], start_closeness[0], starts[0].copy())
    front = [current]
    for index in range(1, len(starts)):
        front = _offer(front, start_costs[index], start_closeness[index], starts[index], keep_ties)
    worst_cost = start_costs.max()
    worst_closeness = start_closeness.min()

    periods, count = current.plan.shape
    for _ in range(iterations):
        if stop[0]:
            break
        plan = current.plan.copy()
        for period in range(periods):  # step 2
            for one in range(count):
                for other in range(one):
                    cost = current.cost + _cost_change(data, plan, period, one, other)
                    closer = _closeness_change(data, plan, period, one, other)
                    closeness = current.closeness + closer
                    worst_cost = max(worst_cost, cost)
                    worst_closeness = min(worst_closeness, closeness)
                    _swap(plan, period, one, other)
                    front = _offer(front, cost, closeness, plan, keep_ties)
                    _swap(plan, period, one, other)  # back again
        if choices.swap_throughout:
            front = _offer_swaps_throughout(data, front, current, keep_ties)
        current = _pick_next(front, worst_cost, worst_closeness, choices, rng)
    return front


# The whole algorithm


def _kernel_data(problem: Problem) -> _Data:
    chart = np.asarray(problem.chart)
    return _Data(
        flows=np.ascontiguousarray(problem.flows + problem.flows.mT),
        distance=np.ascontiguousarray(problem.distance),
        shift_costs=np.ascontiguousarray(problem.shift_costs),
        chart=np.ascontiguousarray(chart + chart.T),
        adjacency=np.ascontiguousarray(np.asarray(problem.adjacency)),
    )


def published_plans(
    problem: Problem,
    iterations: int = PAPER_ITERATIONS,
    seed: int = 0,
    tabu_steps: int = TABU_STEPS,
    budget: Budget | None = None,
    choices: Choices = OUR_CHOICES,
) -> np.ndarray:
    """Run the paper's algorithm, and return its final list as [plan, period, department]."""
    problem = padded(problem)
    data = _kernel_data(problem)
    rng = np.random.default_rng(seed)
    stop = np.zeros(1, np.int64)  # set to 1 when the budget is spent

    def best_by_tabu_search(for_cost: bool) -> np.ndarray:
        return _tabu_search(data, random_plan(problem, rng), for_cost, tabu_steps, rng, stop)

    def search() -> list[_Member]:
        shuffled = rng.permuted(random_plan(problem, rng), axis=1)  # each period on its own
        cheapest = best_by_tabu_search(for_cost=True)
        closest = best_by_tabu_search(for_cost=False)
        starts = np.array([shuffled, cheapest, closest])
        costs, closeness = evaluate(problem, starts)
        return _local_search(data, starts, costs, closeness, iterations, choices, rng, stop)

    budget = budget or Budget()
    front = budget.watch(search, cancel=lambda: stop.fill(1))
    return np.array([member.plan for member in front])


def front_of(problem: Problem, plans: np.ndarray) -> Result:
    """The plans from `published_plans` as a result, with one plan for each point."""
    return as_front(padded(problem), plans, exact=False, method="the paper's algorithm")


def solve_published(
    problem: Problem,
    iterations: int = PAPER_ITERATIONS,
    seed: int = 0,
    budget: Budget | None = None,
) -> Result:
    """Run the paper's algorithm. Raises InputError for a problem that it cannot take."""
    validation.count("iterations", iterations)
    budget = budget or Budget()
    if problem.grid is None or problem.periods * problem.locations**3 > MAX_PAPER_WORK:
        raise InputError(
            "the paper's algorithm is limited to grids of up to 30 locations × 10 periods"
        )
    if problem.fixed:
        raise InputError("the paper's algorithm has no fixed departments; use the method 'auto'")
    with budget.paused():  # compiling takes none of the budget
        tiny = stand_in(rows=1, columns=2, periods=1, seed=0)
        published_plans(tiny, iterations=1, tabu_steps=1)
    return front_of(problem, published_plans(problem, iterations, seed, budget=budget))
