"""What the reports say in words, against a second computation or the recorded numbers."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from layoutlab import cells, fuzzy, rank
from layoutlab.core.files import recorded
from layoutlab.core.paper import Paper
from layoutlab.replications.cells.efficiency import by_workload, terms
from layoutlab.replications.cells.rival import candidates
from layoutlab.replications.fuzzy.published_plants import plant
from layoutlab.replications.fuzzy.worked_example import FACTORS
from layoutlab.review import studies
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.trials import FAILS, NO_BETTER, PASSES
from layoutlab.review.worksheet import Worksheet


@cache
def run(kind):
    return prose_of(restore(recorded() / kind))


def verdict(kind, claim):
    return run(kind).claims.set_index("claim").at[claim, "verdict"]


def efficiency_from_the_tables(groups, penalised):
    """The paper's formula on Table 1's upper times, with no code of the package's."""
    operations = Paper("cells").printed("operations").itertuples()
    time = {(row.machine, row.part): float(row.time_high or 0) for row in operations}
    time |= {("M4", "P8"): 2.70, ("M9", "P7"): 4.04}
    inside = penalty = 0
    for number, names in enumerate(groups, 1):
        places = [(m, p) for m, p in product(names, names) if m[0] == "M" and p[0] == "P"]
        own = sum(time.get(place, 0) for place in places)
        voids = sum(place not in time for place in places)
        inside += own
        penalty += own * voids / len(places) if number in penalised else 0
    return 100 * inside / (sum(time.values()) + penalty)


def test_the_cells_papers_efficiency_is_explained_by_two_omitted_terms():
    facts = run("cells").facts["efficiency"]
    table6 = Paper("cells").printed("table6").groupby("cell")["name"].agg(list)
    rival = [cell.split() for cell in facts["rival"]["cells"]]
    whole = efficiency_from_the_tables(table6, {1, 2, 3})
    assert facts["at upper times"] == pytest.approx(whole)
    assert round(whole, 2) == 54.72
    assert round(efficiency_from_the_tables(table6, {3}), 2) == 64.43
    assert round(efficiency_from_the_tables(rival, {1, 2, 3}), 2) == 56.83
    assert (facts["rival"]["candidates"], facts["rival"]["matching"]) == (24, 1)
    assert verdict("cells", "table7/MGE") == "contradicted"
    assert verdict("cells", "conclusion/efficiency") == "unresolved"


def test_no_times_within_their_ranges_beat_the_reported_ceiling():
    low = cells.with_lost_times(cells.example(0), 0.5, 0.5)
    high = cells.with_lost_times(cells.example(1), 5.5, 5.5)
    displayed = cells.printed_design(low)
    grouping = displayed.machine_cell, displayed.part_cell
    rng, times = np.random.default_rng(0), low.time.copy()
    best = 0
    for operation in rng.integers(len(times), size=400):  # climb by changing one time at a time
        tried = times.copy()
        tried[operation] = rng.choice([low.time[operation], high.time[operation]])
        plant_ = cells.Problem(**vars(low) | {"time": tried})
        if (score := 100 * cells.grouping(plant_, *grouping).efficiency) >= best:
            best, times = score, tried
    assert best == pytest.approx(run("cells").facts["efficiency"]["at most"])
    assert best < 64.43


def test_the_share_of_the_workload_cannot_be_the_rivals_score():
    """So it is no explanation of the paper's own score either, although it comes close to that."""
    weighed = by_workload(cells.example())
    groupings = candidates(Worksheet("cells"), weighed)
    assert min(terms(weighed, one).efficiency([]) for one in groupings) > 58


def test_the_displayed_plan_costs_more_than_reported_at_any_prices():
    shown = run("cells").facts["displayed"]
    purchases = sum(one["count"] * one["price"] for one in shown["purchases"])
    assert purchases + shown["transfer"]["units"] * shown["transfer"]["price"] == 424_800
    assert shown["most work inside"] < 1_660_300


def test_the_fuzzy_weights_follow_from_ratios_that_round_to_the_printed_ones():
    """For the two pairs whose weights need the tolerance that the rounded ratios earn."""
    printed = Paper("fuzzy").table("weights").set_index(["a", "b"])[list(FACTORS)].astype(float)
    upper = np.triu_indices(4, 1)
    for pair, names in {(0, 3): ("M1", "M4"), (1, 3): ("M2", "M4")}.items():
        ratios = fuzzy.example_judgements(FACTORS)[pair]
        is_rounded = ~np.isclose(1 / ratios, np.round(1 / ratios)) & (ratios < 1)
        nudges = np.random.default_rng(0).uniform(-0.01, 0.01, (20_000, 6)).clip(-0.005, 0.005)
        tried = np.ones((len(nudges), 4, 4))
        tried[:, *upper] = ratios[upper] + nudges * is_rounded[upper]
        tried[:, *upper[::-1]] = 1 / tried[:, *upper]
        means = tried.prod(axis=2) ** 0.25
        misses = abs(means / means.sum(axis=1, keepdims=True) - printed.loc[names].to_numpy())
        assert misses.min(axis=0).max() <= 0.0005, names  # each weight, if not all at once


def test_our_chart_gives_the_printed_order_too():
    example = fuzzy.example()
    order = fuzzy.selection_order(fuzzy.closeness_chart(example))
    assert [example.names[k] for k in order] == ["M4", "M1", "M2", "M5", "M3"]
    assert verdict("fuzzy", "order") == verdict("fuzzy", "layout/dead_space") == "reproduced"


def test_the_fuzzy_results_that_are_said_to_hold_on_every_kind_of_plant_do():
    answers = {}
    for trial in run("fuzzy").trials:
        if trial.conclusion == "merit":
            answers.setdefault(trial.method.name, []).append(trial.answer)
    assert list(answers.values()) == [[FAILS] * 5, [NO_BETTER] * 5]
    for name, study in run("fuzzy").facts["studies"].items():
        _, low, _ = study["savings"]["total"]["one min/max COA run"]["one random order"]
        assert (low > 0) == ("routes" in name)


def test_grid_distances_are_not_taken_for_flows(third_party):
    third_party(
        *(f"floors/{part}/{name}.prn" for part in ("areas", "flows") for name in ("WG12", "D6"))
    )
    assert not np.triu(plant("WG12", 0).flow).any()
    assert np.triu(plant("D6", 0).flow).any()


def test_the_acceptance_rule_improves_no_result_by_more_than_a_point():
    measures = [
        run("dynamic").facts["P1"],
        *studies.load("dynamic", "instances")["result"].values(),
    ]
    for one in measures:
        for quality, without_the_rule in one["picking the next plan at random"].items():
            assert one[quality] <= without_the_rule + 0.01
    readings = studies.across_readings("dynamic")
    assert "yes" not in set(readings["conclusion/acceptance"])
    assert set(readings.loc["tabu=10", ["conclusion/convergence", "conclusion/diversity"]]) == {
        "no"
    }


def test_168_points_would_need_the_worst_layouts_in_seven_periods():
    p9 = run("dynamic").facts["P9"]
    assert (p9["worst"], p9["best"], p9["worst layouts"]) == (1, 18, 4)
    totals = {periods: periods * 1 + (10 - periods) * 2 for periods in range(11)}
    fewest = min(periods for periods, least in totals.items() if least <= 180 - 167)
    assert p9["periods at the worst"] == fewest == 7


def test_table2_taken_literally_swaps_the_fourth_and_fifth_places():
    printed = Paper("rank").claims.at["ranking/order", "printed"].split(", ")
    printed[3], printed[4] = printed[4], printed[3]
    assert run("rank").facts["order with Table 2 taken literally"] == printed


def test_departments_miss_the_pass_mark_only_on_small_plants_without_traffic_between_them():
    faster = [trial for trial in run("workshop").trials if trial.conclusion == "faster"]
    assert [trial.answer for trial in faster] == [PASSES, FAILS, PASSES, PASSES]
    assert "inside departments only" in faster[1].data


def test_the_published_ranking_of_yang_and_kuos_layouts_is_made_with_equal_weights():
    assert run("rank").facts["published ranks from equal weights"] == 18


def test_candidate_layouts_fill_the_floor_and_are_priced_by_their_centres():
    areas = {"a": 40, "b": 40, "c": 20, "d": 60}
    trips = {("a", "b"): 3, ("c", "d"): 2, ("d", "a"): 1}
    candidates = rank.candidate_layouts(areas, trips, floor_length=16, count=5)
    assert len({round(one.handling_cost, 6) for one in candidates}) == 5
    assert candidates == sorted(candidates, key=lambda one: one.handling_cost)
    for cost, blocks in candidates:
        assert {name: b.length * b.width for name, b in blocks.items()} == pytest.approx(areas)
        assert max(b.x + b.length for b in blocks.values()) == pytest.approx(16)
        assert max(b.y + b.width for b in blocks.values()) == pytest.approx(10)
        for one, other in combinations(blocks.values(), 2):
            along = min(one.x + one.length, other.x + other.length) - max(one.x, other.x)
            across = min(one.y + one.width, other.y + other.width) - max(one.y, other.y)
            assert min(along, across) < 1e-9
        centres = {n: np.array([b.x + b.length / 2, b.y + b.width / 2]) for n, b in blocks.items()}
        distances = [n * abs(centres[a] - centres[b]).sum() for (a, b), n in trips.items()]
        assert cost == pytest.approx(sum(distances))


def test_one_bought_machine_serves_two_cells_in_the_optimum_that_gives_the_printed_satisfaction():
    optimum = Worksheet("cells").recorded("max-min")
    parts_on_m7 = [one["part"] for one in optimum["remedies"] if one["machine"] == "M7"]
    assert len({optimum["part_cell"][part] for part in parts_on_m7}) == 2
    assert [one["count"] for one in optimum["purchases"] if one["machine"] == "M7"] == [1]
    assert run("cells").facts["machines in several cells"] == ["M7"]


def test_no_lost_times_give_the_printed_range_of_work_inside():
    """The grouping with the fewest outside operations does not depend on any time.

    The recorded optimum has more work inside by a fixed amount, so the best one has at least that.
    """
    example = cells.example()
    groupings = []
    for name in ("best-z2", "best-z3"):
        record = Worksheet("cells").recorded(name)
        machine_cell = [record["machine_cell"][machine] - 1 for machine in example.machines]
        part_cell = [record["part_cell"][part] - 1 for part in example.parts]
        groupings.append((np.array(machine_cell), np.array(part_cell)))
    least_range = run("cells").facts["least range of work inside"]
    shown = cells.printed_design(example)
    for times in product((0.5, 5.5), repeat=2):  # the work is linear in them
        plant_ = cells.with_lost_times(example, *times)
        most, fewest = (cells.design(plant_, *one).objectives.utilisation for one in groupings)
        assert most - fewest == pytest.approx(least_range)
        assert most > cells.design(plant_, shown.machine_cell, shown.part_cell).objectives[1]
    assert least_range == pytest.approx(319_447.5)

    # Two groupings tie for the fewest outside operations. The other one widens the range further.
    ties = cells.Enumeration(example).within({2: 229_750})
    assert len(ties) == 2
    for times, tie in product(product((0.5, 5.5), repeat=2), ties):
        plant_ = cells.with_lost_times(example, *times)
        most = cells.design(plant_, *groupings[0]).objectives.utilisation
        of_the_tie = cells.design(plant_, tie.machine_cell, tie.part_cell).objectives.utilisation
        assert most - of_the_tie >= least_range - 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("readings", [("words",), ()])
def test_the_second_way_to_get_the_bounds_gives_the_same_optimum(readings):
    example = cells.example()
    front = cells.Enumeration(example, *readings).front()
    values = np.array([design.objectives for design in front])
    best = [values[:, 0].min(), values[:, 1].max(), values[:, 2].min()]
    worst = []
    for goal in range(3):
        model = cells.PublishedModel(example, "default", *readings)
        worst.append(cells.optimum(model, goal, worst=True).objectives[goal])
    optimum = cells.fairest(front, (best, worst)).objectives
    assert optimum[1:] == (1_972_015, 246_500)

    model = cells.PublishedModel(example, "default", *readings)
    displayed = cells.cheapest_remedies(example, cells.printed_design(example), model).objectives
    assert optimum[0] < displayed[0] and optimum[1] > displayed[1] and optimum[2] < displayed[2]


def test_the_compromise_beats_a_single_goal_on_invented_plants_but_not_on_the_example():
    trials = [trial for trial in run("cells").trials if trial.conclusion == "lambda/optimum"]
    assert [trial.answer for trial in trials] == [PASSES, PASSES, PASSES, NO_BETTER]
    assert all(0.5 < float(trial.method.result) < 0.55 for trial in trials[:3])
    assert all(float(trial.control.result) > 0 for trial in trials)


def test_eighteen_values_test_the_inferred_curves():
    assert run("fuzzy").facts["values that test the curves"] == {"all": 18, "agreeing": 18}


def test_what_the_acceptance_rule_does_on_the_exact_front_of_p1():
    """From the paper's equation 10 and its rule, with no code of the algorithm."""
    front = Worksheet("dynamic").recorded("P1")["front"]
    cost, closeness = np.array([(point["cost"], point["closeness"]) for point in front]).T
    remoteness = ((cost - cost.min()) / np.ptp(cost) + (90 - closeness) / np.ptp(closeness)) / 2
    chances = np.minimum(1, np.log(3.4365 * remoteness + 1))
    changed = abs(chances / chances.sum() - 1 / len(chances)).sum() / 2
    stated = run("dynamic").facts["P1"]["acceptance"]
    assert stated == pytest.approx(
        {"lowest chance": chances.min(), "picks changed": changed}, abs=0.01
    )
