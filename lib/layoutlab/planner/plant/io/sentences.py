"""A plant's plans in words. Every sentence is computed from the record, or from the plant."""

from layoutlab.core.phrases import counted, listed
from layoutlab.planner.plant.problem import MORE_IS_BETTER, Problem
from layoutlab.planner.plant.solution import PlantPlan, Solution
from layoutlab.planner.plant.solvers.decision import CLOSE_CALL
from layoutlab.planner.plant.solvers.goals import DOOR_CLEARANCES, FEW_MOVES

CRITERION_NAMES = {
    "cost": "yearly cost",
    "area": "area, m²",
    "cell_spread": "cell spread, m",
    "chart_fit": "chart fit",
    "hazard_gap": "hazard gap, m",
}
WORTH_A_LOOK = 0.01  # a smaller seasonal saving, as a share of the handling cost, is none


def amount(number: float) -> str:
    """A sum of money or a distance, without an exponent."""
    if abs(number) >= 100 or number == round(number):
        return f"{number:,.0f}"
    return f"{number:.2f}" if abs(number) >= 1 else f"{number:.2g}"


def duration(years: float) -> str:
    """A time in months if it is below two years, and else in years."""
    if years < 1 / 12:
        return "under a month"
    if years < 2:
        return counted(round(12 * years), "month")
    return f"{years:.1f} years".replace(".0 ", " ")


def findings(record: Solution) -> dict[str, str]:
    """Say what was found, in one short paragraph for each topic that applies to this plant.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        Some of `recommendation`, `today`, `close_call`, `few_moves`, `psi`, `left_out` and
        `seasons`, in that order.
    """
    plans = {plan["name"]: plan for plan in record["candidates"]}
    paragraphs = {
        "recommendation": _recommendation(record, plans[record["recommended"]]),
        "today": _todays_faults(record),
        "close_call": _close_call(record, plans),
        "few_moves": _few_moves(record, plans),
        "psi": _psi(record, plans),
        "left_out": _left_out(record),
        "seasons": _seasons(record),
    }
    return {topic: text for topic, text in paragraphs.items() if text}


def summarise(record: Solution) -> str:
    """Say what was found.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        The paragraphs of `findings`, each on a line.
    """
    return "\n".join(findings(record).values())


def _recommendation(record: Solution, plan: PlantPlan) -> str:
    handling = amount(plan["handling_cost"])
    if plan["name"] == "today":
        added = f", and adding {listed(record['new'])}" if record["new"] else ""
        text = f"We recommend leaving the floor as it is{added}. Handling costs {handling} a year."
        if len(record["candidates"]) > 1 and record["decision"]["weighting"] == "money":
            years = duration(record["spread_over_years"])
            text += f" No other candidate pays for its moves within {years}."
        return text
    text = f"We recommend the plan '{plan['name']}'. It {_lower_first(plan['description'])}"
    if record["today"] is None:
        text += f" Handling costs {handling} a year."
        return f"{text} {_effort(plan)}" if plan["moves"] else text
    return f"{text} {_saving(plan, record['today'])} {_effort(plan)}"


def _lower_first(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _saving(plan: PlantPlan, today: PlantPlan) -> str:
    saving = plan["yearly_saving"]
    assert saving is not None  # as there is a floor to compare with
    costs = f"from {amount(today['handling_cost'])} to {amount(plan['handling_cost'])} a year"
    if saving <= 0:
        return f"Handling does not fall: it goes {costs}."
    share = saving / today["handling_cost"]
    return f"Handling falls {costs}, which saves {amount(saving)} ({share:.0%})."


def _effort(plan: PlantPlan) -> str:
    if not plan["moves"]:
        return "No machine has to move."
    text = f"It moves {counted(len(plan['moves']), 'machine')}"
    if not plan["move_cost"]:
        return f"{text}, for which no cost is given."
    text += f", at a one-off cost of {amount(plan['move_cost'])}"
    if plan["payback_years"] is None:
        return f"{text}."
    return f"{text}, and pays back in {duration(plan['payback_years'])}."


def _todays_faults(record: Solution) -> str:
    today = record["today"]
    is_new_plant = len(record["fixed"]) + len(record["new"]) == len(record["layout"])
    if today is None and is_new_plant:
        return "This is a new plant, so there is no floor to compare with."
    if today is None:
        cause = "it is not feasible with the new machines" if record["new"] else "a load has no way"
        return f"Today's floor could not be measured, because {cause}. So no saving is given."
    if not today["violations"]:
        return ""
    details = [violation.partition(": ")[2] for violation in today["violations"]]
    return f"Today's floor is not feasible, so it is no candidate: {_some(details)}."


def _some(phrases: list[str], most: int = 4) -> str:
    more = f"; and {len(phrases) - most} more" if len(phrases) > most else ""
    return "; ".join(phrases[:most]) + more


def _close_call(record: Solution, plans: dict[str, PlantPlan]) -> str:
    best = plans[record["recommended"]]
    sentences = []
    for name in record["decision"]["too_close"]:
        rival = plans[name]
        change = rival["scores"]["cost"] / best["scores"]["cost"] - 1
        direction = "more" if change >= 0 else "less"
        sentence = f"'{name}' costs {abs(change):.1%} {direction} a year"
        if len(rival["moves"]) != len(best["moves"]):
            sentence += f", with {counted(len(rival['moves']), 'move')}"
        if strengths := _where_better(rival, best):
            sentence += f", and is better on {listed(strengths)}"
        sentences.append(f"The plan {sentence}.")
    if not sentences:
        return ""
    return " ".join(["The choice is too close to call by these numbers alone.", *sentences])


def _where_better(rival: PlantPlan, best: PlantPlan) -> list[str]:
    """The criteria other than cost on which a rival is clearly better."""
    strengths = []
    for name, score in best["scores"].items():
        lead = (rival["scores"][name] - score) * (1 if name in MORE_IS_BETTER else -1)
        if name != "cost" and lead > CLOSE_CALL * abs(score):
            strengths.append(name.replace("_", " "))
    return strengths


def _few_moves(record: Solution, plans: dict[str, PlantPlan]) -> str:
    plan = plans.get(FEW_MOVES)
    if plan is None or record["recommended"] == FEW_MOVES or not plan["moves"]:
        return ""
    names = listed(move["name"] for move in plan["moves"])
    saving = f" {_saving(plan, record['today'])}" if record["today"] else ""
    return f"The plan '{FEW_MOVES}' shifts only {names}.{saving} {_effort(plan)}"


def _psi(record: Solution, plans: dict[str, PlantPlan]) -> str:
    decision = record["decision"]
    choice = decision["psi_choice"]
    psi_weights = decision["psi_weights"]
    if choice is None or psi_weights is None:
        return ""
    basis = "your weights" if decision["weighting"] == "given" else "money alone"
    text = (
        f"The ranking follows {basis}. The preference selection index (PSI), which takes its "
        f"weights from the scores, gives money a weight of {psi_weights['cost']:.0%}"
    )
    if choice == record["recommended"]:
        return f"{text} and makes the same choice."
    change = plans[choice]["scores"]["cost"] / plans[record["recommended"]]["scores"]["cost"] - 1
    direction = "higher" if change >= 0 else "lower"
    return (
        f"{text}. It would choose '{choice}', whose yearly cost is {abs(change):.1%} {direction}."
    )


def _left_out(record: Solution) -> str:
    sentences = [f"'{one['name']}' is left out: {one['reason']}." for one in record["left_out"]]
    return " ".join(f"The candidate {sentence}" for sentence in sentences)


def _seasons(record: Solution) -> str:
    saving = record["seasonal_saving"]
    if saving is None:
        return ""
    if saving < WORTH_A_LOOK * record["handling_cost"]:
        return (
            "One floor serves the whole year: we found no swaps between the seasons that save even "
            f"{WORTH_A_LOOK:.0%} of the handling."
        )
    return (
        f"Swapping machines between the seasons might save a further {amount(saving)} a year. That "
        "estimate ignores their sizes, so it needs a closer look."
    )


def assumptions(problem: Problem, plan: PlantPlan) -> list[str]:
    """What the numbers of the recommended plan rest on."""
    seasons = len(problem.flows)
    demand = f"The {seasons} seasons add up to" if seasons > 1 else "The demand is that of"
    found = [
        f"{demand} one year. Carrying one load for one metre costs {problem.cost_per_metre:g}. "
        "Empty return trips are not counted.",
        "Loads travel parallel to the walls, from centre to centre, by the shortest way around "
        f"machines and obstacles. They need a gap of {problem.passage:g} m, and can enter a "
        "machine from the middle of any side.",
    ]
    if problem.arrivals.any():
        found.append(
            "Each part comes in through the nearest receiving door, and leaves through the nearest "
            "shipping door."
        )
    gaps = f"Machines stand at least {problem.clearance:g} m apart"
    if problem.doors:
        door_gap = DOOR_CLEARANCES * problem.passage
        gaps += f", and one that is placed anew keeps {door_gap:g} m from each door"
    found.append(f"{gaps}. They may turn by 90 degrees, and may touch a wall, obstacle or aisle.")
    if problem.apart:
        pairs = [
            f"{problem.names[one]} and {problem.names[other]}, {distance:g} m"
            for (one, other), distance in problem.apart.items()
        ]
        found.append(f"These pairs are to be kept apart: {_some(pairs, 12)}.")
    if fixed := [machine.name for machine in problem.machines if machine.is_fixed]:
        found.append(f"These stay, as they are fixed or have no shift_cost: {listed(fixed, 30)}.")
    if plan["aisles"] and not problem.aisles:
        aisle = f"No aisle was drawn, so we reserved a main aisle of {problem.aisle_width:g} m"
        if plan["name"] in ("today", FEW_MOVES):
            aisle += ", as far as today's machines leave room for it"
        found.append(f"{aisle}.")
    if problem.has_prices:
        found.append(
            "A move costs the machine's shift_cost, however far it goes. The yearly cost of a "
            "candidate is its handling, plus its moves spread over "
            f"{duration(problem.payback_years)}. Lost production and interest are not counted."
        )
    found.append("The floors are the best that a search found. None is proven to be the best.")
    return found
