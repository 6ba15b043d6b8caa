"""The compiled depth-first search of the branch and bound.

Algorithm. The layout is built in steps. A step either enters a node (an item) or adds a link (a
weighted pair of nodes that have entered). The centres are always optimal for the links and the
constraints so far, although nodes may overlap. Their cost is therefore a lower bound. The search
branches on whether an entering node is turned, and on the four ways to separate two nodes that
overlap.

Once those choices are made, x and y are separate linear programmes. Each minimises the sum of
weight * |x[i] - x[j]| over the links, subject to limits of the form x[j] - x[i] <= limit. This is
the dual of a minimum-cost flow problem, and the centres are its node potentials:

- A limit is an arc from i to j that costs `limit` and has no bound on its flow.
- A link is an arc that costs nothing, and carries up to its weight in either direction.

So a new limit or link needs only a few shortest paths, and not a new linear programme. See
successive shortest paths in Ahuja, Magnanti and Orlin, "Network Flows".

Data layout. Node 0 is the floor, and the items are numbered from 1 in the order in which they
enter. A `state` has the shape [axis, layer, node, node], and an `axis_state` is its part for one
axis. All layers share one array so that a branch can copy its parent's state in one loop.
`links` is a [node, node] matrix with the weights of the links that have been added so far.
"""

from typing import NamedTuple

import numpy as np

from layoutlab.core.jit import borrowing, compiled, inlined

# The layers of a state.
LIMIT = 0  # [i, j]: the most that centre j may lie beyond centre i, or infinity
LIMIT_FLOW = 1  # [i, j]: the flow on that limit's arc
LINK_FLOW = 2  # [i, j]: the flow on a link from i to j, which is minus the flow from j to i
CENTRE = 3  # [0, node]: the node's centre. The other rows are unused.
SIZE = 4  # [0, node]: the node's extent as placed. The other rows are unused.
LAYER_COUNT = 5

# The kinds of residual arc.
ALONG_LIMIT = 0
AGAINST_LIMIT = 1  # it takes back flow from the limit in the opposite direction
ALONG_LINK = 2

# The sides of a node on which another can lie, in the order in which the search tries them.
RIGHT = 0
LEFT = 1
ABOVE = 2
BELOW = 3
SIDE_COUNT = 4

X_AXIS = 0
Y_AXIS = 1
FLOOR_NODE = 0
NO_NODE = -1

# The columns of `KernelProblem.steps`.
NODE = 0
PARTNER = 1

SPLIT_DEPTH = 12  # the threads divide the branches at this depth between them
OVERLAP_MARGIN = 10  # an overlap counts only if it is this many times the rounding noise


class KernelProblem(NamedTuple):
    """A workshop problem as arrays, with its items numbered as nodes.

    Attributes:
        steps: [step, NODE or PARTNER]. A step adds the link between its node and its partner. If
            the partner is NO_NODE, the step enters the node instead.
        remaining_bound: [step]. A lower bound on the cost of the links of this and all later
            steps. One more entry, 0, follows the last step.
        sizes: [node, axis]. The extents before any turn.
        may_turn: [node]. 1 if the search tries the node both upright and turned, or else 0.
        parents: [node]. The floor or department in which the node must lie.
        fixed_centres: [node, axis]. A fixed node's centre relative to the floor's, or else NaN.
        weights: [node, node]. Symmetric.
        gaps: [node, earlier node]. The least gap, or minus infinity if the two may overlap.
        orderings: Rows (axis, first, second) that break symmetry: along this axis, the centre of
            the first node must not lie beyond that of the second.
        length_noise: Lengths that differ by no more than this count as equal.
        relative_noise: Costs that differ by no more than this share count as equal.
    """

    steps: np.ndarray
    remaining_bound: np.ndarray
    sizes: np.ndarray
    may_turn: np.ndarray
    parents: np.ndarray
    fixed_centres: np.ndarray
    weights: np.ndarray
    gaps: np.ndarray
    orderings: np.ndarray
    length_noise: float
    relative_noise: float


class ThreadShare(NamedTuple):
    """One thread's part of the search."""

    thread: int  # from 0
    thread_count: int
    most_branches: float


class ThreadResult(NamedTuple):
    """What one thread's search found."""

    cutoff: float  # just below the cost of the best layout found, or as given if none was found
    branches: int  # how many it tried


class Arc(NamedTuple):
    """A residual arc of the flow problem."""

    cost: float
    kind: int
    capacity: float


class PathSearchArrays(NamedTuple):
    """What the shortest-path searches of one branch need besides the state."""

    distance: np.ndarray  # [node]: from the source
    predecessor: np.ndarray  # [node]: on the shortest path from the source
    node_count: int  # of the nodes that have entered, with the floor
    length_noise: float


class Overlap(NamedTuple):
    """Two nodes that are too close to each other. Both are NO_NODE if there is no such pair."""

    node: int
    other: int


class Progress(NamedTuple):
    """How far a branch has come when it needs its next decision."""

    cost: float  # of the links so far, or infinity if the branch cannot beat the cutoff
    steps_done: int
    overlap: Overlap


class Stack(NamedTuple):
    """The open decision at each depth of the search. All arrays are indexed by depth first."""

    states: np.ndarray
    costs: np.ndarray
    steps_done: np.ndarray
    overlaps: np.ndarray  # the two nodes to separate, or NO_NODE if the next node is to enter
    options_tried: np.ndarray


# The minimum-cost flow of one axis


@inlined
def _cheapest_arc(axis_state: np.ndarray, links: np.ndarray, tail: int, head: int) -> Arc:
    """The cheapest residual arc from `tail` to `head`. Its cost is infinite if there is none."""
    arc = Arc(axis_state[LIMIT, tail, head], ALONG_LIMIT, np.inf)
    opposite_flow = axis_state[LIMIT_FLOW, head, tail]
    if opposite_flow > 0 and -axis_state[LIMIT, head, tail] < arc.cost:
        arc = Arc(-axis_state[LIMIT, head, tail], AGAINST_LIMIT, opposite_flow)
    if arc.cost > 0 and axis_state[LINK_FLOW, tail, head] < links[tail, head]:
        arc = Arc(0.0, ALONG_LINK, links[tail, head] - axis_state[LINK_FLOW, tail, head])
    return arc


@inlined
def _send_flow(axis_state: np.ndarray, kind: int, tail: int, head: int, amount: float) -> None:
    """Send flow along one residual arc."""
    if kind == ALONG_LIMIT:
        axis_state[LIMIT_FLOW, tail, head] += amount
    elif kind == AGAINST_LIMIT:
        axis_state[LIMIT_FLOW, head, tail] -= amount
    else:
        axis_state[LINK_FLOW, tail, head] += amount
        axis_state[LINK_FLOW, head, tail] -= amount


@inlined
def _find_shortest_path(
    axis_state: np.ndarray,
    links: np.ndarray,
    source: int,
    target: int,
    radius: float,
    work: PathSearchArrays,
) -> bool:
    """Dijkstra's method on the reduced costs. Returns whether the target is within the radius.

    The distances and predecessors are left in `work`. No distance exceeds the radius.
    """
    centres = axis_state[CENTRE, 0]
    distance = work.distance
    for node in range(work.node_count):
        distance[node] = radius
    distance[source] = 0.0
    settled = 0  # a set with one bit for each node, which saves clearing an array for each path
    current = source
    while current != target and current != NO_NODE:
        settled |= 1 << current
        nearest = NO_NODE
        nearest_distance = radius - work.length_noise
        for node in range(work.node_count):
            is_settled = (settled >> node) & 1
            if is_settled:
                continue
            arc = _cheapest_arc(axis_state, links, current, node)
            through_current = distance[current] + arc.cost + centres[current] - centres[node]
            if through_current < distance[node]:
                distance[node] = through_current
                work.predecessor[node] = current
            if distance[node] < nearest_distance:
                nearest = node
                nearest_distance = distance[node]
        current = nearest
    return current == target


@inlined
def _path_capacity(
    axis_state: np.ndarray, links: np.ndarray, source: int, target: int, work: PathSearchArrays
) -> float:
    """The most flow that the shortest path in `work` can take."""
    capacity = np.inf
    node = target
    while node != source:
        previous = work.predecessor[node]
        arc = _cheapest_arc(axis_state, links, previous, node)
        capacity = min(capacity, arc.capacity)
        node = previous
    return capacity


@inlined
def _send_along_path(
    axis_state: np.ndarray,
    links: np.ndarray,
    source: int,
    target: int,
    amount: float,
    work: PathSearchArrays,
) -> None:
    """Send flow along the shortest path in `work`."""
    node = target
    while node != source:
        previous = work.predecessor[node]
        arc = _cheapest_arc(axis_state, links, previous, node)
        _send_flow(axis_state, arc.kind, previous, node, amount)
        node = previous


@borrowing
def _reoptimise(
    axis_state: np.ndarray,
    links: np.ndarray,
    tail: int,
    head: int,
    is_link: bool,
    spare_cost: float,
    work: PathSearchArrays,
) -> bool:
    """Make the centres optimal again after a new limit or link from `tail` to `head`.

    Each round moves the two nodes towards each other as far as the present flow allows. If that
    is not enough, it sends flow round the cycle of the new arc and the shortest path back.

    Returns False if the limits contradict each other, or if a new limit raises the cost by more
    than `spare_cost`.
    """
    centres = axis_state[CENTRE, 0]
    while True:
        allowed = 0.0 if is_link else axis_state[LIMIT, tail, head]
        excess = centres[head] - centres[tail] - allowed
        if excess <= work.length_noise:
            return True
        if is_link and axis_state[LINK_FLOW, tail, head] >= links[tail, head]:
            return True  # to shorten this link further would cost at least what it saves

        has_path = _find_shortest_path(axis_state, links, head, tail, excess, work)
        shift = work.distance[tail] if has_path else excess
        for node in range(work.node_count):
            centres[node] += min(work.distance[node], shift)
        if not is_link:
            # The flow on a limit is the cost of tightening it by one unit of length.
            spare_cost -= axis_state[LIMIT_FLOW, tail, head] * shift
        if spare_cost < 0:
            return False
        if not has_path:
            return True  # the shift has removed the whole excess

        amount = _path_capacity(axis_state, links, head, tail, work)
        if is_link:
            amount = min(links[tail, head] - axis_state[LINK_FLOW, tail, head], amount)
        if amount == np.inf:
            return False  # a cycle of limits that cannot all hold
        _send_along_path(axis_state, links, head, tail, amount, work)
        new_arc_kind = ALONG_LINK if is_link else ALONG_LIMIT
        _send_flow(axis_state, new_arc_kind, tail, head, amount)


@borrowing
def _add_limit(
    axis_state: np.ndarray,
    links: np.ndarray,
    tail: int,
    head: int,
    limit: float,
    spare_cost: float,
    work: PathSearchArrays,
) -> bool:
    """Require centre[head] - centre[tail] <= limit. Returns what `_reoptimise` returns."""
    axis_state[LIMIT, tail, head] = min(axis_state[LIMIT, tail, head], limit)
    return _reoptimise(axis_state, links, tail, head, False, spare_cost, work)


@inlined
def _keep_within(
    axis_state: np.ndarray,
    links: np.ndarray,
    node: int,
    other: int,
    distance: float,
    spare_cost: float,
    work: PathSearchArrays,
) -> bool:
    """Require two centres to be at most `distance` apart. Returns what `_reoptimise` returns."""
    if not _add_limit(axis_state, links, node, other, distance, spare_cost, work):
        return False
    return _add_limit(axis_state, links, other, node, distance, spare_cost, work)


# The two kinds of decision


@borrowing
def _enter_node(
    problem: KernelProblem,
    state: np.ndarray,
    links: np.ndarray,
    node: int,
    is_turned: bool,
    work: PathSearchArrays,
) -> bool:
    """Add a node with its own constraints. Returns whether they can all hold."""
    parent = problem.parents[node]
    for axis in range(2):
        axis_state = state[axis]
        given_axis = 1 - axis if is_turned else axis
        axis_state[SIZE, 0, node] = problem.sizes[node, given_axis]

        # The node lies inside its parent.
        leeway = (axis_state[SIZE, 0, parent] - axis_state[SIZE, 0, node]) / 2
        if not _keep_within(axis_state, links, parent, node, leeway, np.inf, work):
            return False

        # A fixed node keeps its offset from the floor's centre.
        offset = problem.fixed_centres[node, axis]
        if not np.isnan(offset):
            if not _add_limit(axis_state, links, FLOOR_NODE, node, offset, np.inf, work):
                return False
            if not _add_limit(axis_state, links, node, FLOOR_NODE, -offset, np.inf, work):
                return False

        # An ordering applies as soon as both of its nodes have entered.
        for row in range(len(problem.orderings)):
            ordered_axis, first, second = problem.orderings[row]
            if ordered_axis != axis or max(first, second) != node:
                continue
            if not _add_limit(axis_state, links, second, first, 0.0, np.inf, work):
                return False
    return True


@inlined
def _needed_distance(
    problem: KernelProblem, state: np.ndarray, axis: int, node: int, other: int
) -> float:
    """How far apart two centres must be along an axis, if that axis is to separate the nodes."""
    touching = (state[axis, SIZE, 0, node] + state[axis, SIZE, 0, other]) / 2
    return touching + problem.gaps[node, other]


@borrowing
def _separate(
    problem: KernelProblem,
    state: np.ndarray,
    links: np.ndarray,
    overlap: Overlap,
    side: int,
    spare_cost: float,
    work: PathSearchArrays,
) -> bool:
    """Put `overlap.other` on one side of `overlap.node`.

    Returns False if that is infeasible, or is seen to raise the cost by more than `spare_cost`.
    """
    node, other = overlap
    axis = X_AXIS if side in (RIGHT, LEFT) else Y_AXIS
    needed = _needed_distance(problem, state, axis, node, other)
    if side in (RIGHT, ABOVE):
        is_promising = _add_limit(state[axis], links, other, node, -needed, spare_cost, work)
    else:
        is_promising = _add_limit(state[axis], links, node, other, -needed, spare_cost, work)
    if not is_promising or axis == X_AXIS:
        return is_promising

    # Layouts in which x also separates the two belong to RIGHT and LEFT, and are not repeated.
    needed_along_x = _needed_distance(problem, state, X_AXIS, node, other)
    return _keep_within(state[X_AXIS], links, node, other, needed_along_x, spare_cost, work)


# From one decision to the next


@inlined
def _centre_distance(state: np.ndarray, axis: int, node: int, other: int) -> float:
    return abs(state[axis, CENTRE, 0, node] - state[axis, CENTRE, 0, other])


@inlined
def _cost_so_far(problem: KernelProblem, state: np.ndarray, steps_done: int) -> float:
    """The cost of the links that the steps so far have added."""
    cost = 0.0
    for step in range(steps_done):
        node = problem.steps[step, NODE]
        partner = problem.steps[step, PARTNER]
        if partner != NO_NODE:
            for axis in range(2):
                distance = _centre_distance(state, axis, node, partner)
                cost += problem.weights[node, partner] * distance
    return cost


@inlined
def _worst_overlap(problem: KernelProblem, state: np.ndarray, node_count: int) -> Overlap:
    """The pair to branch on: the one whose overlap is deepest, with heavy links counting more."""
    worst = Overlap(NO_NODE, NO_NODE)
    worst_score = 0.0
    for node in range(node_count):
        for other in range(node):
            depth = np.inf  # the shortest move that would separate the two
            for axis in range(2):
                needed = _needed_distance(problem, state, axis, node, other)
                depth = min(depth, needed - _centre_distance(state, axis, node, other))
            if depth > OVERLAP_MARGIN * problem.length_noise:
                score = depth * (1 + problem.weights[node, other])
                if score > worst_score:
                    worst = Overlap(node, other)
                    worst_score = score
    return worst


@inlined
def _add_link(
    state: np.ndarray, links: np.ndarray, node: int, partner: int, work: PathSearchArrays
) -> None:
    """Let a link that `links` already holds pull its two nodes together."""
    for axis in range(2):
        axis_state = state[axis]
        if axis_state[CENTRE, 0, node] < axis_state[CENTRE, 0, partner]:
            _reoptimise(axis_state, links, node, partner, True, np.inf, work)
        else:
            _reoptimise(axis_state, links, partner, node, True, np.inf, work)


@borrowing
def _advance(
    problem: KernelProblem,
    state: np.ndarray,
    links_after: np.ndarray,
    steps_done: int,
    cutoff: float,
    work: PathSearchArrays,
) -> Progress:
    """Add links until a decision is needed, the layout is complete, or the cutoff is reached."""
    steps = problem.steps
    no_overlap = Overlap(NO_NODE, NO_NODE)
    while True:
        cost = _cost_so_far(problem, state, steps_done)
        if cost + problem.remaining_bound[steps_done] >= cutoff:
            return Progress(np.inf, steps_done, no_overlap)

        is_last_step = steps_done == len(steps)
        has_just_entered = steps[steps_done - 1, PARTNER] == NO_NODE
        # Until a link pulls on a new node, its place is arbitrary and its overlaps mean nothing.
        if is_last_step or not has_just_entered:
            overlap = _worst_overlap(problem, state, work.node_count)
            if overlap.node != NO_NODE:
                return Progress(cost, steps_done, overlap)
        if is_last_step or steps[steps_done, PARTNER] == NO_NODE:
            return Progress(cost, steps_done, no_overlap)

        node = steps[steps_done, NODE]
        partner = steps[steps_done, PARTNER]
        steps_done += 1
        _add_link(state, links_after[steps_done], node, partner, work)


# The depth-first search


@compiled
def _links_after_each_step(problem: KernelProblem) -> np.ndarray:
    """[steps done, node, node]: the weights of the links that have been added by then."""
    step_count = len(problem.steps)
    node_count = len(problem.sizes)
    links_after = np.zeros((step_count + 1, node_count, node_count))
    for step in range(step_count):
        node = problem.steps[step, NODE]
        partner = problem.steps[step, PARTNER]
        if partner != NO_NODE:
            links_after[step + 1 :, node, partner] = problem.weights[node, partner]
            links_after[step + 1 :, partner, node] = problem.weights[node, partner]
    return links_after


@compiled
def _new_stack(problem: KernelProblem) -> Stack:
    """A stack whose first state is the empty floor."""
    node_count = len(problem.sizes)
    most_depth = node_count * node_count  # a branch has one decision for each node and each pair
    states = np.zeros((most_depth, 2, LAYER_COUNT, node_count, node_count))
    for axis in range(2):
        states[0, axis, LIMIT] = np.inf
        states[0, axis, SIZE, 0, FLOOR_NODE] = problem.sizes[FLOOR_NODE, axis]
    return Stack(
        states=states,
        costs=np.zeros(most_depth),
        steps_done=np.zeros(most_depth, np.int64),
        overlaps=np.full((most_depth, 2), NO_NODE),
        options_tried=np.zeros(most_depth, np.int64),
    )


@inlined
def _open_decision(stack: Stack, depth: int, progress: Progress) -> None:
    """Record at this depth the decision that a branch has arrived at."""
    stack.costs[depth] = progress.cost
    stack.steps_done[depth] = progress.steps_done
    stack.overlaps[depth, 0] = progress.overlap.node
    stack.overlaps[depth, 1] = progress.overlap.other
    stack.options_tried[depth] = 0


@inlined
def _is_for_another_thread(stack: Stack, depth: int, share: ThreadShare) -> bool:
    """Whether to skip a subtree. The sum of the options that lead to it decides whose it is."""
    if depth != SPLIT_DEPTH:
        return False
    option_sum = 0
    for earlier in range(depth):
        option_sum += stack.options_tried[earlier]
    return option_sum % share.thread_count != share.thread


@inlined
def _copy_state(source: np.ndarray, target: np.ndarray) -> None:
    """A flat loop is faster than numba's assignment of one array to another."""
    source_values = source.flat
    target_values = target.flat
    for index in range(source.size):
        target_values[index] = source_values[index]


@compiled
def search_below(
    problem: KernelProblem,
    cutoff: float,
    share: ThreadShare,
    best_state: np.ndarray,
    stop: np.ndarray,
) -> ThreadResult:
    """Search one thread's share of the layouts that cost less than `cutoff`.

    The search keeps its own stack, because numba cannot cache a recursive function.

    Args:
        problem: What to lay out.
        cutoff: Branches that cannot cost less than this are dropped.
        share: Which branches this thread takes, and how many at most.
        best_state: Receives the state of the best layout, if any is found.
        stop: One integer. Another thread sets it to 1 to end the search early.
    """
    steps = problem.steps
    links_after = _links_after_each_step(problem)
    stack = _new_stack(problem)
    distance = np.zeros(len(problem.sizes))
    predecessor = np.zeros(len(problem.sizes), np.int64)
    depth = 0
    branches = 0

    while depth >= 0 and branches < share.most_branches and not stop[0]:
        # The open decision is a turn for the next node, or a side for two nodes that overlap.
        steps_done = stack.steps_done[depth]
        overlap = Overlap(stack.overlaps[depth, 0], stack.overlaps[depth, 1])
        is_entering = overlap.node == NO_NODE
        if is_entering:
            newest_node = steps[steps_done, NODE]
            option_count = 1 + problem.may_turn[newest_node]
        else:
            newest_node = steps[steps_done - 1, NODE]
            option_count = SIDE_COUNT
        option = stack.options_tried[depth]
        if option == option_count or _is_for_another_thread(stack, depth, share):
            depth -= 1
            continue

        # Try its next option on a copy of the state.
        stack.options_tried[depth] += 1
        branches += 1
        state = stack.states[depth + 1]
        _copy_state(stack.states[depth], state)
        links = links_after[steps_done]
        work = PathSearchArrays(distance, predecessor, newest_node + 1, problem.length_noise)
        if is_entering:
            is_turned = option == 1
            is_promising = _enter_node(problem, state, links, newest_node, is_turned, work)
            steps_done += 1
        else:
            spare_cost = cutoff - stack.costs[depth] - problem.remaining_bound[steps_done]
            is_promising = _separate(problem, state, links, overlap, option, spare_cost, work)
        if not is_promising:
            continue

        progress = _advance(problem, state, links_after, steps_done, cutoff, work)
        if progress.cost >= cutoff:
            continue
        is_complete = progress.steps_done == len(steps) and progress.overlap.node == NO_NODE
        if is_complete:
            _copy_state(state, best_state)
            cutoff = progress.cost * (1 - problem.relative_noise)
        else:
            depth += 1
            _open_decision(stack, depth, progress)
    return ThreadResult(cutoff, branches)
