"""The compiled tabu search, which minimises one weighted sum of cost and penalty.

A move swaps the locations of two departments over a run of consecutive periods. Each step makes
the best of all moves, even if that makes the plan worse. The pair is then tabu for a few steps,
its tenure: it may not swap again, unless that gives the best plan of the round. A run has several
rounds, and some random moves lie between them.

Two tables make it quick to price all moves:

    placements[period, location, department] is what the department would add to the sum from that
    location, if all others stayed where they are.
    swaps[period, block, row, lane] is what a swap in that period adds to the sum, without shifting.
    Its departments are `row` and `block × LANES + lane`. A block uses only the rows from its own
    first department on, which covers every pair.

A swap changes both tables by products of two short lists, which suits vector instructions. All
numbers are integers, so nothing drifts, and a run is the same on every processor. `tabu_input.py`
brings a problem into this form. Indices in the hot loops are unsigned, which spares numba's test
for a negative one.

Sources: Taillard, "Robust taboo search for the quadratic assignment problem" (1991), for the table
of swaps. Short tenures, and rounds, are as in Misevičius's iterated tabu search.
"""

from typing import Any, NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, kernel_only
from layoutlab.core.vectors import LANES, Vector, filled, lesser, load, repeat, store, where

NO_MOVE = 2**31 - 1  # in place of the price of a move that is not allowed
FOR_EVER = 2**31 - 1  # in place of the step at which a tabu ends
DEPARTMENT_BITS = 16  # enough for the number of any department
SHORTEST_TENURE = 2
LONGEST_TENURE = 8
ESCAPE_TENURE = 30  # up to this many steps are added when the search seems to go round in a circle
REMEMBERED_SUMS = 1021  # a prime, because the sums may all be multiples of a power of two


class WeightedSum(NamedTuple):
    """What is minimised, in 32-bit integers. Each last axis is padded to whole vectors.

    The layers are as in `local_search.Layers`, with the weights multiplied into the flows.
    """

    flows: np.ndarray  # [layer, period, department, department]
    distances: np.ndarray  # [layer, location, location]
    round_trips: np.ndarray  # [layer, location, location]: the distance there and back
    constants: np.ndarray  # the part of the placements that no swap changes
    shift_costs: np.ndarray  # [department]
    departments: int  # their number, which is also that of the locations


class Tables(NamedTuple):
    """The present plan, and the arrays that a run works in."""

    plan: np.ndarray  # [period, department]
    has_shifted: np.ndarray  # [period, department]: 1 if it stood elsewhere in the period before
    placements: np.ndarray
    swaps: np.ndarray
    tabu_until: np.ndarray  # [block, row, lane]: the first step at which the pair may swap again
    recent_sums: np.ndarray  # a hash table of the sums of the plans on the way
    # The rest are lists that last for a part of one step.
    own_placements: np.ndarray  # [department]: its placement where it stands
    further: np.ndarray  # [location]: how much further a swap takes its first department from it
    flow_changes: np.ndarray  # [department]
    distance_changes: np.ndarray  # [department]: `further` at its location
    prices: np.ndarray  # [department]: of a move of that department
    partners: np.ndarray  # [department]: the other department of that move
    firsts: np.ndarray  # [lane]: the first period of a move's run
    lasts: np.ndarray  # [lane]: its last period


class Rounds(NamedTuple):
    """How a run is divided. Each round after the first starts with a kick of random moves."""

    steps: int  # of all rounds together
    patience: int  # a round ends after so many steps without a gain
    fewest_kicks: int
    most_kicks: int
    returns_to_best: bool  # whether the run's best plan is kicked, or else the last round's best


class Swap(NamedTuple):
    """Two departments swap their locations from the first period to the last, inclusive."""

    one: int
    other: int
    first: int
    last: int


class Border(NamedTuple):
    """What moves add to the shifting cost between two periods, by where their run lies."""

    if_starting: Vector
    if_ending: Vector
    if_crossing: Vector


@kernel_only
def _pick(rng: np.random.Generator, low: int, high: int) -> int:
    """A whole number from `low` to `high`, inclusive."""
    return low + int(rng.random() * (high - low + 1))


@kernel_only
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for period in range(len(source)):
        for start in range(0, source.shape[1], LANES):
            store(target, (period, start), load(source, (period, start)))


# Keeping the tables


@kernel_only
def _note_shifts(tables: Tables) -> None:
    for period in range(1, len(tables.plan)):
        for start in range(0, tables.plan.shape[1], LANES):
            stays = load(tables.plan, (period - 1, start)) == load(tables.plan, (period, start))
            store(tables.has_shifted, (period, start), where(stays, 0, 1))


@kernel_only
def _note_own_placements(goal: WeightedSum, tables: Tables, period: int) -> None:
    placements = tables.placements[period]
    layout = tables.plan[period]
    for department in range(goal.departments):
        tables.own_placements[department] = placements[np.uint32(layout[department]), department]


@kernel_only
def write_pairs(table: np.ndarray, one: int, values: np.ndarray) -> None:
    """In a table [block, row, lane], write a value for each pair of `one` and another."""
    for block in range(one // LANES + 1):
        store(table, (block, one, 0), load(values, (block * LANES,)))
    column = table[one // LANES, :, one % LANES]
    for other in range(one - one % LANES, len(column)):
        column[np.uint32(other)] = values[np.uint32(other)]


@kernel_only
def _price_swaps_of(goal: WeightedSum, tables: Tables, period: int, one: int) -> None:
    """Compute the swaps of one department with all others afresh, from the placements."""
    placements = tables.placements[period]
    layout = tables.plan[period]
    own = tables.own_placements
    prices = tables.prices
    here = np.uint32(layout[one])
    own_of_one = own[one]
    for other in range(goal.departments):
        there = np.uint32(layout[other])
        swapped = placements[there, np.uint32(one)] + placements[here, other]
        prices[other] = swapped - own[other] - own_of_one

    # Each of the two was priced as if the other stayed, which loses the flow between them.
    for layer in range(len(goal.flows)):
        flows = goal.flows[layer, period, one]
        round_trips = goal.round_trips[layer, here]
        for other in range(goal.departments):
            prices[other] += flows[other] * round_trips[np.uint32(layout[other])]
    write_pairs(tables.swaps[period], one, prices)


@borrowing
def fill_tables(goal: WeightedSum, tables: Tables) -> int:
    """Compute the tables of the present plan from scratch, and return the plan's sum."""
    _note_shifts(tables)
    twice_the_sum = 0  # the placements count each pair from both of its ends
    for period in range(len(tables.plan)):
        for location in range(goal.departments):
            for start in range(0, goal.departments, LANES):
                total = load(goal.constants, (period, location, start))
                for layer in range(len(goal.flows)):
                    for partner in range(goal.departments):
                        source = tables.plan[period, partner]
                        distance = repeat(goal.distances, (layer, source, location))
                        total += distance * load(goal.flows, (layer, period, partner, start))
                store(tables.placements, (period, location, start), total)

        _note_own_placements(goal, tables, period)
        for department in range(goal.departments):
            _price_swaps_of(goal, tables, period, department)
            twice_the_sum += tables.own_placements[department]
            twice_the_sum += goal.constants[period, tables.plan[period, department], department]
            twice_the_sum += (
                2 * goal.shift_costs[department] * tables.has_shifted[period, department]
            )
    return twice_the_sum // 2


@borrowing
def swap(goal: WeightedSum, tables: Tables, period: int, one: int, other: int) -> None:
    """Swap two departments in one period, and bring the placements and the swaps up to date."""
    layout = tables.plan[period]
    here = layout[one]
    there = layout[other]
    layout[one] = there
    layout[other] = here

    for layer in range(len(goal.flows)):
        for start in range(0, goal.departments, LANES):
            with_one = load(goal.flows, (layer, period, one, start))
            with_other = load(goal.flows, (layer, period, other, start))
            store(tables.flow_changes, (start,), with_one - with_other)
            from_there = load(goal.distances, (layer, there, start))
            from_here = load(goal.distances, (layer, here, start))
            store(tables.further, (start,), from_there - from_here)
        for department in range(goal.departments):
            tables.distance_changes[department] = tables.further[np.uint32(layout[department])]

        for start in range(0, goal.departments, LANES):
            flow_change = load(tables.flow_changes, (start,))
            for location in range(goal.departments):
                entry = (period, location, start)
                change = flow_change * repeat(tables.further, (location,))
                store(tables.placements, entry, load(tables.placements, entry) + change)

            distance_change = load(tables.distance_changes, (start,))
            for row in range(start, goal.departments):
                pair = (period, start // LANES, row, 0)
                in_flow = flow_change - repeat(tables.flow_changes, (row,))
                in_distance = distance_change - repeat(tables.distance_changes, (row,))
                store(tables.swaps, pair, load(tables.swaps, pair) - in_flow * in_distance)

    # That rule fails for the pairs that have one of the two departments.
    _note_own_placements(goal, tables, period)
    _price_swaps_of(goal, tables, period, one)
    _price_swaps_of(goal, tables, period, other)


# Choosing a move


@kernel_only
def _border(goal: WeightedSum, tables: Tables, period: int, row: int, start: int) -> Border:
    """The border before a period, for the moves of one department with each of a block."""
    plan = tables.plan
    row_cost = repeat(goal.shift_costs, (row,))
    lane_cost = load(goal.shift_costs, (start,))
    row_shifts = repeat(tables.has_shifted, (period, row))
    lane_shifts = load(tables.has_shifted, (period, start))
    # If one of the two moves to where the other stood, a swap on one side can save a shift.
    lane_follows = load(plan, (period, start)) == repeat(plan, (period - 1, row))
    row_follows = repeat(plan, (period, row)) == load(plan, (period - 1, start))

    if_both_shift = where(row_shifts, 0, row_cost) + where(lane_shifts, 0, lane_cost)
    saved_by_starting = where(lane_follows, row_cost, 0) + where(row_follows, lane_cost, 0)
    saved_by_ending = where(row_follows, row_cost, 0) + where(lane_follows, lane_cost, 0)
    return Border(
        if_starting=if_both_shift - saved_by_starting,
        if_ending=if_both_shift - saved_by_ending,
        if_crossing=(row_cost - lane_cost) * (lane_shifts - row_shifts),  # they trade routes
    )


@kernel_only
def _best_runs(goal: WeightedSum, tables: Tables, row: int, start: int) -> tuple[Vector, ...]:
    """For one department and each of a block: the best run's price, first and last period.

    It is Kadane's algorithm for the least sum of consecutive terms, with a price for each border.
    """
    block = start // LANES
    ended = filled(NO_MOVE)  # the best run that has ended
    first = filled(0)
    last = filled(0)
    running = load(tables.swaps, (0, block, row, 0))  # the best run that reaches this period
    running_since = filled(0)
    for period in range(1, len(tables.plan)):
        border = _border(goal, tables, period, row, start)
        ending = running + border.if_ending
        first = where(ending < ended, running_since, first)
        last = where(ending < ended, period - 1, last)
        ended = lesser(ending, ended)

        crossing = running + border.if_crossing
        running_since = where(border.if_starting < crossing, period, running_since)
        running = lesser(border.if_starting, crossing)
        running += load(tables.swaps, (period, block, row, 0))
    first = where(ended < running, first, running_since)
    last = where(ended < running, last, len(tables.plan) - 1)
    return lesser(ended, running), first, last


@kernel_only
def cheapest_department(goal: WeightedSum, tables: Tables, shuffle: int) -> int:
    """The department with the least of `tables.prices`. The random bits `shuffle` break ties."""
    # The price and the department share one number, so that a plain minimum finds both.
    least = 2**62
    for department in range(goal.departments):
        price: Any = np.int64(tables.prices[department])
        least = min(least, (price << DEPARTMENT_BITS) + (department ^ shuffle))
    return (least % 2**DEPARTMENT_BITS) ^ shuffle


@kernel_only
def _note_best_moves(goal: WeightedSum, tables: Tables, step: int, record: int) -> None:
    """Fill `prices` and `partners`. A move is allowed if it is not tabu, or is below `record`."""
    for start in range(0, goal.departments, LANES):
        least = filled(NO_MOVE)
        partners = filled(0)
        for row in range(start, goal.departments):
            prices, _, _ = _best_runs(goal, tables, row, start)
            is_tabu = load(tables.tabu_until, (start // LANES, row, 0)) > step
            prices = where(is_tabu & (prices > record - 1), NO_MOVE, prices)
            partners = where(prices < least, row, partners)
            least = lesser(prices, least)
        store(tables.prices, (start,), least)
        store(tables.partners, (start,), partners)


@kernel_only
def _best_move_of(goal: WeightedSum, tables: Tables, one: int) -> Swap:
    """The move behind a department's price."""
    other = tables.partners[one]
    lane = one % LANES
    _, firsts, lasts = _best_runs(goal, tables, other, one - lane)
    store(tables.firsts, (0,), firsts)
    store(tables.lasts, (0,), lasts)
    return Swap(one, other, tables.firsts[lane], tables.lasts[lane])


# A run


@kernel_only
def _tenure(tables: Tables, total: int, rng: np.random.Generator) -> int:
    """How long the move to a plan with this sum stays tabu. A sum that comes again is a circle."""
    tenure = _pick(rng, SHORTEST_TENURE, LONGEST_TENURE)
    slot = total % REMEMBERED_SUMS
    if tables.recent_sums[slot] == total:
        tenure += _pick(rng, 1, ESCAPE_TENURE)
    tables.recent_sums[slot] = total
    return tenure


@kernel_only
def _kick(goal: WeightedSum, plan: np.ndarray, moves: int, rng: np.random.Generator) -> None:
    """Make random swaps, all over one random run of periods. The tables are then out of date."""
    # The run may stick out of the plan, so that the plan's ends get their share.
    periods = len(plan)
    length = _pick(rng, 1, 2 * periods)
    first = _pick(rng, 1 - length, periods - 1)
    for _ in range(moves):
        one = _pick(rng, 0, goal.departments - 1)
        other = (one + _pick(rng, 1, goal.departments - 1)) % goal.departments
        for period in range(max(first, 0), min(first + length, periods)):
            plan[period, one], plan[period, other] = plan[period, other], plan[period, one]


@borrowing
def _round(
    goal: WeightedSum,
    tables: Tables,
    rounds: Rounds,
    step: int,
    best: np.ndarray,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> tuple[int, int]:
    """Search on from the present plan, and leave the best plan in `best`.

    `step` counts through the whole run. Returns the best plan's sum, and the last step made.
    """
    total = fill_tables(goal, tables)
    best_total = total
    _copy(tables.plan, best)
    last_gain = step
    while step < min(last_gain + rounds.patience, rounds.steps) and not stop[0]:
        step += 1
        _note_best_moves(goal, tables, step, record=max(best_total - total, -NO_MOVE))
        one = cheapest_department(goal, tables, _pick(rng, 0, 2**DEPARTMENT_BITS - 1))
        price = tables.prices[one]
        if price == NO_MOVE:  # among few departments, all pairs may be tabu
            continue

        move = _best_move_of(goal, tables, one)
        for period in range(move.first, move.last + 1):
            swap(goal, tables, period, one, move.other)
        _note_shifts(tables)
        total += price
        if total < best_total:
            best_total = total
            last_gain = step
            _copy(tables.plan, best)

        until = step + 1 + _tenure(tables, total, rng)
        tables.tabu_until[one // LANES, move.other, one % LANES] = until
        tables.tabu_until[move.other // LANES, one, move.other % LANES] = until
    return best_total, step


@borrowing
def search(
    goal: WeightedSum,
    tables: Tables,
    rounds: Rounds,
    found: np.ndarray,
    rng: np.random.Generator,
    stop: np.ndarray,
) -> int:
    """Make round after round, and leave the best plan of each in `found`. Returns their number.

    The best of all is left in `tables.plan`. Another thread can end the run by setting `stop[0]`.
    """
    best = 0
    least_total = 2**62
    step = 0
    made = 0
    while True:
        total, step = _round(goal, tables, rounds, step, found[made], rng, stop)
        if total <= least_total:
            best = made
            least_total = total
        made += 1
        if made == len(found) or step >= rounds.steps or stop[0]:
            _copy(found[best], tables.plan)
            return made
        _copy(found[best if rounds.returns_to_best else made - 1], tables.plan)
        _kick(goal, tables.plan, _pick(rng, rounds.fewest_kicks, rounds.most_kicks), rng)
