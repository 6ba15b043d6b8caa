"""What the numbers of a recommended plan rest on, in words."""

import numpy as np

from layoutlab.planner.plant.io.amounts import duration
from layoutlab.planner.plant.io.sentences import names_listed, some
from layoutlab.planner.plant.problem import SAME_PLACE, Problem
from layoutlab.planner.plant.solution import PlantPlan
from layoutlab.planner.plant.solvers.geometry import gaps_between, is_fixed
from layoutlab.planner.plant.solvers.goals import DOOR_CLEARANCES, FEW_MOVES


def assumptions(problem: Problem, plan: PlantPlan) -> list[str]:
    """The assumptions that apply to this plant and its recommended plan."""
    seasons = len(problem.flows)
    demand = f"The {seasons} seasons add up to" if seasons > 1 else "The demand is that of"
    found = [
        f"{demand} one year. Carrying one load for one metre costs {problem.cost_per_metre:g}. "
        "Any unit costs in the tables multiply that. Empty return trips are not counted.",
        "Loads travel parallel to the walls, from centre to centre, by the shortest way around "
        f"machines and obstacles. They need a gap of {problem.passage:g} m, and can enter a "
        "machine from the middle of any side.",
        _doors(problem),
        _clearance(problem),
        _pairs_apart(problem),
        _fixed(problem),
        _aisle(problem, plan),
        _prices(problem),
        "The floors are the best that a search found. None is proven to be the best."
        if not is_fixed(problem).all()
        else "",
    ]
    return [sentence for sentence in found if sentence]


def _doors(problem: Problem) -> str:
    if not problem.arrivals.any() and not problem.departures.any():
        return ""
    text = (
        "Each part comes in through the nearest receiving door, and leaves through the nearest "
        "shipping door"
    )
    count = len(problem.machines)
    if problem.flows[:, count:].any() or problem.flows[:, :, count:].any():
        return f"{text}, unless its route names a door."
    return f"{text}."


def _gaps_of_fixed(problem: Problem) -> np.ndarray:
    """[machine, other]: the gap between two fixed machines, and infinity for any other pair."""
    are_both_fixed = np.outer(is_fixed(problem), is_fixed(problem))
    gaps = gaps_between(problem.today, problem.today).round(6).clip(min=0)
    return np.where(are_both_fixed, gaps, np.inf)


def _clearance(problem: Problem) -> str:
    gaps = _gaps_of_fixed(problem)
    exceptions = []
    for one, other in np.argwhere(np.triu(gaps < problem.clearance - SAME_PLACE, 1)):
        pair = f"{problem.names[one]} and {problem.names[other]}"
        exceptions.append(f"{pair} are {gaps[one, other]:g} m apart")
    text = f"Machines stand at least {problem.clearance:g} m apart"
    if exceptions:
        text = (
            f"The clearance between machines is {problem.clearance:g} m, unless both are fixed: "
            f"{some(exceptions, 12)}"
        )
    text += ". A machine that is placed anew may turn by 90 degrees, and may touch a wall, obstacle"
    text += " or aisle."
    if problem.doors:
        text += f" It keeps {DOOR_CLEARANCES * problem.passage:g} m from each door."
    return text


def _pairs_apart(problem: Problem) -> str:
    gaps = _gaps_of_fixed(problem)
    pairs = []
    for (one, other), distance in problem.apart.items():
        pair = f"{problem.names[one]} and {problem.names[other]}, {distance:g} m"
        if gaps[one, other] < distance - SAME_PLACE:
            pair += f" (but both are fixed, and only {gaps[one, other]:g} m apart)"
        pairs.append(pair)
    return f"These pairs are to be kept apart: {some(pairs, 12)}." if pairs else ""


def _fixed(problem: Problem) -> str:
    fixed = [machine.name for machine in problem.machines if machine.is_fixed]
    if not fixed:
        return ""
    return f"These stay, as they are fixed or have no shift_cost: {names_listed(fixed, 30)}."


def _aisle(problem: Problem, plan: PlantPlan) -> str:
    if problem.aisles or not plan["aisles"]:
        return ""
    text = f"No aisle was drawn, so we reserved a main aisle of {problem.aisle_width:g} m"
    if plan["name"] == FEW_MOVES:
        return f"{text}, as far as today's machines leave room for it."
    return f"{text}."


def _prices(problem: Problem) -> str:
    sentences = []
    one_off = []
    if problem.has_prices:
        sentences.append("A move costs the machine's shift_cost, however far it goes.")
        one_off.append("its moves")
    if any(machine.shift_cost for machine in problem.machines if machine.corner is None):
        sentences.append("The shift_cost of a new machine is the price of installing it.")
        one_off.append("the installing")
    if not sentences:
        return ""
    sentences.append(
        f"The yearly cost of a candidate is its handling, plus {' and '.join(one_off)} spread over "
        f"{duration(problem.payback_years)}. Lost production and interest are not counted."
    )
    return " ".join(sentences)
