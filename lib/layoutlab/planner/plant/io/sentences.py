"""A plant's plans in words. Every sentence is computed from the record."""

from collections.abc import Sequence

from layoutlab.core.phrases import counted, listed
from layoutlab.planner.plant.io.amounts import (
    amount,
    cost_of_installing,
    cost_of_moving,
    duration,
    saving_of,
    written,
)
from layoutlab.planner.plant.problem import MORE_IS_BETTER, TODAY
from layoutlab.planner.plant.solution import PlantPlan, Solution, relocations
from layoutlab.planner.plant.solvers.decision import CLOSE_CALL
from layoutlab.planner.plant.solvers.goals import FEW_MOVES

WORTH_A_LOOK = 0.01  # a smaller seasonal saving, as a share of the handling cost, is none


def some(phrases: Sequence[str], most: int = 4) -> str:
    """Such as 'a; b; and 7 more'."""
    more = f"; and {len(phrases) - most} more" if len(phrases) > most else ""
    return "; ".join(phrases[:most]) + more


def names_listed(names: Sequence[str], most: int = 12) -> str:
    """Names with commas between them, or with semicolons if a name has a comma of its own."""
    if any("," in name for name in names):
        return some(names, most)
    return listed(names, most)


def few_moves_plan(record: Solution) -> PlantPlan | None:
    """The candidate "few moves", if there is one and it is not the recommended plan."""
    return next((plan for plan in record["candidates"][1:] if plan["name"] == FEW_MOVES), None)


def findings(record: Solution) -> dict[str, str]:
    """Say what was found, in one short paragraph for each topic that applies to this plant.

    Args:
        record: The result, as `to_record` gives it.

    Returns:
        Some of `recommendation`, `cut_short`, `baseline`, `today`, `close_call`, `few_moves`,
        `psi`, `left_out` and `seasons`, in that order.
    """
    plans = {plan["name"]: plan for plan in record["candidates"]}
    paragraphs = {
        "recommendation": _recommendation(record, plans[record["recommended"]]),
        "cut_short": _cut_short(record),
        "baseline": _baseline(record),
        "today": _todays_faults(record),
        "close_call": _close_call(record, plans),
        "few_moves": _few_moves(record),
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
    if plan["name"] == TODAY:
        sentences = _to_move_nothing(record, plan)
    else:
        sentences = [
            f"We recommend the plan '{plan['name']}'.",
            f"It {_lower_first(plan['description'])}",
            _new_machines(record),
            _handling(record, plan),
            _moving(record, plan),
        ]
    sentences.append(_installing(record, plan))
    return " ".join(sentence for sentence in sentences if sentence)


def _to_move_nothing(record: Solution, plan: PlantPlan) -> list[str]:
    advice = "leaving the floor as it is"
    if record["new"]:
        advice = "leaving today's machines where they stand"
    sentences = [
        f"We recommend {advice}.",
        _new_machines(record),
        f"Handling costs {amount(plan['handling_cost'])} a year.",
    ]
    if len(record["fixed"]) == len(record["layout"]):
        sentences.append("No machine may move, so there is no other candidate.")
    elif len(record["candidates"]) > 1 and record["decision"]["weighting"] == "money":
        years = duration(record["spread_over_years"])
        sentences.append(f"No other candidate pays for its moves within {years}.")
    return sentences


def _lower_first(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _handling(record: Solution, plan: PlantPlan) -> str:
    today = record["today"]
    after = amount(plan["handling_cost"])
    if today is None:
        return f"Handling costs {after} a year."
    before = amount(today["handling_cost"])
    saving = saving_of(plan, today)
    if record["new"]:
        text = f"Handling costs {after} a year, against {before} if we only add {_the_new(record)}"
    elif saving > 0:
        text = f"Handling falls from {before} to {after} a year"
    else:
        text = f"Handling does not fall: it goes from {before} to {after} a year"
    if saving <= 0:
        return f"{text}."
    share = float(saving) / today["handling_cost"]
    return f"{text}, which saves {written(saving)} ({share:.0%})."


def _has_nothing_to_move(record: Solution) -> bool:
    return len(record["fixed"]) + len(record["new"]) == len(record["layout"])


def _moving(record: Solution, plan: PlantPlan) -> str:
    if not relocations(plan):
        return "" if _has_nothing_to_move(record) else "No machine has to move."
    text = f"It moves {counted(len(relocations(plan)), 'machine')}"
    if not cost_of_moving(plan):
        return f"{text}, for which no cost is given."
    text += f", at a one-off cost of {written(cost_of_moving(plan))}"
    if plan["payback_years"] is None:
        return f"{text}."
    return f"{text}, and pays back in {duration(plan['payback_years'])}."


def _new_machines(record: Solution) -> str:
    new = record["new"]
    if len(new) == len(record["layout"]):
        return f"All {len(new)} machines are new."
    return f"The plan adds {counted(len(new), 'new machine')}: {names_listed(new)}." if new else ""


def _the_new(record: Solution) -> str:
    return "the new machine" if len(record["new"]) == 1 else "the new machines"


def _installing(record: Solution, plan: PlantPlan) -> str:
    if not record["new"]:
        return ""
    if "installation_cost" not in plan:
        return f"The cost of installing {_the_new(record)} is not counted."
    installing = cost_of_installing(plan)
    if not installing:
        return f"No cost is given for installing {_the_new(record)}."
    text = f"Installing {_the_new(record)} costs {written(installing)}"
    if cost_of_moving(plan):
        text += f", which brings the one-off cost to {written(cost_of_moving(plan) + installing)}"
    unpriced = [move["name"] for move in plan["moves"] if move.get("new") and not move["cost"]]
    if unpriced:
        return f"{text}. That includes nothing for {names_listed(unpriced)}."
    return f"{text}."


def _cut_short(record: Solution) -> str:
    if record.get("interrupted"):
        return (
            "The search was cut short, as it was interrupted. A full run may find a better floor."
        )
    if record.get("cut_short"):
        return (
            "The search was cut short by the time limit. A longer run, or a faster computer, may "
            "find a better floor."
        )
    return ""


def _baseline(record: Solution) -> str:
    """What savings are measured against, if that is not simply today's floor."""
    if not record["new"] or record["today"] is None:
        return ""
    text = (
        f"Savings are measured against today's floor with {_the_new(record)} added as well as we "
        f"could, and nothing else moved. We call that floor '{TODAY}'."
    )
    if cost_of_installing(record):
        text += " Installing costs the same in every plan, so a payback time counts only the moves."
    return text


def _todays_faults(record: Solution) -> str:
    today = record["today"]
    if today is None and not record["fixed"] and _has_nothing_to_move(record):
        return "This is a new plant, so there is no floor to compare with."
    if today is None and _has_nothing_to_move(record):
        return (
            "Every machine that has a place today must stay there. So the plan only places what is "
            "new, and there is no saving to report."
        )
    if today is None:
        cause = "it is not feasible with the new machines" if record["new"] else "a load has no way"
        cause = record.get("why_no_today") or cause
        return f"Today's floor could not be measured, so no saving is given: {cause}."
    if not today["violations"]:
        return ""
    details = [violation.partition(": ")[2] for violation in today["violations"]]
    return f"Today's floor is not feasible, so it is no candidate: {some(details)}."


def _close_call(record: Solution, plans: dict[str, PlantPlan]) -> str:
    best = plans[record["recommended"]]
    sentences = []
    for name in record["decision"]["too_close"]:
        rival = plans[name]
        change = rival["scores"]["cost"] / best["scores"]["cost"] - 1
        direction = "more" if change >= 0 else "less"
        sentence = f"'{name}' costs {abs(change):.1%} {direction} a year"
        if len(relocations(rival)) != len(relocations(best)):
            sentence += f", with {counted(len(relocations(rival)), 'move')}"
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


def _few_moves(record: Solution) -> str:
    plan = few_moves_plan(record)
    if plan is None or not relocations(plan):
        return ""
    names = names_listed([move["name"] for move in relocations(plan)])
    text = f"The plan '{FEW_MOVES}' shifts only {names}."
    text += f" {_handling(record, plan)} {_moving(record, plan)}"
    if cost_of_installing(plan):
        text += f" Installing costs a further {written(cost_of_installing(plan))}."
    return text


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
