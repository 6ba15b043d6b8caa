"""What follows when an optional column or table is absent, for warnings to say so."""

from collections.abc import Iterable

_CONSEQUENCES = {
    # columns
    "period": "all flows are in one period",
    "unit_cost": "every flow costs 1 for a unit of distance",
    "demand": "every part has a demand of 1",
    "units_per_load": "each unit of demand travels as one load",
    "step": "the steps are in the order of the rows",
    "shift_cost": "no cost of moving is known",
    "fixed_location": "no department is fixed",
    "department": "no facility is in a department",
    **dict.fromkeys(["x", "y"], "nothing is fixed in place"),
    **dict.fromkeys(["length", "width"], "no size is taken from it"),
    **dict.fromkeys(["max_aspect", "min_side"], "it limits no shape"),
    "fixed": "only machines without a shift_cost stay",
    "use": "every door both receives and ships",
    "weight": "PSI gives the weights",
    "function": "every criterion has the usual function",
    "q": "a threshold is missing",
    "p": "a threshold is missing",
    "s": "a threshold is missing",
    # tables
    "weights": "PSI gives the weights",
    "criteria": "one sheet is the whole decision",
    "settings": "every setting has its default",
    "distances": "the locations form a grid",
    "closeness": "cost is the only objective",
    "flows": "handling costs nothing",
    "costs": "every flow costs 1 for a unit of distance",
    "departments": "no department has any data of its own",
    "obstacles": "nothing is in the way",
    "aisles": "a main aisle is reserved",
    "doors": "the only door is that of the settings",
    "apart": "no pair is kept apart",
}


def consequences(absent: Iterable[str]) -> str:
    """What follows from the absence of these columns or tables, to come after "so"."""
    phrases = [_CONSEQUENCES.get(name, f"{name} is left out") for name in absent]
    return ", and ".join(dict.fromkeys(phrases))
