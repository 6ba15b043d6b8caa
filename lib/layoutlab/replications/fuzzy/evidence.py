"""The numbers that the fuzzy report quotes besides its claims, and the tests on other plants."""

from copy import deepcopy

from layoutlab.floor.rectangle import Rectangle, around
from layoutlab.papers import fuzzy
from layoutlab.papers.fuzzy.problem import Problem
from layoutlab.planner import fuzzy as planner
from layoutlab.replications.fuzzy.comparison import EQUAL_TRIES, ONE_RANDOM, ONE_RUN, PROPOSED
from layoutlab.replications.fuzzy.invented_plants import InventedWay, likeness
from layoutlab.replications.fuzzy.published_plants import PublishedStudy
from layoutlab.replications.fuzzy.savings import CONTROLS, RIVALS, Saving, SavingsSummary, savings
from layoutlab.replications.fuzzy.supplied_plants import with_points_exchanged
from layoutlab.review.ledger import Ledger
from layoutlab.review.trials import PassMark, Trial

MEASURE_BY_CONCLUSION = {
    "merit": "total",
    "conclusion/dead-space": "dead_space",
    "conclusion/flow-cost": "flow_cost",
}
# What the report calls each measure and each method.
MEASURE_LABELS = {"total": "total cost", "dead_space": "dead space", "flow_cost": "flow cost"}
METHOD_LABELS = {
    ONE_RUN: "one fuzzy attempt",
    ONE_RANDOM: "one random order",
    PROPOSED: "best of 30 settings",
    EQUAL_TRIES: "random orders, as many attempts",
}


def examine(ledger: Ledger) -> dict[str, object]:
    """Add the tests on other plants to the ledger, and return the numbers for the report."""
    studies = studies_of(ledger)
    for conclusion in MEASURE_BY_CONCLUSION:
        for trial in _trials_of(conclusion, studies):
            ledger.add_trial(trial)

    example = fuzzy.example()
    facts_of_the_example = likeness(example) | {
        "floor": _floor_of_the_layout(example),
        "least flow cost from exit to entry": _least_flow_cost_from_exit_to_entry(example),
    }
    return {
        "studies": studies,
        "correlation with the rivals": _range_of_correlations(ledger.study("invented")),
        "values that test the curves": _values_that_test_the_curves(ledger),
        "example": facts_of_the_example,
        "comparison": ledger.paper.table("comparison").to_dict("records"),
    }


def studies_of(ledger: Ledger) -> dict[str, SavingsSummary]:
    """The four kinds of invented plant and the published plants, each with its savings."""
    published: PublishedStudy = ledger.study("plants")
    invented: dict[str, InventedWay] = deepcopy(ledger.study("invented"))
    for study in invented.values():
        del study["first runs"]  # only a test reads them
    return {**invented, "published flows": savings(published["runs"])}


def _range_of_correlations(invented: dict[str, InventedWay]) -> list[float]:
    """The lowest and highest mean correlation of the paper's chart with that of a rival."""
    correlations = [study["likeness"][rival] for study in invented.values() for rival in RIVALS]
    return [min(correlations), max(correlations)]


def _values_that_test_the_curves(ledger: Ledger) -> dict[str, object]:
    """Of the results that depend on the inferred curves and were not fitted, how many agree."""
    rows = ledger.rows.query("role == 'result' and verdict != 'calibrated'")
    is_in_the_chart = rows["claim"].isin(ledger.paper.under("worked", "ratings", "chart"))
    rows = rows[is_in_the_chart & rows["repairs"].str.contains("memberships")]
    return {"all": len(rows), "agreeing": int((rows["verdict"] == "repaired").sum())}


def _trials_of(conclusion: str, studies: dict[str, SavingsSummary]) -> list[Trial]:
    """Test one conclusion on each kind of plant, first with one attempt and then with many."""
    measure = MEASURE_BY_CONCLUSION[conclusion]
    beats_both_rivals = PassMark(
        f"a saving in {MEASURE_LABELS[measure]} against both earlier methods, with the whole 95 % "
        "confidence interval above zero. We show the weaker of the two savings, with its interval",
        is_reached_by=lambda saving: saving.low > 0,
        describe=_in_words,
    )
    trials = []
    for method, control in CONTROLS.items():
        for name, study in studies.items():
            by_method = study["savings"][measure]
            trial = beats_both_rivals.trial(
                conclusion,
                f"{study['plants']} plants with {name}",
                method=(METHOD_LABELS[method], _weaker_saving(by_method[method])),
                control=(METHOD_LABELS[control], _weaker_saving(by_method[control])),
            )
            trials.append(trial)
    return trials


def _weaker_saving(by_rival: dict[str, list[float]]) -> Saving:
    """Of the savings against the two rivals, the one whose interval reaches lower."""
    against_rivals = [Saving(*by_rival[rival]) for rival in RIVALS]
    return min(against_rivals, key=lambda saving: saving.low)


def _in_words(saving: Saving) -> str:
    text = f"{saving.mean:.1f} % ({saving.low:.1f} to {saving.high:.1f})"
    return text.replace("-", "−")


def _floor_of_the_layout(example: Problem) -> dict[str, object]:
    """The size of the rectangle around the paper's layout, and the area that its machines cover."""
    record = planner.to_record(example, planner.solve(example, method="paper"))
    places = [Rectangle.of(box) for box in record["layout"]]
    length, width = around(places).size
    covered = sum(place.area for place in places)
    return {"length": float(length), "width": float(width), "machines": float(covered)}


def _least_flow_cost_from_exit_to_entry(example: Problem) -> float:
    """The least flow cost, however ties are broken, if each machine's two points swap roles."""
    order = fuzzy.selection_order(fuzzy.closeness_chart(example))
    layouts = fuzzy.tie_outcomes(with_points_exchanged(example), order)
    return float(min(layout.flow_cost for layout in layouts))
