"""The plants of the floor studies."""

from itertools import combinations

from layoutlab import workshop
from layoutlab.replications.fuzzy.published_plants import published

# Our own square floors. A reference is the optimum, or for the last three the cost that plain
# sequence-pair annealing and one linear programme reach in a minute.
SIDES = {"P6": 27, "WG6": 37, "D6": 54, "D8": 68, "D10": 84, "WG12": 77, "P62": 232}
REFERENCES = dict(zip(SIDES, (806, 578, 3079.5, 10199, 18406.5, 5077, 3599933)))


def published_plant(name: str) -> workshop.Problem:
    """With flows between centres, and free turning. P62's last machine has no size, so it goes."""
    sizes, flows = published(name)
    items = tuple(workshop.Item(f"M{k + 1}", *size) for k, size in enumerate(sizes[:61].tolist()))
    pairs = combinations(range(len(items)), 2)
    weights = {(i, j): float(flows[i, j] + flows[j, i]) for i, j in pairs}
    return workshop.Problem((SIDES[name],) * 2, items, {k: w for k, w in weights.items() if w})
